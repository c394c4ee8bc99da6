"""The price of a question: what its answers would cost, or else the spend that waits on it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal

from contracts.domain.questions import Answer, Candidate, Confirm, Question, QuestionKind, Role
from contracts.domain.rules import CapRule, CommitmentRule, IntervalRule, RebateRule
from contracts.domain.values import Field, Price
from contracts.domain.wording import listed, money, number
from contracts.verification.conversion import Converter, UnconvertibleError
from planning.domain.master import Demand, MasterData
from planning.domain.outcome import Case, Outcome, Stake
from planning.domain.plan import ZERO, Plan, SolveStatus
from planning.domain.problem import Problem, SolveOptions
from planning.engine import solve
from planning.engine.replay import replay
from planning.pipeline.defaults import USUAL_OPTIONS
from planning.pipeline.needs import Needs
from planning.pipeline.verifying import Verified, problem_of, verified

_MOST_TRIED = 6
_MOST_SECONDS = 5.0  # for each candidate
_PERCENT = re.compile(r"(\d{1,2}(?:\.\d{1,4})?)\s*(?:%|percent)")
_CENT = Decimal("0.01")
_LATEST = datetime.max.replace(tzinfo=UTC)


def price_question(
    case: Case, outcome: Outcome, question: Question, options: SolveOptions = USUAL_OPTIONS
) -> Stake:
    """Plan again under each candidate answer, only as much of the plan as the answer touches."""
    options = replace(options, time_limit=min(options.time_limit, _MOST_SECONDS))
    tried = question.candidates[:_MOST_TRIED]
    costs = [_cost(case, outcome, question, candidate, options) for candidate in tried]
    known = [cost for cost in costs if cost is not None]
    currency = case.master.settings.currency
    relative = tuple(None if cost is None else cost - min(known) for cost in costs)
    relative += (None,) * (len(question.candidates) - len(tried))
    whole_plan = outcome.plan is not None and len(known) == len(question.candidates)
    if len(known) > 1 and (max(known) > min(known) or whole_plan):
        spread, best = max(known) - min(known), tried[costs.index(min(known))]
        if not spread:
            return Stake(ZERO, "Planned again under each answer, the cost is the same.", relative)
        saving = ("" if outcome.plan else "about ") + money(spread, currency)
        return Stake(spread, f'"{best.label}" saves {saving}.', relative)
    spend = _spend(case, outcome, question) or min(known, default=ZERO)
    if question.kind is QuestionKind.PENALTY_OR_REBATE and not question.blocking:
        return _share_of(spend, question, currency, relative)
    if not spend:
        return Stake(ZERO, "No known spend depends on it.", relative)
    verb = "waits on" if question.blocking else "depends on"
    parts = f" on {listed(question.items)}" if question.items else ""
    return Stake(
        spend, f"About {money(spend, currency)} of spend{parts} {verb} the answer.", relative
    )


def _share_of(
    spend: Decimal, question: Question, currency: str, costs: tuple[Decimal | None, ...]
) -> Stake:
    """A rebate is worth at most its percentage of the spend. A penalty that is avoided, nothing."""
    stated = [Decimal(p) for e in question.evidence for p in _PERCENT.findall(e.quote)]
    if question.field != Field.REBATE or not stated:
        return Stake(ZERO, "It has no cost until a legal reviewer sets one.", costs)
    worth = _cents(spend * max(stated) / 100)
    return Stake(
        worth, f"At {number(max(stated))}% it is worth up to {money(worth, currency)}.", costs
    )


def _cost(
    case: Case, outcome: Outcome, question: Question, candidate: Candidate, options: SolveOptions
) -> Decimal | None:
    """None if the answer leaves these parts blocked, or allows no plan."""
    if outcome.replay and candidate.ruling == Confirm():
        return _cents(outcome.replay.cost.total)
    supposed = Answer(candidate.ruling, "", Role.LEGAL, _LATEST, "", question.key, question.basis)
    checked = verified(replace(case, answers=(*case.answers, supposed)))
    problem, start = problem_of(case, checked.verdict), None
    if outcome.plan and not checked.verdict.blocked:
        start = problem_of(case, outcome.verdict), outcome.plan
    elif outcome.plan or not question.items or _blocks(checked, question.items):
        return None
    elif checked.verdict.blocked or outcome.verdict.blocked:
        alone = _alone(problem, question.items, checked.needs)
        costs = (_solved(one, options) for one in (alone, *_substituted(alone, problem)))
        return min((cost for cost in costs if cost is not None), default=None)
    return _solved(problem, options, start)


def _substituted(alone: Problem, whole: Problem) -> Iterator[Problem]:
    """With no bill of materials in the problem, an alternate takes over its component's demand."""
    items, master = {item.item for item in alone.master.items}, alone.master
    for one in whole.alternates:
        if {one.component, one.alternate} <= items:
            demand = tuple(
                replace(row, item=one.alternate, quantity=row.quantity * one.quantity)
                if row.item == one.component
                else row
                for row in master.demand
            )
            yield replace(alone, master=replace(master, demand=demand))


def _solved(
    problem: Problem, options: SolveOptions, start: tuple[Problem, Plan] | None = None
) -> Decimal | None:
    solution = solve(problem, options, start_from=start)
    if solution.status is not SolveStatus.SOLVED or solution.plan is None:
        return None
    return _cents(replay(problem, solution.plan).cost.total)


def _blocks(checked: Verified, items: tuple[str, ...]) -> bool:
    return any(q.blocking and set(q.items) & set(items) for q in checked.verdict.questions)


def _alone(problem: Problem, items: tuple[str, ...], needs: Needs) -> Problem:
    """These parts by themselves, against their net requirements: the rest may still be blocked."""
    master, kept = problem.master, set(items)
    rules = []
    for rule in problem.rules:
        lines = tuple(line for line in rule.lines if line.item in kept)
        shared = isinstance(rule, CommitmentRule | RebateRule) and lines != rule.lines
        if lines and not shared:  # the other parts may meet a shared volume
            rules.append(replace(rule, lines=lines))
    counting = any(isinstance(rule, CapRule | CommitmentRule | IntervalRule) for rule in rules)
    placed = (*master.open_orders, *(master.past_orders or ())) if counting else ()
    alone = MasterData(
        settings=master.settings,
        sites=master.sites,
        suppliers=master.suppliers,
        items=tuple(item for item in master.items if item.item in kept),
        sources=tuple(source for source in master.sources if source.item in kept),
        lanes=tuple(
            replace(lane, capacity=None) for lane in master.lanes if lane.item in {"", *kept}
        ),
        past_orders=tuple(order for order in placed if order.item in kept),
        demand=tuple(Demand(*need) for item in items for need in needs.shortages(item)),
        holidays=master.holidays,
    )
    return Problem(alone, tuple(rules))


def _spend(case: Case, outcome: Outcome, question: Question) -> Decimal:
    """What the plan spends on the question's parts, or what their net requirements would cost."""
    items = set(question.items) or {source.item for source in case.master.sources}
    if outcome.plan:
        return _cents(sum((o.amount for o in outcome.plan.orders if o.item in items), ZERO))
    needs, prices = Needs(case.master), _prices(case, outcome, question)
    short = ((item, quantity) for code in items for _, item, _, quantity in needs.shortages(code))
    return _cents(sum((quantity * prices.get(item, ZERO) for item, quantity in short), ZERO))


def _prices(case: Case, outcome: Outcome, question: Question) -> dict[str, Decimal]:
    """The best guess at each part's unit price: a term, a candidate, else the items table."""
    converter, stated = Converter(case.master.catalog), defaultdict(list)
    offered = [getattr(candidate.ruling, "value", None) for candidate in question.candidates]
    values = [(term.lines[0].item, term.value) for term in outcome.verdict.terms]
    for item, value in (*values, *((item, v) for item in question.items for v in offered)):
        try:
            price = converter.measure(value, item) if isinstance(value, Price) else None
        except UnconvertibleError:
            continue
        if isinstance(price, Price):
            stated[item].append(price.tiers[0].price)
    listed_costs = {i.item: i.unit_cost or i.emergency_cost or ZERO for i in case.master.items}
    return listed_costs | {item: min(prices) for item, prices in stated.items()}


def _cents(amount: Decimal) -> Decimal:
    return amount.quantize(_CENT)
