import ast
import datetime as dt
import importlib
from decimal import Decimal
from pathlib import Path

import pytest

from planning.domain.plan import Cost, Plan
from planning.engine.replay import replay
from tests.support.problems import (
    alternate,
    batch,
    bom,
    dated,
    item,
    lane,
    lead_time,
    need,
    order,
    placed,
    price,
    problem,
    resource,
    shipment,
    source,
    step,
    stock,
    use,
    week,
)


def faults(case, **decisions):
    return " ".join(violation.text for violation in replay(case, Plan(**decisions)).violations)


def test_every_part_of_the_cost_is_counted():
    case = problem(
        price(10),
        lead_time(1),
        periods=5,
        service="backlog",
        items=[item(holding="0.5"), item("PUMP", emergency=100, backlog=7)],
        sources=[source(order_cost=25)],
        bom=[bom("PUMP", "BOLT", 2)],
        production=[step("PUMP", days=7, unit_cost=3, setup=40)],
        lanes=[lane("PLANT", "DC", days=3, unit_cost=2)],
        demand=[need(2, 11, "PUMP", "DC")],
    )
    plan = Plan(
        orders=(order(0, 22, 10, due=1),),
        production=(batch(1, 10, "PUMP"),),
        shipments=(shipment(2, 10, "PLANT", "DC", "PUMP"),),
        emergency=(dated(2, 1, "PUMP", "DC"),),
    )
    played = replay(case, plan)
    assert played.violations == ()
    assert played.cost == Cost(220, 25, 30, 40, 20, holding=4, emergency=100, backlog=70)
    assert dated(2, -10, "PUMP", "DC") in played.stock


@pytest.mark.parametrize(("period", "cost"), [("day", 2), ("week", 14), ("month", "60.83")])
def test_a_blank_holding_cost_comes_from_the_carrying_rate(period, cost):
    bolt = item(holding=None, unit_cost=365)
    case = problem(period=period, periods=1, items=[bolt], stock=[stock(10)])
    assert round(replay(case, Plan()).cost.holding, 2) == Decimal(cost)


def test_demand_is_due_at_the_start_of_its_period_and_arrivals_wait_for_the_next():
    wednesday = week(1) + dt.timedelta(days=2)
    demand = [need(wednesday, 5)]
    assert faults(problem(demand=demand, open_orders=[placed(5, due=1)])) == ""
    late = problem(demand=demand, open_orders=[placed(5, due=wednesday)])
    assert faults(late) == "PLANT is 5 units of BOLT short on 11 Jan 2027."


def test_overdue_demand_and_deliveries_count_at_once_and_later_ones_not_at_all():
    case = problem(demand=[need(-3, 5), need(16, 9)], open_orders=[placed(5, due=-1)])
    assert replay(case, Plan()).stock == ()


def test_scrap_raises_what_a_batch_needs():
    def case(on_hand):
        return problem(
            bom=[bom("PUMP", "BOLT", scrap="0.1")],
            production=[step("PUMP")],
            stock=[stock(on_hand)],
            demand=[need(0, 100, "PUMP")],
        )

    assert faults(case(112), production=[batch(0, 100, "PUMP")]) == ""
    assert "0.111111 units of BOLT short" in faults(case(111), production=[batch(0, 100, "PUMP")])


def test_a_resource_is_shared_by_the_batches_that_start_together():
    case = problem(
        production=[step("A", resource="LINE", load=2), step("B", resource="LINE")],
        resources=[resource("LINE", 10)],
        demand=[need(1, 4, "A"), need(1, 3, "B")],
    )
    assert faults(case, production=[batch(0, 4, "A"), batch(1, 3, "B")]) == ""
    assert "load of 11 on LINE" in faults(case, production=[batch(1, 4, "A"), batch(1, 3, "B")])


def test_a_lane_for_any_item_shares_its_capacity():
    case = problem(
        lanes=[lane("PLANT", "DC", capacity=10)],
        stock=[stock(6, "A"), stock(6, "B")],
        demand=[need(1, 6, "A", "DC"), need(1, 6, "B", "DC")],
    )
    first = shipment(1, 6, "PLANT", "DC", "A")
    assert faults(case, shipments=[first, shipment(0, 6, "PLANT", "DC", "B")]) == ""
    assert "capacity of 10" in faults(case, shipments=[first, shipment(1, 6, "PLANT", "DC", "B")])


@pytest.mark.parametrize(
    ("decisions", "fault"),
    [
        ({"production": [batch(0, 1, "BOLT")]}, "not in the production table"),
        ({"production": [batch(15, 1, "PUMP")]}, "after the last period starts"),
        ({"production": [batch(0, "0.5", "PUMP")]}, "whole units"),
        ({"production": [batch(0, -1, "PUMP")]}, "positive"),
        ({"shipments": [shipment(0, 1, "DC", "PLANT")]}, "no lane"),
        ({"shipments": [shipment(dt.date(2027, 1, 5), 1, "PLANT", "DC")]}, "first day"),
        ({"emergency": [dated(0, 1)]}, "no emergency source"),
    ],
)
def test_a_decision_that_the_tables_do_not_allow_is_refused(decisions, fault):
    case = problem(production=[step("PUMP", days=1)], lanes=[lane("PLANT", "DC")], stock=[stock(9)])
    assert fault in faults(case, **decisions)


@pytest.mark.parametrize(
    ("service", "backlog", "allowed"),
    [("backlog", 1, True), ("backlog", None, False), ("strict", 1, False)],
)
def test_only_items_with_a_backlog_cost_may_be_late(service, backlog, allowed):
    case = problem(service=service, items=[item(backlog=backlog)], demand=[need(0, 5)])
    assert (faults(case) == "") == allowed


def test_nothing_is_shipped_out_of_a_backlog():
    case = problem(
        service="backlog",
        items=[item(backlog=1)],
        lanes=[lane("PLANT", "DC")],
        demand=[need(0, 5, site="DC")],
    )
    assert "PLANT is 5 units" in faults(case, shipments=[shipment(0, 5, "PLANT", "DC")])


def test_a_safety_shortfall_is_reported_and_breaks_nothing():
    played = replay(problem(periods=2, stock=[stock(30, safety=20)], demand=[need(1, 25)]), Plan())
    assert (played.violations, played.safety_shortfalls) == ((), (dated(1, 15),))


def test_an_emergency_buy_never_goes_into_safety_stock():
    case = problem(items=[item(emergency=9)], stock=[stock(5, safety=5)], demand=[need(0, 8)])
    assert faults(case, emergency=[dated(0, 3)]) == ""
    assert "goes into safety stock" in faults(case, emergency=[dated(0, 4)])


@pytest.mark.parametrize(
    ("approval", "used", "fault"),
    [
        (alternate("PUMP", "BOLT", "SCREW", 2), 20, ""),
        (alternate("PUMP", "BOLT", "SCREW", 2, most=20, expires=week(1), sites=("PLANT",)), 20, ""),
        (alternate("PUMP", "BOLT", "SCREW", 2), 18, "1 unit of BOLT short"),
        (alternate("PUMP", "BOLT", "SCREW", 2), 22, "replaces more than the 10"),
        (alternate("PUMP", "BOLT", "SCREW", 2, most=15), 20, "goes 5 beyond"),
        (alternate("PUMP", "BOLT", "SCREW", 2, expires=week(0)), 20, "no approval"),
        (alternate("PUMP", "BOLT", "SCREW", 2, sites=("DC",)), 20, "no approval"),
        (alternate("VALVE", "BOLT", "SCREW", 2), 20, "no approval"),
    ],
)
def test_an_alternate_is_used_only_as_approved(approval, used, fault):
    case = problem(
        alternates=[approval],
        bom=[bom("PUMP", "BOLT")],
        production=[step("PUMP")],
        stock=[stock(30, "SCREW")],
        demand=[need(1, 10, "PUMP")],
    )
    swap = use(1, used, "PUMP", "BOLT", "SCREW")
    found = faults(case, production=[batch(1, 10, "PUMP")], substitutions=[swap])
    assert fault in found
    assert bool(found) == bool(fault)


def test_only_what_demand_or_safety_stock_needs_is_moved():
    case = problem(
        lanes=[lane("PLANT", "DC", days=7)],
        stock=[stock(100), stock(site="DC", safety=5)],
        demand=[need(3, "39.5", site="DC")],
    )
    assert faults(case, shipments=[shipment(0, 45, "PLANT", "DC")]) == ""
    assert "no demand or safety stock" in faults(case, shipments=[shipment(0, 46, "PLANT", "DC")])


def test_only_what_demand_needs_is_made():
    case = problem(production=[step("PUMP", days=7)], demand=[need(3, 10, "PUMP")])
    assert "holds 2 units" in faults(case, production=[batch(0, 12, "PUMP")])


def test_surplus_may_not_ride_there_and_back():
    def case(*demand, **more):
        lanes = [lane("PLANT", "DC", days=7), lane("DC", "PLANT", days=7)]
        return problem(lanes=lanes, stock=[stock(10)], demand=[need(9, 10), *demand], **more)

    trip = [shipment(0, 10, "PLANT", "DC"), shipment(5, 10, "DC", "PLANT")]
    assert "only comes back again" in faults(case(), shipments=trip)
    lent = case(
        need(1, 10, site="DC"), open_orders=[placed(10, due=4, line=("ACME", "BOLT", "DC"))]
    )
    assert faults(lent, shipments=trip) == ""


def test_the_replay_imports_nothing_from_the_solver():
    folder = Path(importlib.import_module("planning.engine.replay").__file__).parent
    nodes = [node for path in folder.glob("*.py") for node in ast.walk(ast.parse(path.read_text()))]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    ours = {module for module in modules if module.startswith(("planning", "contracts"))}
    allowed = ("planning.engine.replay", "planning.domain", "contracts.domain")
    assert {module for module in ours if not module.startswith(allowed)} == set()
    assert "planning.domain.horizon" not in ours
