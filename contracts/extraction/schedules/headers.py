"""A flattened header, cut back into the headings of its columns."""

import re
from enum import Enum, auto
from typing import NamedTuple

from contracts.extraction.money import CURRENCY_WORDS
from contracts.extraction.schedules.pieces import Piece, Pieces, Shape, is_period
from contracts.extraction.tokens import words
from contracts.extraction.units import UNITS


class Holds(Enum):
    CODE = auto()
    NAME = auto()
    DETAIL = auto()  # words about the goods, such as a pack size
    PERIOD = auto()
    MONEY = auto()
    AMOUNT = auto()  # a count, a band or a sum
    TIME = auto()
    ANYTHING = auto()


class Heading(NamedTuple):
    holds: Holds
    pieces: Pieces = ()


# The nouns that a heading ends on.
_NOUNS = {
    noun: holds
    for holds, listing in {
        Holds.CODE: "code no number # sku p/n id ref reference ndc upc model style",
        Holds.NAME: """product products item items part parts description name material goods
            article component grade family equipment""",
        Holds.DETAIL: """size packaging package pack strength presentation form tier level
            color colour type configuration dimensions weight category""",
        Holds.PERIOD: "year years quarter month period date dates",
        Holds.MONEY: """price prices pricing cost msrp srp rrp retail wholesale list net total rate
            dealer""",
        Holds.AMOUNT: """quantity quantities qty volume volumes units moq minimum minimums maximum
            min max order orders purchase purchases commitment requirement requirements quota
            amount multiple increment capacity run sales cases tons gallons pounds obligation
            usage forecast target value range purchased ordered""",
        Holds.TIME: "time leadtime lead-time delivery days weeks warranty life",
        Holds.ANYTHING: """discount margin notes comments fee terms rebate royalty stock inventory
            unit uom measure count""",
    }.items()
    for noun in listing.split()
}
_AMOUNTS = " ".join(noun for noun, holds in _NOUNS.items() if holds is Holds.AMOUNT)
_PRICES = "price prices pricing cost"
_MEASURED = "quantity quantities qty volume volumes amount value commitment requirement"
# Where a noun only qualifies the one after it.
_QUALIFIES = {
    noun: words(following)
    for nouns, following in {
        "product item part material article model style sku": "code no number # id name "
        "description family type ref",
        "minimum min maximum max": f"{_MEASURED} requirements order orders purchase purchases "
        "units unit sales run batch lot annual quarterly monthly yearly number cases tons gallons "
        "pounds advertised resale retail price product "
        "capacity obligation quota royalty net total supply weekly",
        "order purchase sales": f"{_MEASURED} requirements order multiple increment size minimum "
        "quota obligation target forecast price lead",
        "unit": f"{_PRICES} {_MEASURED} size sales purchases minimum",
        "retail wholesale list net dealer": f"{_PRICES} unit sales",
        "total": f"{_PRICES} {_AMOUNTS}",
        "pack package": "size quantity qty",
        "quantity volume": "range commitment requirement tier discount purchased ordered",
        "units cases": "purchased ordered",
        "delivery": "time lead",
    }.items()
    for noun in nouns.split()
}
_JOINS = words("per of off to be in for / & and")
_LEADS_ON = words("per of off in for / & and")
_EACH = words("each ea")
_STEM = re.compile(r"[^\W\d]+(?:-time|/n\b)?|#")
_BATCH = words("batch lot order run")
_MOST_WORDS, _MOST_COLUMNS = 11, 12
_MOST_MORE = 3  # words in a cell, after those that make a heading


def noun_of(piece: Piece) -> str:
    """ "Price" of "Price/kg"."""
    stem = _STEM.match(piece.word) if piece.shape is Shape.WORD else None
    whole = stem and piece.word[stem.end() : stem.end() + 1] in ("", "/", "(", "#")
    return stem[0] if stem and whole and stem[0] in _NOUNS else ""


def headings_at(pieces: Pieces, start: int, *, spaced: bool) -> list[Heading]:
    """As many as follow each other. `spaced`: all of them stand apart, so spacing cuts them."""
    headings: list[Heading] = []
    while start < len(pieces) and len(headings) < _MOST_COLUMNS:
        is_prose = pieces[start].text.islower() and not noun_of(pieces[start])
        if is_prose or (headings and spaced and not pieces[start].apart):
            break
        stop = _end_of_cell(pieces, start) if spaced else 0
        stop = stop or _end_of_heading(pieces, start)
        if size := in_a_series(pieces, start):
            headings.append(Heading(Holds.AMOUNT, pieces[start : start + size]))
        elif stop and (
            any(map(noun_of, pieces[start:stop])) or (headings and _is_unknown(pieces[start:stop]))
        ):
            headings.append(Heading(_holds(pieces[start:stop]), pieces[start:stop]))
        else:
            break
        start += len(headings[-1].pieces)
    return headings


def _is_unknown(cell: Pieces) -> bool:
    """A heading that we do not know is still a word or two."""
    return len(cell) <= 2 and all(piece.word.isalpha() for piece in cell)


def in_a_series(pieces: Pieces, place: int) -> int:
    """How long a heading here is, if it is one of "2026 2027" or of "Qty 1-9 Qty 10+"."""
    if any(piece.text.endswith(",") for piece in pieces[max(0, place - 1) : place + 1]):
        return 0  # a list of sections or of years, in a sentence
    near, pair = pieces[max(0, place - 1) : place + 2], pieces[place : place + 2]
    twins = [*pieces[max(0, place - 2) : place][:1], *pieces[place + 2 : place + 3]]
    for test in (is_period, lambda piece: piece.shape is Shape.BAND):
        if test(pair[0]) and sum(map(test, near)) > 1:
            return 1
        if test(pair[-1]) and noun_of(pair[0]) and pair[0].word in (each.word for each in twins):
            return 2
    return 0


def _end_of_cell(pieces: Pieces, start: int) -> int:
    """The last heading may run on into the first row, and then only its words can end it."""
    for stop in range(start + 1, min(len(pieces), start + _MOST_WORDS)):
        last = pieces[stop - 1]
        is_dated = is_period(last) and pieces[stop].shape is Shape.WORD and pieces[stop].apart
        if not (last.shape is Shape.WORD or is_dated) or last.text.endswith(","):
            break
        if pieces[stop].apart:
            worded = _end_of_heading(pieces, start)
            is_row = pieces[stop].shape is not Shape.WORD or not (
                is_dated or any(map(noun_of, pieces[worded:stop]))
            )
            runs_on = is_row and "\n" not in pieces[stop].gap
            return 0 if 0 < worded < stop and (runs_on or stop - worded > _MOST_MORE) else stop
    return 0


def _end_of_heading(pieces: Pieces, start: int) -> int:
    """After its noun and what hangs on that: "Net Price", "per case", "(USD)"."""
    named, last = False, min(len(pieces) - 1, start + _MOST_WORDS)
    for place in range(start, last):
        piece, following = pieces[place], pieces[place + 1]
        hangs = named and pieces[place - 1].word in _JOINS
        if not (piece.shape is Shape.WORD or hangs or (place == start and is_period(piece))):
            break
        noun = noun_of(piece)
        named = named or bool(noun)
        if named and (piece.text.endswith(":") or not _goes_on(piece, following, hangs)):
            return place + 1
        if piece.text.endswith((":", ",")) or (following.apart and not named):
            break
    return 0


def _goes_on(piece: Piece, following: Piece, hangs: bool) -> bool:
    if following.text[0] in "(/" or following.word in _JOINS | CURRENCY_WORDS:
        return following.shape is Shape.WORD
    if following.apart or piece.word in _EACH:
        return False
    if following.word in _EACH:
        return True
    if piece.word in _JOINS or piece.word in ("calendar", "contract", "metric"):
        return True
    if not noun_of(piece):
        return not hangs and piece.word.isalpha() and piece.word not in CURRENCY_WORDS
    return not hangs and following.word.partition("/")[0] in _QUALIFIES.get(piece.word, ())


def _holds(pieces: Pieces) -> Holds:
    """Its last noun decides, but for those after "per" or "of"."""
    said = [piece.word for piece in pieces]
    stop = next((place for place, word in enumerate(said) if word in _LEADS_ON), len(said))
    nouns = list(filter(None, map(noun_of, pieces[:stop] or pieces)))
    if not nouns:
        return Holds.AMOUNT if said[0] in UNITS else Holds.ANYTHING
    if said[-2:] == ["case", "pack"]:
        return Holds.AMOUNT
    if nouns[-1] == "number" and "of" in said:
        return Holds.AMOUNT
    if nouns[-1] in ("size", "tier") and not (_BATCH | {"volume"}).isdisjoint(said):
        return Holds.AMOUNT
    return _NOUNS[nouns[-1]]
