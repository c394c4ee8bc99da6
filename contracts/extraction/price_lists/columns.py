"""What each column holds, told from its header cells, its neighbours and its values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

from contracts.domain.text import Cell, Span
from contracts.extraction.price_lists.headings import SUM_OF_MONEY, Heading, read_heading
from contracts.extraction.price_lists.vocabulary import (
    NAMING_ROLES,
    ONE_OFF,
    PRICE_WORDS,
    TERM_ROLES,
    Role,
)
from contracts.extraction.units import unit_of

Cells = Sequence[Cell]
_VALUE = re.compile(r"[^\w]{0,3}(?:[A-Z]{2,3}\W{0,2})?\d[\d.,'’ ]*\W{0,2}(?:[A-Z]{3})?")
_TWO_DECIMALS = re.compile(r"[\d.,' ]+[.,]\d\d")
_CODE = re.compile(r"(?=.*\d)(?=.*[A-Z])\w\S{2,29}|0\d{3,11}|\d{7,12}")
_FAMILY = re.compile(r"(?:(?:product|part|item) )?(?:family|series)", re.IGNORECASE)
_OVER_TIERS = frozenset({Role.PRICE, Role.QUANTITY, Role.FROM, Role.MOQ, Role.LEAD_TIME, None})
_LONGEST_VALUE = 40


@dataclass(frozen=True, slots=True)
class Column:
    place: int
    heading: Heading
    cells: tuple[Cell, ...]  # its header cells, the nearest to the values first
    guessed: bool = False  # told by its values, not by its heading

    @property
    def role(self) -> Role | None:
        return self.heading.role

    @property
    def label(self) -> str:
        return self.cells[0].text if self.cells else ""


def distinct(row: Cells) -> list[Cell]:
    """A row's filled cells, with a merged one only once."""
    return list({cell.span: cell for cell in row if cell.text}.values())


def piece_of(cell: Cell, start: int, end: int) -> Cell:
    return Cell(Span(cell.span.start + start, cell.span.start + end), cell.text[start:end])


def lines_of(cell: Cell) -> list[Cell]:
    return [piece_of(cell, *found.span()) for found in re.finditer(r"\S.*", cell.text)]


def is_value(cell: Cell) -> bool:
    return cell.is_number or bool(len(cell.text) < _LONGEST_VALUE and _VALUE.fullmatch(cell.text))


def is_code(text: str) -> bool:
    return bool(len(text) < _LONGEST_VALUE and _CODE.fullmatch(text))


def is_ladder(counts: Sequence[Decimal | int]) -> bool:
    rising = all(low < high for low, high in pairwise(counts))
    return len(counts) > 1 and rising and not any(count % 1 for count in counts)


def read_columns(
    header: Sequence[Cells], sample: Sequence[Cells], *, about_prices: bool
) -> list[Column]:
    columns = [_column(place, header) for place in range(len(header[0]))]
    columns = _beside_each_other(_with_small_tiers(columns))
    implied = [each for each in columns if each.role is Role.PRICE and _is_implied(each.heading)]
    if not _hold_prices(implied, columns, sample, about_prices):
        for column in implied:
            columns[column.place] = replace(column, heading=Heading(words=column.heading.words))
    for before, column in pairwise(columns.copy()):
        if before.heading.band and _is_an_unread_tier(column, sample):
            columns[column.place] = replace(
                column, heading=replace(column.heading, role=Role.PRICE, puzzling=True)
            )
    if not any(column.role in NAMING_ROLES for column in columns):
        columns[0] = _as_a_family(columns[0])
    for column in [column for column in columns if column.role is None]:
        texts = [row[column.place].text for row in sample if row[column.place].text]
        roles = {each.role for each in columns}
        if texts and (role := _guess(column.place, texts, roles, about_prices)):
            columns[column.place] = Column(
                column.place, replace(column.heading, role=role), column.cells, guessed=True
            )
    return columns


def _is_an_unread_tier(column: Column, sample: Sequence[Cells]) -> bool:
    """A last tier whose heading we cannot read must not just fall away."""
    texts = (row[column.place].text for row in sample)
    sums = any(SUM_OF_MONEY.search(text) or _TWO_DECIMALS.fullmatch(text) for text in texts)
    return column.role is None and any(map(str.isdigit, column.label)) and sums


def _as_a_family(column: Column) -> Column:
    """Where no column names a part, the rows may be about whole families of them."""
    if not _FAMILY.fullmatch(column.label):
        return column
    return replace(column, heading=replace(column.heading, role=Role.NAME))


def _column(place: int, header: Sequence[Cells]) -> Column:
    cells = [cell for cell in distinct([row[place] for row in header]) if cell.text.strip("-–")]
    if cells and read_heading(cells[-1].text).band and not header[0][place].text:
        cells = distinct(header[0][:place])[-1:] + cells  # "Price" stands over its first tier only
    heading = _stacked([cell.text for cell in cells]) if cells else Heading()
    return Column(place, heading, tuple(reversed(cells)))


def _stacked(texts: Sequence[str]) -> Heading:
    """The lines of a header may be one wrapped heading, or a heading under a wider one."""
    upper, own, joined = map(read_heading, (texts[0], texts[-1], " ".join(texts)))
    if own.band or own.lead_time:
        if upper.role not in _OVER_TIERS:
            return upper
        currency, basis = own.currency or upper.currency, own.basis or upper.basis
        return replace(own, words=joined.words, currency=currency, basis=basis)
    if own.role in TERM_ROLES and upper.role in {None, Role.OTHER} and ONE_OFF.match(upper.words):
        return Heading(Role.OTHER, joined.words)
    if own.role in TERM_ROLES:
        return joined if joined.role in {own.role, Role.TOTAL} else own
    if own.role in {*NAMING_ROLES, Role.CURRENCY}:
        return own
    if joined.role in {*TERM_ROLES, Role.TOTAL, Role.FROM, Role.TO, Role.PACK}:
        return joined
    if own.role not in {None, Role.OTHER}:
        return own
    return joined if joined.role else upper


def _with_small_tiers(columns: list[Column]) -> list[Column]:
    """Before "Qty 10" and "Qty 100", "Qty 1" is a tier and not the first of several."""
    for column, following in reversed(list(pairwise(columns))):
        tier = columns[following.place].heading
        alike = re.sub(r"[\d,.Kk+ ]", "", column.label) == re.sub(
            r"[\d,.Kk+ ]", "", following.label
        )
        if column.heading.serial and tier.band and alike and not column.heading.band:
            band = tier.band._replace(low=Decimal(column.heading.serial))
            columns[column.place] = replace(column, heading=replace(tier, band=band))
    return columns


def _beside_each_other(columns: Sequence[Column]) -> list[Column]:
    """A bare number or a duration heads prices only as one of a series."""
    bands = [column.heading.band for column in columns if column.heading.band]
    lows = [band.low or 0 for band in bands]
    steps = list(pairwise(lows))
    years = bool(steps) and all(2000 < low == high - 1 < 2100 for low, high in steps)
    rising = is_ladder(lows)
    timed = sum(column.heading.lead_time is not None for column in columns) > 1

    def settled(heading: Heading) -> Heading:
        priced = not _is_implied(heading)
        if heading.band and years:
            role = Role.PRICE if priced else None
            return replace(heading, role=role, band=None, year=int(heading.band.low or 0))
        lone_number = heading.band and not (rising or heading.band.marked)
        if not priced and (lone_number or (heading.lead_time and not timed)):
            return Heading(words=heading.words)
        return heading

    return [replace(column, heading=settled(column.heading)) for column in columns]


def _is_implied(heading: Heading) -> bool:
    named = PRICE_WORDS.match(heading.words) or heading.currency
    return bool(heading.band or heading.lead_time) and not named


def _hold_prices(
    implied: Sequence[Column],
    columns: Sequence[Column],
    sample: Sequence[Cells],
    about_prices: bool,
) -> bool:
    """Numbers under numbers may as well be a table of contents or a budget."""
    texts = [row[column.place].text for column in implied for row in sample]
    named = any(column.role in {*NAMING_ROLES, Role.QUANTITY} for column in columns)
    marked = all(column.heading.band and column.heading.band.marked for column in implied)
    if any(map(SUM_OF_MONEY.search, texts)):
        return named or marked or not any(map(str.isdigit, columns[0].label))
    return (named and about_prices) or (
        marked and (about_prices or any(map(_TWO_DECIMALS.fullmatch, texts)))
    )


def _guess(
    place: int, texts: Sequence[str], roles: set[Role | None], about_prices: bool
) -> Role | None:
    """A column with no heading that we know may still hold sums of money, bands or the parts."""
    named = not roles.isdisjoint(NAMING_ROLES)
    sums = [text for text in texts if SUM_OF_MONEY.search(text) and len(text) < 20]
    sums += [text for text in texts if about_prices and _TWO_DECIMALS.fullmatch(text)]
    if len(sums) * 2 > len(texts):
        return Role.PRICE if named and Role.PRICE not in roles else None
    if place > 1 or named or roles & {Role.FROM, Role.PERIOD}:
        return None
    figured = [text for text in texts if any(map(str.isdigit, text))]
    bands = [read_heading(text).band for text in figured]
    if len(bands) * 2 >= len(texts) and all(band and (band.marked or band.unit) for band in bands):
        return Role.FROM
    if sum(map(bool, map(unit_of, texts))) * 2 >= len(texts):
        return None
    line_numbers = sum(bool(re.fullmatch(r"\d{1,2}\.?", text)) for text in texts) * 2 > len(texts)
    return Role.PART if all(map(is_code, texts)) or (about_prices and not line_numbers) else None
