"""Faults that show only when rows are compared."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from planning.tables.definitions import TABLES
from planning.tables.faults import Fault, quoted
from planning.tables.schema import Column, Row, Tables, TableSpec

_MOST_LOOPS = 20


def check_tables(
    tables: Tables, *, currency: str = "", unread: frozenset[str] = frozenset()
) -> list[Fault]:
    """Check cleaned rows against each other. References into `unread` tables are not followed."""
    faults: list[Fault] = []
    for name, rows in tables.items():
        table = TABLES[name]
        faults += _duplicates(table, rows)
        for column in table.columns:
            if column.references and column.references not in unread:
                faults += _unknown_codes(table, column, rows, tables.get(column.references, ()))
    return [*faults, *_contradictions(tables, currency), *_loops(tables)]


def _fault(table: str, row: Row, column: str, cause: str) -> Fault:
    return Fault(cause, row.source or table, row.number, column, table)


def _duplicates(table: TableSpec, rows: Sequence[Row]) -> Iterator[Fault]:
    required = [name for name in table.key if table.column(name).required]
    seen: dict[tuple[str, ...], Row] = {}
    for row in () if table.repeats else rows:
        key = table.key_of(row.values)
        first = seen.setdefault(key, row)
        if first is not row and all(name in row.values for name in required):
            other = f"row {first.number}" if first.number else "another row"
            cause = f"{' / '.join(map(quoted, filter(None, key)))} is a duplicate of {other}"
            yield _fault(table.name, row, required[-1], cause)


def _unknown_codes(
    table: TableSpec, column: Column, rows: Sequence[Row], targets: Sequence[Row]
) -> Iterator[Fault]:
    noun = TABLES[column.references].key[0]
    known = {row.values.get(noun, "") for row in targets}
    unknown = [row for row in rows if (code := row.values.get(column.name)) and code not in known]
    near = {
        _loosely(row.values[field]): row.values[noun]
        for field in ("name", noun)
        for row in (targets if unknown else ())
        if field in row.values and noun in row.values
    }
    for row in unknown:
        code = row.values[column.name]
        cause = f"unknown {noun} {quoted(code)}: it is not in {column.references}"
        if meant := near.get(_loosely(code)):
            cause += f", though {quoted(meant)} is"
        yield _fault(table.name, row, column.name, cause)


def _loosely(code: str) -> str:
    return "".join(filter(str.isalnum, code.casefold())).lstrip("0")


def _contradictions(tables: Tables, currency: str) -> Iterator[Fault]:
    own_units = {
        row.values.get("item"): row.values.get("unit", "ea") for row in tables.get("items", ())
    }

    def backwards(row: Mapping[str, str]) -> bool:
        return row["order_date"] > row["due_date"]

    rules: tuple[tuple[str, str, Callable[[Mapping[str, str]], bool], str], ...] = (
        (
            "lanes",
            "to_site",
            lambda row: row["from_site"] == row["to_site"],
            "the lane ends where it starts",
        ),
        (
            "alternates",
            "alternate",
            lambda row: row["component"] == row["alternate"],
            "a part cannot be its own alternate",
        ),
        ("open_orders", "order_date", backwards, "it is after the due date"),
        ("past_orders", "order_date", backwards, "it is after the due date"),
        (
            "rates",
            "rate",
            lambda row: row["currency"] == currency and row["rate"] != "1",
            "the rate of the plan's own currency must be 1",
        ),
        (
            "units",
            "equals",
            lambda row: own_units[row["item"]] == row["unit"] and row["equals"] != "1",
            "the part's own unit must equal 1",
        ),
    )
    for table, column, broken, cause in rules:
        for row in tables.get(table, ()):
            try:
                if broken(row.values):
                    yield _fault(table, row, column, cause)
            except KeyError:
                continue  # an optional value, or one whose own fault is already reported


def _loops(tables: Tables) -> Iterator[Fault]:
    """An alternate counts as a component of every assembly in which it may stand in."""
    lines = {
        (row.values["parent"], row.values["component"]): row
        for row in tables.get("bom", ())
        if {"parent", "component"} <= row.values.keys()
    }
    stand_ins = defaultdict(list)
    for row in tables.get("alternates", ()):
        stand_ins[row.values.get("parent"), row.values.get("component")].append(row)
    edges = {
        (parent, row.values["alternate"]): ("alternates", "alternate", row)
        for parent, component in lines
        for row in (*stand_ins.get((parent, component), ()), *stand_ins.get((None, component), ()))
        if "alternate" in row.values
    } | {edge: ("bom", "component", row) for edge, row in lines.items()}
    for _ in range(_MOST_LOOPS):
        loop = _find_loop(list(edges))
        if not loop:
            return
        closing = max(pairwise(loop), key=lambda edge: edges[edge][2].number)
        table, column, row = edges.pop(closing)
        start = loop.index(closing[1])
        named = " needs ".join([*loop[start:-1], *loop[: start + 1]])
        yield _fault(table, row, column, f"the bom is circular: {named}")


def _find_loop(edges: Sequence[tuple[str, str]]) -> list[str]:
    graph: TopologicalSorter[str] = TopologicalSorter()
    for parent, component in edges:
        graph.add(component, parent)
    try:
        graph.prepare()
    except CycleError as error:
        return list(error.args[1])
    return []
