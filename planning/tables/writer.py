"""The one writer of spreadsheets. Text stays text, whatever it starts with."""

import csv
import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from itertools import chain, islice
from typing import Any
from xml.sax.saxutils import escape

from contracts.domain.errors import BadInputError
from planning.tables.zipping import stream_zip

CellValue = str | int | Decimal | dt.date | None
TEXT_FORMAT, DATE_FORMAT = "@", "yyyy-mm-dd"
MOST_ROWS = 1_048_575

# Apostrophes in front are guarded too, so that our reader can undo exactly one.
_RUNS_AS_FORMULA = re.compile(r"'*\s*[=+\-@]|[\t\r]")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ROWS_A_CHUNK = 1000
_LONGEST_CELL, _LONGEST_NAME = 32_767, 31
_NARROWEST, _WIDEST = 12, 60
_EACH_MANNER = ("plain", "=guarded", dt.date.max, dt.datetime.max)


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    headings: Sequence[str]
    rows: Iterable[Sequence[CellValue]] = ()  # read once, so it may be a generator
    formats: Mapping[str, str] = field(default_factory=dict)  # number formats, by heading

    @property
    def column_formats(self) -> list[str]:
        return [self.formats.get(heading, "") for heading in self.headings]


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
        target, rows = _begin(book, sheet)
        formats, last = sheet.column_formats, 1
        for number, row in rows:
            target.append(list(map(partial(_cell, target), row, formats)))
            last = number
        _filter(target, sheet, last)
    return _saved(book)


def stream_xlsx(sheet: Sheet) -> Iterator[bytes]:
    """openpyxl gives nothing before the last row. So it makes all but the rows, and we add them."""
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    target, rows = _begin(book, sheet)
    styles = [
        {_manner(value): _cell(target, value, number_format).style_id for value in _EACH_MANNER}
        for number_format in sheet.column_formats
    ]
    _filter(target, sheet, MOST_ROWS + 1)
    with zipfile.ZipFile(io.BytesIO(_saved(book))) as empty:
        parts: dict[str, Iterable[bytes]] = {name: [empty.read(name)] for name in empty.namelist()}
    path = target.path.lstrip("/")
    head, end, tail = b"".join(parts.pop(path)).partition(b"</sheetData>")
    parts[path] = chain([head], (_row_xml(*row, styles) for row in rows), [end, tail])
    yield from stream_zip(parts.items())


def check_fits_workbook(name: str, rows: int) -> None:
    if rows > MOST_ROWS:
        raise BadInputError(f"{name} has more rows than a workbook holds: export CSV")


def _begin(book: Any, sheet: Sheet) -> tuple[Any, Iterator[tuple[int, Sequence[CellValue]]]]:
    """A worksheet with its widths and header, and the rows still to write, with their numbers."""
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    target = book.create_sheet(re.sub(r"[\\/?*:\[\]]", " ", sheet.name)[:_LONGEST_NAME])
    rows = iter(sheet.rows)
    sample = list(islice(rows, _ROWS_A_CHUNK))
    for place, heading in enumerate(sheet.headings):
        longest = max(len(_csv_field(each)) for each in [heading, *(row[place] for row in sample)])
        column = target.column_dimensions[get_column_letter(place + 1)]
        column.width = min(max(longest + 4, _NARROWEST), _WIDEST)
        column.number_format = sheet.formats.get(heading) or "General"
    target.freeze_panes = "A2"
    header = [_cell(target, heading) for heading in sheet.headings]
    for each in header:
        each.font, each.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", "1F3A5F")
    target.append(header)

    def numbered() -> Iterator[tuple[int, Sequence[CellValue]]]:
        for count, row in enumerate(chain(sample, rows), 1):
            check_fits_workbook(sheet.name, count)
            yield count + 1, row

    return target, numbered()


def _cell(target: Any, value: CellValue, number_format: str = "") -> Any:
    from openpyxl.cell import WriteOnlyCell

    made = WriteOnlyCell(target, _storable(value))
    if isinstance(value, str):
        made.data_type = "s"
        if _RUNS_AS_FORMULA.match(value):
            made.quotePrefix = True  # so that editing the cell does not run it either
    if number_format:
        made.number_format = number_format
    return made


def _filter(target: Any, sheet: Sheet, last_row: int) -> None:
    from openpyxl.utils import get_column_letter

    target.auto_filter.ref = f"A1:{get_column_letter(len(sheet.headings))}{last_row}"


def _saved(book: Any) -> bytes:
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _manner(value: CellValue) -> str:
    """Values of one manner take the same style in a column."""
    if isinstance(value, dt.date):
        return "time" if isinstance(value, dt.datetime) else "day"
    return "guarded" if isinstance(value, str) and _RUNS_AS_FORMULA.match(value) else "plain"


def _row_xml(number: int, row: Sequence[CellValue], styles: Sequence[Mapping[str, int]]) -> bytes:
    from openpyxl.utils import get_column_letter
    from openpyxl.utils.datetime import to_excel

    cells = []
    for place, (value, style) in enumerate(zip(row, styles, strict=True), 1):
        opening = f'<c r="{get_column_letter(place)}{number}" s="{style[_manner(value)]}"'
        stored = _storable(value)
        if isinstance(stored, str):
            text = escape(stored, {"\r": "&#13;"})
            cells.append(f'{opening} t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>')
        elif stored is not None:
            if isinstance(stored, dt.date):
                stored = to_excel(stored)  # type: ignore[no-untyped-call]
            cells.append(f"{opening}><v>{_csv_field(stored)}</v></c>")
    return f'<row r="{number}">{"".join(cells)}</row>'.encode()


def _storable(value: CellValue) -> Any:
    if isinstance(value, str):
        text = _NOT_IN_XML.sub("\ufffd", value)
        return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 1] + "…"
    if isinstance(value, dt.datetime) and value.tzinfo:
        return value.astimezone(dt.UTC).replace(tzinfo=None)
    return value
