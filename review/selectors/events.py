from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet

from review.models import Event


@dataclass(frozen=True, slots=True)
class EventFilter:
    since: date | None = None
    until: date | None = None  # included
    person: str = ""  # a username
    supplier: str = ""
    document: str = ""  # its SHA-256
    plan: int | None = None
    action: str = ""


def events(wanted: EventFilter) -> QuerySet[Event]:
    """Oldest first."""
    lookups = {
        "at__date__gte": wanted.since,
        "at__date__lte": wanted.until,
        "actor": wanted.person,
        "supplier": wanted.supplier,
        "documents__contains": wanted.document and [wanted.document],
        "plan": wanted.plan,
        "action": wanted.action,
    }
    return Event.objects.filter(**{k: v for k, v in lookups.items() if v not in (None, "")})
