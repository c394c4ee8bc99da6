"""What one line offers on one order date."""

import datetime as dt
import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from contracts.domain.rules import (
    LeadTimeRule,
    Line,
    MinimumRule,
    MultipleRule,
    PriceRule,
    Rule,
)
from planning.domain.plan import ZERO
from planning.engine.replay.book import Book, tier_of

_FINEST_QUANTITY = Decimal("0.0001")  # of an item that is not counted in whole units


@dataclass(frozen=True, slots=True, eq=False)
class Offer:
    line: Line
    period: int
    order_date: dt.date
    due_date: dt.date
    lands: int | None  # the period in which it is usable, if there is one
    price: PriceRule
    lead_time: LeadTimeRule
    minimums: tuple[MinimumRule, ...]
    multiples: tuple[MultipleRule, ...]
    rules: tuple[Rule, ...]  # all that are in force
    step: Decimal  # quantities go up in these
    order_cost: Decimal

    def buy(self, quantity: Decimal, unit_price: Decimal | None = None) -> "Buy":
        """Below the first tier, the first price stands in."""
        if unit_price is None:
            unit_price = (tier_of(self.price, quantity) or self.price.tiers[0]).price
        return Buy(self, quantity, unit_price)


@dataclass(frozen=True, slots=True, eq=False)
class Buy:
    """An order, planned or only imagined."""

    offer: Offer
    quantity: Decimal
    unit_price: Decimal

    @property
    def lands(self) -> int:
        assert self.offer.lands is not None
        return self.offer.lands

    def size(self, in_money: bool) -> Decimal:
        return self.quantity * self.unit_price if in_money else self.quantity


class _Terms(NamedTuple):
    price: PriceRule
    lead_time: LeadTimeRule
    minimums: tuple[MinimumRule, ...]
    multiples: tuple[MultipleRule, ...]
    rules: tuple[Rule, ...]
    step: Decimal
    order_cost: Decimal


class Offers:
    """One line's offers, each worked out when it is first asked for."""

    def __init__(self, book: Book, line: Line) -> None:
        self._book, self._line = book, line
        self._offers: dict[int, Offer | None] = {}
        self._terms: dict[tuple[bool, ...], _Terms | None] = {}
        first, last = book.periods.starts[0], book.periods.starts[-1]
        self._changing = [
            rule
            for rule in book.rules_of[line]
            if not any(dates.holds(first) and dates.holds(last) for dates in rule.dates)
        ]

    def on(self, period: int) -> Offer | None:
        if period not in self._offers:
            inside = 0 <= period < len(self._book.periods)
            self._offers[period] = self._offer(period) if inside else None
        return self._offers[period]

    def last_for(self, needed: int) -> Offer | None:
        """The latest order date that still arrives for the period."""
        for period in range(needed, -1, -1):
            if (offer := self.on(period)) and offer.lands is not None and offer.lands <= needed:
                return offer
        return None

    @cached_property
    def soonest(self) -> Offer | None:
        best: Offer | None = None
        for period, day in enumerate(self._book.periods.starts):
            if best and best.due_date <= day:
                break
            if (offer := self.on(period)) and (best is None or offer.due_date < best.due_date):
                best = offer
        return best

    def _offer(self, period: int) -> Offer | None:
        book, day = self._book, self._book.periods.starts[period]
        pattern = tuple(rule.in_force(day) for rule in self._changing)
        if pattern not in self._terms:
            self._terms[pattern] = _terms_on(book, self._line, day)
        if (terms := self._terms[pattern]) is None:
            return None
        due = book.after(day, terms.lead_time.duration, self._line.supplier)
        return Offer(self._line, period, day, due, book.periods.usable(due), *terms)


def _terms_on(book: Book, line: Line, day: dt.date) -> _Terms | None:
    rules = tuple(rule for rule in book.rules_of[line] if rule.in_force(day))
    price = next((rule for rule in rules if isinstance(rule, PriceRule)), None)
    lead_time = next((rule for rule in rules if isinstance(rule, LeadTimeRule)), None)
    if not (price and lead_time and (source := book.source(line))):
        return None
    minimums = tuple(rule for rule in rules if isinstance(rule, MinimumRule))
    multiples = tuple(rule for rule in rules if isinstance(rule, MultipleRule) and rule.size)
    sizes = [rule.size for rule in multiples]
    if book.whole(line.item) or not sizes:
        sizes.append(grain(book, line.item))
    step = _common_multiple(sizes)
    return _Terms(price, lead_time, minimums, multiples, rules, step, source.order_cost)


def grain(book: Book, item: str) -> Decimal:
    return Decimal(1) if book.whole(item) else _FINEST_QUANTITY


def round_up(quantity: Decimal, step: Decimal) -> Decimal:
    return math.ceil(quantity / step) * step


def round_down(quantity: Decimal, step: Decimal) -> Decimal:
    return max(math.floor(quantity / step) * step, ZERO)


def _common_multiple(sizes: list[Decimal]) -> Decimal:
    if all(max(sizes) % size == 0 for size in sizes):
        return max(sizes)
    parts = [Fraction(size) for size in sizes]
    above = math.lcm(*(part.numerator for part in parts))
    return Decimal(above) / math.gcd(*(part.denominator for part in parts))
