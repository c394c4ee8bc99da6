"""Plays a plan out against the terms, in Decimal, and names every rule that it breaks.

This is the last line of defence, so it imports nothing from the solver's side of the engine:
even the date arithmetic is its own.
"""

from planning.engine.replay.play import check_open_orders, check_orders, replay

__all__ = ["check_open_orders", "check_orders", "replay"]
