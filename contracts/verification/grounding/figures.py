"""Whether a value's numbers and units stand in the quoted words."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache

from contracts.domain.values import Duration, Price, Quantity, TimeUnit, Volume, Window
from contracts.extraction.durations import time_unit_at
from contracts.extraction.measures import measure_at
from contracts.extraction.money import currency_at
from contracts.extraction.numbers import Dimension, Measure, number_at, parse_digits
from contracts.extraction.tokens import tokenize
from contracts.extraction.units import singular, unit_at

_DIGITS = re.compile(r"\d[\d.,'’\u00a0\u202f]*\d|\d")
_SECONDS_A_DAY = 86_400
_WINDOW_WORDS = {
    Window.WEEK: re.compile(r"week|\bwk|(?:seven|\b7)\W+(?:\(7\) )?days?", re.I),
    Window.MONTH: re.compile(r"(?<!twelve[ -])(?<!12[ -])(?<!\(12\) )month|\bmo\b|\bmth", re.I),
    Window.QUARTER: re.compile(r"quarter|\bqtr|(?:three|\b3)\W+(?:3\W+)?(?:\w+ )?months?", re.I),
    Window.YEAR: re.compile(
        r"year|annu[am]|\byr|\bp\.a\b|(?:twelve|\b12)\W+(?:12\W+)?(?:\w+ )?months?|\b20\d\d\b", re.I
    ),
}
_RECURS = re.compile(
    r"\b(?:per|each|every|any|a)\s+(?:calendar\s+|contract\s+)?(?:week|month|quarter|year)\b|\b(?:weekly|monthly|quarterly|annually)\b",
    re.I,
)
_BASES = {
    100: r"hundred|/\s?C\b|\bC\b|%",
    1000: r"thousand|/\s?[MK]\b|\b[MK]\b|‰|mille",
    12: "dozen|doz",
}
_NONE = re.compile(
    r"\b(?:no|not|none|nil|n/a|any|without|waive\w*|removed|abolished|eliminated|however)\b|^\W*0?\W*$",
    re.I,
)


@lru_cache(maxsize=8192)
def numbers_in(words: str) -> frozenset[Decimal]:
    """Every number that the words can be read as, with either decimal mark."""
    found = {parse_digits(run, mark) for run in _DIGITS.findall(words) for mark in ".,"}
    if not words.replace(".", "", 1).isdecimal():
        found |= {parse_digits(run) for run in re.findall(r"\d+(?:\.\d+)?", words) if "{" in words}
        tokens = tokenize(words)
        found |= {
            n.amount
            for i in range(len(tokens))
            for mark in ".,"
            if (n := number_at(tokens, i, mark))
        }
        found |= {
            x
            for measure in measures_in(words)
            for x in (measure.amount, measure.low, measure.rival)
        }
    return frozenset(number for number in found if number is not None)


@lru_cache(maxsize=8192)
def measures_in(words: str) -> tuple[Measure, ...]:
    tokens = tokenize(words)
    found: list[Measure] = []
    for mark in ".,":
        index = 0
        while index < len(tokens):
            measure = measure_at(tokens, index, mark)
            found += [measure] if measure and measure not in found else []
            index = measure.stop if measure else index + 1
    return tuple(found)


@lru_cache(maxsize=8192)
def units_in(words: str) -> frozenset[str]:
    """Units of goods and of time, currencies, and every other word in the singular."""
    tokens = tokenize(words.replace("_", " "))
    named = {singular(token.text) for token in tokens}
    for index in range(len(tokens)):
        hits = (unit_at(tokens, index), currency_at(tokens, index), time_unit_at(tokens, index))
        named |= {str(hit[0]) for hit in hits if hit}
    return frozenset(named)


def quantity_stands(quantity: Quantity, quote: str, around: str) -> bool:
    """`around` may give the unit, as a column's header does, if the quote gives none."""
    if quantity.amount == 0 and _NONE.search(quote):
        return True
    if quantity.amount not in numbers_in(quote):
        return False
    unit = quantity.currency or quantity.unit
    printed = (
        {
            m.unit
            for m in measures_in(quote)
            if quantity.amount in (m.amount, m.rival, m.low) and m.unit
        }
        if not quote.isdecimal()
        else set()
    )
    if printed:
        return (unit or "unit") in printed or (
            unit in units_in(around)
            and unit != "unit"
            and quantity.currency is not None
            and "$" in quote
        )
    return unit in (None, "unit") or unit in units_in(quote) or unit in units_in(around)


def duration_stands(duration: Duration, quote: str, around: str) -> bool:
    lengths = (
        []
        if quote.isdecimal()
        else [m for m in measures_in(quote) if m.dimension is Dimension.DURATION]
    )
    if lengths:
        return any(
            m.unit == duration.unit
            and duration.amount in (m.amount, m.rival)
            and duration.shortest in (m.low, None)
            for m in lengths
        )
    if duration.unit is TimeUnit.DAY and duration.amount * _SECONDS_A_DAY in numbers_in(quote):
        return True
    if not numbers_in(quote) - {1}:  # "once a month", "from stock"
        return (
            duration.amount == 0
            or any(pattern.search(quote) for pattern in _WINDOW_WORDS.values())
            or (duration.amount == 1 and duration.unit in units_in(around))
        )
    ends = {duration.amount, duration.shortest or duration.amount}
    return ends <= numbers_in(quote) and (
        duration.unit in units_in(f"{quote} {around}") or not units_in(around) & set(TimeUnit)
    )


def volume_stands(volume: Volume, quote: str, around: str) -> bool:
    if not quantity_stands(volume.quantity, quote, around):
        return False
    if volume.per is Window.TERM:
        return not _RECURS.search(around) or bool(re.search(r"\bterm\b|\btotal\b", around, re.I))
    return bool(_WINDOW_WORDS[volume.per].search(around))


def price_stands(price: Price, quotes: Sequence[str], around: str) -> bool:
    numbers = frozenset().union(*map(numbers_in, quotes))
    edges = {tier.threshold for tier in price.tiers} | {price.most or Decimal(0)}
    if not all(edge <= 1 or numbers & {edge, edge - 1, edge + 1} for edge in edges):
        return False
    if not all(_printed_as(price, tier.price, numbers, around) for tier in price.tiers):
        return False
    named = units_in(around)
    return (
        price.currency is None or price.currency in named or _is_open_sign(price.currency, around)
    ) and (price.unit in (None, "unit") or price.unit in named)


def _is_open_sign(currency: str, around: str) -> bool:
    return currency == "CNY" and "¥" in around


def _printed_as(price: Price, each: Decimal, numbers: frozenset[Decimal], around: str) -> bool:
    """As it stands, per the printed basis, or as a line total over its quantity."""
    if each * price.quoted_per in numbers:
        return price.quoted_per == 1 or _has_basis(price.quoted_per, numbers, around)
    return any(
        abs(each * count - total) < Decimal("0.005")
        for count in _counts(numbers, around)
        for total in numbers
        if total != count
    )


def _has_basis(count: Decimal, numbers: frozenset[Decimal], around: str) -> bool:
    words = _BASES.get(int(count))
    return (
        count in numbers
        or count in numbers_in(around)
        or bool(words and re.search(words, around, re.I))
    )


def _counts(numbers: frozenset[Decimal], around: str) -> Iterator[Decimal]:
    yield from (number for number in numbers if number > 1 and number == number.to_integral_value())
    yield from (Decimal(count) for count, words in _BASES.items() if re.search(words, around))
