"""Terms in a list's remarks and footnotes, for the whole list or for one row."""

import re
from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from contracts.domain.terms import Doubt, Profile, Scope, Term
from contracts.domain.text import Cell, Clause, DocumentText, Span, Table
from contracts.domain.values import Field
from contracts.domain.wording import FIELD_NAMES
from contracts.extraction.passages import Passages, passages_of
from contracts.extraction.price_lists.columns import Cells, distinct, is_value
from contracts.extraction.price_lists.offers import MARKER, Offer
from contracts.extraction.prose import read_prose
from contracts.extraction.prose.periods import Period, period_in
from contracts.extraction.prose.scopes import mentions_in_heading

READER = "table"
_CUES = {
    Field.MOQ: r"\bmoq\b|\bmin(?:imum|\.)? ?(?:order|qty|quantity|purchase|buy)",
    Field.ORDER_MULTIPLE: r"\bmultiples?\b|\bincrements?\b|\bsold in\b",
    Field.LEAD_TIME: r"\blead.?time|\baro\b|\b(?:deliver|ship)\w*\b.{0,25}\b(?:day|week|month)s?\b"
    r"|\blieferzeit|\bdélai\b|\bplazo de entrega|срок поставки|交期",
    Field.CAPACITY: r"\b(?:allocation|max\w*|limited to|up to)\b.{0,30}\b(?:week|month|year)",
}
_CUE_PATTERNS = {field: re.compile(cue, re.IGNORECASE) for field, cue in _CUES.items()}
_ANY_CUE = re.compile("|".join(_CUES.values()), re.IGNORECASE)
_MAY_HOLD_A_TERM = re.compile(
    r"\d|\bno min|\b(?:EXW|F[COA][ABS]|C[FIP][RFPT]|D[ADP][PU])\b|substitut", re.IGNORECASE
)
_FOOTNOTE = re.compile(
    r"^[ \t]*(\*{1,2}(?!\*)|[†‡§¹²³⁴]|\([1-9a-e]\)|\[[1-9]\])[ \t]*(\S.*(?:\n[ \t]*[a-z].*)*)",
    re.MULTILINE,
)
_FOOTNOTES_WITHIN, _LONGEST_LEAD_IN = 2000, 200


class Caption(NamedTuple):
    """What the headings over a table say that it is for."""

    parts: tuple[str, ...] = ()
    places: tuple[str, ...] = ()
    period: Period = Period()
    spans: tuple[Span, ...] = ()


class Remarks:
    """The prose reader does the reading. What a remark applies to is decided here."""

    def __init__(self, document: DocumentText, profile: Profile) -> None:
        self.document, self.profile = document, profile

    @cached_property
    def _passages(self) -> Passages:
        return passages_of(self.document, self.profile)

    def caption(self, table: Table) -> Caption:
        """The nearest heading to name a part, a place or a period decides each."""
        known = [place.value for place in self.profile.places]
        found = Caption()
        for span in (*self._lead_in(table), *reversed(table.headings)):
            heading = self._passages.whole(span)
            named: dict[bool, tuple[str, ...]] = {False: (), True: ()}
            for mention in mentions_in_heading(heading, known):
                named[mention.is_place] += tuple(map(self.document.quote, mention.names))
            period = period_in(heading, range(len(heading)))
            if period.unclear or heading.has("agreement price_list elsewhere"):
                period = Period()  # the document's own date is its profile's business
            more = Caption(
                found.parts or named[False],
                found.places or named[True],
                found.period or period,
                found.spans,
            )
            found = more if more == found else more._replace(spans=(*found.spans, span))
        return found

    def _lead_in(self, table: Table) -> list[Span]:
        """A short line just above the table, such as "Prices for part 88321:"."""
        clauses = self.document.clauses
        place = bisect_left(clauses, table.span.start, key=lambda clause: clause.span.start)
        return [
            span
            for span in (clause.span for clause in clauses[max(0, place - 1) : place])
            if table.span.start - span.start < _LONGEST_LEAD_IN
            and not re.search(
                r"[.:]\s+\S|\.\s*$", re.sub(r"^\W*[\d.]+", "", self.document.quote(span))
            )
        ]

    def footnotes(self, table: Table, rows: Sequence[Cells]) -> dict[str, Span]:
        """Below the table or in its last rows, by their marks."""
        later = (
            each.span.start for each in self.document.tables if each.span.start >= table.span.end
        )
        below = Span(table.span.end, min([table.span.end + _FOOTNOTES_WITHIN, *later]))
        notes: dict[str, Span] = {}
        for span in (*(_extent(distinct(row)) for row in rows if distinct(row)), below):
            for found in _FOOTNOTE.finditer(self.document.quote(span)):
                notes.setdefault(
                    found[1], Span(span.start + found.start(2), span.start + found.end(2))
                )
        return notes

    def for_the_list(self, rows: Sequence[Cells], taken: Collection[Span]) -> Iterator[Term]:
        """Sums beside a list are totals and charges, so no price is taken from them."""
        for span in (span for row in rows for span in _pieces(distinct(row))):
            if not any(map(span.overlaps, taken)):
                yield from (
                    term
                    for term in self._read(span)
                    if term.field is not Field.PRICE
                    or term.doubt in {Doubt.FORMULA, Doubt.CARVE_OUT}
                )

    def for_an_offer(self, offer: Offer, scope: Scope, footnotes: Sequence[Span]) -> Iterator[Term]:
        cued = [cell for cell in offer.naming if len(cell.text) > 12 and _ANY_CUE.search(cell.text)]
        for cell in dict.fromkeys([*offer.notes, *cued]):
            for term in self._read(cell.span):
                if term.field is not Field.PRICE:
                    evidence = (*term.evidence, self.document.evidence(cell.span))
                    yield replace(
                        term, scope=scope, evidence=tuple(dict.fromkeys(evidence)), reader=READER
                    )
        for span in footnotes:
            naming = tuple(self.document.evidence(cell.span) for cell in offer.naming[:1])
            for term in self._read(span):
                yield replace(term, scope=scope, evidence=(*term.evidence, *naming), reader=READER)

    def _read(self, span: Span) -> list[Term]:
        text = self.document.quote(span)
        if not _MAY_HOLD_A_TERM.search(text) or len(text.split()) < 2:
            return []
        alone = replace(self.document, clauses=(Clause(span),), tables=())
        terms = list(read_prose(alone, self.profile, passages=self._passages))
        given = {term.field for term in terms}
        for field, cue in _CUE_PATTERNS.items():
            if field not in given and cue.search(text) and re.search(r"\d", text):
                reason = (
                    f"These words look like a {FIELD_NAMES[field]}, "
                    "but none could be read from them."
                )
                terms.append(
                    Term(
                        field,
                        None,
                        (self.document.evidence(span),),
                        confidence=0.3,
                        doubt=Doubt.UNREAD,
                        reason=reason,
                    )
                )
        return terms


def marked_notes(offer: Offer, footnotes: Mapping[str, Span]) -> list[Span]:
    cells = (*offer.naming, *offer.notes, *(cell for row in offer.rows for cell in row))
    marks = (
        {found[0] for cell in cells if (found := MARKER.search(cell.text[-5:]))}
        if footnotes
        else ()
    )
    return [span for mark, span in footnotes.items() if mark in marks]


def _extent(cells: Sequence[Cell]) -> Span:
    return Span(min(cell.span.start for cell in cells), max(cell.span.end for cell in cells))


def _pieces(cells: Sequence[Cell]) -> Iterator[Span]:
    """A row may hold several labels, each with its value in the same cell or the next."""
    piece: list[Cell] = []
    for cell in cells:
        labelled = bool(re.match(r"[^\d:]{2,30}:", cell.text))
        complete = len(piece) > 1 or any(re.search(r": *\S", each.text) for each in piece)
        if piece and (
            labelled
            or (complete and len(cell.text) > 2 and cell.text[:1].isupper() and not is_value(cell))
        ):
            yield _extent(piece)
            piece = []
        piece.append(cell)
    if piece:
        yield _extent(piece)
