"""Which table a sheet is: by choice, by an ERP's own headings, by name, or by its columns."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from contracts.ingest.grids import Grid
from planning.tables.choices import Choices
from planning.tables.definitions import TABLES
from planning.tables.headings import Header, find_header, fold
from planning.tables.schema import TableSpec

LAYOUTS = {**TABLES}


def recognise(
    file: str, grids: Sequence[Grid], choices: Choices, *, guess: bool
) -> list[Header | None]:
    """A header for each grid that is a table. Only with `guess` do columns alone decide."""
    shown = [grid for grid in grids if grid.rows and not grid.hidden]
    headers: list[Header | None] = []
    for grid in grids:
        if grid.name in choices.tables:
            table = LAYOUTS.get(choices.tables[grid.name])
            headers.append(_header(grid, table, choices) if table else None)
        elif grid.hidden or (not grid.rows and len(grids) > 1):
            headers.append(None)
        else:
            names = [grid.name, PurePath(file).stem]
            first = not shown or grid is shown[0]
            headers.append(_own_table(grid, names if first else names[:1], choices, guess))
    return headers


def named_table(
    name: str, tables: Sequence[TableSpec] = tuple(TABLES.values())
) -> TableSpec | None:
    wanted = _singular(name)
    return next(
        (
            table
            for table in tables
            if wanted in map(_singular, (table.name, table.label, *table.synonyms))
        ),
        None,
    )


def _singular(name: str) -> str:
    return fold(name).removesuffix("s")


def _header(grid: Grid, table: TableSpec, choices: Choices) -> Header:
    return find_header(grid, table, choices.columns.get(table.name, {}))


def _own_table(grid: Grid, names: list[str], choices: Choices, guess: bool) -> Header | None:
    if guess:  # uploads are often called "demand (2)" or "Demand 2027-01"
        names = [*names, *(re.sub(r"[\d\W_]+$", "", name) for name in names)]
    named = [_header(grid, table, choices) for name in names if (table := named_table(name))]
    if named or not guess:
        return next((header for header in named if not header.missing), next(iter(named), None))
    fits = [_header(grid, table, choices) for table in TABLES.values()]
    fits = sorted((each for each in fits if not each.missing), key=lambda each: -each.score)
    if not fits or (len(fits) > 1 and fits[0].score == fits[1].score):
        return None
    return fits[0] if fits[0].score * 2 > sum(map(bool, fits[0].headings)) else None
