"""One question: answering it, and discussing it."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.html import format_html

from contracts.access import Ability, require
from contracts.domain.questions import RULINGS_FOR, CorrectDocument, Link, Role, Ruling
from contracts.domain.values import Field
from contracts.models import Document
from contracts.viewing import surroundings
from contracts.views.guards import FORM, POST, errors_on, requires
from review.forms.answers import AnswerForm
from review.forms.queue import AssignForm, CommentForm, QueueFilterForm, ReasonForm
from review.forms.stated_terms import Subject, TermForm
from review.models import AnswerRevision, Task
from review.rulings import evidence_of
from review.selectors.names import labels_of, names_of, plan_currency
from review.selectors.panes import pane_of, panes_of
from review.selectors.queue import neighbour, next_to_answer, queue
from review.services import (
    add_comment,
    answer_task,
    assign_task,
    request_approval,
    withdraw_answer,
)
from review.services.answers import ABILITY_OF
from review.views.signed_in import Request

_MOST_PARTS_NAMED = 4


@requires(Ability.READ, FORM)
def task(request: Request, pk: int) -> HttpResponse:
    task = _task(pk)
    if request.method != "POST":
        form = AnswerForm(task, correcting=request.GET.get("correct", ""))
        return _task_page(request, task, form)
    require(request.user, ABILITY_OF[task.role])
    form = AnswerForm(task, request.POST)
    if form.is_valid():
        with errors_on(*form.in_use()):
            reason, seen = form.cleaned_data["reason"], form.cleaned_data["seen"]
            answer = answer_task(
                task=task, ruling=form.ruling(), reason=reason, actor=request.user, seen=seen
            )
            return _move_on(request, task, answer)
    return _task_page(request, _task(pk), form)


def _task(pk: int) -> Task:
    return get_object_or_404(Task.objects.select_related("assignee", "latest_answer"), pk=pk)


def _task_page(request: Request, task: Task, form: AnswerForm) -> HttpResponse:
    question = task.question
    named = question.items[:_MOST_PARTS_NAMED]
    context = {
        "question": question,
        "form": form,
        "is_overtaken": form.is_bound and form["seen"].value() != task.version,
        "may_answer": request.user.has_perm(ABILITY_OF[task.role]),
        "may_correct_document": CorrectDocument in RULINGS_FOR[question.kind],
        "answers": list(task.answers.order_by("-pk")),
        "surroundings": surroundings(question.evidence),
        "panes": panes_of(question),
        "suppliers": names_of("suppliers", [task.supplier]),
        "parts": labels_of("items", named).values(),
        "more_parts": question.items[len(named) :],
        "currency": plan_currency(),
    }
    return render(request, "review/task.html", context | _teamwork(task))


def _move_on(request: Request, task: Task, answer: AnswerRevision) -> HttpResponse:
    answered = format_html(
        'Recorded: {}. <a href="{}">Look again</a>', answer, reverse("task", args=[task.pk])
    )
    messages.success(request, answered)
    filters = QueueFilterForm(request.GET)
    if following := next_to_answer(task, filters.wanted(), request.user):
        return redirect(reverse("task", args=[following.pk], query=filters.chosen()))
    return redirect("legal" if task.role == Role.LEGAL else "queue")


@requires(Ability.READ)
def step(request: Request, pk: int, by: int) -> HttpResponse:
    filters = QueueFilterForm(request.GET)
    if other := neighbour(_task(pk), queue(filters.wanted(), request.user), step=by):
        return redirect(reverse("task", args=[other.pk], query=filters.chosen()))
    return redirect(reverse("queue", query=filters.chosen()))


@requires(Ability.READ)
def pane(request: Request, pk: int) -> HttpResponse:
    task = _task(pk)
    read = Document.objects.filter(reading__isnull=False)
    document = get_object_or_404(read, sha256=request.GET.get("document", ""))
    context = {
        "task": task,
        "pane": pane_of(task.question, document),
        "side": "second" if request.GET.get("side") == "second" else "first",
        "cites": "cites" in request.GET,
    }
    return render(request, "review/task/pane.html", context)


@requires(Ability.READ)
def term_fields(request: Request) -> HttpResponse:
    """The fields that follow from a choice of term or supplier."""
    field = next((f for f in Field if f == request.GET.get("term-field")), Field.MOQ)
    form = TermForm(Subject(field, request.GET.get("term-supplier", "")))
    return render(request, "review/task/term_form.html", {"term": form})


@requires(Ability.DISCUSS, POST)
def assign(request: Request, pk: int) -> HttpResponse:
    task = _task(pk)
    form = AssignForm(task, request.POST)
    if form.is_valid():
        with errors_on(form):
            page = reverse("task", args=[pk])
            link = (
                settings.PUBLIC_URL + page
                if settings.PUBLIC_URL
                else request.build_absolute_uri(page)
            )
            assignee = form.cleaned_data["assignee"]
            assign_task(task=task, assignee=assignee, actor=request.user, link=link)
            form = AssignForm(task)
    return _redraw(request, task, "assignment", assignment=form)


@requires(Ability.DISCUSS, POST)
def comment(request: Request, pk: int) -> HttpResponse:
    task, form = _task(pk), CommentForm(request.POST)
    if form.is_valid():
        with errors_on(form):
            text = form.cleaned_data["text"]
            if "request_approval" in request.POST:
                request_approval(task=task, reason=text, actor=request.user)
            else:
                add_comment(task=task, text=text, actor=request.user)
            form = CommentForm()
    return _redraw(request, task, "discussion", comment=form)


def _teamwork(task: Task) -> dict[str, Any]:
    return {
        "task": task,
        "assignment": AssignForm(task),
        "comment": CommentForm(),
        "comments": task.comments.select_related("by"),
        "requesters": task.requested_by.all(),
    }


def _redraw(request: Request, task: Task, part: str, **forms: object) -> HttpResponse:
    """Only this part of the page, so that a half-typed answer stays."""
    if not request.headers.get("HX-Request"):
        return redirect("task", task.pk)
    return render(request, f"review/task/{part}.html", _teamwork(task) | forms)


@requires(Ability.DISCUSS, FORM)
def withdraw(request: Request, pk: int) -> HttpResponse:
    revision = get_object_or_404(AnswerRevision, pk=pk, data__isnull=False)
    assert revision.answer is not None
    require(request.user, ABILITY_OF[revision.answer.role])
    form = ReasonForm(request.POST or None)
    origin = _given_at(revision.task_id, revision.answer.ruling)
    if form.is_valid():
        with errors_on(form):
            reason = form.cleaned_data["reason"]
            withdraw_answer(revision=revision, reason=reason, actor=request.user)
            messages.success(request, "The answer is withdrawn. It stays in the history.")
            return redirect(origin)
    context = {"revision": revision, "form": form, "origin": origin}
    return render(request, "review/withdraw_answer.html", context)


def _given_at(task_id: int | None, ruling: Ruling) -> str:
    if task_id:
        return reverse("task", args=[task_id])
    if isinstance(ruling, CorrectDocument | Link):
        return reverse("document", args=[ruling.sha256])
    quotes = evidence_of(ruling)
    return reverse("document", args=[quotes[0].sha256]) if quotes else reverse("home")
