"""Finds what is made or moved for no demand and no safety stock.

Goods in production or in transit bear no holding cost, so a solver left to itself would hide
surplus there. Rounding up to a whole unit is not surplus.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import accumulate

from planning.domain.plan import ZERO, DatedQuantity, Shipment, Violation
from planning.engine.replay.book import Book
from planning.engine.replay.network import Move, Place, name_of

_LEAST_FRACTION = Decimal("0.001")
Stop = tuple[str, int]  # a site in a period


def check_idle(
    book: Book, moves: list[Move], levels: dict[Place, list[Decimal]]
) -> Iterator[Violation]:
    never_needed: dict[Place, list[Decimal]] = {}
    shipments: dict[str, list[Move]] = defaultdict(list)
    for move in moves:
        place = move.destination
        if place not in never_needed:
            spare = (level - book.safety.get(place, ZERO) for level in reversed(levels[place]))
            never_needed[place] = list(accumulate(spare, min))[::-1]
        least = _least_cut(book, place[0])
        if min(never_needed[place][move.lands], move.decision.quantity) >= least:
            idle = book.units(
                min(never_needed[place][move.lands], move.decision.quantity), place[0]
            )
            why = f"holds {idle} that no demand or safety stock needs"
            yield Violation(f"{name_of(book, move.decision)} {why}.")
        if isinstance(move.decision, Shipment) and move.decision.quantity >= least:
            shipments[place[0]].append(move)
    for item, of_item in shipments.items():
        for move in _round_trips(book, item, of_item, levels):
            yield Violation(f"{name_of(book, move.decision)} only comes back again.")


def check_emergency(
    book: Book, buys: Iterable[DatedQuantity], levels: dict[Place, list[Decimal]]
) -> Iterator[Violation]:
    """An emergency buy is for demand. It never restores safety stock, nor spares it."""
    for bought in buys:
        place, period = (bought.item, bought.site), book.periods.starting_on.get(bought.date)
        if period is None or not book.safety.get(place):
            continue
        if levels[place][period] >= _least_cut(book, bought.item):
            yield Violation(f"{name_of(book, bought)} goes into safety stock.")


def _least_cut(book: Book, item: str) -> Decimal:
    return Decimal(1) if book.whole(item) else _LEAST_FRACTION


def _round_trips(
    book: Book, item: str, moves: list[Move], levels: dict[Place, list[Decimal]]
) -> Iterator[Move]:
    """Shipments from which a unit returns to its site, having been needed nowhere on the way."""
    leaving: dict[Stop, list[Stop]] = defaultdict(list)
    routes = set()
    for move in moves:
        assert isinstance(move.decision, Shipment)
        leaving[move.decision.from_site, move.leaves].append((move.decision.to_site, move.lands))
        routes.add((move.decision.from_site, move.decision.to_site))
    on_loops = _sites_on_loops(routes)
    least = _least_cut(book, item)

    def comes_to(home: str, start: Stop) -> bool:
        waiting, seen = [start], {start}
        while waiting:
            site, period = stop = waiting.pop()
            if site == home:
                return True
            onward = list(leaving.get(stop, ()))
            spare = levels[item, site][period] - book.safety.get((item, site), ZERO)
            if spare >= least and period + 1 < len(book.periods):
                onward.append((site, period + 1))
            fresh = {stop for stop in onward if stop[0] in on_loops} - seen
            seen |= fresh
            waiting += fresh
        return False

    for move in moves:
        assert isinstance(move.decision, Shipment)
        home, away = move.decision.from_site, move.decision.to_site
        if home in on_loops and away in on_loops and comes_to(home, (away, move.lands)):
            yield move


def _sites_on_loops(routes: set[tuple[str, str]]) -> set[str]:
    """Peel off sites that only send or only receive. In a tree, nothing is left."""
    while True:
        both = {start for start, _ in routes} & {end for _, end in routes}
        inner = {route for route in routes if both.issuperset(route)}
        if inner == routes:
            return both
        routes = inner
