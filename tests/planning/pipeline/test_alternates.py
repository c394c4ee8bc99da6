from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from contracts.domain.questions import DecideSubstitution, Role
from planning.pipeline import run_case, verify
from tests.support.cases import addendum, answered, asked, candidate, case, price_list, reading

APPROVE = DecideSubstitution(True, "88321", "88400")
FORBIDS = "No other part may be substituted for Part 88321."


def with_alternate(approval="", documents=None, **changes):
    return case(
        {"quote.csv": price_list("Baltic Parts,88400,10,14,5.00")} | (documents or {}),
        bom="parent,component,quantity\nFG,88321,1",
        alternates=f"parent,component,alternate,approval\nFG,88321,88400,{approval}",
        production="item,site\nFG,MX-01",
        sources="supplier,item,site\nSUP-17,88321,MX-01\nSUP-22,88400,MX-01",
        demand="site,item,date,quantity\nMX-01,FG,2027-03-29,200",
        **changes,
    )


def bought(checked):
    return {order.item: order.quantity for order in run_case(checked).plan.orders}


def decided(checked, ruling, role=Role.LEGAL):
    return answered(checked, ruling, next(iter(verify(checked).questions), None), role=role)


def test_approving_the_candidate_puts_the_alternate_to_use():
    checked = with_alternate()
    (question,) = verify(checked).questions

    approved = answered(checked, candidate(question, "Approve"), question)

    assert question.role is Role.LEGAL
    assert (bought(approved), asked(verify(approved))) == ({"88400": 200}, [])


def test_an_analyst_cannot_approve():
    verdict = verify(decided(with_alternate(), APPROVE, Role.ANALYST))

    assert (verdict.alternates, asked(verdict)) == ((), ["advisory substitution"])


def test_a_refusal_ends_the_question_and_overrules_the_table():
    verdict = verify(decided(with_alternate("ECN-7"), replace(APPROVE, approved=False)))

    assert (verdict.alternates, asked(verdict)) == ((), [])


@pytest.mark.parametrize(
    ("limit", "expected"),
    [
        ({"most": Decimal(80)}, {"88321": 120, "88400": 80}),
        ({"sites": ("US-02",)}, {"88321": 200}),
        ({"expires": date(2027, 1, 10)}, {"88321": 200}),
    ],
)
def test_the_limits_of_an_approval_are_obeyed(limit, expected):
    assert bought(decided(with_alternate(), replace(APPROVE, **limit))) == expected


def test_no_approval_overrules_a_clause_that_forbids():
    verdict = verify(answered(with_alternate(substitution=FORBIDS), APPROVE, role=Role.LEGAL))

    assert (verdict.alternates, asked(verdict)) == ((), ["advisory substitution"])


@pytest.mark.parametrize(("role", "usable"), [(Role.LEGAL, 1), (Role.ANALYST, 0)])
def test_only_legal_can_set_a_forbidding_clause_aside(role, usable):
    checked = with_alternate("ECN-7", substitution=FORBIDS)
    (question,) = verify(checked).questions

    verdict = verify(answered(checked, candidate(question, "do not bind"), question, role=role))

    assert len(verdict.alternates) == usable


def test_nobody_is_asked_to_approve_what_the_contract_forbids():
    assert asked(verify(with_alternate(substitution=FORBIDS))) == []


def test_a_ban_that_starts_inside_the_horizon_ends_the_approval():
    ban = {"a.txt": addendum(FORBIDS, effective="2027-03-01")}

    (alternate,) = verify(with_alternate("ECN-7", ban)).alternates

    assert alternate.expires == date(2027, 2, 28)


def test_a_new_clause_on_substitution_reopens_an_approval():
    approved = decided(with_alternate(), APPROVE)
    clause = reading("a.txt", addendum("Substitutes require Buyer's prior written approval."))

    verdict = verify(replace(approved, readings=(*approved.readings, clause)))

    assert (verdict.alternates, verdict.lapsed) == ((), approved.answers)


def test_a_ban_binds_a_part_whose_approved_source_has_gone():
    checked = with_alternate("ECN-7", substitution=FORBIDS)
    master = replace(checked.master, sources=checked.master.sources[1:])

    assert verify(replace(checked, master=master)).alternates == ()


def test_a_ban_in_the_alternates_own_contract_binds():
    ban = {"baltic.txt": addendum(FORBIDS, supplier="Baltic Parts")}

    assert verify(with_alternate("ECN-7", ban)).alternates == ()


def test_legal_is_shown_the_clause_that_asks_for_approval():
    clause = "No other part may be substituted for Part 88321 without Buyer's written approval."

    verdict = verify(with_alternate(documents={"b.txt": addendum(clause, supplier="Baltic Parts")}))

    assert [question.evidence[0].document for question in verdict.questions] == ["b.txt"]
