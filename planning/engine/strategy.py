"""Chooses between the exact model and the search, and words what they find as a solution."""

import math
from decimal import Decimal
from fractions import Fraction
from importlib import import_module

from planning.domain.plan import Plan, Solution, SolveStatus
from planning.domain.problem import Problem
from planning.engine import exact
from planning.engine.budget import Budget
from planning.engine.draft import Draft, to_plan
from planning.engine.instance import Instance
from planning.engine.instance.numbers import to_decimal

_TINY = 100  # decisions: up to this, the exact model goes first
_WORK_ON_TINY = 0.5
_SMALL = 2_000  # decisions: up to this, solving again in full costs little
_SECONDS_TO_WRITE_A_DECISION = 3e-6
_CENTS, _FINEST = 100, 10**9


def best_plan(
    problem: Problem, budget: Budget, start_from: tuple[Problem, Plan] | None
) -> Solution:
    instance = Instance(problem)
    budget.keep_back(instance.decisions * _SECONDS_TO_WRITE_A_DECISION)
    if not instance.nodes and not instance.quotas:
        return Solution(SolveStatus.SOLVED, Plan(), Decimal(0), optimal=True)
    first = exact.Result()
    if instance.decisions <= _TINY:
        first = exact.optimise(instance, budget, exact.Effort(_WORK_ON_TINY))
        if first.optimal or first.infeasible:
            return _solution(instance, budget, first)
    if not budget.seconds_left:
        return _solution(instance, budget, first)

    with budget.starting_up():
        from planning.engine.search import lots, revision, search

        lots.warm_up()
    known, briefly = [first.draft] if first.draft else [], False
    if start_from and (lines := revision.changed_lines(start_from[0], problem)) is not None:
        revised, is_enough = revision.revise(instance, start_from[1], lines, budget)
        known, briefly = [*known, revised], instance.decisions > _SMALL
        if briefly and is_enough:
            return _solution(instance, budget, exact.Result(revised))
    return _solution(instance, budget, search.Search(instance, budget).run(known, briefly=briefly))


def any_plan_exists(problem: Problem, budget: Budget) -> bool | None:
    instance = Instance(problem)
    result = exact.Result()
    if instance.decisions <= _SMALL:
        result = exact.find_any(instance, budget, exact.Effort(_WORK_ON_TINY))
    if not result.draft and not result.infeasible and budget.seconds_left:
        with budget.starting_up():
            from planning.engine.search import lots, search

            lots.warm_up()
        result = search.Search(instance, budget).find_any()
    return True if result.draft else False if result.infeasible else None


def load_kernels() -> None:
    from planning.engine.search import cover, lots

    import_module("planning.engine.search.search")
    lots.warm_up()
    cover.warm_up()


def plan_at_once(problem: Problem, budget: Budget) -> Plan | None:
    from planning.engine.search.search import Search

    instance = Instance(problem)
    draft = Search(instance, budget).at_once() if instance.nodes else Draft.empty(instance)
    return to_plan(instance, draft) if draft else None


def _solution(instance: Instance, budget: Budget, result: exact.Result) -> Solution:
    if result.infeasible:
        return Solution(SolveStatus.INFEASIBLE)
    if result.draft is None:
        return Solution(SolveStatus.CANCELLED if budget.cancelled else SolveStatus.OUT_OF_TIME)
    if budget.cancelled:
        return Solution(SolveStatus.CANCELLED, to_plan(instance, result.draft))
    bound = None if result.bound is None else _money(result.bound, result.optimal)
    return Solution(SolveStatus.SOLVED, to_plan(instance, result.draft), bound, result.optimal)


def _money(bound: Fraction, is_reached: bool) -> Decimal:
    """Rounded down, so that it is still a bound."""
    scale = _FINEST if is_reached else _CENTS
    return to_decimal(Fraction(math.floor(bound * scale), scale))
