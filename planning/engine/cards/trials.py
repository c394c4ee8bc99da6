"""Tries a small change to a part's orders: what it would save, and which terms forbid it.

Everything else is held as planned, so the saving is exact and costs microseconds.
"""

import datetime as dt
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from contracts.domain.rules import (
    CapRule,
    CommitmentRule,
    DateRange,
    IntervalRule,
    MinimumRule,
    RebateRule,
    Rule,
    WindowRule,
)
from planning.domain.plan import ZERO
from planning.engine.cards.offers import Buy, Offer
from planning.engine.cards.part import Part
from planning.engine.replay.book import TOLERANCE, Book, tier_of
from planning.engine.replay.dates import window_of
from planning.engine.replay.orders import meets_minimum
from planning.engine.replay.play import Played
from planning.engine.replay.purchases import Purchase, Purchases
from planning.engine.replay.windows import by_window, rebate_on


class Breach(NamedTuple):
    rule: Rule
    needed: Decimal  # the value that the rule would have to take; days, for an interval
    window: DateRange | None = None
    unit_price: Decimal | None = None  # for a price: what would have to hold at that quantity


class Trial(NamedTuple):
    saving: Decimal
    breaches: tuple[Breach, ...]


def counted_in(rule: WindowRule, offer: Offer) -> DateRange | None:
    by_due_date = isinstance(rule, CapRule) and not rule.by_order_date
    return window_of(offer.due_date if by_due_date else offer.order_date, rule.per, rule.term)


def as_purchase(buy: Buy) -> Purchase:
    offer = buy.offer
    return Purchase(offer.line, offer.order_date, offer.due_date, buy.quantity, buy.unit_price, -1)


class Trials:
    def __init__(self, book: Book, played: Played) -> None:
        self._book, self.known = book, played.purchases
        self.uses = {(use.origin.key, use.window): use for use in played.replay.windows}
        self._order_dates: dict[str, Counter[dt.date]] = {}
        self._rebated: dict[str, dict[DateRange, list[Purchase]]] = {}

    def used(self, rule: WindowRule, window: DateRange) -> Decimal:
        use = self.uses.get((rule.origin.key, window))
        return use.used if use else ZERO

    def room(self, buy: Buy) -> Decimal | None:
        """How many more units the caps on an order leave room for."""
        rooms = (
            (rule.amount - self.used(rule, window)) / (buy.unit_price or 1 if rule.in_money else 1)
            for rule in buy.offer.rules
            if isinstance(rule, CapRule) and (window := counted_in(rule, buy.offer))
        )
        return min(rooms, default=None)

    def attempt(
        self,
        part: Part,
        drop: Sequence[Buy],
        add: Sequence[Buy],
        spared: Sequence[tuple[int, Decimal]] = (),
    ) -> Trial | None:
        """`spared` is emergency buying that is given up. None if stock would run short."""
        signed = [*((buy, -1) for buy in drop), *((buy, 1) for buy in add if buy.quantity)]
        arrivals = [(buy.lands, sign * buy.quantity) for buy, sign in signed]
        cost = part.stock_cost([*arrivals, *((period, -units) for period, units in spared)])
        if cost is None:
            return None
        cost -= sum(units for _, units in spared) * part.emergency_cost
        breaches: list[Breach] = []
        jointly: dict[int, tuple[Rule, list[tuple[Buy, int]]]] = {}
        for buy, sign in signed:
            cost += sign * (buy.quantity * buy.unit_price + buy.offer.order_cost)
            if sign > 0:
                breaches += _line_breaches(buy)
            for rule in self._book.rules_of[buy.offer.line]:
                if rule.kind in _JOINT or (rule.kind == "minimum" and rule.volume_break):
                    jointly.setdefault(id(rule), (rule, []))[1].append((buy, sign))
        for rule, changes in jointly.values():
            if isinstance(rule, IntervalRule):
                breaches += self._interval_breaches(rule, changes)
            elif isinstance(rule, MinimumRule):
                breaches += self._conditional_breaches(rule, changes)
            elif isinstance(rule, CapRule | CommitmentRule | RebateRule):
                cost += self._recount(rule, changes, breaches)
        return Trial(-cost, tuple(breaches))

    def _recount(
        self, rule: WindowRule, changes: list[tuple[Buy, int]], breaches: list[Breach]
    ) -> Decimal:
        """Note the windows that would break; give the change in charges and rebates."""
        moved: dict[DateRange, list[tuple[Buy, int]]] = defaultdict(list)
        for buy, sign in changes:
            if rule.in_force(buy.offer.order_date) and (window := counted_in(rule, buy.offer)):
                moved[window].append((buy, sign))
        cost = ZERO
        for window, within in moved.items():
            before = self.used(rule, window)
            after = before + sum(sign * buy.size(rule.in_money) for buy, sign in within)
            if isinstance(rule, RebateRule):
                cost -= self.rebate_change(rule, window, within)
            elif isinstance(rule, CapRule):
                if after > max(rule.amount, before) + TOLERANCE:
                    breaches.append(Breach(rule, after, window))
            elif window.last <= self._book.periods.last_day:
                if after < min(rule.amount, before) - TOLERANCE:
                    breaches.append(Breach(rule, after, window))
                elif before < rule.amount:
                    cost -= (min(after, rule.amount) - before) * (rule.shortfall_charge or ZERO)
        return cost

    def rebate_change(
        self, rule: RebateRule, window: DateRange, changes: Sequence[tuple[Buy, int]]
    ) -> Decimal:
        if rule.origin.key not in self._rebated:
            self._rebated[rule.origin.key] = by_window(rule, self.known)
        before = self._rebated[rule.origin.key].get(window, [])
        after = Purchases(_changed(before, changes)).under(rule)
        return rebate_on(rule, after) - rebate_on(rule, before)

    def _interval_breaches(
        self, rule: IntervalRule, changes: list[tuple[Buy, int]]
    ) -> Iterator[Breach]:
        if rule.origin.key not in self._order_dates:
            orders = self.known.on_lines_of(rule)
            self._order_dates[rule.origin.key] = Counter(o.order_date for o in orders if o.dated)
        counts = self._order_dates[rule.origin.key].copy()
        for buy, sign in changes:
            counts[buy.offer.order_date] += sign
        days = sorted(+counts)
        for offer in (buy.offer for buy, sign in changes if sign > 0):
            at = bisect_left(days, offer.order_date)
            near = days[max(at - 1, 0) : at + 2]
            for first, second in pairwise(near):
                allowed = self._book.after(first, rule.duration, offer.line.supplier)
                if rule.in_force(second) and second < allowed:
                    yield Breach(rule, Decimal((second - first).days))

    def _conditional_breaches(
        self, rule: MinimumRule, changes: list[tuple[Buy, int]]
    ) -> Iterator[Breach]:
        """A change can also take the lower MOQ away from a later order that relied on it."""
        orders = _changed(self.known.on_lines_of(rule), changes)
        known = Purchases(orders)
        for order in orders:
            judged = order.place is not None and rule.in_force(order.order_date)
            if judged and not meets_minimum(rule, order, known):
                yield Breach(rule, order.size(rule.in_money))


_JOINT = frozenset({"cap", "commitment", "rebate", "interval"})


def _changed(orders: list[Purchase], changes: Sequence[tuple[Buy, int]]) -> list[Purchase]:
    gone = {(buy.offer.line, buy.offer.order_date) for buy, sign in changes if sign < 0}
    kept = [o for o in orders if o.place is None or (o.line, o.order_date) not in gone]
    return kept + [as_purchase(buy) for buy, sign in changes if sign > 0]


def _line_breaches(buy: Buy) -> Iterator[Breach]:
    offer, quantity = buy.offer, buy.quantity
    for minimum in offer.minimums:
        if not minimum.volume_break and buy.size(minimum.in_money) < minimum.least:
            yield Breach(minimum, buy.size(minimum.in_money))
    for multiple in offer.multiples:
        if quantity % multiple.size:
            yield Breach(multiple, quantity)
    tier = tier_of(offer.price, quantity)
    beyond = offer.price.most is not None and quantity > offer.price.most
    if beyond or tier is None or tier.price != buy.unit_price:
        yield Breach(offer.price, quantity, unit_price=buy.unit_price)
