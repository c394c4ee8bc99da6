"""Makes a network plan whole and consistent, from the customers back to the suppliers.

From an empty draft, the same steps give a plan that makes and moves everything just in time.
"""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from planning.engine.draft import NOISE, Draft, deliveries, levels_of
from planning.engine.instance import Instance
from planning.engine.instance.parts import NEVER, Flags, Floats
from planning.engine.search.ledger import Ledger
from planning.engine.search.trips import round_trip

_MOST_PASSES = 4  # more than one is needed only where lanes or alternates form a loop


def downstream_first(instance: Instance) -> list[int]:
    """Each node after those that draw on it, as far as loops allow."""
    order, seen = [], set()
    for root in range(len(instance.nodes)):
        stack = [(root, False)]
        while stack:
            node, finished = stack.pop()
            if finished:
                order.append(node)
            elif node not in seen:
                seen.add(node)
                stack.append((node, True))
                stack += [
                    (instance.activities[a].node, False) for a, _ in instance.uses.get(node, ())
                ]
    return order


class Tidier:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.instance = ledger, ledger.instance
        instance = self.instance
        self.order = downstream_first(instance)
        self.on_loops = {lane for lanes in instance.loops for lane in lanes}
        self.first_delivery = np.full(len(instance.nodes), instance.periods)
        channels, periods = np.nonzero(instance.buy_arrival != NEVER)
        arrival = instance.buy_arrival[channels, periods]
        np.minimum.at(self.first_delivery, instance.buy_node[channels], arrival)
        loads = instance.loads.tocsc()
        self.loads_of = [
            list(zip(loads.indices[a:b].tolist(), loads.data[a:b].tolist(), strict=True))
            for a, b in zip(loads.indptr, loads.indptr[1:], strict=False)
        ]

    def make_whole(self, sketch: Draft, floors: Floats) -> Draft:
        """Whole runs that keep stock at the floors. What can be ordered is left to be ordered."""
        steps = self.instance.run_step[:, None]
        run = np.floor(sketch.run / steps + 1e-5) * steps
        draft = Draft(run, sketch.buy.copy(), sketch.rush.copy())
        return self._passes(draft, floors, usual=sketch.run > 0)

    def settle(self, draft: Draft) -> Draft:
        """Once orders are known: cuts what they make needless, and covers what is still short."""
        floors = levels_of(self.instance, draft).clip(max=0)
        return self._passes(draft.copy(), floors, usual=None)

    def _passes(self, draft: Draft, floors: Floats, usual: Flags | None) -> Draft:
        instance = self.instance
        for _ in range(_MOST_PASSES):
            before = draft.run.copy()
            self._cancel_round_trips(draft)
            _Pass(self, draft, floors, usual).run()
            in_order = not instance.loops and not instance.is_swap.any()
            if in_order or np.array_equal(before, draft.run):
                break
        return draft

    def _cancel_round_trips(self, draft: Draft) -> None:
        instance = self.instance
        for lanes in instance.loops:
            step = instance.run_step[lanes[0]]
            while trip := round_trip(instance, draft.run, levels_of(instance, draft), lanes):
                for shipment in trip.shipments:
                    draft.run[shipment] -= math.floor(trip.quantity / step + 1e-6) * step


class _Pass:
    def __init__(self, tidier: Tidier, draft: Draft, floors: Floats, usual: Flags | None) -> None:
        self.tidier, self.instance = tidier, tidier.instance
        self.draft, self.floors, self.usual = draft, floors, usual
        self.room = tidier.ledger.room(draft.run)
        self.outside = self.instance.receipts - self.instance.demand
        self.outside += deliveries(self.instance, draft.buy)

    def run(self) -> None:
        for node in self.tidier.order:
            if supplies := self.instance.supplies.get(node):
                self._keep_alternates_within_their_batch(supplies)
                if self.usual is not None:
                    self._top_up(node, supplies)
            level = self._level(node)
            self._cover(node, level)
            if supplies:
                self._trim(node, supplies, level + np.cumsum(self.draft.rush[node]))

    def _level(self, node: int) -> Floats:
        """Closing stock, before any emergency buy."""
        instance, run, recipe = self.instance, self.draft.run, self.instance.recipe
        uses = slice(recipe.indptr[node], recipe.indptr[node + 1])
        flow = self.outside[node] - recipe.data[uses] @ run[recipe.indices[uses]]
        for supply in instance.supplies.get(node, ()):
            flow += np.bincount(instance.run_arrival[supply].clip(min=0), run[supply], len(flow))
        return np.cumsum(flow)

    def _change(self, activity: int, period: int, amount: float) -> None:
        step = self.instance.run_step[activity]
        self.draft.run[activity, period] = (
            round((self.draft.run[activity, period] + amount) / step) * step
        )
        for limit, load in self.tidier.loads_of[activity]:
            when = period if self.tidier.ledger.each_period[limit] else slice(None)
            self.room[limit, when] -= load * amount

    def _headroom(self, activity: int, period: int) -> float:
        """In whole steps. It is negative for an alternate whose batch has shrunk."""
        loads, step = self.tidier.loads_of[activity], self.instance.run_step[activity]
        room = min(
            ((self.room[limit, period] + NOISE / 10) / load for limit, load in loads if load > 0),
            default=math.inf,
        )
        most = self.instance.ceilings.activity[activity, period] - self.draft.run[activity, period]
        return float(math.floor(min(room / step, max(most / step, 0) + 1e-6)) * step)

    def _keep_alternates_within_their_batch(self, supplies: list[int]) -> None:
        for swap in (supply for supply in supplies if self.instance.is_swap[supply]):
            for period in np.flatnonzero(self.draft.run[swap]).tolist():
                if (room := self._headroom(swap, period)) < 0:
                    self._change(swap, period, max(room, -self.draft.run[swap, period]))

    def _top_up(self, node: int, supplies: list[int]) -> None:
        lack = self.floors[node] - self._level(node) - np.cumsum(self.draft.rush[node])
        lack, added = lack[: self.tidier.first_delivery[node]], 0.0
        for period in np.flatnonzero(lack > NOISE).tolist():
            for activity, start in self._ways(supplies, period):
                if lack[period] - added <= NOISE:
                    break
                step = self.instance.run_step[activity]
                wanted = math.ceil((lack[period] - added - NOISE / 2) / step) * step
                if (amount := min(wanted, self._headroom(activity, start))) > 0:
                    self._change(activity, start, amount)
                    added += amount

    def _ways(self, supplies: list[int], period: int) -> Iterator[tuple[int, int]]:
        """Runs that land by the period, latest first. Those that the sketch used are preferred."""
        assert self.usual is not None
        # Two sites that top each other up would only pass the shortage back and forth.
        direct = [supply for supply in supplies if supply not in self.tidier.on_loops]
        habits = (True, False) if self.usual[supplies].any() else (False,)
        for activities, usual, start in product((direct, supplies), habits, range(period, -1, -1)):
            for activity in activities:
                lands = self.instance.activities[activity].arrival[start]
                if NEVER < lands <= period and self.usual[activity, start] == usual:
                    yield activity, start

    def _cover(self, node: int, level: Floats) -> None:
        """Emergency buys of just what is short, just when it is."""
        instance, step = self.instance, self.instance.step[node]
        if not instance.may_be_late[node]:
            total = np.ceil(np.maximum.accumulate((-level - NOISE / 2).clip(min=0)) / step)
            self.draft.rush[node] = np.diff(total, prepend=0) * step
            return
        total_bought, owed = 0.0, 0.0
        for period, closing in enumerate(level.tolist()):
            most_owed = owed + instance.demand[node, period]
            if instance.has_emergency[node]:
                most_owed = min(most_owed, max(-self.floors[node, period], 0))
            short = -closing - total_bought - most_owed - NOISE / 2
            self.draft.rush[node, period] = bought = math.ceil(max(short, 0) / step) * step
            total_bought += bought
            owed = max(-closing - total_bought, 0)

    def _trim(self, node: int, supplies: list[int], level: Floats) -> None:
        instance, run = self.instance, self.draft.run
        spare = level - instance.safety[node] + NOISE / 2
        if spare[-1] < instance.step[node]:
            return
        moves = [supply for supply in supplies if not instance.is_swap[supply]]
        for start, row in np.argwhere(run[moves].T > 0)[::-1].tolist():
            lands, step = instance.run_arrival[moves[row], start], instance.run_step[moves[row]]
            cut = min(run[moves[row], start], math.floor(spare[lands:].min() / step) * step)
            if cut > 0:
                self._change(moves[row], start, -cut)
                spare[lands:] -= cut
