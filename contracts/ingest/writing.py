"""Writes paragraphs and tables into a draft, for the formats that declare their own."""

from collections.abc import Iterable, Sequence

from contracts.domain.text import Cell, Span, Table
from contracts.ingest.characters import clean
from contracts.ingest.draft import Draft, Paragraph
from contracts.ingest.grids import GridCell, Merge
from contracts.ingest.limits import MOST_CELLS, hold_to


def write_grid(
    draft: Draft, rows: Sequence[Sequence[GridCell]], merges: Iterable[Merge] = (), name: str = ""
) -> Table | None:
    """Blank rows are left out. A merged cell is written once and stands in all its positions."""
    width = max(map(len, rows), default=0)
    hold_to(MOST_CELLS, width * len(rows), "cells in one table")
    anchors = _anchors(merges)
    anchored: dict[tuple[int, int], Cell | None] = dict.fromkeys(anchors.values())
    grid = []
    for top, row in enumerate(rows):
        if not any(cell.formula or cell.text.strip() for cell in row):
            continue
        texts, cells, at = [], [], draft.length
        for left, source in enumerate((*row, *[GridCell("")] * (width - len(row)))):
            cell = anchored[anchors[top, left]] if (top, left) in anchors else None
            text = "" if cell else clean(source.text).strip() or clean(source.formula)
            if cell is None:
                span = Span(at, at + len(text))
                cell = Cell(span, text, source.formula, source.number_format, source.is_number)
            if (top, left) in anchored:
                anchored[top, left] = cell
            cells.append(cell)
            texts.append(text)
            at += len(text) + 1
        draft.write("\t".join(texts) + "\n")
        grid.append(tuple(cells))
    if not grid:
        return None
    return Table(Span(grid[0][0].span.start, draft.write("\n").start - 1), tuple(grid), name)


def _anchors(merges: Iterable[Merge]) -> dict[tuple[int, int], tuple[int, int]]:
    anchors: dict[tuple[int, int], tuple[int, int]] = {}
    covered = 0
    for top, left, bottom, right in merges:
        covered += (bottom - top + 1) * (right - left + 1)
        hold_to(MOST_CELLS, covered, "merged cells or more")
        for row in range(top, bottom + 1):
            anchors.update(((row, column), (top, left)) for column in range(left, right + 1))
    return anchors


def write_paragraph(
    draft: Draft, text: str, *, level: int | None = None, bold: bool = False, quoted: bool = False
) -> None:
    if text := clean(text).replace("\f", "\n").strip():
        draft.blocks.append(Paragraph(draft.write(text), level, bold=bold, quoted=quoted))
        draft.write("\n\n")


def write_skipped(draft: Draft, text: str) -> None:
    if text := clean(text).replace("\f", "\n").strip():
        draft.skipped.append(draft.write(text))
        draft.write("\n\n")
