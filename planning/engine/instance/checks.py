"""Refuses a problem that cannot be planned, in the words of the person who made it."""

import dataclasses
from collections.abc import Iterator, Mapping
from decimal import Decimal
from graphlib import CycleError, TopologicalSorter

from contracts.domain.errors import BadInputError
from planning.domain.master import MasterData
from planning.domain.problem import Problem

LARGEST_NUMBER = Decimal(10) ** 12
MOST_PERIODS = 1_000
MOST_CELLS = 5_000_000  # stock points times periods

_TABLES = (
    *("items", "sources", "bom", "production", "resources", "lanes"),
    *("stock", "open_orders", "past_orders", "demand"),
)


def check_numbers(master: MasterData) -> None:
    if not 1 <= master.settings.periods <= MOST_PERIODS:
        raise BadInputError(f"A plan has 1 to {MOST_PERIODS:,} periods.")
    for table in _TABLES:
        for number, column, value in _numbers_in(getattr(master, table) or ()):
            if not (value.is_finite() and 0 <= value <= LARGEST_NUMBER):
                where = f"{table}, entry {number}, {column}"
                raise BadInputError(f"{where}: {value} is not between 0 and {LARGEST_NUMBER:,}.")
    for number, line in enumerate(master.bom, start=1):
        if line.scrap >= 1:
            raise BadInputError(f"bom, entry {number}, scrap: {line.scrap} is not below 1.")


def _numbers_in(rows: tuple[object, ...]) -> Iterator[tuple[int, str, Decimal]]:
    if not rows or not dataclasses.is_dataclass(rows[0]):
        return
    columns = [field.name for field in dataclasses.fields(rows[0]) if field.type is not str]
    for number, row in enumerate(rows, start=1):
        for column in columns:
            if isinstance(value := getattr(row, column), Decimal | int):
                yield number, column, Decimal(value)


def check_size(places: int, periods: int) -> None:
    if places * periods > MOST_CELLS:
        raise BadInputError(
            f"{places:,} stock points over {periods:,} periods is more than can be planned "
            f"({MOST_CELLS:,} in all). Use longer periods, or plan fewer items at once."
        )


def item_ranks(problem: Problem) -> Mapping[str, int]:
    """Numbers the items so that a parent comes before all that goes into it."""
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for item in problem.master.items:
        sorter.add(item.item)
    for line in problem.master.bom:
        sorter.add(line.component, line.parent)
    for approval in problem.alternates:
        sorter.add(approval.alternate, *approval.parents)
    try:
        return {item: rank for rank, item in enumerate(sorter.static_order())}
    except CycleError as error:
        loop = " needs ".join(error.args[1])
        raise BadInputError(f"The bom is circular: {loop}.") from None
