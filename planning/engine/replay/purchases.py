"""Planned, open and past orders in one list, since most terms count them together."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from contracts.domain.rules import Line, Rule
from planning.domain.master import PlacedOrder
from planning.domain.plan import Order
from planning.engine.replay.book import Book


class Purchase(NamedTuple):
    line: Line
    order_date: dt.date
    due_date: dt.date
    quantity: Decimal
    unit_price: Decimal
    place: int | None  # among those being checked; None: history
    dated: bool = True  # false if its order date is unknown, and its due date stands in

    def size(self, in_money: bool) -> Decimal:
        return self.quantity * self.unit_price if in_money else self.quantity


class Purchases:
    def __init__(self, purchases: Iterable[Purchase]) -> None:
        self.on_line: dict[Line, list[Purchase]] = defaultdict(list)
        for purchase in purchases:
            self.on_line[purchase.line].append(purchase)

    def under(self, rule: Rule) -> list[Purchase]:
        """What counts towards a rule: history first, then by order date."""
        counted = (
            purchase
            for line in dict.fromkeys(rule.lines)
            for purchase in self.on_line.get(line, ())
            if purchase.place is None or rule.in_force(purchase.order_date)
        )
        return sorted(counted, key=lambda p: (p.place is not None, p.order_date, p.line))

    def on_lines_of(self, rule: Rule) -> list[Purchase]:
        """Every order on the rule's lines by date, whether or not the rule was in force yet."""
        lines = dict.fromkeys(rule.lines)
        found = (purchase for line in lines for purchase in self.on_line.get(line, ()))
        return sorted(found, key=lambda purchase: purchase.order_date)


def planned(orders: Sequence[Order]) -> list[Purchase]:
    return [
        Purchase(o.line, o.order_date, o.due_date, o.quantity, o.unit_price, place)
        for place, o in enumerate(orders)
    ]


def placed(book: Book, order: PlacedOrder, place: int | None = None) -> Purchase:
    line, day = Line(order.supplier, order.item, order.site), order.order_date or order.due_date
    price = book.likely_price(line, day, order.quantity)
    dated = order.order_date is not None
    return Purchase(line, day, order.due_date, order.quantity, price, place, dated)


def history(book: Book) -> list[Purchase]:
    orders = (*(book.master.past_orders or ()), *book.master.open_orders)
    return [placed(book, order) for order in orders]
