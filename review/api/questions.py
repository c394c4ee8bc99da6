from datetime import date, datetime
from typing import Literal

from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema
from ninja.pagination import paginate

from contracts.access import Ability
from contracts.domain import values
from contracts.domain.errors import BadInputError
from contracts.domain.questions import Question, QuestionKind, Role, Ruling
from contracts.domain.standing import Standing
from planning.domain.outcome import Stake
from planning.selectors import terms_in_force
from review.api.common import Paging, Text, Token, answers, caller
from review.models import QUEUE_ORDER, Task
from review.services import answer_task

router = Router(tags=["Questions and terms"])

TaskState = Literal["open", "answered", "moot"]


class AnswerOut(Schema):
    id: int
    summary: str
    reason: str
    by_name: str
    at: datetime


class TaskOut(Schema):
    id: int
    state: TaskState
    version: str
    question: Question
    stake: Stake | None
    latest_answer: AnswerOut | None


class TaskFilter(Schema):
    state: TaskState = "open"
    role: Role | None = None
    kind: QuestionKind | None = None
    supplier: Text | None = None
    blocking: bool | None = None


class AnswerIn(Schema):
    version: Text = Field(description="The question's version when you read it")
    candidate: int | None = Field(None, ge=0, description="A candidate's place, from 0")
    ruling: Ruling | None = Field(None, description="Your own answer, instead of a candidate")
    reason: Text = ""


class TermFilter(Schema):
    supplier: Text = ""
    item: Text = ""
    field: values.Field | None = None
    on: date | None = Field(None, description="Only the terms in force on this order date")


@router.get("/questions", response=answers(list[TaskOut]), auth=Token(Ability.READ))
@paginate(Paging)
def list_questions(request: HttpRequest, wanted: Query[TaskFilter]) -> QuerySet[Task]:
    """Blocking questions first, then by the money at stake."""
    tasks = Task.objects.filter(**wanted.model_dump(exclude_none=True))
    return tasks.select_related("latest_answer").order_by(*QUEUE_ORDER)


@router.get("/questions/{int:question_id}", response=answers(TaskOut), auth=Token(Ability.READ))
def get_question(request: HttpRequest, question_id: int) -> Task:
    return get_object_or_404(Task, pk=question_id)


@router.post(
    "/questions/{int:question_id}/answer", response=answers(TaskOut), auth=Token(Ability.DISCUSS)
)
def answer(request: HttpRequest, question_id: int, body: AnswerIn) -> Task:
    """Only the question's own role may answer. 409 if it changed since you read it."""
    task = get_object_or_404(Task, pk=question_id)
    ruling = _ruling(task.question, body)
    answer_task(
        task=task, ruling=ruling, reason=body.reason, actor=caller(request), seen=body.version
    )
    return task


@router.get("/terms", response=answers(list[Standing]), auth=Token(Ability.READ))
@paginate(Paging)
def list_terms(request: HttpRequest, wanted: Query[TermFilter]) -> list[Standing]:
    """The terms that hold after precedence and answers, each with what it superseded."""
    rows = terms_in_force(supplier=wanted.supplier, item=wanted.item, field=wanted.field or "")
    return [row.standing for row in rows if wanted.on is None or row.holds_on(wanted.on)]


def _ruling(question: Question, body: AnswerIn) -> Ruling:
    if body.candidate is None and body.ruling is not None:
        return body.ruling
    if body.candidate is None or body.ruling is not None:
        raise BadInputError("Give either a candidate or a ruling.")
    if body.candidate >= len(question.candidates):
        raise BadInputError(f"The question has no candidate {body.candidate}.")
    return question.candidates[body.candidate].ruling
