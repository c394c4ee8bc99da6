import datetime as dt
from decimal import Decimal

import pytest

from contracts.domain.rules import Line
from planning.domain.master import Holiday
from planning.domain.plan import Plan
from planning.engine.replay import check_open_orders, check_orders, replay
from tests.support.problems import (
    LINE,
    between,
    cap,
    commitment,
    interval,
    item,
    lead_time,
    minimum,
    multiple,
    order,
    placed,
    price,
    problem,
    rebate,
    source,
    week,
)

NUT = Line("ACME", "NUT", "PLANT")
BOTH = [LINE, NUT]
CONDITIONAL = minimum(150, drops_to=100, after=600)


def terms(*rules, **tables):
    return problem(price(10, lines=BOTH), lead_time(2, lines=BOTH), *rules, **tables)


def buy(when, quantity, line=LINE):
    return order(when, quantity, 10, due=when + 2, line=line)


def broken(case, *orders):
    """The field of each broken term, or the text where no term is to blame."""
    return [v.origin.field if v.origin else v.text for v in check_orders(case, orders)]


@pytest.mark.parametrize(
    ("rule", "kept", "breaking"),
    [
        (minimum(100), [buy(0, 100)], [buy(0, 99)]),
        (minimum(1000, in_money=True), [buy(0, 100)], [buy(0, 99)]),
        (minimum(100, dates=[between(4)]), [buy(3, 1)], [buy(4, 1)]),
        (CONDITIONAL, [buy(0, 600), buy(1, 100)], [buy(0, 599), buy(1, 100)]),
        (CONDITIONAL, [buy(0, 600), buy(12, 100)], [buy(0, 600), buy(13, 100)]),
        (CONDITIONAL, [buy(0, 600), buy(1, 100)], [buy(0, 600), buy(1, 99)]),
        (multiple(25), [buy(0, 75)], [buy(0, 80)]),
        (interval(4), [buy(0, 1), buy(4, 1)], [buy(0, 1), buy(3, 1)]),
        (interval(4, lines=BOTH), [buy(0, 1), buy(0, 1, NUT)], [buy(0, 1), buy(1, 1, NUT)]),
        (cap(100), [buy(1, 100), buy(2, 100)], [buy(2, 100), buy(3, 1)]),
        (cap(100, by_order_date=True), [buy(3, 100), buy(4, 100)], [buy(1, 100), buy(2, 1)]),
        (cap(100, lines=BOTH), [buy(0, 60), buy(0, 40, NUT)], [buy(0, 60), buy(0, 41, NUT)]),
        (cap(1000, in_money=True), [buy(0, 100)], [buy(0, 101)]),
        (cap(100, "week"), [buy(0, 100), buy(1, 100)], [buy(0, 101)]),
        (cap(100, "quarter"), [buy(10, 100), buy(11, 100)], [buy(0, 100), buy(10, 1)]),
        (cap(100, "term"), [buy(0, 50), buy(13, 50)], [buy(0, 50), buy(13, 51)]),
        (commitment(500), [buy(0, 200), buy(12, 300)], [buy(0, 200), buy(13, 300)]),
        (commitment(5000, in_money=True), [buy(0, 500)], [buy(0, 499)]),
    ],
    ids=lambda value: getattr(value, "kind", ""),
)
def test_a_term_accepts_what_keeps_it_and_names_what_breaks_it(rule, kept, breaking):
    assert broken(terms(rule), *kept) == []
    assert broken(terms(rule), *breaking) == [rule.origin.field]


@pytest.mark.parametrize(
    ("quantity", "unit_price", "faults"),
    [
        (100, 12, 0),
        (149, 12, 0),
        (150, 11, 0),
        (500, 11, 0),
        (99, 12, 1),
        (149, 11, 1),
        (150, 12, 1),
        (501, 11, 1),
    ],
)
def test_the_quantity_decides_the_tier_from_both_sides(quantity, unit_price, faults):
    case = problem(price({100: 12, 150: 11}, most=500), lead_time(0))
    assert broken(case, order(0, quantity, unit_price, due=0)) == ["price"] * faults


@pytest.mark.parametrize(
    ("amount", "unit", "due"),
    [
        (10, "day", dt.date(2027, 1, 14)),
        ("1.5", "week", dt.date(2027, 1, 15)),
        (1, "month", dt.date(2027, 2, 4)),
        (5, "business_day", dt.date(2027, 1, 13)),
    ],
)
def test_the_due_date_follows_the_lead_time(amount, unit, due):
    closed = [
        Holiday(dt.date(2027, 1, day), by) for day, by in [(5, ""), (6, "ACME"), (7, "OTHER")]
    ]
    case = problem(price(10), lead_time(amount, unit), holidays=closed)
    assert broken(case, order(0, 1, 10, due=due)) == []
    assert broken(case, order(0, 1, 10, due=due - dt.timedelta(days=1))) == ["lead_time"]


def test_a_month_after_the_31st_is_the_last_day_of_the_next():
    start = dt.date(2027, 1, 31)
    case = problem(price(10), lead_time(1, "month"), start=start, period="month", periods=3)
    assert broken(case, order(start, 1, 10, due=dt.date(2027, 2, 28))) == []


@pytest.mark.parametrize(
    ("orders", "fault"),
    [
        ([buy(0, "1.5")], "whole units"),
        ([buy(0, 0)], "positive"),
        ([buy(14, 1)], "after the last period starts"),
        ([buy(0, 1), buy(0, 1)], "second line"),
        ([order(dt.date(2027, 1, 5), 1, 10, due=dt.date(2027, 1, 19))], "first day"),
        ([buy(0, 1, Line("OTHER", "BOLT", "PLANT"))], "approved vendor list"),
    ],
)
def test_a_malformed_order_is_refused(orders, fault):
    assert fault in broken(terms(), *orders)[0]


def test_weighed_goods_may_be_fractional():
    assert broken(terms(items=[item(unit="kg")]), buy(0, "1.5")) == []


def test_nothing_is_ordered_once_the_price_has_expired():
    case = problem(price(10, dates=[between(last=3)]), lead_time(2))
    assert broken(case, buy(3, 1)) == []
    assert "no price in force" in broken(case, buy(4, 1))[0]


def test_open_and_past_orders_fill_a_cap():
    case = terms(cap(100), open_orders=[placed(30, due=1)], past_orders=[placed(30, due=0)])
    assert broken(case, buy(0, 40)) == []
    assert broken(case, buy(0, 41)) == ["capacity"]


def test_a_cap_that_history_has_broken_only_stops_new_orders():
    case = terms(cap(100), open_orders=[placed(500, due=1)])
    assert broken(case, buy(2, 100)) == []
    assert broken(case, buy(0, 1)) == ["capacity"]


def test_a_past_order_starts_an_interval():
    case = terms(interval(4), past_orders=[placed(5, ordered=-2, due=0)])
    assert broken(case, buy(2, 1)) == []
    assert broken(case, buy(1, 1)) == ["order_interval"]


def test_a_past_order_counts_towards_a_commitment_and_a_volume_condition():
    earlier = placed(600, ordered=dt.date(2027, 1, 1), due=0)
    rules = commitment(700), CONDITIONAL
    assert broken(terms(*rules, past_orders=[earlier]), buy(0, 100)) == []


def test_a_commitment_that_ends_after_the_horizon_only_reports_progress():
    played = replay(terms(commitment(500)), Plan(orders=(buy(0, 500), buy(13, 70))))
    assert played.violations == ()
    assert [(use.used, use.binds) for use in played.windows] == [(500, True), (70, False)]


def test_a_shortfall_charge_prices_the_commitment_instead_of_enforcing_it():
    played = replay(terms(commitment(500, shortfall_charge=2)), Plan(orders=(buy(0, 400),)))
    assert (played.violations, played.cost.adjustments) == ((), 200)


@pytest.mark.parametrize("rule", [rebate(5, 300), rebate(5, 3000, in_money=True)])
def test_a_rebate_comes_back_only_on_what_is_above_its_threshold(rule):
    played = replay(terms(rule), Plan(orders=(buy(0, 200), buy(1, 200), buy(13, 200))))
    assert played.cost.adjustments == -50


def test_tiny_prices_and_huge_quantities_stay_exact():
    case = problem(price("0.00235"), lead_time(0), sources=[source(order_cost="0.01")])
    played = replay(case, Plan(orders=(order(0, 50_000_001, "0.00235", due=0),)))
    assert played.cost.total == Decimal("117500.01235")


def test_a_violation_points_at_its_order_and_reads_as_a_sentence():
    (violation,) = check_orders(terms(minimum(100)), [buy(0, 100), buy(1, 40)])
    assert violation.order == 1
    assert violation.text == (
        "The order of 40 units of BOLT from ACME for PLANT, placed on 11 Jan 2027, "
        "is below the MOQ of 100 units."
    )


def test_open_orders_are_checked_against_moq_multiple_and_cap():
    orders = [placed(100, due=0), placed(90, due=1), placed(105, due=week(5)), placed(200, due=6)]
    case = terms(minimum(100), multiple(10), cap(250), open_orders=orders)
    flags = [(flag.order, flag.origin.field) for flag in check_open_orders(case)]
    assert flags == [(1, "moq"), (2, "order_multiple"), (3, "capacity")]
