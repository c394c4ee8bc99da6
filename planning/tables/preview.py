"""Read uploaded files to a preview: everything that an import would do, with nothing done yet."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from contracts.domain.errors import BadInputError
from contracts.ingest.grids import read_grids
from planning.domain.master import Settings
from planning.tables.choices import Ambiguity, Choices
from planning.tables.definitions import TABLES
from planning.tables.erp import ERP_LAYOUTS, convert
from planning.tables.erp.conversion import Conversion
from planning.tables.erp.price_list import write_price_list
from planning.tables.faults import Fault
from planning.tables.recognition import recognise
from planning.tables.schema import Row, Tables
from planning.tables.sheets import SheetPreview, read_sheet

MOST_BYTES = 200_000_000


class Upload(NamedTuple):
    name: str
    data: bytes
    choices: Choices = Choices()


class DerivedDocument(NamedTuple):
    """An ERP's vendor terms as a price list, to be read like any other document."""

    name: str
    data: bytes


@dataclass(frozen=True, slots=True)
class Preview:
    sheets: tuple[SheetPreview, ...] = ()
    tables: Tables = field(default_factory=dict)  # each replaces the table of its name
    additions: Tables = field(default_factory=dict)  # added to their tables, or merged in by key
    documents: tuple[DerivedDocument, ...] = ()
    faults: tuple[Fault, ...] = ()
    ambiguities: tuple[Ambiguity, ...] = ()
    notices: tuple[str, ...] = ()  # all that was assumed, ignored or left out

    @property
    def ready(self) -> bool:
        return not self.faults and not self.ambiguities

    def applied_to(self, current: Tables) -> dict[str, Sequence[Row]]:
        """All the tables as they would then stand. Give these to `check_tables`."""
        tables = {**current, **self.tables}
        for name, additions in self.additions.items():
            key_of = TABLES[name].key_of
            rows = list(tables.get(name, ()))
            places = {key_of(row.values): place for place, row in enumerate(rows)}
            for row in additions:
                place = places.setdefault(key_of(row.values), len(rows))
                if place == len(rows):
                    rows.append(row)
                else:
                    rows[place] = rows[place]._replace(values=rows[place].values | row.values)
            tables[name] = rows
        return tables


def preview_file(
    name: str,
    data: bytes,
    choices: Choices | None = None,
    *,
    settings: Settings | None = None,
    current: Tables | None = None,
) -> Preview:
    """Never raises on a bad file: its faults are in the preview."""
    preview = preview_files(
        [Upload(name, data, choices or Choices())], settings=settings, current=current
    )
    if preview.faults or any(sheet.table for sheet in preview.sheets):
        return preview
    cause = "no sheet's name or headings match a table: choose the table that it holds"
    return replace(preview, faults=(Fault(cause, name),))


def preview_files(
    uploads: Iterable[Upload],
    *,
    settings: Settings | None = None,
    current: Tables | None = None,
    guess: bool = True,
) -> Preview:
    """`current` lets an ERP export name the parts and sites that are already known."""
    sheets: list[SheetPreview] = []
    site = ""
    for upload in uploads:
        sheets += _read(upload, settings, guess)
        site = site or upload.choices.site
    tables, clashes = _own_tables(sheets)
    preview = Preview(
        tuple(sheets),
        tables,
        faults=(*(fault for sheet in sheets for fault in sheet.faults), *clashes),
        ambiguities=tuple(each for sheet in sheets for each in sheet.ambiguities),
        notices=tuple(f"{sheet.source}: {notice}" for sheet in sheets for notice in sheet.notices),
    )
    exported: dict[str, list[Row]] = {}
    for sheet in (sheet for sheet in sheets if sheet.table in ERP_LAYOUTS and sheet.legible):
        faulty = {fault.row for fault in sheet.faults}
        exported.setdefault(sheet.table, []).extend(
            row for row in sheet.rows if row.number not in faulty
        )
    if not exported or preview.ambiguities:
        return preview
    conversion = Conversion(exported, {**(current or {}), **tables}, settings, site)
    convert(conversion)
    return _with_conversion(preview, conversion)


def _with_conversion(preview: Preview, conversion: Conversion) -> Preview:
    """An ERP adds to the master tables, which hold more than it knows, and replaces the others."""
    additions: dict[str, Sequence[Row]] = {
        name: [] for name in ("sites", "suppliers", "items", "sources")
    }
    tables, faults = dict(preview.tables), [*preview.faults, *dict.fromkeys(conversion.faults)]
    for name, rows in conversion.rows.items():
        if name not in conversion.replaced:
            key_of = TABLES[name].key_of
            own = {key_of(row.values): row.values for row in preview.tables.get(name, ())}
            additions[name] = [
                row._replace(values=row.values | own.get(key_of(row.values), {})) for row in rows
            ]
        elif name in tables and rows:
            faults.append(
                Fault(
                    f"the {name} table is given twice: keep one of them", rows[0].source, table=name
                )
            )
        else:
            tables.setdefault(name, rows)
    return replace(
        preview,
        tables=tables,
        additions=additions,
        documents=tuple(
            DerivedDocument(f"{name}.csv", write_price_list(rows))
            for name, rows in conversion.terms.items()
        ),
        faults=tuple(faults),
        notices=(*preview.notices, *conversion.notices()),
    )


def _read(upload: Upload, settings: Settings | None, guess: bool) -> Iterator[SheetPreview]:
    name, data, choices = upload
    try:
        if len(data) > MOST_BYTES:
            raise BadInputError(f"it is larger than {MOST_BYTES // 1_000_000} MB")
        grids = read_grids(name, data)
    except BadInputError as error:
        fault = Fault(str(error).removeprefix(f"{name}: "), name)
        yield SheetPreview(name, "", name, faults=(fault,), legible=False)
        return
    for grid, header in zip(grids, recognise(name, grids, choices, guess=guess), strict=True):
        source = f"{name}, sheet {grid.name}" if len(grids) > 1 else name
        sheet = SheetPreview(name, grid.name, source)
        if not isinstance(header, str):
            yield read_sheet(sheet, grid, header, choices, settings)
        elif header:
            yield replace(sheet, notices=(f"not read, since {header}",))


def _own_tables(sheets: Sequence[SheetPreview]) -> tuple[Mapping[str, Sequence[Row]], list[Fault]]:
    first: dict[str, SheetPreview] = {}
    clashes = []
    for sheet in (sheet for sheet in sheets if sheet.table in TABLES and sheet.legible):
        if (other := first.setdefault(sheet.table, sheet)) is not sheet:
            cause = f"{other.source} also holds the {sheet.table} table: keep one of them"
            clashes.append(Fault(cause, sheet.source, table=sheet.table))
    return {table: sheet.rows for table, sheet in first.items()}, clashes
