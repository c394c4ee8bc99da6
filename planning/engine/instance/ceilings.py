"""The most that can usefully flow through each node and activity from each period on.

Nothing is made or moved that serves no need, so these bounds cut off no valid plan. They keep
the solver's domains, and its big coefficients, as small as is safe.
"""

from collections import defaultdict
from itertools import groupby

import numpy as np

from planning.domain.master import Lane, ProductionStep
from planning.engine.instance.network import Network
from planning.engine.instance.parts import NEVER, Floats, Swap


class Ceilings:
    def __init__(self, network: Network, *, with_safety: bool = True) -> None:
        self._network = network
        self._supplying, self._lanes_from = defaultdict(list), defaultdict(list)
        for number, activity in enumerate(network.activities):
            self._supplying[activity.node].append(number)
            if isinstance(activity.row, Lane):
                self._lanes_from[activity.inputs[0][0]].append(activity.node)
        self._swaps_in = defaultdict(list)
        for number, activity in enumerate(network.activities):
            if isinstance(activity.row, Swap):
                self._swaps_in[activity.row.batch].append(number)

        self._used_here = np.cumsum(network.demand[:, ::-1], axis=1)[:, ::-1].copy()
        for here, node in zip(self._used_here, network.nodes, strict=True):
            if node.backlog is not None:
                here[:] = here[0]
            here += float(node.safety) * with_safety
        self.node = np.zeros_like(self._used_here)
        self.activity = np.zeros((len(network.activities), self.node.shape[1]))
        by_item = groupby(range(len(network.nodes)), lambda n: network.nodes[n].place.item)
        for _, nodes in by_item:
            for number in list(nodes):
                self.node[number] = self._reached_from(number)
                for supply in self._supplying[number]:
                    self._bound(supply)
        self._apply_capacities()

    def _reached_from(self, node: int, *, avoiding: int | None = None) -> Floats:
        """What is used at the node and beyond its lanes, with a step each for rounding up."""
        found, seen = [node], {node, avoiding}
        for place in found:
            onward = [end for end in self._lanes_from.get(place, ()) if end not in seen]
            seen.update(onward)
            found += onward
        used: Floats = self._used_here[found].sum(axis=0)
        step = float(self._network.nodes[node].step)
        return np.where(used > 0, used + step * len(found), 0.0)

    def _bound(self, number: int) -> None:
        activity = self._network.activities[number]
        if isinstance(activity.row, Lane):
            self._set(number, self._reached_from(activity.node, avoiding=activity.inputs[0][0]))
        elif isinstance(activity.row, ProductionStep):
            made = self.node[activity.node]
            self._set(number, made)
            for node, each in activity.inputs:
                self._used_here[node] += float(each) * made
            for swap in self._swaps_in[number]:
                row, ((node, each),) = (found := self._network.activities[swap]).row, found.inputs
                assert isinstance(row, Swap)
                self._set(swap, float(row.each) * made)
                self._used_here[node] += float(row.each * each) * made

    def _set(self, number: int, wanted: Floats) -> None:
        arrival = np.array(self._network.activities[number].arrival)
        self.activity[number] = np.where(arrival == NEVER, 0.0, wanted[arrival])

    def _apply_capacities(self) -> None:
        for limit in self._network.limits:
            if all(load > 0 for _, load in limit.loads):
                for number, load in limit.loads:
                    row = self.activity[number]
                    np.minimum(row, float(limit.capacity / load), out=row)
        steps = np.array([float(activity.step) for activity in self._network.activities])[:, None]
        self.activity = np.floor(self.activity / steps * (1 + 1e-14) + 1e-9) * steps
