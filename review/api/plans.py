from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from ninja import Field, Header, Router, Schema
from ninja.pagination import paginate

from contracts.access import Ability
from planning import pipeline
from planning.domain.explanation import Card, CostlyTerm, Diagnosis
from planning.domain.plan import Cost, Order
from planning.models import Plan, PlanRow, Run
from planning.selectors import latest_verification, pinned_outcome, why_stale
from review.api.common import Paging, Text, Token, answers, caller
from review.models import SignOff
from review.services import approve_plan, cancel_run, release_plan, start_run
from review.services.runs import LONGEST_TIME_LIMIT

router = Router(tags=["Runs and plans"])


class RunIn(Schema):
    time_limit: float | None = Field(None, ge=1, le=LONGEST_TIME_LIMIT)


class RunOut(Schema):
    id: int
    state: Run.State
    is_what_if: bool
    started_at: datetime
    progress: str = Field("", alias="job.progress")
    error: str = Field("", alias="job.error")
    blocking: list[str] = Field(alias="blocking_data")
    diagnosis: Diagnosis | None
    plan_id: int | None = Field(None, alias="plan.pk")


class SignOffOut(Schema):
    step: SignOff.Step
    by: str = Field(alias="by.username")
    at: datetime
    note: str


class PlanOut(Schema):
    id: int = Field(alias="pk")
    made_at: datetime
    is_what_if: bool = Field(alias="run.is_what_if")
    currency: str = Field(alias="settings.currency")
    total: Decimal = Field(alias="cost.total")
    cost: Cost
    lower_bound: Decimal | None
    optimal: bool
    stale: str = Field(description="Why it is stale; blank if it is not")
    assumptions: list[str]
    costliest: list[CostlyTerm]
    sign_offs: list[SignOffOut]

    @staticmethod
    def resolve_stale(plan: Plan) -> str:
        return why_stale(plan, latest_verification())


class OrderOut(Schema):
    order: Order = Field(alias="value")
    card: Card | None


class CardOut(Schema):
    section: PlanRow.Section
    position: int
    card: Card


class Note(Schema):
    note: Text = ""


@router.post("/runs", response=answers(RunOut), auth=Token(Ability.RUN))
def start(
    request: HttpRequest,
    body: RunIn,
    key: Annotated[str, Header(alias="Idempotency-Key", max_length=200)] = "",
) -> Run:
    """The same Idempotency-Key always gives the same run, as does asking while one is under way."""
    actor = caller(request)
    request_key = key and f"{actor.pk}:{key}"
    return start_run(actor=actor, time_limit=body.time_limit, request_key=request_key)


@router.get("/runs", response=answers(list[RunOut]), auth=Token(Ability.READ))
@paginate(Paging)
def list_runs(request: HttpRequest) -> QuerySet[Run]:
    return Run.objects.select_related("job", "plan").order_by("-pk")


@router.get("/runs/{int:run_id}", response=answers(RunOut), auth=Token(Ability.READ))
def get_run(request: HttpRequest, run_id: int) -> Run:
    return get_object_or_404(Run, pk=run_id)


@router.post("/runs/{int:run_id}/cancel", response=answers(RunOut), auth=Token(Ability.RUN))
def cancel(request: HttpRequest, run_id: int) -> Run:
    run = get_object_or_404(Run, pk=run_id)
    cancel_run(run=run, actor=caller(request))
    return run


@router.get("/plans/{int:plan_id}", response=answers(PlanOut), auth=Token(Ability.READ))
def get_plan(request: HttpRequest, plan_id: int) -> Plan:
    return get_object_or_404(Plan, pk=plan_id)


@router.get("/plans/{int:plan_id}/report", response=answers(dict), auth=Token(Ability.READ))
def get_report(request: HttpRequest, plan_id: int) -> dict[str, Any]:
    """The whole plan, as `contract2plan plan --json` prints it."""
    return pipeline.plan_report(pinned_outcome(get_object_or_404(Plan, pk=plan_id)))


@router.get(
    "/plans/{int:plan_id}/orders", response=answers(list[OrderOut]), auth=Token(Ability.READ)
)
@paginate(Paging)
def list_orders(request: HttpRequest, plan_id: int) -> QuerySet[PlanRow]:
    rows = get_object_or_404(Plan, pk=plan_id).rows
    return rows.filter(section=PlanRow.Section.ORDERS).order_by("position")


@router.get("/plans/{int:plan_id}/cards", response=answers(list[CardOut]), auth=Token(Ability.READ))
@paginate(Paging)
def list_cards(request: HttpRequest, plan_id: int) -> QuerySet[PlanRow]:
    rows = get_object_or_404(Plan, pk=plan_id).rows
    return rows.filter(card_data__isnull=False).order_by("section", "position")


@router.post("/plans/{int:plan_id}/approve", response=answers(PlanOut), auth=Token(Ability.RELEASE))
def approve(request: HttpRequest, plan_id: int, body: Note) -> Plan:
    plan = get_object_or_404(Plan, pk=plan_id)
    approve_plan(plan=plan, actor=caller(request), note=body.note)
    return plan


@router.post("/plans/{int:plan_id}/release", response=answers(PlanOut), auth=Token(Ability.RELEASE))
def release(request: HttpRequest, plan_id: int, body: Note) -> Plan:
    plan = get_object_or_404(Plan, pk=plan_id)
    release_plan(plan=plan, actor=caller(request), note=body.note)
    return plan
