"""What goes into a run and what comes out, for the command line and the app alike."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from contracts.domain.questions import Answer, GatePolicy, Question
from contracts.domain.rules import Origin, Rule
from contracts.domain.standing import RepairStep, Standing
from contracts.domain.terms import Reading
from planning.domain.explanation import Diagnosis, Explanation
from planning.domain.master import MasterData, PlacedOrder
from planning.domain.plan import Plan, Replay
from planning.domain.problem import ApprovedAlternate


@dataclass(frozen=True, slots=True)
class Case:
    master: MasterData
    readings: tuple[Reading, ...]
    answers: tuple[Answer, ...] = ()
    policy: GatePolicy = GatePolicy()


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


@dataclass(frozen=True, slots=True)
class Stake:
    """What a question is worth."""

    amount: Decimal
    text: str  # "The 150 reading saves 4,310"
    candidate_costs: tuple[Decimal | None, ...] = ()  # against the cheapest; None: no plan
