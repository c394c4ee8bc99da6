"""The path that large problems take, on generated networks. The replay judges every plan."""

import threading
from dataclasses import replace

import pytest

from contracts.domain.rules import Line, MinimumRule
from planning.domain.plan import SolveStatus
from planning.domain.problem import Monitor, SolveOptions
from planning.engine import is_feasible, solve
from planning.engine.replay import replay
from tests.support import problems as p
from tests.support.networks import network

BRIEFLY = SolveOptions(work_limit=1)


def mid_sized(seed=0, **changes):
    return network(seed, **{"parts": 12, "products": 3, "centres": 2, "periods": 26} | changes)


def cost_of(problem, plan):
    played = replay(problem, plan)
    assert not played.violations
    return played.cost.total


def many_parts(*more, **tables):
    """A pump of 45 parts, each with a line of its own, over a year."""
    lines = [Line("ACME", f"P{number}", p.SITE) for number in range(45)]
    rules = [p.price({0: 10, 90: 9}, lines=lines), p.lead_time(2, lines=lines)]
    rules += [p.minimum(30, lines=[line]) for line in lines]
    return p.problem(
        *rules,
        *more,
        periods=52,
        items=[p.item("PUMP", holding=9), *(p.item(line.item, holding="0.1") for line in lines)],
        bom=[p.bom("PUMP", line.item) for line in lines],
        demand=[p.need(week, 10, "PUMP") for week in range(2, 52)],
        **{"production": [p.step("PUMP")]} | tables,
    )


@pytest.mark.parametrize(
    ("seed", "shape"),
    [
        (0, {}),
        (1, {"scale": 20_000}),
        (2, {"mix": 0.6}),
        (3, {"period": "day", "periods": 30}),
        (7, {"period": "month", "periods": 18, "parts": 25}),
    ],
)
def test_a_mixture_of_features_gets_a_valid_plan_above_its_bound(seed, shape):
    problem = mid_sized(seed, **shape)
    solution = solve(problem, BRIEFLY)
    assert 0 < solution.lower_bound <= cost_of(problem, solution.plan)
    assert not solution.optimal


def test_under_a_work_limit_neither_the_clock_nor_the_cores_change_the_plan():
    one, other = (
        solve(mid_sized(), SolveOptions(time_limit=seconds, work_limit=1, workers=workers))
        for seconds, workers in ((0.001, 1), (60, 3))
    )
    assert one.plan
    assert one == other


def test_out_of_time_is_not_infeasible():
    no_time = SolveOptions(time_limit=0)
    assert solve(mid_sized(), no_time).status is SolveStatus.OUT_OF_TIME
    assert is_feasible(mid_sized(), no_time) is None


def test_cancelling_keeps_the_best_plan_so_far():
    problem, reports = mid_sized(), []
    monitor = Monitor(lambda *report: reports.append(report), cancelled=lambda: bool(reports))
    solution = solve(problem, SolveOptions(work_limit=1000), monitor)
    assert solution.status is SolveStatus.CANCELLED
    assert cost_of(problem, solution.plan)


def test_the_monitor_is_used_from_the_calling_thread_alone():
    threads = set()

    def note(*_):
        threads.add(threading.current_thread())

    solve(mid_sized(), BRIEFLY, Monitor(note, note))
    assert threads == {threading.current_thread()}


def test_a_large_case_short_of_capacity_is_proven_infeasible():
    line = {"production": [p.step("PUMP", resource="LINE")], "resources": [p.resource("LINE", 9)]}
    assert solve(many_parts(**line), BRIEFLY).status is SolveStatus.INFEASIBLE


def test_a_large_case_in_which_one_part_s_lots_cannot_keep_up_is_proven_infeasible():
    """A month's cap would cover the demand, but it holds only one pack, which does not."""
    on = {"lines": [Line("ACME", "P7", p.SITE)]}
    problem = many_parts(p.multiple(35, **on), p.cap(60, **on))
    assert solve(problem, BRIEFLY).status is SolveStatus.INFEASIBLE


@pytest.fixture(scope="module")
def earlier():
    problem = many_parts()
    return problem, solve(problem, SolveOptions(work_limit=0)).plan


def test_solving_again_touches_only_the_part_whose_term_changed(earlier):
    problem, plan = earlier
    rules = tuple(
        replace(rule, least=p.exact(200))
        if isinstance(rule, MinimumRule) and rule.lines[0].item == "P7"
        else rule
        for rule in problem.rules
    )
    changed = replace(problem, rules=rules)
    again = solve(changed, start_from=earlier).plan
    assert cost_of(changed, again) > cost_of(problem, plan)
    assert {order.item for order in set(again.orders) ^ set(plan.orders)} == {"P7"}


def test_solving_again_still_proves_that_a_change_leaves_no_plan(earlier):
    hopeless = many_parts(p.cap(1, lines=[Line("ACME", "P7", p.SITE)]))
    assert solve(hopeless, start_from=earlier).status is SolveStatus.INFEASIBLE


def test_solving_again_after_demand_has_changed_plans_everything_afresh(earlier):
    problem, _ = earlier
    demand = (*problem.master.demand, p.need(30, 500, "PUMP"))
    changed = replace(problem, master=replace(problem.master, demand=demand))
    solution = solve(changed, SolveOptions(work_limit=0), start_from=earlier)
    assert solution.lower_bound <= cost_of(changed, solution.plan)
