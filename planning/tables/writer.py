"""The one writer of spreadsheets. Text stays text, whatever it starts with."""

import csv
import datetime as dt
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain, islice
from typing import Any

from contracts.domain.errors import BadInputError

CellValue = str | int | Decimal | dt.date | None
TEXT_FORMAT, DATE_FORMAT = "@", "yyyy-mm-dd"

# Apostrophes in front are guarded too, so that our reader can undo exactly one.
_RUNS_AS_FORMULA = re.compile(r"'*\s*[=+\-@]|[\t\r]")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ROWS_A_CHUNK = 1000
_MOST_ROWS, _LONGEST_CELL, _LONGEST_NAME = 1_048_575, 32_767, 31
_NARROWEST, _WIDEST = 12, 60


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    headings: Sequence[str]
    rows: Iterable[Sequence[CellValue]] = ()  # read once, so it may be a generator
    formats: Mapping[str, str] = field(default_factory=dict)  # number formats, by heading


def stream_csv(sheet: Sheet, *, mark: bool = True) -> Iterator[bytes]:
    """UTF-8, in chunks. Without the byte-order mark, Excel misreads accents."""
    if mark:
        yield "\ufeff".encode()
    rows = chain([sheet.headings], sheet.rows)
    while chunk := list(islice(rows, _ROWS_A_CHUNK)):
        buffer = io.StringIO()
        csv.writer(buffer).writerows(map(_csv_field, row) for row in chunk)
        yield buffer.getvalue().encode(errors="replace")


def write_csv(sheet: Sheet, *, mark: bool = True) -> bytes:
    return b"".join(stream_csv(sheet, mark=mark))


def _csv_field(value: CellValue) -> str:
    if isinstance(value, str):
        return f"'{value}" if _RUNS_AS_FORMULA.match(value) else value
    if isinstance(value, Decimal):
        return f"{value:f}"
    return "" if value is None else str(value)


def write_xlsx(sheets: Iterable[Sheet]) -> bytes:
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    for sheet in sheets:
        title = re.sub(r"[\\/?*:\[\]]", " ", sheet.name)[:_LONGEST_NAME]
        _fill(book.create_sheet(title), sheet)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _fill(target: Any, sheet: Sheet) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    def cell(value: CellValue, number_format: str = "") -> Any:
        made = WriteOnlyCell(target, _storable(value))
        if isinstance(value, str):
            made.data_type = "s"
            if _RUNS_AS_FORMULA.match(value):
                made.quotePrefix = True  # so that editing the cell does not run it either
        if number_format:
            made.number_format = number_format
        return made

    rows = iter(sheet.rows)
    sample = list(islice(rows, _ROWS_A_CHUNK))
    formats = [sheet.formats.get(heading, "") for heading in sheet.headings]
    for place, heading in enumerate(sheet.headings):
        longest = max(len(_csv_field(each)) for each in [heading, *(row[place] for row in sample)])
        column = target.column_dimensions[get_column_letter(place + 1)]
        column.width = min(max(longest + 4, _NARROWEST), _WIDEST)
        column.number_format = formats[place] or "General"
    target.freeze_panes = "A2"
    header = [cell(heading) for heading in sheet.headings]
    for each in header:
        each.font, each.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", "1F3A5F")
    target.append(header)
    count = 0
    for count, row in enumerate(chain(sample, rows), 1):
        if count > _MOST_ROWS:
            raise BadInputError(f"{sheet.name} has more rows than a workbook holds: export CSV")
        target.append(list(map(cell, row, formats)))
    target.auto_filter.ref = f"A1:{get_column_letter(len(header))}{count + 1}"


def _storable(value: CellValue) -> Any:
    if isinstance(value, str):
        text = _NOT_IN_XML.sub("\ufffd", value)
        return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 1] + "…"
    if isinstance(value, dt.datetime) and value.tzinfo:
        return value.astimezone(dt.UTC).replace(tzinfo=None)
    return value
