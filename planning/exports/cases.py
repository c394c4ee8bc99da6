"""A case's tables as files: blank to fill in, or whole, to be imported again."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain
from typing import cast

from contracts.domain.questions import Answer
from planning.domain.master import MasterData
from planning.tables import TABLES, Kind, Row, TableSpec, tables_of, write_answers, write_plan_file
from planning.tables import withdrawn as withdrawn_file
from planning.tables.building import typed_value
from planning.tables.recognition import GUIDE_SHEET
from planning.tables.writer import DATE_FORMAT, TEXT_FORMAT, CellValue, Sheet, write_csv, write_xlsx
from planning.tables.zipping import stream_zip

_GUIDE_HEADINGS = ("Sheet", "Column", "Required", "Meaning")
_LONGEST_NAME = 255  # bytes, on most file systems


def table_sheet(table: str, rows: Iterable[Row] = ()) -> Sheet:
    spec = TABLES[table]
    formats = {
        column.name: DATE_FORMAT if column.kind is Kind.DATE else TEXT_FORMAT
        for column in spec.columns
        if not column.kind.numeric
    }
    return Sheet(
        table,
        [column.name for column in spec.columns],
        (_cells(spec, row) for row in rows),
        formats,
    )


def template_workbook() -> bytes:
    """Code columns are formatted as text, so that typing 00123 keeps its zeros."""
    return write_xlsx([Sheet(GUIDE_SHEET, _GUIDE_HEADINGS, _guide()), *map(table_sheet, TABLES)])


def tables_workbook(master: MasterData) -> bytes:
    return write_xlsx(table_sheet(name, rows) for name, rows in tables_of(master).items())


def case_archive(
    master: MasterData, documents: Iterable[tuple[str, bytes]], answers: Sequence[Answer] = ()
) -> bytes:
    return b"".join(stream_case(master, documents, answers))


def stream_case(
    master: MasterData,
    documents: Iterable[tuple[str, bytes]],
    answers: Sequence[Answer] = (),
    withdrawn: Collection[str] = (),
) -> Iterator[bytes]:
    """A ZIP of the case folder. `documents` are the originals, each with its name."""
    listed = [(withdrawn_file.FILE, withdrawn_file.write_withdrawn(withdrawn))] if withdrawn else []
    files = chain(listed, _case_files(master, documents, answers))
    return stream_zip((path, [data]) for path, data in files)


def _case_files(
    master: MasterData, documents: Iterable[tuple[str, bytes]], answers: Sequence[Answer]
) -> Iterator[tuple[str, bytes]]:
    yield "plan.toml", write_plan_file(master.settings)
    for name, rows in tables_of(master).items():
        yield f"{name}.csv", write_csv(table_sheet(name, rows))
    yield "answers.json", write_answers(answers)
    copies: dict[str, int] = {}
    for name, data in documents:
        short = name.encode()[-_LONGEST_NAME:].decode(errors="ignore")
        safe = re.sub(r"^[.~]|[\\/:\x00-\x1f]", "_", short) or "document"
        copy = copies[safe.casefold()] = copies.get(safe.casefold(), 0) + 1
        yield f"documents/{f'copy {copy}/' if copy > 1 else ''}{safe}", data


def _cells(table: TableSpec, row: Row) -> list[CellValue]:
    def cell(kind: Kind, value: str | None) -> CellValue:
        return (
            value
            if value is None or kind is Kind.LIST
            else cast(CellValue, typed_value(kind, value))
        )

    return [cell(column.kind, row.values.get(column.name)) for column in table.columns]


def _guide() -> Iterator[Sequence[CellValue]]:
    yield "", "", "", "Fill in the sheets that you need. A sheet with no rows is passed over."
    for table in TABLES.values():
        yield table.name, "", "yes" if table.required else "", f"{table.label}. {table.help}"
        for column in table.columns:
            meaning = f"{column.label}. {column.help}".strip()
            yield "", column.name, "yes" if column.required else "", meaning
