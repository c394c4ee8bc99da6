"""Finds priced tables that have no rules and whose cells wrap, so that each cell is written whole.

A table whose rows are single lines is left to `structure.aligned`, which also serves plain text.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import filterfalse, pairwise, takewhile

from contracts.ingest.characters import vocabulary
from contracts.ingest.pdf.extents import (
    Extent,
    extent_of,
    lowest,
    merged,
    paired,
    parted,
    touch,
    widened,
)
from contracts.ingest.pdf.layout import Item, PrintedLine
from contracts.ingest.pdf.marks import Phrase, Token, is_wide, phrases_of, rows_of
from contracts.ingest.pdf.ruled import RuledCell, RuledTable
from contracts.ingest.pdf.wrapping import Strip, is_sum, rows_from, text_of

_HEADING_WORDS = vocabulary(
    "amount article code cost description item model moq part price product qty quantity rate sku "
    "total unit number time lead "
    "anzahl artikel beschreibung bezeichnung einzelpreis menge preis désignation prix "
    "quantité qté cantidad descripción precio descrizione prezzo наименование цена"
)
_WORD = re.compile(r"[^\W\d_]+")
_SIGN = re.compile(r"[A-Z]{0,2}[$€£¥₹]")
_LONGEST_HEADING = 6  # words
_HEADER_PITCH, _WIDEST_PITCH = 1.45, 4.5  # times the size of the type
_MOST_HEADER_LINES = 5
_TALLEST_ROW = 25  # lines
_PAGE_TOP = 12  # lines that may stand over the rest of a table


@dataclass(frozen=True, slots=True)
class _Piece:
    """What one page holds of a table."""

    page: list[Item]
    lines: range
    header: list[list[Strip]]
    body: list[list[Strip]]
    columns: list[Extent]


def join_wrapped_cells(pages: Sequence[list[Item]]) -> None:
    """Replace the lines of each such table with its cells."""
    tables: list[list[_Piece]] = []
    open_ended = False
    for page in pages:
        pieces = list(_pieces(page))
        stop = pieces[0].lines.start if pieces else len(page)
        if open_ended and (rest := _carried_on(page, stop, tables[-1][-1].columns)):
            pieces.insert(0, rest)
        for piece in pieces:
            if open_ended and piece is pieces[0] and _continues(tables[-1][-1], piece):
                tables[-1].append(piece)
            else:
                tables.append([piece])
        open_ended = bool(pieces)
    for table in reversed(tables):
        if any(len(row) > 1 for piece in table for row in (*piece.header, *piece.body)):
            for piece in table:
                piece.page[piece.lines.start : piece.lines.stop] = [_as_cells(piece)]


def _continues(first: _Piece, second: _Piece) -> bool:
    return len(first.columns) == len(second.columns) and second.lines.start <= _PAGE_TOP


def _pieces(page: list[Item]) -> Iterator[_Piece]:
    free = 0
    for index, item in enumerate(page):
        if index >= free and _is_header(item):
            start, stop = _header_lines(page, index, free)
            if piece := _piece(page, range(start, stop), len(page), []):
                yield piece
                free = piece.lines.stop


def _carried_on(page: list[Item], stop: int, columns: list[Extent]) -> _Piece | None:
    """The rest of a table, at the top of a page and with no header."""
    for index, item in enumerate(page[: min(stop, _PAGE_TOP)]):
        if isinstance(item, PrintedLine) and _is_priced(item) and len(_phrases(item)) > 1:
            start = index
            while start and _pitch(page[start - 1], page[start]) < _HEADER_PITCH:
                start -= 1
            piece = _piece(page, range(start, start), stop, columns)
            return piece if piece and len(piece.columns) == len(columns) else None
    return None


def _phrases(line: PrintedLine) -> list[Phrase]:
    """Accountants set a currency sign at the left edge of its column."""
    phrases: list[Phrase] = []
    for phrase in phrases_of(line.tokens):
        if phrases and _SIGN.fullmatch(text_of(phrases[-1])) and phrase[0].text[0].isdigit():
            phrases[-1] += phrase
        else:
            phrases.append(phrase)
    return phrases


def _is_priced(line: PrintedLine) -> bool:
    return any(map(is_sum, _phrases(line)))


def _has_heading_word(tokens: Sequence[Token]) -> bool:
    return not _HEADING_WORDS.isdisjoint(_WORD.findall(text_of(tokens).lower()))


def _may_head(item: Item) -> bool:
    return isinstance(item, PrintedLine) and all(
        len(phrase) <= _LONGEST_HEADING and not is_sum(phrase) and ": " not in text_of(phrase)
        for phrase in _phrases(item)
    )


def _is_header(item: Item) -> bool:
    if not isinstance(item, PrintedLine) or not any(map(is_wide, item.tokens, item.tokens[1:])):
        return False
    return _has_heading_word(item.tokens) and _may_head(item)


def _pitch(upper: Item, lower: Item) -> float:
    if isinstance(upper, PrintedLine) and isinstance(lower, PrintedLine):
        first, second = upper.tokens[0], lower.tokens[0]
        if second.middle > first.middle:
            return (second.middle - first.middle) / min(first.size, second.size)
    return float("inf")


def _header_lines(page: list[Item], index: int, free: int) -> tuple[int, int]:
    """A heading may wrap, above or below the line that holds most of the others."""

    def belongs(at: int, beside: int) -> bool:
        line, main = page[at], page[index]
        if not (isinstance(line, PrintedLine) and isinstance(main, PrintedLine)):
            return False
        pitch = _pitch(page[min(at, beside)], page[max(at, beside)])
        if pitch > _HEADER_PITCH or not _may_head(line):
            return False
        if line.tokens[0].bold != main.tokens[0].bold:
            return line.tokens[0].text[0] == "(" or sum(map(_has_heading_word, _phrases(line))) > 1
        indented = line.tokens[0].left > _phrases(main)[1][-1].right
        if sum(phrase[0].text[0].isdigit() for phrase in _phrases(line)) == 1 and pitch >= 1:
            return False
        return pitch < 1 or indented or sum(map(_has_heading_word, _phrases(line))) > 1

    start, stop = index, index + 1
    while start > max(free, index - 2) and belongs(start - 1, start):
        start -= 1
    while stop < min(len(page), start + _MOST_HEADER_LINES) and belongs(stop, stop - 1):
        stop += 1
    return start, stop


def _piece(page: list[Item], header: range, stop: int, known: list[Extent]) -> _Piece | None:
    heads = [line for line in page[header.start : header.stop] if isinstance(line, PrintedLine)]
    headings = [phrase for line in heads for phrase in _phrases(line)]
    if not known and sum(map(_has_heading_word, headings)) < 2:
        return None
    headed = known or merged([extent_of(phrase) for phrase in lowest(headings)])
    lines = _before_prose(_body_lines(page, header, stop), headed)
    columns, count = _columns(lines, headed)
    values = [phrase for line in lines[:count] for phrase in _phrases(line)]
    columns = paired(columns, headings, values)
    strips = [_strip(line, columns) for line in lines]
    # A sum in the terms below the table runs across its columns.
    below = takewhile(lambda strip: not strip.spills, strips[count:])
    if not count or not (body := rows_from([*strips[:count], *below])):
        return None
    end = header.stop + sum(map(len, body))
    titles = [_strip(line, columns) for line in heads]
    return _Piece(page, range(header.start, end), _header_rows(titles), body, columns)


def _columns(lines: Sequence[PrintedLine], headed: list[Extent]) -> tuple[list[Extent], int]:
    """The columns, and how many lines there are as far as the last full row that fits them."""
    columns, count = headed, 0
    for number, line in enumerate(lines, 1):
        is_row = len(_phrases(line)) > 1 + (len(headed) > 3) and _is_priced(line)
        if is_row and (wider := widened(columns, _phrases(line), headed)):
            columns, count = wider, number
    for line in filterfalse(_is_priced, lines[:count]):
        if line.tokens[0].left > columns[0][1]:
            columns = widened(columns, _phrases(line), headed) or columns
    return columns, count


def _body_lines(page: list[Item], header: range, stop: int) -> list[PrintedLine]:
    lines: list[PrintedLine] = []
    unpriced = 0
    for at in range(header.stop, stop):
        line = page[at]
        apart = at > header.start and _pitch(page[at - 1], line) > _WIDEST_PITCH
        if not isinstance(line, PrintedLine) or apart or unpriced > _TALLEST_ROW:
            break
        if _is_header(line) and sum(map(_has_heading_word, _phrases(line))) > 1:
            break
        unpriced = 0 if _is_priced(line) else unpriced + 1
        lines.append(line)
    return lines


def _before_prose(lines: list[PrintedLine], columns: Sequence[Extent]) -> list[PrintedLine]:
    strips = [_strip(line, columns) for line in lines]
    is_prose = [strip.spills and list(strip.cells) == [0] for strip in strips]
    return lines[: next((at for at, two in enumerate(pairwise(is_prose)) if all(two)), None)]


def _strip(line: PrintedLine, columns: Sequence[Extent]) -> Strip:
    cells: dict[int, Phrase] = {}
    spills = False
    borders = [(left[1] + right[0]) / 2 for left, right in pairwise(columns)]
    for phrase in (part for each in _phrases(line) for part in parted(each, columns)):
        touched = [at for at, column in enumerate(columns) if touch(extent_of(phrase), column)]
        spills |= len(touched) > 1
        place = touched[0] if touched else bisect_right(borders, phrase[0].left)
        cells.setdefault(place, []).extend(phrase)
    return Strip(cells, line.tokens[0].middle, line.tokens[0].size, spills)


def _header_rows(titles: list[Strip]) -> list[list[Strip]]:
    """Tiers keep a row of their own, since the heading over them is for them all."""
    words = list(takewhile(lambda strip: not _heads_tiers(strip), titles))
    if not any(strip.spills for strip in titles):
        return [row for row in (words, titles[len(words) :]) if row]
    return [[strip] for strip in titles]


def _heads_tiers(strip: Strip) -> bool:
    return sum(phrase[0].text[0].isdigit() for phrase in strip.cells.values()) > 1


def _as_cells(piece: _Piece) -> RuledTable:
    rows = [
        [
            RuledCell(rows_of([strip.cells[place] for strip in row if place in strip.cells]))
            for place in range(len(piece.columns))
        ]
        for row in (*piece.header, *piece.body)
    ]
    top = piece.page[piece.lines.start].top
    return RuledTable(piece.columns[0][0], top, piece.columns[-1][1], rows)
