"""The card of one order: what set its size, its date, its supplier and its price."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

from contracts.domain.rules import (
    CapRule,
    CommitmentRule,
    DateRange,
    MinimumRule,
    PriceRule,
    RebateRule,
)
from contracts.domain.wording import counted, money
from planning.domain.explanation import Binding
from planning.domain.plan import ZERO
from planning.engine.cards.offers import Buy, round_up
from planning.engine.cards.part import Part
from planning.engine.cards.phrases import Bindings, consequence, size, to_blame, what_if
from planning.engine.cards.trials import Trial, Trials, counted_in
from planning.engine.cards.wishes import Situation, later_offers, wishes_for
from planning.engine.replay.book import tier_of
from planning.engine.replay.dates import window_of
from planning.engine.replay.orders import volume_before
from planning.engine.replay.words import day, during, figure, sentence, term

T = TypeVar("T")
WORTH_SAYING = Decimal("0.005")  # a saving that rounds to a cent


@dataclass(frozen=True, slots=True)
class Findings:
    """A card before its demand is pegged and its part is planned again."""

    decision: str
    binding: tuple[Binding, ...]
    saving: str  # the best change that a term forbids, if there is one
    margin: str  # what can be said in any case
    pressure: dict[str, Decimal]  # by origin key: roughly what each term costs here
    condition: str = ""


def study_order(at: Situation, trials: Trials) -> Findings:
    part, buy, found = at.part, at.buy, Bindings()
    _note_size(at, trials, found)
    _note_price(at, found)
    attempts = ((w, trials.attempt(part, w.drop, w.add, w.spared)) for w in wishes_for(at, trials))
    tried = [(wish, trial) for wish, trial in attempts if trial]
    forbidden = forbidden_gains(tried)
    dearer = [
        would_cost_more(part, wish.alternative, trial)
        for wish, trial in tried
        if wish.alternative and not trial.breaches and trial.saving <= -WORTH_SAYING
    ]
    pressure = {buy.offer.price.origin.key: _gain_at_twice_the_size(buy)}
    for wish, trial in forbidden:
        for breach in to_blame(trial.breaches):
            key = breach.rule.origin.key
            pressure[key] = max(pressure.get(key, ZERO), trial.saving)
            if breach.rule.origin not in found:
                effect = f"keeps it from {wish.doing}{consequence(part, breach)}"
                if isinstance(breach.rule, MinimumRule) and _is_later(breach.rule, buy):
                    effect += ", when this term is in force"
                found.add(breach.rule.origin, effect)
    _note_windows(at, trials, found)
    _note_timing(at, found)
    _note_slower_sources(at, found)
    return Findings(
        _decision(part, buy),
        found.all(),
        what_if(part, forbidden[0][0].outcome, forbidden[0][1]) if forbidden else "",
        " ".join(filter(None, [*dearer, _next_tier(at, trials), _leeway(at)])),
        pressure,
        " ".join(_conditions(part, buy, trials)),
    )


def _gain_at_twice_the_size(buy: Buy) -> Decimal:
    """What the order would save if the price breaks were halved."""
    return max(buy.unit_price - buy.offer.buy(2 * buy.quantity).unit_price, ZERO) * buy.quantity


def _is_later(rule: MinimumRule, buy: Buy) -> bool:
    return buy.offer.line in rule.lines and not rule.in_force(buy.offer.order_date)


def _decision(part: Part, buy: Buy) -> str:
    offer, book = buy.offer, part.book
    return (
        f"Order {part.units(buy.quantity)} of {part.name} from {book.seller(offer.line.supplier)} "
        f"on {day(offer.order_date)} at {money(buy.unit_price, book.currency)}, "
        f"due at {part.site} on {day(offer.due_date)}."
    )


def forbidden_gains(tried: list[tuple[T, Trial]]) -> list[tuple[T, Trial]]:
    """The changes that would save money but for some term, the greatest saving first.

    One that breaks all that another does and more is left out: the rest is incidental.
    """
    gains = [pair for pair in tried if pair[1].breaches and pair[1].saving >= WORTH_SAYING]
    broken = [{breach.rule.origin.key for breach in trial.breaches} for _, trial in gains]
    kept = (
        pair
        for pair, keys in zip(gains, broken, strict=True)
        if not any(others < keys for others in broken)
    )
    return sorted(kept, key=lambda pair: -pair[1].saving)


def would_cost_more(part: Part, alternative: str, trial: Trial) -> str:
    return f"{alternative} would cost {part.book.cents(-trial.saving)} more."


def _least_under(rule: MinimumRule, buy: Buy, trials: Trials) -> Decimal:
    lower, least = rule.volume_break, rule.least
    if lower and volume_before(rule, buy.offer.order_date, trials.known) >= lower.volume:
        least = min(least, lower.quantity)
    return least / buy.unit_price if rule.in_money and buy.unit_price else least


def _note_size(at: Situation, trials: Trials, found: Bindings) -> None:
    """The floors and multiples that lift the order above what is needed until the next one."""
    buy, offer, quantity = at.buy, at.buy.offer, at.buy.quantity
    for rule in offer.minimums:
        if rule.volume_break and buy.size(rule.in_money) < rule.least:
            found.add(rule.origin, "gives way to its lower minimum, as the volume was reached")
    if not 0 < at.need < quantity:
        return
    reached = at.need
    for rule in offer.minimums:
        least = round_up(_least_under(rule, buy, trials), at.part.grain)
        if least > max(at.need, quantity - offer.step):
            found.extend(rule.origin, f"raises the order from {figure(at.need)} to {figure(least)}")
        reached = max(reached, least)
    tier = tier_of(offer.price, quantity)
    if tier and tier.threshold > max(reached, quantity - offer.step):
        first = tier == offer.price.tiers[0]
        why = "where prices start" if first else "to reach a lower price"
        effect = f"raises the order from {figure(reached)} to {figure(tier.threshold)}, {why}"
        found.add(offer.price.origin, effect)
        reached = tier.threshold
    for multiple in offer.multiples:
        if quantity - offer.step < reached < quantity and reached % multiple.size:
            effect = f"rounds the order up from {figure(reached)} to {figure(quantity)}"
            found.add(multiple.origin, effect)


def _note_price(at: Situation, found: Bindings) -> None:
    buy, rule, currency = at.buy, at.buy.offer.price, at.part.book.currency
    total = at.part.book.cents(buy.size(in_money=True))
    found.extend(rule.origin, f"puts the order at {total}{_band(rule, buy)}")
    for later in later_offers(at):
        then = later.buy(buy.quantity).unit_price
        if then > buy.unit_price:
            dearer = f"on {day(later.order_date)} it would pay {money(then, currency)}"
            found.add(later.price.origin, f"brings the order forward: {dearer}")


def _band(rule: PriceRule, buy: Buy) -> str:
    if len(rule.tiers) == 1:
        return ""
    start = max(tier.threshold for tier in rule.tiers if tier.threshold <= buy.quantity)
    above = [tier.threshold for tier in rule.tiers if tier.threshold > buy.quantity]
    if start <= 1 and above:
        return f", in the tier below {figure(above[0])}"
    return f", in the tier from {figure(start)}"


def _note_windows(at: Situation, trials: Trials, found: Bindings) -> None:
    part, buy = at.part, at.buy
    short = min(part.levels[buy.lands : at.until]) < part.safety
    for rule in buy.offer.rules:
        if not isinstance(rule, CapRule | CommitmentRule | RebateRule):
            continue
        if not (window := counted_in(rule, buy.offer)):
            continue
        used = trials.used(rule, window)
        step = buy.offer.step * (buy.unit_price if rule.in_money else 1)
        if isinstance(rule, RebateRule):
            if earned := -trials.rebate_change(rule, window, [(buy, -1)]):
                found.add(rule.origin, f"gives {part.book.cents(earned)} back for this order")
        elif isinstance(rule, CapRule) and short and used + step > rule.amount:
            full = f"{size(part, used, rule.in_money)} are taken {during(window)}"
            found.add(rule.origin, f"keeps the order too small to restore stock: {full}")


def _note_timing(at: Situation, found: Bindings) -> None:
    part, offer, starts = at.part, at.buy.offer, at.part.book.periods.starts
    needed = len(starts) - 1 if at.needed_in is None else at.needed_in
    if later_offers(at):
        if at.buy.lands == needed:
            found.add(
                offer.lead_time.origin, f"has it arrive just in time for {day(starts[needed])}"
            )
        return
    following = part.offers[offer.line].on(offer.period + 1)
    if at.buy.lands < needed and following is None:
        for rule in (offer.price, offer.lead_time):
            if not rule.in_force(starts[offer.period + 1]):
                lapsed = f"it no longer holds on {day(starts[offer.period + 1])}"
                found.extend(rule.origin, f"brings the order forward: {lapsed}")
    elif at.buy.lands < needed and following and following.lead_time != offer.lead_time:
        late = f"placed on {day(following.order_date)}, it would come on {day(following.due_date)}"
        found.add(following.lead_time.origin, f"brings the order forward: {late}, too late")
    goal = "inside the plan" if at.needed_in is None else f"for {day(starts[needed])}"
    found.add(
        offer.lead_time.origin, f"makes {day(offer.order_date)} the last date to order {goal}"
    )


def _note_slower_sources(at: Situation, found: Bindings) -> None:
    part, buy = at.part, at.buy
    for line in part.lines:
        if (
            line == buy.offer.line
            or at.needed_in is None
            or part.offers[line].last_for(at.needed_in)
        ):
            continue
        first = part.offers[line].soonest
        if first and (there := first.buy(buy.quantity).unit_price) < buy.unit_price:
            seller = part.book.seller(line.supplier)
            cheaper = f"{seller}, cheaper at {money(there, part.book.currency)}"
            late = f"it cannot deliver before {day(first.due_date)}"
            found.add(first.lead_time.origin, f"rules out {cheaper}: {late}")


def _next_tier(at: Situation, trials: Trials) -> str:
    buy, part, offer = at.buy, at.part, at.buy.offer
    better = (
        t for t in offer.price.tiers if t.threshold > buy.quantity and t.price < buy.unit_price
    )
    if (tier := next(better, None)) is None:
        return ""
    larger = offer.buy(round_up(tier.threshold, offer.step))
    trial = trials.attempt(part, [buy], [larger])
    reach = f"Ordering {figure(larger.quantity)} for {money(larger.unit_price, part.book.currency)}"
    if trial and trial.breaches:
        return f"{reach} would break {term(trial.breaches[0].rule.origin)}."
    if trial and trial.saving <= -WORTH_SAYING:
        return would_cost_more(part, reach, trial)
    return ""


def _leeway(at: Situation) -> str:
    part, buy = at.part, at.buy
    if at.needed_in is None:
        return f"No demand needs it, and it costs {part.book.cents(buy.size(in_money=True))}."
    needed, level = part.book.periods.starts[at.needed_in], part.levels[at.needed_in]
    days = (needed - buy.offer.due_date).days
    delay = f"If it comes more than {counted(days, 'day')} late" if days else "If it comes late"
    if level < buy.quantity:
        gap, state = buy.quantity - level, "short"
    else:
        gap, state = part.safety - level + buy.quantity, "below its safety stock"
    return (
        f"{delay}, {part.site} is {part.units(round_up(gap, part.grain))} {state} on {day(needed)}."
    )


def _conditions(part: Part, buy: Buy, trials: Trials) -> Iterator[str]:
    for rule in buy.offer.rules:
        note = rule.origin.note
        if note:
            yield sentence(note)
        if isinstance(rule, MinimumRule) and (lower := rule.volume_break):
            before = volume_before(rule, buy.offer.order_date, trials.known)
            window = window_of(buy.offer.order_date, lower.per, DateRange()) or DateRange()
            met = before >= lower.volume
            least = size(part, lower.quantity if met else rule.least, rule.in_money)
            if "encoded" not in note:
                yield "The volume condition is encoded exactly."
            yield (
                f"Earlier orders {during(window)} come to {figure(before)} of the "
                f"{figure(lower.volume)} that it asks, "
                f"so the {'lower ' * met}MOQ of {least} applies."
            )
