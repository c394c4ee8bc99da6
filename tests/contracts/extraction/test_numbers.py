from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from contracts.extraction.money import currency_in, parse_money
from contracts.extraction.numbers import NUMBER_WORDS, decimal_mark, parse_number
from contracts.extraction.units import unit_of

seeded = settings(derandomize=True, database=None, deadline=None)
amounts = st.decimals(min_value=0, max_value=10**9, places=2)
WORDS = {value: word for word, value in NUMBER_WORDS.items()}


def in_words(number):
    for size, name in ((10**6, "million"), (1000, "thousand"), (100, "hundred")):
        if number >= size:
            rest = number % size
            return f"{in_words(number // size)} {name}" + (f" {in_words(rest)}" if rest else "")
    return WORDS.get(number) or f"{WORDS[number - number % 10]}-{WORDS[number % 10]}"


@seeded
@given(amounts, st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_number_reads_back_in_any_convention(amount, marks):
    assert parse_number(f"{amount:,.2f}".translate(str.maketrans(",.", marks))) == amount


@seeded
@given(st.integers(0, 10**8))
def test_a_number_reads_back_from_words_and_from_both(number):
    assert parse_number(in_words(number)) == number
    assert parse_number(f"{in_words(number)} ({number:,})") == number
    assert parse_number(f"{in_words(number)} ({number + 1:,})") is None


@seeded
@given(
    amounts, st.sampled_from([("${}", "USD"), ("EUR {}", "EUR"), ("{} €", "EUR"), ("C${}", "CAD")])
)
def test_a_sum_reads_back_with_its_currency(amount, form):
    assert parse_money(form[0].format(f"{amount:,.2f}")) == (amount, form[1])


@pytest.mark.parametrize(
    ("text", "number"),
    [("1K", 1000), ("2.5 million", 2_500_000), ("0,125", "0.125"), ("1,00,000", 100_000)],
)
def test_short_forms(text, number):
    assert parse_number(text) == Decimal(number)


@pytest.mark.parametrize("text", ["1.2.3", "12,34,5", "", "ten twenty", "9" * 40, "²"])
def test_what_is_no_number_gives_none(text):
    assert parse_number(text) is None


def test_the_other_numbers_of_a_column_settle_its_decimal_mark():
    assert parse_number("1,250") == 1250
    assert parse_number("1,250", decimal_mark(["1,250", "10,50"])) == Decimal("1.25")


def test_a_named_currency_outranks_a_bare_sign():
    assert currency_in("Price $ (CAD)") == "CAD"


def test_units_have_one_name_each():
    names = [unit_of(text) for text in ("Pcs.", "BBLS", "metric tons", "weeks")]
    assert names == ["unit", "barrel", "tonne", None]
