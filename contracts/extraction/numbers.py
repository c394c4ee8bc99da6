"""Numbers in digits, in words, or in both: "1,250", "10,50", "1K", "one hundred fifty (150)"."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum

from contracts.extraction.tokens import Kind, Tokens, text_at, tokenize, touches, words


class Dimension(StrEnum):
    COUNT = "count"  # a bare number, or one with a unit of goods
    MONEY = "money"
    PERCENT = "percent"
    DURATION = "duration"


@dataclass(frozen=True, slots=True)
class Measure:
    """A number with its unit, standing in `tokens[first:stop]`."""

    amount: Decimal | None  # None where it is redacted; the upper end of a range
    first: int
    stop: int
    dimension: Dimension = Dimension.COUNT
    unit: str | None = None  # a unit of goods, a unit of time or a currency
    low: Decimal | None = None  # the lower end of a range
    rival: Decimal | None = None  # what the words say, where the digits say `amount`


_SMALL = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen \
fifteen sixteen seventeen eighteen nineteen"
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
NUMBER_WORDS = {word: value for value, word in enumerate(_SMALL.split())} | {
    word: 10 * value for value, word in enumerate(_TENS.split(), start=2)
}
SCALES = {"dozen": 12, "hundred": 100, "thousand": 10**3, "million": 10**6, "billion": 10**9}
_RANGE_WORDS = words("- to ~ through thru")
_LABELS = words("section article clause part item no # exhibit schedule page tier")
_GROUPING = re.compile(r"[\s'’]")
_CENTS = re.compile(
    r"(?:[$€£]|EUR|USD) ?\d[\d.,]{0,12}?([.,])\d\d\b(?![.,]\d)|\d([.,])\d\d ?(?:€|EUR)"
)
_MOST_DIGITS = 24
_HALF = Decimal("0.5")


def parse_digits(written: str, mark: str | None = None) -> Decimal | None:
    """Read digits with separators. `mark` is the decimal mark, which settles "1,250"."""
    digits = _GROUPING.sub("", written)
    if len(digits) > _MOST_DIGITS or not digits.replace(",", "").replace(".", "").isdecimal():
        return None
    point = _own_mark(digits) or mark or "."
    whole, _, fraction = digits.partition(point)
    head, *groups = whole.split("," if point == "." else ".")
    well_grouped = not groups or (
        0 < len(head) <= 3 and len(groups[-1]) == 3 and all(len(g) in (2, 3) for g in groups)
    )
    if not well_grouped or (fraction and not fraction.isdecimal()):
        return None
    return Decimal(f"{head or 0}{''.join(groups)}.{fraction}")


def _own_mark(digits: str) -> str | None:
    """The decimal mark that these digits can only have, if they show it."""
    last = max(digits.rfind(","), digits.rfind("."))
    if last < 0:
        return None
    separator = digits[last]
    if digits.count(separator) > 1:
        return "." if separator == "," else ","
    could_group = len(digits) - last == 4 and 0 < last <= 3 and digits[0] != "0"
    return None if could_group and digits[:last].isdecimal() else separator


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that most of these numbers prove, or None if none does."""
    marks = [
        _own_mark(_GROUPING.sub("", token.text))
        for text in texts
        for token in tokenize(text)
        if token.kind is Kind.DIGITS and parse_digits(token.text) is not None
    ]
    points, commas = marks.count("."), marks.count(",")
    return None if points == commas else "." if points > commas else ","


def prose_decimal_mark(text: str) -> str | None:
    """The comma, if a text's sums of money have it. Its other points number its sections."""
    marks = [before or after for before, after in _CENTS.findall(text)]
    return "," if marks.count(",") > marks.count(".") else None


def parse_number(text: str, mark: str | None = None) -> Decimal | None:
    """The number that is the whole of `text`, unless it is unreadable or disagrees with itself."""
    if (plain := parse_digits(text.strip(), mark)) is not None and " " not in text.strip():
        return plain
    tokens = tokenize(text)
    found = number_at(tokens, 0, mark)
    return found.amount if found and found.stop == len(tokens) and found.rival is None else None


def number_at(tokens: Tokens, index: int, mark: str | None = None) -> Measure | None:
    """One number, with its repetition in brackets if it has one."""
    found = _plain_at(tokens, index, mark)
    if found and text_at(tokens, found.stop) == "(":
        echo = _plain_at(tokens, found.stop + 1, mark)
        if echo and text_at(tokens, echo.stop) == ")" and _repeats(tokens, found, echo):
            return _scaled(tokens, with_echo(tokens, found, echo))
    return found


def _scaled(tokens: Tokens, found: Measure) -> Measure:
    """The scale of "ten (10) dozen" stands after the brackets."""
    scale = SCALES.get(text_at(tokens, found.stop))
    if scale is None or found.amount is None:
        return found
    rival = found.rival and found.rival * scale
    return replace(found, amount=found.amount * scale, rival=rival, stop=found.stop + 1)


def _repeats(tokens: Tokens, found: Measure, echo: Measure) -> bool:
    """Digits after digits are no repetition: "100 (2)" is a number and a footnote."""
    return not tokens[found.first].kind is tokens[echo.first].kind is Kind.DIGITS


def with_echo(tokens: Tokens, found: Measure, echo: Measure) -> Measure:
    """Join a number and its bracketed repetition. Where they differ, both readings are kept."""
    spelled, digits = (found, echo) if tokens[found.first].kind is Kind.WORD else (echo, found)
    if found.amount is None or echo.amount is None:
        return replace(found, amount=None, stop=echo.stop + 1)
    rival = spelled.amount if spelled.amount != digits.amount else found.rival
    return replace(found, amount=digits.amount, rival=rival, stop=echo.stop + 1)


def range_at(tokens: Tokens, index: int, mark: str | None = None) -> Measure | None:
    """One number, or two that make a range: "4-6", "three (3) to five (5)", "between 4 and 6"."""
    low = number_at(tokens, index, mark)
    if low is None or not joins_range(tokens, index, low.stop):
        return low
    high = number_at(tokens, low.stop + 1, mark)
    return (high and as_range(low, high)) or low


def joins_range(tokens: Tokens, first: int, joint: int) -> bool:
    word = text_at(tokens, joint)
    return word in _RANGE_WORDS or (word == "and" and text_at(tokens, first - 1) == "between")


def as_range(low: Measure, high: Measure) -> Measure | None:
    if low.amount is None or high.amount is None:
        return replace(high, amount=None, first=low.first)
    return replace(high, first=low.first, low=low.amount) if low.amount < high.amount else None


def _plain_at(tokens: Tokens, index: int, mark: str | None) -> Measure | None:
    if index >= len(tokens):
        return None
    match tokens[index].kind:
        case Kind.BLANK:
            return Measure(None, index, index + 1)
        case Kind.DIGITS:
            return _digits_at(tokens, index, mark)
        case Kind.WORD:
            return _words_at(tokens, index)
        case _:
            return None


def _digits_at(tokens: Tokens, index: int, mark: str | None) -> Measure | None:
    written, stop = tokens[index].text, index + 1
    if len(written) <= 3 and written.isdecimal() and text_at(tokens, index - 1) not in _LABELS:
        while _is_spaced_group(tokens, stop):
            written, stop = written + tokens[stop].text, stop + 1
        if stop > index + 1:
            mark = "," if "," in written else "."
    amount = parse_digits(written, mark)
    if amount is None:
        return None
    following = text_at(tokens, stop)
    if following in SCALES:
        return Measure(amount * SCALES[following], index, stop + 1)
    if following == "k" and touches(tokens, stop):
        return Measure(amount * 1000, index, stop + 1)
    if following == "½":
        return Measure(amount + _HALF, index, stop + 1)
    return Measure(amount, index, stop)


def _is_spaced_group(tokens: Tokens, index: int) -> bool:
    """The "500" of "2 500"."""
    return (
        index < len(tokens)
        and tokens[index].start - tokens[index - 1].end == 1
        and tokens[index - 1].text.isdecimal()
        and re.fullmatch(r"\d{3}(?:[.,]\d{1,2})?", tokens[index].text) is not None
    )


def _words_at(tokens: Tokens, index: int) -> Measure | None:
    opening = tokens[index].text
    total, group, stop = 0, 0, index
    if opening == "a" and text_at(tokens, index + 1) in SCALES:
        group, stop = 1, index + 1
    elif opening not in NUMBER_WORDS:
        return None
    cursor = stop
    while True:
        word = text_at(tokens, cursor)
        if word in SCALES and group:
            group *= SCALES[word]
            if SCALES[word] >= 1000:
                total, group = total + group, 0
        elif word in NUMBER_WORDS and _can_follow(group, NUMBER_WORDS[word], cursor == index):
            group += NUMBER_WORDS[word]
        else:
            break
        stop = cursor = cursor + 1
        joint = text_at(tokens, cursor)
        if joint == "-" or (joint in ("and", ",") and word in SCALES):
            cursor += 1
    return _with_fraction(tokens, Measure(Decimal(total + group), index, stop))


def _can_follow(group: int, value: int, is_first: bool) -> bool:
    rest = group % 100
    return is_first or (value > 0 and (rest == 0 or (rest >= 20 and rest % 10 == 0 and value < 10)))


def _with_fraction(tokens: Tokens, found: Measure) -> Measure:
    following = [text_at(tokens, found.stop + step) for step in range(4)]
    amount = found.amount or Decimal(0)
    for ending in (["and", "a", "half"], ["and", "one", "half"], ["and", "one", "-", "half"]):
        if following[: len(ending)] == ending:
            return replace(found, amount=amount + _HALF, stop=found.stop + len(ending))
    if following[0] == "and" and following[1].isdecimal() and following[2:] == ["/", "100"]:
        return replace(found, amount=amount + Decimal(following[1]) / 100, stop=found.stop + 4)
    if amount == 1 and following[:2] == ["-", "half"]:
        return replace(found, amount=_HALF, stop=found.stop + 2)
    return found
