"""What goes into a run and what comes out, for the command line and the app alike."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from contracts.domain.questions import Answer, GatePolicy, Question
from contracts.domain.rules import DateRange, Line, Origin, Rule
from contracts.domain.standing import DocumentStanding, RepairStep, Standing
from contracts.domain.terms import Reading
from contracts.domain.values import Field
from planning.domain.explanation import Diagnosis, Explanation
from planning.domain.master import MasterData, PlacedOrder
from planning.domain.plan import Plan, Replay, Violation
from planning.domain.problem import ApprovedAlternate


@dataclass(frozen=True, slots=True)
class UnreadDocument:
    name: str
    sha256: str
    cause: str


@dataclass(frozen=True, slots=True)
class Case:
    master: MasterData
    readings: tuple[Reading, ...]
    answers: tuple[Answer, ...] = ()
    policy: GatePolicy = GatePolicy()
    unread: tuple[UnreadDocument, ...] = ()
    notices: tuple[str, ...] = ()  # from reading the tables
    read_seconds: float = 0.0


@dataclass(frozen=True, slots=True)
class OpenOrderFlag:
    order: PlacedOrder
    text: str
    origin: Origin


@dataclass(frozen=True, slots=True)
class Verdict:
    """The verifier's result before any solving: what holds, and what must be asked."""

    terms: tuple[Standing, ...] = ()
    questions: tuple[Question, ...] = ()  # only those that no current answer settles
    rules: tuple[Rule, ...] = ()
    alternates: tuple[ApprovedAlternate, ...] = ()
    repairs: tuple[RepairStep, ...] = ()
    open_order_flags: tuple[OpenOrderFlag, ...] = ()
    suppliers_of: tuple[tuple[str, str], ...] = ()  # each document's SHA-256 with a linked supplier
    documents: tuple[DocumentStanding, ...] = ()
    lapsed: tuple[Answer, ...] = ()  # a document that bears on them has changed since
    notices: tuple[str, ...] = ()  # such as an answer that was given in the wrong role

    @property
    def blocked(self) -> bool:
        return any(question.blocking for question in self.questions)


class Status(StrEnum):
    PLANNED = "planned"
    NEEDS_REVIEW = "needs_review"
    INFEASIBLE = "infeasible"


@dataclass(frozen=True, slots=True)
class Seconds:
    read: float = 0.0
    verify: float = 0.0
    solve: float = 0.0
    explain: float = 0.0


@dataclass(frozen=True, slots=True)
class Outcome:
    status: Status
    verdict: Verdict
    plan: Plan | None = None
    replay: Replay | None = None
    lower_bound: Decimal | None = None
    optimal: bool = False
    explanation: Explanation = Explanation()
    diagnosis: Diagnosis | None = None
    notices: tuple[str, ...] = ()
    seconds: Seconds = Seconds()
    horizon: DateRange = DateRange()


@dataclass(frozen=True, slots=True)
class TermChange:
    field: Field
    lines: tuple[Line, ...]  # all for one supplier and item
    starts: date  # the first order date that it touches
    before: Standing | None
    after: Standing | None
    text: str


@dataclass(frozen=True, slots=True)
class Impact:
    """What a new or changed document does."""

    changes: tuple[TermChange, ...] = ()
    reopened: tuple[Answer, ...] = ()
    new_questions: tuple[Question, ...] = ()
    broken_orders: tuple[Violation, ...] = ()  # each with its place in the plan's orders


@dataclass(frozen=True, slots=True)
class Stake:
    """What a question is worth."""

    amount: Decimal
    text: str  # "The 150 reading saves 4,310"
    candidate_costs: tuple[Decimal | None, ...] = ()  # against the cheapest; None: no plan
