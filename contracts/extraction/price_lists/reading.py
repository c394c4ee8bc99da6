"""Read every table that has a header we know."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from contracts.domain.terms import DocumentKind, Profile, Term
from contracts.domain.text import DocumentText, Table
from contracts.extraction.price_lists.context import SHEET_FORMATS, read_context
from contracts.extraction.price_lists.groups import Group, groups_of
from contracts.extraction.price_lists.layout import Cells, Section, split_table, transposed
from contracts.extraction.price_lists.offers import gather, is_remark
from contracts.extraction.price_lists.terms import TermMaker
from contracts.extraction.price_lists.vocabulary import Role

_PRICED_KINDS = frozenset({DocumentKind.PRICE_LIST, DocumentKind.QUOTE})
_NUMERIC_DATE = re.compile(r"(\d\d?)[/-](\d\d?)[/-]\d{2,4}\b")
_MOST_BETWEEN_PARTS_OF_A_TABLE = 120
_MONTHS = 12


def read_tables(document: DocumentText, profile: Profile) -> tuple[Term, ...]:
    about_prices = document.format in SHEET_FORMATS or profile.kind.value in _PRICED_KINDS
    terms: list[Term] = []
    before: tuple[Table, Section] | None = None
    for table in document.tables:
        carried = before[1] if before and _continues(document, before[0], table) else None
        banner, sections = _split(table, about_prices, carried)
        if sections:
            terms += _read_sections(document, profile, table, banner, sections)
        before = (table, sections[-1]) if sections else None
    return tuple(terms)


def _split(
    table: Table, about_prices: bool, carried: Section | None
) -> tuple[list[Cells], list[Section]]:
    for turned in transposed(table.rows):
        _, sections = split_table(turned, about_prices=about_prices)
        if sections:
            return [row for row in table.rows if row[0] not in turned[0]], sections
    return split_table(table.rows, about_prices=about_prices, carried=carried)


def _continues(document: DocumentText, first: Table, second: Table) -> bool:
    """A heading may cut a list in two, and the second half then has no header of its own."""
    near = second.span.start - first.span.end < _MOST_BETWEEN_PARTS_OF_A_TABLE
    width = len(first.rows[0])
    if document.format in SHEET_FORMATS or not near or width != len(second.rows[0]) or width < 3:
        return False
    return _shape(first.rows[-1]) == _shape(second.rows[0])


def _shape(row: Cells) -> list[bool]:
    return [sum(map(str.isalpha, cell.text)) > 3 for cell in row[2:]] + [
        bool(cell.text) for cell in row
    ]


def _read_sections(
    document: DocumentText,
    profile: Profile,
    table: Table,
    banner: list[Cells],
    sections: Sequence[Section],
) -> Iterator[Term]:
    remarks, parts = list(banner), []
    for section in sections:
        groups = groups_of(section)
        rows: list[Cells] = []
        for row in section.rows:
            (remarks if is_remark(row, groups) else rows).append(row)
        parts.append((replace(section, rows=rows), groups))
    context = read_context(document, table, [section for section, _ in parts], remarks)
    for section, groups in parts:
        for group in groups:
            maker = TermMaker(document, group, context, _day_first(section, group))
            for offer in gather(section.rows, group, sheet=context.sheet):
                yield from maker.terms(offer)


def _day_first(section: Section, group: Group) -> bool | None:
    columns = [*group.all(Role.STARTS), *group.all(Role.ENDS)]
    dates = [
        found
        for column in columns
        for row in section.rows
        if (found := _NUMERIC_DATE.match(row[column.place].text))
    ]
    days_first, days_second = (any(int(found[at]) > _MONTHS for found in dates) for at in (1, 2))
    return days_first if days_first != days_second else None
