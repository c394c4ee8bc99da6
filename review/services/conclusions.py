"""What follows from a verdict: the terms in force, the queue, and what new documents changed."""

from collections.abc import Collection

from contracts.domain.codec import to_data
from contracts.models import Document
from contracts.services.documents import READ
from planning import pipeline
from planning.domain.outcome import Case, Verdict
from planning.domain.plan import Plan as Decisions
from planning.models import Plan
from planning.selectors import latest_verdict, latest_verification, orders_of
from planning.services import record_verdict
from review.models import DocumentImpact, Event, SignOff, Task
from review.services.asking import sync_tasks
from review.services.stakes import price_questions_soon


def conclude(
    *,
    case: Case,
    verdict: Verdict,
    revision: int,
    last_answer_seen: int,
    askers: Collection[Task.Asker],
) -> bool:
    """False if a verdict on newer input has overtaken this one."""
    newcomers = _read_since_last_verdict(case)
    before = latest_verdict() if newcomers else None
    if not record_verdict(verdict=verdict, master=case.master, revision=revision):
        return False
    sync_tasks(questions=verdict.questions, askers=askers, last_answer_seen=last_answer_seen)
    if before is not None:
        _record_impact(newcomers, case, before, verdict)
    price_questions_soon()
    return True


def _read_since_last_verdict(case: Case) -> list[Document]:
    last = latest_verification()
    if last is None:
        return []
    read = Event.objects.filter(sequence__gt=last.revision, action=READ.code)
    new = {sha256 for event in read for sha256 in event.documents}
    seen = new.intersection(reading.document.sha256 for reading in case.readings)
    return list(Document.objects.filter(sha256__in=seen, impacts=None))


def _record_impact(documents: list[Document], case: Case, before: Verdict, after: Verdict) -> None:
    signed_off = Plan.objects.filter(sign_offs__step=SignOff.Step.APPROVED).order_by("pk")
    plan = signed_off.last()
    found = pipeline.impact(case, before, after, Decisions(orders_of(plan)) if plan else None)
    DocumentImpact.objects.create(data=to_data(found), plan=plan).documents.set(documents)
