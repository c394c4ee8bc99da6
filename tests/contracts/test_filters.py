from decimal import Decimal

from contracts.templatetags.ui import money, number, round_money, unit_price


def test_totals_round_to_the_cent_and_unit_prices_keep_their_digits():
    assert money(Decimal("1234.565"), "USD") == "USD 1,234.57"
    assert round_money(Decimal("1234.5"), "USD") == "USD 1,235"
    assert unit_price(Decimal("0.00125"), "EUR") == "EUR 0.00125"


def test_nothing_is_not_shown_as_zero():
    assert (number(None), number(0), money(Decimal("-0.001"))) == ("–", "0", "0.00")
