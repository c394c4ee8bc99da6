"""How a table is described. Pages, readers and writers all work from these descriptions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Kind(StrEnum):
    CODE = "code"
    TEXT = "text"
    LIST = "list"  # texts between vertical bars
    UNIT = "unit"
    CURRENCY = "currency"
    DATE = "date"
    DAYS = "days"
    QUANTITY = "quantity"  # zero or more
    MONEY = "money"  # zero or more, in the plan's currency
    RATIO = "ratio"  # more than zero
    FRACTION = "fraction"  # zero or more, and less than one
    NUMBER = "number"  # of either sign

    @property
    def numeric(self) -> bool:
        return self in _NUMERIC


_NUMERIC = {Kind.DAYS, Kind.QUANTITY, Kind.MONEY, Kind.RATIO, Kind.FRACTION, Kind.NUMBER}


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    label: str
    kind: Kind
    required: bool = False
    synonyms: tuple[str, ...] = ()  # other headings, the surest first
    references: str = ""  # the table whose key it holds
    help: str = ""


@dataclass(frozen=True, slots=True)
class TableSpec:
    name: str
    label: str
    help: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    synonyms: tuple[str, ...] = ()  # other names for its file or sheet
    required: bool = False  # a case must have it, though it may be empty
    repeats: bool = False  # rows may share a key
    system: str = ""  # the ERP whose export this is; blank for our own tables
    needs: tuple[str, ...] = ()  # columns that must be there, though cells in them may be blank
    signature: tuple[str, ...] = ()  # any one of these headings marks that ERP's export

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    def key_of(self, values: Mapping[str, str]) -> tuple[str, ...]:
        return tuple(values.get(name, "") for name in self.key)


class Row(NamedTuple):
    """Cleaned values by column: all text, with blanks left out, so they can be stored as JSON.

    Dates are ISO. Numbers have a decimal point, no grouping and no trailing zeros.
    """

    values: dict[str, str]
    number: int = 0  # the row that its faults will name
    source: str = ""  # its file and sheet


Tables = Mapping[str, Sequence[Row]]
