"""Pages for formats that have none.

Lines and pages are counted in characters, never measured with a font, so a page's number is the
same whether or not the rendition is drawn.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from contracts.domain.text import Cell, Clause, Page, Span, Table
from contracts.ingest.draft import Draft
from contracts.ingest.limits import MOST_PAGES, hold_to

CHARACTER = 5.4  # points
LEADING = 12.0
MARGIN = 54.0
CELL_PADDING = 2  # characters

_COLUMNS = 90
_PROSE_COLUMNS = 100  # proportional type is narrower
_WIDEST_TYPED = 200
_WIDEST_UNWRAPPED = 120
_LINES = 61
_CELL_WIDTHS = (48, 24, 12, 6)
_WIDEST_TABLE = 400
_LINE = re.compile(r"[^\n\f]*[\n\f]?")
_FIRST_MARK = re.compile(r"[^ \t]")


class Face(Enum):
    TYPED = auto()
    BODY = auto()
    HEADING = auto()
    FAINT = auto()


class Strip(NamedTuple):
    """One line of text or one row of a table: what a page break never cuts."""

    span: Span
    face: Face
    columns: int
    lines: float = 1
    cells: tuple[Cell, ...] = ()  # a cell that a merge repeats is drawn where it first stands
    widths: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class SetPage:
    page: Page
    strips: tuple[Strip, ...]


def wrap(text: str, span: Span, columns: int) -> Iterator[Span]:
    for found in _LINE.finditer(text, span.start, span.end):
        start, end = found.start(), found.start() + len(found[0].rstrip())
        while end - start > columns:
            space = text.rfind(" ", start + columns // 3, start + columns + 1)
            cut = space if space > 0 else start + columns
            yield Span(start, cut)
            following = _FIRST_MARK.search(text, cut, end)
            start = following.start() if following else end
        if found[0]:
            yield Span(start, end)


def paginate(draft: Draft, clauses: Sequence[Clause], tables: Sequence[Table]) -> list[SetPage]:
    breaks = sorted(draft.page_breaks)
    pages: list[list[Strip]] = [[]]
    used, breaks_passed = 0.0, 0
    for strip in _strips(draft, clauses, tables):
        passed = bisect_right(breaks, strip.span.start) if breaks else 0
        if strip.span.start == strip.span.end:
            if not pages[-1]:
                continue
        elif pages[-1] and (used + strip.lines > _LINES or passed > breaks_passed):
            pages.append([])
            hold_to(MOST_PAGES, len(pages), "pages or more")
            used = 0
        breaks_passed = passed if strip.span.start < strip.span.end else breaks_passed
        pages[-1].append(strip)
        used += strip.lines
    starts = [0, *(page[0].span.start for page in pages[1:])]
    return [
        _set_page(number, Span(start, end), strips)
        for number, (start, end, strips) in enumerate(
            zip(starts, [*starts[1:], draft.length], pages, strict=True), 1
        )
    ]


def _set_page(number: int, span: Span, strips: list[Strip]) -> SetPage:
    columns = max([_COLUMNS, *(strip.columns for strip in strips)])
    lines = max(_LINES, sum(strip.lines for strip in strips))
    size = columns * CHARACTER + 2 * MARGIN, lines * LEADING + 2 * MARGIN
    return SetPage(Page(number, span, *size), tuple(strips))


def _strips(draft: Draft, clauses: Sequence[Clause], tables: Sequence[Table]) -> Iterator[Strip]:
    text = draft.text
    parts: list[Span | Clause | Table] = [*draft.typed, *clauses, *tables, *draft.skipped]
    typed = set(draft.typed)
    done = 0
    for part in sorted(parts, key=lambda part: _span(part).start):
        span = _span(part)
        if span.start < done:
            continue
        done = span.end
        if isinstance(part, Table):
            yield from _rows(text, part)
        elif isinstance(part, Span) and part in typed:
            yield from _typed(text, span, [table for table in tables if span.holds(table.span)])
        else:
            face = Face.FAINT if isinstance(part, Span) else Face.BODY
            face = Face.HEADING if isinstance(part, Clause) and part.is_heading else face
            yield from (Strip(line, face, _COLUMNS) for line in wrap(text, span, _PROSE_COLUMNS))
        yield Strip(Span(done, done), Face.BODY, 0, 0.6)


def _span(part: Span | Clause | Table) -> Span:
    return part if isinstance(part, Span) else part.span


def _typed(text: str, span: Span, tables: Sequence[Table]) -> Iterator[Strip]:
    """Text that was wrapped by hand keeps its lines, and so does a table."""
    lengths = [len(line.rstrip()) for line in text[slice(*span)].split("\n")]
    wanted = [max(lengths)] if max(lengths) <= _WIDEST_UNWRAPPED else []
    for table in tables:
        first = max(span.start, text.rfind("\n", span.start, table.span.start))
        wanted += [len(line.expandtabs()) for line in text[first : table.span.end].split("\n")]
    columns = min(_WIDEST_TYPED, max([_COLUMNS, *wanted]))
    blanks = 0
    for line in wrap(text, span, columns):
        blanks = blanks + 1 if line.start == line.end else 0
        if blanks <= 2:
            yield Strip(line, Face.TYPED, columns)


def _rows(text: str, table: Table) -> Iterator[Strip]:
    widths = _column_widths(table)
    columns = sum(widths)
    done = table.span.start
    for row in table.rows:
        lines, start = 1, done
        for index, cell in enumerate(row):
            if cell.text and cell.span.start >= done:
                done = cell.span.end
                if len(cell.text) + CELL_PADDING > widths[index] or "\n" in cell.text:
                    room = cell_width(row, widths, index) - CELL_PADDING
                    lines = max(lines, sum(1 for _ in wrap(text, cell.span, room)))
        first = next((cell.span.start for cell in row if cell.span.start >= start), start)
        yield Strip(Span(first, max(first, done)), Face.BODY, columns, lines + 0.3, row, widths)


def cell_width(row: Sequence[Cell], widths: Sequence[int], index: int) -> int:
    end = index + 1
    while end < len(row) and row[end] is row[index]:
        end += 1
    return sum(widths[index:end])


def _column_widths(table: Table) -> tuple[int, ...]:
    longest = [1] * len(table.rows[0])
    for row in table.rows:
        for index, cell in enumerate(row):
            if len(cell.text) > longest[index] and not _is_merged_across(row, index):
                longest[index] = len(cell.text)
    for most in _CELL_WIDTHS:
        widths = tuple(min(max(length, 3), most) + CELL_PADDING for length in longest)
        if sum(widths) <= _WIDEST_TABLE:
            break
    return widths


def _is_merged_across(row: Sequence[Cell], index: int) -> bool:
    return any(0 <= at < len(row) and row[at] is row[index] for at in (index - 1, index + 1))
