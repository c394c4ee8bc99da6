"""Writes the audit trail."""

from collections.abc import Sequence
from datetime import datetime

from django.utils import timezone

from contracts.events import Change
from review.audit.chain import FIRST_PREVIOUS, canonical, content_digest, link_hash
from review.models import Event


def append(changes: Sequence[Change]) -> None:
    """The caller holds the write lock, so the chain has one end however many are writing."""
    last = Event.objects.values_list("sequence", "hash").last()
    sequence, previous = last or (0, FIRST_PREVIOUS)
    now, events = timezone.now(), []
    for change in changes:
        sequence += 1
        events.append(_event(change, sequence, previous, now))
        previous = events[-1].hash
    Event.objects.bulk_create(events, 1000)


def _event(change: Change, sequence: int, previous: str, at: datetime) -> Event:
    actor = "" if change.actor is None else change.actor.get_username()
    content = canonical(
        {
            "at": at.isoformat(),
            "actor": actor,
            "action": change.action.code,
            "subject": change.subject,
            "before": change.before,
            "after": change.after,
            "reason": change.reason,
            "supplier": change.supplier,
            "documents": change.documents,
            "plan": change.plan,
        }
    )
    digest = content_digest(content)
    return Event(
        sequence=sequence,
        content=content,
        digest=digest,
        hash=link_hash(sequence, previous, digest),
        at=at,
        actor=actor,
        action=change.action.code,
        supplier=change.supplier,
        documents=list(change.documents),
        plan=change.plan,
        changes_input=change.action.changes_input,
    )
