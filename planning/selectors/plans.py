from dataclasses import replace

from django.db.models import QuerySet

from contracts.selectors import readings_of
from contracts.storage import unpack
from planning.domain import plan as values
from planning.domain.outcome import Case, Outcome, Verdict
from planning.domain.problem import Problem
from planning.models import Plan, Run, Verification


def real_runs() -> QuerySet[Run]:
    """Newest first, without the what-ifs."""
    return Run.objects.filter(what_if_data__isnull=True).select_related("job").order_by("-pk")


def latest_plan() -> Plan | None:
    return Plan.objects.filter(run__what_if_data__isnull=True).order_by("pk").last()


def pinned_case(plan: Plan) -> Case:
    case = unpack(Case, plan.archive.packed_case)
    return replace(case, readings=readings_of(plan.archive.documents))


def pinned_outcome(plan: Plan) -> Outcome:
    return unpack(Outcome, plan.archive.packed_outcome)


def pinned_problem(plan: Plan) -> tuple[Problem, values.Plan]:
    master, outcome = unpack(Case, plan.archive.packed_case).master, pinned_outcome(plan)
    assert outcome.plan is not None
    return Problem(master, outcome.verdict.rules, outcome.verdict.alternates), outcome.plan


def latest_verification() -> Verification | None:
    return Verification.objects.defer("packed_verdict").first()


def latest_verdict() -> Verdict | None:
    verification = Verification.objects.first()
    return verification and unpack(Verdict, verification.packed_verdict)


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
