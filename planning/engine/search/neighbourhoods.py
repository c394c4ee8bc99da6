"""Large neighbourhood search: opens a few related decisions at a time, for CP-SAT to solve."""

import random
from collections import defaultdict

import numpy as np

from planning.engine import exact
from planning.engine.budget import Budget
from planning.engine.draft import NOISE, Draft, levels_of
from planning.engine.instance.parts import NEVER, Floats
from planning.engine.search.incumbent import Incumbent
from planning.engine.search.ledger import COST, FAULTS

_FEWEST_AT_ONCE = 2  # and exactly so many under a work limit, so that cores make no difference
_FIRST_SIZE, _SMALLEST, _LARGEST = 50.0, 12.0, 600.0  # open decisions
_MOST_NODES = 250  # whose stock may change
_BRANCHING = 12
_WORK = 0.1


class Neighbourhoods:
    def __init__(self, best: Incumbent, budget: Budget) -> None:
        self._best, self._budget, self._instance = best, budget, best.ledger.instance
        self._draw = random.Random(budget.seed)
        self._size = _FIRST_SIZE
        self._fellows = defaultdict(list)
        for node, group in enumerate(best.ledger.group.tolist()):
            self._fellows[group].append(node)

    def step(self, *, serve_better: bool) -> None:
        budget, base = self._budget, self._best.draft
        assert base
        count = _FEWEST_AT_ONCE if budget.repeatable else max(_FEWEST_AT_ONCE, budget.workers)
        scores = self._best.ledger.by_node(base)
        jobs = [
            (self._scope(base, self._seed(base, scores, serve_better)), self._draw.getrandbits(30))
            for _ in range(count)
        ]

        def solve(job: tuple[exact.Scope, int]) -> exact.Result:
            effort = exact.Effort(_WORK, seed=job[1])
            return exact.improve(self._instance, job[0], budget, effort, serve_better=serve_better)

        for result in budget.map(solve, jobs):
            self._size *= 1.1 if result.optimal else 0.85
            self._size = min(max(self._size, _SMALLEST), _LARGEST)
            if result.draft:
                self._adopt(base, result.draft)

    def _adopt(self, base: Draft, found: Draft) -> None:
        """Another neighbourhood may have won meanwhile. Often both changes can stand."""
        current = self._best.draft
        assert current
        if current is not base:
            both = Draft(
                np.where(found.run != base.run, found.run, current.run),
                np.where(found.buy != base.buy, found.buy, current.buy),
                np.where(found.rush != base.rush, found.rush, current.rush),
            )
            self._best.offer(both)
        self._best.offer(found)

    def _scope(self, base: Draft, around: tuple[int, int]) -> exact.Scope:
        instance, draw = self._instance, self._draw
        seed, period = around
        length = min(instance.periods, round(draw.uniform(0.6, 2.5) * self._size**0.5) + 2)
        first = min(max(period - draw.randrange(length), 0), instance.periods - length)
        run_lands, buy_lands = instance.run_arrival, instance.buy_arrival
        periods = np.arange(instance.periods)
        run = (instance.ceilings.activity > 0) & (run_lands >= first) & (periods < first + length)
        buy = (buy_lands != NEVER) & (buy_lands >= first) & (buy_lands < first + length)
        activities, channels = self._around(seed, run.sum(axis=1), buy.sum(axis=1))
        run &= np.isin(np.arange(len(run)), activities)[:, None]
        buy &= np.isin(np.arange(len(buy)), channels)[:, None]
        return exact.Scope(base, run, buy)

    def _seed(self, base: Draft, scores: Floats, serve_better: bool) -> tuple[int, int]:
        """A node and a period: where something is wrong, or else by what is at stake."""
        draw, period = self._draw, self._draw.randrange(self._instance.periods)
        if len(faulty := np.flatnonzero(scores[:, FAULTS])):
            node = int(draw.choice(faulty.tolist()))
            missing = np.flatnonzero(base.rush[node] > NOISE).tolist()
            return node, draw.choice(missing) if missing else period
        if serve_better and draw.random() < 0.5:
            lacking = self._instance.safety[:, None] - levels_of(self._instance, base) > NOISE
            lacking[self._instance.safety == 0, :-1] = (
                False  # backlog before the end is only a cost
            )
            if lacking.any():
                node = draw.choice(np.flatnonzero(lacking.any(axis=1)).tolist())
                return node, draw.choice(np.flatnonzero(lacking[node]).tolist())
        weights = np.sqrt(np.abs(scores[:, COST])) + 1e-9
        return draw.choices(range(len(weights)), weights.tolist())[0], period

    def _around(self, seed: int, runs: Floats, orders: Floats) -> tuple[list[int], list[int]]:
        """Walks out from the seed, opening each node's supplies, until enough is open."""
        instance, draw = self._instance, self._draw
        activities, channels, touched = [], [], {seed}
        waiting, opened, size = [seed], set(), 0.0
        by_term = draw.random() < 0.5  # whether parts that share a term come before the network
        while waiting and size < self._size and len(touched) < _MOST_NODES:
            node = waiting.pop(int(len(waiting) * draw.random() ** 2))
            if node in opened:
                continue
            opened.add(node)
            own, supplies = instance.channels_into.get(node, []), instance.supplies.get(node, [])
            channels += own
            activities += supplies
            size += orders[own].sum() + runs[supplies].sum()
            sources = [source for a in supplies for source, _ in instance.activities[a].inputs]
            touched.update(sources, [node])
            fellows = self._fellows[self._best.ledger.group[node]]
            users = [instance.activities[a].node for a, _ in instance.uses.get(node, ())]
            near = sources + users
            near = draw.sample(near, min(len(near), _BRANCHING))
            fellows = draw.sample(fellows, len(fellows))
            waiting = [*fellows, *waiting, *near] if by_term else [*waiting, *near, *fellows]
        return activities, channels
