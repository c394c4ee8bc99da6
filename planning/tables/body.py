"""The rows under a header, without the blanks, totals and notes among them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from contracts.ingest.grids import Grid, GridCell
from contracts.ingest.grids.numbers import DecimalMark, readings
from planning.tables.cells import digits_of
from planning.tables.headings import Header

Cells = Sequence[GridCell]
_TOTAL = re.compile(
    r"(?:(?:grand|sub)[ -]?)?(?:totals?|sum|summe|gesamt|totale|totaal)\b.{0,60}|.{1,200} total:?",
    re.IGNORECASE,
)
_BARE_TOTAL = re.compile(r"(?:(?:grand|sub)[ -]?)?(?:totals?|sum|summe|gesamt)\W*", re.IGNORECASE)
_TEMPLATE_LABELS = frozenset(
    {"Column Name:", "Mandatory:", "Type:", "Info:", "Start entering data below this line"}
)
_FEWEST_WORDS_IN_A_NOTE = 3


@dataclass(slots=True)
class Body:
    numbers: list[int] = field(default_factory=list)  # as a spreadsheet shows them
    rows: list[Cells] = field(default_factory=list)
    skipped: dict[str, list[int]] = field(default_factory=dict)  # row numbers, by what they are


def read_body(grid: Grid, header: Header) -> Body:
    kinds = {place: header.table.column(name) for name, place in header.places.items()}
    required = [
        place for place, column in kinds.items() if column.required and not column.kind.numeric
    ]
    amounts = [*(place for place, column in kinds.items() if column.kind.numeric), *header.periods]
    rows = _with_merges_filled(grid, header.row)
    body = Body()
    for index in range(header.row + 1, len(rows)):
        row = rows[index]
        complete = len(required) > 1 and all(row[place].text for place in required)
        if row == rows[header.row]:
            reason = "a repeated header"
        elif header.table.system and row[0].text in _TEMPLATE_LABELS:
            reason = "part of the ERP's template"
        elif complete:
            reason = ""
        elif not any(cell.text or (cell.formula and '""' not in cell.formula) for cell in row):
            continue
        elif _is_total(rows, index, body, required, amounts):
            reason = "a total"
        else:
            reason = "a note" if _is_note(rows, index, required) else ""
        if reason:
            body.skipped.setdefault(reason, []).append(index + 1)
        else:
            body.numbers.append(index + 1)
            body.rows.append(row)
    return body


def _with_merges_filled(grid: Grid, header_row: int) -> Sequence[Cells]:
    """A cell merged downward speaks for each of its rows."""
    rows: list[Cells] = list(grid.rows)
    for top, left, bottom, _ in grid.merges:
        for index in range(top + 1, bottom + 1) if top > header_row else ():
            rows[index] = (*rows[index][:left], rows[top][left], *rows[index][left + 1 :])
    return rows


def _is_total(
    rows: Sequence[Cells], index: int, body: Body, required: list[int], amounts: list[int]
) -> bool:
    row = rows[index]
    labels = [cell.text for cell in row if cell.text and not digits_of(cell.text)]
    keys = [row[place].text for place in required if row[place].text]
    if not labels:
        return not keys and _ends_block(rows, index) and _adds_up(row, body, amounts)
    if len(required) > 1:
        return len(keys) < len(required) and any(map(_TOTAL.fullmatch, labels))
    # With a single key column, "Total" could be a code, so more must point to a total.
    alone = len(labels) == 1 and keys in ([], labels) and bool(_BARE_TOTAL.fullmatch(labels[0]))
    return alone and any(row[place].text for place in amounts) and _ends_block(rows, index)


def _adds_up(row: Cells, body: Body, amounts: list[int]) -> bool:
    def amount(cell: GridCell, mark: DecimalMark) -> Decimal:
        written = readings(digits_of(cell.text))
        return written.under(DecimalMark.POINT if cell.is_number else mark) or Decimal()

    filled = [place for place in amounts if row[place].text]
    return (
        bool(filled and body.rows)
        and not body.skipped.get("a total")
        and any(
            all(
                amount(row[at], mark) == sum(amount(each[at], mark) for each in body.rows)
                for at in filled
            )
            for mark in DecimalMark
        )
    )


def _ends_block(rows: Sequence[Cells], index: int) -> bool:
    return all(_filled(row) <= 1 for row in rows[index + 1 : index + 5]) and len(rows) - index < 10


def _is_note(rows: Sequence[Cells], index: int, required: list[int]) -> bool:
    """A comment, or a remark below the table, such as "Printed on 4 January"."""
    row = rows[index]
    if _filled(row) != 1 or not row[0].text:
        return False
    if row[0].text == "```" or (row[0].text.startswith("#") and len(required) > 1):
        return True
    wordy = len(row[0].text.split()) >= _FEWEST_WORDS_IN_A_NOTE or ": " in row[0].text
    apart = any(_filled(above) == 0 for above in rows[max(0, index - 3) : index])
    return wordy and _ends_block(rows, index) and (apart or len(required) > 1)


def _filled(row: Cells) -> int:
    return sum(bool(cell.text) for cell in row)
