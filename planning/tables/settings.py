"""plan.toml: the plan's settings, and the choices that settle ambiguous files."""

import json
import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from difflib import get_close_matches
from enum import StrEnum
from functools import partial
from typing import Any

from contracts.domain.errors import BadInputError
from contracts.ingest.decoding import decode_text
from contracts.ingest.grids import GridCell
from contracts.ingest.grids.numbers import DecimalMark
from planning.domain.master import Period, Service, Settings
from planning.tables.cells import Style, clean_cell, plain
from planning.tables.choices import Choices
from planning.tables.dates import DateOrder
from planning.tables.faults import CellError, Fault, TableError, quoted
from planning.tables.schema import Kind
from planning.tables.styles import date_order

FILE = "plan.toml"
MOST_PERIODS = 1000
_REQUIRED = ("start", "period", "periods", "currency")
_SPELLINGS = {
    "daily": "day",
    "weekly": "week",
    "monthly": "month",
    "days": "day",
    "weeks": "week",
    "months": "month",
    "dmy": "day_first",
    "mdy": "month_first",
    ".": "point",
    ",": "comma",
}
Readers = Mapping[str, Callable[[Any], object]]


@dataclass(frozen=True, slots=True)
class PlanFile:
    settings: Settings
    choices: Choices  # for every file that has none of its own
    file_choices: Mapping[str, Choices]


def read_plan_file(data: bytes) -> PlanFile:
    try:
        given = tomllib.loads(re.sub(r"\r\n?", "\n", decode_text(data).replace("\xa0", " ")))
    except (BadInputError, ValueError, RecursionError) as error:
        raise TableError([Fault(f"it is not valid TOML: {error}", FILE)]) from error
    given = {key.strip().lower(): value for key, value in given.items()}
    files = given.pop("files", {})
    common, faults = _clean(_CHOICES, {key: given.pop(key) for key in _CHOICES if key in given})
    choices = Choices(**common)
    settings, more = clean_settings(given, date_order=choices.date_order)
    faults |= more
    file_choices = {}
    if not isinstance(files, dict) or not all(isinstance(each, dict) for each in files.values()):
        faults["files"], files = 'write a section for each file, such as [files."demand.csv"]', {}
    for name, section in files.items():
        own, more = _clean(_CHOICES, section)
        file_choices[name] = replace(choices, **own)
        faults |= {f"files.{quoted(name)}.{key}": cause for key, cause in more.items()}
    if faults or settings is None:
        raise TableError(Fault(f"{key}: {cause}", FILE) for key, cause in faults.items())
    return PlanFile(settings, choices, file_choices)


def clean_settings(
    given: Mapping[str, object], *, date_order: DateOrder | None = None
) -> tuple[Settings | None, dict[str, str]]:
    """The settings, or the faults by name. Values may be typed, or text from a form."""
    filled = {key: value for key, value in given.items() if value not in (None, "")}
    values, faults = _clean({**_SETTINGS, "start": partial(_start, order=date_order)}, filled)
    faults |= {key: "this setting is missing" for key in _REQUIRED if key not in filled}
    return None if faults else Settings(**values), faults


def write_plan_file(settings: Settings) -> bytes:
    return (
        f"start = {settings.start}\n"
        f'period = "{settings.period}"\n'
        f"periods = {settings.periods}\n"
        f"currency = {json.dumps(settings.currency)}\n"
        f'service = "{settings.service}"\n'
        f"carrying_rate = {plain(settings.carrying_rate)}\n"
        'decimal_mark = "point"\n'
    ).encode()


def _clean(readers: Readers, given: Mapping[str, object]) -> tuple[dict[str, Any], dict[str, str]]:
    values, faults = {}, {}
    for key, value in given.items():
        if key not in readers:
            near = get_close_matches(key, [*_SETTINGS, *_CHOICES], n=1)
            hint = f": did you mean {near[0]}?" if near and near != [key] else " here"
            faults[key] = f"there is no such setting{hint}"
            continue
        try:
            values[key] = readers[key](value)
        except CellError as error:
            faults[key] = str(error)
    return values, faults


def _cell(value: object, kind: Kind, order: DateOrder | None = None) -> str:
    text = str(value)
    style = Style(None if "," in text else DecimalMark.POINT, date_order([text], order))
    if cleaned := clean_cell(GridCell(text), kind, style):
        return cleaned
    raise CellError("it is blank")


def _start(value: object, order: DateOrder | None = None) -> date:
    return date.fromisoformat(_cell(value, Kind.DATE, order))


def _periods(value: object) -> int:
    count = Decimal(_cell(value, Kind.NUMBER))
    if count % 1 or not 1 <= count <= MOST_PERIODS:
        raise CellError(f"{quoted(str(value))} is not a whole number from 1 to {MOST_PERIODS:,}")
    return int(count)


def _one_of(options: type[StrEnum], value: object) -> StrEnum:
    word = re.sub(r"[ -]", "_", str(value).strip().lower())
    try:
        return options(_SPELLINGS.get(word, word))
    except ValueError:
        raise CellError(f"{quoted(str(value))} is not one of {', '.join(options)}") from None


def _names(depth: int, value: object) -> object:
    """Text inside this many levels of TOML tables."""
    if depth and isinstance(value, dict):
        return {key: _names(depth - 1, inner) for key, inner in value.items()}
    if depth or not isinstance(value, str):
        raise CellError(
            f"{quoted(str(value))} should be "
            f"{'a TOML table' if depth else 'text in quotation marks'}"
        )
    return value


_SETTINGS: Readers = {
    "start": _start,
    "period": partial(_one_of, Period),
    "periods": _periods,
    "currency": partial(_cell, kind=Kind.CURRENCY),
    "service": partial(_one_of, Service),
    "carrying_rate": lambda value: Decimal(
        _cell(value, Kind.FRACTION if "%" in str(value) else Kind.QUANTITY)
    ),
}
_CHOICES: Readers = {
    "date_order": partial(_one_of, DateOrder),
    "decimal_mark": partial(_one_of, DecimalMark),
    "site": partial(_names, 0),
    "tables": partial(_names, 1),
    "columns": partial(_names, 2),
}
