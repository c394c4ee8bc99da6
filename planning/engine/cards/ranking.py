"""Ranks the terms by what easing each would save: the list for the next negotiation."""

import time
from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from contracts.domain.rules import Rule
from planning.domain.explanation import CostlyTerm
from planning.domain.plan import ZERO
from planning.engine.cards.easing import Eased, eased
from planning.engine.cards.orders import WORTH_SAYING
from planning.engine.cards.part import Part
from planning.engine.cards.replanning import Replanned, Replanner
from planning.engine.replay.book import Book
from planning.engine.replay.network import Place

MOST_RANKED = 20
_ALWAYS_TRIED = 12  # parts planned again whatever the clock says, so small plans are repeatable

Pressure = Mapping[tuple[str, Place], Decimal]  # by origin key and part


@dataclass
class _Clause:
    """One term as a buyer sees it, though it may be a rule for each of many parts."""

    eased: dict[str, Eased] = field(default_factory=dict)
    pressure: dict[Place, Decimal] = field(default_factory=lambda: defaultdict(Decimal))


@dataclass
class Ranking:
    costliest: list[CostlyTerm] = field(default_factory=list)
    tried: dict[tuple[str, Place], tuple[Eased, Replanned]] = field(default_factory=dict)


def rank_terms(
    book: Book, parts: Mapping[Place, Part], pressure: Pressure, again: Replanner, seconds: float
) -> Ranking:
    """Plan parts again while there is time, starting where the cards found most to gain."""
    ranking, count, deadline = Ranking(), 0, time.thread_time() + seconds
    for clause in _clauses(book, pressure):
        done: dict[Place, Replanned] = {}
        changed = [change.rule for change in clause.eased.values()]
        for place in sorted(clause.pressure, key=lambda place: -clause.pressure[place]):
            if count >= _ALWAYS_TRIED and time.thread_time() > deadline:
                break
            count += 1
            result = again.under(parts[place], changed, done)
            if result and result.saving >= WORTH_SAYING:
                done[place] = result
                for key, change in clause.eased.items():
                    ranking.tried[key, place] = change, result
        if done:
            ranking.costliest.append(_costly(clause, done))
    ranking.costliest.sort(key=lambda term: -term.saving)
    del ranking.costliest[MOST_RANKED:]
    return ranking


def _clauses(book: Book, pressure: Pressure) -> list[_Clause]:
    rules = {rule.origin.key: rule for rule in book.problem.rules}
    clauses: dict[Hashable, _Clause] = defaultdict(_Clause)
    for (key, place), amount in pressure.items():
        if key in rules and (change := eased(book, rules[key])):
            clause = clauses[_identity(rules[key])]
            clause.eased[key] = change
            clause.pressure[place] += amount
    return sorted(clauses.values(), key=lambda clause: -sum(clause.pressure.values()))


def _identity(rule: Rule) -> Hashable:
    origin = rule.origin
    return rule.lines[0].supplier, origin.field, origin.text, origin.evidence or origin.key


def _costly(clause: _Clause, done: Mapping[Place, Replanned]) -> CostlyTerm:
    rule, action, _ = next(iter(clause.eased.values()))
    items = tuple(dict.fromkeys(item for item, _ in done))
    saving = sum((result.saving for result in done.values()), ZERO)
    return CostlyTerm(rule.origin, rule.lines[0].supplier, items, action, round(saving, 2))
