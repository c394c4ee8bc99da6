"""Clean one row that was typed rather than uploaded."""

from collections.abc import Mapping

from contracts.ingest.grids import GridCell
from contracts.ingest.grids.numbers import DecimalMark
from planning.tables.cells import AmbiguousError, Style
from planning.tables.definitions import TABLES
from planning.tables.faults import CellError
from planning.tables.sheets import clean_value


def clean_row(
    table: str, typed: Mapping[str, object], *, currency: str = ""
) -> tuple[dict[str, str], dict[str, str]]:
    """The cleaned values, and the faults by column. Cleaned values come back unchanged."""
    columns = {column.name: column for column in TABLES[table].columns}
    values: dict[str, str] = {}
    faults = {name: f"{table} has no such column" for name in typed if name not in columns}
    for name, column in columns.items():
        text = _text(typed.get(name))
        style = Style(None if "," in text else DecimalMark.POINT, currency=currency)
        try:
            if value := clean_value(GridCell(text), column, style):
                values[name] = value
        except AmbiguousError as error:
            model = "2027-04-03" if error.setting == "date_order" else "1234.5"
            faults[name] = f"{error}: write it like {model}"
        except CellError as error:
            faults[name] = str(error)
    return values, faults


def _text(value: object) -> str:
    if isinstance(value, list | tuple):
        return "|".join(map(str, value))
    return "" if value is None else str(value)
