"""What is indexed: each clause, and each stretch of a table, with the headings above it."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from contracts.domain.text import DocumentText, Span, Table

_ROWS = 25
_NEAREST_HEADINGS = 3
_STOP = re.compile(r"(?<=[a-z)\]\"”][.;]) (?=[A-Z(\"“])")
_NAMES_PART = re.compile(
    r"(?i)\b(?:parts?|items?|sku|models?)\b(?: no\.| number)?[ #:]{1,3}\S{0,20}\d\S"
)
_NAMES_PLACE = re.compile(r"(?i)\b(?:sites?|plants?|regions?)[ #:]{1,3}\S{0,20}\d")


class Passage(NamedTuple):
    span: Span
    heading: str
    text: str
    part_heading: str  # the nearest heading that names a part, if any does
    place_heading: str

    @property
    def sentences(self) -> list[str]:
        return _STOP.split(self.text)


def passages(document: DocumentText) -> Iterator[Passage]:
    for clause in document.clauses:
        if not clause.is_heading:
            yield _passage(document, clause.span, clause.headings)
    for table in document.tables:
        yield from _stretches(document, table)


def _stretches(document: DocumentText, table: Table) -> Iterator[Passage]:
    header = " ".join(cell.text for cell in table.rows[0])
    start = table.span.start
    for first in range(0, len(table.rows), _ROWS):
        end = max(cell.span.end for row in table.rows[first : first + _ROWS] for cell in row)
        if end > start:
            yield _passage(document, Span(start, end), table.headings, header if first else "")
            start = end


def _passage(
    document: DocumentText, span: Span, headings: tuple[Span, ...], header: str = ""
) -> Passage:
    above = [_legible(document, heading) for heading in headings]
    return Passage(
        span,
        " / ".join([*above[-_NEAREST_HEADINGS:], header]).strip(" /"),
        _legible(document, span),
        next((heading for heading in reversed(above) if _NAMES_PART.search(heading)), ""),
        next((heading for heading in reversed(above) if _NAMES_PLACE.search(heading)), ""),
    )


def _legible(document: DocumentText, span: Span) -> str:
    pieces, start = [], span.start
    index = bisect_right(document.skipped, start, key=lambda gap: gap.end)
    while index < len(document.skipped) and (gap := document.skipped[index]).start < span.end:
        pieces.append(document.text[start : gap.start])
        start, index = gap.end, index + 1
    return " ".join(" ".join([*pieces, document.text[start : span.end]]).split())
