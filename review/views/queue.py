"""The lists of questions, and what can be done to many of them at once."""

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse

from contracts.access import Ability, require
from contracts.domain.errors import BadInputError
from contracts.domain.questions import Role
from contracts.domain.wording import counted
from contracts.events import changing
from contracts.views.guards import FORM, POST, back, errors_on, requires
from contracts.views.paging import page_of
from review.forms.batches import BatchForm
from review.forms.queue import QueueFilterForm
from review.models import QUEUE_ORDER, Task
from review.selectors import queue as selectors
from review.selectors.names import names_of, plan_currency
from review.selectors.progress import progress
from review.services import answer_tasks, assign_task
from review.services.answers import ABILITY_OF
from review.views.signed_in import Request

_LONGEST_NUMBER = 18


@requires(Ability.READ)
def queue(request: Request) -> HttpResponse:
    work = progress()  # first, so that a list that has stopped refreshing is never the older one
    filters = QueueFilterForm(request.GET)
    tasks = selectors.for_listing(selectors.queue(filters.wanted(), request.user))
    context = {
        "filters": filters,
        "page": page_of(request, tasks),
        "suppliers": filters.suppliers,
        "currency": plan_currency(),
        "progress": work,
    }
    return render(request, "review/queue.html", context)


@requires(Ability.READ)
def legal(request: Request) -> HttpResponse:
    tasks = selectors.queue(selectors.QueueFilter(role=Role.LEGAL), request.user)
    context = {
        "progress": progress(),
        "page": page_of(request, selectors.for_listing(tasks)),
        "suppliers": names_of("suppliers"),
        "currency": plan_currency(),
    }
    return render(request, "review/legal.html", context)


@requires(Ability.READ)
def decisions(request: Request) -> HttpResponse:
    page = page_of(request, selectors.legal_decisions().prefetch_related("task"))
    return render(request, "review/decisions.html", {"page": page})


@requires(Ability.DISCUSS, POST)
def act_on_ticked(request: Request) -> HttpResponse:
    tasks = _ticked(request.POST)
    if "claim" in request.POST:
        with changing():
            for task in tasks:
                assign_task(task=task, assignee=request.user, actor=request.user)
        messages.success(request, f"You have claimed {counted(len(tasks), 'question')}.")
        return back(request, "queue")
    _batch_form(request, tasks)  # so that a refusal is shown beside the list
    return redirect(reverse("answer_together", query={"task": [task.pk for task in tasks]}))


@requires(Ability.DISCUSS, FORM)
def answer_together(request: Request) -> HttpResponse:
    tasks = _ticked(request.GET)
    form = _batch_form(request, tasks, request.POST or None)
    if form.is_bound and form.is_valid():
        with errors_on(*form.in_use()):
            rulings = [(t, form.ruling_for(t), request.POST.get(f"seen-{t.pk}", "")) for t in tasks]
            answer_tasks(rulings=rulings, reason=form.cleaned_data["reason"], actor=request.user)
            messages.success(request, f"You have answered {counted(len(tasks), 'question')}.")
            return redirect("queue")
        tasks = _ticked(request.GET)  # without the answers that were rolled back
    context = {"tasks": tasks, "form": form, "suppliers": names_of("suppliers")}
    return render(request, "review/answer_together.html", context)


def _batch_form(request: Request, tasks: list[Task], data: QueryDict | None = None) -> BatchForm:
    for role in {task.role for task in tasks}:
        require(request.user, ABILITY_OF[role])
    return BatchForm(tasks, data)


def _ticked(given: QueryDict) -> list[Task]:
    numbers = [n for n in given.getlist("task") if n.isdecimal() and len(n) <= _LONGEST_NUMBER]
    ticked = Task.objects.filter(pk__in=numbers).select_related("latest_answer")
    if tasks := list(ticked.order_by(*QUEUE_ORDER)):
        return tasks
    raise BadInputError("Tick at least one question.")
