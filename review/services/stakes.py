"""Works out, in the background, what each open question is worth."""

from contracts.access import Ability
from contracts.domain.codec import to_data
from contracts.jobs import Lease, Queue, enqueue_once, register_job
from planning import pipeline
from planning.domain.outcome import Outcome, Status
from planning.domain.problem import SolveOptions
from planning.selectors import (
    latest_plan,
    latest_verdict,
    latest_verification,
    pinned_outcome,
    why_stale,
)
from review.models import QUEUE_ORDER, Task
from review.selectors import current_case, current_revision

_OPTIONS = SolveOptions(time_limit=3, workers=1)  # for each candidate; people's runs come first


def price_questions_soon() -> None:
    if Task.objects.filter(state=Task.State.OPEN).exists():
        enqueue_once(PRICE_QUESTIONS, "Working out what the open questions are worth")


def _price_questions(lease: Lease) -> None:
    revision, verification, verdict = current_revision(), latest_verification(), latest_verdict()
    if verification is None or verdict is None or verification.revision < revision:
        return  # the verification that is on its way will ask again
    case, plan = current_case(), latest_plan()
    if plan and not why_stale(plan, verification):
        outcome, standpoint = pinned_outcome(plan), f"{revision} with plan {plan.pk}"
    else:
        outcome, standpoint = Outcome(Status.NEEDS_REVIEW, verdict), str(revision)
    unpriced = Task.objects.filter(state=Task.State.OPEN).exclude(priced_at=standpoint)
    for task in unpriced.order_by(*QUEUE_ORDER):
        if lease.lost() or current_revision() > revision:
            return
        stake = pipeline.price_question(case, outcome, task.question, _OPTIONS)
        Task.objects.filter(pk=task.pk, data=task.data).update(
            at_stake=round(stake.amount, 2), stake_data=to_data(stake), priced_at=standpoint
        )


PRICE_QUESTIONS = register_job(
    "price_questions", Queue.WHAT_IF, _price_questions, retried_by=Ability.DISCUSS
)
