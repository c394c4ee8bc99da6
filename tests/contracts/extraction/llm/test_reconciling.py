from decimal import Decimal

import pytest

from contracts.domain.terms import Doubt, Scope, Season, Term
from contracts.domain.values import Duration, Field, TimeUnit
from contracts.extraction.llm import reconcile
from tests.support.documents import read

DOCUMENT = read("We ship in 2 weeks, or in 30 days.\n\nRush orders take 5 days.")


def term(days, *, clause=0, unit=TimeUnit.DAY, **more):
    evidence = (DOCUMENT.evidence(DOCUMENT.clauses[clause].span),)
    return Term(Field.LEAD_TIME, Duration(Decimal(days), unit), evidence, **more)


def test_two_values_for_one_clause_are_tied():
    (tied,) = reconcile(DOCUMENT, [term(14)], [term(30)])
    assert (tied.doubt, tied.value, tied.alternatives) == (
        Doubt.TIED,
        term(14).value,
        (term(30).value,),
    )
    assert "14 days" in tied.reason
    assert "30 days" in tied.reason


def test_weeks_and_days_can_agree():
    assert reconcile(DOCUMENT, [term(14)], [term(2, unit=TimeUnit.WEEK)]) == (term(14),)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (term(14), term(5, clause=1)),
        (term(14, scope=Scope(parts=("K-1",))), term(30, scope=Scope(parts=("K-2",)))),
    ],
)
def test_a_term_that_only_the_model_found_is_added(ours, theirs):
    assert reconcile(DOCUMENT, [ours], [theirs]) == (ours, theirs)


def test_the_model_cannot_clear_a_doubt():
    gated = term(14, doubt=Doubt.CARVE_OUT)
    assert reconcile(DOCUMENT, [gated], [term(14), term(30)]) == (gated,)


def test_the_model_can_raise_a_doubt():
    (doubted,) = reconcile(DOCUMENT, [term(14)], [term(14, doubt=Doubt.CARVE_OUT)])
    assert doubted.doubt is Doubt.CARVE_OUT


def test_a_condition_that_the_default_reader_encoded_is_no_disagreement():
    seasonal = term(30, season=Season((8, 1), (10, 31)))
    assert reconcile(DOCUMENT, [seasonal], [term(30, doubt=Doubt.UNCLEAR)]) == (seasonal,)
