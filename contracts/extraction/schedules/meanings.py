"""Which field a schedule's figure states, by its heading, its period and the caption above."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from contracts.domain.text import Cell, DocumentText, Span, Table
from contracts.domain.values import Field, Window
from contracts.extraction.price_lists import vocabulary
from contracts.extraction.price_lists.bands import read_band
from contracts.extraction.price_lists.bases import basis_in
from contracts.extraction.price_lists.headings import SUM_OF_MONEY, read_heading
from contracts.extraction.price_lists.vocabulary import NAMING_ROLES, Phrases, Role, wording
from contracts.extraction.schedules.pieces import YEAR, is_period, pieces_in

FLATTENED = "flattened"  # the name of a table that was recovered from running text
_OTHER_BUSINESS = Phrases(
    """royalty, royalties, fee, fees, payment, payments, advertising, marketing, insurance, stock,
    inventory, milestone, milestones, salary, rent, bonus, commission, commissions, rebate, rebates,
    penalty, damages, shares, budget, expenses, shelf life, warranty, discount, credit, service,
    services, net sales, exercise, retail, resale, actual, shortfall"""
)
_ESTIMATED = Phrases("forecast, forecasts, forecasted, estimated, estimate, projected, projection")
_LEAST = Phrases(
    """minimum, minimums, commitment, commitments, committed, commits, quota, quotas, at least,
    not less, no less, take or pay, guaranteed, shall purchase, agrees to purchase, shall buy,
    will purchase, to be purchased, moq, purchase requirement, purchase requirements,
    purchase obligation"""
)
_MOST = Phrases(
    "maximum, capacity, cap, not + more than, not + exceed, not + in excess, allocation"
)
_OF_AN_ORDER = Phrases("moq, minimum order, per order, each order, purchase order, run, batch, lot")
_NEUTRAL = Phrases(
    """=, quantity, units, volume, volumes, amount, purchases, purchase, cases, tons, gallons,
    pounds, kg, sales, value, requirement, usd, dollars"""
)
_GOODS = Phrases("price, purchase, purchases, buy, order, moq, lead time")
_DISCOUNT = Phrases("discount")
_DATED = re.compile(rf"\b{YEAR}\b|\b(?:year|quarter) \d|\bq[1-4]\b", re.I)
_LEGAL = {
    Field.PENALTY: Phrases("penalty, damages, shortfall fee, shortfall payment, shortfall charge"),
    Field.REBATE: Phrases("rebate"),
}
_PRICED = Phrases("price, unit cost")
_TIMED = Phrases("lead time, lead times, leadtime, delivery time")
_SENTENCE_END = re.compile(r"(?<=[a-z)]{3})\.\s+(?=[A-Z])")
_ROLES: dict[Role | None, Field] = {
    Role.PRICE: Field.PRICE,
    Role.LEAD_TIME: Field.LEAD_TIME,
    Role.MULTIPLE: Field.ORDER_MULTIPLE,
}


class Figure(NamedTuple):
    """A cell that states a field, with all that it is read under."""

    field: Field
    cell: Cell
    labels: tuple[Cell, ...]  # its column's heading, or its row's
    names: tuple[Cell, ...]
    periods: tuple[Cell, ...]  # the period's own cells, then their headings
    window: Window | None = None
    alone: bool = False  # no other column holds figures
    uncut: bool = False  # the cell is all the rows, which could not be told apart


def caption_of(document: DocumentText, table: Table) -> list[Span]:
    """The last sentence before the table, then the nearest heading."""
    spans = list(reversed(table.headings[-2:]))
    ends = [
        found.end() for span in spans[:1] for found in _SENTENCE_END.finditer(document.text, *span)
    ]
    return [Span(ends[-1], spans[0].end), *spans[1:]] if ends else spans


def figures_in(document: DocumentText, table: Table) -> Iterator[Figure]:
    header, *body = table.rows
    captions = [wording(document.quote(span)) for span in caption_of(document, table)]
    named = [at for at, cell in enumerate(header) if read_heading(cell.text).role in NAMING_ROLES]
    across = [at for at, cell in enumerate(header) if _is_period(cell)]
    dated = [
        at
        for at, cell in enumerate(header)
        if body and at not in across and _holds_periods(cell, body[0][at])
    ]
    valued = [at for at in range(len(header)) if at not in named and at not in dated]
    for row in body:
        names = tuple(row[at] for at in named if row[at].text)
        periods = (*(row[at] for at in dated), *(header[at] for at in dated if header[at].text))
        for at in valued:
            uncut = table.name == FLATTENED and row[0] == row[-1]
            figure = Figure(
                Field.PRICE, row[at], (header[at],), names, periods, None, len(valued) == 1, uncut
            )
            if at in across:
                figure = _across(figure)
            elif _DATED.search(header[at].text):
                figure = figure._replace(periods=periods or figure.labels)
            if row[at].text and (meant := _meant(figure, captions)):
                yield meant


def _is_period(cell: Cell) -> bool:
    pieces = list(pieces_in(cell.text, Span(0, min(len(cell.text), 80)), 0))
    return len(pieces) == 1 and is_period(pieces[0])


def _holds_periods(heading: Cell, first: Cell) -> bool:
    said = read_heading(heading.text)
    is_named = said.words.split()[-1:] in (["year"], ["quarter"], ["month"], ["period"])
    if said.role is Role.PERIOD or (is_named and " per " not in said.words and not said.role):
        return True
    return _is_period(first) and not (first.text.isdecimal() and heading.text)


def _across(figure: Figure) -> Figure:
    """Where the periods run across the top, a row's name may say what its figures are."""
    if figure.names and _is_period(figure.names[0]):
        return figure._replace(
            labels=(), names=(), periods=figure.labels + figure.names, alone=True
        )
    said = wording(" ".join(cell.text for cell in figure.names))
    is_label = any(each.match(said) for each in (_LEAST, _MOST, _NEUTRAL, _PRICED, _ESTIMATED))
    labels, names = (figure.names, ()) if is_label else ((), figure.names)
    return figure._replace(labels=labels, names=names, periods=figure.labels, alone=True)


def _window_in(said: str) -> Window | None:
    windows = [window for window, phrases in vocabulary.WINDOWS.items() if phrases.match(said)]
    return windows[0] if len(windows) == 1 else None


def _meant(figure: Figure, captions: Sequence[str]) -> Figure | None:
    label = " ".join(cell.text for cell in figure.labels)
    own, heading = wording(label), read_heading(label)
    if legal := [field for field, phrases in _LEGAL.items() if phrases.match(own)]:
        return figure._replace(field=legal[0])
    if any(map(_OTHER_BUSINESS.match, captions[:1])) and not any(
        map(_GOODS.match, (own, *captions))
    ):
        return None
    if heading.role in _ROLES or (heading.band and SUM_OF_MONEY.search(figure.cell.text)):
        return figure._replace(field=_ROLES.get(heading.role, Field.PRICE))
    if heading.role is Role.DISCOUNT or _DISCOUNT.match(own):
        return figure if "%" in figure.cell.text or "*" in figure.cell.text else None
    band = read_band(figure.cell.text)
    if _OTHER_BUSINESS.match(own) or _ESTIMATED.match(own) or (band and band.marked):
        return None
    captioned = captions if figure.alone and _NEUTRAL.match(own) else ()
    for said in (own, *captioned):
        if said is not own and _OTHER_BUSINESS.match(said) and not _PRICED.match(said):
            return None
        window = _window_in(wording(figure.cell.text)) or _window_in(own)
        if field := _field(said, figure, bool(window), captions):
            return figure._replace(field=field, window=window or _window_above(figure, captions))
    is_for_goods = SUM_OF_MONEY.search(figure.cell.text) and basis_in(figure.cell.text)
    return figure if is_for_goods and not label and figure.names else None


def _window_above(figure: Figure, captions: Sequence[str]) -> Window | None:
    return None if figure.periods else next(filter(None, map(_window_in, captions)), None)


def _field(said: str, figure: Figure, recurs: bool, captions: Sequence[str]) -> Field | None:
    is_sum = bool(SUM_OF_MONEY.search(figure.cell.text))
    recurs = recurs or bool(figure.periods and not _OF_AN_ORDER.match(said))
    if _PRICED.match(said) and is_sum and not _LEAST.match(said):
        return Field.PRICE
    if _LEAST.match(said) and not _PRICED.match(said):
        yearly = _window_above(figure, captions) and not _OF_AN_ORDER.match(said)
        by_order = _OF_AN_ORDER.match(said) or read_heading(said).role is Role.MOQ
        return (
            Field.MOQ if by_order and not (recurs or yearly or figure.periods) else Field.COMMITMENT
        )
    if _MOST.match(said) and (recurs or _window_above(figure, captions)):
        return Field.CAPACITY
    return Field.LEAD_TIME if _TIMED.match(said) else None
