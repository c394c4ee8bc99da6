"""Cuts a problem down to what can make it fail, and asks the engine whether it does."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from contracts.domain.rules import CommitmentRule, RebateRule, Rule
from planning import engine
from planning.domain.master import Demand, Service
from planning.domain.plan import ZERO
from planning.domain.problem import Problem, SolveOptions
from planning.engine.diagnosis.folding import folded
from planning.engine.replay.dates import Periods
from planning.engine.replay.network import Place

T = TypeVar("T")
_LEAST_SECONDS = 10.0  # a diagnosis is worth this much, however short the limit on solving


class Oracle:
    def __init__(self, options: SolveOptions) -> None:
        self._options = options
        self._deadline = time.monotonic() + max(options.time_limit, _LEAST_SECONDS)
        self.undecided = 0  # how often time ran out

    @property
    def seconds_left(self) -> float:
        return max(self._deadline - time.monotonic(), 0.0)

    def feasible(self, problem: Problem) -> bool | None:
        if (smaller := folded(problem)) is None:
            return False
        if not smaller.master.demand and not any(map(is_firm, smaller.rules)):
            return True
        options = replace(self._options, time_limit=self.seconds_left / 4, work_limit=None)
        answer = engine.is_feasible(_shortened(smaller), options) if options.time_limit else None
        self.undecided += answer is None
        return answer

    def fails(self, problem: Problem) -> bool:
        return self.feasible(problem) is False


def is_firm(rule: Rule) -> bool:
    return isinstance(rule, CommitmentRule) and rule.shortfall_charge is None


def _shortened(problem: Problem) -> Problem:
    """Periods after the last demand matter only to a commitment."""
    master = problem.master
    if any(map(is_firm, problem.rules)):
        return problem
    last = Periods(master.settings).holding(max(row.date for row in master.demand)) or 0
    settings = replace(master.settings, periods=last + 1)
    return replace(problem, master=replace(master, settings=settings))


def what_can_fail(problem: Problem) -> Problem:
    """Without safety stock, prices on volume, or demand that may be late or bought at once."""
    master = problem.master
    late_is_fine = master.settings.service is Service.BACKLOG
    soft = {
        row.item
        for row in master.items
        if row.emergency_cost is not None or (late_is_fine and row.backlog_cost is not None)
    }
    last_day = Periods(master.settings).last_day
    demand = [d for d in master.demand if d.quantity and d.item not in soft and d.date <= last_day]
    stock = tuple(replace(row, safety_stock=ZERO) for row in master.stock)
    rules = tuple(
        rule
        for rule in problem.rules
        if is_firm(rule) or not isinstance(rule, CommitmentRule | RebateRule)
    )
    return serving(Problem(replace(master, stock=stock), rules, problem.alternates), demand)


def serving(problem: Problem, demand: Iterable[Demand]) -> Problem:
    """With only this demand, and only the network and terms that bear on it or on a commitment."""
    master, demand = problem.master, tuple(demand)
    urgent = {row.item for row in master.items if row.emergency_cost is not None}
    places = _upstream(problem, {(row.item, row.site) for row in demand}, urgent)
    made = {place for place in places if place[0] not in urgent}
    lines = {ln for rule in problem.rules for ln in rule.lines if (ln.item, ln.site) in made}
    lines |= {line for rule in problem.rules if is_firm(rule) for line in rule.lines}
    conditional = (r for r in problem.rules if r.kind == "minimum" and r.volume_break)
    lines |= {line for r in conditional if not lines.isdisjoint(r.lines) for line in r.lines}
    production = tuple(row for row in master.production if (row.item, row.site) in made)
    parents, resources = {row.item for row in production}, {row.resource for row in production}
    sites = {site for _, site in made}
    master = replace(
        master,
        demand=demand,
        production=production,
        bom=tuple(row for row in master.bom if row.parent in parents),
        resources=tuple(row for row in master.resources if row.resource in resources),
        stock=tuple(row for row in master.stock if (row.item, row.site) in made),
        lanes=tuple(
            row
            for row in master.lanes
            if ((row.item, row.to_site) in made if row.item else row.to_site in sites)
        ),
    )
    rules = tuple(rule for rule in problem.rules if not lines.isdisjoint(rule.lines))
    alternates = tuple(one for one in problem.alternates if not parents.isdisjoint(one.parents))
    return Problem(master, rules, alternates)


def _upstream(problem: Problem, needs: set[Place], urgent: set[str]) -> set[Place]:
    master = problem.master
    senders, inputs = defaultdict(list), defaultdict(list)
    for lane in master.lanes:
        senders[lane.item, lane.to_site].append(lane.from_site)
    for row in master.bom:
        inputs[row.parent].append(row.component)
    for approval in problem.alternates:
        for parent in approval.parents:
            inputs[parent].append(approval.alternate)
    steps = {(row.item, row.site) for row in master.production}
    found, waiting = set(needs), list(needs)
    while waiting:
        item, site = waiting.pop()
        if item not in urgent:
            feeders = {(item, sender) for sender in (*senders[item, site], *senders["", site])}
            if (item, site) in steps:
                feeders |= {(component, site) for component in inputs[item]}
            waiting += feeders - found
            found |= feeders
    return found


def first_failure(problem: Problem, oracle: Oracle) -> Problem:
    """With demand only up to the first date by which it cannot all be met."""
    demand = problem.master.demand
    dates = sorted({row.date for row in demand})

    def up_to(count: int) -> Problem:
        return serving(problem, (row for row in demand if count and row.date <= dates[count - 1]))

    return up_to(least_true(lambda count: oracle.fails(up_to(count)), len(dates)))


def one_corner(problem: Problem, oracle: Oracle) -> Problem:
    """Keeps halving the demand, item by item, while one half fails by itself."""
    while len(places := sorted({(row.item, row.site) for row in problem.master.demand})) > 1:
        items = sorted({item for item, _ in places})
        middle = (items[len(items) // 2], "") if len(items) > 1 else places[len(places) // 2]
        halves = (
            serving(
                problem, (d for d in problem.master.demand if ((d.item, d.site) < middle) == low)
            )
            for low in (True, False)
        )
        if (failing := next(filter(oracle.fails, halves), None)) is None:
            break
        problem = failing
    return problem


def least_true(test: Callable[[int], bool], known: int) -> int:
    """The least number from 0 for which a test holds, given that it holds from there to `known`.

    It gallops up from 0, since small answers are the likeliest and the cheapest to test.
    """
    low, high, stride = -1, known, 1
    while high - low > 1:
        middle = min(low + stride, (low + high) // 2)
        if test(middle):
            high = middle
        else:
            low, stride = middle, stride * 4
    return high


def shrink(members: Sequence[T], fails: Callable[[list[T]], bool]) -> list[T]:
    """A subset that still fails and has none to spare. Earlier members are given up first.

    Whole runs are tried before single members, so a few among thousands cost few tests.
    """
    kept = list(members)

    def give_up(run: list[T]) -> None:
        nonlocal kept
        gone = set(map(id, run))
        if fails(rest := [member for member in kept if id(member) not in gone]):
            kept = rest
        elif len(run) > 1:
            give_up(run[: len(run) // 2])
            give_up(run[len(run) // 2 :])

    if kept:
        give_up(kept)
    return kept
