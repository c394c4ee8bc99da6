from review.models.audit import Event
from review.models.people import ApiToken, PolicyRevision, User, UserRole
from review.models.plans import DocumentImpact, SignOff
from review.models.tasks import QUEUE_ORDER, AnswerRevision, Comment, Task

__all__ = [
    "QUEUE_ORDER",
    "AnswerRevision",
    "ApiToken",
    "Comment",
    "DocumentImpact",
    "Event",
    "PolicyRevision",
    "SignOff",
    "Task",
    "User",
    "UserRole",
]
