"""Cleaned rows to master data, and back."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from contracts.domain.catalog import Item, Rate, Site, Source, Supplier, UnitConversion
from planning.domain import master
from planning.domain.master import MasterData, Settings
from planning.tables.cells import plain
from planning.tables.checks import check_tables
from planning.tables.definitions import TABLES
from planning.tables.faults import TableError
from planning.tables.schema import Kind, Row, Tables, TableSpec

_ROW_TYPES: dict[str, Callable[..., object]] = {
    "sites": Site,
    "suppliers": Supplier,
    "items": Item,
    "units": UnitConversion,
    "sources": Source,
    "bom": master.BomLine,
    "alternates": master.Alternate,
    "production": master.ProductionStep,
    "resources": master.Resource,
    "lanes": master.Lane,
    "stock": master.Stock,
    "open_orders": master.PlacedOrder,
    "past_orders": master.PlacedOrder,
    "demand": master.Demand,
    "rates": Rate,
    "holidays": master.Holiday,
}


def build_master(settings: Settings, tables: Tables) -> MasterData:
    """Raises TableError with every fault. Leave `past_orders` out if it was never given."""
    if faults := check_tables(tables, currency=settings.currency):
        raise TableError(faults)
    built: dict[str, Any] = {name: _build(TABLES[name], rows) for name, rows in tables.items()}
    return MasterData(settings, **built)


def tables_of(data: MasterData) -> dict[str, list[Row]]:
    """The rows from which `build_master` gives the same master data again."""
    return {
        name: [Row(_values(table, record), number) for number, record in enumerate(records, 2)]
        for name, table in TABLES.items()
        if (records := getattr(data, name)) is not None
    }


def typed_value(kind: Kind, value: str) -> object:
    if kind is Kind.DAYS:
        return int(value)
    if kind is Kind.DATE:
        return date.fromisoformat(value)
    if kind is Kind.LIST:
        return tuple(value.split("|"))
    return Decimal(value) if kind.numeric else value


def _build(table: TableSpec, rows: Sequence[Row]) -> tuple[object, ...]:
    kinds = {column.name: column.kind for column in table.columns}
    typed, make = cache(typed_value), _ROW_TYPES[table.name]
    return tuple(
        make(**{name: typed(kinds[name], value) for name, value in row.values.items()})
        for row in rows
    )


def _values(table: TableSpec, record: object) -> dict[str, str]:
    texts = ((column.name, _text(getattr(record, column.name))) for column in table.columns)
    return {name: text for name, text in texts if text}


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return "|".join(value)
    return plain(value) if isinstance(value, Decimal) else "" if value is None else str(value)
