"""Starting, resuming and cancelling runs, and the job that carries one out."""

from django.conf import settings
from django.utils import timezone

from contracts.access import Ability, Actor, actor_id, require
from contracts.domain.codec import fingerprint, to_data
from contracts.domain.errors import BadInputError
from contracts.events import Change, announce, changing, register_action
from contracts.jobs import Lease, Queue, cancel, enqueue, enqueue_once, register_job
from contracts.models import Document
from planning import pipeline
from planning.basis import terms_basis
from planning.domain.outcome import Case, Outcome, Verdict
from planning.domain.problem import Monitor
from planning.domain.what_if import WhatIf
from planning.models import Plan, Run
from planning.selectors import missing_data, pinned_case, pinned_problem, real_runs
from planning.services import record_outcome
from review.models import Event, Task, User
from review.selectors import current_case, current_revision
from review.services.answers import ANSWER_ACTIONS, check_rulings
from review.services.asking import last_answer_id
from review.services.conclusions import conclude

STARTED = register_action("run.started", "Run started")
RESUMED = register_action("run.resumed", "Run resumed")
CANCELLED = register_action("run.cancelled", "Run cancelled")

LONGEST_TIME_LIMIT = 3600


def start_run(*, actor: Actor, time_limit: float | None = None, request_key: str = "") -> Run:
    """While a run is under way, asking again gives that run."""
    require(actor, Ability.RUN)
    if time_limit is not None and not 0 < time_limit <= LONGEST_TIME_LIMIT:
        raise BadInputError(f"The time limit must be from 1 to {LONGEST_TIME_LIMIT} seconds.")
    if missing := missing_data():
        raise BadInputError(missing)
    with changing():
        if repeated := _requested_before(request_key):
            return repeated
        run = real_runs().first()
        if run is None or run.state not in (Run.State.WAITING, Run.State.RUNNING):
            run = _create(actor, time_limit or settings.PLAN_TIME_LIMIT)
        _note_request(run, request_key)
        if run.state is Run.State.WAITING and not Document.objects.being_read().exists():
            _launch(run)
    return run


def start_what_if(*, plan: Plan, what_if: WhatIf, actor: User, request_key: str = "") -> Run:
    require(actor, Ability.RUN)
    if plan.run.is_what_if:
        raise BadInputError("Start a what-if from a real plan.")
    if not what_if.sentences():
        raise BadInputError("Change a term or the demand.")
    check_rulings(what_if.terms)
    request_key = request_key and fingerprint(request_key, to_data(what_if))
    with changing():
        if repeated := _requested_before(request_key):
            return repeated
        run = _create(actor, plan.run.time_limit, based_on=plan, what_if=what_if)
        _note_request(run, request_key)
        _launch(run)
    return run


def cancel_run(*, run: Run, actor: Actor) -> None:
    require(actor, Ability.RUN)
    with changing():
        run.refresh_from_db()
        if run.state in (Run.State.PLANNED, Run.State.CANCELLED):
            return
        run.cancelled_at = timezone.now()
        run.save(update_fields=["cancelled_at"])
        if run.job:
            cancel(run.job)
        announce(Change(action=CANCELLED, actor=actor, subject=str(run), plan=run.pk))


def advance_latest_run(*, verdict: Verdict, revision: int) -> None:
    """Let the latest run go on if this verdict frees it. Older ones stay where they stopped."""
    run = real_runs().first()
    if run is None:
        return
    input_is_newer = (run.revision or 0) < revision
    match run.state:
        case Run.State.WAITING:
            _launch(run)
        case Run.State.NEEDS_REVIEW | Run.State.INFEASIBLE if (
            input_is_newer and not verdict.blocked
        ):
            announce(Change(action=RESUMED, actor=None, subject=str(run), plan=run.pk))
            _launch(run)
        case Run.State.PLANNED if input_is_newer and _answers_change(run, verdict):
            _launch(_create(None, run.time_limit, based_on=run.plan))


def _answers_change(run: Run, verdict: Verdict) -> bool:
    """An answer improves a plan by itself, unless someone has already put their name to it."""
    answers = Event.objects.filter(sequence__gt=run.revision or 0, action__in=ANSWER_ACTIONS)
    return (
        not verdict.blocked
        and run.plan.terms_basis != terms_basis(verdict)
        and answers.exists()
        and not run.plan.sign_offs.exists()
    )


def _requested_before(request_key: str) -> Run | None:
    return Run.objects.filter(request_keys__contains=[request_key]).first()


def _note_request(run: Run, request_key: str) -> None:
    if request_key:
        run.request_keys.append(request_key)
        run.save(update_fields=["request_keys"])


def _create(
    actor: Actor,
    time_limit: float,
    *,
    based_on: Plan | None = None,
    what_if: WhatIf | None = None,
) -> Run:
    run = Run.objects.create(
        started_by_id=actor_id(actor),
        time_limit=time_limit,
        based_on=based_on,
        what_if_data=what_if and to_data(what_if),
    )
    after = {"time_limit": time_limit, "what_if": what_if and what_if.sentences()}
    announce(Change(action=STARTED, actor=actor, subject=str(run), plan=run.pk, after=after))
    return run


def _launch(run: Run) -> None:
    run.job = enqueue(TRY_WHAT_IF if run.is_what_if else MAKE_PLAN, str(run))
    run.save(update_fields=["job"])


def _make_plan(lease: Lease) -> None:
    run = lease.job.run
    revision, last_answer, case = current_revision(), last_answer_id(), current_case()
    outcome = _outcome(lease, case)
    with lease.finishing():
        record_outcome(run=run, case=case, outcome=outcome, revision=revision)
        conclude(
            case=case,
            verdict=outcome.verdict,
            revision=revision,
            last_answer_seen=last_answer,
            askers=(Task.Asker.VERIFIER, Task.Asker.SOLVER),
        )
        if current_revision() > revision:
            verify_soon()  # the input moved on while we solved


def _try_what_if(lease: Lease) -> None:
    run = lease.job.run
    assert run.based_on is not None
    assert run.what_if is not None
    case = run.what_if.applied(pinned_case(run.based_on), by=str(run), at=run.started_at)
    outcome = _outcome(lease, case)
    with lease.finishing():
        record_outcome(run=run, case=case, outcome=outcome, revision=run.based_on.run.revision or 0)


def _outcome(lease: Lease, case: Case) -> Outcome:
    run = lease.job.run
    try:
        return pipeline.run_case(
            case,
            run.options,
            Monitor(report=lease.report, cancelled=lease.lost),
            start_from=pinned_problem(run.based_on) if run.based_on else None,
        )
    except pipeline.NoPlanError as error:
        raise BadInputError(str(error)) from error


def verify_soon() -> None:
    enqueue_once(VERIFY, "Verifying the latest changes")


def _verify(lease: Lease) -> None:
    revision, last_answer = current_revision(), last_answer_id()
    if missing_data() or Document.objects.being_read().exists():
        return  # the data or the reading that is still to come will ask again
    case = current_case()
    verdict = pipeline.verify(case, Monitor(report=lease.report, cancelled=lease.lost))
    with lease.finishing():
        if conclude(
            case=case,
            verdict=verdict,
            revision=revision,
            last_answer_seen=last_answer,
            askers=(Task.Asker.VERIFIER,),
        ):
            advance_latest_run(verdict=verdict, revision=revision)


MAKE_PLAN = register_job("make_plan", Queue.SOLVE, _make_plan, retried_by=Ability.RUN)
TRY_WHAT_IF = register_job("try_what_if", Queue.WHAT_IF, _try_what_if, retried_by=Ability.RUN)
VERIFY = register_job("verify", Queue.READ, _verify, retried_by=Ability.DISCUSS)
