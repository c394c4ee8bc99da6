"""An agreement's schedules: tables that were flattened into text, and minimums by period."""

from contracts.extraction.schedules.reading import read_schedules
from contracts.extraction.schedules.recovery import with_schedules

__all__ = ["read_schedules", "with_schedules"]
