"""A sheet of cells, the same whichever format it came from."""

import datetime as dt
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from contracts.domain.errors import BadInputError

MOST_CELLS = 30_000_000
MOST_EXPANDED_BYTES = 2_000_000_000
_ZERO_PADDED = re.compile(r"0{2,}")


class GridCell(NamedTuple):
    """A number's text has a decimal point and no grouping. A date's text is ISO."""

    text: str
    is_number: bool = False
    formula: str = ""  # with its "="; the text is then its saved value, if there is one
    number_format: str = ""


BLANK = GridCell("")


class Merge(NamedTuple):
    """Counted from 0, both ends included. The value stands in the top left cell only."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True, slots=True)
class Grid:
    """A rectangle that starts at A1, so `rows[0]` is the row that a user knows as row 1."""

    name: str  # blank for delimited text
    rows: tuple[tuple[GridCell, ...], ...]
    merges: tuple[Merge, ...] = ()
    hidden: bool = False
    delimiter: str = ""
    notices: tuple[str, ...] = ()  # what was assumed


def rectangle(rows: Iterable[Sequence[GridCell]]) -> tuple[tuple[GridCell, ...], ...]:
    """Drop the blank margin on the right and below, and pad the rest to one width."""
    kept: list[tuple[GridCell, ...]] = []
    width = height = 0
    for row in rows:
        end = len(row)
        while end and not (row[end - 1].text or row[end - 1].formula):
            end -= 1
        kept.append(tuple(row[:end]))
        if end:
            width, height = max(width, end), len(kept)
        if width * height > MOST_CELLS or len(kept) > MOST_CELLS:
            raise BadInputError(f"a sheet spans more than {MOST_CELLS:,} cells")
    return tuple(row + (BLANK,) * (width - len(row)) for row in kept[:height])


def stored_cell(value: object, number_format: str = "", formula: str = "") -> GridCell:
    """The cell for a value that a workbook stores with its type."""
    number_format = "" if number_format == "General" else number_format
    if isinstance(value, bool) or not isinstance(value, int | float):
        return GridCell(_stored_text(value), False, formula, number_format)
    # Spreadsheets show 15 digits; the rest is binary noise, as in 0.1 + 0.2.
    text = str(value) if isinstance(value, int) else f"{Decimal(f'{value:.15g}'):f}"
    if text.isdigit() and _ZERO_PADDED.fullmatch(number_format):
        text = text.zfill(len(number_format))
    return GridCell(text, True, formula, number_format)


def _stored_text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case dt.datetime() if value.time() == dt.time():
            return value.date().isoformat()
        case dt.datetime():
            return value.isoformat(sep=" ", timespec="seconds")
        case dt.timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value).strip()


def within(merges: Iterable[Merge], rows: Sequence[Sequence[GridCell]]) -> tuple[Merge, ...]:
    """Clip merges to the rectangle, and drop those outside it."""
    height, width = len(rows), len(rows[0]) if rows else 0
    return tuple(
        Merge(top, left, min(bottom, height - 1), min(right, width - 1))
        for top, left, bottom, right in merges
        if top < height and left < width
    )
