"""Closing stock in each period, what it costs, and whether demand is met."""

from decimal import Decimal

from planning.domain.plan import ZERO, DatedQuantity, Violation
from planning.engine.replay.book import TOLERANCE, Book
from planning.engine.replay.network import Network, Place
from planning.engine.replay.words import day

_FINEST = Decimal("1e-9")


class Stocks:
    def __init__(self, book: Book, network: Network) -> None:
        self._book = book
        self.levels: dict[Place, list[Decimal]] = {}
        self.closing: list[DatedQuantity] = []
        self.shortfalls: list[DatedQuantity] = []
        self.violations: list[Violation] = []
        self.holding = self.backlog = ZERO
        nothing = [ZERO] * len(book.periods)
        for place in sorted({*network.change, *network.demand}):
            demand = network.demand.get(place, nothing)
            self.levels[place] = levels = _levels(network.change.get(place, nothing), demand)
            self._account(place, levels)
            if min(levels) < 0:
                self._check_service(place, levels, demand)

    def _account(self, place: Place, levels: list[Decimal]) -> None:
        (item, site), book = place, self._book
        self.holding += book.holding_cost(item) * sum(level for level in levels if level > 0)
        self.backlog -= (book.backlog_cost(item) or ZERO) * sum(lv for lv in levels if lv < 0)
        dated = list(zip(book.periods.starts, levels, strict=True))
        self.closing += [DatedQuantity(item, site, date, level) for date, level in dated if level]
        if safety := book.safety.get(place):
            self.shortfalls += [
                DatedQuantity(item, site, date, safety - max(level, ZERO))
                for date, level in dated
                if level < safety - TOLERANCE
            ]

    def _check_service(self, place: Place, levels: list[Decimal], demand: list[Decimal]) -> None:
        """Only a customer can be kept waiting: nothing is made or shipped from a backlog."""
        (item, site), book = place, self._book
        may_be_late = book.backlog_cost(item) is not None
        owed = ZERO
        for date, level, due in zip(book.periods.starts, levels, demand, strict=True):
            floor = owed - due if may_be_late else ZERO
            if level < floor - TOLERANCE:
                short = book.units(floor - level, item)
                self.violations.append(
                    Violation(f"{site} is {short} of {item} short on {day(date)}.")
                )
                return
            owed = min(level, ZERO)


def _levels(change: list[Decimal], demand: list[Decimal]) -> list[Decimal]:
    levels, level = [], ZERO
    for moved, due in zip(change, demand, strict=True):
        level += moved - due
        if level % 1:
            levels.append(ZERO if abs(level) <= TOLERANCE else level.quantize(_FINEST).normalize())
        else:
            levels.append(level)
    return levels
