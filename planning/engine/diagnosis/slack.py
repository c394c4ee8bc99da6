"""The least by which one member must give, found by bisection on the engine's exact model."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from contracts.domain.rules import (
    CapRule,
    CommitmentRule,
    IntervalRule,
    LeadTimeRule,
    MinimumRule,
    PriceRule,
)
from contracts.domain.values import Duration, TimeUnit
from planning.domain.master import Lane, Resource
from planning.domain.plan import ZERO
from planning.domain.problem import Problem
from planning.engine.diagnosis.members import Changes, Kind, Member, relaxed
from planning.engine.diagnosis.narrowing import Oracle, least_true
from planning.engine.replay.dates import Periods

_MOST_DAYS_IN = {TimeUnit.WEEK: 7, TimeUnit.MONTH: 31}
_MORE_THAN_ANY_NEED = 10**11
_CENT = Decimal("0.01")


class Slack(NamedTuple):
    member: Member
    before: Decimal | None  # both None where a member can only be waived
    after: Decimal | None

    @property
    def share(self) -> Decimal:
        """How large the change is beside the value, so that unlike members can be compared."""
        if self.before is None or self.after is None:
            return Decimal(1)
        return abs(self.after - self.before) / max(self.after, self.before, _CENT)

    @property
    def change(self) -> Decimal | None:
        """What `relaxed` takes: the new value, or for demand the quantity cut."""
        if self.member.demand and self.before is not None and self.after is not None:
            return self.before - self.after
        return self.after


def least_slack(problem: Problem, member: Member, others: Changes, oracle: Oracle) -> Slack | None:
    """None if even waiving the member, with the others changed as given, leaves no plan."""

    def does(slack: Slack) -> bool:
        return oracle.feasible(relaxed(problem, {**others, member: slack.change})) is True

    if not does(waived := Slack(member, None, None)):
        return None
    if (scale := _scale(problem, member)) is None:
        return waived
    before, step = scale

    def after(steps: int) -> Slack:
        return Slack(member, before, max(before + steps * step, ZERO))

    furthest = math.ceil(before / -step) if step < 0 else _MORE_THAN_ANY_NEED
    undecided = oracle.undecided
    steps = 1 + least_true(lambda steps: does(after(steps + 1)), furthest - 1)
    if member.demand and steps == furthest and oracle.undecided > undecided:
        return None  # that having no demand would do is not worth saying
    return waived if step > 0 and steps == furthest else after(steps)


def earliest_date(problem: Problem, demands: Sequence[Member], oracle: Oracle) -> dt.date | None:
    """The first period's start until which putting this demand off would give a plan."""
    rows = {id(row): row.date for member in demands for row in member.demand}
    days = [
        day for day in Periods(problem.master.settings).starts if rows and day > min(rows.values())
    ]

    def does(number: int) -> bool:
        demand = tuple(
            replace(row, date=max(row.date, days[number])) if id(row) in rows else row
            for row in problem.master.demand
        )
        moved = replace(problem, master=replace(problem.master, demand=demand))
        return oracle.feasible(moved) is True

    return days[least_true(does, len(days) - 1)] if days and does(len(days) - 1) else None


def _scale(problem: Problem, member: Member) -> tuple[Decimal, Decimal] | None:
    """The member's present value, and one step in the direction that eases it."""
    weighed = {row.item for row in problem.master.items if row.unit != "ea"}
    subject = member.subject
    lines = getattr(subject, "lines", None) or member.demand or [subject]
    fine = getattr(subject, "in_money", False) or getattr(lines[0], "item", "") in weighed
    step = _CENT if fine else Decimal(1)
    match subject:
        case MinimumRule(least=value) | CommitmentRule(amount=value):
            return value, -step
        case PriceRule() if member.kind is Kind.FIRST_TIER:
            return subject.tiers[0].threshold, -step
        case CapRule(amount=value) | PriceRule(most=Decimal() as value):
            return value, step
        case Resource(capacity=value) | Lane(capacity=Decimal() as value):
            return value, _CENT if value % 1 else step
        case LeadTimeRule() | IntervalRule():
            return _days(subject.duration), Decimal(-1)
    return (sum((row.quantity for row in member.demand), ZERO), -step) if member.demand else None


def _days(duration: Duration) -> Decimal:
    return Decimal(math.ceil(duration.amount * _MOST_DAYS_IN.get(duration.unit, 1)))
