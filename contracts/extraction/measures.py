"""Any number with its unit: a sum of money, a length of time, a percentage or a count of goods."""

from dataclasses import replace

from contracts.extraction.durations import duration_at
from contracts.extraction.money import MONEY_OPENERS, money_at
from contracts.extraction.numbers import (
    NUMBER_WORDS,
    Dimension,
    Measure,
    as_range,
    joins_range,
    number_at,
    range_at,
    with_echo,
)
from contracts.extraction.tokens import Kind, Tokens, text_at, words
from contracts.extraction.units import singular, unit_at
from contracts.extraction.vocabulary import wording_at

MEASURE_OPENERS = MONEY_OPENERS | NUMBER_WORDS.keys()
_BEFORE_A_UNIT = words("full whole complete finished total individual standard net us product -")
_ANY_GOODS = words("product products item items part parts component components")
_NOT_NOUNS = words(
    """was has its this thus plus less unless does applies remains means excess orders releases
    incoterm incoterms respectively than more being hereby also each"""
)
_SHORTEST_NOUN = 3


def measure_at(tokens: Tokens, index: int, mark: str | None = None) -> Measure | None:
    token = tokens[index]
    if token.kind not in (Kind.DIGITS, Kind.BLANK) and token.text not in MEASURE_OPENERS:
        return None
    return (
        _sums_at(tokens, index, mark)
        or duration_at(tokens, index, mark)
        or _percent_at(tokens, index, mark)
        or _count_at(tokens, index, mark)
    )


def _sums_at(tokens: Tokens, index: int, mark: str | None) -> Measure | None:
    """One sum, or a range of them with a dash between: "$10-$12"."""
    found = money_at(tokens, index, mark)
    if found and text_at(tokens, found.stop) == "-":
        high = money_at(tokens, found.stop + 1, mark)
        return (high and as_range(found, high)) or found
    return found


def _percent_sign(tokens: Tokens, index: int) -> int | None:
    if text_at(tokens, index) in ("%", "percent", "pct"):
        return index + 1
    return (
        index + 2
        if (text_at(tokens, index), text_at(tokens, index + 1)) == ("per", "cent")
        else None
    )


def _percent_at(tokens: Tokens, index: int, mark: str | None) -> Measure | None:
    number = range_at(tokens, index, mark)
    stop = _percent_sign(tokens, number.stop) if number else None
    if number is None or stop is None:
        return None
    found = replace(number, stop=stop, dimension=Dimension.PERCENT)
    echo = number_at(tokens, stop + 1, mark) if text_at(tokens, stop) == "(" else None
    if echo and (after := _percent_sign(tokens, echo.stop)) and text_at(tokens, after) == ")":
        return with_echo(tokens, found, replace(echo, stop=after))
    return found


def _count_at(tokens: Tokens, index: int, mark: str | None) -> Measure | None:
    number = range_at(tokens, index, mark)
    if number is None:
        return None
    found = _with_unit(tokens, number)
    if found.unit is None:
        return found
    bracketed = text_at(tokens, found.stop) == "("
    if bracketed or joins_range(tokens, index, found.stop):
        second = number_at(tokens, found.stop + 1, mark)
        other = _with_unit(tokens, second) if second else None
        if other and not bracketed and other.unit == found.unit:
            return as_range(found, other) or found
        spelled = tokens[index].kind is Kind.WORD and tokens[number.stop - 1].text != ")"
        closed = other and text_at(tokens, other.stop) == ")"
        if other and bracketed and spelled and closed and other.unit in (None, found.unit):
            return with_echo(tokens, found, other)
    return found


def _with_unit(tokens: Tokens, number: Measure) -> Measure:
    """A noun that we do not know is still the unit, so that someone is asked what it means."""
    start = number.stop
    while unit_at(tokens, start) is None and text_at(tokens, start) in _BEFORE_A_UNIT:
        start += 1
    if known := unit_at(tokens, start):
        return replace(number, unit=known[0], stop=known[1])
    noun = text_at(tokens, number.stop)
    if noun in _ANY_GOODS:
        return replace(number, unit="unit", stop=number.stop + 1)
    if not _is_noun(tokens, number):
        return number
    if head := unit_at(tokens, number.stop + 1):  # "master cartons", "finished-goods units"
        return replace(
            number, unit=head[0] if head[0] == "unit" else f"{noun} {head[0]}", stop=head[1]
        )
    return replace(number, unit=singular(noun), stop=number.stop + 1)


def _is_noun(tokens: Tokens, number: Measure) -> bool:
    """A plural, or any word that plays no other part in a contract's sentence."""
    noun = text_at(tokens, number.stop)
    if len(noun) < _SHORTEST_NOUN or not noun.isalpha() or noun in _NOT_NOUNS:
        return False
    if noun != singular(noun):
        return True
    spoken = number.amount is None or tokens[number.stop - 1].text == "one"
    return not spoken and not wording_at(tokens, number.stop)[0]
