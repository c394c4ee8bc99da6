"""From a problem to a plan. The solver libraries load when first called, not on import."""

from planning.engine.api import is_feasible, quick_plan, solve, warm_up

__all__ = ["is_feasible", "quick_plan", "solve", "warm_up"]
