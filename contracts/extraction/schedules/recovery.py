"""Find the tables that were flattened into a document's clauses, and give them back their cells."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from contracts.domain.text import Clause, DocumentText, Span, Table
from contracts.extraction.schedules.grids import grid_of, uncut_grid
from contracts.extraction.schedules.labelled import cut_at_labels, label_starts
from contracts.extraction.schedules.meanings import FLATTENED, figures_in
from contracts.extraction.schedules.pieces import Piece, Pieces, Shape, pieces_in
from contracts.extraction.schedules.search import Found, tables_in

_FIGURE = re.compile(r"\d")
_FIGURE_OR_BLANK = re.compile(r"[\d*]")
_ON_TERMS = re.compile(
    "pric|cost|min|max|moq|lead|capac|commit|quota|purchas|buy|discount|rebate|[$€£]"
)
# No table runs across a verb or the end of a sentence.
_PROSE = re.compile(
    r"\b(?:shall|will|must|may(?! \d)|is|are|was|has|have|agrees?|means|that|which|if|unless)\b"
    r"|(?<=[a-z]{5})\.(?= [A-Z])"
)
_LEADS_IN = re.compile(r":$|\b(?:follow(?:s|ing)|below)\b")
_LONGEST_TITLE, _LONGEST_CAPTION = 120, 500


def with_schedules(document: DocumentText) -> DocumentText:
    """The same text, with a table in place of the clauses, or parts of them, that were one."""
    tables: list[Table] = []
    starts = [clause.span.start for clause in document.clauses]
    cuts: list[int] = []
    for pieces in _stretches(document):
        cuts += label_starts(pieces)
        for found in tables_in(pieces):
            span = Span(pieces[found.first].start, pieces[found.stop - 1].end)
            place = bisect_right(starts, span.start) - 1
            earliest = tables[-1].span.end if tables else 0
            above = _captions(document, place, Span(earliest, span.start))
            tables += islice(
                _as_tables(document, Table(span, (), FLATTENED, above), found, pieces), 1
            )
    if not (tables or cuts):
        return document
    clauses = tuple(cut_at_labels(document.text, _outside(document, tables), cuts))
    everything = sorted((*document.tables, *tables), key=lambda table: table.span)
    return replace(document, clauses=clauses, tables=tuple(everything))


def _as_tables(
    document: DocumentText, bare: Table, found: Found, pieces: Pieces
) -> Iterator[Table]:
    """Only a table that states terms. Rows that are all redacted need not be told apart."""
    if found.rows:
        table = replace(bare, rows=grid_of(document.text, found.headings, found.rows))
        if any(_FIGURE.search(each.cell.text) for each in figures_in(document, table)):
            yield table
    if found.body > found.first:
        body = pieces[found.body : found.stop]
        table = replace(bare, rows=uncut_grid(document.text, found.headings, body))
        if any(figures_in(document, table)):
            yield table


def _stretches(document: DocumentText) -> Iterator[Pieces]:
    """Text with figures and no verb, even where it runs over several clauses."""
    text, runs = document.text, list[Span]()
    for clause in (each for each in document.clauses if not each.quoted):
        adjoins = runs and not text[runs[-1].end : clause.span.start].strip(" \n\t-=")
        is_provision = clause.number_end and (
            clause.is_heading or _PROSE.search(text, *clause.span)
        )
        if is_provision:  # its number is no figure, and it is no row of what came before
            runs.append(Span(clause.number_end, clause.span.end))
        elif adjoins:
            runs[-1] = Span(runs[-1].start, clause.span.end)
        else:
            runs.append(clause.span)
    skipped = sorted(document.skipped)
    for run in runs:
        cuts = (at for found in _PROSE.finditer(text, *run) for at in found.span())
        edges = [run.start, *cuts, run.end]
        for span in map(Span, edges[::2], edges[1::2]):
            has_figures = len(_FIGURE_OR_BLANK.findall(text, *span)) > 2
            if has_figures and _ON_TERMS.search(
                text[max(0, span.start - _LONGEST_CAPTION) : span.end].lower()
            ):
                pieces = [p for p in pieces_in(text, span, span.start) if not _is_in(p, skipped)]
                if sum(piece.shape is not Shape.WORD for piece in pieces) > 1:
                    yield pieces


def _is_in(piece: Piece, spans: Sequence[Span]) -> bool:
    place = bisect_right(spans, piece.start, key=lambda span: span.start)
    return place > 0 and piece.start < spans[place - 1].end


def _captions(document: DocumentText, place: int, room: Span) -> tuple[Span, ...]:
    """The headings over a table, and last the sentence that leads into it."""
    clause = document.clauses[place]
    headings = tuple(span for span in clause.headings if span.end <= room.end)
    if not document.text[clause.span.start : room.end].strip() and place:
        clause = document.clauses[place - 1]
    end = min(clause.span.end, room.end)
    start = max(clause.span.start, room.start, end - _LONGEST_CAPTION)
    lead_in = _trimmed(document.text, Span(start, end))
    if lead_in is None or room.end - end > _LONGEST_CAPTION:
        return headings
    leads_in = end - start < _LONGEST_TITLE or _LEADS_IN.search(document.text, *lead_in)
    return tuple(dict.fromkeys((*headings, lead_in))) if leads_in else headings


def _trimmed(text: str, span: Span) -> Span | None:
    printed = text[span.start : span.end]
    if not any(map(str.isalnum, printed)):
        return None
    return Span(span.end - len(printed.lstrip()), span.start + len(printed.rstrip()))


def _outside(document: DocumentText, tables: Sequence[Table]) -> Iterator[Clause]:
    """What is left of each clause. A column's heading no longer heads the clauses below."""
    spans = [table.span for table in tables]
    leads_in = {span.end for table in tables for span in table.headings[-1:]}

    def crossing(span: Span) -> list[Span]:
        first = bisect_right(spans, span.start, key=lambda each: each.end)
        return spans[first : bisect_right(spans, span.end - 1, key=lambda each: each.start)]

    for clause in document.clauses:
        headings = tuple(span for span in clause.headings if not crossing(span))
        edges = [
            clause.span.start,
            *(at for s in crossing(clause.span) for at in s),
            clause.span.end,
        ]
        for span in map(Span, edges[::2], edges[1::2]):
            if rest := span if span == clause.span else _trimmed(document.text, span):
                if rest.end in leads_in:  # its colon opens the table, not the clause after that
                    rest = Span(rest.start, rest.end - document.text.endswith(":", *rest))
                number_end = clause.number_end if rest.start < clause.number_end < rest.end else 0
                yield replace(clause, span=rest, headings=headings, number_end=number_end)
