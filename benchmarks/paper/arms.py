"""An instance as a contract and a case, and what our verifier and engine make of it."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TypedDict

from benchmarks.paper.instances import ORDER_SIZES, PERIODS, Instance, Schedule, Terms
from contracts.domain.catalog import Item, Site, Source, Supplier
from contracts.domain.rules import (
    LeadTimeRule,
    Line,
    MinimumRule,
    MultipleRule,
    Origin,
    PriceRule,
    Rule,
)
from contracts.domain.terms import Reading, Term
from contracts.domain.values import Duration, Field, Quantity, Tier, TimeUnit
from contracts.extraction.profile import read_profile
from contracts.ingest import ingest
from contracts.reading import check_terms, propose_terms
from planning.domain.master import Demand, MasterData, Period, Settings
from planning.domain.outcome import Case
from planning.domain.problem import Problem, SolveOptions
from planning.engine import solve
from planning.engine.replay import replay
from planning.pipeline import problem_of, verify

_START = dt.date(2027, 1, 4)
_LINE = Line("SUP-1", "40117", "PLANT")
_PROHIBITIVE = Decimal(1000)  # a unit; the smallest such order costs more than any whole plan
_NUMBERS = {1: "one", 2: "two", 3: "three", 50: "fifty", 100: "one hundred"}
_NUMBERS |= {150: "one hundred fifty", 200: "two hundred"}

_CONTRACT = """SUPPLY AGREEMENT
Effective Date: March 1, 2026
Supplier: Halden Castings (SUP-1)

1. Goods. This Agreement covers Part #40117.

2. {moq}

3. {lead_time}

4. Price. The price is ${price} per unit.

5. Payment. Buyer shall pay each invoice within 45 days of receipt.

6. Inspection. Buyer may reject defective goods within 2 weeks after they arrive.

Signed for Buyer: /s/ A. Lindqvist
Signed for Supplier: /s/ R. Okafor
"""
_MOQ_CLAUSES = (
    "Minimum Order. The minimum order quantity is {n} units.",
    "Order Size. Buyer shall order no fewer than {words} ({n}) units on each purchase order.",
    "Orders. Supplier need not accept an order for less than {n} units.",
)
_LEAD_TIME_CLAUSES = (
    "Lead Time. The lead time is {n} {weeks}.",
    "Delivery. Supplier shall deliver the goods within {words} ({n}) {weeks} of each order.",
)


class _Given(TypedDict):
    origin: Origin
    lines: tuple[Line, ...]


@dataclass(frozen=True, slots=True)
class Run:
    schedule: Schedule | None  # None if the run stopped at the gate
    cost: float = 0.0  # as the engine's own replay has it
    questions: int = 0
    terms: Terms | None = None  # as they reached the engine


def engine_alone(instance: Instance) -> Run:
    """Our engine, given the true terms."""
    moq, lead_time = map(Decimal, instance.true)
    rules = (
        PriceRule(tiers=(Tier(Decimal(0), _exact(instance.price)),), **_given(Field.PRICE)),
        MinimumRule(least=moq, **_given(Field.MOQ)),
        LeadTimeRule(duration=Duration(lead_time, TimeUnit.WEEK), **_given(Field.LEAD_TIME)),
    )
    return _planned(Problem(_master(instance), rules))


def verified(instance: Instance, wording: int) -> Run:
    """Read a contract with the true terms, put the paper's errors into the reading, and verify."""
    text = contract(instance, wording).encode()
    document = ingest("agreement.txt", text, render=False).document
    profile = read_profile(document)
    proposed = with_errors(propose_terms(document, profile), instance)
    reading = Reading(document, profile, tuple(check_terms(document, profile, proposed)))
    case = Case(_master(instance), (reading,))
    verdict = verify(case)
    if verdict.blocked:
        return Run(None, questions=len(verdict.questions))
    return replace(_planned(problem_of(case, verdict)), questions=len(verdict.questions))


def contract(instance: Instance, wording: int) -> str:
    moq, weeks = instance.true
    return _CONTRACT.format(
        moq=_MOQ_CLAUSES[wording % len(_MOQ_CLAUSES)].format(n=moq, words=_NUMBERS[moq]),
        lead_time=_LEAD_TIME_CLAUSES[wording % len(_LEAD_TIME_CLAUSES)].format(
            n=weeks, words=_NUMBERS[weeks], weeks="week" if weeks == 1 else "weeks"
        ),
        price=_exact(instance.price),
    )


def with_errors(terms: Sequence[Term], instance: Instance) -> list[Term]:
    """As a wrong reader would give it: sure of itself, and quoting the right clause."""
    true, misread = instance.true, instance.misread
    errors = {
        Field.MOQ: (true.moq, misread.moq),
        Field.LEAD_TIME: (true.lead_time, misread.lead_time),
    }
    if unread := errors.keys() - {term.field for term in terms if term.value}:
        raise ValueError(f"The reader found no {min(unread)}, so no error can be put into it.")

    def changed(term: Term) -> Term:
        if term.field not in errors or not isinstance(term.value, Quantity | Duration):
            return term
        right, wrong = errors[term.field]
        if right == wrong:
            return term
        as_written = term.as_written.replace(str(right), str(wrong))
        return replace(
            term, value=replace(term.value, amount=Decimal(wrong)), as_written=as_written
        )

    return list(map(changed, terms))


def _planned(problem: Problem) -> Run:
    problem = replace(problem, rules=_in_the_papers_sizes(problem.rules))
    plan = solve(problem, SolveOptions(workers=1)).plan
    if plan is None or (played := replay(problem, plan)).violations:
        raise RuntimeError("The engine gave no valid plan, though emergency buys always give one.")
    ordered = {(order.order_date - _START).days // 7: int(order.quantity) for order in plan.orders}
    schedule = tuple(ordered.get(period, 0) for period in range(PERIODS))
    moq = max(int(rule.least) for rule in problem.rules if isinstance(rule, MinimumRule))
    (weeks,) = (int(rule.duration.amount) for rule in problem.rules if rule.kind == "lead_time")
    return Run(schedule, float(played.cost.total), terms=Terms(moq, weeks))


def _in_the_papers_sizes(rules: tuple[Rule, ...]) -> tuple[Rule, ...]:
    """Multiples of 50 up to 600, with the sizes that the paper skips priced out of reach."""
    step, largest = ORDER_SIZES[1], ORDER_SIZES[-1]

    def limited(rule: PriceRule) -> PriceRule:
        tiers = tuple(
            Tier(Decimal(size), rule.tiers[0].price if size in ORDER_SIZES else _PROHIBITIVE)
            for size in range(step, largest + 1, step)
        )
        return replace(rule, tiers=tiers, most=Decimal(largest))

    kept = (limited(rule) if isinstance(rule, PriceRule) else rule for rule in rules)
    return (*kept, MultipleRule(size=Decimal(step), **_given(Field.ORDER_MULTIPLE)))


def _given(field: Field) -> _Given:
    origin = Origin(field, field, f"The paper's {field}", "the paper", "given", answered_by="paper")
    return {"origin": origin, "lines": (_LINE,)}


def _exact(amount: float) -> Decimal:
    """Eight decimals move no plan's cost by a hundredth of a cent."""
    return Decimal(f"{amount:.8f}")


def _master(instance: Instance) -> MasterData:
    supplier, item, site = _LINE
    holding, emergency = _exact(instance.holding_cost), _exact(instance.emergency_price)
    return MasterData(
        Settings(_START, Period.WEEK, PERIODS, "USD"),
        sites=(Site(site),),
        suppliers=(Supplier(supplier, "Halden Castings"),),
        items=(Item(item, holding_cost=holding, emergency_cost=emergency),),
        sources=(Source(*_LINE),),
        demand=tuple(
            Demand(site, item, _START + dt.timedelta(weeks=period), Decimal(quantity))
            for period, quantity in enumerate(instance.demand)
        ),
    )
