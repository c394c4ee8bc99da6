"""Whether a cell's column names the term's field, and its row the term's part and site."""

import re
from collections.abc import Iterator
from itertools import chain

from contracts.domain.terms import Term
from contracts.domain.text import DocumentText
from contracts.domain.values import Field
from contracts.verification.grounding.scope import is_printed, names_of
from contracts.verification.grounding.surroundings import HEADER_ROWS, Spot, Surroundings

_HEADERS = {
    Field.MOQ: re.compile(r"\bmoq\b|\bmin(?:imum)?\b", re.I),
    Field.ORDER_MULTIPLE: re.compile(r"\bmult|increment|\bpack|\bspq\b", re.I),
    Field.LEAD_TIME: re.compile(r"lead.?time|delivery time", re.I),
    Field.CAPACITY: re.compile(r"\bmax|capacity", re.I),
    Field.PRICE: re.compile(r"price|\bcost", re.I),
}
_BARE_NUMBER = re.compile(r"[\d.,\s]+")
_DITTO = frozenset({"", '"', "〃", "''", "”", "ditto", "same", "-do-", "-"})
_ROWS_ABOVE = 200


def fits_column(term: Term, spot: Spot, around: Surroundings) -> bool:
    """A bare number is refused when its header names another field and not this one."""
    named = (
        {field for field, cue in _HEADERS.items() if cue.search(around.header(spot))}
        if term.field in _HEADERS
        else set()
    )
    if not named or term.field in named or not _BARE_NUMBER.fullmatch(spot.cell.text):
        return True
    labels = (around.spot_at(evidence.start) for evidence in term.evidence[1:])
    return any(  # a header further down, or at the start of the row, overrules the one on top
        label is not None
        and (label.column == spot.column or label.row == spot.row)
        and _HEADERS[term.field].search(label.cell.text) is not None
        for label in labels
    )


def stray_name(term: Term, spot: Spot, document: DocumentText) -> str | None:
    """A name in the term's scope that neither its row, nor a header, nor a heading prints."""
    row = spot.table.rows[spot.row]
    for name in names_of(term):
        in_row = any(cell.text == name for cell in row)
        cited = (e.quote for e in term.evidence[1:] if e.start < spot.cell.span.start)
        if not in_row and not is_printed(name, chain(_naming_words(spot, document), cited)):
            return name
    return None


def _naming_words(spot: Spot, document: DocumentText) -> Iterator[str]:
    rows = spot.table.rows
    row, below = rows[spot.row], rows[min(spot.row + 1, len(rows) - 1)]
    for column, cell in enumerate(row):
        yield f"{cell.text} {below[column].text}" if below[column].text[:1].islower() else cell.text
        if cell.text.lower() in _DITTO or cell.text[:1].islower():
            yield _named_above(spot, column)
    for earlier in rows[: min(spot.row, HEADER_ROWS)]:
        is_header = not any(_BARE_NUMBER.fullmatch(cell.text) for cell in earlier)
        yield from (cell.text for cell in (earlier if is_header else [earlier[spot.column]]))
    yield from map(document.quote, spot.table.headings)


def _named_above(spot: Spot, column: int) -> str:
    """The nearest name above a blank cell, with the lines that it wraps onto."""
    words: list[str] = []
    for row in reversed(spot.table.rows[max(0, spot.row - _ROWS_ABOVE) : spot.row + 1]):
        text = row[column].text
        if text.lower() not in _DITTO:
            words.insert(0, text)
            if not text[:1].islower():
                break
    return " ".join(words)
