"""The things that can be in conflict, and the problem with some of them eased or waived."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import IntEnum, auto

from contracts.domain.rules import (
    CapRule,
    CommitmentRule,
    DateRange,
    IntervalRule,
    LeadTimeRule,
    Line,
    MinimumRule,
    MultipleRule,
    PriceRule,
    Rule,
)
from contracts.domain.values import Duration, Tier, TimeUnit
from planning.domain.master import Demand, Lane, Resource
from planning.domain.plan import ZERO
from planning.domain.problem import ApprovedAlternate, Problem
from planning.engine.cards.easing import rules_with
from planning.engine.replay.book import Book, days_from_force


class Kind(IntEnum):
    """Where either of two would complete a conflict, the later one is named."""

    FIRST_TIER = auto()
    LAST_TIER = auto()
    MULTIPLE = auto()
    LEAD_TIME = auto()
    VALIDITY = auto()  # a line has no price or no lead time on some dates
    INTERVAL = auto()
    APPROVAL = auto()
    LANE = auto()
    RESOURCE = auto()
    MOQ = auto()
    CAP = auto()
    COMMITMENT = auto()
    DEMAND = auto()


@dataclass(frozen=True, slots=True, eq=False)
class Member:
    kind: Kind
    subject: Rule | ApprovedAlternate | Lane | Resource | Line | tuple[Demand, ...]

    @property
    def demand(self) -> tuple[Demand, ...]:
        rows = self.subject
        return rows if isinstance(rows, tuple) and not isinstance(rows, Line) else ()


Changes = Mapping[Member, Decimal | None]  # the new value of each; None waives it


def terms_and_limits(problem: Problem) -> list[Member]:
    book, master = Book(problem), problem.master
    members = [Member(kind, rule) for rule in problem.rules for kind in _kinds_of(rule)]
    members += [Member(Kind.VALIDITY, line) for line in book.rules_of if closed_days(book, line)]
    members += [Member(Kind.RESOURCE, row) for row in master.resources]
    members += [Member(Kind.LANE, row) for row in master.lanes if row.capacity is not None]
    limited = (one for one in problem.alternates if one.expires or one.most is not None)
    return members + [Member(Kind.APPROVAL, approval) for approval in limited]


def _kinds_of(rule: Rule) -> Iterator[Kind]:
    match rule:
        case PriceRule():
            if rule.tiers[0].threshold:
                yield Kind.FIRST_TIER
            if rule.most is not None:
                yield Kind.LAST_TIER
        case LeadTimeRule() if rule.duration.amount:
            yield Kind.LEAD_TIME
        case MinimumRule() if rule.least:
            yield Kind.MOQ
        case CommitmentRule(shortfall_charge=None):
            yield Kind.COMMITMENT
        case MultipleRule():
            yield Kind.MULTIPLE
        case IntervalRule():
            yield Kind.INTERVAL
        case CapRule():
            yield Kind.CAP


def closed_days(book: Book, line: Line) -> list[tuple[Rule, dt.date]]:
    """Order dates that lack a price or a lead time, each with the rule that comes nearest."""
    prices = [rule for rule in book.rules_of[line] if rule.kind == "price"]
    leads = [rule for rule in book.rules_of[line] if rule.kind == "lead_time"]
    needed: list[Sequence[Rule]] = [prices, leads] if prices and leads else []
    return [
        (min(rules, key=lambda rule: days_from_force(rule, day)), day)
        for rules in needed
        for day in book.periods.starts
        if not any(rule.in_force(day) for rule in rules)
    ]


def relaxed(problem: Problem, changes: Changes) -> Problem:
    """A changed demand loses that quantity from its last rows."""
    by_row: dict[int, dict[Kind, Decimal | None]] = defaultdict(dict)
    for member, value in changes.items():
        by_row[id(member.subject)][member.kind] = value

    def value_for(row: object, present: Decimal | None) -> Decimal | None:
        return next(iter(by_row[id(row)].values())) if id(row) in by_row else present

    master = problem.master
    capacities = {row.resource: value_for(row, row.capacity) for row in master.resources}
    left = {id(row): quantity for m, cut in changes.items() for row, quantity in _cut(m, cut)}
    master = replace(
        master,
        resources=tuple(Resource(name, n) for name, n in capacities.items() if n is not None),
        lanes=tuple(
            replace(row, capacity=value_for(row, None)) if id(row) in by_row else row
            for row in master.lanes
        ),
        demand=tuple(
            replace(row, quantity=left[id(row)]) if id(row) in left else row
            for row in master.demand
            if left.get(id(row), row.quantity)
        ),
    )
    alternates = tuple(
        replace(one, most=None, expires=None) if id(one) in by_row else one
        for one in problem.alternates
    )
    eased = Problem(master, _rules(problem.rules, by_row), alternates)
    reopened = [member.subject for member in changes if isinstance(member.subject, Line)]
    return reopen(eased, reopened) if reopened else eased


def reopen(problem: Problem, lines: list[Line]) -> Problem:
    """Let the lines' nearest price and lead time hold on the dates that have none."""
    book, days = Book(problem), defaultdict(list)
    for line in lines:
        for rule, day in closed_days(book, line):
            days[line, rule].append(DateRange(day, day))
    added = (replace(r, lines=(line,), dates=tuple(dates)) for (line, r), dates in days.items())
    return replace(problem, rules=(*problem.rules, *added))


def _cut(member: Member, quantity: Decimal | None) -> Iterator[tuple[Demand, Decimal]]:
    for row in sorted(member.demand, key=lambda row: row.date, reverse=True):
        taken = row.quantity if quantity is None else min(quantity, row.quantity)
        quantity = None if quantity is None else quantity - taken
        yield row, row.quantity - taken


def _rules(
    rules: tuple[Rule, ...], by_row: Mapping[int, Mapping[Kind, Decimal | None]]
) -> tuple[Rule, ...]:
    changed: list[Rule] = []
    waived = set()
    for rule in rules:
        new: Rule | None = rule
        for kind, value in by_row.get(id(rule), {}).items():
            new = new and _with_value(new, kind, value)
        if new is None:
            waived.add(rule.origin.key)
        elif new is not rule:
            changed.append(new)
    return tuple(rule for rule in rules_with(rules, changed) if rule.origin.key not in waived)


def _with_value(rule: Rule, kind: Kind, value: Decimal | None) -> Rule | None:
    match rule:
        case PriceRule() if kind is Kind.LAST_TIER:
            return replace(rule, most=value)
        case PriceRule():
            return replace(rule, tiers=(Tier(value or ZERO, rule.tiers[0].price), *rule.tiers[1:]))
        case LeadTimeRule():
            return replace(rule, duration=in_days(rule.duration, value or ZERO))
        case IntervalRule() if value is not None:
            return replace(rule, duration=in_days(rule.duration, value))
        case MinimumRule():
            return replace(rule, least=value or ZERO)
        case CapRule() | CommitmentRule() if value is not None:
            return replace(rule, amount=value)
    return None


def in_days(like: Duration, days: Decimal) -> Duration:
    return Duration(days, like.unit if like.unit is TimeUnit.BUSINESS_DAY else TimeUnit.DAY)
