from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from contracts.domain.questions import (
    RULINGS_FOR,
    Confirm,
    CorrectDocument,
    GatePolicy,
    QuestionKind,
    Reject,
    Role,
    SetTerm,
)
from contracts.domain.terms import DocumentKind
from contracts.domain.values import (
    Duration,
    Field,
    Price,
    Quantity,
    ShortfallCharge,
    Tier,
    TimeUnit,
    Volume,
    VolumeRebate,
    Window,
)
from planning.pipeline import basis_for, challenge, check_ruling, run_case, verify
from tests.support.cases import (
    addendum,
    answer,
    answered,
    asked,
    candidate,
    case,
    email,
    holds,
    price_list,
    reading,
)

NO_HISTORY = {"past_orders": "supplier,item,site,quantity,due_date"}
TWO_PARTS = {
    "scope": "",
    "sources": "supplier,item,site\nSUP-17,88321,MX-01\nSUP-17,88400,MX-01",
    "demand": "site,item,date,quantity\nMX-01,88321,2027-03-29,40\nMX-01,88400,2027-03-29,40",
}
TIED = {"a.txt": addendum("The MOQ is 150 units."), "b.txt": addendum("The MOQ is 200 units.")}
CARVE_OUT = "The lead time is 4 weeks, except that Supplier may extend it when material is scarce."


def moq(amount, **scope):
    return SetTerm(Field.MOQ, Quantity(Decimal(amount)), "SUP-17", **scope)


def lead(weeks):
    return SetTerm(Field.LEAD_TIME, Duration(Decimal(weeks), TimeUnit.WEEK), "SUP-17")


def price(amount):
    return SetTerm(Field.PRICE, Price((Tier(Decimal(0), Decimal(amount)),), "USD"), "SUP-17")


def question_of(checked):
    (question,) = verify(checked).questions
    return question


def settled(checked, ruling, **how):
    """The case with its one question answered, by a ruling or by a candidate's words."""
    question = question_of(checked)
    ruling = candidate(question, ruling) if isinstance(ruling, str) else ruling
    return answered(checked, ruling, question, **how)


def with_document(checked, name, text):
    return replace(checked, readings=(*checked.readings, reading(name, text)))


def test_an_answer_without_evidence_is_that_persons_word():
    verdict = verify(settled(case(moq=""), moq(60)))

    (rule,) = (rule for rule in verdict.rules if rule.kind == "minimum")
    assert (rule.least, rule.origin.answered_by, asked(verdict)) == (60, "Ana Ruiz", [])
    assert rule.origin.citation == "Ana Ruiz's word of 1 Dec 2026"


def test_picking_a_candidate_keeps_its_evidence():
    verdict = verify(settled(case(TIED), "150 units"))

    (rule,) = (rule for rule in verdict.rules if rule.kind == "minimum")
    assert (rule.least, rule.origin.evidence[0].document, asked(verdict)) == (150, "a.txt", [])


def test_confirming_keeps_the_safe_assumption():
    verdict = verify(settled(case(TIED), Confirm()))

    assert (holds(verdict, "moq"), asked(verdict)) == ("200 units", [])


def test_confirming_settles_a_merge_that_the_policy_blocks():
    strict = case(TIED, policy=GatePolicy(confirm_merges=True))

    assert asked(verify(settled(strict, Confirm()))) == []


@pytest.mark.parametrize("ruling", [Confirm(), Reject()])
def test_a_gap_cannot_be_waved_through(ruling):
    assert asked(verify(settled(case(moq=""), ruling))) == ["blocking moq"]


def test_rejecting_an_email_restores_the_signed_term():
    verdict = verify(settled(case({"a.eml": email("The lead time is now 6 weeks.")}), Reject()))

    assert (holds(verdict, "lead_time"), asked(verdict)) == ("4 weeks", [])


def test_rejecting_the_only_lead_time_leaves_a_gap():
    verdict = verify(settled(case(lead="The lead time is [***] days."), Reject()))

    assert asked(verdict) == ["blocking lead_time"]


def test_the_later_of_two_answers_wins():
    checked = case(TIED)
    question = question_of(checked)

    twice = answered(answered(checked, moq(150), question), moq(170), question)
    thrice = answered(twice, Confirm(), question)

    assert holds(verify(replace(twice, answers=twice.answers[::-1])), "moq") == "170 units"
    assert holds(verify(thrice), "moq") == "200 units"


def test_a_source_with_no_terms_is_answered_one_term_at_a_time():
    checked, fields = case({"master.txt": ""}), []
    for ruling in (price(9), lead(2), moq(10)):
        fields.append(verify(checked).questions[0].field)
        checked = answered(checked, ruling, verify(checked).questions[0])

    assert fields[0] == "price"
    assert asked(verify(checked)) == []


def test_what_an_answer_leaves_open_is_a_new_question():
    checked = case(moq="", **TWO_PARTS)
    first = question_of(checked)

    partly = answered(checked, moq(60, items=("88321",)), first)
    rest = question_of(partly)
    verdict = verify(answered(partly, moq(70, items=("88400",)), rest))

    assert (rest.items, rest.blocking, rest.key == first.key) == (("88400",), True, False)
    assert [holds(verdict, "moq", item=item) for item in first.items] == ["60 units", "70 units"]


def test_an_answer_for_all_parts_spares_those_that_were_not_in_doubt():
    checked = case(moq="The MOQ for Part 88400 is 500 units.", **TWO_PARTS)

    verdict = verify(settled(checked, moq(0)))

    assert holds(verdict, "moq", item="88400") == "500 units"
    assert asked(verdict) == []


def test_an_answer_about_the_usual_lead_time_spares_the_season():
    checked = case(
        lead="The lead time is six (4) weeks.",
        peak="The lead time is 10 weeks for orders placed from February 1 through February 28.",
    )

    verdict = verify(settled(checked, "4 weeks"))

    assert holds(verdict, "lead_time") == "4 weeks"
    assert holds(verdict, "lead_time", on=date(2027, 2, 8)) == "10 weeks"


def test_an_answer_outlives_documents_that_do_not_bear_on_it():
    checked = with_document(
        settled(case(TIED), "150 units"), "c.txt", addendum("The price is $11.00 each.")
    )

    verdict = verify(checked)

    assert (holds(verdict, "moq"), asked(verdict), verdict.lapsed) == ("150 units", [], ())


def test_an_answer_reopens_when_a_document_that_bears_on_it_changes():
    before = settled(case(TIED), "150 units")
    changed = case(TIED | {"b.txt": addendum("The MOQ is 220 units.")}, answers=before.answers)

    verdict = verify(changed)

    assert (holds(verdict, "moq"), verdict.lapsed) == ("220 units", before.answers)
    assert verdict.questions[0].key == before.answers[0].question
    assert "as Ana Ruiz answered before" in verdict.questions[0].candidates[0].label


def test_a_new_addendum_replaces_an_answer_to_a_gap():
    checked = with_document(
        settled(case(moq=""), moq(60)), "a.txt", addendum("The MOQ is 300 units.")
    )

    verdict = verify(checked)

    assert (holds(verdict, "moq"), asked(verdict), len(verdict.lapsed)) == ("300 units", [], 1)


def test_a_correction_needs_no_question():
    verdict = verify(answered(case(), moq(60, starts=date(2027, 2, 1))))

    assert holds(verdict, "moq") == "60 units"
    assert holds(verdict, "moq", on=date(2027, 1, 31)) == "100 units"


def test_a_correction_does_not_silently_outlive_a_later_addendum():
    later = {"a.txt": addendum("The MOQ is 500 units.", effective="2027-02-15")}

    assert asked(verify(answered(case(later), moq(60)))) == ["advisory moq"]


def test_a_correction_with_a_basis_reopens_at_the_stricter_value():
    pinned = replace(answer(moq(60)), basis=basis_for(case(), moq(60)))
    changed = case({"a.txt": addendum("The MOQ is 500 units.")}, answers=[pinned])

    assert holds(verify(case(answers=[pinned])), "moq") == "60 units"
    assert (holds(verify(changed), "moq"), asked(verify(changed))) == (
        "500 units",
        ["advisory moq"],
    )
    renewed = verify(settled(changed, "60 units"))
    assert (holds(renewed, "moq"), asked(renewed)) == ("60 units", [])


def test_a_missed_term_can_be_added():
    cap = SetTerm(Field.CAPACITY, Volume(Quantity(Decimal(250)), Window.MONTH), "SUP-17")

    assert holds(verify(answered(case(), cap)), "capacity") == "250 units a month"


def test_a_challenged_term_can_be_struck_out():
    checked = case(multiple="Orders must be in multiples of 30 units.")
    (term,) = (term for term in verify(checked).terms if term.field == "order_multiple")

    verdict = verify(answered(checked, Reject(), challenge(checked, term)))

    assert holds(verdict, "order_multiple") == ""


def test_linking_a_supplier_brings_its_terms_in():
    head = "MASTER SUPPLY AGREEMENT\nEffective Date: January 1, 2026\nSupplier: Quillon Devices\n"

    verdict = verify(settled(case(head=head), "Norte Components"))

    assert (holds(verdict, "moq"), asked(verdict)) == ("100 units", [])


def test_linking_a_part_brings_its_terms_in():
    checked = case({"a.txt": addendum("The MOQ for Part 88312 is 500 units.")})

    assert holds(verify(settled(checked, "88321")), "moq") == "500 units"
    assert holds(verify(settled(checked, Reject())), "moq") == "100 units"


def test_one_answer_gives_a_whole_list_its_currency():
    bare = "Supplier,Part,MOQ,Lead time (days),Unit price\n"
    bare += "SUP-17,88321,5,7,2.00\nSUP-17,88400,5,7,3.00\n"
    checked = case(
        {"master.txt": "", "list.csv": bare}, rates="currency,rate\nEUR,1.5", **TWO_PARTS
    )

    verdict = verify(settled(checked, "EUR"))

    assert sorted(r.tiers[0].price for r in verdict.rules if r.kind == "price") == [
        3,
        Decimal("4.5"),
    ]


def test_a_corrected_document_takes_its_new_rank():
    checked = case({"a.txt": addendum("The MOQ is 20 units.", foot="")})
    sha256 = checked.readings[1].document.sha256
    signed = CorrectDocument(sha256, DocumentKind.ADDENDUM, "", True, date(2026, 5, 1), None)

    verdict = verify(answered(checked, signed))

    assert (holds(verdict, "moq"), asked(verdict)) == ("20 units", [])


@pytest.mark.parametrize(("words", "value"), [("still in force", "100"), ("holds from", "50")])
def test_an_expired_agreement_is_settled_in_one_answer(words, value):
    erp = {"erp.csv": price_list("SUP-17,88321,50,14,10.00")}
    checked = case(erp, term="This Agreement expires on December 31, 2026.")

    verdict = verify(settled(checked, words))

    assert (holds(verdict, "moq"), asked(verdict)) == (f"{value} units", [])


@pytest.mark.parametrize("keyed", [True, False])
def test_an_analyst_cannot_rule_on_a_carve_out(keyed):
    checked = case(lead=CARVE_OUT)
    question = question_of(checked) if keyed else None

    assert verify(answered(checked, lead(4), question, role=Role.ANALYST)).blocked
    assert not verify(answered(checked, lead(4), question, role=Role.LEGAL)).blocked


def test_the_policy_says_who_answers_what():
    checked = case(lead=CARVE_OUT, policy=GatePolicy(legal_kinds=(QuestionKind.SUBSTITUTION,)))

    assert question_of(checked).role is Role.ANALYST
    assert not verify(settled(checked, lead(4))).blocked


def test_a_shortfall_charge_lets_the_plan_fall_short_at_a_cost():
    checked = case(
        commit="Buyer shall order at least 500 units in each calendar quarter.", **NO_HISTORY
    )
    charge = SetTerm(Field.PENALTY, ShortfallCharge(Decimal(2), "USD"), "SUP-17")

    outcome = run_case(answered(checked, charge, role=Role.LEGAL))
    unheard = run_case(answered(checked, charge, role=Role.ANALYST))

    assert outcome.replay.cost.adjustments == 800
    assert sum(order.quantity for order in unheard.plan.orders) == 500
    assert "legal reviewer" in unheard.notices[0]


def test_a_rebate_is_costed_once_legal_sets_it():
    checked = case(
        rebate="Supplier shall credit a rebate of 10% on quarterly purchases above 50 units.",
        **NO_HISTORY,
    )
    rebate = VolumeRebate(Decimal(10), Volume(Quantity(Decimal(50)), Window.QUARTER))

    outcome = run_case(settled(checked, SetTerm(Field.REBATE, rebate, "SUP-17")))

    assert (outcome.replay.cost.adjustments, asked(outcome.verdict)) == (-60, [])


def test_the_past_orders_question_holds_release_until_confirmed():
    checked = case(cap="Supplier need not deliver more than 900 units in any calendar year.")

    assert question_of(checked).holds_release
    assert asked(verify(settled(checked, Confirm()))) == []


def test_no_past_orders_question_when_no_window_is_open():
    plan = "start = 2027-01-01\nperiod = 'month'\nperiods = 4\ncurrency = 'USD'"
    cap = "Supplier need not deliver more than 900 units in any calendar year."

    assert asked(verify(case(cap=cap, plan=plan))) == []


@pytest.mark.parametrize(
    ("ruling", "faulty"),
    [
        (moq(60), []),
        (moq(-1), ["value"]),
        (replace(moq(1), value=Quantity(Decimal(2), "pallet")), ["value"]),
        (replace(lead(2), field=Field.MOQ), ["value"]),
        (moq(1, items=("51007",), sites=("XX",)), ["items", "sites"]),
        (moq(1, starts=date(2027, 2, 1), ends=date(2027, 1, 1)), ["ends"]),
        (replace(moq(1), supplier="SUP-99"), ["supplier"]),
    ],
)
def test_a_ruling_has_its_faults_by_field(ruling, faulty):
    assert sorted(check_ruling(ruling, case().master)) == faulty


def test_an_impossible_value_in_an_answers_file_is_not_obeyed():
    verdict = verify(settled(case(moq=""), moq(-5)))

    assert asked(verdict) == ["blocking moq"]
    assert "does not count" in verdict.notices[0]


def test_every_kind_of_question_says_what_can_settle_it():
    assert set(RULINGS_FOR) == set(QuestionKind)


def test_settling_a_tie_leaves_an_emails_question_open():
    checked = case(TIED | {"c.eml": email("The MOQ is now 300 units.")})
    (tie,) = (q for q in verify(checked).questions if q.kind is QuestionKind.CONFLICT)

    verdict = verify(answered(checked, moq(150), tie))

    assert (holds(verdict, "moq"), asked(verdict)) == ("300 units", ["advisory moq"])


def test_an_answer_does_not_settle_a_later_doubt_that_it_was_not_about():
    checked = case({"a.txt": addendum("The MOQ is [***] units.", effective="2027-02-01")}, moq="")
    (gap,) = (q for q in verify(checked).questions if "before" in q.text)

    assert asked(verify(answered(checked, moq(10), gap))) == ["blocking moq"]


def test_unknown_names_in_one_document_are_one_question_until_each_is_settled():
    clauses = "The MOQ for Part 88312 is 500 units.", "The MOQ for Part 70555 is 9 units."
    checked = case({"a.txt": addendum(*clauses)})

    verdict = verify(settled(settled(checked, '"88312" is'), Reject()))

    assert (holds(verdict, "moq"), asked(verdict)) == ("500 units", [])


def test_challenges_to_one_clause_are_separate_for_each_part():
    checked = case(**TWO_PARTS)
    first, second = (challenge(checked, t) for t in verify(checked).terms if t.field == "moq")

    corrected = answered(checked, moq(60, items=first.items), first)
    verdict = verify(answered(corrected, Confirm(), second))

    assert [holds(verdict, "moq", item=q.items[0]) for q in (first, second)] == [
        "60 units",
        "100 units",
    ]


def test_a_challenge_to_a_substitution_clause_goes_to_legal():
    checked = case(ban="No other part may be substituted for Part 88321.")
    (term,) = (term for term in verify(checked).terms if term.field == "substitution")

    assert challenge(checked, term).role is Role.LEGAL
