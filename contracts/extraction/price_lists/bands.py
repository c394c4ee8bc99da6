"""The quantities that one price covers: "100+", "1K", "100-499", "1to49", "up to 99"."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from contracts.extraction.units import unit_of
from contracts.ingest.grids.numbers import DecimalMark, readings

COUNT = r"\d{1,3}(?:[,.'’ \u00a0\u202f]\d{3}(?!\d)){1,3}(?:[.,]0{1,4})?|\d{1,12}(?:[.,]\d{1,6})?"
_UNIT = r"(?: ?(?!to\b|or\b|and\b|up\b|plus\b|bis\b)([^\W\d_]{1,12})\.?)?"
_OPEN = r"\+|-|~|plus|up|(?:or|and|&) (?:more|above|over|up|greater|higher)"
_BAND = re.compile(
    rf"(?P<before>>=|≥|>|<=|≤|<|from|ab|over|above|more than|at least|up to|under|below|less than)?"
    rf" ?(?P<first>{COUNT})(?P<k1> ?k\b|k(?=to|pc))?(?P<plus> ?\+)?{_UNIT}"
    rf"(?: ?(?:-|~|to|bis|\.\.+) ?(?P<second>{COUNT})(?P<k2> ?k\b|k(?=pc))?{_UNIT})?"
    rf"(?: ?(?P<open>{_OPEN}))?"
)
_DASHES = str.maketrans("–—‑−～＋", "----~+")
_ABOVE = frozenset({">", "over", "above", "more than"})
_UP_TO = frozenset({"<=", "≤", "up to"})
_BELOW = frozenset({"<", "under", "below", "less than"})
_LONGEST = 50


class Band(NamedTuple):
    low: Decimal | None  # None: from where the band before it ends
    high: Decimal | None = None
    above: bool = False  # `low` itself is left out
    marked: bool = False  # written as a band, not as a bare number
    unit: str | None = None


@lru_cache(maxsize=20_000)
def read_band(text: str, mark: DecimalMark | None = None) -> Band | None:
    found = len(text) <= _LONGEST and _BAND.fullmatch(
        " ".join(text.translate(_DASHES).lower().split())
    )
    if not found:
        return None
    nouns = [noun for noun in (found[5], found[8]) if noun]
    units = [unit_of(noun) for noun in nouns]
    first = _count(found["first"], found["k1"], mark)
    if first is None or None in units:
        return None
    unit, before = next(iter(units), None), found["before"]
    if found["second"]:
        second = _count(found["second"], found["k2"], mark)
        if second and found["k2"] and not found["k1"] and 1 < first * 1000 <= second:
            return None  # "1-5K" may start at one or at a thousand
        return Band(first, second, False, True, unit) if second and first <= second else None
    if before in _UP_TO | _BELOW:
        return Band(None, first - (before in _BELOW), False, True, unit)
    marked = bool(before or found["plus"] or found["open"])
    return Band(first, None, before in _ABOVE, marked, unit)


def _count(digits: str, thousands: str | None, mark: DecimalMark | None) -> Decimal | None:
    """Price breaks are whole, so with nothing to say otherwise a lone mark groups thousands."""
    both = readings(digits)
    amount = both.under(mark)
    if amount is None and both.ambiguous:
        amount = max(value for value in both if value is not None)
    return amount and amount * (1000 if thousands else 1)
