"""Find a table's headers, and cut it into sections that each lie under one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from contracts.extraction.price_lists.columns import (
    Cells,
    Column,
    distinct,
    is_ladder,
    is_value,
    read_columns,
)
from contracts.extraction.price_lists.headings import SUM_OF_MONEY, read_heading
from contracts.extraction.price_lists.vocabulary import NAMING_ROLES, TERM_ROLES, Role, wording

_LABELLED = re.compile(r"[^\W\d]\.?: +[^\s(]")
_CENTS = re.compile(r"\d[.,]\d\d(?!\d)")
_DIGIT = re.compile(r"\d")
_SPANNING = frozenset({Role.PRICE, Role.QUANTITY, Role.FROM, Role.MOQ})
_MOST_HEADER_ROWS = 3
_SAMPLED_ROWS = 12


@dataclass(slots=True)
class Section:
    columns: list[Column]
    above: Cells = ()  # the row over the header, which may name a supplier for each group
    rows: list[Cells] = field(default_factory=list)


def split_table(
    rows: Sequence[Cells], *, about_prices: bool, carried: Section | None = None
) -> tuple[list[Cells], list[Section]]:
    """The rows above the first header, and the sections. `carried` heads a table that has none."""
    banner: list[Cells] = []
    sections = [replace(carried, rows=[])] if carried else []
    index = 0
    while index < len(rows):
        found = None
        if not sections or _may_be_a_new_header(rows[index], sections[-1]):
            found = _header_at(rows, index, about_prices)
        if found:
            section, index = found
            sections.append(section)
        else:
            (sections[-1].rows if sections else banner).append(rows[index])
            index += 1
    return banner, [section for section in sections if section.rows]


def turned_over(rows: Sequence[Cells]) -> list[Cells]:
    """The table with rows and columns swapped, if its first column holds the headings."""
    sample = [row for row in rows[: 2 * _SAMPLED_ROWS] if len(distinct(row)) > 2]
    down = [_names_a_column(row[0].text) for row in sample]
    if sum(down) < 2 or sum(down) * 2 <= len(down):
        return []
    if any(_names_a_column(cell.text) for row in sample for cell in row[1:]):
        return []
    return list(zip(*(row for row in rows if len(distinct(row)) > 2), strict=True))


def _names_a_column(text: str) -> bool:
    heading = read_heading(text)
    return heading.role not in {None, Role.OTHER} and not (heading.band or heading.lead_time)


def _may_be_a_new_header(row: Cells, section: Section) -> bool:
    naming = (each for each in section.columns if each.label and each.role in NAMING_ROLES)
    if any(row[column.place].text == column.label for column in naming):
        return True
    return not any(map(is_value, row)) and any(
        read_heading(cell.text).role in TERM_ROLES for cell in row if cell.text
    )


def _header_at(rows: Sequence[Cells], index: int, about_prices: bool) -> tuple[Section, int] | None:
    if not _may_open_a_header(distinct(rows[index])):
        return None
    stop, last = index + 1, min(len(rows) - 1, index + _MOST_HEADER_ROWS)
    while stop < last and _extends_header(rows[stop], rows[stop - 1]):
        stop += 1
    sample = rows[stop : stop + _SAMPLED_ROWS]
    columns = read_columns(rows[index:stop], sample, about_prices=about_prices)
    section = Section(columns, rows[index - 1] if index else ())
    return (section, stop) if _is_header(columns) else None


def _may_open_a_header(cells: Cells) -> bool:
    """A row that states something, such as "MOQ | 100" or "Validity: 45 days", is no header."""
    headings = [read_heading(cell.text) for cell in cells]
    if len(cells) < 2 or not any(each.role or each.payable for each in headings):
        return False
    if any(label.text.endswith(":") and is_value(cell) for label, cell in pairwise(cells)):
        return False
    for cell, heading in zip(cells, headings, strict=True):
        is_band = heading.band and not (heading.band.low or 0) % 1 and not _CENTS.search(cell.text)
        if not is_band and (_LABELLED.search(cell.text) or SUM_OF_MONEY.search(cell.text)):
            return False
    if any(
        left.role is Role.CURRENCY and right.currency and len(right.words) < 6
        for left, right in pairwise(headings)
    ):
        return False
    figures = [each for each in headings if each.band or each.lead_time]
    labelled = any(
        left.role in TERM_ROLES and right in figures for left, right in pairwise(headings)
    )
    return len(figures) > 1 or not labelled or any(each.role in NAMING_ROLES for each in headings)


def _extends_header(row: Cells, upper: Cells) -> bool:
    """A second language, a wrapped heading, units in brackets, or the tiers under "Price"."""
    own = [
        (cell, over) for cell, over in zip(row, upper, strict=True) if cell.text and cell != over
    ]
    under_names = [cell for cell, over in own if read_heading(over.text).role in NAMING_ROLES]
    if not own or (len(own) == 1 and (under_names or row[0].text)):
        return False
    headings = [read_heading(cell.text) for cell, _ in own]
    if any(is_value(cell) for cell, _ in own) or any(each.band for each in headings):
        names_a_part = any(read_heading(cell.text).role not in NAMING_ROLES for cell in under_names)
        return not names_a_part and _heads_tiers(row, upper)
    known = sum(bool(each.role and not each.lead_time) for each in headings)
    if known > 1 and known * 2 >= len(own):
        return not any(_DIGIT.search(cell.text) for cell in under_names)
    return (
        all(wording(cell.text) in {" number ", " code "} for cell in under_names)
        and all(each.basis for each in headings if _DIGIT.search(each.words))
        and all(read_heading(f"{over.text} {cell.text}").role for cell, over in own)
    )


def _heads_tiers(row: Cells, upper: Cells) -> bool:
    """A rising run of quantities, under a heading that spans them and is about prices."""
    places = [place for place, cell in enumerate(row) if read_heading(cell.text).band]
    bands = [read_heading(cell.text).band for cell in distinct([row[at] for at in places])]
    if not is_ladder([band.low or 0 for band in bands if band]):
        return False
    over = [read_heading(cell.text) for cell in distinct([upper[at] for at in places])]
    spanned = len(over) < len(bands) and all(each.role in _SPANNING for each in over)
    values = [cell for place, cell in enumerate(row) if place not in places and is_value(cell)]
    return spanned and not values


def _is_header(columns: Sequence[Column]) -> bool:
    unknown = [column for column in columns if column.cells and (column.guessed or not column.role)]
    if any(is_value(column.cells[0]) for column in unknown):
        return False
    stated = [column.role for column in columns if not column.guessed]
    roles = {column.role for column in columns}
    if any(role in NAMING_ROLES for role in stated):
        return (
            bool(roles & TERM_ROLES) or {Role.QUANTITY, Role.TOTAL} <= roles or Role.FROM in roles
        )
    if any(column.guessed and _DIGIT.search(column.label) for column in unknown):
        return False
    terms = sum(role in TERM_ROLES for role in stated)
    varies = Role.PRICE in stated or (Role.LEAD_TIME in stated and len(columns) == 2)
    by_quantity = varies and roles & {Role.QUANTITY, Role.FROM, Role.TO}
    by_part = terms == 1 and Role.PART in roles and len(columns) > 2
    return terms > 1 or bool(by_quantity) or by_part
