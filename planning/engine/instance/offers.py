"""Turns the rules that reach a line on one day into the order sizes that they allow."""

import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from contracts.domain.rules import (
    CapRule,
    CommitmentRule,
    MinimumRule,
    MultipleRule,
    PriceRule,
    RebateRule,
    Rule,
)
from planning.engine.instance.numbers import common_multiple
from planning.engine.instance.parts import Band, Offer

# A minimum that came through an exchange rate or a unit may be a rounding error too high.
_SLACK = Fraction(1, 10**10)


def offer_of(rules: Mapping[int, Rule], step: Fraction, worth_buying: float) -> Offer | None:
    """`rules` are by their place in the problem. No order is useful beyond `worth_buying`."""
    prices = [rule for rule in rules.values() if isinstance(rule, PriceRule)]
    if not prices:
        return None
    pack = _pack(rules, step)
    minimums = {key: rule for key, rule in rules.items() if isinstance(rule, MinimumRule)}
    caps = [rule for rule in rules.values() if isinstance(rule, CapRule)]
    tiers = sorted(prices[0].tiers)
    starts = [max(1, math.ceil(Fraction(tier.threshold) / pack)) for tier in tiers]
    enough = math.ceil(worth_buying / float(pack))
    bands = []
    for tier, start, following in zip(tiers, starts, [*starts[1:], None], strict=True):
        value = pack * Fraction(tier.price)
        floors = {key: _floors(rule, pack, value) for key, rule in minimums.items()}
        fewest = max([start, *(low for low, _ in floors.values())])
        usual = [high for _, high in floors.values() if high != math.inf]
        ends = [max(fewest, enough, *usual)]
        ends += [] if following is None else [following - 1]
        ends += [] if prices[0].most is None else [Fraction(prices[0].most) // pack]
        ends += [
            Fraction(cap.amount) // (value if cap.in_money else pack)
            for cap in caps
            if (value or not cap.in_money) and _always_counts(cap)
        ]
        if fewest <= (most := min(ends)):
            bands += _split(int(fewest), int(most), tier.price, floors)
    return Offer(pack, tuple(bands)) if bands else None


def volume_worth_buying(rules: list[Rule]) -> float:
    """The largest order that a commitment, a rebate or a volume condition could call for."""
    prices = [tier.price for rule in rules if isinstance(rule, PriceRule) for tier in rule.tiers]
    cheapest = min((price for price in prices if price), default=Decimal(1))
    volumes = [Decimal(0)]
    for rule in rules:
        if isinstance(rule, CommitmentRule | RebateRule):
            volumes.append(rule.amount / cheapest if rule.in_money else rule.amount)
        elif isinstance(rule, MinimumRule) and rule.volume_break:
            volumes.append(rule.volume_break.volume)
    return float(max(volumes))


def _always_counts(cap: CapRule) -> bool:
    """A delivery may fall after the agreement's term, but never outside the calendar."""
    return cap.per != "term"


def _pack(rules: Mapping[int, Rule], step: Fraction) -> Fraction:
    sizes = [Fraction(r.size) for r in rules.values() if isinstance(r, MultipleRule) and r.size]
    pack = step if step == 1 or not sizes else sizes[0]
    for size in sizes:
        pack = common_multiple(pack, size)
    return pack


def _floors(rule: MinimumRule, pack: Fraction, value: Fraction) -> tuple[float, float]:
    """The fewest packs that meet the MOQ with its volume condition met, and without."""
    size = value if rule.in_money else pack

    def packs(least: Decimal) -> float:
        if not size:
            return math.inf if least else 0
        return math.ceil((Fraction(least) - _SLACK) / size)

    usual = packs(rule.least)
    return min(usual, packs(rule.volume_break.quantity)) if rule.volume_break else usual, usual


def _split(
    fewest: int, most: int, price: Decimal, floors: dict[int, tuple[float, float]]
) -> list[Band]:
    """One band for each set of volume conditions that its sizes rely on."""
    cuts = {fewest, most + 1, *(int(high) for _, high in floors.values() if fewest < high <= most)}
    return [
        Band(start, end - 1, price, tuple(key for key, (_, high) in floors.items() if start < high))
        for start, end in pairwise(sorted(cuts))
    ]
