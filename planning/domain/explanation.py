"""Why a plan is as it is, or why there is none."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from contracts.domain.rules import Origin
from contracts.domain.text import Evidence
from planning.domain.plan import DatedQuantity


@dataclass(frozen=True, slots=True)
class Binding:
    origin: Origin
    effect: str  # what it did to this decision: "raises the order from 40 to 100"


@dataclass(frozen=True, slots=True)
class Card:
    subject: Literal["orders", "substitutions", "emergency"]  # which of the plan's lists
    index: int
    decision: str
    binding: tuple[Binding, ...]
    serves: tuple[DatedQuantity, ...]  # demand, through the BOM; of very many, the largest
    sensitivity: str
    condition: str = ""  # whether a condition was encoded or collapsed
    purpose: str = ""  # all that it serves and what is left over, as a sentence


@dataclass(frozen=True, slots=True)
class CostlyTerm:
    origin: Origin
    supplier: str
    items: tuple[str, ...]
    relaxation: str  # "halving it to 50"
    saving: Decimal


@dataclass(frozen=True, slots=True)
class Explanation:
    cards: tuple[Card, ...] = ()
    costliest: tuple[CostlyTerm, ...] = ()


@dataclass(frozen=True, slots=True)
class ConflictMember:
    field: str  # a term's field, "demand", "resource" or "lane"
    text: str
    evidence: tuple[Evidence, ...] = ()
    origin: Origin | None = None
    supplier: str = ""
    items: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Diagnosis:
    conflict: tuple[ConflictMember, ...]
    summary: str  # the conflict, as a buyer would say it
    relaxation: str  # the smallest change that would do
    minimal: bool = True  # false only if time ran out while it was being shrunk
