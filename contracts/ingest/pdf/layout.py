"""A page's marks as lines and ruled tables, in reading order."""

from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from contracts.ingest.pdf.columns import regions
from contracts.ingest.pdf.marks import Marks, Phrase, Token, phrases_of, rows_of
from contracts.ingest.pdf.ruled import RuledTable, take_tables

_MARGIN = 0.09  # of the page's height
_PARAGRAPH_SPACE = 1.22  # times the usual distance between lines
_WIDEST_LEADING = 2.7  # times the size of the type
_PROSE_WORDS = 4


@dataclass(slots=True)
class PrintedLine:
    tokens: list[Token]
    unit: float  # the width of a character, in points
    gap: bool = False
    full: bool = False
    in_margin: bool = False
    opens_column: bool = False

    @property
    def top(self) -> float:
        return self.tokens[0].top

    @property
    def is_plain(self) -> bool:
        """At most a number stands apart from the rest, as in prose."""
        return len(phrases_of(self.tokens[1:])) <= 1


Item = PrintedLine | RuledTable


def lay_out(marks: Marks) -> list[Item]:
    tables = take_tables(marks)
    unit = median([phrase[0].size for phrase in marks.phrases] or [10]) / 2
    parts = regions(marks.phrases, marks.width)
    items: list[list[Item]] = []
    for part in parts:
        lines = [PrintedLine(row, unit) for row in rows_of(part)]
        _mark_gaps(lines)
        _mark_full(lines, marks.width * (0.45 if len(parts) == 1 else 0.15))
        for line in lines:
            line.in_margin = not _MARGIN < line.tokens[0].middle / marks.height < 1 - _MARGIN
        if items and lines:
            lines[0].opens_column = True
        items.append(list(lines))
    for table in tables:
        items[_home(table, parts)].append(table)
    ordered = [item for part in items for item in sorted(part, key=lambda item: item.top)]
    asides = [PrintedLine(aside, unit, gap=True, in_margin=True) for aside in marks.asides]
    return [*ordered, *asides]


def _home(table: RuledTable, parts: list[list[Phrase]]) -> int:
    """The part of the page that holds the nearest text above a table."""
    above = [
        (phrase[0].top, index)
        for index, part in enumerate(parts)
        for phrase in part
        if phrase[0].top < table.top and phrase[0].left < table.right
        if phrase[-1].right > table.left
    ]
    return max(above, default=(0, 0))[1]


def _mark_gaps(lines: list[PrintedLine]) -> None:
    pitches = [
        (line.tokens[0].middle - above.tokens[0].middle)
        / max(line.tokens[0].size, above.tokens[0].size)
        for above, line in pairwise(lines)
    ]
    tight = sorted(pitch for pitch in pitches if pitch > 0.9)
    usual = tight[len(tight) // 5] if tight else 1.2
    for line, pitch in zip(lines, [_WIDEST_LEADING + 1, *pitches], strict=False):
        line.gap = pitch > min(usual * _PARAGRAPH_SPACE, _WIDEST_LEADING)


def _mark_full(lines: list[PrintedLine], narrowest: float) -> None:
    prose = [line for line in lines if len(line.tokens) > _PROSE_WORDS]
    if not prose:
        return
    rights = sorted(line.tokens[-1].right for line in prose)
    left, right = min(line.tokens[0].left for line in prose), rights[len(rights) * 9 // 10]
    if right - left < narrowest:
        return
    for line, following in zip(lines, [*lines[1:], None], strict=True):
        word = following.tokens[0].right - following.tokens[0].left if following else 8 * line.unit
        reach = line.tokens[-1].right + word - left
        line.full = len(line.tokens) > 3 and reach > 0.9 * (right - left)
