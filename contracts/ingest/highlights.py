"""Where a span of the text stands on the page, and the page itself as a picture."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from contracts.domain.errors import BadInputError
from contracts.domain.text import Span, Word

_WIDEST_SPACE = 0.02  # of the page
_WIDEST_PICTURE = 6_000
_MOST_PICTURE_PIXELS = 40_000_000


class Box(NamedTuple):
    """In fractions of the page as it is shown."""

    page: int
    left: float
    top: float
    right: float
    bottom: float


def boxes(words: Sequence[Word], span: Span, skipped: Sequence[Span] = ()) -> tuple[Box, ...]:
    """One box for each line of the words that the span touches, less those in `skipped`."""
    span = Span(*span)
    gaps = [gap for gap in skipped if span.overlaps(gap) and not Span(*gap).holds(span)]
    lines: list[Box] = []
    previous: Word | None = None
    for index in range(bisect_right(words, span.start, key=lambda word: word.end), len(words)):
        word = words[index]
        if word.start >= span.end or span.start >= span.end:
            break
        if any(start <= word.start < end for start, end in gaps):
            continue
        box = Box(word.page, word.left, word.top, word.right, word.bottom)
        if previous and _on_one_line(previous, word):
            box = _union(lines.pop(), box)
        lines.append(box)
        previous = word
    return tuple(lines)


def _on_one_line(first: Word, second: Word) -> bool:
    across = min(first.bottom, second.bottom) - max(first.top, second.top)
    height = min(first.bottom - first.top, second.bottom - second.top)
    # Text that is shown sideways runs down a line of one width.
    is_sideways = abs(first.left - second.left) + abs(first.right - second.right) < 0.002
    is_next = is_sideways and -across < _WIDEST_SPACE
    return first.page == second.page and (across > height / 2 or is_next)


def _union(one: Box, other: Box) -> Box:
    return Box(
        one.page,
        min(one.left, other.left),
        min(one.top, other.top),
        max(one.right, other.right),
        max(one.bottom, other.bottom),
    )


def render_page(rendition: bytes, number: int, width: int) -> bytes:
    """Page `number`, counted from 1, as a PNG that is `width` pixels wide if that is sensible."""
    from contracts.ingest.pdf.engine import LOCK, open_pdf

    with LOCK, open_pdf(rendition) as pdf:
        if not 1 <= number <= pdf.page_count:
            raise BadInputError(f"There is no page {number}: the document has {pdf.page_count}.")
        page = pdf[number - 1]
        shown = page.rect
        most = (_MOST_PICTURE_PIXELS / (shown.width * shown.height)) ** 0.5
        zoom = min(max(1, min(width, _WIDEST_PICTURE)) / shown.width, most)
        return bytes(page.get_pixmap(matrix=(zoom, 0, 0, zoom, 0, 0)).tobytes("png"))
