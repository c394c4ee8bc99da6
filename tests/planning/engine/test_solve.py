"""Small cases whose one right answer can be worked out on paper."""

import datetime as dt
from dataclasses import replace
from decimal import Decimal

import pytest

from contracts.domain.errors import BadInputError
from contracts.domain.rules import Line
from planning.domain.master import Holiday
from planning.domain.plan import Plan, SolveStatus
from planning.engine import is_feasible, quick_plan, solve
from planning.engine.replay import replay
from tests.support import problems as p

TERMS = p.price(12), p.lead_time(4)
HELD = [p.item(holding="0.1")]


def best(problem):
    solution = solve(problem)
    played = replay(problem, solution.plan)
    assert not played.violations
    assert solution.optimal
    assert 0 <= played.cost.total - solution.lower_bound < Decimal("0.02")
    return solution.plan


def orders(problem):
    return [(order.order_date, order.quantity) for order in best(problem).orders]


def test_nothing_to_plan_gives_an_empty_plan():
    assert best(p.problem(*TERMS)) == Plan()


def test_a_tiny_price_and_a_huge_quantity_both_survive_scaling():
    rules = p.price("0.00235"), p.lead_time(4)
    problem = p.problem(*rules, items=[p.item(holding="0.000001")], demand=[p.need(12, 50_000_001)])
    assert orders(problem) == [(p.week(8), 50_000_001)]
    assert solve(problem).lower_bound == Decimal("117500.00235")


def test_a_price_with_endless_decimals_is_kept_as_given():
    third = Decimal(10) / 3
    plan = best(p.problem(p.price(third), p.lead_time(4), demand=[p.need(12, 40)]))
    assert [order.unit_price for order in plan.orders] == [third]


def test_among_equal_costs_orders_are_as_late_as_possible():
    problem = p.problem(*TERMS, demand=[p.need(9, 10), p.need(12, 40)])
    assert orders(problem) == [(p.week(5), 10), (p.week(8), 40)]


def test_among_equal_costs_one_order_beats_two():
    lines = [p.LINE, Line("OTHER", p.PART, p.SITE)]
    rules = p.price(12, lines=lines), p.lead_time(4, lines=lines)
    assert orders(p.problem(*rules, demand=[p.need(12, 40)])) == [(p.week(8), 40)]


def test_an_item_not_counted_in_each_is_bought_in_fractions():
    problem = p.problem(*TERMS, items=[p.item(unit="kg")], demand=[p.need(12, "2.123456")])
    assert orders(problem) == [(p.week(8), Decimal("2.123456"))]


@pytest.mark.parametrize(("unit", "quantity"), [("ea", 10**12), ("kg", "50000000.5")])
def test_the_largest_quantities_with_scrap_are_still_planned(unit, quantity):
    problem = p.problem(
        *TERMS,
        items=[p.item(unit=unit, holding="0.1"), p.item("PUMP", unit=unit, holding=1)],
        bom=[p.bom("PUMP", p.PART, scrap="0.03")],
        production=[p.step("PUMP")],
        demand=[p.need(12, quantity, "PUMP")],
    )
    plan = solve(problem).plan
    assert not replay(problem, plan).violations
    assert 0 <= plan.orders[0].quantity - Decimal(quantity) / Decimal("0.97") < 1


def test_business_days_skip_weekends_and_holidays():
    problem = p.problem(p.price(12), p.lead_time(5, "business_day"), demand=[p.need(3, 1)])
    closed = replace(problem.master, holidays=(Holiday(dt.date(2027, 1, 20)),))
    assert orders(problem) == [(p.week(2), 1)]
    assert orders(replace(problem, master=closed)) == [(p.week(1), 1)]


def test_scrap_is_bought_ahead_of_production_and_the_lane():
    problem = p.problem(
        *TERMS,
        bom=[p.bom("PUMP", p.PART, scrap="0.1")],
        production=[p.step("PUMP", days=7)],
        lanes=[p.lane(p.SITE, "SHOP", days=10)],
        demand=[p.need(12, 100, "PUMP", "SHOP")],
    )
    assert orders(problem) == [(p.week(5), 112)]


def test_surplus_does_not_hide_in_transit():
    problem = p.problem(
        *TERMS,
        items=HELD,
        stock=[p.stock(100)],
        lanes=[p.lane(p.SITE, "SHOP", days=21), p.lane("SHOP", p.SITE, days=21)],
        demand=[p.need(12, 10, site="SHOP"), p.need(14, 50)],
    )
    assert [(move.to_site, move.quantity) for move in best(problem).shipments] == [("SHOP", 10)]


def test_safety_stock_is_restored_as_early_as_regular_supply_allows():
    problem = p.problem(*TERMS, items=[p.item(holding=5, emergency=1)], stock=[p.stock(safety=30)])
    assert best(problem) == Plan(orders=(p.order(0, 30, 12, due=4),))


def test_no_emergency_component_is_bought_for_a_product_s_safety_stock():
    problem = p.problem(
        *TERMS,
        items=[p.item(emergency=1)],
        bom=[p.bom("PUMP", p.PART)],
        production=[p.step("PUMP")],
        stock=[p.stock(0, "PUMP", safety=30)],
    )
    assert (orders(problem), best(problem).emergency) == ([(p.week(0), 30)], ())


def test_under_backlog_what_can_be_delivered_is_however_cheap_it_is_to_be_late():
    late = [p.item(backlog="0.01", holding="0.1")]
    problem = p.problem(*TERMS, items=late, demand=[p.need(1, 40)], service="backlog")
    assert orders(problem) == [(p.week(0), 40)]


def test_demand_inside_the_lead_time_is_proven_infeasible():
    problem = p.problem(*TERMS, demand=[p.need(2, 40)])
    assert solve(problem).status is SolveStatus.INFEASIBLE
    assert is_feasible(problem) is False
    assert quick_plan(problem) is None


def test_the_quick_plan_of_one_part_buys_up_to_a_cheaper_tier():
    rules = p.price({100: 12, 150: "7.5"}), p.lead_time(4)
    problem = p.problem(*rules, items=HELD, demand=[p.need(12, 140)])
    assert quick_plan(problem) == Plan(orders=(p.order(8, 150, "7.5", due=12),))


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"demand": [p.need(12, 1, site="SHOP")]}, "BOLT at SHOP has no route"),
        (
            {
                "demand": [p.need(12, 1, "PUMP")],
                "production": [p.step("PUMP")],
                "bom": [p.bom("PUMP", "SEAL")],
            },
            "PUMP at PLANT has no route to any source: PUMP needs SEAL",
        ),
        ({"bom": [p.bom("A", "B"), p.bom("B", "A")]}, "circular: . needs . needs ."),
        ({"demand": [p.need(1, 1), p.need(2, -1)]}, "demand, entry 2, quantity"),
        ({"stock": [p.stock("NaN")]}, "stock, entry 1, on_hand"),
        ({"demand": [p.need(9, "1e13")]}, "demand, entry 1, quantity"),
        ({"bom": [p.bom("A", "B", scrap=1)]}, "scrap"),
        ({"periods": 1001}, "1,000 periods"),
    ],
)
def test_bad_input_is_named(tables, words):
    with pytest.raises(BadInputError, match=words):
        solve(p.problem(*TERMS, **tables))
