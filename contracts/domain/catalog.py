"""The master data that terms are linked to. Each class is one row of the table of that name."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True, slots=True)
class Site:
    site: str
    name: str = ""
    region: str = ""


@dataclass(frozen=True, slots=True)
class Supplier:
    supplier: str
    name: str = ""
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Item:
    item: str
    name: str = ""
    unit: str = "ea"
    aliases: tuple[str, ...] = ()
    family: str = ""
    unit_cost: Decimal | None = None
    holding_cost: Decimal | None = None
    emergency_cost: Decimal | None = None
    backlog_cost: Decimal | None = None


@dataclass(frozen=True, slots=True)
class UnitConversion:
    item: str
    unit: str
    equals: Decimal


@dataclass(frozen=True, slots=True)
class Source:
    supplier: str
    item: str
    site: str = ""  # blank: any
    supplier_part: str = ""
    order_cost: Decimal = Decimal(0)


@dataclass(frozen=True, slots=True)
class Rate:
    currency: str
    rate: Decimal


@dataclass(frozen=True, slots=True)
class Catalog:
    currency: str
    sites: tuple[Site, ...]
    suppliers: tuple[Supplier, ...]
    items: tuple[Item, ...]
    sources: tuple[Source, ...]
    units: tuple[UnitConversion, ...] = ()
    rates: tuple[Rate, ...] = ()
