"""A problem, indexed for looking up what holds for a line, a lane or an item."""

import datetime as dt
from collections import defaultdict
from decimal import Decimal
from typing import TypeVar

from contracts.domain.catalog import Source
from contracts.domain.rules import LeadTimeRule, Line, PriceRule, Rule
from contracts.domain.values import Duration, Tier
from planning.domain.master import Lane, Period, Service, supplier_names
from planning.domain.plan import ZERO
from planning.domain.problem import Problem
from planning.engine.replay import words
from planning.engine.replay.dates import Periods, after

R = TypeVar("R", bound=Rule)

# Scrap and exchange rates give endless decimals. Less than this is rounding, not a fault.
TOLERANCE = Decimal("0.000001")
_PART_OF_A_YEAR = {Period.DAY: (1, 365), Period.WEEK: (7, 365), Period.MONTH: (1, 12)}


class Book:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.master = master = problem.master
        self.currency = master.settings.currency
        self.periods = Periods(master.settings)
        self.items = {row.item: row for row in master.items}
        self.sites = {row.site for row in master.sites}
        self.steps = {(row.item, row.site): row for row in master.production}
        self.safety: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
        for stock in master.stock:
            self.safety[stock.item, stock.site] += stock.safety_stock
        self.components: dict[str, dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
        for row in master.bom:
            self.components[row.parent][row.component] += row.quantity / (1 - row.scrap)
        self.rules_of: dict[Line, list[Rule]] = defaultdict(list)
        for rule in problem.rules:
            for line in dict.fromkeys(rule.lines):
                self.rules_of[line].append(rule)
        self._supplier_names = supplier_names(master.suppliers)
        self._sources = {(row.supplier, row.item, row.site): row for row in master.sources}
        self._lanes = {(row.from_site, row.to_site, row.item): row for row in master.lanes}
        self._days_after: dict[tuple[dt.date, Duration, str], dt.date] = {}

    def seller(self, supplier: str) -> str:
        return self._supplier_names.get(supplier, supplier)

    def source(self, line: Line) -> Source | None:
        return self._sources.get(line) or self._sources.get((line.supplier, line.item, ""))

    def lane(self, from_site: str, to_site: str, item: str) -> Lane | None:
        own = self._lanes.get((from_site, to_site, item))
        return own or self._lanes.get((from_site, to_site, ""))

    def in_force(self, kind: type[R], line: Line, order_date: dt.date) -> list[R]:
        rules = self.rules_of.get(line, ())
        return [rule for rule in rules if isinstance(rule, kind) and rule.in_force(order_date)]

    def after(self, day: dt.date, duration: Duration, supplier: str) -> dt.date:
        key = day, duration, supplier
        if key not in self._days_after:
            closed = {row.date for row in self.master.holidays if row.supplier in ("", supplier)}
            self._days_after[key] = after(day, duration, closed)
        return self._days_after[key]

    def due_date(self, line: Line, order_date: dt.date) -> dt.date | None:
        rules = self.in_force(LeadTimeRule, line, order_date)
        days = (self.after(order_date, rule.duration, line.supplier) for rule in rules)
        return max(days, default=None)

    def likely_price(self, line: Line, order_date: dt.date, quantity: Decimal) -> Decimal:
        """What an order that is already placed is worth: the tables give it no price."""
        rules = [rule for rule in self.rules_of.get(line, ()) if isinstance(rule, PriceRule)]
        if not rules:
            return ZERO
        nearest = min(rules, key=lambda rule: days_from_force(rule, order_date))
        return (tier_of(nearest, quantity) or nearest.tiers[0]).price

    def holding_cost(self, item: str) -> Decimal:
        row, settings = self.items[item], self.master.settings
        if row.holding_cost is not None:
            return row.holding_cost
        part, whole = _PART_OF_A_YEAR[settings.period]
        return (row.unit_cost or ZERO) * settings.carrying_rate * part / whole

    def backlog_cost(self, item: str) -> Decimal | None:
        """None if the item may never be late."""
        allowed = self.master.settings.service is Service.BACKLOG
        return self.items[item].backlog_cost if allowed else None

    def whole(self, item: str) -> bool:
        return self.items[item].unit == "ea"

    def units(self, quantity: Decimal, item: str) -> str:
        return words.units(quantity, self.items[item].unit if item in self.items else "ea")

    def cents(self, amount: Decimal) -> str:
        return words.cents(amount, self.currency)


def tier_of(rule: PriceRule, quantity: Decimal) -> Tier | None:
    return max((tier for tier in rule.tiers if tier.threshold <= quantity), default=None)


def days_from_force(rule: Rule, day: dt.date) -> int:
    return min(
        (max((dates.first - day).days, (day - dates.last).days, 0) for dates in rule.dates),
        default=dt.date.max.toordinal(),
    )
