"""Running text as the pieces that cells are made of: words, and figures with their units."""

import re
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from contracts.domain.text import Cell, Span
from contracts.extraction.units import UNITS


class Shape(Enum):
    BLANK = auto()
    MONEY = auto()
    PERIOD = auto()
    DURATION = auto()
    PERCENT = auto()
    BAND = auto()
    COUNT = auto()  # with its unit
    NUMBER = auto()
    WORD = auto()


class Piece(NamedTuple):
    shape: Shape
    text: str
    start: int
    end: int
    gap: str  # what parts it from the piece before
    apart: bool  # by more than one space
    word: str  # in lower case, with no mark after it


Pieces = Sequence[Piece]

_NUMBER = r"(?:\d{1,12}+(?>(?:[.,]\d{3}(?!\d)){0,4})(?>(?:[.,]\d{1,6}+)?)|\.\d{1,6}+)"
_BLANK = r"(?:[\[{][ .]{0,4}+\*[ .*]{0,20}+[\]}]|\*{3,20}+)"
_AMOUNT = rf"(?:{_NUMBER}(?: (?i:million))?|{_BLANK})"
_CURRENCY = r"(?:USD|EUR|GBP|CHF|CAD|AUD|JPY|RMB|CNY|[Ee]uros?)"
_SIGN = rf"(?:(?:US|U\.S\.|C|CA|CDN|A|AU|HK|USD) ?)?[$€£¥] {{0,12}}+|{_CURRENCY} ?"
# A capital may open the next row's name, so it is a unit only in the plural or as an acronym.
_CAPITAL_UNITS = "|".join(unit for unit in UNITS if unit.endswith("s") or len(unit) < 3)
_UNIT = (
    r"(?:(?i:metric|short) )?"
    rf"(?:(?i:{_CAPITAL_UNITS})|(?!(?:and|or|to|per|of|for|at|in|by|x|the|is|are)\b)[a-z]{{2,12}}+)"
    r"\b(?:(?<=lb)\.|(?<=lbs)\.)?"
)
_PER = (
    rf"(?:(?: ?/ ?| (?i:per) )(?:{_NUMBER}(?: {_UNIT})?|(?i:metric |calendar )?[A-Za-z]{{1,12}}+))"
)
_MONTH = r"(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-zA-Z]{0,6}+\.?"
YEAR = r"(?:19[89]|20[0-4])\d"
_DAY = rf"(?:(?:\d\d? )?{_MONTH} (?:\d\d?,? )?{YEAR}|\d\d?/\d\d?/\d\d(?:\d\d)?)"
_DATES = rf"(?:(?:{_DAY}|{_MONTH} \d\d?) ?(?:[-–—]|to|through|thru) ?)?{_DAY}"
_NTH = r"(?:first|second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth|\d\d?(?:st|nd|rd|th))"
_WINDOW = r"(?:(?:contract|calendar|fiscal|agreement|sales|commercial) )?(?:year|quarter|month)"
_PERIOD = (
    rf"(?:(?i:{_NTH} {_WINDOW}(?:,? (?:of )?{YEAR})?|(?:{_WINDOW} |[cf]y ?){YEAR}"
    rf"|{_WINDOW}s? (?:\d\d?(?: ?[-–] ?\d\d?)?\+?|one|two|three|four|five)"
    rf"|q[1-4](?:[ -]{YEAR})?|{YEAR} q[1-4]|(?:each {_WINDOW} )?thereafter"
    rf"|{YEAR}(?= and (?:thereafter|beyond|after|each)| [-–—] (?!{YEAR})))"
    rf"(?i: and (?:each {_WINDOW} )?(?:thereafter|beyond|after))?"
    rf"(?: \((?:{_DATES}|{YEAR})\))?|{_DATES})"
)
_EDGE = rf"[$€£]?{_NUMBER}"
_RANGE = rf"{_NUMBER}(?: {{0,2}}[-–—] {{0,2}}| to ){_NUMBER}"
_BAND = (
    rf"(?:{_RANGE}|[$€£]{_NUMBER}(?: ?[-–—] ?| to ){_EDGE}"
    rf"|(?:[<>≤≥]=? ?|(?i:up to|over|above|under|(?:more|less|greater) than) ){_EDGE}"
    rf"|{_EDGE}(?: ?\+|(?: {_UNIT})? (?i:(?:or|and|&) (?:more|above|over|up|greater))))"
)
_SHAPES = {
    Shape.PERIOD: _PERIOD,
    Shape.DURATION: rf"(?:{_RANGE}|{_AMOUNT}) (?i:(?:business |working |calendar )?"
    r"(?:day|week|wk|month)s?(?: aro)?)",
    Shape.BAND: rf"{_BAND}(?: {_UNIT})?",
    Shape.MONEY: rf"(?:(?:{_SIGN}){_AMOUNT}(?: {_CURRENCY}(?! ?\d))?"
    rf"|{_NUMBER} ?(?:€|{_CURRENCY})(?! ?\d))"
    rf"(?:{_PER}| (?i:each|ea)\b)?",
    Shape.PERCENT: rf"{_AMOUNT} ?%",
    Shape.BLANK: rf"{_BLANK}(?: {_UNIT})?|(?i:n/a|tbd|none)|--",
    Shape.COUNT: rf"{_AMOUNT} {_UNIT}{_PER}?|{_NUMBER}{_PER}",
    Shape.NUMBER: _NUMBER,
}
_FIGURE = "|".join(f"(?P<{shape.name}>{pattern})" for shape, pattern in _SHAPES.items())
# Rules, leaders and bullets only part the cells.
_PIECE = re.compile(
    r"[-=_.]{3,}+|[|•●▪◦]|[-–—=](?=\s)"
    rf"|(?:{_FIGURE})(?:\*{{1,2}}|\(\d\))?(?=[.,;:]?(?:\s|$))[.,;:]?"
    r"|(?P<WORD>\([^()\n]{1,40}+\)[:*]?(?!\S)|(?>(?:[^\s.|]|\.(?!\.\.))+))"
)
_YEAR = re.compile(YEAR)


def pieces_in(text: str, span: Span, before: int) -> Iterator[Piece]:
    """`before` is where the piece before the span ended."""
    for found in _PIECE.finditer(text, *span):
        if found.lastgroup:
            shape, gap = Shape[found.lastgroup], text[before : found.start()]
            before = found.end()
            yield Piece(
                shape, found[0], *found.span(), gap, gap != " ", found[0].lower().strip(".,:;*")
            )


def is_period(piece: Piece) -> bool:
    return piece.shape is Shape.PERIOD or bool(_YEAR.fullmatch(piece.word))


def cell_of(text: str, pieces: Pieces) -> Cell:
    """Without the mark that parts it from the next."""
    start = pieces[0].start
    printed = text[start : pieces[-1].end]
    printed = printed.rstrip(",;:" if pieces[-1].shape is Shape.WORD else ",;:.") or printed
    return Cell(Span(start, start + len(printed)), printed)
