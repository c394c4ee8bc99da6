"""The words around a term: its sentence, its clause and the headings above it."""

import re
from bisect import bisect_right

from contracts.domain.terms import Term
from contracts.domain.text import Clause, DocumentText, Span, Table

_SENTENCE_END = re.compile(r"(?<!\b[A-Z])(?<!\bNo)(?<!\bno)[.;!?](?=\s)|\n(?=[^\n:]{1,40}:)")


def clause_at(document: DocumentText, offset: int) -> Clause | None:
    index = bisect_right(document.clauses, offset, key=lambda clause: clause.span.start) - 1
    clause = document.clauses[index] if index >= 0 else None
    return clause if clause and offset < clause.span.end else None


def table_at(document: DocumentText, offset: int) -> Table | None:
    return next((t for t in document.tables if t.span.start <= offset < t.span.end), None)


def headings_at(document: DocumentText, offset: int) -> tuple[Span, ...]:
    """Innermost first."""
    holder = clause_at(document, offset) or table_at(document, offset)
    return holder.headings[::-1] if holder else ()


def clause_span(document: DocumentText, span: Span) -> Span:
    clause = clause_at(document, span.start)
    return clause.span if clause else span


def sentence_span(document: DocumentText, span: Span) -> Span:
    start, end = clause_span(document, span)
    for stop in _SENTENCE_END.finditer(document.text, start, end):
        if stop.end() <= span.start:
            start = stop.end()
        elif stop.end() >= span.end:
            return Span(start, stop.end())
    return Span(start, max(end, span.end))


def clause_text(document: DocumentText, term: Term) -> str:
    return " ".join(document.quote(clause_span(document, e.span)) for e in term.evidence[:1])


def sentence_text(document: DocumentText, term: Term) -> str:
    return " ".join(document.quote(sentence_span(document, e.span)) for e in term.evidence[:1])
