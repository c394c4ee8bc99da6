"""The card of an emergency buy: why no regular order covers it."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from contracts.domain.rules import Line
from contracts.domain.wording import listed, money
from planning.domain.master import Lane
from planning.domain.plan import ZERO, Batch, DatedQuantity
from planning.engine.cards.offers import Offer, round_up
from planning.engine.cards.orders import WORTH_SAYING, Findings, forbidden_gains, would_cost_more
from planning.engine.cards.part import Part
from planning.engine.cards.phrases import Bindings, consequence, to_blame, what_if
from planning.engine.cards.trials import Trial, Trials
from planning.engine.cards.wishes import placing
from planning.engine.replay.book import TOLERANCE, Book
from planning.engine.replay.dates import DAY
from planning.engine.replay.network import Move, Place
from planning.engine.replay.words import day, figure, sentence


def study_emergency(
    bought: DatedQuantity, part: Part, trials: Trials, upstream: "Upstream"
) -> Findings:
    book, found = part.book, Bindings()
    period = book.periods.starting_on[bought.date]
    pressure: dict[str, Decimal] = {}
    forbidden: list[tuple[str, Trial]] = []
    margins = []
    for line in part.lines:
        offer = part.offers[line].last_for(period)
        if offer is None:
            margins += _too_slow(bought, part, line, found, pressure)
            continue
        tried = list(_orders_instead(bought, part, offer, trials))
        blocked, seller = forbidden_gains(tried), book.seller(line.supplier)
        forbidden += blocked
        for _, trial in blocked:
            for breach in to_blame(trial.breaches):
                instead = f"keeps {seller} from supplying it{consequence(part, breach)}"
                found.add(breach.rule.origin, instead)
                pressure[breach.rule.origin.key] = trial.saving
        if (regular := offer.buy(bought.quantity).unit_price) >= part.emergency_cost:
            no_cheaper = f"makes {seller} no cheaper, at {money(regular, book.currency)}"
            found.add(offer.price.origin, no_cheaper)
        allowed = (pair for pair in tried if not pair[1].breaches)
        cheapest = max(allowed, key=lambda pair: pair[1].saving, default=None)
        if cheapest and cheapest[1].saving <= -WORTH_SAYING:
            margins.append(would_cost_more(part, f"Covering it by {cheapest[0]}", cheapest[1]))
    for source in upstream.senders(part):
        for line in source.lines:
            if not source.offers[line].last_for(upstream.last_departure(source, part, period)):
                margins += _too_slow(bought, source, line, found, pressure)
    margins += upstream.limits(part.place, period)
    if not part.lines and not upstream.reaches(part.place):
        margins.append(f"No supplier has terms for it at {part.site}.")
    best = max(forbidden, key=lambda pair: pair[1].saving, default=None)
    each = money(part.emergency_cost, book.currency)
    decision = (
        f"Buy {part.units(bought.quantity)} of {part.name} in an emergency at {part.site} "
        f"on {day(bought.date)}, at {each}."
    )
    total = f"This buy costs {book.cents(bought.quantity * part.emergency_cost)}."
    saving = what_if(part, f"it is covered by {best[0]}", best[1]) if best else ""
    return Findings(decision, found.all(), saving, " ".join([total, *margins]), pressure)


def _too_slow(
    bought: DatedQuantity, part: Part, line: Line, found: Bindings, pressure: dict[str, Decimal]
) -> list[str]:
    first = part.offers[line].soonest
    if first is None:
        return []
    seller = part.book.seller(line.supplier)
    soonest = f"cannot deliver to {part.site} before {day(first.due_date)}"
    found.add(first.lead_time.origin, f"means that {seller} {soonest}")
    each = first.buy(bought.quantity).unit_price
    premium = bought.quantity * (part.emergency_cost - each)
    if premium <= 0:
        return []
    pressure[first.lead_time.origin.key] = premium
    price = f"{seller}'s price of {money(each, part.book.currency)}"
    return [f"With time to order, {price} would save {part.book.cents(premium)}."]


def _orders_instead(
    bought: DatedQuantity, part: Part, offer: Offer, trials: Trials
) -> Iterator[tuple[str, Trial]]:
    """To the unit, in whole multiples or at the minimum; alone, or added to the order before."""
    period = part.book.periods.starting_on[bought.date]
    seller = part.book.seller(offer.line.supplier)
    earlier = [buy for buy in part.buys if buy.offer.line == offer.line and buy.lands <= period]
    for at in dict.fromkeys([offer, *(buy.offer for buy in earlier[-1:])]):
        each = at.buy(bought.quantity).unit_price or 1
        floors = [rule.least / (each if rule.in_money else 1) for rule in at.minimums]
        least = max([bought.quantity, at.price.tiers[0].threshold, *floors])
        sizes = [bought.quantity, round_up(bought.quantity, at.step), round_up(least, at.step)]
        for quantity in dict.fromkeys(sizes):
            drop, add = placing(part, at, quantity)
            if trial := trials.attempt(part, drop, add, [(period, bought.quantity)]):
                size, when = figure(add[0].quantity), day(at.order_date)
                raising = f"raising the order of {when} from {seller} to {size}"
                yield (
                    raising if drop else f"ordering {size} from {seller} on {when}",
                    trial,
                )


class Upstream:
    """How an item can reach a site other than by being bought there."""

    def __init__(self, book: Book, moves: list[Move], parts: dict[Place, Part]) -> None:
        self._book, self._parts = book, parts
        self._lanes_to: dict[str, list[Lane]] = defaultdict(list)
        for lane in book.master.lanes:
            self._lanes_to[lane.to_site].append(lane)
        self._capacity = {row.resource: row.capacity for row in book.master.resources}
        self._load: dict[tuple[Lane | str | None, int], Decimal] = defaultdict(Decimal)
        for decision, leaves, _ in moves:
            if isinstance(decision, Batch):
                step = book.steps[decision.item, decision.site]
                self._load[step.resource, leaves] += decision.quantity * step.load
            elif (used := book.lane(decision.from_site, decision.to_site, decision.item)) and (
                used.capacity is not None
            ):
                self._load[used, leaves] += decision.quantity

    def _lanes(self, place: Place) -> list[Lane]:
        item, site = place
        lanes = self._lanes_to.get(site, ())
        return [lane for lane in lanes if self._book.lane(lane.from_site, site, item) is lane]

    def reaches(self, place: Place) -> bool:
        return place in self._book.steps or bool(self._lanes(place))

    def senders(self, part: Part) -> list[Part]:
        places = ((part.item, lane.from_site) for lane in self._lanes(part.place))
        return [self._parts[place] for place in places if place in self._parts]

    def last_departure(self, sender: Part, part: Part, period: int) -> int:
        lane = self._book.lane(sender.site, part.site, part.item)
        return self._last_start(period, lane.lead_time_days if lane else 0)

    def _last_start(self, period: int, days: int) -> int:
        """The last period in which something that takes so long can start; -1 if there is none."""
        starts = self._book.periods.starts
        latest = starts[period] - DAY * days
        return -1 if latest < starts[0] else self._book.periods.holding(latest) or 0

    def limits(self, place: Place, period: int) -> list[str]:
        """The lanes and production that are too slow, or full when they would have to start."""
        starts, reasons = self._book.periods.starts, []
        ways: list[tuple[str, int, Lane | str, Decimal | None, Decimal]] = [
            (f"the lane from {ln.from_site}", ln.lead_time_days, ln, ln.capacity, Decimal(1))
            for ln in self._lanes(place)
        ]
        if step := self._book.steps.get(place):
            name = f"production on {step.resource}" if step.resource else "production"
            capacity = self._capacity.get(step.resource)
            ways.append((name, step.lead_time_days, step.resource, capacity, step.load))
        for name, days, used, most, each in ways:
            start = self._last_start(period, days)
            if start < 0:
                reasons.append(f"{name} cannot deliver before {day(starts[0] + DAY * days)}")
            elif most is not None and self._load.get((used, start), ZERO) + each > most + TOLERANCE:
                reasons.append(f"{name} is full on {day(starts[start])}, at {figure(most)}")
        return [sentence(listed(reasons))] if reasons else []
