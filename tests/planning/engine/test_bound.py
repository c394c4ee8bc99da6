"""The search's parts against the exact model, on networks small enough to solve outright."""

from functools import cache

import pytest

from planning.domain.problem import SolveOptions
from planning.engine import exact, quick_plan
from planning.engine.budget import Budget
from planning.engine.draft import to_plan
from planning.engine.instance import Instance
from planning.engine.replay import replay
from planning.engine.search.bound import Bound
from planning.engine.search.ledger import Ledger
from planning.engine.search.relaxation import Relaxation
from tests.support import problems as p
from tests.support.networks import network

BUDGET = Budget(SolveOptions(work_limit=1, workers=1))
SEEDS = range(12)


@cache
def solved(seed):
    problem = network(seed, parts=2, centres=seed % 3, periods=7, mix=0.4)
    instance = Instance(problem)
    result = exact.optimise(instance, BUDGET, exact.Effort(5))
    assert result.optimal
    return problem, instance, result.draft


def bounds(instance, unserved=0, shortfall=0):
    """The relaxation's, and the one after some rounds of cuts."""
    relaxation = Relaxation(Ledger(instance))
    relaxation.hold(unserved, shortfall)
    bound = Bound(relaxation, relaxation.solve(relaxation.costs, BUDGET))
    first = bound.value
    bound.tighten_once(BUDGET)
    assert all(bound.tighten(BUDGET) for _ in range(5))
    return first, bound.value


@pytest.mark.parametrize("seed", SEEDS)
def test_the_search_counts_cost_as_the_replay_does(seed):
    problem, instance, draft = solved(seed)
    score, played = Ledger(instance).score(draft), replay(problem, to_plan(instance, draft))
    assert score.valid
    assert not played.violations
    assert score.cost == pytest.approx(float(played.cost.total))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_bound_never_exceeds_the_optimum(seed):
    _, instance, draft = solved(seed)
    score = Ledger(instance).score(draft)
    assert bounds(instance, score.unserved, score.shortfall)[1] <= score.cost


def test_the_bound_sees_most_of_what_lot_sizes_cost():
    problem = p.problem(
        p.price({40: 10, 120: 9}),
        p.lead_time(0),
        p.multiple(10),
        periods=26,
        items=[p.item(holding="0.1")],
        demand=[p.need(week, 10 + week % 7) for week in range(26)],
    )
    cost = float(replay(problem, quick_plan(problem)).cost.total)
    relaxed, tightened = bounds(Instance(problem))
    assert 0 <= cost - tightened < (cost - relaxed) / 5
