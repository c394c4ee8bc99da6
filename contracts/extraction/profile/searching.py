"""Finding a fact's words in a document's prose."""

import re
from collections.abc import Iterator
from typing import TypeVar

from contracts.domain.terms import Fact
from contracts.domain.text import Clause, DocumentText, Span

T = TypeVar("T")

OPENING = 5_000  # characters in which a document says what it is


def fact(document: DocumentText, value: T, *spans: tuple[int, int]) -> Fact[T]:
    return Fact(value, tuple(document.evidence(Span(*span)) for span in spans))


def squeezed(text: str) -> str:
    return " ".join(text.split())


def own_clauses(document: DocumentText) -> Iterator[Clause]:
    """An earlier message that an email quotes says nothing about the email."""
    return (clause for clause in document.clauses if not clause.quoted)


def matches(document: DocumentText, pattern: re.Pattern[str]) -> Iterator[re.Match[str]]:
    for clause in own_clauses(document):
        yield from pattern.finditer(document.text, *clause.span)


def opening_spans(document: DocumentText) -> list[Span]:
    """The first clauses, and the first rows of a table that opens the document."""
    spans = [clause.span for clause in own_clauses(document) if clause.span.start < OPENING]
    for table in document.tables:
        for row in table.rows[:12] if table.span.start < OPENING else ():
            cells = sorted({cell.span for cell in row if cell.text})
            if 0 < len(cells) <= 2 or (cells and document.quote(cells[0]).endswith(":")):
                spans.append(Span(cells[0].start, cells[-1].end))
    return sorted(spans)


def wording(pattern: str, *, cased: bool = False) -> re.Pattern[str]:
    """A pattern that may be laid out over several lines. A space in it is any run of spaces."""
    joined = re.sub(r"\s*\n\s*", "", pattern).replace(" ", r"\s{1,40}+")
    return re.compile(joined, re.M if cased else re.M | re.I)
