"""The changes that a buyer would like to make to an order.

A term really binds an order when it is what forbids a change that would save money.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from contracts.domain.wording import money
from planning.domain.plan import ZERO
from planning.engine.cards.offers import Buy, Offer, round_down, round_up
from planning.engine.cards.part import Part
from planning.engine.cards.trials import Trials
from planning.engine.replay.words import day, figure


class Wish(NamedTuple):
    doing: str  # completes "keeps it from ...": "being placed on 8 Feb 2027"
    outcome: str  # what would happen: "this order moves to 8 Feb 2027"
    drop: Sequence[Buy]
    add: Sequence[Buy]
    spared: Sequence[tuple[int, Decimal]] = ()
    alternative: str = ""  # its name, if it is worth saying that it would cost more


class Situation:
    """An order among its neighbours."""

    def __init__(self, part: Part, position: int) -> None:
        self.part, self.buy = part, part.buys[position]
        self.previous = part.buys[position - 1] if position else None
        self.next = part.buys[position + 1] if position + 1 < len(part.buys) else None
        lands = self.buy.lands
        later = (other.lands for other in part.buys[position + 1 :] if other.lands > lands)
        self.until = next(later, len(part.levels))  # when the next delivery comes
        unused = min(*part.spare[lands : self.until], self.buy.quantity)
        self.need = round_up(self.buy.quantity - unused, part.grain)  # until then
        self.needed_in = part.first_needed(self.buy)


def wishes_for(at: Situation, trials: Trials) -> Iterator[Wish]:
    yield from _smaller(at, trials)
    yield from _later(at)
    yield from _split(at)
    yield from _elsewhere(at)
    if trials.room(at.buy) is not None or at.buy.offer.price.most is not None:
        yield from _larger(at)


def placing(part: Part, offer: Offer, quantity: Decimal) -> tuple[list[Buy], list[Buy]]:
    """What to drop and add to order this much more: a line holds one order a period."""
    if there := part.placed.get((offer.line, offer.period)):
        return [there], [offer.buy(there.quantity + quantity)]
    return [], [offer.buy(quantity)]


def _smaller(at: Situation, trials: Trials) -> Iterator[Wish]:
    buy, part, offer = at.buy, at.part, at.buy.offer
    surplus = round_down(part.never_needed[buy.lands], part.grain)
    cuts = {buy.quantity - at.need, min(surplus, buy.quantity)}
    if at.next and (room := trials.room(at.next)) is not None:
        cuts.add(round_down(min(buy.quantity - at.need, surplus + room), part.grain))
    for cut in sorted({*cuts, *(round_down(cut, offer.step) for cut in cuts)} - {ZERO}):
        left, drop, later = buy.quantity - cut, [buy], []
        doing = f"falling to {figure(left)}" if left else "being left out"
        outcome = f"this order falls to {figure(left)}" if left else "this order is left out"
        if cut > surplus:
            if at.next is None:
                continue
            moved, then = cut - surplus, at.next.offer
            if then.multiples != offer.multiples or not cut % offer.step:
                moved = round_up(moved, then.step)
            drop, later = [buy, at.next], [then.buy(at.next.quantity + moved)]
            outcome += f" and that of {day(then.order_date)} grows by {figure(moved)}"
            doing = doing if left else f"joining the order of {day(then.order_date)}"
        smaller = offer.buy(left)
        yield Wish(doing, outcome, drop, [smaller, *later])
        if left and smaller.unit_price > buy.unit_price:
            yield Wish(doing, outcome, drop, [offer.buy(left, buy.unit_price), *later])


def _later(at: Situation) -> Iterator[Wish]:
    for offer in later_offers(at):
        drop, add = placing(at.part, offer, at.buy.quantity)
        when = day(offer.order_date)
        outcome = f"this order {'joins that of' if drop else 'moves to'} {when}"
        yield Wish(f"waiting until {when}", outcome, [at.buy, *drop], add)


def later_offers(at: Situation) -> list[Offer]:
    """The last order date that would still be in time, and the very next one."""
    line, period = at.buy.offer.line, at.buy.offer.period
    needed = len(at.part.levels) - 1 if at.needed_in is None else at.needed_in
    offers = dict.fromkeys(
        [at.part.offers[line].last_for(needed), at.part.offers[line].on(period + 1)]
    )
    return [
        o for o in offers if o and o.period > period and o.lands is not None and o.lands <= needed
    ]


def _split(at: Situation) -> Iterator[Wish]:
    """Order later the part of it that waits longest."""
    buy, part, offer = at.buy, at.part, at.buy.offer
    best, waiting = (ZERO, 0, ZERO), buy.quantity
    for period in range(buy.lands + 1, at.until):
        waiting = min(waiting, part.spare[period - 1])
        if part.spare[period] < waiting < buy.quantity:
            later = round_down(waiting, offer.step)
            best = max(best, (later * (period - buy.lands) * part.holding_cost, period, later))
    _, needed, later = best
    second = part.offers[offer.line].last_for(needed) if later else None
    if second and second.period > offer.period:
        drop, add = placing(part, second, later)
        when = f"{figure(later)} ordered on {day(second.order_date)}"
        doing, outcome = f"being split, with {when}", f"this order is split, with {when}"
        named = f"Ordering {figure(later)} of it on {day(second.order_date)} instead"
        rest = offer.buy(buy.quantity - later)
        yield Wish(doing, outcome, [buy, *drop], [rest, *add], alternative=named)


def _elsewhere(at: Situation) -> Iterator[Wish]:
    buy, part = at.buy, at.part
    for line in part.lines:
        if line == buy.offer.line or at.needed_in is None:
            continue
        if offer := part.offers[line].last_for(at.needed_in):
            needed = buy.quantity - min(part.never_needed[buy.lands], buy.quantity)
            drop, add = placing(part, offer, round_up(needed, offer.step))
            if add[0].unit_price < buy.unit_price:
                seller = part.book.seller(line.supplier)
                where = f"to {seller} at {money(add[0].unit_price, part.book.currency)}"
                yield Wish(f"going {where}", f"this order goes {where}", [buy, *drop], add)


def _larger(at: Situation) -> Iterator[Wish]:
    buy, part, offer = at.buy, at.part, at.buy.offer
    for other in filter(None, (at.previous, at.next)):
        if other.lands < buy.lands and min(part.spare[other.lands : buy.lands]) < other.quantity:
            continue
        total = round_up(buy.quantity + other.quantity, offer.step)
        seller = part.book.seller(other.offer.line.supplier)
        whose = "" if other.offer.line == offer.line else f" from {seller}"
        that = f"the order of {day(other.offer.order_date)}{whose}"
        outcome = f"this order grows to {figure(total)} and replaces {that}"
        yield Wish(f"taking over {that}", outcome, [buy, other], [offer.buy(total)])
    spared = [(p, units) for p, units in part.emergency.items() if buy.lands <= p < at.until]
    late = -min(part.levels[buy.lands : at.until])
    if short := sum(units for _, units in spared) + max(late, ZERO):
        total = round_up(buy.quantity + short, offer.step)
        what = f"{part.units(short)} that are {'bought in an emergency' if spared else 'late'}"
        outcome = f"this order grows to {figure(total)} and covers {what}"
        yield Wish(f"covering {what}", outcome, [buy], [offer.buy(total)], spared)
