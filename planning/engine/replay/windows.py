"""The terms that count orders over a calendar window: caps, commitments and rebates."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from contracts.domain.rules import CapRule, CommitmentRule, DateRange, RebateRule, WindowRule
from planning.domain.plan import ZERO, Violation, WindowUse
from planning.engine.replay.book import TOLERANCE, Book
from planning.engine.replay.dates import overlap, window_of, windows_in
from planning.engine.replay.orders import blame
from planning.engine.replay.purchases import Purchase, Purchases
from planning.engine.replay.words import during, term


@dataclass
class WindowReport:
    uses: list[WindowUse] = field(default_factory=list)
    violations: list[Violation] = field(default_factory=list)
    adjustments: Decimal = ZERO


def window_for(rule: WindowRule, order: Purchase) -> DateRange | None:
    by_due_date = isinstance(rule, CapRule) and not rule.by_order_date
    return window_of(order.due_date if by_due_date else order.order_date, rule.per, rule.term)


def by_window(rule: WindowRule, known: Purchases) -> dict[DateRange, list[Purchase]]:
    found: dict[DateRange, list[Purchase]] = defaultdict(list)
    for order in known.under(rule):
        if window := window_for(rule, order):
            found[window].append(order)
    return found


def amount_text(book: Book, rule: WindowRule, amount: Decimal) -> str:
    return book.cents(amount) if rule.in_money else book.units(amount, rule.lines[0].item)


def check_window_rule(book: Book, rule: WindowRule, known: Purchases, into: WindowReport) -> None:
    if not rule.lines:
        return
    horizon = DateRange(book.periods.starts[0], book.periods.last_day)
    counted = by_window(rule, known)
    windows = {window for window, orders in counted.items() if orders[-1].place is not None}
    if isinstance(rule, CapRule):
        windows |= {window for window in counted if overlap(window, horizon)}
    else:
        windows |= {
            window
            for window in windows_in(horizon, rule.per, rule.term)
            if any(overlap(window, dates) and overlap(horizon, dates) for dates in rule.dates)
        }
    items = tuple(dict.fromkeys(line.item for line in rule.lines))
    for window in sorted(windows):
        orders = counted.get(window, [])
        used = sum((order.size(rule.in_money) for order in orders), ZERO)
        binds = not isinstance(rule, CommitmentRule) or window.last <= horizon.last
        supplier = rule.lines[0].supplier
        use = WindowUse(
            rule.origin, supplier, items, window, used, rule.amount, rule.in_money, binds
        )
        into.uses.append(use)
        match rule:
            case CapRule():
                into.violations += _over_the_cap(book, rule, use, orders)
            case CommitmentRule() if binds:
                _settle_commitment(book, rule, use, into)
            case RebateRule():
                into.adjustments -= rebate_on(rule, orders)


def _over_the_cap(
    book: Book, rule: CapRule, use: WindowUse, orders: list[Purchase]
) -> list[Violation]:
    """History fills the window first, so only orders that can still be changed are blamed."""
    faults, filled = [], ZERO
    for order in orders:
        filled += order.size(rule.in_money)
        if order.place is not None and filled > rule.amount + TOLERANCE:
            total = f"{amount_text(book, rule, use.used)} {during(use.window)}"
            faults.append(blame(book, order, f"breaks {term(rule.origin)}: {total}", rule.origin))
    return faults


def _settle_commitment(
    book: Book, rule: CommitmentRule, use: WindowUse, into: WindowReport
) -> None:
    short = rule.amount - use.used
    if short <= TOLERANCE:
        return
    if rule.shortfall_charge is not None:
        into.adjustments += short * rule.shortfall_charge
        return
    ordered = f"Orders to {book.seller(use.supplier)} come to {amount_text(book, rule, use.used)}"
    text = f"{ordered} {during(use.window)}, short of {term(rule.origin)}."
    into.violations.append(Violation(text, rule.origin))


def rebate_on(rule: RebateRule, orders: list[Purchase]) -> Decimal:
    """What comes back on the part of each planned order that lies above the threshold."""
    spend, filled = ZERO, ZERO
    for order in orders:
        size = order.size(rule.in_money)
        filled += size
        if order.place is not None:
            above = min(size, max(filled - rule.amount, ZERO))
            spend += above if rule.in_money else above * order.unit_price
    return spend * rule.percent / 100
