"""What the consistency layer hands on: the values that hold, and what it could not settle."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from contracts.domain.rules import DateRange, Line, VolumeBreak
from contracts.domain.values import Field, Value
from contracts.verification.claims import Claim, Cut


class Cause(Enum):
    NO_TERMS = auto()
    MISSING = auto()
    ENDED = auto()  # expired, superseded or deleted
    NOT_STARTED = auto()
    DOUBT = auto()
    UNLINKED = auto()
    UNIT = auto()
    CURRENCY = auto()
    TIE = auto()  # tied, and no merge is safe
    MERGED = auto()
    UNSIGNED = auto()
    CONDITION = auto()  # a price that depends on earlier orders
    OVERTAKEN = auto()  # a signed term took effect after an answer, and differs from it


LAPSES = frozenset({Cause.NO_TERMS, Cause.MISSING, Cause.ENDED, Cause.NOT_STARTED})


class Beaten(NamedTuple):
    claim: Claim
    rule: str


@dataclass(frozen=True, slots=True)
class Held:
    """The value that holds for a line on a day."""

    value: Value  # in the document's units
    measured: Value  # in the item's unit and the plan's currency
    claims: tuple[Claim, ...]  # the one that gives the value comes first
    resolved_by: str
    merged: bool = False
    note: str = ""
    volume_break: VolumeBreak | None = None
    beaten: tuple[Beaten, ...] = ()

    @property
    def claim(self) -> Claim:
        return self.claims[0]

    @property
    def field(self) -> Field:
        return self.claim.field


@dataclass(frozen=True, slots=True)
class Finding:
    cause: Cause
    field: Field
    closes: bool  # no safe assumption exists, so the line cannot be ordered
    disputed: tuple[Claim, ...] = ()  # what a rejection would strike out
    rivals: tuple[Claim, ...] = ()  # other values that a person might choose
    held: Held | None = None  # what the plan uses meanwhile
    detail: str = ""  # the unknown unit or currency
    about: Claim | None = None  # the term that has ended, or is yet to start
    cut: Cut | None = None
    whole: bool = False  # the line has no terms at all


@dataclass(frozen=True, slots=True)
class Stretch:
    """Order dates over which nothing changes for some lines of one supplier and item."""

    lines: tuple[Line, ...]
    dates: DateRange
    held: tuple[Held, ...]
    findings: tuple[Finding, ...]

    @property
    def open(self) -> bool:
        return not any(finding.closes for finding in self.findings)


class Sighting(NamedTuple):
    """A finding, and the lines and order dates on which it arises."""

    finding: Finding
    lines: tuple[Line, ...]
    dates: DateRange
