"""From what holds, stretch by stretch, to standings for people and rules for the planner."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from hashlib import blake2b

from contracts.domain.rules import (
    CapRule,
    CommitmentRule,
    DateRange,
    IntervalRule,
    LeadTimeRule,
    Line,
    MinimumRule,
    MultipleRule,
    Origin,
    PriceRule,
    RebateRule,
    Rule,
)
from contracts.domain.standing import Standing, Superseded
from contracts.domain.values import (
    Duration,
    Field,
    Price,
    Quantity,
    ShortfallCharge,
    Substitution,
    Volume,
    VolumeRebate,
    Window,
)
from contracts.domain.wording import FIELD_NAMES, describe
from contracts.verification.claims import WINDOWED, joined, overlap
from contracts.verification.findings import Held, Stretch
from contracts.verification.lineage import term_holding
from contracts.verification.windows import across_changes, by_contract_year

_KEY_BYTES = 12
_OPENS_A_LINE = (Field.PRICE, Field.LEAD_TIME)


@dataclass(slots=True)
class _Gathered:
    held: Held
    lines: set[Line] = field(default_factory=set)
    dates: list[DateRange] = field(default_factory=list)
    charge: Held | None = None


def _origin(held: Held, line: Line, first: date) -> Origin:
    answers = [claim.answer for claim in held.claims if claim.answer]
    names = (*(claim.key for claim in held.claims), *line, first.isoformat())
    resolved_by = held.resolved_by
    if held.claim.lender:
        resolved_by += f", as {held.claim.lender.citation} defers to it"
    if held.claim.answer and held.claim.paper:
        resolved_by = f"confirmed by {held.claim.answer.by}"
    return Origin(
        key=blake2b("|".join(names).encode(), digest_size=_KEY_BYTES).hexdigest(),
        field=held.field,
        text=_noun_phrase(held),
        citation=held.claim.citation,
        resolved_by=resolved_by,
        evidence=tuple(dict.fromkeys(e for claim in held.claims for e in claim.evidence)),
        answered_by=answers[0].by if answers else "",
        merged=held.merged,
        note=held.note,
    )


def _noun_phrase(held: Held) -> str:
    if isinstance(held.value, Substitution):
        return f"The rule that substitution is {describe(held.value)}"
    if isinstance(held.value, Price) and len(held.value.tiers) > 1:
        return f"The tiered price ({describe(held.value)})"
    if held.field is Field.INCOTERM:
        return f"The delivery term {describe(held.value)}"
    in_money = held.field is Field.MOQ and isinstance(held.value, Quantity) and held.value.currency
    name = "minimum order value" if in_money else FIELD_NAMES[held.field]
    return f"The {'seasonal ' * bool(held.claim.term.season)}{name} of {describe(held.value)}"


def _identity(held: Held) -> Hashable:
    return held.claims, held.value, held.measured, held.volume_break, held.note


def standings_of(stretches: Iterable[Stretch]) -> tuple[Standing, ...]:
    gathered: dict[Hashable, _Gathered] = {}
    for stretch in stretches:
        for held in stretch.held:
            key = stretch.lines, held.claims, held.value, held.note
            one = gathered.setdefault(key, _Gathered(held, set(stretch.lines)))
            if held is not one.held:  # over time, one value may displace several others
                contested = one.held if one.held.beaten or not held.beaten else held
                one.held = replace(
                    contested, beaten=tuple(dict.fromkeys(held.beaten + one.held.beaten))
                )
            one.dates.append(stretch.dates)
    return tuple(_standing(one) for one in gathered.values())


def _standing(one: _Gathered) -> Standing:
    held, lines, dates = one.held, tuple(sorted(one.lines)), joined(one.dates)
    own = {claim.key for claim in held.claims if claim.value == held.value}
    beaten = {claim.key: (claim, rule) for claim, rule in held.beaten if claim.key not in own}
    superseded = tuple(
        Superseded(c.value, c.citation, rule, c.evidence, c.paper.kind if c.paper else "")
        for c, rule in beaten.values()
    )
    origin = _origin(held, lines[0], dates[0].first)
    kind = held.claim.paper.kind if held.claim.paper else ""
    return Standing(lines, held.field, dates, held.value, origin, superseded, kind)


def rules_of(
    stretches: Sequence[Stretch], orderable: frozenset[Line], span: DateRange, today: date
) -> tuple[Rule, ...]:
    """Rules in force on any day of `span`. Lines that are not orderable are only counted."""
    gathered: dict[Hashable, _Gathered] = {}
    for stretch in stretches:
        if overlap(stretch.dates, span):
            for held in stretch.held:
                _gather(held, stretch, orderable, gathered)
    rules: list[Rule] = []
    for one in _across_sites(gathered.values()):
        rule = _rule(one, today)
        if isinstance(rule, CapRule | CommitmentRule):
            rules += by_contract_year(rule, one.held.claim, span)
        elif rule:
            rules.append(rule)
    return across_changes(rules)


def _gather(
    held: Held, stretch: Stretch, orderable: frozenset[Line], into: dict[Hashable, _Gathered]
) -> None:
    lines = set(stretch.lines)
    if held.field in _OPENS_A_LINE:
        lines = lines & orderable if stretch.open else set()
    if not lines:
        return
    charge = None
    if held.field is Field.COMMITMENT:
        charge = next((other for other in stretch.held if other.field is Field.PENALTY), None)
    if held.field in WINDOWED or held.field is Field.ORDER_INTERVAL:
        # These count over their lines, so the lines stay together even if their dates differ.
        item = "" if held.claim.pooled else stretch.lines[0].item
        key: Hashable = held.claim.key, held.measured, item
    else:
        key = _identity(held), stretch.lines
    one = into.setdefault(key, _Gathered(held, charge=charge))
    one.lines |= lines
    one.dates.append(stretch.dates)
    if charge is None:
        one.charge = None  # a charge frees a commitment only if it covers all of it


def _across_sites(gathered: Iterable[_Gathered]) -> list[_Gathered]:
    same: dict[Hashable, list[_Gathered]] = defaultdict(list)
    for one in gathered:
        same[
            one.held.claims,
            one.held.measured,
            one.held.volume_break,
            min(one.lines)[:2],
            joined(one.dates),
        ].append(one)
    return [
        replace(ones[0], lines={line for one in ones for line in one.lines})
        for ones in same.values()
    ]


def _rule(one: _Gathered, today: date) -> Rule | None:
    held, lines, dates = one.held, tuple(sorted(one.lines)), joined(one.dates)
    origin = _origin(held, lines[0], dates[0].first)
    match held.field, held.measured:
        case Field.MOQ, Quantity(amount=least, currency=currency) if least:
            return MinimumRule(
                origin=origin,
                lines=lines,
                dates=dates,
                least=least,
                in_money=bool(currency),
                volume_break=held.volume_break,
            )
        case Field.ORDER_MULTIPLE, Quantity(amount=size) if size:
            return MultipleRule(origin=origin, lines=lines, dates=dates, size=size)
        case Field.LEAD_TIME, Duration() as duration:
            return LeadTimeRule(origin=origin, lines=lines, dates=dates, duration=duration)
        case Field.ORDER_INTERVAL, Duration() as duration if duration.amount:
            return IntervalRule(origin=origin, lines=lines, dates=dates, duration=duration)
        case Field.PRICE, Price(tiers=tiers, most=most):
            return PriceRule(origin=origin, lines=lines, dates=dates, tiers=tiers, most=most)
        case _, Volume() as volume:
            return _window_rule(one, volume, origin, today)
        case _, VolumeRebate(above=volume):
            return _window_rule(one, volume, origin, today)
    return None


def _window_rule(one: _Gathered, volume: Volume, origin: Origin, today: date) -> Rule:
    held, claim = one.held, one.held.claim
    term = DateRange()
    if volume.per is Window.TERM:
        own_dates = claim.term.starts or claim.term.ends or claim.paper is None
        term = claim.dates if own_dates or not claim.paper else term_holding(claim.paper, today)
    cap = CapRule(
        origin=origin,
        lines=tuple(sorted(one.lines)),
        dates=joined(one.dates),
        amount=volume.quantity.amount,
        per=volume.per,
        in_money=bool(volume.quantity.currency),
        term=term,
        by_order_date=volume.by_order_date,
    )
    if held.field is Field.CAPACITY:
        return cap
    shared = {
        name: getattr(cap, name) for name in ("lines", "dates", "amount", "per", "in_money", "term")
    }
    if isinstance(held.measured, VolumeRebate):
        return RebateRule(origin=origin, percent=held.measured.percent, **shared)
    if one.charge is None or not isinstance(one.charge.measured, ShortfallCharge):
        return CommitmentRule(origin=origin, **shared)
    charged = _origin(one.charge, cap.lines[0], today)
    origin = replace(
        origin,
        note=f"Falling short costs {describe(one.charge.value)} ({charged.citation}).",
        evidence=tuple(dict.fromkeys(origin.evidence + charged.evidence)),
    )
    return CommitmentRule(origin=origin, shortfall_charge=one.charge.measured.amount, **shared)
