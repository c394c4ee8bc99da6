"""Excel workbooks, new (XLSX) and old (XLS)."""

import io
import string
import warnings
from collections.abc import Iterator
from typing import Any

import openpyxl
import xlrd
from lxml import etree
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import SHEET_MAIN_NS

from contracts.ingest.grids.model import (
    BLANK,
    Grid,
    GridCell,
    Merge,
    rectangle,
    stored_cell,
    within,
)

_ROW, _COLUMN, _MERGE, _FORMULA = (
    f"{{{SHEET_MAIN_NS}}}{name}" for name in ("row", "col", "mergeCell", "f")
)


def read_xlsx(data: bytes) -> tuple[Grid, ...]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions that we do not use
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
        try:
            return tuple(_xlsx_sheet(book, sheet) for sheet in book.worksheets)
        finally:
            book.close()


def _xlsx_sheet(book: Any, sheet: Any) -> Grid:
    reader = _SheetReader(book, sheet)
    with sheet._get_source() as source:
        rows = rectangle(reader.rows(source))
    hidden = sheet.sheet_state != "visible"
    notices = (
        f"the sheet {sheet.title} has hidden rows or columns, which were read like the others",
    )
    return Grid(
        sheet.title, rows, within(reader.merges, rows), hidden, notices=notices[: reader.hides_some]
    )


class _SheetReader:
    """openpyxl's own readers give a formula or its saved value, never both, and no merges unless
    the whole sheet is in memory. Here it converts the cells, each distinct one once.
    """

    def __init__(self, book: Any, sheet: Any) -> None:
        self.merges: list[Merge] = []
        self.hides_some = False
        self._sheet = sheet
        self._known: dict[tuple[str, str, str], GridCell] = {}
        self._parser: Any = WorkSheetParser(
            io.BytesIO(),
            sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
        )

    def rows(self, source: Any) -> Iterator[list[GridCell]]:
        last = 0
        for _, element in etree.iterparse(
            source, tag=(_ROW, _COLUMN, _MERGE), resolve_entities=False
        ):
            self.hides_some |= element.get("hidden") in ("1", "true")
            if element.tag == _MERGE:
                bounds: Any = range_boundaries(element.get("ref"))
                left, top, right, bottom = (number - 1 for number in bounds)
                self.merges.append(Merge(top, left, bottom, right))
            elif element.tag == _ROW:
                number = int(float(element.get("r", last + 1)))
                yield from ([] for _ in range(number - last - 1))
                yield self._row(element)
                last = number
            element.clear()
            while element.getprevious() is not None:
                del element.getparent()[0]

    def _row(self, element: Any) -> list[GridCell]:
        row: list[GridCell] = []
        column = 0
        for cell in element:
            letters = cell.get("r", "").rstrip(string.digits)
            column = column_index_from_string(letters) if letters else column + 1
            if len(cell):
                row += [BLANK] * (column - 1 - len(row))
                row.append(self._cell(cell))
        return row

    def _cell(self, element: Any) -> GridCell:
        content = element[0]
        if content.tag == _FORMULA:
            formula = self._parser.parse_formula(element)
            written = formula if isinstance(formula, str) else f"={content.text or ''}"
            return self._converted(element, written)
        text = "".join(content.itertext()) if len(content) else content.text
        key = (element.get("t"), element.get("s"), text)
        if key not in self._known:
            self._known[key] = self._converted(element)
        return self._known[key]

    def _converted(self, element: Any, formula: str = "") -> GridCell:
        parsed = self._parser.parse_cell(element)
        try:
            styled = ReadOnlyCell(self._sheet, 1, 1, None, style_id=parsed["style_id"] or 0)
            number_format = styled.number_format or ""
        except IndexError:
            number_format = ""
        return stored_cell(parsed["value"], number_format, formula)


def read_xls(data: bytes) -> tuple[Grid, ...]:
    """The old format keeps formulas compiled, so only their saved values are read."""
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return tuple(_xls_sheet(book, sheet) for sheet in book.sheets())


def _xls_sheet(book: Any, sheet: Any) -> Grid:
    rows = rectangle([_xls_cell(book, cell) for cell in row] for row in sheet.get_rows())
    merges = (Merge(top, left, low - 1, end - 1) for top, low, left, end in sheet.merged_cells)
    return Grid(sheet.name, rows, within(merges, rows), sheet.visibility != 0)


def _xls_cell(book: Any, cell: Any) -> GridCell:
    value = cell.value
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= value < 2_958_466:
        value = xlrd.xldate_as_datetime(value, book.datemode)
    elif cell.ctype == xlrd.XL_CELL_ERROR:
        value = xlrd.error_text_from_code.get(value, "#N/A")
    elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
        value = bool(value)
    shown_as = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return stored_cell(value, shown_as.format_str if shown_as else "")
