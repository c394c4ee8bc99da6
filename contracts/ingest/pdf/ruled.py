"""Finds the tables that are drawn with rules, and the words in each cell."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from contracts.ingest.pdf.marks import Marks, Phrase, Rule, Token, phrases_of, rows_of

_SNAP = 3.0  # points
_MOST_RULES = 600  # more than that is a drawing
_FIGURE = re.compile(r"[<>≥≤$€£(\[]?\d|[A-Z]{1,3}[$\d]")
_PAGE_COUNT = re.compile(r"(?i)page:? \d+ ?(?:of|/) ?\d")
_LONGEST_LONE_ROW = 4  # lines


@dataclass(eq=False, slots=True)
class RuledCell:
    """A merged cell is one object in all of its positions."""

    lines: list[list[Token]]


@dataclass(frozen=True, slots=True)
class RuledTable:
    left: float
    top: float
    right: float
    rows: list[list[RuledCell]]


def take_tables(marks: Marks) -> list[RuledTable]:
    """The words of the tables found are taken out of `marks`."""
    across, down = _joined(marks.across), _joined(marks.down)
    if not down or len(across) + len(down) > _MOST_RULES:
        return []
    tables = []
    for horizontal, vertical in _lattices(across, down):
        xs = _edges(vertical, horizontal)
        ys = _edges(horizontal, vertical)
        if len(xs) < 3 or len(ys) < 2:
            continue
        inside, outside = _parted(marks.phrases, xs, ys)
        grid = _cells(inside, xs, ys, horizontal, vertical)
        rows = [part for row in grid if any(cell.lines for cell in row) for part in _unstacked(row)]
        if _is_table(rows):
            tables.append(RuledTable(xs[0], ys[0], xs[-1], rows))
            marks.phrases = outside
    return tables


def _joined(rules: list[Rule]) -> list[Rule]:
    """Cells are often outlined one by one."""
    level: list[list[Rule]] = []
    for rule in sorted(rules):
        if not level or rule.at - level[-1][0].at > _SNAP:
            level.append([])
        level[-1].append(rule)
    joined: list[Rule] = []
    for members in level:
        at = members[0].at
        for rule in sorted(members, key=lambda rule: rule.start):
            if joined and joined[-1].at == at and rule.start <= joined[-1].end + _SNAP:
                joined[-1] = joined[-1]._replace(end=max(joined[-1].end, rule.end))
            else:
                joined.append(rule._replace(at=at))
    return joined


def _meets(rule: Rule, at: float) -> bool:
    return rule.start - _SNAP <= at <= rule.end + _SNAP


def _lattices(across: list[Rule], down: list[Rule]) -> list[tuple[list[Rule], list[Rule]]]:
    lattices: list[tuple[set[Rule], set[Rule]]] = []
    for vertical in down:
        met = {rule for rule in across if _meets(rule, vertical.at) and _meets(vertical, rule.at)}
        touching = [lattice for lattice in lattices if lattice[0] & met]
        lattices = [lattice for lattice in lattices if not lattice[0] & met]
        if met:
            verticals = {vertical}.union(*(lattice[1] for lattice in touching))
            lattices.append((met.union(*(lattice[0] for lattice in touching)), verticals))
    found = [(sorted(horizontal), sorted(vertical)) for horizontal, vertical in lattices]
    return sorted(found, key=lambda lattice: lattice[1][-1].at - lattice[1][0].at)


def _edges(parallel: list[Rule], crossing: list[Rule]) -> list[float]:
    """A table may have no outer border: the ends of the crossing rules stand in for it."""
    edges = sorted({rule.at for rule in parallel})
    first, last = min(rule.start for rule in crossing), max(rule.end for rule in crossing)
    before = [first] if first < edges[0] - 2 * _SNAP else []
    return [*before, *edges, *([last] if last > edges[-1] + 2 * _SNAP else [])]


def _parted(
    phrases: list[Phrase], xs: list[float], ys: list[float]
) -> tuple[list[Token], list[Phrase]]:
    inside: list[Token] = []
    outside = []
    for phrase in phrases:
        centre = (phrase[0].left + phrase[-1].right) / 2
        if ys[0] < phrase[0].middle < ys[-1] and xs[0] < centre < xs[-1]:
            inside += phrase
        else:
            outside.append(phrase)
    return inside, outside


def _cells(
    tokens: list[Token], xs: list[float], ys: list[float], across: list[Rule], down: list[Rule]
) -> list[list[RuledCell]]:
    grid: list[list[RuledCell]] = []
    for top, bottom in pairwise(ys):
        row: list[RuledCell] = []
        for column, (left, right) in enumerate(pairwise(xs)):
            if row and not _is_drawn(down, left, (top + bottom) / 2):
                row.append(row[-1])
            elif grid and not _is_drawn(across, top, (left + right) / 2):
                row.append(grid[-1][column])
            else:
                row.append(RuledCell([]))
        grid.append(row)
    held: dict[RuledCell, list[Phrase]] = defaultdict(list)
    for token in tokens:
        cells = grid[_index(ys, token.middle)]
        held[cells[_index(xs, (token.left + token.right) / 2)]].append([token])
    for cell, words in held.items():
        cell.lines = rows_of(words)
    return grid


def _index(edges: list[float], place: float) -> int:
    return min(max(bisect_right(edges, place) - 1, 0), len(edges) - 2)


def _is_drawn(rules: list[Rule], at: float, along: float) -> bool:
    first = bisect_left(rules, at, key=lambda rule: rule.at)
    last = bisect_right(rules, at, key=lambda rule: rule.at)
    return any(rule.start <= along <= rule.end for rule in rules[first:last])


def _unstacked(row: list[RuledCell]) -> Iterator[list[RuledCell]]:
    """An invoice rules its columns but not its rows. Figures side by side then mark each row."""
    cells = list(dict.fromkeys(row))
    figures = [[line[0] for line in cell.lines] for cell in cells if _is_stack_of_figures(cell)]
    starts = [token.top for token in max(figures, key=len, default=[])]
    level = sum(
        all(any(abs(token.top - top) < _SNAP for top in starts) for token in stack)
        for stack in figures
    )
    stacked = sum(len(cell.lines) >= len(starts) for cell in cells)
    if not (level > 1 or (level and stacked == sum(bool(cell.lines) for cell in cells) > 1)):
        yield row
        return
    for low, high in pairwise([float("-inf"), *starts[1:], float("inf")]):
        parts = {
            cell: RuledCell([line for line in cell.lines if low <= line[0].middle < high])
            for cell in cells
        }
        yield [parts[cell] for cell in row]


def _is_stack_of_figures(cell: RuledCell) -> bool:
    return len(cell.lines) > 1 and all(
        len(line) <= 4 and any(_FIGURE.match(token.text) for token in line[:2])
        for line in cell.lines
    )


def _is_table(rows: list[list[RuledCell]]) -> bool:
    """Not a frame round the page, a letterhead, or a box with an unruled table inside."""
    cells = [cell for cell in dict.fromkeys(cell for row in rows for cell in row) if cell.lines]
    if len(cells) < 2 or len(rows[0]) < 2:
        return False
    lines = [line for cell in cells for line in cell.lines]
    if sum(len(phrases_of(line)) > 1 + (len(line[0].text) == 1) for line in lines) * 4 > len(lines):
        return False
    if len(rows) == 1 and max(len(cell.lines) for cell in cells) > _LONGEST_LONE_ROW * 3:
        return False
    text = " ".join(token.text for line in lines for token in line)
    return not (len(rows) <= _LONGEST_LONE_ROW and _PAGE_COUNT.search(text))
