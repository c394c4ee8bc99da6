"""One item at one site, with its needs held as the plan has them."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import accumulate, pairwise

from contracts.domain.rules import Line
from planning.domain.plan import ZERO, Order
from planning.engine.cards.offers import Buy, Offers, grain
from planning.engine.replay.book import Book
from planning.engine.replay.network import Place


class Part:
    def __init__(self, book: Book, place: Place, lines: list[Line], levels: list[Decimal]) -> None:
        self.book, self.lines, self.levels = book, lines, levels
        self.item, self.site = self.place = place
        self.grain = grain(book, self.item)
        self.safety = book.safety.get(place, ZERO)
        self.spare = [max(level - self.safety, ZERO) for level in levels]
        self.never_needed = list(accumulate(reversed(self.spare), min))[::-1]
        self.holding_cost = book.holding_cost(self.item)
        self.backlog_cost = book.backlog_cost(self.item) or ZERO
        self.emergency_cost = book.items[self.item].emergency_cost or ZERO
        self.buys: list[Buy] = []
        self.placed: dict[tuple[Line, int], Buy] = {}
        self.emergency: dict[int, Decimal] = {}
        self.offers = {line: Offers(book, line) for line in lines}
        self._has_backlog = min(levels) < 0

    def take(self, order: Order) -> Buy:
        """Add one of the plan's orders. They must come in the order in which they arrive."""
        offer = self.offers[order.line].on(self.book.periods.starting_on[order.order_date])
        assert offer is not None
        buy = self.placed[offer.line, offer.period] = Buy(offer, order.quantity, order.unit_price)
        self.buys.append(buy)
        return buy

    def first_needed(self, buy: Buy) -> int | None:
        """The first period that would go short without the order."""
        periods = range(buy.lands, len(self.spare))
        return next((period for period in periods if self.spare[period] < buy.quantity), None)

    def stock_cost(self, arrivals: Iterable[tuple[int, Decimal]]) -> Decimal | None:
        """What these changes to arrivals add to holding and backlog; None if stock runs short."""
        cost = shift = ZERO
        for (first, change), (stop, _) in pairwise([*sorted(arrivals), (len(self.levels), ZERO)]):
            shift += change
            if first == stop or not shift:
                continue
            if shift < 0 and min(self.spare[first:stop]) < -shift:
                return None
            cost += shift * self.holding_cost * (stop - first)
            if self._has_backlog and shift > 0:
                caught_up = sum(min(shift, -lv) for lv in self.levels[first:stop] if lv < 0)
                cost -= caught_up * (self.holding_cost + self.backlog_cost)
        return cost

    @property
    def name(self) -> str:
        name = self.book.items[self.item].name
        return f"{self.item} ({name})" if name and name != self.item else self.item

    def units(self, quantity: Decimal) -> str:
        return self.book.units(quantity, self.item)
