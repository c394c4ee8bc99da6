"""What the viewer shows of a document: its pages, their words, and boxes round spans of them."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import islice
from operator import or_
from typing import NamedTuple

from django.db.models import Q

from contracts.domain.text import Evidence, Span
from contracts.domain.values import Field
from contracts.domain.wording import FIELD_NAMES
from contracts.ingest import Box, boxes
from contracts.models import Document, DocumentClause, DocumentPage, DocumentTerm
from contracts.selectors import readings_of

MOST_MATCHES = 500
_STRAIGHT = str.maketrans("‘’“”", "''\"\"")
_AROUND = 110  # characters on each side of a quote
_PADDING = 1  # point, so that a highlight's edge does not touch its letters
_LINE_HEIGHT = 7  # points within which two labels would collide


class Rect(NamedTuple):
    """In points from the page's top left corner, as the page is shown."""

    x: float
    y: float
    width: float
    height: float


class Highlight(NamedTuple):
    style: str
    span: Span
    rects: tuple[Rect, ...]


class Match(NamedTuple):
    page: int
    span: Span


@dataclass(frozen=True, slots=True)
class Viewer:
    document: Document
    sheets: tuple[tuple[int, float, float], ...]  # each page's number, width and height
    marks: tuple[Span, ...]
    opens_at: int  # the page of the first mark


def viewer_of(document: Document, marks: Iterable[Span] = ()) -> Viewer:
    pages = list(document.pages.values_list("start", "number", "width", "height"))
    marks = tuple(marks)
    first = bisect_right(pages, marks[0].start, key=lambda page: page[0]) if marks else 1
    return Viewer(document, tuple(page[1:] for page in pages), marks, max(1, first))


def words_on(page: DocumentPage) -> Iterator[tuple[Span, str, Rect]]:
    for word in page.words:
        text = page.text[word.start - page.start : word.end - page.start]
        yield Span(word.start, word.end), text, _rect(page, *word[3:7])


def highlights(page: DocumentPage, styled: Iterable[tuple[str, Span]]) -> list[Highlight]:
    whole = Span(page.start, page.end)
    here = [(style, span) for style, span in dict.fromkeys(styled) if span.overlaps(whole)]
    # Only words that run on over a page's edge can have a header or a footer among them.
    skipped = () if all(whole.holds(span) for _, span in here) else _skipped(page.document)
    return [
        Highlight(
            style, span, tuple(_padded(page, box) for box in boxes(page.words, span, skipped))
        )
        for style, span in here
    ]


def _padded(page: DocumentPage, box: Box) -> Rect:
    x, y, width, height = _rect(page, *box[1:])
    return Rect(round(x - _PADDING, 2), y, round(width + 2 * _PADDING, 2), height)


def term_highlights(
    page: DocumentPage, fields: Sequence[str]
) -> tuple[list[Highlight], list[tuple[float, str]]]:
    """The boxes of these fields' terms, and for each line the names to write in its margin."""
    near = (page.number - 1, page.number)
    rows = DocumentTerm.objects.filter(document=page.document, page__in=near, field__in=fields)
    styled = [
        (f"term {row.field}{'' if row.verified else ' gated'}", Span(cited["start"], cited["end"]))
        for row in rows
        for cited in row.data["evidence"]
        if cited["sha256"] == page.document.sha256
    ]
    found = highlights(page, styled)
    return found, _margin_labels(found)


def _margin_labels(found: list[Highlight]) -> list[tuple[float, str]]:
    names: dict[float, dict[str, None]] = defaultdict(dict)
    line = -float(_LINE_HEIGHT)
    middles = ((h.rects[0].y + h.rects[0].height / 2, h.style.split()[1]) for h in found if h.rects)
    for middle, field in sorted(middles):
        line = line if middle - line < _LINE_HEIGHT else middle
        names[line][FIELD_NAMES[Field(field)]] = None
    return [(line, ", ".join(fields)) for line, fields in names.items()]


def matches(pages: Iterable[DocumentPage], words: str) -> list[Match]:
    """Where these words stand, whatever their case and wherever their lines break."""
    if not words.split():
        return []
    pattern = re.compile(
        r"\s+".join(map(re.escape, words.translate(_STRAIGHT).split())), re.IGNORECASE
    )
    found = (
        Match(page.number, Span(page.start + hit.start(), page.start + hit.end()))
        for page in pages
        for hit in pattern.finditer(page.text.translate(_STRAIGHT))
    )
    return list(islice(found, MOST_MATCHES))


def surroundings(quotes: Iterable[Evidence]) -> dict[Evidence, tuple[str, str]]:
    """The words before and after each quote, in its clause or table row. One query for them all."""
    quotes = list(dict.fromkeys(quotes))
    holding = (Q(document__sha256=q.sha256, start__lte=q.start, end__gte=q.end) for q in quotes)
    clauses = DocumentClause.objects.filter(reduce(or_, holding, Q(pk__in=[])))
    return {
        quote: _around(text[: quote.start - start], text[quote.end - start :])
        for sha256, start, end, text in clauses.values_list(
            "document__sha256", "start", "end", "text"
        )
        for quote in quotes
        if quote.sha256 == sha256 and Span(start, end).holds(quote.span)
    }


def _around(before: str, after: str) -> tuple[str, str]:
    if len(before) > _AROUND:
        before = "… " + before[-_AROUND:].partition(" ")[2]
    if len(after) > _AROUND:
        after = after[:_AROUND].rpartition(" ")[0] + " …"
    return before.replace("\t", " · "), after.replace("\t", " · ")


def _rect(page: DocumentPage, left: float, top: float, right: float, bottom: float) -> Rect:
    across, down = page.width, page.height
    sides = (left * across, top * down, (right - left) * across, (bottom - top) * down)
    return Rect(*(round(side, 2) for side in sides))


def _skipped(document: Document) -> tuple[Span, ...]:
    return readings_of([document.sha256])[0].document.skipped
