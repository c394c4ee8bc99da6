"""Solves again after some terms have changed, leaving the rest of the plan as it was."""

import dataclasses
from collections.abc import Iterable

import numpy as np

from contracts.domain.rules import Line, Rule
from planning.domain.plan import Plan
from planning.domain.problem import Problem
from planning.engine.budget import Budget
from planning.engine.draft import Draft, from_plan
from planning.engine.instance import Instance
from planning.engine.instance.parts import Place
from planning.engine.search.incumbent import Incumbent
from planning.engine.search.ledger import SHORTFALL, UNSERVED, Ledger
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


def revise(instance: Instance, plan: Plan, lines: set[Line], budget: Budget) -> Draft | None:
    """None if the parts' own orders cannot absorb the change."""
    ledger, draft = Ledger(instance), from_plan(instance, plan)
    places = {Place(line.item, line.site) for line in lines} & instance.node_of.keys()
    groups = ledger.group[[instance.node_of[place] for place in places]]
    nodes = [node for node in instance.channels_into if ledger.group[node] in groups]
    # What a lost source was to deliver is still needed, so the parts are planned before settling.
    best, parts, tidier = Incumbent(ledger, budget), PartPlanner(ledger), Tidier(ledger)
    was_valid = best.offer(draft).valid
    replanned = parts.improve(draft, nodes, budget)
    best.offer(tidier.settle(replanned))
    if not best.draft or not best.score.valid:
        return None
    more_emergency = instance.emergency_cost @ (best.draft.rush - draft.rush).sum(axis=1)
    if more_emergency > _MORE_EMERGENCY * best.score.cost:
        return None
    # Only a full search can tell whether a part that is now short has to be.
    wanting = ledger.by_node(best.draft)[np.isin(ledger.group, groups)][:, [UNSERVED, SHORTFALL]]
    before = ledger.by_node(draft)[np.isin(ledger.group, groups)][:, [UNSERVED, SHORTFALL]]
    return None if wanting.any() and (wanting.sum() > before.sum() or not was_valid) else best.draft
