"""OpenDocument spreadsheets (ODS)."""

import datetime as dt
import io
import zipfile
from collections.abc import Iterator
from typing import Any

from lxml import etree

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

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style")
)
_MOST_COLUMNS = 16_384


def read_ods(data: bytes) -> tuple[Grid, ...]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise BadInputError("it is protected by a password")
        parser = etree.XMLParser(resolve_entities=False, no_network=True)
        root: Any = etree.fromstring(archive.read("content.xml"), parser)
    hidden_styles = {
        style.getparent().get(f"{_STYLE}name")
        for style in root.iter(f"{_STYLE}table-properties")
        if style.get(f"{_TABLE}display") == "false"
    }
    return tuple(_sheet(table, hidden_styles) for table in root.iter(f"{_TABLE}table"))


def _sheet(table: Any, hidden_styles: set[str]) -> Grid:
    merges: list[Merge] = []
    rows = rectangle(_rows(table, merges))
    hidden = table.get(f"{_TABLE}style-name") in hidden_styles
    return Grid(table.get(f"{_TABLE}name", ""), rows, within(merges, rows), hidden)


def _rows(table: Any, merges: list[Merge]) -> Iterator[list[GridCell]]:
    """Blank rows repeat to the sheet's end, so they are held back until a filled one follows."""
    number = given = 0
    for element in table.iter(f"{_TABLE}table-row"):
        row = _row(element, number, merges)
        repeats = _count(element, "number-rows-repeated")
        if row:
            yield from ([] for _ in range(number - given))
            yield from (row for _ in range(repeats))
            given = number + repeats
        number += repeats


def _row(element: Any, number: int, merges: list[Merge]) -> list[GridCell]:
    row: list[GridCell] = []
    column = 0
    for child in element.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
        cell, repeats = _cell(child), _count(child, "number-columns-repeated")
        down, across = _count(child, "number-rows-spanned"), _count(child, "number-columns-spanned")
        if down * across > 1:
            merges.append(Merge(number, column, number + down - 1, column + across - 1))
        if cell.text or cell.formula:
            if column + repeats > _MOST_COLUMNS:
                raise BadInputError(f"row {number + 1} has more than {_MOST_COLUMNS:,} columns")
            row += [BLANK] * (column - len(row)) + [cell] * repeats
        column += repeats
    return row


def _count(element: Any, attribute: str) -> int:
    return max(1, min(int(element.get(_TABLE + attribute, 1)), MOST_CELLS))


def _cell(element: Any) -> GridCell:
    kind = element.get(f"{_OFFICE}value-type")
    formula = element.get(f"{_TABLE}formula", "").removeprefix("of:")
    shown = "\n".join(map(_paragraph, element.iterchildren(f"{_TEXT}p")))
    if kind == "date":
        return stored_cell(dt.datetime.fromisoformat(element.get(f"{_OFFICE}date-value")))
    if kind not in {"float", "currency", "percentage"}:
        return stored_cell(shown, formula=formula)
    number_format = ""
    if kind == "percentage":
        number_format = "0%"
    elif currency := element.get(f"{_OFFICE}currency"):
        number_format = f"[${currency}] 0.00"
    elif shown.isdigit() and shown.startswith("0"):
        number_format = "0" * len(shown)
    return stored_cell(float(element.get(f"{_OFFICE}value")), number_format, formula)


def _paragraph(element: Any) -> str:
    if element.tag in {f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"}:
        return " "
    return (element.text or "") + "".join(
        _paragraph(child) + (child.tail or "") for child in element
    )
