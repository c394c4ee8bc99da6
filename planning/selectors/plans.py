from dataclasses import replace
from datetime import date

from django.db.models import QuerySet

from contracts.domain.codec import from_data
from contracts.selectors import readings_of
from contracts.storage import unpack
from planning.domain import plan as values
from planning.domain.horizon import Horizon
from planning.domain.master import MasterData
from planning.domain.outcome import Case, Outcome, Verdict
from planning.domain.problem import Problem
from planning.domain.structure import Structure
from planning.models import Plan, PlanArchive, PlanRow, Run, Verification


def real_runs() -> QuerySet[Run]:
    """Newest first, without the what-ifs."""
    return Run.objects.filter(what_if_data__isnull=True).select_related("job").order_by("-pk")


def latest_plan() -> Plan | None:
    return Plan.objects.filter(run__what_if_data__isnull=True).order_by("pk").last()


def pinned_case(plan: Plan) -> Case:
    case = unpack(Case, plan.archive.packed_case)
    return replace(case, readings=readings_of(plan.archive.documents))


def pinned_master(plan: Plan) -> MasterData:
    return unpack(Case, plan.archive.packed_case).master


def pinned_outcome(plan: Plan) -> Outcome:
    return unpack(Outcome, plan.archive.packed_outcome)


def pinned_problem(plan: Plan) -> tuple[Problem, values.Plan]:
    master, outcome = pinned_master(plan), pinned_outcome(plan)
    assert outcome.plan is not None
    return Problem(master, outcome.verdict.rules, outcome.verdict.alternates), outcome.plan


def orders_of(plan: Plan) -> tuple[values.Order, ...]:
    rows = plan.rows.filter(section=PlanRow.Section.ORDERS).order_by("position")
    return from_data(tuple[values.Order, ...], list(rows.values_list("data", flat=True)))


def structure_of(plan: Plan) -> Structure:
    archive = PlanArchive.objects.filter(plan=plan)
    return from_data(Structure, archive.values_list("structure_data", flat=True).get())


def next_orders(plan: Plan, today: date) -> QuerySet[PlanRow]:
    """The orders of the first period, from today's on, that has any."""
    horizon = Horizon.of(plan.settings)
    orders = plan.rows.filter(section=PlanRow.Section.ORDERS).order_by("date", "position")
    period = horizon.period_holding(today)
    first = None if period is None else orders.filter(date__gte=horizon.starts[period]).first()
    return orders.filter(date=first.date) if first else orders.none()


def latest_verification() -> Verification | None:
    return Verification.objects.defer("packed_verdict").first()


def latest_verdict() -> Verdict | None:
    verification = Verification.objects.first()
    return unpack(Verdict, verification.packed_verdict) if verification else None


def why_stale(plan: Plan, verification: Verification | None) -> str:
    """Blank while everything that the plan rests on is as it was."""
    if verification is None or plan.run.is_what_if:
        return ""
    if plan.terms_basis != verification.terms_basis:
        return "The terms have changed since this plan was made."
    if plan.data_basis != verification.data_basis:
        return "The planning data has changed since this plan was made."
    if verification.blocked:
        return "A blocking question has come up since this plan was made."
    return ""
