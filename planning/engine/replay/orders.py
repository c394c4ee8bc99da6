"""The terms that judge one order line: source, dates, price, MOQ, multiple and interval."""

import datetime as dt
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from decimal import Decimal

from contracts.domain.rules import (
    DateRange,
    IntervalRule,
    LeadTimeRule,
    MinimumRule,
    MultipleRule,
    Origin,
    PriceRule,
)
from contracts.domain.wording import money
from planning.domain.plan import ZERO, Violation
from planning.engine.replay.book import TOLERANCE, Book, tier_of
from planning.engine.replay.dates import window_of
from planning.engine.replay.purchases import Purchase, Purchases
from planning.engine.replay.words import day, figure, term

Fault = tuple[str, Origin | None]


def blame(book: Book, order: Purchase, fault: str, origin: Origin | None) -> Violation:
    supplier, item, site = order.line
    when = f"placed on {day(order.order_date)}" if order.dated else f"due {day(order.due_date)}"
    units, seller = book.units(order.quantity, item), book.seller(supplier)
    name = f"The order of {units} of {item} from {seller} for {site}"
    return Violation(f"{name}, {when}, {fault}.", origin, order.place)


def check_lines(book: Book, orders: Sequence[Purchase], known: Purchases) -> Iterator[Violation]:
    seen = set()
    for order in orders:
        faults = [
            *_form_faults(book, order),
            *_delivery_faults(book, order),
            *_price_faults(book, order),
            *size_faults(book, order, known),
        ]
        if (order.line, order.order_date) in seen:
            faults.append(("is a second line for that supplier, part, site and day", None))
        seen.add((order.line, order.order_date))
        for fault, origin in faults:
            yield blame(book, order, fault, origin)


def _form_faults(book: Book, order: Purchase) -> Iterator[Fault]:
    item = order.line.item
    if item not in book.items or order.line.site not in book.sites or not book.source(order.line):
        yield "is not on the approved vendor list", None
    elif order.quantity <= 0:
        yield "is not for a positive quantity", None
    elif book.whole(item) and order.quantity % 1:
        yield "is not for whole units", None
    if order.order_date not in book.periods.starting_on:
        yield "is not placed on the first day of a period of the plan", None
    if book.periods.usable(order.due_date) is None:
        yield "arrives after the last period starts", None


def _delivery_faults(book: Book, order: Purchase) -> Iterator[Fault]:
    rules = book.in_force(LeadTimeRule, order.line, order.order_date)
    if not rules:
        yield "has no lead time in force on that day", None
    for rule in rules:
        due = book.after(order.order_date, rule.duration, order.line.supplier)
        if due != order.due_date:
            fault = f"is due on {day(due)} under {term(rule.origin)}, not {day(order.due_date)}"
            yield fault, rule.origin


def _price_faults(book: Book, order: Purchase) -> Iterator[Fault]:
    rules = book.in_force(PriceRule, order.line, order.order_date)
    if not rules:
        yield "has no price in force on that day", None
    for rule in rules:
        tier = tier_of(rule, order.quantity)
        if tier is None:
            yield f"has no price: the first is from {figure(rule.tiers[0].threshold)}", rule.origin
        elif rule.most is not None and order.quantity > rule.most:
            yield f"has no price: the last ends at {figure(rule.most)}", rule.origin
        elif tier.price != order.unit_price:
            right, wrong = money(tier.price, book.currency), money(order.unit_price, book.currency)
            yield f"is priced at {right} by the contract, not {wrong}", rule.origin


def size_faults(book: Book, order: Purchase, known: Purchases) -> Iterator[Fault]:
    for rule in book.in_force(MinimumRule, order.line, order.order_date):
        if not meets_minimum(rule, order, known):
            yield f"is below {term(rule.origin)}", rule.origin
    for pack in book.in_force(MultipleRule, order.line, order.order_date):
        if pack.size and abs(order.quantity.remainder_near(pack.size)) > TOLERANCE:
            yield f"does not keep to {term(pack.origin)}", pack.origin


def meets_minimum(rule: MinimumRule, order: Purchase, known: Purchases) -> bool:
    # The minimum carries the rounding of an exchange rate or a unit; the order does not.
    size = order.size(rule.in_money) + TOLERANCE / 1000
    if size >= rule.least:
        return True
    lower = rule.volume_break
    return (
        lower is not None
        and size >= lower.quantity
        and volume_before(rule, order.order_date, known) >= lower.volume
    )


def volume_before(rule: MinimumRule, order_date: dt.date, known: Purchases) -> Decimal:
    """What was ordered on earlier days of the window in which the rule's condition counts."""
    window = rule.volume_break and window_of(order_date, rule.volume_break.per, DateRange())
    if not window:
        return ZERO
    earlier = (p for p in known.on_lines_of(rule) if window.first <= p.order_date < order_date)
    return sum((purchase.quantity for purchase in earlier), ZERO)


def check_interval(book: Book, rule: IntervalRule, known: Purchases) -> Iterator[Violation]:
    orders = [order for order in known.on_lines_of(rule) if order.dated]
    days = sorted({order.order_date for order in orders})
    history = {order.order_date for order in orders if order.place is None}
    for order in orders:
        if order.place is None:
            continue
        at, supplier = bisect_left(days, order.order_date), order.line.supplier
        pairs = [(days[at - 1], order.order_date)] if at else []
        if at + 1 < len(days) and days[at + 1] in history:
            pairs.append((order.order_date, days[at + 1]))
        for first, second in pairs:
            if rule.in_force(second) and second < book.after(first, rule.duration, supplier):
                other = first if second == order.order_date else second
                fault = f"is too close to the order of {day(other)} for {term(rule.origin)}"
                yield blame(book, order, fault, rule.origin)
