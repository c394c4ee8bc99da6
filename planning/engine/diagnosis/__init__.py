"""Why a problem has no plan: a minimal conflict, and the smallest change that would do."""

from planning.engine.diagnosis.diagnosing import diagnose

__all__ = ["diagnose"]
