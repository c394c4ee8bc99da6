"""Find a table's headers, and cut it into sections that each lie under one."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from contracts.domain.text import Cell
from contracts.extraction.price_lists.headings import Heading, read_heading
from contracts.extraction.price_lists.vocabulary import (
    NAMING_ROLES,
    PRICE_WORDS,
    TERM_ROLES,
    Role,
    wording,
)

Cells = Sequence[Cell]
_VALUE = re.compile(r"[^\w]{0,3}(?:[A-Z]{2,3}\W{0,2})?\d[\d.,'’ ]*\W{0,2}(?:[A-Z]{3})?")
_SUM_OF_MONEY = re.compile(r"[$€£¥₹₽] ?\d|\d ?[€₽]|\b(?:USD|EUR|GBP) ?\d|\d ?(?:USD|EUR|GBP)\b")
_TWO_DECIMALS = re.compile(r"[\d.,' ]+[.,]\d\d")
_LABELLED = re.compile(r"[^\W\d]\.?: +\S")
_MOST_HEADER_ROWS = 3
_SAMPLED_ROWS = 12


@dataclass(frozen=True, slots=True)
class Column:
    place: int
    heading: Heading
    cells: tuple[Cell, ...]  # its header cells, the nearest to the values first
    guessed: bool = False  # told by its values, not by its heading

    @property
    def role(self) -> Role | None:
        return self.heading.role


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


def distinct(row: Cells) -> list[Cell]:
    """A row's filled cells, with a merged one only once."""
    return list({cell.span: cell for cell in row if cell.text}.values())


def is_value(cell: Cell) -> bool:
    return cell.is_number or bool(len(cell.text) < 40 and _VALUE.fullmatch(cell.text))


def _may_be_a_new_header(row: Cells, section: Section) -> bool:
    if any(
        column.cells
        and column.role in NAMING_ROLES
        and row[column.place].text == column.cells[0].text
        for column in section.columns
    ):
        return True
    return not any(map(is_value, row)) and any(
        read_heading(cell.text).role in TERM_ROLES for cell in row if cell.text
    )


def _header_at(rows: Sequence[Cells], index: int, about_prices: bool) -> tuple[Section, int] | None:
    filled = distinct(rows[index])
    if len(filled) < 2 or any(
        _LABELLED.search(cell.text) and not read_heading(cell.text).band for cell in filled
    ):
        return None
    if not any(read_heading(cell.text).role for cell in filled):
        return None
    stop = index + 1
    while stop < min(len(rows) - 1, index + _MOST_HEADER_ROWS) and _extends_header(
        rows[stop], rows[stop - 1]
    ):
        stop += 1
    columns = [_column(place, rows[index:stop]) for place in range(len(rows[index]))]
    above = rows[index - 1] if index else ()
    columns = _with_guesses(
        _settled(columns, above), rows[stop : stop + _SAMPLED_ROWS], about_prices
    )
    return (Section(columns, above), stop) if _is_header(columns) else None


def _extends_header(row: Cells, upper: Cells) -> bool:
    """A second language, a wrapped heading, units in brackets, or the tiers under "Price"."""
    own = [
        cell for cell, over in zip(row, upper, strict=True) if cell.text and cell.span != over.span
    ]
    named = [
        place for place, cell in enumerate(upper) if read_heading(cell.text).role in NAMING_ROLES
    ]
    headings = [read_heading(cell.text) for cell in own]
    if not own or any(row[at] in own and len(distinct(row)) == 1 for at in {0, *named}):
        return False
    if any(map(is_value, own)) or any(heading.band for heading in headings):
        bands = [heading.band.low or 0 for heading in headings if heading.band]
        unnamed = all(
            row[at] not in own or read_heading(row[at].text).role in NAMING_ROLES for at in named
        )
        tiers = len(bands) > 1 and all(a < b and not b % 1 for a, b in pairwise(bands))
        spans = any(not cell.text or cell.span == left.span for left, cell in pairwise(upper))
        return (
            tiers and unnamed and spans and not any(_SUM_OF_MONEY.search(cell.text) for cell in own)
        )
    joined = [
        read_heading(f"{over.text} {cell.text}")
        for cell, over in zip(row, upper, strict=True)
        if cell in own
    ]
    known = sum(bool(heading.role and not heading.lead_time) for heading in headings)
    if known > 1 and known * 2 >= len(own):
        return not any(
            cell.text != over.text and re.search(r"\d\d", cell.text) and at in named
            for at, (cell, over) in enumerate(zip(row, upper, strict=True))
        )
    wordy = not any(
        re.search(r"\d", cell.text) and not each.basis
        for cell, each in zip(own, headings, strict=True)
    )
    unnamed = all(
        row[at] not in own or wording(row[at].text) in {" number ", " code "} for at in named
    )
    return wordy and unnamed and all(heading.role for heading in joined)


def _column(place: int, header: Sequence[Cells]) -> Column:
    cells = distinct([row[place] for row in header])
    if not cells:
        return Column(place, Heading(), ())
    own = read_heading(cells[-1].text)
    if own.band and not header[0][place].text:  # "Price" stands over the first of its tiers only
        cells = distinct(header[0][:place])[-1:] + cells
    joined = read_heading(" ".join(cell.text for cell in cells))
    if own.band or own.lead_time:
        upper = read_heading(cells[0].text)
        if upper.role not in {Role.PRICE, Role.QUANTITY, Role.FROM, Role.MOQ, Role.LEAD_TIME, None}:
            return Column(place, upper, tuple(reversed(cells)))
        chosen = replace(
            own,
            words=joined.words,
            currency=own.currency or upper.currency,
            basis=own.basis or upper.basis,
        )
    elif (
        joined.role in TERM_ROLES | {Role.TOTAL, Role.FROM, Role.TO}
        and own.role not in {*NAMING_ROLES, Role.CURRENCY}
        and (own.role not in TERM_ROLES or joined.role in {own.role, Role.TOTAL})
    ):
        chosen = joined
    else:
        chosen = own if own.role else joined if joined.role else read_heading(cells[0].text)
    return Column(place, chosen, tuple(reversed(cells)))


def _settled(columns: list[Column], above: Cells) -> list[Column]:
    """Undo readings that a heading allows alone, but not beside its neighbours."""
    bands = [column.heading.band for column in columns if column.heading.band]
    timed = sum(column.heading.lead_time is not None for column in columns)
    lows = [band.low or 0 for band in bands]
    in_order = (
        len(lows) > 1
        and not any(low % 1 for low in lows)
        and (lows == sorted(set(lows)) or all(band.marked for band in bands))
    )
    years = len(lows) > 1 and all(2000 < a == b - 1 < 2100 for a, b in pairwise(lows))
    over = distinct(above)
    title = (
        over[-1] if over and PRICE_WORDS.match(wording(over[-1].text)) and len(over) == 1 else None
    )
    settled = []
    for column in columns:
        heading = column.heading
        said = PRICE_WORDS.match(heading.words) or heading.currency
        if heading.band and years:
            heading = replace(
                heading,
                band=None,
                year=int(heading.band.low or 0),
                role=Role.PRICE if said or title else Role.OTHER,
            )
        elif not said and (
            (heading.band and not (in_order or heading.band.marked))
            or (heading.lead_time and timed < 2)
        ):
            heading = Heading(words=heading.words)
        settled.append(replace(column, heading=heading))
    return settled


def _with_guesses(
    columns: list[Column], sample: Sequence[Cells], about_prices: bool
) -> list[Column]:
    """A column with no heading that we know may still hold the parts, or sums of money."""
    roles = {column.role for column in columns}
    guessed = list(columns)
    for column in (column for column in columns if column.role is None):
        texts = [row[column.place].text for row in sample if row[column.place].text]
        money = sum(
            bool(_SUM_OF_MONEY.search(text) and len(text) < 20)
            or (about_prices and bool(_TWO_DECIMALS.fullmatch(text)))
            for text in texts
        )
        role = None
        if texts and money * 2 > len(texts):
            role = (
                None if Role.PRICE in roles or not roles.intersection(NAMING_ROLES) else Role.PRICE
            )
        elif (
            texts
            and column.place <= 1
            and not {each.role for each in guessed} & {*NAMING_ROLES, Role.FROM}
        ):
            bands = [read_heading(text).band for text in texts]
            if all(band and (band.marked or band.unit) for band in bands):
                role = Role.FROM
            elif not _counts_lines(texts):
                role = Role.PART
        if role:
            guessed[column.place] = replace(
                column, heading=replace(column.heading, role=role), guessed=True
            )
    return guessed


def _counts_lines(texts: Sequence[str]) -> bool:
    return all(re.fullmatch(r"\d{1,2}\.?", text) for text in texts)


def _is_header(columns: Sequence[Column]) -> bool:
    """Values in it, such as the "100" of "MOQ | 100", show that a row is no header."""
    if any(
        column.role is None and column.cells and is_value(column.cells[0]) for column in columns
    ):
        return False
    stated = Counter(column.role for column in columns if not column.guessed)
    roles = {column.role for column in columns}
    terms = sum(stated[role] for role in TERM_ROLES)
    if any(stated[role] for role in NAMING_ROLES):
        return bool(roles & TERM_ROLES) or {Role.QUANTITY, Role.TOTAL} <= roles
    guessed_cells = [cell for column in columns if column.guessed for cell in column.cells]
    if any(re.search(r"\d", cell.text) for cell in guessed_cells):
        return False
    by_quantity = stated[Role.PRICE] and roles & {Role.QUANTITY, Role.FROM, Role.TO}
    return (
        bool(by_quantity) or terms > 1 or (terms == 1 and Role.PART in roles and len(columns) > 2)
    )


def transposed(rows: Sequence[Cells]) -> Iterator[Sequence[Cells]]:
    """The table turned over, if its first column holds the headings and it has several parts."""
    body = [row for row in rows if len(distinct(row)) > 2]
    roles = [read_heading(row[0].text) for row in body[:_SAMPLED_ROWS]]
    known = [heading for heading in roles if heading.role]
    if (
        len(known) > 1
        and len(known) * 2 > len(roles)
        and any(each.role in TERM_ROLES for each in known)
    ):
        across = sum(
            read_heading(cell.text).role in {*TERM_ROLES, *NAMING_ROLES}
            and not read_heading(cell.text).band
            for row in body[:_SAMPLED_ROWS]
            for cell in row[1:]
        )
        if not across and any(not each.band for each in known if each.role in TERM_ROLES):
            yield list(zip(*body, strict=True))
