"""Which value holds for a line over time, and how we came to it."""

from dataclasses import dataclass

from contracts.domain.rules import DateRange, Line, Origin
from contracts.domain.text import Evidence
from contracts.domain.values import Field, Value


@dataclass(frozen=True, slots=True)
class Superseded:
    value: Value | None
    citation: str
    rule: str  # why it lost: "an earlier effective date"
    evidence: tuple[Evidence, ...]
    kind_of_document: str = ""  # so that an ERP's stale copy can be told from an old contract


@dataclass(frozen=True, slots=True)
class Standing:
    """One field's value for some lines, over some order dates, in the document's units."""

    lines: tuple[Line, ...]  # all for one supplier and item
    field: Field
    dates: tuple[DateRange, ...]
    value: Value
    origin: Origin
    superseded: tuple[Superseded, ...] = ()
    kind_of_document: str = ""  # blank for an answer


@dataclass(frozen=True, slots=True)
class DocumentStanding:
    sha256: str
    parent: str  # the SHA-256 of what it amends or is an exhibit to, if that is on file
    signed: bool  # or ranks as signed
    dates: DateRange


@dataclass(frozen=True, slots=True)
class RepairStep:
    round: int
    supplier: str
    field: Field
    problem: str
    searched_for: str
    result: str
    repaired: bool
    evidence: tuple[Evidence, ...] = ()
