"""Finds tables that have no rules: rows of words with wide spaces between them."""

import re
from collections.abc import Sequence
from itertools import pairwise

from contracts.domain.text import Cell, Span, Table
from contracts.ingest.characters import vocabulary
from contracts.ingest.structure.lines import Line, Run, breaks_off, ends_sentence
from contracts.ingest.structure.markers import Style, is_fact, is_heading, read_marker

Column = tuple[float, float]

_FIGURE = re.compile(r"\d|\*")
_SIGN = re.compile(r"[$€£¥]|US\$")
_JOINING_WORDS = vocabulary(
    "a an and any are as at be by for in is its not of on or shall such that the this to will with"
)
_WIDE = 3.5  # character widths that no justified line leaves between its words
_PROSE_WORDS = 6
_LONGEST_INTERLUDE = 3
_MOST_COLUMNS = 60


def cells_of(line: Line) -> tuple[Run, ...]:
    """The line's cells if it may be a table's row, or else the whole line as one."""
    runs = _with_signs_attached(line)
    whole = (Run(0, len(line.text), line.runs[0].left, line.runs[-1].right),)
    if line.aside or not 1 < len(runs) <= _MOST_COLUMNS:
        return whole
    texts = [line.text_of(run) for run in runs]
    marker = read_marker(line.text)
    if marker and marker.end == runs[0].end:
        if len(runs) == 2 and (marker.style is not Style.DECIMAL or not texts[1][0].isdigit()):
            return whole
        if _is_prose(line.text, runs[1:]):
            return whole
    elif _is_prose(line.text, runs) or holds_facts(line) or (marker and texts[0][-1] in ".:"):
        return whole
    return runs


def holds_facts(line: Line) -> bool:
    """Labels with their values, side by side: "Supplier: Acme      Site: Leeds"."""
    texts = [line.text_of(run) for run in line.runs]
    labelled = [is_fact(text) for text in texts]
    is_header = len(texts) > 3 and texts[0].endswith(":") and not any(labelled[1:])
    if (is_header and not _figures(line)) or (
        all(text.endswith(":") for text in texts) and len(texts) > 2
    ):
        return False
    return labelled[0] or (len(texts) == 2 and labelled[1])


def _with_signs_attached(line: Line) -> tuple[Run, ...]:
    """Accountants set a currency sign at the left edge of its column."""
    runs: list[Run] = []
    for run in line.runs:
        text = line.text_of(run)
        follows_sign = runs and _SIGN.fullmatch(line.text_of(runs[-1])) and _FIGURE.search(text)
        if runs and (follows_sign or text == "%"):
            runs[-1] = runs[-1]._replace(end=run.end, right=run.right)
        else:
            runs.append(run)
    return tuple(runs)


def _is_prose(text: str, runs: Sequence[Run]) -> bool:
    """Justified text, and text with two spaces after each stop, has gaps too."""
    gaps = [right.left - left.right for left, right in pairwise(runs)]
    if not gaps:
        return True
    words = text[runs[0].start :].split()
    joining = sum(word in _JOINING_WORDS for word in words)
    figures = any(_is_brief_figure(text[run.start : run.end]) for run in runs[:-1])
    if joining > 1 and len(words) > _PROSE_WORDS and ends_sentence(text) and not figures:
        return True
    is_even = max(gaps) <= _WIDE or (len(gaps) > 3 and max(gaps) < min(2 * _WIDE, min(gaps) + 2))
    plain = sum(word[0].islower() for word in words)
    reads_on = len(words) >= _PROSE_WORDS and joining > 0 and plain * 2 >= len(words)
    stops = bool(re.search(r"[a-z]{4}[.,;]  [A-Za-z]", text)) and len(words) >= _PROSE_WORDS
    return is_even and (reads_on or stops or joining > 3)


def read_table(lines: Sequence[Line], first: int) -> tuple[Table | None, int]:
    """Return the table that starts at `lines[first]`, if one does, and where the search ended."""
    rows = [(lines[first], cells_of(lines[first]))]
    if len(rows[0][1]) < 2:
        return None, first + 1
    at = first + 1
    while (following := _next_row(lines, at, rows)) is not None:
        rows += [(line, cells_of(line)) for line in lines[at : following + 1]]
        at = following + 1
    columns = _columns([cells for _, cells in rows])
    if not _is_table(rows, columns):
        return None, at
    while at < len(lines) and _is_wrapped_cell(lines[at], columns):
        rows.append((lines[at], cells_of(lines[at])))
        at += 1
    span = Span(lines[first].start, lines[at - 1].span.end)
    return Table(span, _grid(rows, columns), quoted=lines[first].quoted), at


def _grid(
    rows: Sequence[tuple[Line, tuple[Run, ...]]], columns: Sequence[Column]
) -> tuple[tuple[Cell, ...], ...]:
    header = rows[0][0].text.split()
    grid = [_row(*rows[0], columns)]
    for (above, _), (line, cells) in pairwise(rows):
        row, last = _row(line, cells, columns), grid[-1][-1]
        runs_on = line.text[0].islower() or breaks_off(above.text)
        is_adjacent = last.span.end + len(line.lead) == line.start and not line.gap
        if len(cells) == 1 and row[-1].text and last.text and runs_on and is_adjacent:
            whole = Cell(Span(last.span.start, line.span.end), last.text + line.lead + line.text)
            grid[-1] = (*grid[-1][:-1], whole)
        elif not (line.opens_page and line.text.split() == header):
            grid.append(row)
    return tuple(grid)


def _next_row(
    lines: Sequence[Line], at: int, rows: Sequence[tuple[Line, tuple[Run, ...]]]
) -> int | None:
    """The next line with several cells, if it and the few before it carry the table on."""
    last, above = rows[-1]
    widest = max((cells for _, cells in (*rows[:3], *rows[-3:])), key=len)
    is_airy = len(rows) > 1 and last.gap
    for index, line in enumerate(lines[at : at + _LONGEST_INTERLUDE + 1], at):
        cells = cells_of(line)
        if line.aside or line.quoted != last.quoted:
            return None
        if len(cells) > 1:
            apart = line.gap or line.opens_page or index > at
            if apart and _starts_another(line, rows, adjacent=index == at):
                return None
            fits = len(cells) in (len(above), len(widest)) or _lines_up(cells, widest)
            return index if fits or not apart else None
        may_be_category = len(widest) > 2 and not _figures(rows[0][0]) and not _figures(line)
        set_off = (line.gap and not is_airy) or line.opens_page
        set_off &= not (may_be_category and is_heading(line.text, None, bold=line.bold))
        is_indented = cells[0].left > widest[0].right
        if set_off or read_marker(line.text) or not (is_indented or _is_narrow(line, widest)):
            return None
    return None


def _starts_another(
    line: Line, rows: Sequence[tuple[Line, tuple[Run, ...]]], *, adjacent: bool
) -> bool:
    if line.text.split() == rows[0][0].text.split():
        return not (line.opens_page and adjacent)
    return not _figures(line) and len(rows) > 1 and all(_figures(row) for row, _ in rows[-1:])


def _figures(line: Line) -> bool:
    return bool(_FIGURE.search(line.text))


def _is_narrow(line: Line, cells: Sequence[Run]) -> bool:
    width = line.runs[-1].right - line.runs[0].left
    is_sentence = ends_sentence(line.text) and len(line.text.split()) >= _PROSE_WORDS
    return width < 0.7 * (cells[-1].right - cells[0].left) and not is_sentence


def _is_wrapped_cell(line: Line, columns: Sequence[Column]) -> bool:
    if line.gap or line.opens_page or line.aside or len(line.runs) > 1 or read_marker(line.text):
        return False
    under = [column for column in columns if _overlap(line.runs[0], column) > 0]
    indented = len(under) == 1 and under[0] != columns[0]
    return indented or (len(under) == 1 and line.text[0].islower())


def _overlap(run: Run, column: Column) -> float:
    """Negative when they are apart, by their distance."""
    return min(run.right, column[1]) - max(run.left, column[0])


def _lines_up(cells: Sequence[Run], others: Sequence[Run]) -> bool:
    columns = [(other.left, other.right) for other in others]
    hits = [sum(_overlap(cell, column) > 0 for column in columns) for cell in cells]
    return max(hits) == 1 and sum(hits) >= min(len(cells), len(others)) - (len(cells) > 2)


def _columns(rows: Sequence[Sequence[Run]]) -> list[Column]:
    """The fullest rows give the columns; other rows add those that the fullest leave blank."""
    count = max(map(len, rows))
    fullest = [row for row in rows if len(row) == count]
    columns = [(run.left, run.right) for run in fullest[0]]
    for row in [*fullest[1:], *(row for row in rows if 1 < len(row) < count)]:
        columns = _divided(columns, row)
        places = _places(row, columns)
        is_regular = len(set(places)) == len(row)
        for run, place in zip(row, places, strict=True):
            touched = [at for at, column in enumerate(columns) if _overlap(run, column) > 0]
            if is_regular and touched in ([], [place]) and not _is_beyond(run, row, columns):
                columns[place] = min(columns[place][0], run.left), max(columns[place][1], run.right)
            elif not touched and len(columns) < _MOST_COLUMNS:
                columns.append((run.left, run.right))
        columns.sort()
    return columns


def _divided(columns: list[Column], row: Sequence[Run]) -> list[Column]:
    """Two columns that stand close look like one, until a row with short cells parts them."""
    if len(row) >= len(columns) or len(columns) >= _MOST_COLUMNS:
        return columns
    for left, right in pairwise(row):
        for index, (start, end) in enumerate(columns):
            if start - 1 <= left.left and right.right <= end + 1:
                halves = [(start, left.right), (right.left, end)]
                return [*columns[:index], *halves, *columns[index + 1 :]]
    return columns


def _is_beyond(run: Run, row: Sequence[Run], columns: Sequence[Column]) -> bool:
    far = max(_overlap(run, column) for column in columns) < -2 * _WIDE
    return far and len(row) != len(columns)


def _places(row: Sequence[Run], columns: Sequence[Column]) -> list[int]:
    """A full row goes in order, however ragged. In any other, position decides."""
    if len(row) == len(columns):
        return list(range(len(row)))
    return [max(range(len(columns)), key=lambda at: _overlap(run, columns[at])) for run in row]


def _is_table(rows: Sequence[tuple[Line, tuple[Run, ...]]], columns: Sequence[Column]) -> bool:
    split = [(line, cells) for line, cells in rows if len(cells) > 1]
    if len(split) < 2:
        return False
    brief_figures = sum(
        any(_is_brief_figure(line.text_of(cell)) for cell in cells) for line, cells in split
    )
    prose = sum(len(line.text_of(cells[-1]).split()) > _PROSE_WORDS for line, cells in split)
    numbered = sum(read_marker(line.text) is not None for line, _ in split) * 2 > len(split)
    if len(columns) <= 2 + numbered and prose * 2 >= len(split):
        return False
    regular = sum(_lines_up(cells, split[0][1]) for _, cells in split[1:])
    same_count = all(len(cells) == len(split[0][1]) for _, cells in split)
    if brief_figures:
        return same_count or regular > 0 or brief_figures * 2 > len(split)
    return same_count and regular == len(split) - 1 and len(split) + len(columns) > 4


def _is_brief_figure(text: str) -> bool:
    return bool(_FIGURE.search(text)) and len(text.split()) < _PROSE_WORDS


def _row(line: Line, cells: Sequence[Run], columns: Sequence[Column]) -> tuple[Cell, ...]:
    if 1 < len(cells) < len(columns):
        cells = [piece for cell in cells for piece in _split(line, cell, columns)]
    places = _places(cells, columns)
    if len(cells) == 1 and _overlap(cells[0], columns[0]) > 0:
        places = [0]
    row = []
    offset = line.start
    for index in range(len(columns)):
        own = [cell for cell, place in zip(cells, places, strict=True) if place == index]
        if own:
            span = Span(line.start + own[0].start, line.start + own[-1].end)
            row.append(Cell(span, line.text[own[0].start : own[-1].end]))
            offset = span.end
        else:
            row.append(Cell(Span(offset, offset), ""))
    return tuple(row)


def _split(line: Line, run: Run, columns: Sequence[Column]) -> list[Run]:
    """Part two cells that only one space divides, where that space lies between their columns."""
    under = [column for column in columns if _overlap(run, column) >= 1]
    if len(under) < 2:
        return [run]
    step = (run.right - run.left) / (run.end - run.start)
    for at in range(run.start + 1, run.end - 1):
        x = run.left + (at - run.start) * step
        if line.text[at] == " " and under[0][1] - 1.5 <= x <= under[1][0] + 0.5:
            rest = Run(at + 1, run.end, x + step, run.right)
            return [Run(run.start, at, run.left, x), *_split(line, rest, columns)]
    return [run]
