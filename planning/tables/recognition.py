"""Which table a sheet is: by choice, by an ERP's own headings, by name, or by its columns."""

import re
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from contracts.ingest.grids import Grid
from planning.tables.choices import Choices
from planning.tables.definitions import TABLES
from planning.tables.erp import ERP_LAYOUTS
from planning.tables.erp.frepple_layouts import NOT_MODELLED, TELLTALE_SHEETS
from planning.tables.headings import SEARCHED_ROWS, Header, find_header, fold, spellings
from planning.tables.schema import TableSpec

LAYOUTS = TABLES | ERP_LAYOUTS
GUIDE_SHEET = "Read me"  # marks our template, whose unfilled sheets say nothing


def recognise(
    file: str, grids: Sequence[Grid], choices: Choices, *, guess: bool
) -> Iterator[Header | str]:
    """For each grid its header, or why it is not read (blank if it holds nothing).

    Only with `guess` do columns alone decide.
    """
    shown = [grid for grid in grids if grid.rows and not grid.hidden]
    fewest_rows = 2 if any(grid.name == GUIDE_SHEET for grid in grids) else 1
    frepple = any(_singular(grid.name) in map(_singular, TELLTALE_SHEETS) for grid in shown)
    for grid in grids:
        names = [grid.name, PurePath(file).stem] if not shown or grid is shown[0] else [grid.name]
        if grid.name in choices.tables:
            table = LAYOUTS.get(choices.tables[grid.name])
            yield _header(grid, table, choices) if table else "you chose no table for it"
        elif grid.hidden:
            yield "it is hidden"
        elif grid.name == GUIDE_SHEET or (len(grids) > 1 and len(grid.rows) < fewest_rows):
            yield ""
        else:
            own = None if frepple else _own_table(grid, names, choices, guess)
            yield _better(own, _erp_layout(grid, names, choices, frepple)) or _why_not(names)


def named_table(name: str) -> TableSpec | None:
    wanted = _singular(name)
    for table in TABLES.values():
        if wanted in map(_singular, (table.name, table.label, *table.synonyms)):
            return table
    return None


def _singular(name: str) -> str:
    return fold(name).removesuffix("s")


def _why_not(names: Sequence[str]) -> str:
    known = (
        why for sheet, why in NOT_MODELLED.items() if _singular(sheet) in map(_singular, names)
    )
    return next(known, "it is none of the tables that we plan with")


def _header(grid: Grid, table: TableSpec, choices: Choices) -> Header:
    return find_header(grid, table, choices.columns.get(table.name, {}))


def _better(own: Header | None, erp: Header | None) -> Header | None:
    if own and erp and not own.missing:
        return erp if erp.score > own.score else own
    return erp or own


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


def _erp_layout(grid: Grid, names: list[str], choices: Choices, frepple: bool) -> Header | None:
    printed = {
        each for row in grid.rows[:SEARCHED_ROWS] for cell in row for each in spellings(cell.text)
    }

    def is_named(layout: TableSpec) -> bool:
        # "items" is ours and "item" is frePPLe's, unless the workbook as a whole is theirs.
        same = _singular if frepple or " " in layout.synonyms[0] else fold
        return not set(map(same, layout.synonyms)).isdisjoint(map(same, names))

    fits = [
        _header(grid, layout, choices)
        for layout in ERP_LAYOUTS.values()
        if (layout.synonyms and is_named(layout))
        or printed.intersection(map(fold, layout.signature))
    ]
    complete = [
        each for each in fits if not each.missing or (frepple and each.table.system == "frePPLe")
    ]
    return max(complete, key=lambda each: each.score, default=None)
