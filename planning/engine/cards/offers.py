"""What one line offers on one order date."""

import datetime as dt
import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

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


def offer_on(book: Book, line: Line, period: int) -> Offer | None:
    day, source = book.periods.starts[period], book.source(line)
    rules = tuple(rule for rule in book.rules_of[line] if rule.in_force(day))
    price = next((rule for rule in rules if isinstance(rule, PriceRule)), None)
    lead_time = next((rule for rule in rules if isinstance(rule, LeadTimeRule)), None)
    if not (price and lead_time and source):
        return None
    due = book.after(day, lead_time.duration, line.supplier)
    minimums = tuple(rule for rule in rules if isinstance(rule, MinimumRule))
    multiples = tuple(rule for rule in rules if isinstance(rule, MultipleRule) and rule.size)
    sizes = [rule.size for rule in multiples]
    if book.whole(line.item) or not sizes:
        sizes.append(grain(book, line.item))
    lands = book.periods.usable(due)
    return Offer(
        *(line, period, day, due, lands, price, lead_time, minimums, multiples, rules),
        step=_common_multiple(sizes),
        order_cost=source.order_cost,
    )


def grain(book: Book, item: str) -> Decimal:
    return Decimal(1) if book.whole(item) else _FINEST_QUANTITY


def round_up(quantity: Decimal, step: Decimal) -> Decimal:
    return math.ceil(quantity / step) * step


def round_down(quantity: Decimal, step: Decimal) -> Decimal:
    return max(math.floor(quantity / step) * step, ZERO)


def _common_multiple(sizes: list[Decimal]) -> Decimal:
    if all(max(sizes) % size == 0 for size in sizes):
        return max(sizes)
    parts: Iterable[Fraction] = [Fraction(size) for size in sizes]
    above = math.lcm(*(part.numerator for part in parts))
    return Decimal(above) / math.gcd(*(part.denominator for part in parts))
