"""The words around a quote: its sentence, clause and headings, or its row and column."""

import re
from bisect import bisect_right
from functools import cached_property
from typing import NamedTuple

from contracts.domain.text import Cell, Clause, DocumentText, Span, Table
from contracts.extraction.money import dollar_of

_SENTENCE_END = re.compile(r"(?<!\bNo)(?<!\bmin)(?<!\bMin)(?<![A-Z])\.\s+(?=[A-Z(])")
_NEXT_WORDS = re.compile(r"(?<=[\d)])(?: [^\W\d]{2,20}){1,2}")
HEADER_ROWS = 12


class Spot(NamedTuple):
    """A cell's place in its table."""

    table: Table
    row: int
    column: int

    @property
    def cell(self) -> Cell:
        return self.table.rows[self.row][self.column]


class Surroundings:
    def __init__(self, document: DocumentText) -> None:
        self.document = document
        self._clauses = sorted(document.clauses, key=lambda clause: clause.span)
        self._headers: dict[tuple[int, int], str] = {}

    def words(self, span: Span) -> str:
        """The quote without the page furniture that falls inside it."""
        text = self.document.quote(span)
        for gap in self.document.skipped if "\n" in text else ():
            if gap.overlaps(span):
                first, stop = max(0, gap.start - span.start), gap.end - span.start
                text = text[:first] + " " * len(text[first:stop]) + text[stop:]
        return text

    def noun_after(self, span: Span) -> str:
        """A quote that ends on its number may have left the unit out."""
        following = _NEXT_WORDS.match(self.document.text, span.end)
        return following[0] if following else ""

    def clause_at(self, offset: int) -> Clause | None:
        place = bisect_right(self._clauses, offset, key=lambda clause: clause.span.start) - 1
        return (
            self._clauses[place] if place >= 0 and offset < self._clauses[place].span.end else None
        )

    @cached_property
    def _cells(self) -> tuple[list[int], dict[int, Spot]]:
        spots: dict[int, Spot] = {}
        for table in self.document.tables:
            for row, cells in enumerate(table.rows):
                for column, cell in enumerate(cells):
                    if cell.text and cell.span.start not in spots:
                        spots[cell.span.start] = Spot(table, row, column)
        return sorted(spots), spots

    @cached_property
    def has_formats(self) -> bool:
        rows = (row for table in self.document.tables for row in table.rows)
        return any(cell.formula or cell.number_format for row in rows for cell in row)

    @cached_property
    def _dollar(self) -> str:
        declared = dollar_of(self.document.text)
        return "" if declared == "USD" else declared

    def spot_at(self, offset: int) -> Spot | None:
        starts, spots = self._cells
        if offset in spots:
            return spots[offset]
        place = bisect_right(starts, offset) - 1
        spot = spots[starts[place]] if place >= 0 else None
        return spot if spot and offset < spot.cell.span.end else None

    def header(self, spot: Spot) -> str:
        """The cells at the top of its column that hold words."""
        key = spot.table.span.start, spot.column
        if key not in self._headers:
            cells = (row[spot.column].text for row in spot.table.rows[:HEADER_ROWS])
            self._headers[key] = " | ".join(text for text in cells if text[:1].isalpha())
        return self._headers[key]

    def sentence(self, span: Span) -> Span:
        """The whole sentences, or the row, that the span stands in."""
        if spot := self.spot_at(span.start):
            cells = [cell.span for cell in spot.table.rows[spot.row] if cell.text]
            return Span(min(cells).start, max(span.end, max(cells).end))
        clause = self.clause_at(span.start)
        start, end = clause.span if clause else span
        for stop in _SENTENCE_END.finditer(self.document.text, start, end):
            if stop.end() <= span.start:
                start = stop.end()
            elif stop.start() >= span.end - 1:
                return Span(start, stop.start() + 1)
        return Span(start, max(end, span.end))

    def headings(self, offset: int) -> list[Span]:
        """Nearest first."""
        spot, clause = self.spot_at(offset), self.clause_at(offset)
        return list(reversed(spot.table.headings if spot else clause.headings if clause else ()))

    def setting(self, span: Span) -> list[str]:
        """The words that may give a value its unit or window: sentence, caption, near headings."""
        clause = self.clause_at(span.start)
        above = map(self.document.quote, self.headings(span.start)[:2])
        return [
            self.words(self.sentence(span)),
            clause.title if clause else "",
            *above,
            self._dollar,
        ]

    def context(self, span: Span) -> list[Span]:
        """Everything that the words are read under: clause or table, lead-ins and headings."""
        spot, clause = self.spot_at(span.start), self.clause_at(span.start)
        own = spot.table.span if spot else clause.span if clause else span
        place = bisect_right(self._clauses, own.start - 1, key=lambda other: other.span.start)
        earlier = self._clauses[max(0, place - 1) : place]
        lead_ins = [c.span for c in earlier if self.document.quote(c.span).rstrip().endswith(":")]
        return [
            own,
            *([clause.parent] if clause and clause.parent else []),
            *lead_ins,
            *self.headings(span.start),
        ]
