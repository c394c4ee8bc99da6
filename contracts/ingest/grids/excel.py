"""Excel workbooks, new (XLSX) and old (XLS)."""

import io
import warnings
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any

import openpyxl
import xlrd
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils.cell import range_boundaries
from openpyxl.worksheet._reader import WorkSheetParser

from contracts.domain.errors import BadInputError
from contracts.ingest.grids.model import (
    BLANK,
    MOST_CELLS,
    Grid,
    GridCell,
    Merge,
    rectangle,
    stored_cell,
    within,
)


class _ValueAndFormulaParser(WorkSheetParser):
    """openpyxl's public readers give a formula or its saved value. One pass here gives both."""

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        cell["formula"] = ""
        if len(element) and element[0].tag.endswith("}f"):
            formula = self.parse_formula(element)  # type: ignore[no-untyped-call]
            cell["formula"] = formula if isinstance(formula, str) else f"={element[0].text or ''}"
        return cell


def read_xlsx(data: bytes) -> tuple[Grid, ...]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions that we do not use
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
        try:
            return tuple(_xlsx_sheet(book, sheet) for sheet in book.worksheets)
        finally:
            book.close()


def _xlsx_sheet(book: Any, sheet: Any) -> Grid:
    with sheet._get_source() as source:
        parser = _ValueAndFormulaParser(
            source,
            sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
        )
        rows = rectangle(_xlsx_rows(sheet, parser))
    merged: Any = parser.merged_cells
    bounds: list[Any] = [range_boundaries(area.ref) for area in merged.mergeCell] if merged else []
    merges = (Merge(top - 1, left - 1, low - 1, right - 1) for left, top, right, low in bounds)
    return Grid(sheet.title, rows, within(merges, rows), sheet.sheet_state != "visible")


def _xlsx_rows(sheet: Any, parser: Any) -> Iterator[list[GridCell]]:
    @cache
    def number_format(style: int) -> str:
        try:
            return ReadOnlyCell(sheet, 1, 1, None, style_id=style).number_format or ""
        except IndexError:
            return ""

    shared_cell = lru_cache(maxsize=100_000, typed=True)(stored_cell)
    last = 0
    for number, cells in parser.parse():
        if number > MOST_CELLS:
            raise BadInputError(f"sheet {sheet.title} has a row numbered {number}")
        yield from ([] for _ in range(number - last - 1))
        last = number
        row: list[GridCell] = []
        for cell in cells:
            if cell["value"] is not None or cell["formula"]:
                row += [BLANK] * (cell["column"] - 1 - len(row))
                shown_as = number_format(cell["style_id"] or 0)
                row.append(shared_cell(cell["value"], shown_as, cell["formula"]))
        yield row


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
