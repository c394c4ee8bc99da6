import uuid

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from contracts.access import Ability
from contracts.domain.errors import BadInputError
from contracts.jobs import retry
from contracts.models import Document
from contracts.viewing import surroundings
from contracts.views.guards import POST, requires
from contracts.views.paging import page_of
from planning.models import Run
from planning.selectors import latest_verification, missing_data, real_runs, why_stale
from review.forms.plans import RunForm
from review.models import QUEUE_ORDER, Task
from review.selectors.names import names_of
from review.services import cancel_run, start_run
from review.services.runs import LONGEST_TIME_LIMIT
from review.views.signed_in import Request

_BUSY = (Run.State.WAITING, Run.State.RUNNING)
_STOPPED = (Run.State.NEEDS_REVIEW, Run.State.INFEASIBLE)
_MOST_QUESTIONS = 20
_STEPS = (
    ("Read the documents", "Schema, units, grounding and coverage, in each document"),
    ("Verify the terms", "Links, precedence and repair, across documents"),
    ("Pass the gate", "No blocking question may be open"),
    ("Solve", "The cheapest plan that keeps every term"),
    ("Replay and explain", "Checked again without the solver; a card for each order"),
)
_STEP_OF_STAGE = {"": 1, "verify": 1, "repair": 1, "gate": 2, "replay": 4, "explain": 4}
_STEP_OF_STATE = {
    Run.State.WAITING: 0,
    Run.State.NEEDS_REVIEW: 2,
    Run.State.INFEASIBLE: 3,
    Run.State.PLANNED: len(_STEPS),
}
_SOLVING = 3


@requires(Ability.READ)
def run_list(request: Request) -> HttpResponse:
    runs = (
        Run.objects.select_related("job", "plan", "started_by")
        .prefetch_related("plan__sign_offs")
        .defer("repairs_data", "diagnosis_data", "plan__costliest_data")
    )
    page, verification = page_of(request, runs.order_by("-pk"), size=25), latest_verification()
    usual_limit = round(settings.PLAN_TIME_LIMIT)
    rows = [(run, hasattr(run, "plan") and why_stale(run.plan, verification)) for run in page]
    context = {
        "page": page,
        "rows": rows,
        "is_busy": any(run.state in _BUSY for run in page),
        "missing": missing_data(),
        "supplier_names": names_of("suppliers"),
        "form": RunForm(initial={"request_key": uuid.uuid4(), "time_limit": usual_limit}),
    }
    return render(request, "planning/plans/list.html", context)


@requires(Ability.READ)
def run_detail(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.select_related("job", "started_by"), pk=pk)
    is_latest = real_runs().values_list("pk", flat=True).first() == run.pk
    blocking = Task.objects.filter(state=Task.State.OPEN, blocking=True).order_by(*QUEUE_ORDER)
    conflict = run.diagnosis.conflict if run.diagnosis else ()
    waits = is_latest and run.state in _STOPPED
    context = {
        "run": run,
        "supplier_names": names_of("suppliers"),
        "steps": _STEPS,
        "step": _step(run),
        "has_stopped": run.state not in _BUSY,
        "more_time": _more_time(run),
        "is_busy": run.state in _BUSY or waits,
        "waits": waits,
        "surroundings": surroundings(quote for member in conflict for quote in member.evidence[:1]),
        "questions": blocking[:_MOST_QUESTIONS] if waits else (),
        "question_count": blocking.count() if waits else 0,
        "being_read": Document.objects.being_read().count() if run.state in _BUSY else 0,
    }
    return render(request, "planning/plans/run.html", context)


@requires(Ability.RUN, POST)
def start(request: Request) -> HttpResponse:
    form = RunForm(request.POST)
    if not form.is_valid():
        raise BadInputError(f"The time limit must be from 1 to {LONGEST_TIME_LIMIT:,} seconds.")
    run = start_run(actor=request.user, **form.cleaned_data)
    return redirect("run", run.pk)


@requires(Ability.RUN, POST)
def cancel(request: Request, pk: int) -> HttpResponse:
    cancel_run(run=get_object_or_404(Run, pk=pk), actor=request.user)
    return redirect("run", pk)


@requires(Ability.RUN, POST)
def try_again(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk, job__isnull=False, cancelled_at=None)
    assert run.job is not None
    retry(job=run.job, actor=request.user)
    messages.success(request, f"{run} is being tried again.")
    return redirect("run", pk)


def _more_time(run: Run) -> int | None:
    """A longer limit to offer, if the run failed while it searched."""
    searched = run.state is Run.State.FAILED and _step(run) == _SOLVING
    if not searched or run.is_what_if or run.time_limit >= LONGEST_TIME_LIMIT:
        return None
    return round(min(max(2 * run.time_limit, settings.PLAN_TIME_LIMIT, 1), LONGEST_TIME_LIMIT))


def _step(run: Run) -> int:
    if run.state in _STEP_OF_STATE:
        return _STEP_OF_STATE[run.state]
    return _STEP_OF_STAGE.get(run.job.stage, _SOLVING) if run.job else 0
