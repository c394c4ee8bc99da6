"""What is wrong with a table, and where."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from contracts.domain.errors import BadInputError

_LONGEST_QUOTE = 60


@dataclass(frozen=True, slots=True)
class Fault:
    cause: str
    source: str = ""  # a file and its sheet, or the table's name for stored rows
    row: int = 0  # 0: no one row
    column: str = ""
    table: str = ""

    def __str__(self) -> str:
        return _line(self.source, [self.row], self.column, self.cause)


class TableError(BadInputError):
    """Every fault that was found, a line for each cause."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(describe_faults(self.faults))


class CellError(ValueError):
    """One value cannot be used. Whoever catches this knows where the value stands."""


def describe_faults(faults: Iterable[Fault]) -> list[str]:
    """One line for each cause, naming all the rows that it touches."""
    rows: dict[tuple[str, str, str], list[int]] = defaultdict(list)
    for fault in sorted(faults, key=lambda fault: (fault.source, fault.row)):
        rows[fault.source, fault.column, fault.cause].append(fault.row)
    return [_line(source, found, column, cause) for (source, column, cause), found in rows.items()]


def name_rows(numbers: Iterable[int]) -> str:
    """As in "rows 2, 5-9"."""
    ordered = sorted(set(numbers) - {0})
    runs = [
        [number for _, number in run]
        for _, run in groupby(enumerate(ordered), key=lambda pair: pair[1] - pair[0])
    ]
    named = ", ".join(
        f"{run[0]}-{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs
    )
    return named and f"{'rows' if len(ordered) > 1 else 'row'} {named}"


def quoted(text: str) -> str:
    shown = " ".join(text.split())
    return f'"{shown[:_LONGEST_QUOTE]}…"' if len(shown) > _LONGEST_QUOTE else f'"{shown}"'


def _line(source: str, rows: Sequence[int], column: str, cause: str) -> str:
    place = ", ".join(filter(None, [source, name_rows(rows), column and f"column {column}"]))
    return f"{place}: {cause}" if place else cause
