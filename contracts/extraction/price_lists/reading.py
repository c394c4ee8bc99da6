"""Read every table that has a header we know."""

import re
from collections.abc import Sequence
from dataclasses import replace

from contracts.domain.terms import DocumentKind, Doubt, Profile, Term
from contracts.domain.text import DocumentText, Span, Table
from contracts.extraction.price_lists.columns import Cells
from contracts.extraction.price_lists.contents import told_by_contents
from contracts.extraction.price_lists.context import SHEET_FORMATS, read_context
from contracts.extraction.price_lists.groups import Group, groups_of
from contracts.extraction.price_lists.headerless import drawing_entries, lone_rows, unlabelled_price
from contracts.extraction.price_lists.layout import Section, split_table, turned_over
from contracts.extraction.price_lists.offers import gather, is_remark
from contracts.extraction.price_lists.remarks import Remarks, marked_notes
from contracts.extraction.price_lists.terms import TermMaker
from contracts.extraction.price_lists.vocabulary import Role

_PRICED_KINDS = frozenset({DocumentKind.PRICE_LIST, DocumentKind.QUOTE})
_NUMERIC_DATE = re.compile(r"(\d\d?)[/-](\d\d?)[/-]\d{2,4}\b")
_MOST_BETWEEN_PARTS_OF_A_TABLE = 120
_MONTHS = 12


def read_tables(document: DocumentText, profile: Profile) -> tuple[Term, ...]:
    about_prices = document.format in SHEET_FORMATS or profile.kind.value in _PRICED_KINDS
    remarks = Remarks(document, profile)
    terms: list[Term] = []
    before: tuple[Table, Section] | None = None
    for table in document.tables:
        carried = before[1] if before and _continues(document, before[0], table) else None
        banner, sections = _split(table, about_prices, carried)
        found = (
            _read_sections(remarks, table, banner, sections)
            if sections
            else _read_headerless(remarks, table)
        )
        terms += map(_from_an_earlier_message, found) if table.quoted else found
        before = (table, sections[-1]) if sections else None
    if document.format not in SHEET_FORMATS:
        terms += _read_loose_rows(document, terms)
    return tuple(terms)


def _read_loose_rows(document: DocumentText, tabled: Sequence[Term]) -> list[Term]:
    """Those whose part and sum no table has accounted for."""
    named = {name for term in tabled for name in (*term.scope.parts, *term.scope.also_called)}
    cited = {term.evidence[0].start for term in tabled}
    found: list[Term] = []
    for row in (*lone_rows(document), *drawing_entries(document)):
        if row[0].text not in named and cited.isdisjoint(cell.span.start for cell in row):
            found += unlabelled_price(document, row)
            named.update(found[-1].scope.parts if found else ())
    return found


def _from_an_earlier_message(term: Term) -> Term:
    reason = "The table stands in an earlier message that is quoted."
    return replace(term, doubt=Doubt.UNCLEAR, reason=reason, confidence=min(term.confidence, 0.4))


def _split(
    table: Table, about_prices: bool, carried: Section | None
) -> tuple[list[Cells], list[Section]]:
    turned = turned_over(table.rows)
    if sections := split_table(turned, about_prices=about_prices)[1]:
        labels = set(turned[0])
        return [row for row in table.rows if row[0] not in labels], sections
    return split_table(table.rows, about_prices=about_prices, carried=carried)


def _continues(document: DocumentText, first: Table, second: Table) -> bool:
    """A heading may cut a list in two, and the second half then has no header of its own."""
    near = second.span.start - first.span.end < _MOST_BETWEEN_PARTS_OF_A_TABLE
    wide = len(second.rows[0]) > 2 and document.format not in SHEET_FORMATS
    return near and wide and _shape(first.rows[-1]) == _shape(second.rows[0])


def _shape(row: Cells) -> list[tuple[bool, bool]]:
    """Which cells are filled, and which of those after the part's name hold words."""
    return [
        (bool(cell.text), place > 1 and sum(map(str.isalpha, cell.text)) > 3)
        for place, cell in enumerate(row)
    ]


def _read_headerless(remarks: Remarks, table: Table) -> list[Term]:
    prices = [list(unlabelled_price(remarks.document, row)) for row in table.rows]
    if not any(prices):
        return []
    others = [row for row, found in zip(table.rows, prices, strict=True) if not found]
    return [*(term for found in prices for term in found), *remarks.for_the_list(others, set())]


def _read_sections(
    remarks: Remarks, table: Table, banner: list[Cells], sections: Sequence[Section]
) -> list[Term]:
    around, bodies = list(banner), []
    for section in map(told_by_contents, sections):
        groups, body = groups_of(section), replace(section, rows=[])
        for row in section.rows:
            (around if is_remark(row, groups) else body.rows).append(row)
        bodies.append((body, groups))
    document = remarks.document
    context = read_context(document, table, [body for body, _ in bodies], around)
    caption, footnotes = remarks.caption(table), remarks.footnotes(table, around)
    terms: list[Term] = []
    taken: set[Span] = set()
    for body, groups in bodies:
        for group in groups:
            maker = TermMaker(document, group, context, caption, _day_first(body, group))
            for offer in gather(body.rows, group, sheet=context.sheet):
                own = marked_notes(offer, footnotes)
                taken.update(own)
                terms += maker.terms(offer)
                terms += remarks.for_an_offer(offer, maker.scope(offer), own)
            terms += maker.delivery_terms()
    return terms and [*terms, *remarks.for_the_list(around, taken)]


def _day_first(section: Section, group: Group) -> bool | None:
    columns = [*group.all(Role.STARTS), *group.all(Role.ENDS)]
    texts = (row[column.place].text for column in columns for row in section.rows)
    dates = list(filter(None, map(_NUMERIC_DATE.match, texts)))
    days_first, days_second = (any(int(found[at]) > _MONTHS for found in dates) for at in (1, 2))
    return days_first if days_first != days_second else None
