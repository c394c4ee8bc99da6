from datetime import date
from decimal import Decimal

import pytest

from contracts.domain.terms import Doubt, Season, Term
from contracts.domain.values import (
    Duration,
    Field,
    Incoterm,
    Price,
    Quantity,
    ShortfallCharge,
    Tier,
    TimeUnit,
)
from contracts.verification.schema import schema_fault

TEN = Decimal(10)


@pytest.mark.parametrize(
    ("term", "words"),
    [
        (Term(Field.MOQ, None, ()), "no value"),
        (Term(Field.MOQ, Duration(TEN, TimeUnit.DAY), ()), "wrong kind"),
        (Term(Field.MOQ, Quantity(-TEN), ()), "not a usable amount"),
        (Term(Field.MOQ, Quantity(Decimal("NaN")), ()), "not a usable amount"),
        (Term(Field.MOQ, Quantity(TEN, "week"), ()), "not in goods"),
        (Term(Field.MOQ, Quantity(TEN, currency="dollars"), ()), "no currency code"),
        (Term(Field.ORDER_MULTIPLE, Quantity(Decimal(0)), ()), "not a usable amount"),
        (Term(Field.LEAD_TIME, Duration(Decimal(2026), TimeUnit.WEEK), ()), "five years"),
        (Term(Field.LEAD_TIME, Duration(TEN, TimeUnit.DAY, 2 * TEN), ()), "backwards"),
        (Term(Field.PRICE, Price((Tier(TEN, Decimal(0)),), "USD"), ()), "zero"),
        (Term(Field.PRICE, Price((Tier(TEN, TEN), Tier(TEN, TEN)), "USD"), ()), "do not rise"),
        (Term(Field.INCOTERM, Incoterm("XYZ"), ()), "no Incoterm"),
        (Term(Field.PENALTY, ShortfallCharge(TEN, "USD"), ()), "legal reviewer"),
        (
            Term(Field.MOQ, Quantity(TEN), (), starts=date(2027, 1, 2), ends=date(2027, 1, 1)),
            "ends before",
        ),
        (Term(Field.MOQ, Quantity(TEN), (), season=Season((2, 30), (3, 1))), "season"),
    ],
)
def test_an_impossible_term_is_invalid(term, words):
    fault = schema_fault(term)
    assert fault.doubt is Doubt.INVALID
    assert words in fault.reason


def test_no_minimum_is_a_valid_moq():
    assert schema_fault(Term(Field.MOQ, Quantity(Decimal(0)), ())) is None
