"""Terms as the planner takes them: linked, resolved, in the item's unit and the plan's currency.

A line may be ordered on a day only if a price rule and a lead-time rule reach it on that day,
and at most one of each does. Every other rule that reaches it binds as well.
"""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from contracts.domain.text import Evidence
from contracts.domain.values import Duration, Field, Tier, Window


class Line(NamedTuple):
    """What one purchase order line is for."""

    supplier: str
    item: str
    site: str


class DateRange(NamedTuple):
    first: date = date.min
    last: date = date.max  # included

    def holds(self, day: date) -> bool:
        return self.first <= day <= self.last


@dataclass(frozen=True, slots=True)
class Origin:
    """Why a rule holds. It always has evidence, a recorded answer, or both."""

    key: str  # unique among a problem's rules, and the same from run to run
    field: Field
    text: str  # "The MOQ of 100 units"
    citation: str  # "Master Supply Agreement, section 2"
    resolved_by: str  # "later effective date", "strictest of tied values", "answer by Ana Ruiz"
    evidence: tuple[Evidence, ...] = ()
    answered_by: str = ""
    merged: bool = False  # the strictest of several candidates
    note: str = ""  # such as a condition that was collapsed to its stricter side


@dataclass(frozen=True, slots=True, kw_only=True)
class _Rule:
    origin: Origin
    lines: tuple[Line, ...]
    dates: tuple[DateRange, ...] = (DateRange(),)  # order dates

    def in_force(self, order_date: date) -> bool:
        return any(dates.holds(order_date) for dates in self.dates)


@dataclass(frozen=True, slots=True)
class VolumeBreak:
    """A lower MOQ, once earlier orders on the rule's lines reach a volume in the same window."""

    volume: Decimal
    per: Window
    quantity: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class MinimumRule(_Rule):
    least: Decimal  # for each order line
    in_money: bool = False
    volume_break: VolumeBreak | None = None
    kind: Literal["minimum"] = "minimum"


@dataclass(frozen=True, slots=True, kw_only=True)
class MultipleRule(_Rule):
    size: Decimal
    kind: Literal["multiple"] = "multiple"


@dataclass(frozen=True, slots=True, kw_only=True)
class LeadTimeRule(_Rule):
    duration: Duration
    kind: Literal["lead_time"] = "lead_time"


@dataclass(frozen=True, slots=True, kw_only=True)
class PriceRule(_Rule):
    tiers: tuple[Tier, ...]  # nothing can be bought below the first
    most: Decimal | None = None  # nor above this
    kind: Literal["price"] = "price"


@dataclass(frozen=True, slots=True, kw_only=True)
class IntervalRule(_Rule):
    """The least time between two different order dates, over all its lines."""

    duration: Duration
    kind: Literal["interval"] = "interval"


@dataclass(frozen=True, slots=True, kw_only=True)
class _WindowRule(_Rule):
    """Counts all its lines together, open and past orders included."""

    amount: Decimal
    per: Window
    in_money: bool = False
    term: DateRange = DateRange()  # the one window, when `per` is the agreement's term


@dataclass(frozen=True, slots=True, kw_only=True)
class CapRule(_WindowRule):
    by_order_date: bool = False
    kind: Literal["cap"] = "cap"


@dataclass(frozen=True, slots=True, kw_only=True)
class CommitmentRule(_WindowRule):
    shortfall_charge: Decimal | None = None  # if set, falling short is allowed at this unit cost
    kind: Literal["commitment"] = "commitment"


@dataclass(frozen=True, slots=True, kw_only=True)
class RebateRule(_WindowRule):
    percent: Decimal  # of the spend on what is ordered above `amount`
    kind: Literal["rebate"] = "rebate"


WindowRule = CapRule | CommitmentRule | RebateRule
Rule = MinimumRule | MultipleRule | LeadTimeRule | PriceRule | IntervalRule | WindowRule
