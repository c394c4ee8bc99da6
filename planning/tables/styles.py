"""Settle how a sheet writes its numbers and dates: by column, then by sheet, then by choice."""

from collections.abc import Collection, Iterable, Mapping
from typing import TypeVar

from contracts.ingest.grids import GridCell
from contracts.ingest.grids.numbers import DecimalMark, mark_of_counts, marks_shown
from planning.tables.cells import digits_of
from planning.tables.dates import DateOrder, date_readings, orders_shown
from planning.tables.schema import Column, Kind

T = TypeVar("T")


def decimal_marks(
    columns: Mapping[Column, Collection[GridCell]], delimiter: str, chosen: DecimalMark | None
) -> dict[Column, DecimalMark | None]:
    written = {
        column: {digits_of(cell.text) for cell in cells if not cell.is_number}
        for column, cells in columns.items()
    }
    shown = {column: marks_shown(numbers) for column, numbers in written.items()}
    in_sheet = set().union(*shown.values())
    return {
        column: _only(shown[column] or in_sheet)
        or chosen
        or (None if in_sheet else _likely_mark(column, numbers, delimiter))
        for column, numbers in written.items()
    }


def _likely_mark(column: Column, numbers: set[str], delimiter: str) -> DecimalMark | None:
    """Programs that separate cells by commas nearly always write decimal points."""
    counts = column.kind is Kind.QUANTITY
    counted = mark_of_counts(numbers) if counts else None
    with_commas = [text for text in numbers if "," in text]
    if delimiter != ",":
        return counted
    if not with_commas:
        return None if counted else DecimalMark.POINT
    grouped = counts and len(with_commas) > 1 and not all(text.endswith("000") for text in numbers)
    return DecimalMark.POINT if grouped else counted


def date_order(texts: Iterable[str], chosen: DateOrder | None) -> DateOrder | None:
    distinct = set(texts)
    if shown := orders_shown(distinct):
        return _only(shown)
    # Where dates are written with dots, the day comes first.
    dotted = all(text.count(".") >= 2 for text in distinct if date_readings(text).ambiguous)
    return chosen or (DateOrder.DAY_FIRST if dotted else None)


def _only(found: set[T]) -> T | None:
    return next(iter(found)) if len(found) == 1 else None
