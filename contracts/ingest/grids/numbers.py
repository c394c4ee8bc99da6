"""Which mark is the decimal one. A cell alone may not say; its column or its file often does."""

import re
from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


class Readings(NamedTuple):
    """A written number's value under each convention, or None where it breaks that one."""

    point: Decimal | None
    comma: Decimal | None

    @property
    def ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma

    def under(self, mark: DecimalMark | None) -> Decimal | None:
        """The value, or None if it is no number, or is ambiguous and no mark is given."""
        if not self.ambiguous:
            return self.comma if self.point is None else self.point
        return None if mark is None else self.point if mark is DecimalMark.POINT else self.comma


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    western = rf"[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+"
    indian = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"({western}|{indian}|\d*)(?:[{decimal}](\d*))?([eE][+-]?\d{{1,3}})?")


_POINT, _COMMA = _pattern(".", ","), _pattern(",", ".")
_LONGEST = 60
_FEWEST_GROUPED = 4


@lru_cache(maxsize=50_000)
def readings(text: str) -> Readings:
    """Read an unsigned number."""
    text = " ".join(text.split())
    return Readings(_value(_POINT, text), _value(_COMMA, text))


def _value(pattern: re.Pattern[str], text: str) -> Decimal | None:
    found = pattern.fullmatch(text) if len(text) <= _LONGEST else None
    if not found or not (found[1] or found[2]):
        return None
    whole = "".join(filter(str.isdigit, found[1]))
    return Decimal(f"{whole or 0}.{found[2] or ''}{found[3] or ''}")


def marks_shown(numbers: Iterable[str]) -> set[DecimalMark]:
    """The conventions that some number can only be read under."""
    return {
        DecimalMark.COMMA if found.point is None else DecimalMark.POINT
        for found in map(readings, numbers)
        if (found.point is None) != (found.comma is None)
    }


def mark_of_counts(numbers: Iterable[str]) -> DecimalMark | None:
    """Settle a column of quantities such as 813 and 1,250, in which the mark groups thousands.

    A format with three decimals would have written 813,000, and a free one 1,25.
    """
    distinct = set(numbers)
    marked = {text for text in distinct if readings(text).ambiguous}
    plain = {text for text in distinct if text.isdigit()}
    separators = {text[-4] for text in marked}
    if len(separators) != 1 or not plain or any(len(text) > 3 for text in plain):
        return None
    if len(marked) < _FEWEST_GROUPED and not any(text.endswith("0") for text in marked):
        return None
    return DecimalMark.POINT if separators == {","} else DecimalMark.COMMA
