from datetime import date

import pytest

from contracts.domain.questions import GatePolicy, QuestionKind
from planning.pipeline import verify
from tests.support.cases import addendum, asked, case, email, holds, price_list

NO_HISTORY = {"past_orders": "supplier,item,site,quantity,due_date"}


def standing(verdict, field, on=date(2027, 3, 1)):
    (found,) = (t for t in verdict.terms if t.field == field and any(d.holds(on) for d in t.dates))
    return found


def test_a_standing_says_what_it_superseded_and_by_which_rule():
    verdict = verify(case({"a.txt": addendum("The MOQ is 150 units.")}))

    moq = standing(verdict, "moq")

    assert moq.origin.resolved_by == "later effective date"
    (old,) = moq.superseded
    assert (old.value.amount, old.rule) == (100, "an earlier effective date")
    assert old.citation == "Master Supply Agreement, section 2"


def test_each_day_has_the_value_of_its_own_time():
    temporary = addendum("The MOQ is 150 units.", "This Addendum expires on October 31, 2026.")
    verdict = verify(case({"a.txt": temporary}))

    days = [(2025, 12, 31), (2026, 4, 30), (2026, 5, 1), (2026, 10, 31), (2026, 11, 1)]

    found = [holds(verdict, "moq", on=date(*day)) for day in days]
    assert found == ["", "100 units", "150 units", "150 units", "100 units"]


def test_a_stale_list_is_on_record_as_a_list():
    verdict = verify(case({"erp.csv": price_list("SUP-17,88321,50,14,10.00")}))

    (old,) = standing(verdict, "price").superseded

    assert (old.kind_of_document, old.rule) == ("price_list", "a lower rank of document")


def test_an_undated_addendum_ties_with_a_dated_one():
    documents = {
        "a.txt": addendum("The MOQ is 150 units."),
        "b.txt": addendum("The MOQ is 300 units.", effective=""),
    }

    verdict = verify(case(documents))

    assert (holds(verdict, "moq"), asked(verdict)) == ("300 units", ["advisory moq"])


def test_equal_lead_times_in_different_units_are_no_conflict():
    documents = {
        "a.txt": addendum("The lead time is 35 days."),
        "b.txt": addendum("The lead time is 5 weeks."),
    }

    assert asked(verify(case(documents))) == []


def test_a_month_and_thirty_days_merge_to_the_longer_on_any_day():
    documents = {
        "a.txt": addendum("The lead time is 30 days."),
        "b.txt": addendum("The lead time is one month."),
    }

    assert holds(verify(case(documents)), "lead_time") == "31 days"


def test_only_the_latest_email_can_tighten():
    documents = {
        "a.eml": email("The lead time is now 9 weeks."),
        "b.eml": email("The lead time is now 6 weeks.", sent="01 Oct 2026"),
    }

    verdict = verify(case(documents))

    assert holds(verdict, "lead_time") == "6 weeks"
    assert [q.kind for q in verdict.questions] == [QuestionKind.UNSIGNED_CHANGE]


def test_an_email_that_repeats_the_contract_asks_nothing():
    assert asked(verify(case({"a.eml": email("The MOQ for part 88321 is 100 units.")}))) == []


def test_an_unclear_email_leaves_the_signed_term_standing():
    verdict = verify(case({"a.eml": email("The new lead time for part 88321 is TBD.")}))

    assert (holds(verdict, "lead_time"), asked(verdict)) == ("4 weeks", ["advisory lead_time"])


def test_an_email_cannot_commit_us():
    verdict = verify(
        case({"a.eml": email("Buyer shall purchase at least 9,000 units per quarter.")})
    )

    assert (holds(verdict, "commitment"), asked(verdict)) == ("", ["advisory commitment"])


def test_a_new_standard_lead_time_leaves_the_peak_season_alone():
    lead = (
        "The lead time is 4 weeks, and 10 weeks for orders placed from August 1 through October 31."
    )
    verdict = verify(case({"a.txt": addendum("The standard lead time is 3 weeks.")}, lead=lead))

    assert holds(verdict, "lead_time") == "3 weeks"
    assert holds(verdict, "lead_time", on=date(2027, 9, 1)) == "10 weeks"


def test_a_cap_for_one_part_binds_beside_the_total():
    verdict = verify(
        case(
            scope="",
            total="Supplier need not deliver more than 500 units per month in total.",
            own="For Part 88321, Supplier need not deliver more than 200 units per month.",
            sources="supplier,item,site\nSUP-17,88321,MX-01\nSUP-17,88400,MX-01",
            **NO_HISTORY,
        )
    )

    caps = {rule.amount: len(rule.lines) for rule in verdict.rules if rule.kind == "cap"}
    assert caps == {200: 1, 500: 2}


def test_a_volume_condition_does_not_survive_a_new_moq():
    moq = (
        "The MOQ is 150 units. If cumulative volume in a calendar quarter reaches 600 units, "
        "the MOQ drops to 100 units for later orders in that quarter."
    )
    verdict = verify(case({"a.txt": addendum("The MOQ is 400 units.")}, moq=moq, **NO_HISTORY))

    (rule,) = (rule for rule in verdict.rules if rule.kind == "minimum")
    assert (rule.least, rule.volume_break) == (400, None)


def test_a_condition_in_money_is_collapsed_and_says_so():
    moq = (
        "The MOQ is 150 units. If cumulative volume in a calendar quarter reaches $9,000, "
        "the MOQ drops to 100 units for later orders in that quarter."
    )
    (rule,) = (rule for rule in verify(case(moq=moq)).rules if rule.kind == "minimum")

    assert (rule.least, rule.volume_break) == (150, None)
    assert "not encoded" in rule.origin.note


@pytest.mark.parametrize(("confirm", "weight"), [(False, "advisory"), (True, "blocking")])
def test_the_policy_says_whether_a_merge_needs_confirming(confirm, weight):
    documents = {
        "a.txt": addendum("The MOQ is 150 units."),
        "b.txt": addendum("The MOQ is 200 units."),
    }

    verdict = verify(case(documents, policy=GatePolicy(confirm_merges=confirm)))

    assert asked(verdict) == [f"{weight} moq"]


def test_the_policy_gates_terms_read_with_too_little_confidence():
    verdict = verify(case(policy=GatePolicy(least_confidence=1.0)))

    assert verdict.blocked
    assert not any(rule.kind == "price" for rule in verdict.rules)


def test_lineage_is_reported_for_each_document():
    checked = case(
        {"a.txt": addendum("The MOQ is 150 units.")},
        term="This Agreement expires on June 30, 2028.",
    )
    master, child = (reading.document.sha256 for reading in checked.readings)

    documents = {one.sha256: one for one in verify(checked).documents}

    assert documents[child].parent == master
    assert documents[child].dates == (date(2026, 5, 1), date(2028, 6, 30))
