"""A case folder: plan.toml, tables, documents/, answers.json and withdrawn.json."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from contracts.domain.errors import BadInputError
from contracts.domain.questions import Answer
from planning.domain.master import MasterData
from planning.tables import answers as answers_file
from planning.tables import settings as plan_file
from planning.tables import withdrawn as withdrawn_file
from planning.tables.building import build_master
from planning.tables.checks import check_tables
from planning.tables.choices import Choices
from planning.tables.definitions import TABLES
from planning.tables.faults import Fault, TableError
from planning.tables.preview import DerivedDocument, Preview, Upload, preview_files
from planning.tables.recognition import named_table
from planning.tables.schema import Tables
from planning.tables.settings import PlanFile

T = TypeVar("T")
DOCUMENTS = "documents"
_TABLE_SUFFIXES = {".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods"}
_LITTER = {"thumbs.db", "desktop.ini", "__macosx"}


@dataclass(frozen=True, slots=True)
class CaseFolder:
    master: MasterData
    documents: tuple[Path, ...]
    answers: tuple[Answer, ...] = ()
    notices: tuple[str, ...] = ()
    derived: tuple[DerivedDocument, ...] = ()  # to be read beside `documents`
    withdrawn: frozenset[str] = frozenset()  # the SHA-256 of attachments to leave out


def read_case(folder: Path) -> CaseFolder:
    """Raises TableError with every fault in every file."""
    try:
        if not folder.is_dir():
            raise BadInputError(
                f"{folder} {'is not a folder' if folder.exists() else 'does not exist'}"
            )
        return _read_case(folder)
    except OSError as error:
        raise BadInputError(f"{error.filename or folder}: {error.strerror}") from error


def _read_case(folder: Path) -> CaseFolder:
    entries = entries_of(folder)
    named = {path.name.lower(): path for path in entries}
    faults: list[Fault] = []
    if plan_file.FILE not in named:
        faults.append(
            Fault(
                "this file is missing; it sets start, period, periods and currency", plan_file.FILE
            )
        )
    plan = _attempt(plan_file.read_plan_file, named.get(plan_file.FILE), faults)
    answers = _attempt(answers_file.read_answers, named.get(answers_file.FILE), faults)
    withdrawn = _attempt(withdrawn_file.read_withdrawn, named.get(withdrawn_file.FILE), faults)
    paths = [path for path in entries if _is_table_file(path)]
    uploads = (Upload(path.name, path.read_bytes(), _choices(plan, path.name)) for path in paths)
    preview = preview_files(uploads, settings=plan.settings if plan else None, guess=False)
    tables = preview.applied_to({})
    faults += [*preview.faults, *(each.fault for each in preview.ambiguities)]
    unread = _unread(preview)
    faults += _missing(tables, unread, preview)
    if faults or plan is None:
        unread |= {name for name, table in TABLES.items() if table.required} - tables.keys()
        currency = plan.settings.currency if plan else ""
        raise TableError([*faults, *check_tables(tables, currency=currency, unread=unread)])
    own = (plan_file.FILE, answers_file.FILE, withdrawn_file.FILE, DOCUMENTS)
    used = {*paths, *map(named.get, own)}
    stray = [
        f"{path.name}: not read, since it is no table and is not under {DOCUMENTS}/"
        for path in entries
        if path not in used
    ]
    return CaseFolder(
        build_master(plan.settings, tables),
        tuple(_documents(named[DOCUMENTS], frozenset())) if DOCUMENTS in named else (),
        answers or (),
        (*preview.notices, *stray),
        preview.documents,
        withdrawn or frozenset(),
    )


def entries_of(folder: Path) -> list[Path]:
    """Without what office programs and file managers leave behind."""
    return sorted(
        path
        for path in folder.iterdir()
        if not path.name.startswith((".", "~$")) and path.name.lower() not in _LITTER
    )


def _is_table_file(path: Path) -> bool:
    suffix = path.suffix.lower()
    return suffix in _TABLE_SUFFIXES or (suffix == ".txt" and bool(named_table(path.stem)))


def _documents(folder: Path, above: frozenset[Path]) -> Iterator[Path]:
    for path in entries_of(folder):
        if not path.is_dir():
            yield path
        elif path.resolve() not in above:  # a link may lead back up
            yield from _documents(path, above | {folder.resolve(), path.resolve()})


def _attempt(read: Callable[[bytes], T], path: Path | None, faults: list[Fault]) -> T | None:
    try:
        return read(path.read_bytes()) if path else None
    except TableError as error:
        faults += error.faults
        return None


def _choices(plan: PlanFile | None, name: str) -> Choices:
    return plan.file_choices.get(name, plan.choices) if plan else Choices()


def _unread(preview: Preview) -> frozenset[str]:
    """Tables whose own fault is known, so that it does not echo through all the others."""
    unread: set[str] = set()
    for sheet in (sheet for sheet in preview.sheets if not sheet.legible):
        table = TABLES.get(sheet.table) or named_table(Path(sheet.file).stem)
        unread |= {table.name} if table else TABLES.keys() - preview.tables.keys()
    return frozenset(unread)


def _missing(tables: Tables, unread: frozenset[str], preview: Preview) -> Iterator[Fault]:
    passed_over = ", ".join(
        sheet.source for sheet in preview.sheets if not sheet.table and sheet.legible
    )
    for name, table in TABLES.items():
        if table.required and name not in tables and name not in unread:
            cause = (
                f"the {name} table is missing: add {name}.csv, {name}.xlsx or a sheet of that name"
            )
            yield Fault(cause + (passed_over and f" (not recognised: {passed_over})"), table=name)
