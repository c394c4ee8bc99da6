import random
from itertools import count, islice

import pytest

from contracts.domain.rules import Line
from planning.domain.problem import SolveOptions
from planning.engine import is_feasible
from planning.engine.diagnosis import diagnose
from planning.engine.diagnosis.assumptions import GuardedModel
from planning.engine.diagnosis.folding import folded
from planning.engine.diagnosis.members import relaxed, terms_and_limits
from planning.engine.diagnosis.narrowing import (
    Oracle,
    first_failure,
    least_true,
    shrink,
    what_can_fail,
)
from planning.engine.diagnosis.telling import as_value
from planning.engine.replay.book import Book
from tests.support.brute_force import tiny_mixture
from tests.support.problems import (
    alternate,
    between,
    bom,
    cap,
    commitment,
    interval,
    lane,
    lead_time,
    minimum,
    multiple,
    need,
    placed,
    price,
    problem,
    resource,
    step,
    stock,
)

USUAL = price(12), lead_time(4)
PUMPS = {"bom": [bom("PUMP", "BOLT")], "demand": [need(12, 90, "PUMP")]}


def case(*rules, **tables):
    return problem(*rules, **{"demand": [need(12, 40)]} | tables)


def fields(diagnosis):
    return {member.field for member in diagnosis.conflict} - {"demand"}


def test_a_conflict_is_said_as_a_buyer_would_say_it():
    moq = minimum(100, citation="master agreement, section 2")
    found = diagnose(case(*USUAL, moq, cap(80, citation="section 6"), multiple(5), interval(1)))
    assert found.summary == (
        "The MOQ of 100 units (master agreement, section 2) exceeds the cap of 80 units a month "
        "(section 6), so the demand for 40 units of BOLT at PLANT on 29 Mar 2027 cannot be met."
    )
    assert found.relaxation == (
        "Raising the cap by 20, to 100 a month, would do. So would lowering the MOQ by 20, to 80."
    )
    assert [member.field for member in found.conflict] == ["moq", "capacity", "demand"]
    assert (found.conflict[0].evidence, found.minimal) == (moq.origin.evidence, True)


CONFLICTS = {
    "lead time": (case(*USUAL, demand=[need(2, 40)]), {"lead_time"}, "lead time to 14 days"),
    "cap alone": (case(*USUAL, cap(10)), {"capacity"}, "the cap by 10, to 20 a month"),
    "cap and lead time": (case(*USUAL, cap(15)), {"capacity", "lead_time"}, "to 27 days"),
    "multiple": (case(*USUAL, multiple(100), cap(80)), {"order_multiple", "capacity"}, "waiving"),
    "first tier": (
        case(price({100: 12}), lead_time(4), cap(80)),
        {"price", "capacity"},
        "extending the price to orders of 80",
    ),
    "moq before first tier": (
        case(price({100: 12}), lead_time(4), minimum(100), cap(80)),
        {"moq", "capacity"},
        "lowering the MOQ by 20",
    ),
    "interval": (
        case(price(12), lead_time(0), interval(4), cap(20, "week"), demand=[need(1, 40)]),
        {"order_interval", "capacity"},
        "time between orders to 7 days",
    ),
    "commitment": (
        case(*USUAL, cap(100), commitment(1000)),
        {"commitment", "capacity"},
        "the commitment by 700, to 300 a quarter",
    ),
    "terms start late": (
        case(price(12, dates=[between(13)]), lead_time(0)),
        {"price"},
        "to orders before 5 Apr 2027",
    ),
    "resource": (
        case(
            price(12),
            lead_time(0),
            **PUMPS,
            production=[step("PUMP", resource="PRESS")],
            resources=[resource("PRESS", 5)],
        ),
        {"resource"},
        "the capacity of PRESS by 2, to 7 a week",
    ),
    "lane": (
        case(
            stock=[stock(99)],
            lanes=[lane("PLANT", "DC", capacity=2)],
            demand=[need(3, 20, site="DC")],
        ),
        {"lane"},
        "from PLANT to DC by 3, to 5 a week",
    ),
    "approval": (
        case(
            **PUMPS,
            production=[step("PUMP")],
            stock=[stock(10), stock(99, "NUT")],
            alternates=[alternate("PUMP", "BOLT", "NUT", most=20)],
        ),
        {"substitution"},
        "limits on the approval of NUT",
    ),
    "no term at all": (
        case(
            *USUAL,
            lanes=[lane("PLANT", "DC", days=21)],
            stock=[stock(5, site="DC")],
            demand=[need(2, 9, site="DC")],
        ),
        set(),
        "at DC on 18 Jan 2027 to 5 would do",
    ),
}


@pytest.mark.parametrize("name", CONFLICTS)
def test_each_kind_of_conflict_is_found_with_its_least_remedy(name):
    one, members, remedy = CONFLICTS[name]
    found = diagnose(one)
    assert fields(found) == members
    assert remedy in found.relaxation


def test_demand_inside_the_lead_time_is_given_the_first_date_that_would_do():
    found = diagnose(case(*USUAL, demand=[need(2, 40)]))
    assert found.summary.endswith("An order of BOLT placed on 4 Jan 2027 arrives on 1 Feb 2027.")
    assert found.relaxation.endswith("So would putting that demand off until 1 Feb 2027.")


def test_orders_already_placed_are_named_when_they_fill_the_cap():
    found = diagnose(case(*USUAL, cap(1000, "year"), past_orders=[placed(990, due=0)]))
    assert "Open and past orders already take 990 units in 2027." in found.summary


def test_a_conservative_merge_is_named_as_a_cause():
    found = diagnose(case(*USUAL, minimum(100, merged=True), cap(80)))
    assert "The documents disagree on the MOQ, and the strictest value was taken" in found.summary


def test_two_conflicts_get_the_fewest_changes_that_clear_both():
    found = diagnose(case(*USUAL, minimum(100), cap(80), demand=[need(2, 40), need(12, 40)]))
    assert found.relaxation.startswith("No one change would do.")
    assert "cutting the lead time to 14 days" in found.relaxation


def test_of_many_parts_only_the_one_that_fails_first_is_named():
    lines = [Line("ACME", f"P{n:02}", "PLANT") for n in range(12)]
    rules = [rule for line in lines for rule in (minimum(5, lines=[line]), cap(90, lines=[line]))]
    demand = [need(week, 1, line.item) for line in lines for week in (6, 9)]
    demand += [need(7, 500, "P07"), need(10, 500, "P02")]
    found = diagnose(case(price(1, lines=lines), lead_time(1, lines=lines), *rules, demand=demand))
    assert [(member.field, member.items) for member in found.conflict] == [
        ("capacity", ("P07",)),
        ("demand", ("P07",)),
    ]
    assert "the cap of 90 units a month for P07" in found.summary


def test_when_the_engine_cannot_decide_the_conflict_is_not_called_minimal(monkeypatch):
    monkeypatch.setattr("planning.engine.is_feasible", lambda *_: None)
    found = diagnose(case(*USUAL, minimum(100), cap(80)))
    assert not found.minimal
    assert fields(found) >= {"moq", "capacity"}
    assert found.relaxation == "No relaxation was found in the time allowed."


def test_a_problem_that_has_a_plan_is_not_diagnosed():
    with pytest.raises(ValueError, match="has a plan"):
        diagnose(case(*USUAL))


def test_the_guarded_model_agrees_with_the_engine_and_its_cores_suffice():
    for seed in range(60):
        original = tiny_mixture(seed)
        one = what_can_fail(original)
        members = terms_and_limits(one)
        core = GuardedModel(one, members).core(members, seconds=10)
        assert (core is None) == is_feasible(original), seed
        if core is not None:
            assert is_feasible(relaxed(one, dict.fromkeys(set(members) - set(core)))) is False, seed


def test_random_conflicts_fail_and_dropping_any_member_gives_a_plan():
    failing = (one for one in map(tiny_mixture, count()) if is_feasible(one) is False)
    for whole in islice(failing, 15):
        found, one = diagnose(whole), first_failure(what_can_fail(whole), Oracle(SolveOptions()))
        members = terms_and_limits(one)
        named = [member for member in members if as_value(Book(one), member) in found.conflict]
        others = dict.fromkeys(set(members) - set(named))
        assert len(named) == sum(member.field != "demand" for member in found.conflict)
        assert is_feasible(relaxed(one, others)) is False
        assert all(is_feasible(relaxed(one, others | {member: None})) for member in named)


def random_tree(seed):
    draw = random.Random(seed)
    routes = [("PLANT", "HUB"), ("HUB", "EAST"), ("HUB", "WEST")]
    lanes = [
        lane(*route, "BOLT", days=draw.choice([0, 3, 10]), capacity=draw.choice([None, 4, "6.5"]))
        for route in routes
    ]
    sites = ["HUB", "EAST", "WEST"]
    return problem(
        price(1),
        lead_time(draw.randint(0, 1)),
        cap(draw.randint(3, 9), "week"),
        periods=7,
        lanes=lanes,
        stock=[stock(draw.choice([0, "2.5", 6]), site=site) for site in sites],
        open_orders=[placed(3, due=draw.randint(0, 6), line=("ACME", "BOLT", "EAST"))],
        demand=[need(draw.randint(2, 6), draw.randint(1, 6), site=site) for site in sites * 2],
    )


def test_folding_a_distribution_tree_into_its_plant_keeps_the_answer():
    answers = []
    for one in map(random_tree, range(40)):
        smaller = folded(one)
        assert smaller is None or smaller.master.lanes == ()
        answers.append(is_feasible(one))
        assert (smaller is not None and is_feasible(smaller)) == answers[-1]
    assert 5 < sum(answers) < 35


def test_shrinking_keeps_only_what_is_needed_in_few_tests():
    tests = []
    kept = shrink(list(range(1000)), lambda held: tests.append(0) or {7, 512} <= set(held))
    assert (kept, len(tests) < 50) == ([7, 512], True)


@pytest.mark.parametrize("answer", [0, 1, 17, 99, 100])
def test_the_least_number_that_will_do_is_found(answer):
    assert least_true(lambda number: number >= answer, 100) == answer
