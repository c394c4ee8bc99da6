"""Collects what an ERP's rows come to in our tables, and accounts for all that does not fit."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from contracts.domain.wording import listed
from planning.domain.master import Settings
from planning.tables.cells import plain
from planning.tables.definitions import TABLES
from planning.tables.faults import Fault, name_rows, quoted
from planning.tables.forms import clean_row
from planning.tables.schema import Row, Tables

_FIRST_SITE = "MAIN"
_CODE_AND_NAME = re.compile(r"\[([^\]]+)\] ?(.*)")
_SIZES = {
    "count": {"ea": "1", "pair": "2", "dozen": "12", "dozens": "12", "hundreds": "100"},
    "weight": {
        "mg": "0.001",
        "g": "1",
        "gram": "1",
        "kg": "1000",
        "t": "1000000",
        "tonne": "1000000",
        "oz": "28.349523125",
        "lb": "453.59237",
    },
    "length": {
        "mm": "1",
        "cm": "10",
        "m": "1000",
        "meter": "1000",
        "km": "1000000",
        "in": "25.4",
        "ft": "304.8",
    },
    "volume": {"ml": "1", "l": "1000", "litre": "1000", "m³": "1000000"},
}
_NO = frozenset({"0", "false", "no"})


@dataclass(slots=True)
class Conversion:
    sheets: Mapping[str, Sequence[Row]]  # the ERP's cleaned rows, by layout
    known: Tables
    settings: Settings | None
    chosen_site: str
    rows: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    terms: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))  # by document
    replaced: set[str] = field(default_factory=set)  # the tables that it gives in full
    faults: list[Fault] = field(default_factory=list)
    _keyed: dict[tuple[str, tuple[str, ...]], Row] = field(default_factory=dict)
    _names: dict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    _values: dict[tuple[str, tuple[str, ...]], dict[str, str]] = field(default_factory=dict)
    _left_out: dict[tuple[str, str], list[int]] = field(default_factory=lambda: defaultdict(list))
    _implied: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def __post_init__(self) -> None:
        for table in ("sites", "suppliers", "items", "units"):
            for row in self.known.get(table, ()):
                self._learn(table, row.values)

    def read(self, layout: str, *replaces: str) -> Sequence[Row]:
        """A layout's rows. If it was given, it stands for these tables even when it is empty."""
        for table in replaces if layout in self.sheets else ():
            self.rows.setdefault(table, [])
            self.replaced.add(table)
        return self.sheets.get(layout, ())

    def add(self, table: str, origin: Row, *, adding: Sequence[str] = (), **typed: object) -> None:
        """Rows with one key become one row. The columns in `adding` are summed."""
        texts = {
            name: plain(round(value, 12))
            if isinstance(value, Decimal) and value.adjusted() < 15
            else value
            for name, value in typed.items()
        }
        values, faults = clean_row(table, texts)
        for column, cause in faults.items():
            self.fail(origin, column, cause)
        row = Row(values, origin.number, origin.source)
        spec = TABLES[table]
        first = row if spec.repeats else self._keyed.setdefault((table, spec.key_of(values)), row)
        if first is row:
            self.rows[table].append(row)
        for name, value in values.items() if first is not row else ():
            if name in adding:
                first.values[name] = plain(Decimal(first.values.get(name, 0)) + Decimal(value))
            first.values.setdefault(name, value)
        if table in {"sites", "suppliers", "items", "units"}:
            self._learn(table, first.values)

    def term(self, document: str, origin: Row, **values: object) -> None:
        """A row of the price list that the ERP's vendor terms become."""
        texts = {
            name: plain(value) if isinstance(value, Decimal) else str(value)
            for name, value in values.items()
            if value not in {None, ""}
        }
        if "price" in texts and "currency" not in texts and self.settings:
            texts["currency"] = self.settings.currency
            self.note(
                origin, f"no currency is given, so prices are taken as {self.settings.currency}"
            )
        self.terms[document].append(Row(texts, origin.number, origin.source))

    def note(self, origin: Row, what: str) -> None:
        self._left_out[origin.source, what].append(origin.number)

    def fail(self, origin: Row, column: str, cause: str) -> None:
        self.faults.append(Fault(cause, origin.source, origin.number, column))

    def notices(self) -> Iterator[str]:
        for (source, what), numbers in self._left_out.items():
            yield f"{', '.join(filter(None, [source, name_rows(numbers)]))}: {what}"
        for table, codes in self._implied.items():
            yield f"added to {table}, since the export mentions them: {listed(codes, most=10)}"

    def also_called(self, table: str, name: str, code: str) -> None:
        if name:
            self._names[table].setdefault(name.casefold(), code)

    def item(self, origin: Row, printed: str, unit: str = "") -> str:
        """Odoo prints a product as "[CODE] Name"."""
        found = _CODE_AND_NAME.fullmatch(printed)
        if found and ("items", (printed,)) not in self._values:
            return self._code("items", origin, found[1], name=found[2], unit=unit)
        return self._code("items", origin, printed, unit=unit)

    def supplier(self, origin: Row, printed: str) -> str:
        return self._code("suppliers", origin, printed)

    def site(self, origin: Row, printed: str = "") -> str:
        """With none printed: the chosen site, or the only one there is."""
        if printed or self.chosen_site:
            return self._code("sites", origin, printed or self.chosen_site)
        sites = sorted(set(self._names["sites"].values())) or [_FIRST_SITE]
        if len(sites) > 1:
            self.fail(
                origin, "", f'the export names no site: choose one, such as site = "{sites[0]}"'
            )
        self.note(origin, f"no site is named, so {sites[0]} is taken")
        return self._code("sites", origin, sites[0])

    def suppliers_of(self) -> dict[str, list[str]]:
        sellers: dict[str, list[str]] = defaultdict(list)
        for row in (*self.known.get("sources", ()), *self.rows.get("sources", ())):
            item, supplier = row.values.get("item", ""), row.values.get("supplier", "")
            if supplier not in sellers[item]:
                sellers[item].append(supplier)
        return sellers

    def in_own_unit(self, origin: Row, item: str, amount: Decimal, unit: str) -> Decimal:
        own = self._values.get(("items", (item,)), {}).get("unit", "ea")
        if unit in {"", own}:
            return amount
        if pack := self._values.get(("units", (item, unit))):
            return amount * Decimal(pack.get("equals", 1))
        for sizes in _SIZES.values():
            if unit in sizes and own in sizes:
                return amount * Decimal(sizes[unit]) / Decimal(sizes[own])
        self.fail(
            origin,
            "",
            f"{quoted(item)} is counted in {own}: add its {quoted(unit)} to the units table",
        )
        return amount

    def _code(self, table: str, origin: Row, printed: str, **others: str) -> str:
        if not printed or (table, (printed,)) in self._values:
            return printed
        if code := self._names[table].get(printed.casefold()):
            return code
        self._implied[table].append(printed)
        self.add(table, origin, adding=(), **{TABLES[table].key[0]: printed}, **others)
        return printed

    def _learn(self, table: str, values: dict[str, str]) -> None:
        key = TABLES[table].key_of(values)
        self._values[table, key] = self._values.get((table, key), {}) | values
        for name in (key[0], values.get("name", "")):
            self.also_called(table, name, key[0])


def amount(row: Row, name: str, default: int = 0) -> Decimal:
    return Decimal(row.values.get(name, default))


def is_off(row: Row, name: str) -> bool:
    return row.values.get(name, "").lower() in _NO


def is_on(row: Row, name: str) -> bool:
    return name in row.values and not is_off(row, name)


def families(rows: Sequence[Row], *parent_columns: str) -> list[tuple[Row, list[Row]]]:
    """Each record with its lines. Further lines leave its own cells blank, or repeat them."""
    heads = [[row.values.get(name) for name in parent_columns] for row in rows]
    repeats = all(map(any, heads))
    found: list[tuple[Row, list[Row]]] = []
    for index, row in enumerate(rows):
        if not found or (heads[index] != heads[index - 1] if repeats else any(heads[index])):
            found.append((row, []))
        found[-1][1].append(row)
    return found
