"""Changes that someone tries on a copy of a plan."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Decimal

from contracts.domain.questions import Answer, GatePolicy, QuestionKind, SetTerm
from contracts.domain.values import Field
from contracts.domain.wording import FIELD_NAMES, describe, listed, number
from planning.domain.master import Demand
from planning.domain.outcome import Case


@dataclass(frozen=True, slots=True)
class ScaleDemand:
    percent: Decimal  # 20 is a fifth more; -100 is none
    item: str = ""  # blank: all
    site: str = ""

    def applied(self, demand: Demand) -> Demand:
        if self.item not in ("", demand.item) or self.site not in ("", demand.site):
            return demand
        quantity = demand.quantity * (1 + self.percent / 100)
        if demand.quantity == demand.quantity.to_integral_value():
            quantity = quantity.to_integral_value(ROUND_CEILING)
        return replace(demand, quantity=quantity)


@dataclass(frozen=True, slots=True)
class WhatIf:
    terms: tuple[SetTerm, ...] = ()
    demand: tuple[ScaleDemand, ...] = ()

    def applied(self, case: Case, *, by: str, at: dt.datetime) -> Case:
        demand = case.master.demand
        for change in self.demand:
            demand = tuple(map(change.applied, demand))
        supposed = tuple(_supposed(term, case.policy, by, at) for term in self.terms)
        master = replace(case.master, demand=demand)
        return replace(case, master=master, answers=case.answers + supposed)

    def sentences(self, suppliers: Mapping[str, str] | None = None) -> list[str]:
        """`suppliers` gives their names, by code."""
        names = suppliers or {}
        terms = [
            f"The {FIELD_NAMES[term.field]} for {listed(term.items) or 'all parts'} "
            f"from {names.get(term.supplier, term.supplier)} is {describe(term.value)}"
            for term in self.terms
        ]
        demand = [
            f"Demand for {change.item or 'everything'}{f' at {change.site}' * bool(change.site)} "
            f"is {number(abs(change.percent))}% {'higher' if change.percent > 0 else 'lower'}"
            for change in self.demand
        ]
        return terms + demand


def _supposed(term: SetTerm, policy: GatePolicy, by: str, at: dt.datetime) -> Answer:
    costed = term.field in (Field.PENALTY, Field.REBATE)
    role = policy.role_for(QuestionKind.PENALTY_OR_REBATE if costed else QuestionKind.MISSING)
    return Answer(term, by=by, role=role, at=at, reason="Supposed for a what-if")
