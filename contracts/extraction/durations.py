"""Lengths of time: "4-6 weeks", "twenty-five (25) business days", "48 hours", "a fortnight"."""

from dataclasses import replace
from decimal import ROUND_CEILING, Decimal

from contracts.domain.values import Duration, TimeUnit
from contracts.extraction.numbers import (
    Dimension,
    Measure,
    as_range,
    joins_range,
    number_at,
    range_at,
    with_echo,
)
from contracts.extraction.tokens import Tokens, text_at, tokenize, touches, words

_HOUR = Decimal(1) / 24
_SIZES = {
    (TimeUnit.DAY, _HOUR): "hour hours hr hrs",
    (TimeUnit.DAY, Decimal(1)): "day days tage tagen días dias jours",
    (TimeUnit.BUSINESS_DAY, Decimal(1)): "workday workdays weekday weekdays wd bd werktage",
    (TimeUnit.WEEK, Decimal(1)): "week weeks wk wks wochen semanas semaines",
    (TimeUnit.WEEK, Decimal(2)): "fortnight fortnights",
    (TimeUnit.MONTH, Decimal(1)): "month months mo mos mth mths monate meses mois",
    (TimeUnit.MONTH, Decimal(3)): "quarter quarters",
    (TimeUnit.MONTH, Decimal(12)): "year years yr yrs",
}
TIME_WORDS = {word: size for size, listing in _SIZES.items() for word in listing.split()}
_LETTERS = {"d": "day", "w": "week", "h": "hour"}  # only when glued on: "6w"
_WORKING = words("business working work banking trading bus")
_QUALIFIERS = _WORKING | words(
    "calendar consecutive full clear whole natural cal additional further successive contract -"
)
_WORKING_HOURS_A_DAY = 8


def time_unit_at(tokens: Tokens, index: int) -> tuple[TimeUnit, Decimal, int] | None:
    """The unit of time at `index`, how many of it one of those is, and the index after it."""
    stop = index
    while text_at(tokens, stop) in _QUALIFIERS and stop < index + 4:
        stop += 1
    word = text_at(tokens, stop)
    if stop == index and touches(tokens, index):
        word = _LETTERS.get(word, word)
    if word not in TIME_WORDS:
        return None
    unit, size = TIME_WORDS[word]
    if unit is TimeUnit.DAY and any(token.text in _WORKING for token in tokens[index:stop]):
        unit, size = TimeUnit.BUSINESS_DAY, size * 24 / _WORKING_HOURS_A_DAY if size < 1 else size
    plural_mark = [text_at(tokens, stop + step) for step in (1, 2, 3)] == ["(", "s", ")"]
    return unit, size, stop + (4 if plural_mark else 1)


def duration_at(tokens: Tokens, index: int, mark: str | None = None) -> Measure | None:
    """A length of time or a range of them. Hours are rounded up to days; years become months."""
    found = _single_at(tokens, index, mark)
    if found is None:
        return None
    if joins_range(tokens, index, found.stop):
        high = _single_at(tokens, found.stop + 1, mark)
        if high and high.unit == found.unit:
            return as_range(found, high) or found
    if text_at(tokens, found.stop) == "(":
        echo = _single_at(tokens, found.stop + 1, mark)
        if echo and echo.unit == found.unit and text_at(tokens, echo.stop) == ")":
            return with_echo(tokens, found, echo)
    return found


def _single_at(tokens: Tokens, index: int, mark: str | None) -> Measure | None:
    number = range_at(tokens, index, mark)
    if (
        number is None
        and text_at(tokens, index) == "a"
        and text_at(tokens, index + 1) == "fortnight"
    ):
        number = Measure(Decimal(1), index, index + 1)
    if number and text_at(tokens, number.stop) == "or":
        other = number_at(tokens, number.stop + 1, mark)
        number = (other and as_range(number, other)) or number
    found = time_unit_at(tokens, number.stop) if number else None
    if number is None or found is None:
        return None
    unit, size, stop = found
    amount, low, rival = (_scaled(x, size) for x in (number.amount, number.low, number.rival))
    low = None if low == amount else low
    return replace(
        number,
        amount=amount,
        low=low,
        rival=rival,
        stop=stop,
        dimension=Dimension.DURATION,
        unit=unit,
    )


def _scaled(amount: Decimal | None, size: Decimal) -> Decimal | None:
    if amount is None:
        return None
    if size >= 1:
        return amount * size
    return Decimal(f"{amount * size:.6f}").to_integral_value(ROUND_CEILING)


def as_duration(measure: Measure) -> Duration | None:
    if measure.amount is None or measure.unit is None:
        return None
    return Duration(measure.amount, TimeUnit(measure.unit), measure.low)


def parse_duration(text: str, mark: str | None = None) -> Duration | None:
    """The one length of time in `text`, such as "~2 months ARO". None if it has none or several."""
    tokens = tokenize(text)
    found, index = [], 0
    while index < len(tokens):
        measure = duration_at(tokens, index, mark)
        if measure:
            found.append(measure)
        elif number_at(tokens, index, mark):
            return None
        index = measure.stop if measure else index + 1
    return as_duration(found[0]) if len(found) == 1 and found[0].rival is None else None
