import datetime as dt
from dataclasses import replace
from decimal import Decimal
from itertools import count, islice

import pytest

from contracts.domain.rules import Line
from planning.domain.plan import SolveStatus
from planning.domain.problem import SolveOptions
from planning.engine import solve
from planning.engine.replay import replay
from planning.engine.replay.book import Book
from tests.support import problems as p
from tests.support.brute_force import LARGEST_ORDER, best_plan, count_plans, judged, tiny_mixture

OTHER, NUT = Line("OTHER", "BOLT", "PLANT"), Line("ACME", "NUT", "PLANT")
OPTIONS = SolveOptions(workers=1)
HALF_A_CENT = Decimal("0.005")


def tiny(*rules, prices=None, **changes):
    """Three weeks, of which the last starts a new month; a week's lead time."""
    start = dt.date(2027, 1, 18)
    given = {"items": [p.item(holding=1)], "demand": [p.need(3, 1), p.need(4, 2)]} | changes
    usual = prices or [p.price(5), p.lead_time(1)]
    return p.problem(*usual, *rules, start=start, periods=3, **given)


def assembly(*rules, **changes):
    given = {
        "items": [p.item(holding=1), p.item("PUMP", holding=2)],
        "bom": [p.bom("PUMP", "BOLT")],
        "production": [p.step("PUMP", resource="LINE")],
        "resources": [p.resource("LINE", 9)],
        "demand": [p.need(4, 2, "PUMP")],
    }
    return tiny(*rules, **given | changes)


def moved(*rules, capacity=None, **changes):
    lanes = [p.lane("PLANT", "DC", "BOLT", days=7, capacity=capacity)]
    given = {"lanes": lanes, "stock": [p.stock(2)], "demand": [p.need(4, 3, site="DC")]}
    return tiny(*rules, **given | changes)


URGENT, PATIENT = [p.item(holding=1, emergency=8)], [p.item(holding=1, backlog=2)]
DEARER_LATER = [p.price(5, dates=[p.between(last=2)]), p.price(7, dates=[p.between(3)])]
CHEAP_NUT = [p.price({2: 1}, most=2, lines=[NUT]), p.lead_time(2, lines=[NUT])]
SWAP = p.alternate("PUMP", "BOLT", "NUT", most=1)

# Each family beside the same problem without it, which must come out differently.
FAMILIES = {
    "moq": (tiny(p.minimum(4)), tiny()),
    "moq in money": (tiny(p.minimum(16, in_money=True)), tiny()),
    "volume condition": (
        tiny(p.minimum(4, drops_to=2, after=4), demand=[p.need(3, 4), p.need(4, 2)]),
        tiny(p.minimum(4), demand=[p.need(3, 4), p.need(4, 2)]),
    ),
    "multiple": (tiny(p.multiple(2)), tiny()),
    "falling tiers": (tiny(prices=[p.price({0: 5, 4: 2}), p.lead_time(1)]), tiny()),
    "rising tiers": (tiny(prices=[p.price({0: 5, 2: 6}), p.lead_time(1)]), tiny()),
    "last tier": (tiny(prices=[p.price(5, most=1), p.lead_time(1)]), tiny()),
    "dated price": (tiny(prices=[*DEARER_LATER, p.lead_time(1)]), tiny()),
    "lead time": (tiny(prices=[p.price(5), p.lead_time(6, "business_day")]), tiny()),
    "cap": (tiny(p.cap(1), items=URGENT), tiny(items=URGENT)),
    "cap on orders": (tiny(p.cap(2, by_order_date=True)), tiny(p.cap(2))),
    "cap in money": (tiny(p.cap(9, in_money=True), items=URGENT), tiny(items=URGENT)),
    "cap and past orders": (
        tiny(p.cap(4, "year"), past_orders=[p.placed(2, due=0)], items=URGENT),
        tiny(p.cap(4, "year"), items=URGENT),
    ),
    "interval": (tiny(p.interval(2)), tiny()),
    "commitment": (tiny(p.commitment(5, "month")), tiny()),
    "shortfall charge": (tiny(p.commitment(5, "month", shortfall_charge=2)), tiny()),
    "rebate": (tiny(p.rebate(50, 2)), tiny()),
    "order cost": (tiny(sources=[p.source(order_cost=4)]), tiny()),
    "second source": (tiny(p.price(3, lines=[OTHER]), p.lead_time(2, lines=[OTHER])), tiny()),
    "open order": (tiny(open_orders=[p.placed(2, due=4)]), tiny()),
    "emergency": (tiny(p.minimum(6), items=URGENT), tiny(p.minimum(6))),
    "backlog": (
        tiny(p.minimum(3), items=[p.item(holding=2, backlog=1)], service="backlog"),
        tiny(p.minimum(3), items=[p.item(holding=2, backlog=1)]),
    ),
    "undeliverable backlog": (tiny(p.cap(1), items=PATIENT, service="backlog"), tiny()),
    "safety stock": (tiny(stock=[p.stock(safety=2)], items=URGENT), tiny(items=URGENT)),
    "scrap": (assembly(bom=[p.bom("PUMP", "BOLT", scrap="0.2")]), assembly()),
    "setup": (assembly(production=[p.step("PUMP", days=7, setup=3)]), assembly()),
    "resource": (assembly(resources=[p.resource("LINE", 1)]), assembly()),
    "alternate": (assembly(*CHEAP_NUT, alternates=[SWAP]), assembly()),
    "lane": (moved(p.minimum(4), stock=[p.stock(3)]), tiny()),
    "lane capacity": (moved(capacity=1), moved()),
}


def disagreement(problem, best):
    """How the engine's answer differs from the enumerated one; None if it does not."""
    solution = solve(problem, OPTIONS)
    if solution.plan is None:
        proven = solution.status is SolveStatus.INFEASIBLE
        return None if proven and best is None else f"{solution.status}, but {best}"
    ours = judged(Book(problem), solution.plan)
    if ours is None:
        return replay(problem, solution.plan).violations
    if best is None or ours.cost < best.cost - HALF_A_CENT:
        beyond = any(order.quantity > LARGEST_ORDER for order in ours.plan.orders)
        return None if beyond else f"{ours} is not among the best: {best}"
    serves_worse = (
        ours.never_delivered > best.never_delivered or ours.safety_shortfall > best.safety_shortfall
    )
    if serves_worse or ours.cost > best.cost + HALF_A_CENT:
        return f"{ours} is worse than {best}"
    if not solution.optimal or not 0 <= best.cost - solution.lower_bound + Decimal("1e-9") <= 0.01:
        return f"optimal: {solution.optimal}, bound {solution.lower_bound}, cost {best.cost}"
    return None


@pytest.mark.parametrize("family", FAMILIES)
def test_each_kind_of_constraint_gives_the_enumerated_optimum(family):
    problem, without = FAMILIES[family]
    best = best_plan(problem)
    assert disagreement(problem, best) is None
    assert (best and best.cost) != replay(without, solve(without, OPTIONS).plan).cost.total


def test_random_mixtures_give_the_enumerated_optimum():
    problems = ((seed, tiny_mixture(seed)) for seed in count())
    quick = ((seed, one) for seed, one in problems if len({r.lines for r in one.rules}) == 1)
    small = islice(((seed, one) for seed, one in quick if count_plans(one) <= 1500), 40)
    found = {seed: disagreement(one, best_plan(one)) for seed, one in small}
    assert {seed: fault for seed, fault in found.items() if fault} == {}


def test_a_tiny_price_and_a_huge_quantity_survive_scaling():
    """Counted in tens of millions, the problem is small enough to enumerate."""
    lot = 10_000_000

    def case(unit):
        each = Decimal(lot // unit)
        tiers = {0: each * Decimal("0.00235"), 5 * unit: each * Decimal("0.00187")}
        return tiny(
            p.multiple(unit),
            prices=[p.price(tiers), p.lead_time(1)],
            items=[p.item(holding=each * Decimal("0.00001"))],
            demand=[p.need(3, unit), p.need(4, 3 * unit)],
        )

    best, solution = best_plan(case(1)), solve(case(lot), OPTIONS)
    assert replay(case(lot), solution.plan).cost.total == best.cost == solution.lower_bound
    assert solution.optimal


def test_one_unit_in_fifty_million_decides_the_tier():
    rules = p.price({0: "0.00235", 50_000_001: "0.00234"}), p.lead_time(1)
    problem = tiny(prices=rules, items=[p.item()], demand=[p.need(4, 50_000_000)])
    (order,) = solve(problem, OPTIONS).plan.orders
    assert order == replace(order, quantity=50_000_001, unit_price=Decimal("0.00234"))
