"""Solves again after some terms have changed, leaving the rest of the plan as it was."""

import dataclasses
from collections.abc import Iterable

import numpy as np

from contracts.domain.rules import Line, Rule
from planning.domain.plan import Plan
from planning.domain.problem import Problem
from planning.engine.budget import Budget
from planning.engine.draft import NOISE, Draft, from_plan
from planning.engine.instance import Instance
from planning.engine.instance.parts import Place
from planning.engine.search.ledger import Ledger
from planning.engine.search.parts import PartPlanner
from planning.engine.search.tidying import Tidier

_MORE_EMERGENCY = 1e-3  # of the plan's cost: beyond this, the network should adapt too


def changed_lines(before: Problem, after: Problem) -> set[Line] | None:
    """The lines whose terms differ, or None if more than terms has changed."""
    if (before.master, before.alternates) != (after.master, after.alternates):
        return None
    return {line for rule in _not_in(before.rules, after.rules) for line in rule.lines}


def _not_in(before: Iterable[Rule], after: Iterable[Rule]) -> list[Rule]:
    """Rules that only one side has. New evidence for the same value changes nothing."""
    old, new = ({rule.origin.key: rule for rule in rules} for rules in (before, after))
    differing = []
    for key in old.keys() | new.keys():
        was, now = old.get(key), new.get(key)
        if not was or not now or dataclasses.replace(was, origin=now.origin) != now:
            differing += [rule for rule in (was, now) if rule]
    return differing


def revise(instance: Instance, plan: Plan, lines: set[Line], budget: Budget) -> tuple[Draft, bool]:
    """The plan with the parts planned again, and whether that alone absorbs the change."""
    ledger, before = Ledger(instance), from_plan(instance, plan)
    places = {Place(line.item, line.site) for line in lines} & instance.node_of.keys()
    touched = np.isin(ledger.group, ledger.group[[instance.node_of[place] for place in places]])
    nodes = [node for node in instance.channels_into if touched[node]]
    after = Tidier(ledger).settle(PartPlanner(ledger).improve(before, nodes, budget))
    was, now = ledger.score(before), ledger.score(after)
    more_emergency = instance.emergency_cost @ (after.rush - before.rush).sum(axis=1)
    serves = now.unserved <= was.unserved + NOISE and now.shortfall <= was.shortfall + NOISE
    return after, now.valid and serves and more_emergency <= _MORE_EMERGENCY * abs(now.cost)
