"""The third layer: tokens grouped into measures, dates, labels and wordings, each with concepts."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from contracts.domain.text import Span
from contracts.extraction.dates import MONTHS, ORDINALS, DateMention, date_at, period_at
from contracts.extraction.labels import LABEL_OPENERS, label_at, run_end
from contracts.extraction.measures import MEASURE_OPENERS, measure_at
from contracts.extraction.money import CURRENCY_WORDS, dollar_beside
from contracts.extraction.numbers import Dimension, Measure
from contracts.extraction.tokens import Kind, Tokens, text_at, touches
from contracts.extraction.units import UNITS
from contracts.extraction.vocabulary import concepts, wording_at

_DATE_OPENERS = MONTHS.keys() | ORDINALS.keys() | {"twenty", "thirty"}
_OPENERS = _DATE_OPENERS | LABEL_OPENERS.keys() | MEASURE_OPENERS
_US = frozenset({"us", "usd", "united"})
_LONGEST_ENUMERATOR = 4
_BEFORE_A_PART = frozenset({"", "for", "and", ",", "#", ";"})
_SHORTEST_PART_NUMBER = 5
_LONGEST_COUNT = 6


class Phrase(NamedTuple):
    start: int
    end: int
    text: str  # lower case, its tokens joined by spaces
    concepts: frozenset[str]
    measure: Measure | None = None
    date: DateMention | None = None
    names: tuple[Span, ...] = ()  # of a label

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)


@dataclass(frozen=True, slots=True)
class Dialect:
    """How one document writes numbers and dates, and what it calls its parties."""

    decimal_mark: str | None = None
    day_first: bool | None = None
    dollar: str = "USD"
    roles: Mapping[str, str] = field(default_factory=dict)  # a party's name: supplier or buyer


def read_phrases(text: str, tokens: Tokens, dialect: Dialect) -> list[Phrase]:
    if dollar := dollar_beside(tokens):
        dialect = replace(dialect, dollar=dollar)
    phrases: list[Phrase] = []
    index = 0
    while index < len(tokens):
        token = tokens[index]
        if token.kind is Kind.WORD and token.text not in _OPENERS:  # most words: spare the parsers
            phrase, index = _wording_at(text, tokens, index, dialect)
        elif silent := _silent_tokens(tokens, index):
            index += silent
            continue
        else:
            phrase, index = _phrase_at(text, tokens, index, dialect)
        phrases.append(phrase)
    return phrases


def _silent_tokens(tokens: Tokens, index: int) -> int:
    """Possessives, trade marks, the "(s)" of a plural and the hyphen of a compound say nothing."""
    word = tokens[index].text
    if word == "(" and touches(tokens, index):
        return 3 * ((text_at(tokens, index + 1), text_at(tokens, index + 2)) == ("s", ")"))
    if word == "-" and touches(tokens, index) and touches(tokens, index + 1):
        left, right = tokens[index - 1], tokens[index + 1]
        return left.kind is right.kind is Kind.WORD and right.text not in MONTHS
    return word in ("'s", "®", "™", "*")


def _phrase(tokens: Tokens, index: int, stop: int, found: frozenset[str]) -> Phrase:
    first = tokens[index]
    written = first.text if stop == index + 1 else " ".join(t.text for t in tokens[index:stop])
    return Phrase(first.start, tokens[stop - 1].end, written, found)


def _wording_at(text: str, tokens: Tokens, index: int, dialect: Dialect) -> tuple[Phrase, int]:
    token = tokens[index]
    found, stop = wording_at(tokens, index)
    if token.text in dialect.roles and text[token.start].isupper():
        found = concepts(dialect.roles[token.text])
    elif stop == index + 1:
        found = _with_word_class(token.text, token.kind, found)
    return _phrase(tokens, index, stop, found), stop


def _phrase_at(text: str, tokens: Tokens, index: int, dialect: Dialect) -> tuple[Phrase, int]:
    def phrase(stop: int, names: str) -> Phrase:
        return _phrase(tokens, index, stop, concepts(names))

    if _is_enumerator(tokens, index):
        return phrase(index + 3, "enumerator"), index + 3
    if label := label_at(text, tokens, index):
        return phrase(label.stop, label.concept)._replace(names=label.names), label.stop
    if day := _date_at(text, tokens, index, dialect):
        return phrase(day.stop, "date")._replace(date=day), day.stop
    if _is_numeric_code(tokens, index):
        stop = run_end(tokens, index)
        return phrase(stop, "code"), stop
    worded, stop = _wording_at(text, tokens, index, dialect)
    measure = measure_at(tokens, index, dialect.decimal_mark)
    if measure is None or measure.stop < stop:
        return worded, stop
    if measure.unit == "USD" and not any(t.text in _US for t in tokens[index : measure.stop]):
        measure = replace(measure, unit=dialect.dollar)
    return phrase(measure.stop, _concepts_of(measure))._replace(measure=measure), measure.stop


def _with_word_class(word: str, kind: Kind, found: frozenset[str]) -> frozenset[str]:
    if kind is Kind.CODE:
        return found or concepts("code")
    if word == ",":
        return concepts("comma")
    if word in UNITS:
        return found | concepts("goods_unit")
    return found | concepts("currency") if word in CURRENCY_WORDS else found


def _is_enumerator(tokens: Tokens, index: int) -> bool:
    if tokens[index].text != "(" or text_at(tokens, index + 2) != ")":
        return False
    inner = tokens[index + 1].text
    if inner.isdecimal():
        return len(inner) <= 2
    roman = len(inner) <= _LONGEST_ENUMERATOR and not inner.strip("ivx")
    return roman or (len(inner) == 1 and inner.isalpha())


def _is_numeric_code(tokens: Tokens, index: int) -> bool:
    """Some codes begin like numbers: "00731", "88321-A", and the 88321 of "for 88321"."""
    token = tokens[index]
    if token.kind is not Kind.DIGITS:
        return False
    whole = token.text.isdecimal() and len(token.text) > 2
    if whole and (token.text[0] == "0" or _names_a_part(tokens, index)):
        return True
    joined = text_at(tokens, index + 1) == "-" and touches(tokens, index + 1)
    if not (joined and touches(tokens, index + 2)):
        return False
    suffix = tokens[index + 2]
    return suffix.kind is Kind.CODE or (suffix.kind is Kind.WORD and len(suffix.text) == 1)


def _names_a_part(tokens: Tokens, index: int) -> bool:
    """Quantities are round, or have a unit. A long odd number where a part could stand is one."""
    digits, following = tokens[index].text, text_at(tokens, index + 1)
    if index == 0 and following in CURRENCY_WORDS and digits[-1] not in "05":
        return True
    if len(digits) < _SHORTEST_PART_NUMBER or digits.endswith(("000", "500")):
        return False
    counted = following in UNITS and len(digits) <= _LONGEST_COUNT
    before = text_at(tokens, index - 2), text_at(tokens, index - 1)
    return not counted and (before[1] in _BEFORE_A_PART or before == ("price", "of"))


def _date_at(text: str, tokens: Tokens, index: int, dialect: Dialect) -> DateMention | None:
    token = tokens[index]
    if token.kind is Kind.MARK or (token.kind is Kind.WORD and token.text not in _DATE_OPENERS):
        return None
    if period := period_at(tokens, index):
        counted = measure_at(tokens, index)
        return None if counted and counted.unit not in (None, "price") else period
    found = date_at(tokens, index, dialect.day_first)
    if found and found.year is None:
        month = next((t for t in tokens[found.first : found.stop] if t.text in MONTHS), None)
        if month and text[month.start].islower() and month.text in ("may", "mar", "march", "dec"):
            return None
    return found


def _concepts_of(measure: Measure) -> str:
    if measure.dimension is Dimension.COUNT and measure.amount is None and measure.unit is None:
        return "measure blank"
    return f"measure {measure.dimension}"
