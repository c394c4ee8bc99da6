from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from ninja import Field, Query, Router, Schema
from ninja.pagination import paginate

from contracts.access import Ability
from review.api.common import Paging, Text, Token, answers
from review.models import Event
from review.selectors import EventFilter, events

router = Router(tags=["Audit trail"])


class EventQuery(Schema):
    since: date | None = None
    until: date | None = None
    person: Text = ""
    supplier: Text = ""
    document: Text = Field("", description="Its SHA-256")
    plan: int | None = None
    action: Text = ""


class EventOut(Schema):
    sequence: int
    label: str
    details: dict[str, Any]
    hash: str


@router.get("", response=answers(list[EventOut]), auth=Token(Ability.AUDIT))
@paginate(Paging)
def list_events(request: HttpRequest, wanted: Query[EventQuery]) -> QuerySet[Event]:
    """Oldest first."""
    return events(EventFilter(**wanted.model_dump()))
