"""Whether a value's numbers and units stand in the quoted words."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache

from contracts.domain.values import Duration, Price, Quantity, TimeUnit, Volume, Window
from contracts.extraction.durations import time_unit_at
from contracts.extraction.measures import measure_at
from contracts.extraction.money import currency_at
from contracts.extraction.numbers import Dimension, Measure, number_at, parse_digits
from contracts.extraction.tokens import tokenize
from contracts.extraction.units import singular, unit_at

_DIGITS = re.compile(r"\d(?:[\d.,'’\u00a0\u202f]{0,30}\d)?")
_IN_A_LIST = re.compile(r"\d+(?:\.\d+)?")
_SECONDS_A_DAY = 86_400
_TWELVE_MONTHS = r"(?:twelve|\b12)\W{1,3}(?:12\W{1,3})?(?:\w+ )?months?"
_WINDOW_WORDS = {
    Window.WEEK: re.compile(r"week|\bwk|(?:seven|\b7)\W{1,3}(?:7\W{1,3})?days?", re.I),
    Window.MONTH: re.compile(r"(?<!twelve[ -])(?<!12[ -])(?<!\(12\) )month|\bmo\b|\bmth", re.I),
    Window.QUARTER: re.compile(
        r"quarter|\bqtr|(?:three|\b3)\W{1,3}(?:3\W{1,3})?(?:\w+ )?month", re.I
    ),
    Window.YEAR: re.compile(rf"year|annu[am]|\byr|\bp\.a\b|\b20\d\d\b|{_TWELVE_MONTHS}", re.I),
}
_RECURS = re.compile(
    r"\b(?:per|each|every|any)\s+(?:\w+\s+){0,2}(?:week|month|quarter|year)\b"
    r"|\b(?:weekly|monthly|quarterly|annually)\b",
    re.I,
)
_ONCE = re.compile(r"\bterm\b|\btotal\b", re.I)
_BASES = {
    12: re.compile(r"\bdoz", re.I),
    100: re.compile(r"hundred|\bC\b|%", re.I),
    1000: re.compile(r"thousand|\b[MK]\b|‰|mille", re.I),
}
_NONE = re.compile(
    r"\b(?:no|not|none|nil|n/a|any|without|waive\w*|removed|abolished|eliminated|however)\b", re.I
)
_CENTS = re.compile(r"\bcents?\b|¢|\bpence\b", re.I)
_HALF_A_CENT = Decimal("0.005")
_REMEMBERED = 4096


@lru_cache(maxsize=_REMEMBERED)
def _plain_numbers(words: str) -> frozenset[Decimal | None]:
    runs = _DIGITS.findall(words) + (_IN_A_LIST.findall(words) if {"{", ":"} & set(words) else [])
    return frozenset(parse_digits(run, mark) for run in runs for mark in ".,")


@lru_cache(maxsize=_REMEMBERED)
def _worded_numbers(words: str) -> frozenset[Decimal | None]:
    tokens = tokenize(words)
    numbers = (number_at(tokens, index, mark) for index in range(len(tokens)) for mark in ".,")
    measures = (*filter(None, numbers), *_measures(words))
    return frozenset(x for found in measures for x in (found.amount, found.low, found.rival))


def _stands(number: Decimal, quotes: Sequence[str]) -> bool:
    """With either decimal mark. Plain digits are tried first, for they are far the cheapest."""
    return any(number in _plain_numbers(quote) for quote in quotes) or any(
        number in _worded_numbers(quote) for quote in quotes
    )


@lru_cache(maxsize=_REMEMBERED)
def _measures(words: str) -> tuple[Measure, ...]:
    if words.isdecimal():
        return ()
    tokens = tokenize(words)
    found: dict[Measure, None] = {}
    for mark in ".,":
        index = 0
        while index < len(tokens):
            if measure := measure_at(tokens, index, mark):
                found[measure] = None
            index = measure.stop if measure else index + 1
    return tuple(found)


def has_several(words: str) -> bool:
    return len({measure.first for measure in _measures(words) if measure.unit}) > 1


@lru_cache(maxsize=_REMEMBERED)
def _units(words: str) -> frozenset[str]:
    """Units of goods and of time, currencies, and every other word in the singular."""
    tokens = tokenize(words.replace("_", " "))
    named = {singular(token.text) for token in tokens}
    for index in range(len(tokens)):
        hits = (unit_at(tokens, index), currency_at(tokens, index), time_unit_at(tokens, index))
        named |= {str(hit[0]) for hit in hits if hit}
    if _CENTS.search(words):
        named |= {"GBP" if "pence" in words else "USD"}
    return frozenset(named | {"CNY"} if "¥" in words else named)


def _is_named(unit: str | None, around: Iterable[str]) -> bool:
    return unit in (None, "unit") or any(unit in _units(words) for words in around)


def quantity_stands(quantity: Quantity, quote: str, around: Sequence[str]) -> bool:
    """`around` may give the unit, as a column's header does, if the quote gives none."""
    if quantity.amount == 0 and _NONE.search(quote):
        return True
    if not _stands(quantity.amount, [quote]):
        return False
    printed = {
        m.unit for m in _measures(quote) if m.unit and quantity.amount in (m.amount, m.rival)
    }
    if not printed or (quantity.currency and printed == {"USD"}):  # "$" may be another dollar
        return _is_named(quantity.currency or quantity.unit, around)
    return (quantity.currency or quantity.unit or "unit") in printed


def duration_stands(duration: Duration, quote: str, around: Sequence[str]) -> bool:
    words = f"between {quote}" if " and " in quote else quote
    if lengths := [m for m in _measures(words) if m.dimension is Dimension.DURATION]:
        return any(
            (m.unit, duration.amount in (m.amount, m.rival), duration.shortest in (m.low, None))
            == (duration.unit, True, True)
            for m in lengths
        )
    if duration.unit is TimeUnit.DAY and _stands(duration.amount * _SECONDS_A_DAY, [quote]):
        return True
    if not _plain_numbers(quote) - {Decimal(1)} and not quote.isdecimal():
        return _is_one_window(duration, quote)
    ends = filter(None, (duration.amount, duration.shortest))
    named = {unit for unit in TimeUnit if _is_named(unit, around)}
    if TimeUnit.BUSINESS_DAY in named:
        named.discard(TimeUnit.DAY)
    return all(_stands(end, [quote]) for end in ends) and (duration.unit in named or not named)


def _is_one_window(duration: Duration, quote: str) -> bool:
    """As in "once a month", or "from stock" for no time at all."""
    window = {
        (TimeUnit.WEEK, 1): Window.WEEK,
        (TimeUnit.MONTH, 1): Window.MONTH,
        (TimeUnit.MONTH, 3): Window.QUARTER,
        (TimeUnit.MONTH, 12): Window.YEAR,
    }.get((duration.unit, int(duration.amount)))
    return bool(_WINDOW_WORDS[window].search(quote)) if window else duration.amount == 0


def volume_stands(volume: Volume, quote: str, around: Sequence[str]) -> bool:
    if not quantity_stands(volume.quantity, quote, around):
        return False
    words = " ".join(around)
    if volume.per is Window.TERM:
        return not _RECURS.search(words) or bool(_ONCE.search(words))
    return bool(_WINDOW_WORDS[volume.per].search(words))


def price_stands(price: Price, quotes: Sequence[str], around: Sequence[str]) -> bool:
    """A threshold may be one above a printed bound: "up to 99" puts the next tier at 100."""
    edges = {tier.threshold for tier in price.tiers} | {price.most or Decimal(0)}
    return (
        all(edge <= 1 or any(_stands(edge + step, around) for step in (0, -1, 1)) for edge in edges)
        and all(_is_printed(price, tier.price, quotes, around) for tier in price.tiers)
        and _is_named(price.currency, around)
        and _is_named(price.unit, around)
    )


def _is_printed(price: Price, each: Decimal, quotes: Sequence[str], around: Sequence[str]) -> bool:
    """As it stands, per a printed basis, or as a line's total over its quantity."""
    if _stands(each * price.quoted_per, quotes) and _has_basis(price.quoted_per, around):
        return True
    numbers = [number for quote in quotes for number in _plain_numbers(quote) if number]
    counts = [n for n in numbers if n > 1 and n == n.to_integral_value()]
    counts += [Decimal(size) for size, words in _BASES.items() if any(map(words.search, around))]
    return any(
        total != count and abs(each * count - total) < _HALF_A_CENT
        for count in counts
        for total in numbers
    )


def _has_basis(size: Decimal, around: Sequence[str]) -> bool:
    words = _BASES.get(int(size))
    return size == 1 or _stands(size, around) or bool(words and any(map(words.search, around)))
