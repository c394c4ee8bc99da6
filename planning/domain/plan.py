"""A plan's decisions, and what follows from them."""

import datetime as dt
from dataclasses import dataclass, fields
from decimal import Decimal
from enum import StrEnum

from contracts.domain.rules import DateRange, Line, Origin

ZERO = Decimal(0)


@dataclass(frozen=True, slots=True)
class Order:
    supplier: str
    item: str
    site: str
    order_date: dt.date
    due_date: dt.date
    quantity: Decimal
    unit_price: Decimal

    @property
    def line(self) -> Line:
        return Line(self.supplier, self.item, self.site)

    @property
    def amount(self) -> Decimal:
        return self.quantity * self.unit_price


@dataclass(frozen=True, slots=True)
class Batch:
    item: str
    site: str
    start_date: dt.date
    quantity: Decimal


@dataclass(frozen=True, slots=True)
class Shipment:
    item: str
    from_site: str
    to_site: str
    ship_date: dt.date
    quantity: Decimal


@dataclass(frozen=True, slots=True)
class DatedQuantity:
    """An emergency buy, a closing stock, a shortfall or a demand that an order serves."""

    item: str
    site: str
    date: dt.date
    quantity: Decimal


@dataclass(frozen=True, slots=True)
class AlternateUse:
    parent: str
    component: str
    alternate: str
    site: str
    date: dt.date
    quantity: Decimal  # of the alternate


@dataclass(frozen=True, slots=True)
class Plan:
    orders: tuple[Order, ...] = ()
    production: tuple[Batch, ...] = ()
    shipments: tuple[Shipment, ...] = ()
    emergency: tuple[DatedQuantity, ...] = ()
    substitutions: tuple[AlternateUse, ...] = ()


@dataclass(frozen=True, slots=True)
class Cost:
    purchase: Decimal = ZERO
    ordering: Decimal = ZERO
    production: Decimal = ZERO
    setup: Decimal = ZERO
    transport: Decimal = ZERO
    holding: Decimal = ZERO
    emergency: Decimal = ZERO
    backlog: Decimal = ZERO
    adjustments: Decimal = ZERO  # penalties less rebates

    @property
    def total(self) -> Decimal:
        return sum((getattr(self, part.name) for part in fields(self)), ZERO)


@dataclass(frozen=True, slots=True)
class WindowUse:
    """How much of a cap, commitment or rebate threshold one window takes."""

    origin: Origin
    supplier: str
    items: tuple[str, ...]
    window: DateRange
    used: Decimal
    amount: Decimal
    in_money: bool
    binds: bool  # false for a commitment whose window ends after the horizon


@dataclass(frozen=True, slots=True)
class Violation:
    text: str
    origin: Origin | None = None  # None when it is stock, a resource or a lane that is broken
    order: int | None = None  # its place in the plan's orders


@dataclass(frozen=True, slots=True)
class Replay:
    """A plan played out against a problem, without the solver."""

    cost: Cost
    stock: tuple[DatedQuantity, ...]  # closing stock where not zero; backlog is negative
    safety_shortfalls: tuple[DatedQuantity, ...]
    windows: tuple[WindowUse, ...]
    violations: tuple[Violation, ...]


class SolveStatus(StrEnum):
    SOLVED = "solved"
    INFEASIBLE = "infeasible"  # proven
    OUT_OF_TIME = "out_of_time"  # no plan yet, and no proof that there is none
    CANCELLED = "cancelled"


@dataclass(frozen=True, slots=True)
class Solution:
    status: SolveStatus
    plan: Plan | None = None
    lower_bound: Decimal | None = None
    optimal: bool = False  # proven
