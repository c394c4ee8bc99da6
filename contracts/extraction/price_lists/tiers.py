"""Put an offer's prices together as tiers, or find that they do not fit together."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from contracts.domain.terms import Doubt
from contracts.domain.text import Span
from contracts.domain.values import Field, Price, Tier
from contracts.extraction.price_lists.bands import Band
from contracts.extraction.price_lists.findings import Finding, quoted
from contracts.extraction.price_lists.limits import unreadable
from contracts.extraction.price_lists.points import Point

_ZERO = Decimal(0)
_OPEN = Band(_ZERO)
_MOST_ALTERNATIVES = 8


def price_finding(points: Sequence[Point], *, variants: bool) -> Finding:
    spans = _spans(points)
    priced = [point for point in points if point.amounts]
    if not priced:
        return unreadable(Field.PRICE, points[0].cell, spans)
    ladder = _ladder(points)
    steps = [(low, point) for low, point in ladder if point.amounts]
    clash = _clash(steps, variants)
    if clash:
        flat = list(dict.fromkeys(_price([step], 0) for step in steps))
        finding = Finding(
            Field.PRICE, flat[0], spans, Doubt.TIED, clash, tuple(flat[1:_MOST_ALTERNATIVES])
        )
    else:
        finding = _tiered(ladder, steps, spans)
    doubt = next((point.doubt for point in points if point.doubt), "")
    return finding.doubted(Doubt.UNCLEAR, doubt) if doubt else finding


def _spans(points: Sequence[Point]) -> tuple[Span, ...]:
    own = [span for point in points for span in point.spans]
    return tuple(dict.fromkeys([*own, *(span for point in points for span in point.support)]))


def _ladder(points: Sequence[Point]) -> list[tuple[Decimal, Point]]:
    """Each point with the quantity from which it holds, in rising order and without repeats."""
    if not any(point.bound for point in points) and len({each.amounts for each in points}) == 1:
        return [(_ZERO, points[0])]  # what was asked for is no threshold
    ladder: dict[tuple[object, ...], tuple[Decimal, Point]] = {}
    reached: Decimal | None = None
    for point in sorted(points, key=_position):
        band = point.band or _OPEN
        if band.low is None:
            low = _ZERO if reached is None else reached + 1
        else:
            low = band.low + (band.above and reached != band.low - 1)
        reached = band.high
        ladder.setdefault((low, point.amounts, point.currency, point.basis), (low, point))
    return list(ladder.values())


def _position(point: Point) -> tuple[Decimal, bool]:
    band = point.band or _OPEN
    return (band.high or _ZERO, False) if band.low is None else (band.low, True)


def _clash(steps: Sequence[tuple[Decimal, Point]], variants: bool) -> str:
    for (low, point), (next_low, following) in pairwise(steps):
        if max(low, 1) == max(next_low, 1) and (
            low == next_low or point.amounts != following.amounts
        ):
            return "The list gives different prices for the same part and quantity."
        if (
            (point.currency, point.basis.unit) != (following.currency, following.basis.unit)
            and point.currency
            and following.currency
            and point.basis.unit == following.basis.unit
        ):
            return "The part is priced in more than one currency."
        if point.basis.unit and following.basis.unit and point.basis.unit != following.basis.unit:
            return "The part is priced in more than one unit."
        marked = all(each.band and each.band.marked for each in (point, following))
        stated = point.bound and following.bound
        if not stated and variants:
            return "The same part number stands for different things at different prices."
        if (
            not marked
            and (
                not stated
                or (point.spans[1:2] != following.spans[1:2] and _in_one_row(point, following))
            )
            and _each(following, 0) > _each(point, 0)
        ):
            return "The price rises with the quantity, so these may be totals or variants."
    return ""


def _in_one_row(point: Point, other: Point) -> bool:
    """Tiers across columns take their bands from the header, which stands before both."""
    return all(each.spans[1:2] and each.spans[1] in each.support for each in (point, other))


def _tiered(
    ladder: Sequence[tuple[Decimal, Point]],
    steps: Sequence[tuple[Decimal, Point]],
    spans: tuple[Span, ...],
) -> Finding:
    unpriced = [(low, point) for low, point in ladder if not point.amounts]
    beyond = [low for low, _ in unpriced if low > steps[-1][0]]
    most = beyond[0] - 1 if beyond else (steps[-1][1].band or _OPEN).high
    finding = Finding(Field.PRICE, _price(steps, 0, most), spans)
    for low, point in unpriced:
        if steps[0][0] <= low <= steps[-1][0] or any(
            map(str.isdigit, point.cell.text.strip("0.,$ "))
        ):
            return finding.doubted(Doubt.UNCLEAR, f"One tier says {quoted(point.cell.text)}.")
    for (_, point), (low, _) in pairwise(steps):
        if point.band and point.band.high and point.band.high + 1 < low:
            return finding.doubted(
                Doubt.UNCLEAR, f"No price covers the quantities just below {low:,f}."
            )
    for _, point in steps:
        if len(point.amounts) > 1:
            reason = (
                f"Nothing in the list says whether {quoted(point.cell.text)} has decimals or "
                "thousands."
            )
            return finding._replace(
                doubt=Doubt.TIED, reason=reason, alternatives=(_price(steps, -1, most),)
            )
    return finding


def _each(point: Point, reading: int) -> Decimal:
    return point.amounts[reading] / point.basis.count


def _price(
    steps: Sequence[tuple[Decimal, Point]], reading: int, most: Decimal | None = None
) -> Price:
    points = [point for _, point in steps]
    flat = len(steps) == 1 and not points[0].bound
    return Price(
        tiers=tuple(Tier(_ZERO if flat else low, _each(point, reading)) for low, point in steps),
        currency=next((point.currency for point in points if point.currency), None),
        unit=next((point.basis.unit for point in points if point.basis.unit), None)
        or next((point.band.unit for point in points if point.bound and point.band), None),
        quoted_per=points[0].basis.count,
        most=most,
    )
