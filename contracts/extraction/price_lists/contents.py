"""Columns whose values show that they hold something other than their heading suggests."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from contracts.extraction.price_lists import vocabulary
from contracts.extraction.price_lists.bands import read_band
from contracts.extraction.price_lists.columns import Cells, Column, distinct, is_code, lines_of
from contracts.extraction.price_lists.headings import SUM_OF_MONEY
from contracts.extraction.price_lists.layout import Section
from contracts.extraction.price_lists.price_cells import read_prices, read_sum
from contracts.extraction.price_lists.vocabulary import NAMING_ROLES, Role, wording
from contracts.ingest.grids.numbers import readings

_ADDRESS = re.compile(r"https?://|www\.|=HYPERLINK|link$", re.IGNORECASE)
_DESIGNATORS = re.compile(r"(?:[A-Z]{1,3}\d{1,3}(?: ?- ?[A-Z]{0,3}\d{1,3})?[,; ]{0,3}){1,99}")
_STACKING = {Role.PRICE, Role.TOTAL, Role.QUANTITY, Role.FROM, Role.TO, Role.MOQ, Role.LEAD_TIME}
_LONG_NUMBER = re.compile(r"\S{0,9}\d{5}")
_SAMPLE = 200
_ROUNDING = Decimal("0.011")


def told_by_contents(section: Section) -> Section:
    for check in (_coded, _made_of, _priced, _unnamed, _counted, _totalled):
        roles = [check(column, section) or column.role for column in section.columns]
        columns = [
            replace(column, heading=replace(column.heading, role=role))
            for column, role in zip(section.columns, roles, strict=True)
        ]
        section = replace(section, columns=columns)
    return replace(
        section, rows=[part for row in section.rows for part in _unstacked(row, section)]
    )


def _texts(column: Column, section: Section) -> list[str]:
    return [text for row in section.rows[:_SAMPLE] if (text := row[column.place].text)]


def _with_role(section: Section, *roles: Role) -> list[Column]:
    return [column for column in section.columns if column.role in roles]


def _most(pattern: re.Pattern[str], texts: Sequence[str]) -> bool:
    return sum(bool(pattern.match(text)) for text in texts) * 2 > len(texts)


def _unstacked(row: Cells, section: Section) -> Iterator[Cells]:
    """Tiers may stand on the lines of one row's cells."""
    stacks = {
        column.place: lines_of(row[column.place])
        for column in section.columns
        if "\n" in row[column.place].text and column.role in _STACKING
    }
    roles = {section.columns[place].role for place in stacks}
    prices = (
        line for each in _with_role(section, Role.PRICE) for line in stacks.get(each.place, ())
    )
    if len(roles) < 2 or Role.PRICE not in roles or not all(read_sum(one.text) for one in prices):
        yield row
        return
    count = max(len(stacks.get(each.place, ())) for each in _with_role(section, Role.PRICE))
    stacks = {place: lines for place, lines in stacks.items() if len(lines) == count}
    for number in range(count):
        yield [stacks[at][number] if at in stacks else cell for at, cell in enumerate(row)]


def _coded(column: Column, section: Section) -> Role | None:
    """Under a heading such as "Matched Part", values that look like part numbers are those."""
    if column.role not in {None, Role.OTHER} or not vocabulary.MAY_NAME.match(column.heading.words):
        return None
    texts = _texts(column, section)
    codes = {text for text in texts if is_code(text) and "/" not in text[:8]}
    codes = {code for code in codes if not _DESIGNATORS.fullmatch(code)}
    return Role.MAKER_PART if len(codes) * 2 > len(texts) else None


def _made_of(column: Column, section: Section) -> Role | None:
    """An ERP's "Material" is a part's number. After the part's name, it is what it is made of."""
    before = [each for each in _with_role(section, *NAMING_ROLES) if each.place < column.place]
    is_named = not all(vocabulary.WEAK_PART.match(each.heading.words) for each in before)
    if column.heading.words != " material " or not is_named:
        return None
    return None if _most(_LONG_NUMBER, _texts(column, section)) else Role.OTHER


def _priced(column: Column, section: Section) -> Role | None:
    """ "Price breaks" may hold whole tiers, and not only their quantities."""
    if column.role is not Role.FROM:
        return None
    cells = [row[column.place] for row in section.rows[:_SAMPLE] if row[column.place].text]
    tiered = sum(any(printed.band for printed in read_prices(cell)) for cell in cells)
    unread = not any(read_band(cell.text) for cell in cells)
    return Role.PRICE if unread and tiered * 2 > len(cells) else None


def _unnamed(column: Column, section: Section) -> Role | None:
    """Links, and the places on a circuit board, name no part. There its value does."""
    named = _with_role(section, *NAMING_ROLES)
    placed = [each for each in named if _holds_designators(each, section)]
    valued = [each for each in section.columns if vocabulary.VALUE.match(each.heading.words)]
    if column in valued[:1] and placed == named:
        return Role.NAME
    if column in placed and (valued or placed != named):
        return Role.OTHER
    is_linked = column in named and len(named) > 1 and _most(_ADDRESS, _texts(column, section))
    return Role.OTHER if is_linked else None


def _holds_designators(column: Column, section: Section) -> bool:
    if not vocabulary.DESIGNATOR.match(column.heading.words):
        return False
    texts = _texts(column, section)
    usual = sum(bool(_DESIGNATORS.fullmatch(text)) and text[0] in "CDJLQRU" for text in texts)
    return usual * 2 >= len(texts) > 0


def _counted(column: Column, section: Section) -> Role | None:
    """Beside a price, an "Amount" in whole numbers may be how many."""
    if column.heading.words != " amount " or _with_role(section, Role.QUANTITY):
        return None
    texts = _texts(column, section)
    before_price = any(each.place > column.place for each in _with_role(section, Role.PRICE))
    return Role.QUANTITY if before_price and not any(map(SUM_OF_MONEY.search, texts)) else None


def _totalled(column: Column, section: Section) -> Role | None:
    """A "Cost" that is the quantity times a price, or that adds up to the total, is a line's."""
    counts = _with_role(section, Role.QUANTITY)
    if column.role is not Role.PRICE or column.heading.standing[1] or not counts:
        return None
    others = [each for each in _with_role(section, Role.PRICE) if each is not column]
    several = [row for row in section.rows[:_SAMPLE] if _figure(row, counts[0]) > 1]
    several = [row for row in several if _figure(row, column)]
    if not several:
        return None
    multiplied = any(
        all(
            _near(_figure(row, count) * _figure(row, other), _figure(row, column))
            for row in several
        )
        for other in others
        for count in counts
    )
    alone = not (others or _with_role(section, Role.TOTAL))
    return Role.TOTAL if multiplied or (alone and _adds_up(column, section)) else None


def _adds_up(column: Column, section: Section) -> bool:
    so_far = Decimal(0)
    for row in section.rows[:_SAMPLE]:
        if any(vocabulary.SUMS.match(wording(cell.text[:30])) for cell in distinct(row)):
            return so_far > 0 and _near(so_far, _figure(row, column))
        so_far += _figure(row, column)
    return False


def _figure(row: Cells, column: Column) -> Decimal:
    printed = read_sum(row[column.place].text)
    return next(filter(None, readings(printed.digits) if printed else ()), Decimal(0))


def _near(first: Decimal, second: Decimal) -> bool:
    return abs(first - second) <= max(_ROUNDING, second / 200)
