"""Channels, quotas, volume conditions and order intervals, from the rules."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from contracts.domain.rules import (
    CapRule,
    CommitmentRule,
    DateRange,
    IntervalRule,
    LeadTimeRule,
    Line,
    MinimumRule,
    PriceRule,
    RebateRule,
    Rule,
    WindowRule,
)
from planning.domain.master import PlacedOrder
from planning.domain.problem import Problem
from planning.engine.instance.calendar import Calendar
from planning.engine.instance.network import Network
from planning.engine.instance.offers import offer_of, volume_worth_buying
from planning.engine.instance.parts import (
    NEVER,
    Channel,
    Condition,
    Floats,
    Kind,
    Offer,
    Place,
    Quota,
    Slot,
    Spacing,
)

_SLACK = Fraction(1, 10**8)  # an amount that came through an exchange rate is itself rounded


class _Day(NamedTuple):
    offer: Offer | None = None
    due: dt.date | None = None
    arrival: int = NEVER


class Purchasing:
    """Channels are numbered in the order of their lines."""

    def __init__(
        self, problem: Problem, calendar: Calendar, network: Network, wanted: Floats
    ) -> None:
        self._calendar, self._network, master = calendar, network, problem.master
        self._rules: dict[Line, dict[int, Rule]] = defaultdict(dict)
        for key, rule in enumerate(problem.rules):
            for line in rule.lines:
                self._rules[line][key] = rule
        self._placed: dict[Line, list[PlacedOrder]] = defaultdict(list)
        for order in (*(master.past_orders or ()), *master.open_orders):
            self._placed[Line(order.supplier, order.item, order.site)].append(order)

        sources = {Line(row.supplier, row.item, row.site): row for row in master.sources}
        self.channels: list[Channel] = []
        for line in sorted(self._rules):
            source = sources.get(line) or sources.get(line._replace(site=""))
            node = network.index.get(Place(line.item, line.site))
            if source and node is not None:
                offers, due, arrival = zip(*self._days(line, node, wanted[node, 0]), strict=True)
                cost = Fraction(source.order_cost)
                self.channels.append(Channel(line, node, cost, offers, due, arrival))
        self.index = {channel.line: number for number, channel in enumerate(self.channels)}

        self.quotas: list[Quota] = []
        self.spacings: list[Spacing] = []
        self.conditions: dict[tuple[int, int], Condition] = {}  # by rule and order period
        for key, rule in enumerate(problem.rules):
            match rule:
                case CapRule():
                    self.quotas += self._caps(rule)
                case CommitmentRule():
                    self.quotas += self._commitments(rule)
                case RebateRule():
                    self.quotas += self._rebates(rule)
                case IntervalRule() if self._channels_of(rule):
                    self.spacings.append(self._spacing(rule))
                case MinimumRule() if rule.volume_break:
                    self._add_conditions(key, rule)

    def _days(self, line: Line, node: int, wanted: float) -> Iterator[_Day]:
        calendar, rules = self._calendar, self._rules[line]
        step = self._network.nodes[node].step
        worth = max(wanted, volume_worth_buying(list(rules.values())))
        barred = self._barred_by_history(line)
        known: dict[tuple[bool, ...], tuple[Offer | None, LeadTimeRule | None]] = {}
        patterns = zip(*map(calendar.in_force, rules.values()), strict=True)
        for day, pattern in zip(calendar.starts, patterns, strict=True):
            if pattern not in known:
                now = {key: rules[key] for key, holds in zip(rules, pattern, strict=True) if holds}
                leads = (rule for rule in now.values() if isinstance(rule, LeadTimeRule))
                known[pattern] = offer_of(now, step, worth), next(leads, None)
            offer, lead = known[pattern]
            if offer and lead and day not in barred:
                due = calendar.after(day, lead.duration, line.supplier)
                if (arrival := calendar.usable(due)) != NEVER:
                    yield _Day(offer, due, arrival)
                    continue
            yield _Day()

    def _barred_by_history(self, line: Line) -> set[dt.date]:
        """Order dates that lie within an order interval of an order already placed."""
        barred = set()
        for rule in self._rules[line].values():
            if not isinstance(rule, IntervalRule):
                continue
            for placed in {order.order_date for order in self._history(rule) if order.order_date}:
                for day in self._calendar.starts:
                    first, second = sorted((placed, day))
                    earliest = self._calendar.after(first, rule.duration, line.supplier)
                    if first < second < earliest and rule.in_force(second):
                        barred.add(day)
        return barred

    def _history(self, rule: Rule) -> list[PlacedOrder]:
        return [order for line in set(rule.lines) for order in self._placed.get(line, ())]

    def _channels_of(self, rule: Rule) -> list[int]:
        return sorted({self.index[line] for line in rule.lines if line in self.index})

    def _slots_of(self, rule: Rule) -> list[Slot]:
        channels = self._channels_of(rule)
        return [
            Slot(channel, period)
            for period in range(len(self._calendar.starts))
            for channel in channels
            if self.channels[channel].offers[period]
        ]

    def _windows(self, rule: WindowRule) -> dict[DateRange, list[Slot]]:
        by_due_date = isinstance(rule, CapRule) and not rule.by_order_date
        in_force, windows = self._calendar.in_force(rule), defaultdict(list)
        for slot in self._slots_of(rule):
            due = self.channels[slot.channel].due[slot.period]
            day = due if by_due_date else self._calendar.starts[slot.period]
            window = self._calendar.window_of(day, rule.per, rule.term)
            if window and in_force[slot.period]:
                windows[window].append(slot)
        return windows

    def _left_of(self, rule: WindowRule, window: DateRange) -> Fraction:
        by_due_date = isinstance(rule, CapRule) and not rule.by_order_date
        used = sum(
            order.quantity * (self._price_of(order) if rule.in_money else 1)
            for order in self._history(rule)
            if window.holds(order.due_date if by_due_date else _day_of(order))
        )
        return max(Fraction(rule.amount - used), Fraction(0))

    def _price_of(self, order: PlacedOrder) -> Decimal:
        """The tables give a placed order no price, so it takes the one in force nearest to it."""
        rules, day = self._rules[Line(order.supplier, order.item, order.site)], _day_of(order)
        prices = [
            (max((dates.first - day).days, (day - dates.last).days, 0), key, rule)
            for key, rule in rules.items()
            if isinstance(rule, PriceRule)
            for dates in rule.dates
        ]
        if not prices:
            return Decimal(0)
        tiers = min(prices, key=lambda found: found[:2])[2].tiers
        return max((t for t in tiers if t.threshold <= order.quantity), default=tiers[0]).price

    def _caps(self, rule: CapRule) -> Iterator[Quota]:
        for window, slots in self._windows(rule).items():
            yield Quota(Kind.CAP, tuple(slots), self._left_of(rule, window), rule.in_money)

    def _commitments(self, rule: CommitmentRule) -> Iterator[Quota]:
        slots, calendar = self._windows(rule), self._calendar
        horizon = DateRange(calendar.starts[0], calendar.horizon.last_day)
        charge = None if rule.shortfall_charge is None else Fraction(rule.shortfall_charge)
        for window in calendar.windows(rule.per, rule.term) if rule.lines else ():
            applies = any(_meet(dates, window) and _meet(dates, horizon) for dates in rule.dates)
            left = self._left_of(rule, window)
            if applies and window.last <= horizon.last and left > _SLACK:
                yield Quota(Kind.COMMITMENT, tuple(slots[window]), left, rule.in_money, charge)

    def _rebates(self, rule: RebateRule) -> Iterator[Quota]:
        for window, slots in self._windows(rule).items():
            left, share = self._left_of(rule, window), Fraction(rule.percent) / 100
            yield Quota(Kind.REBATE, tuple(slots), left, rule.in_money, share)

    def _spacing(self, rule: IntervalRule) -> Spacing:
        calendar, supplier = self._calendar, rule.lines[0].supplier
        free_again = [calendar.after(day, rule.duration, supplier) for day in calendar.starts]
        too_close_from = (
            next((s for s in range(period) if day < free_again[s]), period)
            if rule.in_force(day)
            else period
            for period, day in enumerate(calendar.starts)
        )
        return Spacing(tuple(self._channels_of(rule)), tuple(too_close_from))

    def _add_conditions(self, key: int, rule: MinimumRule) -> None:
        assert rule.volume_break
        slots, starts = self._slots_of(rule), self._calendar.starts
        for period, day in enumerate(starts):
            window = self._calendar.window_of(day, rule.volume_break.per, DateRange())
            assert window
            earlier = (slot for slot in slots if window.first <= starts[slot.period] < day)
            placed = (o.quantity for o in self._history(rule) if window.first <= _day_of(o) < day)
            left = Fraction(rule.volume_break.volume - sum(placed))
            self.conditions[key, period] = Condition(tuple(earlier), left)


def _day_of(order: PlacedOrder) -> dt.date:
    return order.order_date or order.due_date


def _meet(one: DateRange, other: DateRange) -> bool:
    return one.first <= other.last and other.first <= one.last
