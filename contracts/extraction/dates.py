"""Dates, whole or in part: "2026-05-01", "the 3rd day of May, 2026", "01-Aug", "March 2027"."""

import calendar
import re
from dataclasses import dataclass
from datetime import date

from contracts.extraction.tokens import Kind, Tokens, text_at, tokenize, touches, words

_MONTH_NAMES = "january february march april may june july august september october november \
december"
MONTHS = {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), start=1)
    for spelling in (name, name[:3])
} | {"sept": 9}
_ORDINAL_NAMES = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh \
twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"
ORDINALS = {word: number for number, word in enumerate(_ORDINAL_NAMES.split(), start=1)} | {
    "thirtieth": 30
}
_SUFFIXES = words("st nd rd th")
_YEARS = range(1950, 2200)
_LIKELY_YEARS = range(1990, 2100)
_QUARTERS = {"q1": 1, "q2": 4, "q3": 7, "q4": 10}
_BEFORE_A_YEAR = words("in for during year calendar fiscal cy fy through until throughout")
_AFTER_A_YEAR = words("calendar price prices pricing onwards")
_LEAP_YEAR = 2000
_CENTURY_PIVOT = 70
_SLASHED = re.compile(r"\b(\d\d?)/(\d\d?)/\d\d")


@dataclass(frozen=True, slots=True)
class DateMention:
    """A date in `tokens[first:stop]`. It has a month; its year or its day may be unsaid."""

    year: int | None
    month: int
    day: int | None
    first: int
    stop: int
    ambiguous: bool = False  # 05/01/2026: day and month could be the other way round
    months: int = 1  # 3 for "Q4 2027", 12 for "in 2027"

    def earliest(self, year: int | None = None) -> date | None:
        return _date(self.year or year, self.month, self.day or 1)

    def latest(self, year: int | None = None) -> date | None:
        known, month = self.year or year, self.month + self.months - 1
        return _date(known, month, self.day or calendar.monthrange(known or _LEAP_YEAR, month)[1])


def _date(year: int | None, month: int, day: int) -> date | None:
    try:
        return date(year or 0, month, day)
    except ValueError:
        return None


def date_at(tokens: Tokens, index: int, day_first: bool | None = None) -> DateMention | None:
    """The date that starts at `index`. `day_first` settles 05/01/2026; unset, slashes are US."""
    if index >= len(tokens):
        return None
    token = tokens[index]
    if token.kind is Kind.DATE:
        found = _in_digits(token.text, index, day_first)
    elif token.text in MONTHS:
        found = _month_first(tokens, index)
    elif token.kind is Kind.CODE:
        found = _month_glued(token.text, index)
    else:
        found = _day_first(tokens, index)
    return found if found and found.earliest(_LEAP_YEAR) else None


def _in_digits(written: str, index: int, day_first: bool | None) -> DateMention | None:
    one, two, three = (int(part) for part in re.split(r"[-/.]", written))
    if one in _YEARS:
        return DateMention(one, two, three, index, index + 1)
    year = _full_year(three)
    open_to_both = one <= 12 and two <= 12 and one != two
    swapped = (day_first or "." in written) if open_to_both else one > 12
    month, day = (two, one) if swapped else (one, two)
    ambiguous = open_to_both and day_first is None and "." not in written
    return DateMention(year, month, day, index, index + 1, ambiguous) if year in _YEARS else None


def _full_year(year: int) -> int:
    return year if year >= 100 else year + (2000 if year < _CENTURY_PIVOT else 1900)


def _month_glued(written: str, index: int) -> DateMention | None:
    """ "Aug-2026" and "Aug-01-2026", which tokenize as codes."""
    name, *numbers = written.split("-")
    if name not in MONTHS or not 0 < len(numbers) < 3 or not all(map(str.isdecimal, numbers)):
        return None
    year = int(numbers.pop()) if len(numbers[-1]) == 4 else None
    day = int(numbers[0]) if numbers and len(numbers[0]) <= 2 else None
    return DateMention(year, MONTHS[name], day, index, index + 1)


def _day_at(tokens: Tokens, index: int) -> tuple[int, int] | None:
    word = text_at(tokens, index)
    if word.isdecimal() and len(word) <= 2:
        return int(word), index + 1 + (text_at(tokens, index + 1) in _SUFFIXES)
    if word in ("twenty", "thirty"):
        unit = index + 1 + (text_at(tokens, index + 1) == "-")
        if text_at(tokens, unit) in ORDINALS:
            return (20 if word == "twenty" else 30) + ORDINALS[tokens[unit].text], unit + 1
    return (ORDINALS[word], index + 1) if word in ORDINALS else None


def _year_at(tokens: Tokens, index: int) -> tuple[int | None, int]:
    start = index + (text_at(tokens, index) in (",", "-", "of", "/"))
    word = text_at(tokens, start)
    if word.isdecimal() and len(word) == 4 and int(word) in _YEARS:
        return int(word), start + 1
    return None, index


def _after_month(tokens: Tokens, index: int) -> int:
    abbreviated = len(tokens[index].text) <= 4 and text_at(tokens, index + 1) == "."
    return index + 1 + (abbreviated and text_at(tokens, index + 2).isdecimal())


def _month_first(tokens: Tokens, index: int) -> DateMention | None:
    month, stop = MONTHS[tokens[index].text], _after_month(tokens, index)
    day = None
    if "," in (glued := text_at(tokens, stop)) and re.fullmatch(r"\d\d?,\d{4}", glued):
        return DateMention(int(glued[-4:]), month, int(glued[:-5]), index, stop + 1)
    if found := _day_at(tokens, stop):
        day, stop = found
    year, stop = _year_at(tokens, stop)
    if tokens[index].text == "may" and year is None and not text_at(tokens, index + 1).isdecimal():
        introduced = text_at(tokens, index - 1) in words("in from through to until between of -")
        return DateMention(None, month, None, index, index + 1) if introduced else None
    return DateMention(year, month, day, index, stop)


def _day_first(tokens: Tokens, index: int) -> DateMention | None:
    found = _day_at(tokens, index)
    if found is None:
        return None
    day, stop = found
    for filler in (".", "day", "of", "-", "/"):
        stop += text_at(tokens, stop) == filler
    name, _, glued = text_at(tokens, stop).partition("-")
    if name not in MONTHS or (
        tokens[index].text.isdecimal() and _ends_sentence(tokens, index, stop)
    ):
        return None
    if glued:
        year = _full_year(int(glued)) if glued.isdecimal() and len(glued) in (2, 4) else None
        return DateMention(year, MONTHS[name], day, index, stop + 1) if year else None
    year, after = _year_at(tokens, _after_month(tokens, stop))
    return DateMention(year, MONTHS[name], day, index, after if year else stop + 1)


def _ends_sentence(tokens: Tokens, index: int, month: int) -> bool:
    """In "Section 2. May 5, 2026" the 2 is no day, for the month has its own."""
    return not touches(tokens, month) and month > index and _day_at(tokens, month + 1) is not None


def period_at(tokens: Tokens, index: int) -> DateMention | None:
    """A quarter or a year: "Q4", "Q3 2027", or the 2027 of "in 2027" and "2027 prices"."""
    word = text_at(tokens, index)
    if word in _QUARTERS:
        year, stop = _year_at(tokens, index + 1)
        return DateMention(year, _QUARTERS[word], None, index, stop, months=3)
    if 0 < ORDINALS.get(word, 0) <= 4 and text_at(tokens, index + 1) == "quarter":
        year, stop = _year_at(tokens, index + 2)
        return (
            DateMention(year, 3 * ORDINALS[word] - 2, None, index, stop, months=3) if year else None
        )
    introduced = text_at(tokens, index - 1) in _BEFORE_A_YEAR
    is_year = len(word) == 4 and word.isdecimal() and int(word) in _LIKELY_YEARS
    if is_year and (introduced or text_at(tokens, index + 1) in _AFTER_A_YEAR):
        return DateMention(int(word), 1, None, index, index + 1, months=12)
    return None


def find_dates(tokens: Tokens, day_first: bool | None = None) -> list[DateMention]:
    found, index = [], 0
    while index < len(tokens):
        mention = date_at(tokens, index, day_first)
        if mention:
            found.append(mention)
        index = mention.stop if mention else index + 1
    return found


def parse_date(text: str, day_first: bool | None = None) -> date | None:
    """The one whole date in `text`. None if it has none, several, or one that reads two ways."""
    whole = [found for found in find_dates(tokenize(text), day_first) if found.year and found.day]
    return whole[0].earliest() if len(whole) == 1 and not whole[0].ambiguous else None


def add_months(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def prefers_day_first(text: str) -> bool | None:
    """Whether a document writes 31/01/2026 or 01/31/2026, if any of its dates shows it."""
    pairs = [(int(one), int(two)) for one, two in _SLASHED.findall(text)]
    day_first = any(two <= 12 < one <= 31 for one, two in pairs)
    month_first = any(one <= 12 < two <= 31 for one, two in pairs)
    return day_first if day_first != month_first else None
