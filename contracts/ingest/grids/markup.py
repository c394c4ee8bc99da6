"""The web pages and XML files that older systems save under the name of an Excel workbook."""

import re
from collections.abc import Iterator
from typing import Any

from lxml import etree, html

from contracts.domain.errors import BadInputError
from contracts.ingest.grids.model import BLANK, Grid, GridCell, rectangle

_SPREADSHEET = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{_SPREADSHEET}}}"
_OPENING = re.compile(
    r"\s*<(?:\?xml|!doctype|html|head|meta|style|table|workbook)\b", re.IGNORECASE
)
_MOST_COLUMNS = 16_384


def is_markup(text: str) -> bool:
    return _OPENING.match(text) is not None


def read_markup(text: str) -> tuple[Grid, ...]:
    body = re.sub(r"^\s*<\?xml[^>]*>", "", text)
    try:
        grids = _xml_sheets(body) if f'xmlns="{_SPREADSHEET}"' in body else _html_tables(body)
    except (etree.LxmlError, ValueError) as error:
        raise BadInputError("its markup is damaged") from error
    if not grids:
        raise BadInputError("it is a web page or an XML file with no table in it")
    return grids


def _html_tables(text: str) -> tuple[Grid, ...]:
    page: Any = html.document_fromstring(text)
    innermost = page.xpath("//table[not(.//table)]")
    rows = (_html_row(row) for table in innermost for row in table.iter("tr"))
    return (Grid("", rectangle(rows)),) if innermost else ()


def _html_row(row: Any) -> list[GridCell]:
    cells: list[GridCell] = []
    for cell in row.iterchildren("td", "th"):
        if int(cell.get("rowspan") or 1) > 1:
            raise BadInputError("it is a web page with merged rows: save it as XLSX or CSV")
        cells.append(GridCell(" ".join(cell.text_content().split())))
        cells += _blanks(int(cell.get("colspan") or 1) - 1)
    return cells


def _xml_sheets(text: str) -> tuple[Grid, ...]:
    root: Any = etree.fromstring(text, etree.XMLParser(resolve_entities=False, no_network=True))
    return tuple(
        Grid(sheet.get(f"{_SS}Name", ""), rectangle(_xml_rows(sheet)))
        for sheet in root.iter(f"{_SS}Worksheet")
    )


def _xml_rows(sheet: Any) -> Iterator[list[GridCell]]:
    last = 0
    for row in sheet.iter(f"{_SS}Row"):
        number = int(row.get(f"{_SS}Index", last + 1))
        yield from ([] for _ in range(number - last - 1))
        last = number
        cells: list[GridCell] = []
        for cell in row.iterchildren(f"{_SS}Cell"):
            cells += _blanks(int(cell.get(f"{_SS}Index", 0)) - 1 - len(cells))
            data = cell.find(f"{_SS}Data")
            cells.append(BLANK if data is None else _xml_cell(data))
            cells += _blanks(int(cell.get(f"{_SS}MergeAcross", 0)))
        yield cells


def _xml_cell(data: Any) -> GridCell:
    return GridCell("".join(data.itertext()).strip(), data.get(f"{_SS}Type") == "Number")


def _blanks(count: int) -> list[GridCell]:
    return [BLANK] * min(count, _MOST_COLUMNS)
