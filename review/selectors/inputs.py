"""Everything that a run starts from, as it stands now."""

from django.db.models import QuerySet

from contracts.domain.questions import Answer, GatePolicy
from contracts.models import Document
from contracts.selectors import current_readings
from planning.domain.outcome import Case, UnreadDocument
from planning.selectors import current_master
from review.models import AnswerRevision, Event, PolicyRevision


def current_revision() -> int:
    """The number of the last event that changed any input. Read it before the input itself."""
    changes = Event.objects.filter(changes_input=True)
    return changes.values_list("sequence", flat=True).last() or 0


def current_policy() -> GatePolicy:
    revision = PolicyRevision.objects.order_by("pk").last()
    return revision.policy if revision else GatePolicy()


def standing_answers() -> QuerySet[AnswerRevision]:
    return AnswerRevision.objects.filter(data__isnull=False, superseded_by=None)


def current_answers() -> tuple[Answer, ...]:
    return tuple(revision.answer for revision in standing_answers() if revision.answer)


def current_case() -> Case:
    unread = (
        Document.objects.unreadable().order_by("pk").values_list("name", "sha256", "job__error")
    )
    return Case(
        master=current_master(),
        readings=current_readings(),
        answers=current_answers(),
        policy=current_policy(),
        unread=tuple(UnreadDocument(*document) for document in unread),
    )
