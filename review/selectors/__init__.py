from review.selectors.events import EventFilter, events
from review.selectors.inputs import (
    current_answers,
    current_case,
    current_policy,
    current_revision,
    standing_answers,
)
from review.selectors.release import is_released, obstacles, why_not_to_order

__all__ = [
    "EventFilter",
    "current_answers",
    "current_case",
    "current_policy",
    "current_revision",
    "events",
    "is_released",
    "obstacles",
    "standing_answers",
    "why_not_to_order",
]
