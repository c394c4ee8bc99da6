"""Nodes, activities and limits, from the master data."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

import numpy as np

from contracts.domain.rules import (
    CapRule,
    CommitmentRule,
    MinimumRule,
    MultipleRule,
    PriceRule,
    RebateRule,
    Rule,
)
from planning.domain.master import Lane, Period, ProductionStep, Service
from planning.domain.problem import ApprovedAlternate, Problem
from planning.engine.instance.calendar import Calendar
from planning.engine.instance.checks import check_size, item_ranks
from planning.engine.instance.numbers import common_divisor, decimals_of
from planning.engine.instance.parts import NEVER, Activity, Limit, Node, Place, Swap
from planning.engine.instance.routes import Routes

_YEARS_IN = {
    Period.DAY: Fraction(1, 365),
    Period.WEEK: Fraction(7, 365),
    Period.MONTH: Fraction(1, 12),
}
_USUAL_DECIMALS, _MOST_DECIMALS = 4, 6  # of a quantity that need not be whole
_ONE = Fraction(1)


class Network:
    """Nodes are numbered so that a parent comes before what goes into it."""

    def __init__(self, problem: Problem, calendar: Calendar) -> None:
        self._problem, self._master, self._calendar = problem, problem.master, calendar
        self._items = {row.item: row for row in self._master.items}
        self._safety: dict[Place, Decimal] = defaultdict(Decimal)
        for row in self._master.stock:
            self._safety[Place(row.item, row.site)] += row.safety_stock
        demands, receipts = list(self._demands()), list(self._receipts())
        demanded = list(dict.fromkeys(place for place, _, _ in demands))
        guarded = [place for place, safety in self._safety.items() if safety]
        self._routes = routes = Routes(problem, demanded + guarded)
        for place in demanded:
            routes.check_route_to(place)

        ranks = item_ranks(problem)
        places = {*routes.wanted, *(place for place, _, _ in receipts), *_pledged(problem)}
        check_size(len(places), len(calendar.starts))
        ordered = sorted(places, key=lambda place: (ranks[place.item], place.site))
        self.index = {place: number for number, place in enumerate(ordered)}
        self.demand = np.zeros((len(ordered), len(calendar.starts)))
        self.receipts = np.zeros_like(self.demand)  # stock on hand and open orders
        amounts = {place: [self._safety.get(place, Decimal(0))] for place in ordered}
        for table, rows in ((self.demand, demands), (self.receipts, receipts)):
            for place, period, quantity in rows:
                table[self.index[place], period] += float(quantity)
                amounts[place].append(quantity)
        decimals = {place: decimals_of(found) for place, found in amounts.items()}
        self._steps = self._item_steps(decimals)
        self.nodes = [self._node(place, decimals[place]) for place in ordered]
        self.activities: list[Activity] = []
        for place in sorted(routes.wanted, key=self.index.__getitem__):
            self._add_supplies(place)
        self.limits = [*self._capacities(), *self._substitution_limits()]

    def _demands(self) -> Iterator[tuple[Place, int, Decimal]]:
        for row in self._master.demand:
            if row.quantity and (period := self._calendar.due_in(row.date)) is not None:
                yield Place(row.item, row.site), period, row.quantity

    def _receipts(self) -> Iterator[tuple[Place, int, Decimal]]:
        for row in self._master.stock:
            if row.on_hand:
                yield Place(row.item, row.site), 0, row.on_hand
        for order in self._master.open_orders:
            if (period := self._calendar.usable(order.due_date)) != NEVER:
                yield Place(order.item, order.site), period, order.quantity

    def _item_steps(self, decimals: dict[Place, int]) -> dict[str, Fraction]:
        needed = {row.item: _USUAL_DECIMALS for row in self._master.items if row.unit != "ea"}
        found = [(place.item, count) for place, count in decimals.items()]
        found += [(row.component, decimals_of([row.quantity])) for row in self._master.bom]
        for rule in self._problem.rules if needed else ():
            count = decimals_of(_quantities_in(rule))
            found += [(line.item, count) for line in rule.lines]
        for item, count in found:
            if item in needed:
                needed[item] = min(max(needed[item], count), _MOST_DECIMALS)
        return {item: Fraction(1, 10 ** needed.get(item, 0)) for item in self._items}

    def _node(self, place: Place, decimals: int) -> Node:
        item, settings = self._items[place.item], self._master.settings
        if item.holding_cost is not None:
            holding = Fraction(item.holding_cost)
        else:
            yearly = Fraction(item.unit_cost or 0) * Fraction(settings.carrying_rate)
            holding = yearly * _YEARS_IN[settings.period]
        late = item.backlog_cost if settings.service is Service.BACKLOG else None
        return Node(
            place=place,
            step=self._steps[place.item],
            holding=holding,
            emergency=None if item.emergency_cost is None else Fraction(item.emergency_cost),
            backlog=None if late is None else Fraction(late),
            safety=Fraction(self._safety.get(place, 0)),
            decimals=decimals,
        )

    def _add_supplies(self, place: Place) -> None:
        node, step, landing = self.index[place], self._steps[place.item], self._calendar.landing
        for lane in self._routes.lanes_into(place):
            origin = ((self.index[Place(place.item, lane.from_site)], _ONE),)
            arrival, cost = landing(lane.lead_time_days), Fraction(lane.unit_cost)
            self.activities.append(Activity(lane, node, origin, step, arrival, cost))
        if making := self._routes.step_at(place):
            recipe = self._routes.components.get(place.item, {})
            inputs = tuple((self.index[Place(part, place.site)], n) for part, n in recipe.items())
            costs = Fraction(making.unit_cost), Fraction(making.setup_cost)
            arrival, batch = landing(making.lead_time_days), len(self.activities)
            self.activities.append(Activity(making, node, inputs, step, arrival, *costs))
            self.activities += [
                self._substitution(Swap(approval, batch, place.item, each), place.site)
                for component, each in recipe.items()
                for approval in self._routes.alternates(place, component)
            ]

    def _substitution(self, swap: Swap, site: str) -> Activity:
        """It turns the alternate into the component, for the batch that starts that day."""
        approval, batch = swap.approval, self.activities[swap.batch]
        arrival = tuple(
            period if lands != NEVER and day <= (approval.expires or day) else NEVER
            for period, (day, lands) in enumerate(
                zip(self._calendar.starts, batch.arrival, strict=True)
            )
        )
        source = self.index[Place(approval.alternate, site)], Fraction(approval.quantity)
        step = common_divisor(swap.each * batch.step, self._steps[approval.component])
        return Activity(swap, self.index[Place(approval.component, site)], (source,), step, arrival)

    def _capacities(self) -> Iterator[Limit]:
        on_resource, on_lane = defaultdict(list), defaultdict(list)
        for number, activity in enumerate(self.activities):
            match activity.row:
                case ProductionStep(resource=resource, load=load) if resource and load:
                    on_resource[resource].append((number, Fraction(load)))
                case Lane() as lane:
                    on_lane[lane].append((number, _ONE))
        for row in self._master.resources:
            if row.resource in on_resource:
                yield Limit(tuple(on_resource[row.resource]), Fraction(row.capacity))
        for lane, loads in on_lane.items():
            if lane.capacity is not None:
                yield Limit(tuple(loads), Fraction(lane.capacity))

    def _substitution_limits(self) -> Iterator[Limit]:
        """Alternates replace no more than the batch needs, nor than was approved."""
        in_batch: dict[tuple[int, int, Fraction], list[int]] = defaultdict(list)
        approved: dict[ApprovedAlternate, list[int]] = defaultdict(list)
        for number, activity in enumerate(self.activities):
            if isinstance(swap := activity.row, Swap):
                in_batch[swap.batch, activity.node, swap.each].append(number)
                approved[swap.approval].append(number)
        for (batch, _, each), swaps in in_batch.items():
            yield Limit((*((swap, _ONE) for swap in swaps), (batch, -each)), Fraction(0))
        for approval, swaps in approved.items():
            if approval.most is not None:
                loads = tuple((swap, Fraction(approval.quantity)) for swap in swaps)
                yield Limit(loads, Fraction(approval.most), each_period=False)


def _pledged(problem: Problem) -> Iterator[Place]:
    """Parts that may be worth buying for a volume's sake, needed or not."""
    for rule in problem.rules:
        lowers_moq = isinstance(rule, MinimumRule) and rule.volume_break
        if lowers_moq or isinstance(rule, CommitmentRule | RebateRule):
            yield from (Place(line.item, line.site) for line in rule.lines)


def _quantities_in(rule: Rule) -> list[Decimal]:
    match rule:
        case MinimumRule(in_money=False):
            return [rule.least]
        case MultipleRule():
            return [rule.size]
        case PriceRule():
            return [rule.most or Decimal(0), *(tier.threshold for tier in rule.tiers)]
        case CapRule(in_money=False) | CommitmentRule(in_money=False):
            return [rule.amount]
    return []
