"""A section's columns by role: once, or once for each supplier or each list set side by side."""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from contracts.domain.text import Cell
from contracts.extraction.price_lists import vocabulary
from contracts.extraction.price_lists.columns import Cells, Column, is_value, piece_of
from contracts.extraction.price_lists.headings import read_heading
from contracts.extraction.price_lists.layout import Section
from contracts.extraction.price_lists.vocabulary import NAMING_ROLES, TERM_ROLES, Role

_SUMS = (Role.PRICE, Role.TOTAL)


@dataclass(frozen=True, slots=True)
class Group:
    columns: dict[Role, list[Column]]
    naming: tuple[Column, ...]  # the surest name of the part first
    supplier: Cell | None = None
    unknown: tuple[Column, ...] = ()  # they may tell one variant of a part from another

    def all(self, role: Role) -> list[Column]:
        return self.columns.get(role, [])

    def first(self, role: Role) -> Column | None:
        return next(iter(self.all(role)), None)

    def says(self, phrases: vocabulary.Phrases) -> bool:
        return any(
            phrases.match(each.heading.words) for found in self.columns.values() for each in found
        )


def groups_of(section: Section) -> list[Group]:
    columns = [column for column in section.columns if column.role]
    if by_supplier := list(_by_supplier(columns, section)) or _by_source(columns, section):
        return by_supplier
    groups = [_group(part, section.rows) for part in _side_by_side(columns)]
    unknown = tuple(column for column in section.columns if column.role is None)
    return groups if len(groups) > 1 else [replace(groups[0], unknown=unknown)]


def _by_supplier(columns: list[Column], section: Section) -> Iterator[Group]:
    prices = [column for column in columns if column.role is Role.PRICE and not column.heading.band]
    if len(prices) < 2 or len({column.label for column in prices}) > 1:
        return
    labels = _labels(section)
    priced = [label for column in prices if (label := labels[column.place])]
    if len({label.span for label in priced}) < max(2, len(priced)) or any(
        map(_is_price_class, priced)
    ):
        return
    named = next((labels[column.place] for column in columns if column.role in NAMING_ROLES), None)
    shared = [column for column in columns if labels[column.place] == named]
    shared = [column for column in shared if column.role is not Role.PRICE]  # the cheapest offer
    for label in (label for label in priced if label != named):
        own = [column for column in columns if labels[column.place] == label]
        roles = {column.role for column in own}
        common = [each for each in shared if each.role not in roles or each.role in NAMING_ROLES]
        yield replace(_group(own + common, section.rows), supplier=label)


def _by_source(columns: list[Column], section: Section) -> list[Group]:
    """A bill of materials may list several sources of each part, numbered or named."""
    for keys in (_serials(columns), _distributors(columns), _repeats(columns)):
        priced = [keys.get(column.place) for column in columns if column.role is Role.PRICE]
        sources = list(dict.fromkeys(filter(None, priced)))
        if len(sources) < 2:
            continue
        shared = [each for each in columns if each.place not in keys and each.role not in _SUMS]
        groups = []
        for source in sources:
            own = [column for column in columns if keys.get(column.place) == source]
            roles = {column.role for column in own}.difference(NAMING_ROLES)
            group = _group(own + [each for each in shared if each.role not in roles], section.rows)
            groups.append(replace(group, supplier=_named_in(group.all(Role.PRICE)[0])))
        return groups
    return []


def _serials(columns: Sequence[Column]) -> dict[int, str]:
    """Numbered prices alone are tiers. With numbered suppliers or codes they are sources."""
    numbered = [column for column in columns if column.heading.serial]
    counts = Counter(column.role for column in numbered)
    if max(counts[Role.SUPPLIER], counts[Role.PART]) < 2:
        return {}
    return {
        column.place: column.heading.serial
        for column in numbered
        if column.role is not Role.MAKER_PART or counts[column.role] > 1
    }


def _distributors(columns: Sequence[Column]) -> dict[int, str]:
    named = ((column.place, _named_in(column)) for column in columns)
    return {place: re.sub(r"\W", "", name.text.lower()) for place, name in named if name}


def _repeats(columns: Sequence[Column]) -> dict[int, str]:
    starts = [column.place for column in columns if column.role is Role.SUPPLIER]
    if not any(
        each.role in NAMING_ROLES and each.place < min(starts, default=0) for each in columns
    ):
        return {}
    return {
        each.place: str(bisect_right(starts, each.place))
        for each in columns
        if each.place >= starts[0]
    }


def _named_in(column: Column) -> Cell | None:
    """The distributor in a heading such as "Mouser price"."""
    found = vocabulary.DISTRIBUTOR.search(column.label)
    return piece_of(column.cells[0], *found.span()) if found else None


def _labels(section: Section) -> list[Cell | None]:
    """The label over each column. An unmerged one stands over the first of its columns."""
    stacked = any(len(column.cells) > 1 for column in section.columns)
    labels: list[Cell | None] = []
    for column in section.columns:
        over = column.cells[1:] if stacked else section.above[column.place : column.place + 1]
        labels.append(over[0] if over and over[0].text else labels[-1] if labels else None)
    return labels


def _is_price_class(label: Cell) -> bool:
    heading = read_heading(label.text)
    return bool(heading.payable or heading.role is Role.PRICE or is_value(label))


def _side_by_side(columns: list[Column]) -> list[list[Column]]:
    named = [each for each in columns if each.role in NAMING_ROLES and each.cells]
    repeats = [each for each in named[1:] if each.label == named[0].label]
    cuts = [0, *(columns.index(column) for column in repeats), len(columns)]
    parts = [columns[start:stop] for start, stop in pairwise(cuts)]
    whole = all(any(column.role in TERM_ROLES for column in part) for part in parts)
    return parts if whole else [columns]


def _group(columns: Sequence[Column], rows: Sequence[Cells]) -> Group:
    by_role: dict[Role, list[Column]] = defaultdict(list)
    for column in columns:
        if column.role and not _numbers_lines(column, columns, rows):
            by_role[column.role].append(column)
    naming = sorted(
        (column for role in NAMING_ROLES for column in by_role.get(role, ())),
        key=lambda column: (
            column.role is Role.NAME,
            vocabulary.SUBSTITUTE.match(column.heading.words),
            vocabulary.WEAK_PART.match(column.heading.words),
        ),
    )
    group = Group(dict(by_role), tuple(naming))
    _find_bounds(group)
    return group


def _numbers_lines(column: Column, columns: Sequence[Column], rows: Sequence[Cells]) -> bool:
    """An "Item" column that runs 1, 2, 3 beside another name is no part number."""
    others = sum(each.role in NAMING_ROLES for each in columns) > 1
    if not others or not vocabulary.WEAK_PART.match(column.heading.words):
        return False
    texts = [text.rstrip(".") for row in rows[:20] if (text := row[column.place].text)]
    numbers = list(dict.fromkeys(int(text) for text in texts if text.isdecimal() and len(text) < 5))
    return (
        bool(numbers)
        and numbers[0] in {1, 10}
        and all(b - a == numbers[0] for a, b in pairwise(numbers))
    )


def _find_bounds(group: Group) -> None:
    """Tell "Min Qty" the lower bound of a tier from "Min Qty" the MOQ."""
    if Role.FROM in group.columns:
        return
    minimums = group.all(Role.MOQ)
    bounds = [each for each in minimums if vocabulary.MAY_BE_A_BOUND.match(each.heading.words)]
    odoo = group.says(vocabulary.ODOO)
    if bounds and (
        odoo or len(minimums) > len(bounds) or len(bounds) > 1 or Role.TO in group.columns
    ):
        group.columns[Role.FROM] = bounds
        group.columns[Role.MOQ] = [each for each in minimums if each not in bounds]
    elif odoo and Role.QUANTITY in group.columns:
        group.columns[Role.FROM] = group.columns.pop(Role.QUANTITY)
