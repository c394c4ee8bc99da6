"""The rows under a flattened header: each must have the shape that its headings call for."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from contracts.extraction.schedules.headers import Holds
from contracts.extraction.schedules.pieces import Piece, Pieces, Shape, is_period
from contracts.extraction.tokens import words
from contracts.extraction.units import UNITS

Row = list[Pieces]  # its words, then one cell for each further column
WORDY = frozenset({Holds.CODE, Holds.NAME, Holds.DETAIL})
_FITS = {
    Holds.MONEY: {Shape.MONEY, Shape.NUMBER},
    Holds.AMOUNT: {Shape.MONEY, Shape.NUMBER, Shape.COUNT, Shape.BAND, Shape.DURATION},
    Holds.TIME: {Shape.DURATION, Shape.NUMBER, Shape.BAND},
}
_TOTALS = words("total totals subtotal")
_BEFORE_A_CODE = words("no # model type series size style grade item part number tier level")
_FURNITURE = words("agreement page exhibit schedule section source")
_ENDS = re.compile(r":$|[a-z]{5}\.$")
_LONGEST_NAME = 16
_LARGE = 3  # digits
# What the last column may hold, where only a space parts it from the numbers in a name.
_ENDINGS: tuple[Callable[[Piece], bool], ...] = (
    lambda piece: piece.shape is Shape.MONEY,
    lambda piece: piece.shape is Shape.NUMBER and piece.word[-3:-2] in (".", ","),
    lambda piece: piece.shape is Shape.NUMBER,
    lambda piece: piece.shape is Shape.NUMBER and len(piece.word) >= _LARGE,
    lambda piece: piece.shape is not Shape.NUMBER,
    lambda _: True,
)


def rows_at(pieces: Pieces, start: int, columns: Sequence[Holds]) -> list[Row]:
    """The cut that accounts for the most text. None, if two cuts of it are equally good."""
    spaced = _Cutter(pieces, columns, _ENDINGS[-1], spaced=True).rows(start)
    if not (spaced or _Cutter(pieces, columns, _ENDINGS[-1], spaced=False).rows(start)):
        return []
    spaced = spaced if _is_regular(spaced, columns) else []
    cuts = [_Cutter(pieces, columns, ending, spaced=False).rows(start) for ending in _ENDINGS]
    cuts = [rows for rows in cuts if _is_regular(rows, columns)]
    most = max(map(size_of, cuts), default=0)
    if size_of(spaced) >= most:
        return spaced
    best, *others = (rows for rows in cuts if size_of(rows) == most)
    is_bare = best[0][-1][0].word.isdecimal() or any(row[-1][0].word.isdecimal() for row in best)
    return [] if is_bare and any(map(_is_rival(best), others)) else best


def size_of(rows: Sequence[Row]) -> int:
    return sum(len(cell) for row in rows for cell in row)


def _is_rival(best: list[Row]) -> Callable[[list[Row]], bool]:
    """The 5 of "Formula 5 Cream 8,000" may end a row, though 50 beside 200 surely does."""
    lengths = [len(row[-1][0].word) for row in best]
    return lambda other: len(other) < len(best) and max(lengths) - min(lengths) > _LARGE - 1


def _is_regular(rows: Sequence[Row], columns: Sequence[Holds]) -> bool:
    """A wrong cut repeats a name, or leaves a column of numbers at the end of the names."""
    if not rows or columns[0] not in WORDY:
        return bool(rows)
    names = [tuple(piece.word for piece in row[0]) for row in rows if row[0]]
    by_quantity = len(rows[0]) > 2
    described = sum(holds in WORDY for holds in columns) > 1
    left_over = all(row[0] and _is_a_cell(row[0][1:][-1:]) for row in rows)
    return (by_quantity or len(set(names)) == len(names)) and (described or not left_over)


def _is_a_cell(pieces: Pieces) -> bool:
    return any(piece.apart and piece.shape is not Shape.WORD for piece in pieces)


def is_total(piece: Piece) -> bool:
    return piece.word in _TOTALS


def _fits(piece: Piece, holds: Holds) -> bool:
    if holds is Holds.PERIOD:
        return is_period(piece) or (piece.word.isdecimal() and len(piece.word) < _LARGE)
    if holds is Holds.MONEY and piece.shape is Shape.COUNT:
        return "/" in piece.text or " per " in piece.text
    if holds in _FITS:
        return piece.shape in _FITS[holds] or piece.shape is Shape.BLANK
    return piece.shape is not Shape.WORD or piece.word in UNITS


def _may_be_in_a_name(piece: Piece) -> bool:
    if piece.shape is Shape.NUMBER:
        return piece.word[-4:-3] != "," and piece.word[-3:-2] != "."
    return piece.shape is not Shape.MONEY and piece.word not in _FURNITURE


def _has_digit(piece: Piece) -> bool:
    return any(map(str.isdigit, piece.text))


@dataclass(frozen=True, slots=True)
class _Cutter:
    pieces: Pieces
    columns: Sequence[Holds]
    ending: Callable[[Piece], bool]
    spaced: bool

    @property
    def named(self) -> int:
        """How many columns of words open a row."""
        return next(place for place, holds in enumerate(self.columns) if holds not in WORDY)

    def rows(self, start: int) -> list[Row]:
        rows: list[Row] = []
        while start < len(self.pieces) and (row := self._row(start, rows)):
            rows.append(row)
            start += size_of([row])
        return rows

    def _row(self, start: int, above: Sequence[Row]) -> Row | None:
        named, first = self.named, self.pieces[start]
        if not named:
            cells = self._cells(start, 0, first)
            return cells and [(), *cells]
        opener = above[0][0][0] if above else first
        is_tier = above and self._is_a_further_tier(first, above[-1], opener)
        if is_tier and (cells := self._cells(start, named, opener, opens=True)):
            return [(), *cells]
        if is_total(first) or first.text[0] in ".,;" or not self._opens_a_row(first, opener):
            return None
        for stop in range(start + 1, min(len(self.pieces), start + _LONGEST_NAME)):
            last = self.pieces[stop - 1]
            if not _may_be_in_a_name(last):
                break
            is_cut = ("\n" in last.gap and named == 1) or _ENDS.search(self.pieces[stop - 2].text)
            if is_cut and stop - 1 > start:
                break
            is_code = last.word in _BEFORE_A_CODE and self.pieces[stop].shape is Shape.NUMBER
            if (self.pieces[stop].apart or not is_code) and (
                cells := self._cells(stop, named, opener)
            ):
                return [self.pieces[start:stop], *cells]
        return None

    def _is_a_further_tier(self, first: Piece, above: Row, opener: Piece) -> bool:
        """A part may be named only in the first of its tiers."""
        alike = (first.shape, above[1][0].shape)
        counted = alike == (Shape.NUMBER, Shape.NUMBER) and not _has_digit(opener)
        return len(above) > 2 and (counted or alike == (Shape.BAND, Shape.BAND))

    def _opens_a_row(self, piece: Piece, opener: Piece) -> bool:
        """It is like the piece that opens the first row."""
        if opener.shape is Shape.WORD and piece.shape is Shape.WORD:
            coded = self.columns[0] is Holds.CODE and _has_digit(opener)
            is_prose = piece.word.isalpha() and piece.text.islower()
            alike = piece.text[0].isalnum() or piece.text[0] == opener.text[0]
            return _has_digit(piece) if coded else alike and not is_prose
        if Shape.MONEY in (piece.shape, opener.shape) or "," in piece.word:
            return False
        return (_has_digit(piece) and _has_digit(opener)) or (self.spaced and piece.word.isalpha())

    def _cells(self, start: int, column: int, opener: Piece, opens: bool = False) -> Row | None:
        """This column and all after it."""
        if start >= len(self.pieces):
            return None
        piece, holds = self.pieces[start], self.columns[column]
        if self.spaced and column and not (opens or piece.apart):
            return None
        if column == len(self.columns) - 1:
            ends = _fits(piece, holds) and (piece.shape is Shape.BLANK or self.ending(piece))
            return [[piece]] if ends and self._may_end(start + 1, opener) else None
        is_wordy = holds in WORDY or (holds is Holds.ANYTHING and piece.apart and self.spaced)
        if not (is_wordy or _fits(piece, holds)):
            return None
        for stop in range(start + 1, start + (_LONGEST_NAME // 2 if is_wordy else 2)):
            if rest := self._cells(stop, column + 1, opener):
                return [self.pieces[start:stop], *rest]
            ahead = self.pieces[stop - 1 : stop + 1]
            if ahead[-1].apart or len(ahead) < 2 or any(p.shape is Shape.MONEY for p in ahead):
                break
        return None

    def _may_end(self, place: int, opener: Piece) -> bool:
        """A number that more figures follow is still part of its row."""
        if place == len(self.pieces) or not self.named:
            return True
        following = self.pieces[place]
        if following.shape is Shape.MONEY:
            return False
        if (
            self.spaced
            or following.shape is Shape.WORD
            or self.pieces[place - 1].shape is Shape.MONEY
        ):
            return True
        return following.shape is Shape.BAND or self._opens_a_row(following, opener)
