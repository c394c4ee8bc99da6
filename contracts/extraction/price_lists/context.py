"""What a list says once for all its rows: its decimal mark, its currency and its basis."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import dropwhile
from typing import Generic, NamedTuple, TypeVar

from contracts.domain.text import Cell, DocumentText, Span, Table
from contracts.extraction.money import currency_in
from contracts.extraction.price_lists.bases import Basis, basis_in
from contracts.extraction.price_lists.columns import Cells, distinct
from contracts.extraction.price_lists.headings import read_heading
from contracts.extraction.price_lists.layout import Section
from contracts.extraction.price_lists.vocabulary import TERM_ROLES, Role
from contracts.ingest.grids.numbers import DecimalMark, marks_shown, readings

T = TypeVar("T")
SHEET_FORMATS = frozenset({"csv", "xlsx", "xls", "ods"})
DIGITS = re.compile(r"\d{1,3}(?:[ \u00a0\u202f]\d{3}(?!\d))+(?:[.,]\d+)?|[.,]?\d(?:[\d.,'’]*\d)?")
_NUMERIC_ROLES = TERM_ROLES | {Role.TOTAL, Role.QUANTITY, Role.FROM, Role.TO, Role.PACK}
_ABOUT_PRICES = re.compile(
    r"\b(?:prices?|costs|pricing|rates|amounts|currency|preise|währung|precios|prix|цены)\b"
    r"(?:(?!\. )[^\n;]){0,70}",
    re.IGNORECASE,
)
_A_SUM = re.compile(r"[$€£¥] ?\d|\d[.,]\d\d\b|[A-Z]{3} ?\d")
_A_TOTAL = re.compile(
    r"\b(?:sub-?)?total\b[^\n\d]{0,40}\d[\d.,]{0,20}(?: ?[^\s\d]{1,3}\b| ?€)?", re.I
)
_LOCALE = re.compile(r"\[\$([^\]-]*)[^\]]*\]")
_NEARBY = 1500


class Said(NamedTuple, Generic[T]):
    value: T
    span: Span


@dataclass(frozen=True, slots=True)
class Context:
    sheet: bool
    mark: DecimalMark | None  # the whole table's
    marks: dict[int, DecimalMark]  # by column
    currency: Said[str] | None
    basis: Said[Basis] | None

    def amounts(
        self, cell: Cell, place: int, digits: str, usual: DecimalMark | None
    ) -> tuple[Decimal, ...]:
        """No reading, one, or two if nothing settles it. `usual` holds where the list is silent."""
        both = readings(digits)
        mark = DecimalMark.POINT if cell.is_number else self.marks.get(place) or self.mark or usual
        amount = both.under(mark)
        if amount is not None:
            return (amount,)
        return tuple(sorted((each for each in both if each is not None), reverse=True))

    def mark_of(self, cell: Cell, place: int) -> DecimalMark | None:
        return DecimalMark.POINT if cell.is_number else self.marks.get(place) or self.mark


def read_context(
    document: DocumentText, table: Table, sections: Sequence[Section], remarks: Sequence[Cells]
) -> Context:
    shown: dict[int, set[DecimalMark]] = {}
    for section in sections:
        for column in (each for each in section.columns if each.role in _NUMERIC_ROLES):
            texts = {
                row[column.place].text for row in section.rows if not row[column.place].is_number
            }
            numbers = {
                digits for text in texts if len(text) < 30 for digits in DIGITS.findall(text)
            }
            shown.setdefault(column.place, set()).update(marks_shown(numbers))
    marks = {place: next(iter(found)) for place, found in shown.items() if len(found) == 1}
    everywhere = set().union(*shown.values())
    statements = list(_statements(document, table, remarks))
    currencies = [Said(code, span) for text, span in statements if (code := currency_in(text))]
    bases = [
        Said(basis, span)
        for text, span in statements
        if not _A_SUM.search(text) and (basis := basis_in(text))
    ]
    return Context(
        sheet=document.format in SHEET_FORMATS,
        mark=next(iter(everywhere)) if len(everywhere) == 1 else None,
        marks=marks,
        currency=_agreed(currencies)
        or _agreed(list(_currencies_of_totals(sections, remarks)))
        or _currency_below(document, table),
        basis=_agreed(bases) or next((each for each in bases if each.value.size > 1), None),
    )


@lru_cache(maxsize=5_000)
def _currency_of(text: str, number_format: str) -> str | None:
    in_format = _LOCALE.sub(r" \1 ", number_format).replace("\\", "").replace('"', " ")
    return currency_in(text) or currency_in(re.sub(r"[_*].", " ", in_format))


def currency_of(cell: Cell) -> str | None:
    """As the cell shows it, in its text or through its number format."""
    return _currency_of(DIGITS.sub(" ", cell.text[:60]), cell.number_format)


def _statements(
    document: DocumentText, table: Table, remarks: Sequence[Cells]
) -> Iterable[tuple[str, Span]]:
    """Sentences on prices or currency, in the table's own remarks and in the prose around it."""
    spans = [
        Span(cells[0].span.start, cells[-1].span.end) for row in remarks if (cells := distinct(row))
    ]
    others = [each.span for each in document.tables if each is not table and len(each.rows) > 4]
    start = max(
        [table.span.start - _NEARBY, 0, *(end for _, end in others if end <= table.span.start)]
    )
    stop = min(
        [table.span.end + _NEARBY, *(begin for begin, _ in others if begin >= table.span.end)]
    )
    spans += [Span(start, table.span.start), Span(table.span.end, stop), *table.headings]
    headings = _price_headings(document, table, Span(start, stop))
    for span in spans:
        for found in _ABOUT_PRICES.finditer(document.text, span.start, max(span)):
            if not any(map(Span(found.start(), found.start() + 1).overlaps, headings)):
                yield found[0], Span(*found.span())


def _price_headings(document: DocumentText, table: Table, near: Span) -> list[Span]:
    """What another list's heading says of its prices holds for that list alone."""
    others = (each for each in document.tables if each is not table and each.span.overlaps(near))
    rows = (cells for each in others for cells in map(distinct, each.rows[:4]) if len(cells) > 2)
    return [cell.span for row in rows for cell in row if read_heading(cell.text).role is Role.PRICE]


def _currencies_of_totals(
    sections: Sequence[Section], remarks: Sequence[Cells]
) -> Iterable[Said[str]]:
    for section in sections:
        total = next((column for column in section.columns if column.role is Role.TOTAL), None)
        if total and total.heading.currency:
            yield Said(total.heading.currency, total.cells[0].span)
            return
        for cell in (row[total.place] for row in section.rows[:50]) if total else ():
            if code := currency_of(cell):
                yield Said(code, cell.span)
                return
    for cells in map(distinct, remarks):
        sums = dropwhile(lambda cell: "total" not in cell.text.lower(), cells)
        yield from (Said(code, each.span) for each in sums if (code := currency_of(each)))


def _currency_below(document: DocumentText, table: Table) -> Said[str] | None:
    """A total may stand apart from its table. The first is the one that is not converted."""
    if document.format in SHEET_FORMATS:
        return None
    totals = _A_TOTAL.finditer(document.text, table.span.end, table.span.end + _NEARBY)
    said = (Said(code, Span(*each.span())) for each in totals if (code := currency_in(each[0])))
    return next(said, None)


def _agreed(said: Sequence[Said[T]]) -> Said[T] | None:
    return said[0] if len({each.value for each in said}) == 1 else None
