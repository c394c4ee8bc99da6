"""The cells that limit an order: MOQ, multiple, lead time, cap, commitment and delivery term."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from contracts.domain.terms import Doubt
from contracts.domain.text import Cell, Span
from contracts.domain.values import (
    INCOTERM_CODES,
    Duration,
    Field,
    Incoterm,
    Quantity,
    TimeUnit,
    Value,
    Volume,
    Window,
)
from contracts.extraction.durations import TIME_WORDS, parse_duration, time_unit_at
from contracts.extraction.numbers import NUMBER_WORDS
from contracts.extraction.price_lists import vocabulary
from contracts.extraction.price_lists.bands import read_band
from contracts.extraction.price_lists.columns import Column
from contracts.extraction.price_lists.context import DIGITS, Context, Said, currency_of
from contracts.extraction.price_lists.findings import (
    Finding,
    ambiguous,
    is_redacted,
    quoted,
    unreadable,
)
from contracts.extraction.price_lists.groups import Group
from contracts.extraction.price_lists.offers import MARKER
from contracts.extraction.price_lists.vocabulary import Role, wording
from contracts.extraction.tokens import tokenize
from contracts.extraction.units import singular, unit_of
from contracts.ingest.grids.numbers import DecimalMark

_QUANTITY = re.compile(
    rf"(?:moq|min\.?|minimum|≥|>=)?:? ?(?P<sign>(?:[A-Z]{{2,3}})?[$€£¥₹]?) ?"
    rf"(?P<digits>{DIGITS.pattern})(?P<k> ?k\b)? ?\+?"
    r" ?(?P<noun>[$€£]|[^\W\d_]{1,12}(?: (?!per\b|a\b)[^\W\d_]{1,12})?\.?)?(?P<tail>.{0,40})",
    re.IGNORECASE,
)
_PACK_OF = re.compile(
    r"(?:(?P<packs>\d{1,6}) ?x? )?(?P<pack>[a-z]{2,10}) of (?P<size>.{1,20})"
    r"|(?P<size2>\d.{0,14}?) ?(?:/|per ) ?(?P<pack2>[a-z]{2,10})",
    re.IGNORECASE,
)
_PAIR = re.compile(
    r"(?:min\w*:? ?)?([^\\/|]{1,20}?) ?(?:[\\/|]|mult\w*:?) ?(?:mult\w*:? ?)?([^\\/|]{1,20})",
    re.IGNORECASE,
)
_INCOTERM = re.compile(rf"\b({'|'.join(INCOTERM_CODES)})\b[ ,:-]*((?:[A-Z][^\W\d_]+ ?){{0,3}})")
_UNIT_IN_HEADING = re.compile(r"(?:[(\[/,]|\bin\b|(?i:^min(?:imum)?\b\.?)) ?([^\W\d_]+)")
_US_POINTS = frozenset({"destination", "origin", "shipping point", "factory", "plant"})
_SECONDS_A_DAY = 86_400
_FEWEST_SECONDS = 3600


@dataclass(frozen=True, slots=True)
class Spot:
    """One cell, with all that is needed to read it."""

    cell: Cell
    column: Column
    group: Group
    context: Context
    unit: Said[str] | None = None  # the row's selling unit

    @property
    def text(self) -> str:
        return " ".join(MARKER.sub("", self.cell.text).split())

    @property
    def spans(self) -> tuple[Span, ...]:
        return (self.cell.span, *(cell.span for cell in self.column.cells))


def read_limits(spot: Spot) -> Iterator[Finding]:
    reader = _READERS.get(spot.column.role or Role.OTHER)
    blank = vocabulary.NOTHING.match(wording(spot.text)) and not is_redacted(spot.cell.text)
    unset = not spot.text.strip("0.") and spot.group.says(vocabulary.ERPNEXT)
    if reader and not blank and not (spot.text and unset):
        yield from reader(spot)


def incoterm_in(cell: Cell) -> Iterator[Finding]:
    if found := _INCOTERM.search(cell.text):
        place = re.sub(r"\b(?:Price|Unit|Cost|Incoterms)\b.*", "", found[2]).strip()
        us_usage = found[1] == "FOB" and any(each in cell.text.lower() for each in _US_POINTS)
        yield Finding(Field.INCOTERM, Incoterm(found[1], place, not us_usage), (cell.span,))


def _quantities(spot: Spot, text: str, *, windowed: bool = False) -> list[Quantity]:
    """No reading, one, or two that the list does not decide between."""
    found = _QUANTITY.fullmatch(text)
    if not found:
        return []
    noun, tail = found["noun"] or "", found["tail"].strip()
    if (
        windowed
        and (_window(f"{noun} {tail}") and not unit_of(noun))
        and not currency_of(spot.cell)
    ):
        noun = ""
    money = spot.column.role is Role.LEAST_VALUE
    currency = currency_of(spot.cell) or spot.column.heading.currency
    if money and not currency and spot.context.currency:
        currency = spot.context.currency.value
    unit = unit_of(noun) or _heading_unit(spot.column) or (spot.unit and spot.unit.value)
    unknown = (noun and not unit_of(noun) and not currency) or (found["sign"] and not currency)
    if unknown or (money and not currency) or (tail and not (windowed and _window(tail))):
        return []
    usual = None if spot.context.sheet or "," not in found["digits"] else DecimalMark.POINT
    amounts = spot.context.amounts(spot.cell, spot.column.place, found["digits"], usual)
    scale = 1000 if found["k"] else 1
    return [Quantity(each * scale, None if currency else unit, currency) for each in amounts]


def _heading_unit(column: Column) -> str | None:
    """As in "MOQ (reels)". One that we do not know is kept, so that it is asked about later."""
    text = " ".join(cell.text for cell in column.cells)
    known = [unit_of(noun) for noun in _UNIT_IN_HEADING.findall(text)]
    if column.role is Role.PACK:  # "Qty/Ctn" counts what a carton holds
        known = [unit for unit in known if unit not in vocabulary.CONTAINERS]
    others = (
        singular(noun)
        for noun in re.findall(r"\(([a-z]+s|m)\)", text)
        if noun not in vocabulary.NO_UNIT
    )
    return next(filter(None, known), None) or next(others, None)


def _window(text: str) -> Window | None:
    words = wording(text)
    return next((name for name, each in vocabulary.WINDOWS.items() if each.match(words)), None)


def _finding(field: Field, values: Sequence[Value], spot: Spot) -> Finding:
    if not values:
        return unreadable(field, spot.cell, spot.spans)
    finding = Finding(field, values[0], (*spot.spans, spot.unit.span) if spot.unit else spot.spans)
    return ambiguous(finding, spot.cell, values[1]) if len(values) > 1 else finding


def _pack(spot: Spot) -> tuple[int, list[Quantity]] | None:
    """How many packs and of what size, in "bag of 200" or "2500/reel"."""
    found = _PACK_OF.fullmatch(spot.text)
    if not found or not unit_of(found["pack"] or found["pack2"]):
        return None
    sizes = _quantities(replace(spot, unit=None), found["size"] or found["size2"])
    return int(found["packs"] or 1), sizes


def _minimum(spot: Spot) -> Iterator[Finding]:
    if vocabulary.NO_LIMIT.match(wording(spot.text)):
        yield Finding(Field.MOQ, Quantity(Decimal(0)), spot.spans)
    elif pack := _pack(spot):
        packs, sizes = pack
        yield _finding(
            Field.MOQ, [Quantity(each.amount * packs, each.unit) for each in sizes], spot
        )
        yield _finding(Field.ORDER_MULTIPLE, sizes, spot)
    elif (band := read_band(spot.text)) and band.low and band.high:
        yield Finding(Field.MOQ, Quantity(band.low, band.unit), spot.spans)
    else:
        yield _finding(Field.MOQ, _quantities(spot, spot.text), spot)


def _multiple(spot: Spot) -> Iterator[Finding]:
    pack = _pack(spot)
    sizes = pack[1] if pack else _quantities(spot, spot.text)
    if not vocabulary.NO_LIMIT.match(wording(spot.text)) and all(each.amount for each in sizes):
        yield _finding(Field.ORDER_MULTIPLE, sizes, spot)


def _pack_size(spot: Spot) -> Iterator[Finding]:
    """What a pack holds is counted in pieces, whatever the price is for."""
    if Role.MULTIPLE in spot.group.columns or spot.group.says(vocabulary.CART):
        return
    for finding in _multiple(replace(spot, unit=None)):
        if finding.value:
            yield finding


def _minimum_and_multiple(spot: Spot) -> Iterator[Finding]:
    halves = _PAIR.fullmatch(spot.text)
    for field, half in zip(
        (Field.MOQ, Field.ORDER_MULTIPLE),
        halves.groups() if halves else (spot.text, spot.text),
        strict=True,
    ):
        if not vocabulary.NOTHING.match(wording(half)):
            yield _finding(field, _quantities(spot, half.strip()), spot)


def _volume(spot: Spot) -> Iterator[Finding]:
    if vocabulary.NO_LIMIT.match(wording(spot.text)):
        return
    capped, words = spot.column.role is Role.CAPACITY, spot.column.heading.words
    window = _window(spot.text) or _window(words)
    by_order = capped and vocabulary.BY_ORDER_DATE.match(words)
    amounts = _quantities(spot, spot.text, windowed=True)
    field = Field.CAPACITY if capped else Field.COMMITMENT
    if amounts and window is None:
        yield Finding(
            field, None, spot.spans, Doubt.UNCLEAR, "The list does not say over what period."
        )
    else:
        yield _finding(field, [Volume(each, window, by_order) for each in amounts if window], spot)


def _duration(spot: Spot) -> Iterator[Finding]:
    field = Field.ORDER_INTERVAL if spot.column.role is Role.INTERVAL else Field.LEAD_TIME
    text, mark = spot.text, spot.context.mark_of(spot.cell, spot.column.place)
    point = mark and ("." if mark is DecimalMark.POINT else ",")
    duration = parse_duration(text, point)
    if bare := re.fullmatch(r"[~<≤]? ?[\d.,]+(?: ?(?:[-–~]|to) ?[\d.,]+)?", text):
        duration = parse_duration(f"{text} {_heading_time_unit(spot)}", point)
    if (
        duration
        and spot.group.says(vocabulary.FREPPLE)
        and bare
        and duration.amount >= _FEWEST_SECONDS
    ):
        duration = Duration(duration.amount / _SECONDS_A_DAY, TimeUnit.DAY)
    if duration and not _is_plain(text):
        reason = f"The cell says more than a length of time: {quoted(text)}."
        yield Finding(field, duration, spot.spans, Doubt.UNCLEAR, reason)
    elif duration:
        yield Finding(field, duration, spot.spans)
    elif bare:
        reason = f"The list does not say whether {quoted(text)} is days or weeks."
        yield Finding(field, None, spot.spans, Doubt.UNCLEAR, reason)
    else:
        yield unreadable(field, spot.cell, spot.spans)


def _is_plain(text: str) -> bool:
    words = (word for word in wording(text).split() if not word.isdecimal())
    return all(
        word in TIME_WORDS or word in NUMBER_WORDS or word in vocabulary.AROUND_A_LEAD_TIME
        for word in words
    )


def _heading_time_unit(spot: Spot) -> str:
    tokens = tokenize(spot.column.heading.words)
    for index in range(len(tokens)):
        if found := time_unit_at(tokens, index):
            return " ".join(token.text for token in tokens[index : found[2]])
    in_days = any(map(spot.group.says, (vocabulary.ODOO, vocabulary.FREPPLE, vocabulary.SAP)))
    return "days" if in_days else ""


def _delivery(spot: Spot) -> Iterator[Finding]:
    yield from incoterm_in(spot.cell)
    if Role.LEAD_TIME not in spot.group.columns:
        yield from (finding for finding in _duration(spot) if finding.value)


_READERS: dict[Role, Callable[[Spot], Iterator[Finding]]] = {
    Role.MOQ: _minimum,
    Role.LEAST_VALUE: _minimum,
    Role.MOQ_AND_MULTIPLE: _minimum_and_multiple,
    Role.MULTIPLE: _multiple,
    Role.PACK: _pack_size,
    Role.CAPACITY: _volume,
    Role.COMMITMENT: _volume,
    Role.LEAD_TIME: _duration,
    Role.INTERVAL: _duration,
    Role.DELIVERY: _delivery,
}
LIMIT_ROLES = tuple(_READERS)
