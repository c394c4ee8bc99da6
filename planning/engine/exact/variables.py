"""The model's decisions, and the stock that follows from them."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpSolver, IntVar

from planning.engine.draft import NOISE, Draft, levels_of
from planning.engine.exact.linear import Linear, Term
from planning.engine.exact.scope import Scope
from planning.engine.instance import Instance
from planning.engine.instance.parts import Band, Floats, Kind, Slot

_FLOAT_ERROR = 1e-15  # relative


class OrderSize(NamedTuple):
    """An order in one price band. A slot takes at most one of its sizes."""

    band: Band
    pack: Fraction
    taken: IntVar
    packs: IntVar

    def volume(self, in_money: bool = False) -> Term:
        return self.pack * Fraction(self.band.price) if in_money else self.pack, self.packs


@dataclass(slots=True)
class Stock:
    """A node's closing stock and backlog, counted in grains, from the first open period on."""

    grain: Fraction
    first: int
    settled: Floats  # closing stock, had every open decision been zero
    moves: dict[int, list[Term]]  # the open decisions, by period
    on_hand: dict[int, IntVar] = field(default_factory=dict)
    owed: dict[int, IntVar] = field(default_factory=dict)

    def grains(self, quantity: float) -> int:
        error = NOISE + abs(quantity) * _FLOAT_ERROR
        return math.floor(quantity / self.grain + min(0.5, error / self.grain))


class Variables:
    def __init__(self, linear: Linear, instance: Instance, scope: Scope) -> None:
        self.linear, self.instance, self.scope = linear, instance, scope
        self._pledged = self._channels_with_a_volume_to_reach()
        self.runs = {(a, t): self._open_run(a, t) for a, t in np.argwhere(scope.run).tolist()}
        self.orders = {Slot(*at): self._open_order(*at) for at in np.argwhere(scope.buy).tolist()}
        self.channels = sorted({slot.channel for slot in self.orders})
        self._fixed_orders: dict[Slot, list[OrderSize]] = {}
        self._started: dict[tuple[int, int], IntVar] = {}
        first_periods = scope.first_periods(instance)
        self.rush = {
            (node, period): linear.integer(most)
            for node, first in first_periods.items()
            for period in range(first, instance.periods)
            if (most := self._most_rush(node, period))
        }
        self.stocks = self._stocks(first_periods)

    def run(self, activity: int, period: int) -> IntVar | None:
        """In steps: a variable if it is open, a constant if not, and None for nothing."""
        if (activity, period) in self.runs:
            return self.runs[activity, period]
        steps = self._base_steps(activity, period)
        return self.linear.constant(steps) if steps else None

    def started(self, activity: int, period: int) -> IntVar | None:
        """True if the activity runs in the period."""
        if (activity, period) not in self._started:
            if (steps := self.run(activity, period)) is None:
                return None
            self._started[activity, period] = started = self.linear.boolean()
            self.linear.model.add(steps <= self.linear.most(steps) * started)
            self.linear.model.add(steps >= started)
        return self._started[activity, period]

    def order(self, slot: Slot) -> list[OrderSize]:
        """Variables if the slot is open, and otherwise constants for its order, if it has one."""
        if slot in self.orders:
            return self.orders[slot]
        offer, packs = self.instance.channels[slot.channel].offers[slot.period], self._packs(slot)
        if slot not in self._fixed_orders and offer and (band := offer.band_of(packs)):
            fixed = self.linear.constant(1), self.linear.constant(packs)
            self._fixed_orders[slot] = [OrderSize(band, offer.pack, *fixed)]
        return self._fixed_orders.get(slot, [])

    def volumes(self, slots: tuple[Slot, ...], in_money: bool = False) -> list[Term]:
        return [size.volume(in_money) for slot in slots for size in self.order(slot)]

    def hint_base(self) -> None:
        hint, instance = self.linear.model.add_hint, self.instance
        for (activity, period), steps in self.runs.items():
            hint(steps, self._base_steps(activity, period))
        for slot, sizes in self.orders.items():
            packs = self._packs(slot)
            for size in sizes:
                hint(size.packs, packs if size.band.fewest <= packs <= size.band.most else 0)
        for (node, period), steps in self.rush.items():
            hint(steps, round(self.scope.base.rush[node, period] / instance.step[node]))

    def read(self, solver: CpSolver) -> Draft:
        draft, instance = self._without_open_decisions(), self.instance
        for (activity, period), steps in self.runs.items():
            draft.run[activity, period] = solver.value(steps) * instance.run_step[activity]
        for slot, sizes in self.orders.items():
            draft.buy[slot] = sum(solver.value(size.packs) * float(size.pack) for size in sizes)
        for (node, period), steps in self.rush.items():
            draft.rush[node, period] = solver.value(steps) * instance.step[node]
        return draft

    def _base_steps(self, activity: int, period: int) -> int:
        return round(
            float(self.scope.base.run[activity, period] / self.instance.run_step[activity])
        )

    def _packs(self, slot: Slot) -> int:
        offer = self.instance.channels[slot.channel].offers[slot.period]
        return round(float(self.scope.base.buy[slot]) / float(offer.pack)) if offer else 0

    def _open_run(self, activity: int, period: int) -> IntVar:
        most = self.instance.ceilings.activity[activity, period] / self.instance.run_step[activity]
        return self.linear.integer(max(round(most), self._base_steps(activity, period)))

    def _channels_with_a_volume_to_reach(self) -> set[int]:
        quotas = (quota for quota in self.instance.quotas if quota.kind is not Kind.CAP)
        counted = [quota.slots for quota in quotas]
        counted += [condition.slots for condition in self.instance.conditions.values()]
        return {slot.channel for slots in counted for slot in slots}

    def _open_order(self, number: int, period: int) -> list[OrderSize]:
        channel, linear = self.instance.channels[number], self.linear
        offer = channel.offers[period]
        assert offer
        wanted = self.instance.ceilings.node[channel.node, channel.arrival[period]]
        enough = max(math.ceil(wanted / float(offer.pack)), self._packs(Slot(number, period)))
        sizes = []
        for band in offer.bands if enough or number in self._pledged else ():
            most = (
                band.most if number in self._pledged else min(band.most, max(band.fewest, enough))
            )
            sizes.append(OrderSize(band, offer.pack, linear.boolean(), linear.integer(most)))
        return sizes

    def _most_rush(self, node: int, period: int) -> int:
        """Where there is no emergency source, what the base lacks may only shrink."""
        instance, present = self.instance, self.scope.base.rush[node]
        if instance.has_emergency[node]:
            most = max(instance.most_emergency[node, period], present[period])
        else:
            most = 0.0 if self.scope.whole else present.sum()
        return round(float(most / instance.step[node]))

    def _without_open_decisions(self) -> Draft:
        if self.scope.whole:
            return Draft.empty(self.instance)
        draft = self.scope.base.copy()
        draft.run[self.scope.run] = draft.buy[self.scope.buy] = 0
        for cell in self.rush:
            draft.rush[cell] = 0
        return draft

    def _stocks(self, first_periods: dict[int, int]) -> dict[int, Stock]:
        instance = self.instance
        moves: dict[int, dict[int, list[Term]]] = {n: defaultdict(list) for n in first_periods}
        for (number, period), steps in self.runs.items():
            activity = instance.activities[number]
            moves[activity.node][activity.arrival[period]].append((activity.step, steps))
            for node, each in activity.inputs:
                moves[node][period].append((-each * activity.step, steps))
        for slot, sizes in self.orders.items():
            channel = instance.channels[slot.channel]
            moves[channel.node][channel.arrival[slot.period]] += [size.volume() for size in sizes]
        for (node, period), steps in self.rush.items():
            moves[node][period].append((instance.nodes[node].step, steps))
        settled = levels_of(instance, self._without_open_decisions())
        return {
            node: self._stock(node, first, settled[node], moves[node])
            for node, first in first_periods.items()
        }

    def _stock(self, node: int, first: int, settled: Floats, moves: dict[int, list[Term]]) -> Stock:
        instance, linear = self.instance, self.linear
        received = np.zeros(instance.periods)
        for period, terms in moves.items():
            received[period] = sum(float(w) * linear.most(v) for w, v in terms if w > 0)
        # Every order and run is bounded by what is wanted, and so is their sum in a best plan.
        useful = instance.ceilings.node[node, 0] + np.abs(settled).max() + received.max()
        highest = settled + np.cumsum(received)
        if self._pledged.isdisjoint(instance.channels_into.get(node, ())):
            highest = np.minimum(highest, 2 * useful)
        grain = linear.grain(self._amounts_at(node), max(highest.max(), useful))
        stock = Stock(grain, first, settled, moves)
        demanded = np.cumsum(instance.demand[node])
        for period in range(first, instance.periods):
            stock.on_hand[period] = linear.integer(max(0, stock.grains(highest[period]) + 1))
            if instance.may_be_late[node]:
                stock.owed[period] = linear.integer(stock.grains(demanded[period]))
        return stock

    def _amounts_at(self, number: int) -> set[Fraction]:
        """The steps by which a node's stock can change."""
        instance, node = self.instance, self.instance.nodes[number]
        channels = (instance.channels[c] for c in instance.channels_into.get(number, ()))
        return {
            node.step,
            Fraction(1, 10**node.decimals),
            *(instance.activities[supply].step for supply in instance.supplies.get(number, ())),
            *(each * instance.activities[use].step for use, each in instance.uses.get(number, ())),
            *(offer.pack for channel in channels for offer in channel.offers if offer),
        }
