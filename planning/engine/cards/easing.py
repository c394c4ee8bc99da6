"""One yardstick for comparing terms: what if each were half as strict?"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from contracts.domain.rules import (
    CapRule,
    CommitmentRule,
    IntervalRule,
    LeadTimeRule,
    MinimumRule,
    MultipleRule,
    PriceRule,
    RebateRule,
    Rule,
)
from contracts.domain.values import Duration, Tier, TimeUnit
from contracts.domain.wording import describe, per_window
from planning.engine.cards.offers import grain, round_down
from planning.engine.replay.book import Book
from planning.engine.replay.words import figure

_DAYS_IN = {TimeUnit.WEEK: 7, TimeUnit.MONTH: 30}


class Eased(NamedTuple):
    rule: Rule
    action: str  # "halving it to 50"
    supposing: str  # "At an MOQ of 50"


def eased(book: Book, rule: Rule) -> Eased | None:
    """None if there is nothing to ease: a flat price, or a minimum of one."""
    item = rule.lines[0].item
    step = grain(book, item)

    def half(amount: Decimal, in_money: bool = False) -> Decimal:
        return amount / 2 if in_money else round_down(amount / 2, step)

    def said(amount: Decimal, in_money: bool) -> str:
        return book.cents(amount) if in_money else book.units(amount, item)

    match rule:
        case MinimumRule() if rule.least > step:
            least, lower = half(rule.least, rule.in_money), rule.volume_break
            lower = lower if lower and lower.quantity < least else None
            to, changed = said(least, rule.in_money), replace(rule, least=least, volume_break=lower)
            return Eased(changed, f"halving it to {to}", f"At an MOQ of {to}")
        case MultipleRule() if rule.size > step:
            # A new size must divide the old one, or it would forbid orders that are allowed now.
            size = step if (rule.size / 2) % step else rule.size / 2
            action = "dropping it" if size == step else f"halving it to {said(size, False)}"
            return Eased(replace(rule, size=size), action, f"In multiples of {figure(size)}")
        case LeadTimeRule() | IntervalRule() if rule.duration.amount:
            shorter = _halved(rule.duration)
            name = "lead time" if isinstance(rule, LeadTimeRule) else "time between orders"
            action, supposing = f"halving it to {describe(shorter)}", describe(shorter)
            return Eased(replace(rule, duration=shorter), action, f"At a {name} of {supposing}")
        case PriceRule() if len(rule.tiers) > 1 and _falling(rule.tiers):
            tiers = dict(Tier(half(tier.threshold), tier.price) for tier in rule.tiers)
            halved = replace(rule, tiers=tuple(Tier(*tier) for tier in tiers.items()))
            return Eased(halved, "halving its quantity breaks", "With the price breaks halved")
        case CapRule() if rule.amount:
            to = f"{said(rule.amount * 2, rule.in_money)} {per_window(rule.per)}"
            doubled = replace(rule, amount=rule.amount * 2)
            return Eased(doubled, f"doubling it to {to}", f"At a cap of {to}")
        case CommitmentRule() | RebateRule():
            amount = half(rule.amount, rule.in_money)
            to = f"{said(amount, rule.in_money)} {per_window(rule.per)}"
            what = "a commitment of" if isinstance(rule, CommitmentRule) else "the rebate from"
            return Eased(replace(rule, amount=amount), f"halving it to {to}", f"With {what} {to}")
    return None


def rules_with(rules: Sequence[Rule], changed: Iterable[Rule]) -> tuple[Rule, ...]:
    """The rules with some replaced. Prices that start at an MOQ follow it down."""
    by_key = {rule.origin.key: rule for rule in changed}
    lowered = {
        (line, old.least): new.least
        for old in rules
        if isinstance(old, MinimumRule) and not old.in_money
        if isinstance(new := by_key.get(old.origin.key), MinimumRule)
        for line in old.lines
    }
    result = [by_key.get(rule.origin.key, rule) for rule in rules]
    for place, rule in enumerate(result):
        if isinstance(rule, PriceRule):
            (start, first), *rest = rule.tiers
            floors = [lowered[line, start] for line in rule.lines if (line, start) in lowered]
            if floors:
                result[place] = replace(rule, tiers=(Tier(min(floors), first), *rest))
    return tuple(result)


def _halved(duration: Duration) -> Duration:
    if duration.unit in _DAYS_IN and duration.amount % 2:
        return Duration(Decimal(duration.amount * _DAYS_IN[duration.unit] // 2), TimeUnit.DAY)
    return Duration(Decimal(math.floor(duration.amount / 2)), duration.unit)


def _falling(tiers: Sequence[Tier]) -> bool:
    return [tier.price for tier in tiers] == sorted((tier.price for tier in tiers), reverse=True)
