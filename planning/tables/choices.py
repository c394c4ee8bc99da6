"""What a user may decide about a file, and what we must sometimes ask them to."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from contracts.ingest.grids.numbers import DecimalMark
from planning.tables.dates import DateOrder
from planning.tables.faults import Fault


@dataclass(frozen=True, slots=True)
class Choices:
    """For one file. Where the file itself settles its dates or numbers, the file stands."""

    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    site: str = ""  # for an ERP export that names none
    tables: Mapping[str, str] = field(default_factory=dict)  # by sheet name; blank skips the sheet
    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # table, heading, column


@dataclass(frozen=True, slots=True)
class Ambiguity:
    """Setting the field of `Choices` called `setting` to a key of `meanings` settles it."""

    setting: str
    meanings: Mapping[str, str]  # what the example would then mean
    example: Fault

    @property
    def fault(self) -> Fault:
        """For the command line, where the choice is made in plan.toml."""
        lines = " or ".join(f'{self.setting} = "{value}"' for value in self.meanings)
        cause = (
            f"{self.example.cause}, and nothing settles this ambiguity: add {lines} to plan.toml"
        )
        return Fault(cause, self.example.source, self.example.row, self.example.column)
