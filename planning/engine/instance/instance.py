from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from planning.domain.master import Lane
from planning.domain.problem import Problem
from planning.engine.instance.calendar import Calendar
from planning.engine.instance.ceilings import Ceilings
from planning.engine.instance.checks import check_numbers
from planning.engine.instance.network import Network
from planning.engine.instance.parts import NEVER, Floats, Ints, Slot, Swap
from planning.engine.instance.purchasing import Purchasing

V = TypeVar("V")


class Instance:
    """Its parts hold exact numbers. Its arrays hold the same as floats, for the search.

    A table has a row for each node, activity or channel, and a column for each period.
    """

    def __init__(self, problem: Problem) -> None:
        check_numbers(problem.master)
        calendar = Calendar(problem.master)
        self._network = network = Network(problem, calendar)
        self.ceilings = Ceilings(network)
        purchasing = Purchasing(problem, calendar, network, self.ceilings.node)

        self.starts, self.periods = calendar.starts, len(calendar.starts)
        self.nodes, self.node_of = network.nodes, network.index
        self.demand, self.receipts = network.demand, network.receipts
        self.activities, self.limits = network.activities, network.limits
        self.channels, self.channel_of = purchasing.channels, purchasing.index
        self.quotas, self.spacings = purchasing.quotas, purchasing.spacings
        self.conditions = purchasing.conditions

        nodes, activities, channels = self.nodes, self.activities, self.channels
        self.step = _floats(node.step for node in nodes)
        self.holding = _floats(node.holding for node in nodes)
        self.safety = _floats(node.safety for node in nodes)
        self.emergency_cost = _floats(node.emergency for node in nodes)
        self.backlog_cost = _floats(node.backlog for node in nodes)
        self.has_emergency = np.array([node.emergency is not None for node in nodes], dtype=bool)
        self.may_be_late = np.array([node.backlog is not None for node in nodes], dtype=bool)
        self.may_be_late &= self.demand.any(axis=1)

        self.run_node = np.array([activity.node for activity in activities], dtype=np.int64)
        self.run_step = _floats(activity.step for activity in activities)
        self.run_cost = _floats(activity.unit_cost for activity in activities)
        self.setup_cost = _floats(activity.setup_cost for activity in activities)
        self.run_arrival = self._table([activity.arrival for activity in activities])
        self.is_swap = np.array([isinstance(a.row, Swap) for a in activities], dtype=bool)
        self.buy_node = np.array([channel.node for channel in channels], dtype=np.int64)
        self.order_cost = _floats(channel.order_cost for channel in channels)
        self.buy_arrival = self._table([channel.arrival for channel in channels])

        self.supplies = _grouped((a.node, number) for number, a in enumerate(activities))
        self.channels_into = _grouped((c.node, number) for number, c in enumerate(channels))
        self.uses = _grouped(
            (node, (number, each))
            for number, activity in enumerate(activities)
            for node, each in activity.inputs
        )

    def _table(self, rows: list[tuple[int, ...]]) -> Ints:
        return np.array(rows, dtype=np.int64).reshape(len(rows), self.periods)

    @cached_property
    def decisions(self) -> int:
        """How many quantities there are to choose."""
        return int((self.ceilings.activity > 0).sum() + (self.buy_arrival != NEVER).sum())

    @cached_property
    def most_emergency(self) -> Floats:
        """Emergency buys serve demand alone, never safety stock."""
        if not self.safety.any():
            return self.ceilings.node
        return Ceilings(self._network, with_safety=False).node

    @cached_property
    def recipe(self) -> sparse.csr_array:
        """How much of each node (row) one unit of each activity (column) takes."""
        rows = [node for activity in self.activities for node, _ in activity.inputs]
        columns = [n for n, activity in enumerate(self.activities) for _ in activity.inputs]
        each = _floats(each for activity in self.activities for _, each in activity.inputs)
        shape = len(self.nodes), len(self.activities)
        return sparse.csr_array((each, (rows, columns)), shape=shape)

    @cached_property
    def loads(self) -> sparse.csr_array:
        """What one unit of each activity (column) puts on each limit (row)."""
        rows = [n for n, limit in enumerate(self.limits) for _ in limit.loads]
        columns = [activity for limit in self.limits for activity, _ in limit.loads]
        each = _floats(load for limit in self.limits for _, load in limit.loads)
        shape = len(self.limits), len(self.activities)
        return sparse.csr_array((each, (rows, columns)), shape=shape)

    @cached_property
    def limits_on(self) -> dict[int, list[int]]:
        return _grouped((a, n) for n, limit in enumerate(self.limits) for a, _ in limit.loads)

    @cached_property
    def quotas_on(self) -> dict[int, list[int]]:
        """By channel."""
        return _grouped(
            (channel, number)
            for number, quota in enumerate(self.quotas)
            for channel in dict.fromkeys(slot.channel for slot in quota.slots)
        )

    @cached_property
    def spacings_on(self) -> dict[int, list[int]]:
        """By channel."""
        return _grouped((c, n) for n, spacing in enumerate(self.spacings) for c in spacing.channels)

    @cached_property
    def relying_on(self) -> dict[tuple[int, int], list[Slot]]:
        """The slots that have a band which needs each volume condition."""
        return _grouped(
            ((rule, period), Slot(number, period))
            for number, channel in enumerate(self.channels if self.conditions else ())
            for period, offer in enumerate(channel.offers)
            if offer
            for rule in {rule for band in offer.bands for rule in band.conditions}
        )

    @cached_property
    def loops(self) -> list[list[int]]:
        """Groups of lanes along which an item could come back to where it was."""
        lanes = np.flatnonzero([isinstance(activity.row, Lane) for activity in self.activities])
        if not len(lanes):
            return []
        starts = np.array([self.activities[lane].inputs[0][0] for lane in lanes])
        ends, size = self.run_node[lanes], len(self.nodes)
        graph = sparse.csr_array((np.ones(len(lanes)), (starts, ends)), shape=(size, size))
        _, group = connected_components(graph, connection="strong")
        inner = group[starts] == group[ends]
        found = zip(group[ends[inner]].tolist(), lanes[inner].tolist(), strict=True)
        return list(_grouped(found).values())


def _floats(values: Iterable[Fraction | None]) -> Floats:
    return np.array([value.numerator / value.denominator if value else 0.0 for value in values])


K = TypeVar("K")


def _grouped(pairs: Iterable[tuple[K, V]]) -> dict[K, list[V]]:
    groups: dict[K, list[V]] = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return dict(groups)
