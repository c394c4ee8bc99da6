"""How a card speaks of a term that stands in the way."""

from collections.abc import Sequence
from decimal import Decimal

from contracts.domain.rules import (
    CapRule,
    CommitmentRule,
    IntervalRule,
    MinimumRule,
    MultipleRule,
    Origin,
    PriceRule,
)
from contracts.domain.wording import counted, listed, money
from planning.domain.explanation import Binding
from planning.engine.cards.part import Part
from planning.engine.cards.trials import Breach, Trial
from planning.engine.replay.words import during, figure


class Bindings:
    """One entry for each term, in the order found. The first effect found is the one kept."""

    def __init__(self) -> None:
        self._found: dict[str, Binding] = {}

    def __contains__(self, origin: Origin) -> bool:
        return origin.key in self._found

    def add(self, origin: Origin, effect: str) -> None:
        if origin not in self:
            self._found[origin.key] = Binding(origin, effect.rstrip("."))  # after "Inc."

    def extend(self, origin: Origin, effect: str) -> None:
        if origin in self:
            effect = f"{self._found[origin.key].effect}, and {effect}"
        self._found[origin.key] = Binding(origin, effect)

    def all(self) -> tuple[Binding, ...]:
        return tuple(self._found.values())


def size(part: Part, amount: Decimal, in_money: bool) -> str:
    return part.book.cents(amount) if in_money else figure(amount)


def consequence(part: Part, breach: Breach) -> str:
    """Why the term forbids the change, where that is not plain: ": orders in March ... 400"."""
    rule = breach.rule
    if isinstance(rule, CapRule | CommitmentRule) and breach.window:
        what = "deliveries" if isinstance(rule, CapRule) and not rule.by_order_date else "orders"
        verb = "reach" if isinstance(rule, CapRule) else "fall to"
        total = size(part, breach.needed, rule.in_money)
        return f": {what} {during(breach.window)} would {verb} {total}"
    if isinstance(rule, IntervalRule):
        return f": two orders would be {counted(breach.needed, 'day')} apart"
    return ""


def to_blame(breaches: Sequence[Breach]) -> list[Breach]:
    """Without a first price that only starts where the MOQ does, or a multiple below a floor."""
    floor = any(breach.rule.kind in ("minimum", "price") for breach in breaches)
    return [
        breach
        for breach in _furthest_first(breaches)
        if not _follows_the_moq(breach, breaches) and not (floor and breach.rule.kind == "multiple")
    ]


def _furthest_first(breaches: Sequence[Breach]) -> list[Breach]:
    return sorted(breaches, key=lambda b: -b.needed if b.rule.kind == "cap" else b.needed)


def _follows_the_moq(breach: Breach, breaches: Sequence[Breach]) -> bool:
    minimums = (other.needed for other in breaches if other.rule.kind == "minimum")
    return breach.rule.kind == "price" and breach.needed in minimums


def supposing(part: Part, breaches: Sequence[Breach]) -> str:
    """The terms as they would have to be: "With an MOQ of 40"."""
    furthest: dict[str, Breach] = {}
    for breach in _furthest_first(breaches):
        furthest.setdefault(breach.rule.origin.key, breach)
    in_turn = sorted(furthest.values(), key=lambda breach: breach.rule.kind == "price")
    apart = [breach for breach in in_turn if not _follows_the_moq(breach, breaches)]
    eased = list(dict.fromkeys(_eased(part, breach) for breach in apart))
    return f"With {listed(eased, most=len(eased))}{' at the same price' * (apart != in_turn)}"


def _eased(part: Part, breach: Breach) -> str:
    rule, needed = breach.rule, breach.needed
    match rule:
        case MinimumRule():
            return f"an MOQ of {size(part, needed, rule.in_money)}"
        case MultipleRule():
            return "no order multiple"
        case IntervalRule():
            return f"{counted(needed, 'day')} between orders"
        case PriceRule() if breach.unit_price is not None:
            return (
                f"{money(breach.unit_price, part.book.currency)} as the price for {figure(needed)}"
            )
        case CapRule() | CommitmentRule() if breach.window:
            total = size(part, needed, rule.in_money)
            return f"a {rule.kind} of {total} {during(breach.window)}"
    raise AssertionError(f"A {rule.kind} rule forbids nothing.")


def what_if(part: Part, outcome: str, trial: Trial) -> str:
    saving = part.book.cents(trial.saving)
    supposed = supposing(part, trial.breaches)
    return f"{supposed}, {outcome}, and the plan costs {saving} less, all else unchanged."
