"""A case's settings and tables. Each class is one row, and its fields are the columns."""

import datetime as dt
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from contracts.domain.catalog import Catalog, Item, Rate, Site, Source, Supplier, UnitConversion


class Period(StrEnum):
    DAY = "day"
    WEEK = "week"
    MONTH = "month"


class Service(StrEnum):
    STRICT = "strict"
    BACKLOG = "backlog"


@dataclass(frozen=True, slots=True)
class Settings:
    start: dt.date
    period: Period
    periods: int
    currency: str
    service: Service = Service.STRICT
    carrying_rate: Decimal = Decimal("0.2")


@dataclass(frozen=True, slots=True)
class BomLine:
    parent: str
    component: str
    quantity: Decimal
    scrap: Decimal = Decimal(0)


@dataclass(frozen=True, slots=True)
class Alternate:
    component: str
    alternate: str
    parent: str = ""  # blank: any
    quantity: Decimal = Decimal(1)  # of the alternate, for one of the component
    approval: str = ""


@dataclass(frozen=True, slots=True)
class ProductionStep:
    item: str
    site: str
    lead_time_days: int = 0
    unit_cost: Decimal = Decimal(0)
    setup_cost: Decimal = Decimal(0)
    resource: str = ""
    load: Decimal = Decimal(1)


@dataclass(frozen=True, slots=True)
class Resource:
    resource: str
    capacity: Decimal


@dataclass(frozen=True, slots=True)
class Lane:
    from_site: str
    to_site: str
    item: str = ""  # blank: any, and they share the capacity
    lead_time_days: int = 0
    unit_cost: Decimal = Decimal(0)
    capacity: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Stock:
    site: str
    item: str
    on_hand: Decimal = Decimal(0)
    safety_stock: Decimal = Decimal(0)


@dataclass(frozen=True, slots=True)
class PlacedOrder:
    supplier: str
    item: str
    site: str
    quantity: Decimal
    due_date: dt.date
    order_date: dt.date | None = None


@dataclass(frozen=True, slots=True)
class Demand:
    site: str
    item: str
    date: dt.date
    quantity: Decimal


@dataclass(frozen=True, slots=True)
class Holiday:
    date: dt.date
    supplier: str = ""  # blank: all


@dataclass(frozen=True, slots=True)
class MasterData:
    settings: Settings
    sites: tuple[Site, ...] = ()
    suppliers: tuple[Supplier, ...] = ()
    items: tuple[Item, ...] = ()
    units: tuple[UnitConversion, ...] = ()
    sources: tuple[Source, ...] = ()
    bom: tuple[BomLine, ...] = ()
    alternates: tuple[Alternate, ...] = ()
    production: tuple[ProductionStep, ...] = ()
    resources: tuple[Resource, ...] = ()
    lanes: tuple[Lane, ...] = ()
    stock: tuple[Stock, ...] = ()
    open_orders: tuple[PlacedOrder, ...] = ()
    past_orders: tuple[PlacedOrder, ...] | None = None  # absent is not the same as empty
    demand: tuple[Demand, ...] = ()
    rates: tuple[Rate, ...] = ()
    holidays: tuple[Holiday, ...] = ()

    @property
    def catalog(self) -> Catalog:
        return Catalog(
            currency=self.settings.currency,
            sites=self.sites,
            suppliers=self.suppliers,
            items=self.items,
            sources=self.sources,
            units=self.units,
            rates=self.rates,
        )


def supplier_names(suppliers: Collection[Supplier]) -> dict[str, str]:
    """What a sentence calls each supplier, by code. Namesakes are told apart by their codes."""
    bearers = Counter(row.name for row in suppliers)
    return {
        row.supplier: f"{row.name} ({row.supplier})" if bearers[row.name] > 1 else row.name
        for row in suppliers
        if row.name
    }
