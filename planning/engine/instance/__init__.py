"""A problem in the solver's terms: periods, stock points and rules by number, dates worked out."""

from planning.engine.instance.instance import Instance

__all__ = ["Instance"]
