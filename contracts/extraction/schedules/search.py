"""Where in a run of pieces a table stands, with or without a header."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from contracts.extraction.money import currency_in
from contracts.extraction.schedules.headers import Heading, Holds, headings_at, in_a_series, noun_of
from contracts.extraction.schedules.pieces import Pieces, Shape, is_period
from contracts.extraction.schedules.rows import WORDY, Row, is_total, rows_at, size_of
from contracts.extraction.tokens import words

# A table must not swallow these: they may open a term of another field.
_NAMES_A_TERM = words("price prices minimum maximum moq lead-time time multiples fob f.o.b exw fca")
_STATES_NO_ROW = _NAMES_A_TERM | words(
    """cost fee fees total quantity charge exhibit schedule section page amount payment rate deposit
    freight shipping agreement"""
)
_CENTS = re.compile(r"\d?[.]\d{2,4}\b|\d,\d\d\b")
_TIME_UNIT = re.compile(r"day|week|wk|month", re.I)
_NAMING = (Holds.CODE, Holds.NAME)
_SUMS = (Shape.MONEY, Shape.DURATION)
_LONGEST_NAME = 12
_FEWEST_FIGURES = 3


class Found(NamedTuple):
    headings: list[Heading]
    rows: list[Row]  # none, where they could not be told apart
    first: int
    stop: int

    @property
    def body(self) -> int:
        return self.first + sum(len(heading.pieces) for heading in self.headings)


def tables_in(pieces: Pieces) -> Iterator[Found]:
    place, uncut = 0, None
    while place < len(pieces):
        found = _headed(pieces, place) or (None if uncut else _headless(pieces, place))
        if found and _is_whole(pieces, found):
            yield found._replace(stop=_past_total(pieces, found.stop))
            place, uncut = found.stop, None
        elif (uncut := uncut or _uncut(pieces, place)) and place + 1 >= uncut.body:
            yield uncut
            place, uncut = uncut.stop, None
        else:
            place = found.stop if found and not uncut else place + 1


def _uncut(pieces: Pieces, first: int) -> Found | None:
    """A plain header over figures that fit no cut: a cell is missing, or has words in it."""
    headings = headings_at(pieces, first, spaced=False) if _opens_a_header(pieces, first) else []
    while headings and _may_be_a_name(headings):
        headings.pop()
    if len(headings) < 2 or headings[0].holds not in (*WORDY, Holds.PERIOD) or _has_title(headings):
        return None
    found = Found(headings, [], first, 0)
    figures = [found.body - 1]
    for place in range(found.body, len(pieces)):
        if place - figures[-1] > _LONGEST_NAME or pieces[place].word in _NAMES_A_TERM:
            break
        figures += [place] if pieces[place].shape is not Shape.WORD else []
    is_full = len(figures) > max(len(headings), _FEWEST_FIGURES)
    is_full = is_full and not pieces[found.body].text[0].islower()
    return found._replace(stop=figures[-1] + 1) if is_full else None


def _opens_a_header(pieces: Pieces, first: int) -> bool:
    piece = pieces[first]
    if piece.shape is not Shape.WORD:
        return bool(in_a_series(pieces, first)) and not (first and in_a_series(pieces, first - 1))
    opens = piece.apart or noun_of(piece) or pieces[first - 1].text.endswith(":")
    return bool(opens and piece.text[0].isalnum() and not piece.text[0].islower()) and any(
        map(noun_of, pieces[first : first + 4])
    )


def _has_title(headings: Sequence[Heading]) -> bool:
    """Headings are paragraphs of their own all through, or not at all."""
    return len({"\n\n" in heading.pieces[0].gap for heading in headings[1:]}) > 1


def _headed(pieces: Pieces, first: int) -> Found | None:
    """Of the ways to cut a header that starts here, the one whose rows run furthest."""
    if not _opens_a_header(pieces, first):
        return None
    options: list[Found] = []
    for spaced in (True, False):
        headings = headings_at(pieces, first, spaced=spaced)
        for count in range(len(headings), 0, -1):
            if sum(map(_is_a_figure, headings[count - 1 : count + 1])) < 2:  # a series stays whole
                options += _under(pieces, first, headings[:count])
            if not _may_be_a_name(headings[:count]):
                break
    return max(options, key=lambda found: found.stop, default=None)


def _may_be_a_name(headings: Sequence[Heading]) -> bool:
    """What looks like the last heading may open the first row: "Product A", "Year 1"."""
    *others, last = headings
    if _is_a_figure(last):
        return all(other.holds not in WORDY for other in others[-1:])
    is_label = any(map(_is_a_figure, others[-1:]))
    return is_label or last.holds in (*WORDY, Holds.ANYTHING, Holds.PERIOD)


def _follows_a_heading(pieces: Pieces, first: int) -> bool:
    """Then a part of the header was not understood, and its columns would pass for names."""
    on_its_line = first > 0 and "\n" not in pieces[first].gap and pieces[first - 1].text[-1] != ":"
    return on_its_line and any(map(noun_of, pieces[max(0, first - 2) : first]))


def _is_a_figure(heading: Heading) -> bool:
    return len(heading.pieces) == 1 and heading.pieces[0].shape is not Shape.WORD


def _under(pieces: Pieces, first: int, headings: list[Heading]) -> Iterator[Found]:
    start = first + sum(len(heading.pieces) for heading in headings)
    if all(each.holds in (*WORDY, Holds.ANYTHING) for each in headings) or _has_title(headings):
        return
    layouts = [headings] if headings[1:] and headings[0].holds is not Holds.MONEY else []
    if headings[0].holds not in WORDY and headings[1:] and _is_a_figure(headings[1]):
        # Over a row of periods, words are a caption. Before a row of bands, they are its label.
        corner = [headings[0]._replace(holds=Holds.NAME), *headings[1:]]
        layouts = [] if is_period(headings[1].pieces[0]) else [corner]
        layouts = [[Heading(Holds.NAME), *headings]] if _is_a_figure(headings[0]) else layouts
    elif not (
        any(each.holds in _NAMING for each in headings)
        or headings[0].holds in WORDY
        or _follows_a_heading(pieces, first)
    ):
        layouts.append([Heading(Holds.NAME), *headings])  # the names have no heading
    for layout in layouts:
        rows = rows_at(pieces, start, [heading.holds for heading in layout])
        is_plain = len(headings) > 1 or all(map(_is_plain, rows))
        said = {piece.word for row in rows for piece in row[0]}
        is_plain &= sum(
            bool(noun_of(piece)) for row in rows[:1] for piece in row[0]
        ) < 3 or _is_a_figure(headings[-1])
        is_plain &= _is_a_figure(headings[-1]) or said.isdisjoint(_NAMES_A_TERM)
        if is_plain and rows and _is_convincing(layout, rows):
            yield Found(layout, rows, first, start + size_of(rows))


def _is_convincing(headings: Sequence[Heading], rows: Sequence[Row]) -> bool:
    """A table of contents or a form also has words and numbers under "Price" or "Quantity"."""
    valued = headings[len(headings) + 1 - len(rows[0]) :]
    for place, heading in enumerate(valued, start=1):
        cells = [row[place][0] for row in rows if row[place][0].shape is not Shape.BLANK]
        is_bare = any(
            cell.shape is not Shape.MONEY and not _CENTS.search(cell.text) for cell in cells
        )
        said = " ".join(piece.text for piece in heading.pieces)
        if heading.holds is Holds.MONEY and is_bare and not (currency_in(said) or said == "Total"):
            return False
        if (
            heading.holds is Holds.TIME
            and cells
            and not _TIME_UNIT.search(" ".join([said, *(c.text for c in cells)]))
        ):
            return False
        if is_bare and _is_a_figure(heading) and heading.pieces[0].shape is Shape.BAND:
            return False
        if _is_a_figure(heading) and any(cell.shape is Shape.BAND for cell in cells):
            return False
    has_sum = any(cell[0].shape in _SUMS for cell in rows[0][1:])
    return (
        len(rows) > 1
        or any(map(_is_a_figure, headings))
        or (has_sum and sum(bool(each.pieces) for each in headings) > 2)
    )


def _headless(pieces: Pieces, first: int) -> Found | None:
    """Rows of a name or a period, each with one figure. A caption must say what they are."""
    piece = pieces[first]
    if is_period(piece):
        layout = [Heading(Holds.PERIOD), Heading(Holds.AMOUNT)]
    elif piece.apart or pieces[first - 1].text.endswith(":") or _recurs(pieces, first):
        layout = [Heading(Holds.NAME), Heading(Holds.AMOUNT)]
    else:
        return None
    rows = rows_at(pieces, first, [heading.holds for heading in layout])
    if len(rows) < 2 or not all(map(_is_plain, rows)) or len({row[1][0].shape for row in rows}) > 2:
        return None
    return Found(layout, rows, first, first + size_of(rows))


def _recurs(pieces: Pieces, first: int) -> bool:
    """The word after the first sum opens the second row, so the same word opens the first."""
    near = pairwise(pieces[first : first + _LONGEST_NAME])
    second = next((after for piece, after in near if piece.shape is Shape.MONEY), None)
    return second is not None and second.text == pieces[first].text


def _is_plain(row: Row) -> bool:
    """With no header to go by, a row must look like nothing else."""
    name, value = row[0], row[-1][0]
    if any(is_period(piece) or piece.word.partition("/")[0] in _STATES_NO_ROW for piece in name):
        return False
    in_words = not name or name[-1].word not in ("at", "of")
    in_words &= all(piece.shape is not Shape.BAND for piece in name)
    labelled = any(piece.text.endswith(":") for piece in name[:-1])
    return in_words and not labelled and value.shape is not Shape.BAND and not is_period(value)


def _is_whole(pieces: Pieces, found: Found) -> bool:
    """Figures that go on after the last row show that the rows were not understood."""
    place = _past_total(pieces, found.stop)
    for piece in pieces[place : place + _LONGEST_NAME]:
        if "\n" in piece.gap or noun_of(piece) or piece.word in _STATES_NO_ROW:
            break
        if piece.shape in _SUMS or piece.shape is found.rows[-1][-1][0].shape:
            return pieces[place - 1].text.endswith(".") or pieces[place].text[0] in "*("
    return True


def _past_total(pieces: Pieces, place: int) -> int:
    if place + 1 < len(pieces) and is_total(pieces[place]):
        stop = place + 1
        while stop < len(pieces) and pieces[stop].shape is not Shape.WORD:
            stop += 1
        return stop if stop > place + 1 else place
    return place
