"""What must hold for any documents. Each case is drawn from a seed."""

import random
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

import pytest

from contracts.domain.questions import GatePolicy
from planning.domain.outcome import Status
from planning.domain.problem import SolveOptions
from planning.engine.replay import check_orders
from planning.engine.replay.dates import after
from planning.pipeline import problem_of, run_case, verify
from tests.support.cases import ORDER_DAY, addendum, case, email, price_list

QUICK = SolveOptions(time_limit=5, workers=1)
CLASS_A = {
    "The MOQ is {} units.": (20, 90, 150, 240),
    "Orders must be in multiples of {} units.": (4, 6, 10, 25),
    "The lead time is {}.": ("3 weeks", "17 business days", "30 days", "one month", "5 weeks"),
    "Supplier need not deliver more than {} units in any calendar month.": (400, 550, 700),
    "Purchase orders shall be placed at least {} apart.": ("10 days", "two weeks", "3 weeks"),
}


def tables(rng):
    days = rng.sample(["03-01", "03-08", "03-22", "04-05", "04-19"], 3)
    rows = (f"MX-01,88321,2027-{day},{rng.randint(20, 190)}" for day in days)
    return {
        "demand": "\n".join(["site,item,date,quantity", *rows]),
        "holidays": "date\n2027-02-01\n2027-03-15",
        "past_orders": "supplier,item,site,quantity,due_date",
    }


def clauses(rng, count):
    chosen = rng.sample(sorted(CLASS_A), count)
    return [clause.format(rng.choice(CLASS_A[clause])) for clause in chosen]


def mixed_documents(rng):
    def dated():
        return rng.choice(["2026-05-01", "2026-05-01", "2026-09-01", "2027-02-15", ""])

    def price():
        return f"The price is ${rng.randint(9, 14)}.00 each."

    makers = [
        lambda: ("txt", addendum(*clauses(rng, 2), effective=dated())),
        lambda: ("txt", addendum(*clauses(rng, 1), price(), effective=dated(), foot="")),
        lambda: ("txt", addendum(price(), effective=dated())),
        lambda: ("eml", email(" ".join(clauses(rng, 2)))),
        lambda: ("csv", price_list(f"SUP-17,88321,{rng.randint(1, 300)},14,10.00")),
    ]
    drawn = (rng.choice(makers)() for _ in range(rng.randint(2, 5)))
    return {f"d{number}.{suffix}": text for number, (suffix, text) in enumerate(drawn)}


@pytest.mark.parametrize("seed", range(20))
def test_a_plan_under_merged_values_keeps_every_candidate(seed):
    rng = random.Random(seed)
    data = tables(rng)
    rivals = {f"{name}.txt": addendum(*clauses(rng, len(CLASS_A))) for name in "abc"}

    outcome = run_case(case(rivals, **data), QUICK)

    assert outcome.status is Status.PLANNED
    assert any(rule.origin.merged for rule in outcome.verdict.rules)
    orders = outcome.plan.orders
    for name, text in rivals.items():
        truth = case({name: text}, **data)
        problem = problem_of(truth, verify(truth))
        faults = check_orders(problem, orders)
        assert [fault.text for fault in faults if fault.origin.field != "lead_time"] == []
        # Under a shorter lead time, the same delivery is merely ordered with time to spare.
        (lead,) = (r for r in problem.rules if r.kind == "lead_time" and r.in_force(ORDER_DAY))
        holidays = {holiday.date for holiday in truth.master.holidays}
        assert all(after(o.order_date, lead.duration, holidays) <= o.due_date for o in orders)


@pytest.mark.parametrize("seed", range(10))
def test_no_order_is_priced_at_a_tier_that_it_does_not_reach(seed):
    rng = random.Random(seed)
    thresholds = sorted(rng.sample(range(20, 500, 10), 3))
    tiers = dict(zip(thresholds, sorted(rng.sample(range(5, 20), 3), reverse=True), strict=True))
    bands = [f"{least} units or more: ${price}.00 each" for least, price in tiers.items()]
    rng.shuffle(bands)
    terms = {"moq": "The MOQ is 10 units.", "price": f"Price. {'; '.join(bands)}."}

    orders = run_case(case(**terms, **tables(rng)), QUICK).plan.orders

    assert orders
    for order in orders:
        assert order.unit_price == tiers[max(t for t in thresholds if t <= order.quantity)]


@pytest.mark.parametrize("seed", range(30))
def test_the_verdict_owes_nothing_to_the_order_of_documents(seed):
    rng = random.Random(seed)
    checked = case(mixed_documents(rng))

    shuffled = tuple(rng.sample(checked.readings, len(checked.readings)))

    assert verify(replace(checked, readings=shuffled)) == verify(checked)


@pytest.mark.parametrize("seed", range(30))
def test_no_rule_reaches_the_solver_without_evidence(seed):
    rng = random.Random(seed)
    checked = case(mixed_documents(rng), policy=GatePolicy(repair_rounds=0))

    def tampered(term):
        invented = tuple(replace(e, quote="invented") for e in term.evidence)
        return replace(term, evidence=rng.choice([(), invented])) if rng.random() < 0.15 else term

    readings = tuple(replace(r, terms=tuple(map(tampered, r.terms))) for r in checked.readings)
    texts = {reading.document.sha256: reading.document.text for reading in readings}

    for rule in verify(replace(checked, readings=readings)).rules:
        assert rule.origin.evidence
        assert all(texts[e.sha256][e.start : e.end] == e.quote for e in rule.origin.evidence)


@pytest.mark.parametrize("seed", range(30))
def test_no_unsigned_document_loosens_a_signed_term(seed):
    rng = random.Random(seed)
    unsigned = {
        "a.eml": email(f"The MOQ is {rng.randint(1, 300)} units. The price is $7.00 each."),
        "b.txt": addendum(f"The MOQ is reduced to {rng.randint(1, 99)} units.", foot=""),
        "c.csv": price_list(f"SUP-17,88321,{rng.randint(1, 300)},7,8.00"),
    }

    rules = verify(case(dict(rng.sample(sorted(unsigned.items()), rng.randint(1, 3))))).rules

    assert min(rule.least for rule in rules if rule.kind == "minimum") >= 100
    assert {rule.tiers[0].price for rule in rules if rule.kind == "price"} == {Decimal(12)}


@pytest.mark.parametrize("seed", range(30))
def test_one_price_and_one_lead_time_reach_a_line_on_any_day(seed):
    checked = case(mixed_documents(random.Random(seed)))

    rules = verify(checked).rules

    assert len({rule.origin.key for rule in rules}) == len(rules)
    for kind in ("price", "lead_time"):
        ranges = sorted(dates for rule in rules if rule.kind == kind for dates in rule.dates)
        assert all(one.last < other.first for one, other in pairwise(ranges))
