"""Put an offer's prices together as tiers, or find that they do not fit together."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from contracts.domain.terms import Doubt
from contracts.domain.text import Span
from contracts.domain.values import Field, Price, Tier
from contracts.extraction.price_lists.bands import Band
from contracts.extraction.price_lists.findings import Finding, ambiguous, quoted, unreadable
from contracts.extraction.price_lists.points import Point

_ZERO = Decimal(0)
_MOST_ALTERNATIVES = 8
_STEEPEST = 20  # times, from a price with no quantity to the first tier


class Step(NamedTuple):
    low: Decimal
    point: Point


def price_finding(points: Sequence[Point], *, variants: bool) -> Finding:
    """`variants`: the rows describe the part differently, so they may be different things."""
    own = [span for point in points for span in (point.cell.span, *point.reach.spans)]
    spans = tuple(dict.fromkeys([*own, *(span for point in points for span in point.support)]))
    ladder = _ladder(points)
    priced = [step for step in ladder if step.point.amounts]
    if not priced:
        return unreadable(Field.PRICE, points[0].cell, spans)
    if clash := next(filter(None, (_clash(*pair, variants) for pair in pairwise(priced))), ""):
        first, *others = dict.fromkeys(_price([step]) for step in priced)
        finding = Finding(
            Field.PRICE, first, spans, Doubt.TIED, clash, tuple(others[:_MOST_ALTERNATIVES])
        )
    else:
        finding = _tiered(ladder, priced, spans)
    doubt = next((point.doubt for point in points if point.doubt), "")
    return finding.doubted(doubt) if doubt else finding


def _band(point: Point) -> Band:
    return point.reach.band or Band(_ZERO)


def _ladder(points: Sequence[Point]) -> list[Step]:
    """Each point with the quantity from which it holds, in rising order and without repeats."""
    offered = {(point.amounts, point.currency, point.basis) for point in points}
    if len(offered) == 1 and not any(point.reach.bounds_a_tier for point in points):
        return [Step(_ZERO, points[0])]
    ladder: dict[tuple[object, ...], Step] = {}
    reached: Decimal | None = None
    for point in sorted(points, key=_position):
        band = _band(point)
        if band.low is None:
            low = _ZERO if reached is None else reached + 1
        else:  # "over 100" starts at 100 only where the band before it ends at 99
            low = band.low + (band.above and reached != band.low - 1)
        reached = band.high
        ladder.setdefault((low, point.amounts, point.currency, point.basis), Step(low, point))
    return list(ladder.values())


def _position(point: Point) -> tuple[Decimal, bool]:
    band = _band(point)
    return (band.high or _ZERO, False) if band.low is None else (band.low, True)


def _clash(lower: Step, upper: Step, variants: bool) -> str:
    pair = (lower.point, upper.point)
    if len({point.currency for point in pair} - {None}) > 1:
        return "The part is priced in more than one currency."
    units = {point.basis.unit for point in pair} | {
        _band(point).unit for point in pair if point.reach.bounds_a_tier
    }
    if len(units - {None}) > 1:
        return "The prices and their quantities are in more than one unit."
    if lower.low == upper.low or (upper.low == 1 and _each(lower.point) != _each(upper.point)):
        return "The list gives different prices for the same part and quantity."
    if not lower.point.reach.band and _each(lower.point) > _STEEPEST * _each(upper.point):
        return "One sum is so far above the others that it may be a charge and no price."
    stated = all(point.reach.bounds_a_tier for point in pair)
    if variants and not stated:
        return "The same part number stands for different things at different prices."
    surely_tiers = stated and all(_band(point).marked or not point.headed for point in pair)
    if not surely_tiers and _each(upper.point) > _each(lower.point):
        return "The price rises with the quantity, so these may be totals or variants."
    return ""


def _tiered(ladder: Sequence[Step], priced: Sequence[Step], spans: tuple[Span, ...]) -> Finding:
    """A tier with no figure, such as "Call", may lie beyond the others."""
    unpriced = [step for step in ladder if not step.point.amounts]
    beyond = [step.low for step in unpriced if step.low > priced[-1].low]
    most = beyond[0] - 1 if beyond else _band(priced[-1].point).high
    finding = Finding(Field.PRICE, _price(priced, most), spans)
    for low, point in unpriced:
        if low not in beyond or re.search("[1-9#]", point.cell.text):
            return finding.doubted(f"One tier says {quoted(point.cell.text)}.")
    for (_, point), (low, _) in pairwise(priced):
        if (high := _band(point).high) and high + 1 < low:
            return finding.doubted(f"No price covers the quantities just below {low:,f}.")
        if high and high > low:
            return finding.doubted(f"Two prices cover the quantities from {low:,f} to {high:,f}.")
    for _, point in priced:
        if len(point.amounts) > 1:
            return ambiguous(finding, point.cell, _price(priced, most, reading=-1))
    return finding


def _each(point: Point, reading: int = 0) -> Decimal:
    return point.amounts[reading] / point.basis.size


def _price(steps: Sequence[Step], most: Decimal | None = None, reading: int = 0) -> Price:
    points = [step.point for step in steps]
    flat = len(steps) == 1 and not points[0].reach.bounds_a_tier
    units = [point.basis.unit for point in points]
    units += [_band(point).unit for point in points if point.reach.bounds_a_tier]
    return Price(
        tiers=tuple(Tier(_ZERO if flat else low, _each(point, reading)) for low, point in steps),
        currency=next((point.currency for point in points if point.currency), None),
        unit=next(filter(None, units), None),
        quoted_per=points[0].basis.size,
        most=most,
    )
