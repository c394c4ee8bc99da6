"""Workbooks and delimited text: one table for each sheet, each on a page of its own."""

from contracts.domain.errors import BadInputError
from contracts.ingest.draft import Draft
from contracts.ingest.grids import read_grids
from contracts.ingest.writing import write_grid, write_skipped


def write_sheets(draft: Draft, name: str, data: bytes) -> None:
    try:
        grids = read_grids(name, data)
    except BadInputError as error:
        raise BadInputError(str(error).removeprefix(f"{name}: ")) from error
    for grid in grids:
        for notice in grid.notices:
            draft.notice(f"{notice[0].upper()}{notice[1:]}.")
        if not grid.rows:
            continue
        if grid.hidden:
            draft.notice(f"The sheet {grid.name} is hidden, and was read like the others.")
        draft.page_breaks.append(draft.length)
        if len(grids) > 1:
            write_skipped(draft, grid.name)
        if table := write_grid(draft, grid.rows, grid.merges, grid.name):
            draft.blocks.append(table)
