from decimal import Decimal

import pytest
from lxml import html

from contracts.domain.values import (
    Duration,
    Field,
    Incoterm,
    Price,
    Quantity,
    ShortfallCharge,
    Substitution,
    SubstitutionRule,
    Tier,
    TimeUnit,
    Volume,
    VolumeRebate,
    Window,
)
from contracts.forms.values import value_form

TIERS = tuple(Tier(Decimal(100 * n), Decimal("0.125") - Decimal(n) / 100) for n in range(5))
VALUES = {
    Field.MOQ: Quantity(Decimal("2500.50"), currency="EUR"),
    Field.ORDER_MULTIPLE: Quantity(Decimal(4), "reel"),
    Field.LEAD_TIME: Duration(Decimal(15), TimeUnit.BUSINESS_DAY),
    Field.CAPACITY: Volume(Quantity(Decimal(12000)), Window.QUARTER, True, True),
    Field.ORDER_INTERVAL: Duration(Decimal(2), TimeUnit.WEEK),
    Field.PRICE: Price(TIERS, "USD", "kg", Decimal(1000), Decimal(9000)),
    Field.COMMITMENT: Volume(Quantity(Decimal(50000), currency="USD"), Window.TERM),
    Field.SUBSTITUTION: Substitution(SubstitutionRule.WITH_APPROVAL, "MCU-40"),
    Field.INCOTERM: Incoterm("DAP", "Dayton"),
    Field.PENALTY: ShortfallCharge(Decimal("1.5"), "USD"),
    Field.REBATE: VolumeRebate(Decimal(2), Volume(Quantity(Decimal(800)), Window.YEAR)),
}


def typed(field, **values):
    return value_form(field, {f"value-{name}": value for name, value in values.items()})


@pytest.mark.parametrize("field", Field)
def test_a_value_that_is_shown_and_sent_back_is_the_same_value(field):
    shown = html.fromstring(f"<form>{value_form(field, value=VALUES[field])}</form>")
    sent = value_form(field, dict(shown.form_values()))

    assert sent.is_valid(), sent.errors
    assert sent.value() == VALUES[field]


@pytest.mark.parametrize(
    "amount", ["1,5", "0,500", "12,34,567", "-3", "1e9", "NaN", ".", "٣", "9" * 5000, "1 200"]
)
def test_an_amount_that_could_be_misread_is_refused(amount):
    assert list(typed(Field.MOQ, amount=amount).errors) == ["amount"]


def test_a_minimum_may_be_zero_but_a_multiple_may_not():
    assert typed(Field.MOQ, amount="0").is_valid()
    assert not typed(Field.ORDER_MULTIPLE, amount="0").is_valid()


def test_a_length_of_time_has_no_unit_until_one_is_chosen():
    shown = html.fromstring(f"<form>{value_form(Field.LEAD_TIME)}</form>")
    sent = dict(shown.form_values()) | {"value-amount": "4"}

    assert list(value_form(Field.LEAD_TIME, sent).errors) == ["unit"]


def test_an_amount_is_in_units_or_in_money():
    assert list(typed(Field.MOQ, amount="5", unit="kg", currency="usd").errors) == ["currency"]


@pytest.mark.parametrize(
    ("tiers", "faulty"),
    [
        ({}, "price_0"),
        ({"from_0": "100", "price_0": "5", "from_1": "50", "price_1": "4"}, "from_1"),
        ({"price_0": "5", "price_1": "4"}, "from_1"),
        ({"price_0": "5", "from_1": "50"}, "price_1"),
    ],
)
def test_a_fault_in_the_tiers_stands_beside_its_cell(tiers, faulty):
    assert list(typed(Field.PRICE, currency="USD", quoted_per="1", **tiers).errors) == [faulty]
