"""Recovered headings and rows as the cells of a table."""

import re
from collections.abc import Iterable, Sequence
from itertools import compress, takewhile

from contracts.domain.text import Cell, Span
from contracts.extraction.price_lists.headings import read_heading
from contracts.extraction.price_lists.vocabulary import Role
from contracts.extraction.schedules.headers import Heading, Holds
from contracts.extraction.schedules.pieces import Pieces, Shape, cell_of
from contracts.extraction.schedules.rows import WORDY, Row

# What the reader of price lists is told of a column whose heading is missing or means little.
CODE, NAME, _QUANTITY = "Part number", "Description", "Quantity"
_INTRODUCED_CODE = re.compile(
    r"\b(?:no\.?|style|model|sku|p/n|part|item|#) ?#? ?((?=[A-Z-]*\d)[A-Z\d][\w./-]+\w)", re.I
)
_CHARGED_TO_OTHERS = re.compile(
    r"advertised|resale|retail|end.user|consumer|exercise|m?srp|rrp", re.I
)
_BUYER = re.compile(r"dealer|distributor|reseller|customer", re.I)
_RANK = re.compile(r"(?:tier|level|band|bracket)\b", re.I)
_LINE_NUMBER = re.compile(r"\d\d?[.)]?|\(\w\)")


def grid_of(
    text: str, headings: Sequence[Heading], rows: Sequence[Row]
) -> tuple[tuple[Cell, ...], ...]:
    """It opens with the rows' codes and names. Prices that others pay are left out."""
    naming = list(takewhile(lambda heading: heading.holds in WORDY, headings))
    others = headings[len(naming) :]
    here = next(piece.start for cell in rows[0] for piece in cell)
    blank = Cell(Span(here, here), "")
    names = [_code_and_name(text, row[0], naming) for row in rows]
    if any(map(any, names)) and len(set(map(_texts, names))) < len({_words(r[0]) for r in rows}):
        names = [(None, cell_of(text, row[0]) if row[0] else None) for row in rows]
    kept = [place for place in (0, 1) if any(name[place] for name in names)]
    has_basis = any(
        read_heading(cell_of(text, each.pieces).text).basis
        for each in others
        if each.holds is Holds.MONEY
    )
    header = [Cell(blank.span, (CODE, NAME)[place]) for place in kept] + [
        _heading(text, heading, [row[place] for row in rows], has_basis) or blank
        for place, heading in enumerate(others, start=1)
    ]
    if _are_bands(heading.pieces for heading in others) and _is_priced(names[0][1]):
        corner = naming[0].pieces or others[0].pieces  # the tiers run across, over a row of prices
        header[0] = Cell(cell_of(text, corner).span, _QUANTITY)
    body = (
        (*(name[place] or blank for place in kept), *(cell_of(text, cell) for cell in row[1:]))
        for name, row in zip(names, rows, strict=True)
    )
    paid = [not _CHARGED_TO_OTHERS.search(cell.text) for cell in header]
    return tuple(tuple(compress(row, paid)) for row in (header, *body))


def uncut_grid(
    text: str, headings: Sequence[Heading], body: Pieces
) -> tuple[tuple[Cell, ...], ...]:
    """Rows that could not be told apart, as one cell under all the headings."""
    cells = (cell_of(text, heading.pieces) for heading in headings if heading.pieces)
    header = tuple(cell for cell in cells if not _CHARGED_TO_OTHERS.search(cell.text))
    return header, (cell_of(text, body),) * len(header)


def _are_bands(cells: Iterable[Pieces]) -> bool:
    return any(cell[0].shape is Shape.BAND for cell in cells if cell)


def _is_priced(name: Cell | None) -> bool:
    return name is not None and read_heading(name.text).role is Role.PRICE


def _texts(cells: Sequence[Cell | None]) -> str:
    return next((cell.text for cell in cells if cell), "")


def _words(pieces: Pieces) -> tuple[str, ...]:
    return tuple(piece.word for piece in pieces)


def _heading(text: str, heading: Heading, cells: Sequence[Pieces], has_basis: bool) -> Cell | None:
    """A pack describes the goods. It is heeded only where a price may be for a piece of it."""
    if not heading.pieces or heading.holds is Holds.DETAIL:
        return None
    cell = cell_of(text, heading.pieces)
    if _BUYER.fullmatch(cell.text) and cells[0][0].shape in (Shape.MONEY, Shape.NUMBER):
        return Cell(cell.span, f"{cell.text} price")
    if has_basis and read_heading(cell.text).role is Role.PACK:
        return None
    banded = heading.holds is Holds.AMOUNT and _are_bands(cells)
    if (
        banded
        and heading.pieces[0].shape is Shape.WORD
        and read_heading(cell.text).role not in (Role.QUANTITY, Role.FROM, Role.MOQ)
    ):
        return Cell(cell.span, f"{_QUANTITY}, {cell.text}")
    return cell


def _code_and_name(
    text: str, pieces: Pieces, naming: Sequence[Heading]
) -> tuple[Cell | None, Cell | None]:
    if not pieces or _RANK.match(pieces[0].text):
        return None, None
    holds = [heading.holds for heading in naming]
    starts = [place for place, piece in enumerate(pieces) if piece.apart or not place]
    cells = [pieces[a:b] for a, b in zip(starts, [*starts[1:], len(pieces)], strict=True)]
    if len(cells) != len(holds):
        cells, holds = _unspaced(pieces, holds)
    found = {
        kind: cell_of(text, cell)
        for kind, cell in reversed(list(zip(holds, cells, strict=True)))
        if len(cell) > 1 or len(cells) == 1 or not _LINE_NUMBER.fullmatch(cell[0].text)
    }
    code, name = found.get(Holds.CODE), found.get(Holds.NAME)
    if name and not code and (said := _INTRODUCED_CODE.search(text, *name.span)):
        code = Cell(Span(*said.span(1)), said[1])
    return code, name if name or code else cell_of(text, pieces)


def _unspaced(pieces: Pieces, holds: Sequence[Holds]) -> tuple[list[Pieces], list[Holds]]:
    """A code is one word, at the end of the name that its heading stands at."""
    if len(pieces) > 1 and _LINE_NUMBER.fullmatch(pieces[0].text):
        return [pieces[1:]], [Holds.NAME]
    first, last = (any(map(str.isdigit, pieces[at].text)) for at in (0, -1))
    if len(pieces) > 1 and len(holds) > 1 and holds[0] is not Holds.DETAIL:
        if first and (holds[0] is Holds.CODE or holds[1] is Holds.NAME):
            return [pieces[:1], pieces[1:]], [Holds.CODE, Holds.NAME]
        if last and holds[-1] is Holds.CODE:
            return [pieces[:-1], pieces[-1:]], [Holds.NAME, Holds.CODE]
    return [pieces], [Holds.NAME]
