from dataclasses import replace
from decimal import Decimal

from contracts.domain.questions import GatePolicy
from contracts.domain.terms import Doubt
from contracts.reading import check_terms
from planning.pipeline import verify
from tests.support.cases import asked, case, holds


def misread(checked, field, change, *, check=True):
    """The case as it would be if the reader had got one term wrong, or dropped it."""
    first, *others = checked.readings
    terms = [change(term) if term.field == field else term for term in first.terms]
    terms = tuple(filter(None, terms))
    terms = check_terms(first.document, first.profile, terms) if check else terms
    return replace(checked, readings=(replace(first, terms=terms), *others))


def wrong_digit(term):
    return replace(term, value=replace(term.value, amount=Decimal(10)))


def test_a_wrong_digit_is_read_again_and_logged():
    verdict = verify(misread(case(), "moq", wrong_digit))

    (step,) = verdict.repairs
    assert (holds(verdict, "moq"), asked(verdict)) == ("100 units", [])
    assert (step.round, step.repaired, step.result) == (1, True, "Read as 100 units.")


def test_with_no_rounds_allowed_a_wrong_digit_is_asked_about():
    verdict = verify(misread(case(policy=GatePolicy(repair_rounds=0)), "moq", wrong_digit))

    assert (asked(verdict), verdict.repairs) == (["blocking moq"], ())
    assert all("10 units" not in one.label for one in verdict.questions[0].candidates)


def test_a_term_that_nothing_noticed_missing_is_found_by_retrieval():
    verdict = verify(misread(case(), "lead_time", lambda _: None, check=False))

    assert (holds(verdict, "lead_time"), asked(verdict)) == ("4 weeks", [])
    assert "master.txt" in verdict.repairs[0].searched_for


def test_the_least_confident_term_is_repaired_first():
    def doubted(confidence):
        return lambda term: replace(term, doubt=Doubt.UNGROUNDED, confidence=confidence)

    checked = misread(case(), "moq", doubted(0.2), check=False)
    checked = misread(checked, "price", doubted(0.1), check=False)

    assert [step.field for step in verify(checked).repairs] == ["price", "moq"]


def test_a_search_that_finds_nothing_is_logged_once():
    verdict = verify(case(moq="", policy=GatePolicy(repair_rounds=5)))

    assert [(step.round, step.repaired) for step in verdict.repairs] == [(1, False)]


def test_a_search_does_not_pass_off_another_period_as_the_lead_time():
    verdict = verify(case(lead="Buyer shall inspect each delivery within ten (10) days."))

    assert asked(verdict) == ["blocking lead_time"]


def test_following_an_exhibit_is_logged_with_both_ends():
    exhibit = "EXHIBIT B to the Agreement with Norte Components\n\nThe price is $9.00 each.\n"

    verdict = verify(case({"b.txt": exhibit}, price="Prices are set out in Exhibit B."))

    (step,) = verdict.repairs
    assert (step.searched_for, step.result) == ("Exhibit B", "Found in b.txt.")
    assert {evidence.document for evidence in step.evidence} == {"master.txt", "b.txt"}
