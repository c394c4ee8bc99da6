"""A date as a cell or a column's heading spells it."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, timedelta
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple


class DateOrder(StrEnum):
    DAY_FIRST = "day_first"
    MONTH_FIRST = "month_first"


class DateReadings(NamedTuple):
    day_first: date | None
    month_first: date | None

    @property
    def ambiguous(self) -> bool:
        return None not in self and self.day_first != self.month_first

    def under(self, order: DateOrder | None) -> date | None:
        if not self.ambiguous:
            return self.day_first or self.month_first
        if order is None:
            return None
        return self.day_first if order is DateOrder.DAY_FIRST else self.month_first


# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTH_NAMES = (
    "january januar janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"
}
_TIME = re.compile(
    r"(?:,? (?:at )?|t)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)? ?(?:z|utc|gmt)?"
    r"(?:[+-]\d\d(?::?\d\d)?)?$"
)
_FILLER = re.compile(
    r"\b(?:w/c|wc|week (?:of|commencing|starting)|of|the|de|monday|tuesday|wednesday|thursday"
    r"|friday|saturday|sunday|mon|tues?|wed|thu(?:rs?)?|fri|sat|sun)\b|(?<=\d)(?:st|nd|rd|th|er)\b"
)
_WEEK_WORDS = frozenset({"w", "wk", "week", "cw", "kw", "ww"})
_EXCEL_EPOCH = date(1899, 12, 30)
_SERIAL = re.compile(r"[2-7]\d{4}(?:[.,]\d+)?")
_LONGEST = 60
FIRST_YEAR, LAST_YEAR = 1950, 2199


@lru_cache(maxsize=20_000)
def date_readings(text: str) -> DateReadings:
    """A week stands for its Monday and a month for its first day."""
    if _SERIAL.fullmatch(text):
        day = _EXCEL_EPOCH + timedelta(days=int(text[:5]))
        return DateReadings(day, day)
    parts = _parts(text)
    if len(parts) == 3 and all(map(str.isdigit, parts)) and len(parts[0]) <= 2:
        first, second, year = parts
        return DateReadings(_day(year, second, first), _day(year, first, second))
    only = _unambiguous(parts)
    return DateReadings(only, only)


def orders_shown(texts: Iterable[str]) -> set[DateOrder]:
    """The orders that some date can only be read in."""
    return {
        DateOrder.DAY_FIRST if found.day_first else DateOrder.MONTH_FIRST
        for found in map(date_readings, texts)
        if (found.day_first is None) != (found.month_first is None)
    }


def is_yearless_period(text: str) -> bool:
    """A heading such as "Mar" or "Week 12"."""
    match _parts(text):
        case [name]:
            return name in _MONTHS
        case [word, number]:
            return word in _WEEK_WORDS and number.isdigit()
    return False


def yearless_period(text: str, start: date) -> date | None:
    """A plan's first such month. A week only if the plan and the calendar number it alike."""
    parts = _parts(text)
    if parts[0] in _MONTHS:
        month = _MONTHS[parts[0]]
        return date(start.year + (month < start.month), month, 1)
    if start.isocalendar()[1:] != (1, 1) or not 0 < int(parts[1]) < 1000:
        return None
    return start + timedelta(weeks=int(parts[1]) - 1)


def _parts(text: str) -> list[str]:
    if len(text) > _LONGEST:
        return []
    plain = unicodedata.normalize("NFKD", " ".join(text.casefold().split()))
    plain = re.sub(r"[\u0300-\u036f]", "", plain)
    return re.findall(r"[0-9]+|[a-z]+", _FILLER.sub(" ", _TIME.sub("", plain)))


def _unambiguous(parts: list[str]) -> date | None:
    numbers = [part for part in parts if part.isdigit()]
    names = [part for part in parts if not part.isdigit()]
    year_first = bool(numbers) and len(numbers[0]) == 4
    match names, numbers:
        case [], [digits] if len(digits) == 8:
            return _day(digits[:4], digits[4:6], digits[6:])
        case [], [year, month, day]:
            return _day(year, month, day)
        case [], [first, second] if year_first or len(second) == 4:
            return _day(first, second, "1") if year_first else _day(second, first, "1")
        case [name], [year] if name in _MONTHS:
            return _day(year, str(_MONTHS[name]), "1")
        case [name], [first, second] if name in _MONTHS or name in _WEEK_WORDS:
            year, number = (first, second) if year_first else (second, first)
            return (
                _day(year, str(_MONTHS[name]), number) if name in _MONTHS else _monday(year, number)
            )
        case ["w"], [year, week, weekday] if year_first and weekday in set("1234567"):
            monday = _monday(year, week)
            return monday and monday + timedelta(days=int(weekday) - 1)
    return None


def _year(digits: str) -> int:
    year = 2000 + int(digits) if len(digits) == 2 else int(digits)
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise ValueError(digits)
    return year


def _day(year: str, month: str, day: str) -> date | None:
    try:
        return date(_year(year), int(month), int(day))
    except (ValueError, OverflowError):
        return None


def _monday(year: str, week: str) -> date | None:
    try:
        return date.fromisocalendar(_year(year), int(week), 1)
    except (ValueError, OverflowError):
        return None
