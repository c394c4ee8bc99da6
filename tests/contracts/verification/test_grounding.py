"""Grounding alone, with no second reading behind it."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from contracts.domain.terms import Doubt, Scope, Season, Term
from contracts.domain.text import Span
from contracts.domain.values import Duration, Field, Quantity, Tier, TimeUnit, Window
from contracts.verification.grounding import Grounding
from tests.support.reading import reading

AGREEMENT = reading(
    """ARTICLE 1. TERMS FOR PART 88400

1.1 From March 1, 2027 the MOQ is 900 units.

1.2 For orders placed from August 1 through October 31 the lead time is 10 weeks.

1.3 Invoices are due 30 days after delivery.

ARTICLE 2. TERMS FOR PART 88321

2.1 Supplier will deliver at most 250 units a month.

2.2 The price is $12.00 each for 100-149 units and $11.30 each for 150 units or more.
"""
)
LIST = reading(
    "Part,Site,MOQ,Lead time (days),Unit price,Currency\nA-1,MX-01,100,28,9.50,USD\n"
    "B-2,US-02,300,14,4.25,USD\n",
    "list.csv",
)


def term_of(field, source=AGREEMENT):
    return next(term for term in source.terms if term.field is field)


def changed(field, source=AGREEMENT, **changes):
    term = term_of(field, source)
    return replace(term, value=replace(term.value, **changes))


def doubt(term, document=AGREEMENT.document):
    fault = Grounding(document).fault(term)
    return fault and fault.doubt


def quoting(words, source=AGREEMENT):
    start = source.document.text.index(words)
    return (source.document.evidence(Span(start, start + len(words))),)


@pytest.mark.parametrize("source", [AGREEMENT, LIST])
def test_true_terms_are_grounded(source):
    assert len(source.terms) >= 4
    assert [doubt(term, source.document) for term in source.terms] == [None] * len(source.terms)


@pytest.mark.parametrize(
    "term",
    [
        changed(Field.MOQ, amount=Decimal(90)),
        changed(Field.MOQ, unit="kg"),
        changed(Field.LEAD_TIME, unit=TimeUnit.DAY),
        changed(Field.CAPACITY, per=Window.YEAR),
        changed(Field.PRICE, currency="EUR"),
        changed(Field.PRICE, quoted_per=Decimal(100)),
        changed(
            Field.PRICE,
            tiers=(Tier(Decimal(100), Decimal(12)), Tier(Decimal(500), Decimal("11.3"))),
        ),
        replace(term_of(Field.MOQ), field=Field.ORDER_MULTIPLE),
        Term(Field.LEAD_TIME, Duration(Decimal(30), TimeUnit.DAY), quoting("30 days")),
        Term(Field.MOQ, Quantity(Decimal(250), "unit"), quoting("250 units")),
    ],
)
def test_a_value_that_the_words_do_not_give_in_that_role_is_ungrounded(term):
    assert doubt(term) is Doubt.UNGROUNDED


def test_an_invented_quote_is_ungrounded():
    term = term_of(Field.MOQ)
    invented = replace(term.evidence[0], quote="800 units")
    assert doubt(replace(term, evidence=(invented,))) is Doubt.UNGROUNDED
    assert doubt(replace(term, evidence=())) is Doubt.UNGROUNDED


@pytest.mark.parametrize(
    "term",
    [
        replace(term_of(Field.MOQ), scope=Scope(parts=("88321",))),
        replace(term_of(Field.MOQ), scope=Scope(parts=("8840",))),
        replace(term_of(Field.MOQ), scope=Scope()),
        replace(term_of(Field.MOQ), scope=Scope(parts=("88400",), places=("MX-01",))),
        replace(term_of(Field.MOQ), starts=date(2027, 3, 2)),
        replace(term_of(Field.LEAD_TIME), season=Season((8, 1), (9, 30))),
    ],
)
def test_another_part_site_or_date_is_misscoped(term):
    assert doubt(term) is Doubt.MISSCOPED


def test_the_old_value_of_a_change_is_ungrounded():
    source = reading("The MOQ is increased from 100 units to 500 units.")
    old = Term(Field.MOQ, Quantity(Decimal(100), "unit"), quoting("100 units", source))
    assert doubt(old, source.document) is Doubt.UNGROUNDED


def test_a_cell_must_agree_with_its_row_and_column():
    moq, lead_time = term_of(Field.MOQ, LIST), term_of(Field.LEAD_TIME, LIST)
    wrong_row = replace(moq, scope=replace(moq.scope, parts=("B-2",)))
    wrong_site = replace(moq, scope=replace(moq.scope, places=("US-02",)))
    wrong_column = replace(moq, value=Quantity(Decimal(28)), evidence=lead_time.evidence)
    wrong_digit = changed(Field.PRICE, LIST, tiers=(Tier(Decimal(0), Decimal("9.6")),))
    assert [
        doubt(t, LIST.document) for t in (wrong_row, wrong_site, wrong_column, wrong_digit)
    ] == [
        *(Doubt.MISSCOPED, Doubt.MISSCOPED),
        *(Doubt.UNGROUNDED, Doubt.UNGROUNDED),
    ]


def test_a_doubtful_scanned_digit_asks():
    scanned = replace(AGREEMENT.document, doubtful=(quoting("900")[0].span,))
    assert doubt(term_of(Field.MOQ), scanned) is Doubt.DOUBTFUL_SCAN
    assert doubt(term_of(Field.CAPACITY), scanned) is None
