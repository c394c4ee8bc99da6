"""Judges a draft, in floating point, so that the search can tell better from worse."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from planning.engine.draft import NOISE, Draft, levels_of
from planning.engine.instance import Instance
from planning.engine.instance.parts import NEVER, Flags, Floats, Ints, Quota
from planning.engine.search.prices import Prices
from planning.engine.search.trips import round_trip

FAULTS, UNSERVED, SHORTFALL, COST = range(4)


class Score(NamedTuple):
    """The ranks, from the one that matters most."""

    faults: float  # what is missing, and rules that are broken
    unserved: float  # backlog at the end
    shortfall: float  # of safety stock
    cost: float

    @property
    def valid(self) -> bool:
        return not self.faults

    def beats(self, other: "Score") -> bool:
        return bool(better(np.array([self]), np.array([other]))[0])


def better(these: Floats, those: Floats) -> Flags:
    """Compares scores row by row. A difference that is only rounding decides nothing."""
    margin = NOISE + 1e-12 * np.abs(those)
    verdicts = np.sign(those - these) * (np.abs(those - these) > margin)
    deciding = (verdicts != 0).argmax(axis=1)
    found: Flags = verdicts[np.arange(len(these)), deciding] > 0
    return found


class Ledger:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.prices = instance, Prices(instance)
        self.capacity = np.array([float(limit.capacity) for limit in instance.limits])
        self.each_period = np.array([limit.each_period for limit in instance.limits], dtype=bool)
        self._limit_node = instance.run_node[[limit.loads[0][0] for limit in instance.limits]]
        firsts = [quota.slots[0].channel if quota.slots else -1 for quota in instance.quotas]
        self._quota_node = np.append(instance.buy_node, 0)[firsts]
        self.group = self._groups()

    def score(self, draft: Draft) -> Score:
        return Score(*self.by_node(draft).sum(axis=0).tolist())

    def by_group(self, draft: Draft) -> Floats:
        """Scores for the groups of nodes whose orders share a term."""
        table = np.zeros((self.group.max() + 1, len(Score._fields)))
        np.add.at(table, self.group, self.by_node(draft))
        return table

    def by_node(self, draft: Draft) -> Floats:
        table = np.zeros((len(self.instance.nodes), len(Score._fields)))
        levels = levels_of(self.instance, draft)
        levels[np.abs(levels) <= NOISE] = 0
        self._stock(draft, levels, table)
        self._runs(draft.run, levels, table)
        self._orders(draft.buy, table)
        return table

    def room(self, run: Floats) -> Floats:
        """What is left of each limit in each period."""
        load = self.instance.loads @ run
        load = np.where(self.each_period[:, None], load, load.sum(axis=1, keepdims=True))
        room: Floats = self.capacity[:, None] - load
        return room

    def _stock(self, draft: Draft, levels: Floats, table: Floats) -> None:
        instance = self.instance
        on_hand, owed, rushed = levels.clip(min=0), (-levels).clip(min=0), draft.rush.sum(axis=1)
        allowed = np.pad(owed[:, :-1], ((0, 0), (1, 0))) + instance.demand
        table[:, FAULTS] += _excess(owed - allowed * instance.may_be_late[:, None]).sum(axis=1)
        table[:, FAULTS] += rushed * ~instance.has_emergency
        table[:, UNSERVED] += owed[:, -1]
        table[:, SHORTFALL] += _excess(instance.safety[:, None] - on_hand).sum(axis=1)
        table[:, COST] += instance.holding * on_hand.sum(axis=1)
        table[:, COST] += instance.backlog_cost * owed.sum(axis=1)
        table[:, COST] += instance.emergency_cost * rushed

    def _runs(self, run: Floats, levels: Floats, table: Floats) -> None:
        instance, running = self.instance, run > NOISE
        cost = instance.run_cost * run.sum(axis=1) + instance.setup_cost * running.sum(axis=1)
        np.add.at(table[:, COST], instance.run_node, cost)
        np.add.at(table[:, FAULTS], self._limit_node, _excess(-self.room(run)).sum(axis=1))
        spare = np.minimum.accumulate((levels - instance.safety[:, None])[:, ::-1], axis=1)[:, ::-1]
        idle = (spare + NOISE / 2 >= instance.step[:, None])[
            instance.run_node[:, None], instance.run_arrival
        ]
        idle = (idle & ~instance.is_swap[:, None]) | (instance.run_arrival == NEVER)
        np.add.at(table[:, FAULTS], instance.run_node, (idle & running).sum(axis=1))
        for lanes in instance.loops:
            if round_trip(instance, run, levels, lanes):
                table[instance.run_node[lanes[0]], FAULTS] += 1

    def _orders(self, buy: Floats, table: Floats) -> None:
        instance, prices = self.instance, self.prices
        unit, barred = prices.unit_prices(buy)
        cost = (buy * unit).sum(axis=1) + instance.order_cost * (buy > 0).sum(axis=1)
        np.add.at(table[:, COST], instance.buy_node, cost)
        barred |= self._too_soon(buy) | self._volume_not_reached(buy)
        np.add.at(table[:, FAULTS], instance.buy_node, (barred * buy).sum(axis=1))

        over = prices.volumes(buy, unit) - prices.amount
        faults = _excess(over) * prices.is_cap + _excess(-over) * prices.is_firm
        charges = _excess(-over) * prices.rate * prices.is_commitment
        for number in np.flatnonzero(prices.is_rebate & (over > 0)):
            charges[number] = -_rebate(instance.quotas[number], buy, unit)
        np.add.at(table[:, FAULTS], self._quota_node, faults)
        np.add.at(table[:, COST], self._quota_node, charges)

    def _too_soon(self, buy: Floats) -> Flags:
        found = np.zeros(buy.shape, dtype=bool)
        for spacing in self.instance.spacings:
            channels = np.array(spacing.channels)
            periods = np.flatnonzero(buy[channels].any(axis=0))
            close = periods[1:][periods[:-1] >= np.array(spacing.too_close_from)[periods[1:]]]
            found[np.ix_(channels, close)] = True
        return found

    def _volume_not_reached(self, buy: Floats) -> Flags:
        instance, found = self.instance, np.zeros(buy.shape, dtype=bool)
        for (rule, period), slots in instance.relying_on.items():
            for slot in (slot for slot in slots if buy[slot]):
                offer = instance.channels[slot.channel].offers[period]
                band = offer and offer.band_of(round(buy[slot] / float(offer.pack)))
                if band and rule in band.conditions:
                    condition = instance.conditions[rule, period]
                    earlier = sum(buy[counted] for counted in condition.slots)
                    found[slot] |= earlier + NOISE / 1000 < condition.volume
        return found

    def _groups(self) -> Ints:
        instance = self.instance
        shared = [
            *({slot.channel for slot in quota.slots} for quota in instance.quotas),
            *(set(spacing.channels) for spacing in instance.spacings),
            *(
                {slot.channel for slot in (*slots, *instance.conditions[key].slots)}
                for key, slots in instance.relying_on.items()
            ),
        ]
        pairs = [(min(channels), channel) for channels in shared for channel in channels]
        ends = instance.buy_node[np.array(pairs, dtype=np.int64).reshape(-1, 2).T]
        size = len(instance.nodes)
        graph = sparse.csr_array((np.ones(len(pairs)), tuple(ends)), shape=(size, size))
        groups: Ints = connected_components(graph, directed=False)[1]
        return groups


def _excess(amounts: Floats) -> Floats:
    return np.where(amounts > NOISE, amounts, 0.0)


def _rebate(quota: Quota, buy: Floats, unit: Floats) -> float:
    at = tuple(np.array(quota.slots).T)
    sizes = buy[at] * unit[at] if quota.in_money else buy[at]
    above = np.clip(np.cumsum(sizes) - float(quota.amount), 0, sizes)
    return float((above if quota.in_money else above * unit[at]).sum()) * float(quota.rate or 0)
