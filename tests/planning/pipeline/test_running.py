import json
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from contracts.domain.questions import QuestionKind, Reject, SetTerm
from contracts.domain.values import Field, Quantity
from planning.domain.outcome import Status
from planning.domain.plan import Solution, SolveStatus
from planning.domain.problem import Monitor
from planning.pipeline import (
    BrokenPlanError,
    CancelledError,
    OutOfTimeError,
    impact,
    load_case,
    loading,
    plan_report,
    price_question,
    run_case,
    running,
    verify,
)
from tests.support.cases import (
    addendum,
    agreement,
    answered,
    asked,
    candidate,
    case,
    holds,
    table_files,
    write_files,
)

NO_HISTORY = {"past_orders": "supplier,item,site,quantity,due_date"}
TIED = {"a.txt": addendum("The MOQ is 150 units."), "b.txt": addendum("The MOQ is 200 units.")}
TIED_PRICES = {
    "a.txt": addendum("The price is $11.00 each."),
    "b.txt": addendum("The price is $13.00 each."),
}
PLACED = "supplier,item,site,quantity,order_date,due_date"
KEYS = """status cost lower_bound orders production shipments emergency substitutions stock terms
    questions conflict cards seconds"""


def cap(amount):
    return {"cap": f"Supplier need not deliver more than {amount} units in any calendar month."}


def folder_with(tmp_path, documents):
    write_files(tmp_path, table_files() | {f"documents/{n}": text for n, text in documents.items()})
    return tmp_path


def test_stages_are_reported_in_order():
    stages = []

    run_case(case(), monitor=Monitor(report=lambda stage, _: stages.append(stage)))

    ours = [s for s in dict.fromkeys(stages) if s in ("verify", "solve", "replay", "explain")]
    assert ours == ["verify", "solve", "replay", "explain"]


def test_a_cancel_is_not_infeasibility():
    with pytest.raises(CancelledError):
        run_case(case(), monitor=Monitor(cancelled=lambda: True))


def test_running_out_of_time_is_not_infeasibility(monkeypatch):
    monkeypatch.setattr(running, "solve", lambda *_, **__: Solution(SolveStatus.OUT_OF_TIME))

    with pytest.raises(OutOfTimeError, match="longer time limit"):
        run_case(case())


def test_a_plan_that_fails_its_replay_is_withheld(monkeypatch):
    plan = run_case(case()).plan
    short = replace(plan, orders=(replace(plan.orders[0], quantity=Decimal(40)),))
    monkeypatch.setattr(running, "solve", lambda *_, **__: Solution(SolveStatus.SOLVED, short))

    with pytest.raises(BrokenPlanError, match="MOQ"):
        run_case(case())


@pytest.mark.parametrize("changes", [{}, {"moq": ""}, cap(80)])
def test_the_report_is_json_with_every_key(changes):
    report = json.loads(json.dumps(plan_report(run_case(case(**changes)))))

    assert set(KEYS.split()) <= report.keys()
    assert (report["cost"] is None) == (report["orders"] == []) == bool(changes)


def test_an_infeasible_run_asks_and_an_answer_frees_it():
    checked = case(**cap(80), **NO_HISTORY)
    (question,) = run_case(checked).verdict.questions
    lower = SetTerm(Field.MOQ, Quantity(Decimal(50)), "SUP-17")

    assert (question.kind, question.blocking) == (QuestionKind.INFEASIBLE, True)
    assert run_case(answered(checked, lower, question)).status is Status.PLANNED


def test_a_merge_that_leaves_no_plan_asks_which_value_holds():
    checked = case(TIED, **cap(160), **NO_HISTORY)
    (question,) = run_case(checked).verdict.questions

    freed = run_case(answered(checked, candidate(question, "150 units"), question))

    assert question.text.startswith("The strictest value leaves no plan, so which MOQ holds")
    assert [order.quantity for order in freed.plan.orders] == [150]


def test_an_open_order_below_the_moq_is_flagged_with_its_clause():
    orders = f"{PLACED}\nSUP-17,88321,MX-01,60,2026-12-14,2027-01-11"

    (flag,) = verify(case(open_orders=orders)).open_order_flags

    assert (flag.order.quantity, flag.origin.evidence[0].quote) == (60, "100 units")


def test_an_open_order_is_judged_by_the_terms_of_its_own_day():
    orders = f"{PLACED}\nSUP-17,88321,MX-01,100,2026-12-14,2027-01-11"
    raised = {"a.txt": addendum("The MOQ is 500 units.", effective="2027-01-01")}

    assert verify(case(raised, open_orders=orders)).open_order_flags == ()


def test_an_order_for_a_site_off_the_source_list_still_counts_towards_a_cap():
    past = "supplier,item,site,quantity,due_date\nSUP-17,88321,US-02,950,2027-01-02"
    yearly = "Supplier need not deliver more than 1,000 units in any calendar year."

    assert run_case(case(cap=yearly, past_orders=past)).status is Status.INFEASIBLE


@pytest.mark.parametrize(
    ("tables", "blocked"),
    [
        ({"stock": "site,item,on_hand\nMX-01,FG,40"}, False),
        ({"stock": "site,item,on_hand\nMX-01,FG,30\nMX-01,88321,20"}, False),
        ({"stock": "site,item,on_hand\nMX-01,FG,30\nMX-01,88321,19"}, True),
        ({"stock": "site,item,on_hand,safety_stock\nMX-01,FG,40,5"}, True),
        ({"stock": "site,item,on_hand\nUS-02,FG,40"}, True),
        (
            {"stock": "site,item,on_hand\nUS-02,FG,40", "lanes": "from_site,to_site\nUS-02,MX-01"},
            False,
        ),
    ],
)
def test_only_what_the_horizon_needs_can_block(tables, blocked):
    network = {
        "bom": "parent,component,quantity\nFG,88321,2",
        "production": "item,site\nFG,MX-01",
        "demand": "site,item,date,quantity\nMX-01,FG,2027-03-29,40",
    }

    assert (
        verify(case(price="The price is $[***] per unit.", **network, **tables)).blocked == blocked
    )


def test_an_unreadable_file_blocks_until_it_is_set_aside(tmp_path):
    loaded = load_case(folder_with(tmp_path, {"m.txt": agreement(), "x.pdf": b"%PDF-1.7\n\0cut"}))
    (question,) = verify(loaded).questions

    assert (question.blocking, "x.pdf" in question.text) == (True, True)
    assert asked(verify(answered(loaded, Reject(), question))) == []


def test_documents_read_in_parallel_are_read_alike(tmp_path, monkeypatch):
    folder = folder_with(tmp_path, {"m.txt": agreement(), **TIED})
    alone = load_case(folder)
    monkeypatch.setattr(loading, "_WORTH_A_POOL", 0)

    assert load_case(folder).readings == alone.readings


def test_a_question_is_worth_the_gap_between_its_answers():
    checked = case(TIED)
    outcome = run_case(checked)

    stake = price_question(checked, outcome, outcome.verdict.questions[0])

    assert stake.amount == 50 * Decimal("12.40")  # each spare unit is bought, then held 4 weeks
    assert "150 units" in stake.text


def test_a_question_has_a_price_while_another_blocks_the_run():
    checked = case(
        {
            name: text.replace("The price", "For Part 88321 the price")
            for name, text in TIED_PRICES.items()
        },
        sources="supplier,item,site\nSUP-17,88321,MX-01\nSUP-22,51007,MX-01",
        demand="site,item,date,quantity\nMX-01,88321,2027-03-29,40\nMX-01,51007,2027-03-29,5",
    )
    outcome = run_case(checked)
    (question,) = (q for q in outcome.verdict.questions if q.kind is QuestionKind.CONFLICT)

    stake = price_question(checked, outcome, question)

    assert (stake.amount, stake.candidate_costs) == (200, (0, 200))


def test_without_candidates_a_question_is_worth_the_spend_that_waits():
    checked = case(lead="")
    outcome = run_case(checked)

    assert price_question(checked, outcome, outcome.verdict.questions[0]).amount == 40 * 12


def test_a_new_addendum_shows_its_changes_and_the_orders_that_it_breaks():
    before = run_case(case())
    clauses = "The MOQ is 500 units.", "The price is $12.00 each."
    after = case({"a.txt": addendum(*clauses, effective="2027-02-15")})

    found = impact(after, before.verdict, verify(after), before.plan)

    (change,) = found.changes
    assert (change.field, change.starts) == ("moq", date(2027, 2, 15))
    assert [(fault.order, fault.origin.field) for fault in found.broken_orders] == [(0, "moq")]


def test_a_new_addendum_shows_the_answers_that_it_reopens():
    gap = case(moq="")
    before = answered(
        gap, SetTerm(Field.MOQ, Quantity(Decimal(9)), "SUP-17"), verify(gap).questions[0]
    )
    after = case({"a.txt": addendum("The MOQ is [***] units.")}, moq="", answers=before.answers)

    found = impact(after, verify(before), verify(after))

    assert (found.reopened, len(found.new_questions)) == (before.answers, 1)
    assert holds(verify(after), "moq") == ""
