"""What the engine is asked to solve."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from contracts.domain.rules import Origin, Rule
from planning.domain.master import MasterData


@dataclass(frozen=True, slots=True)
class ApprovedAlternate:
    """An alternate that passed the gate. The engine never reads the alternates table itself."""

    origin: Origin
    parents: tuple[str, ...]
    component: str
    alternate: str
    quantity: Decimal  # of the alternate, for one of the component
    sites: tuple[str, ...] = ()  # empty: any
    expires: date | None = None  # the last day on which production may start with it
    most: Decimal | None = None  # of the alternate, over the plan


@dataclass(frozen=True, slots=True)
class Problem:
    master: MasterData
    rules: tuple[Rule, ...]
    alternates: tuple[ApprovedAlternate, ...] = ()


@dataclass(frozen=True, slots=True)
class SolveOptions:
    time_limit: float = 60.0
    seed: int = 0
    work_limit: int | None = None  # if set, it ends the search instead of the clock: repeatable
    workers: int | None = None  # None: all cores


def _ignore(stage: str, detail: str) -> None:
    pass


@dataclass(frozen=True, slots=True)
class Monitor:
    """How long work reports, and learns that it should stop. Both may be called often."""

    report: Callable[[str, str], None] = _ignore  # a stage, and a sentence about it
    cancelled: Callable[[], bool] = bool
