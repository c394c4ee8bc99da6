"""A plan's orders in the purchase-order import formats of Odoo, ERPNext and frePPLe."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from contracts.domain.codec import fingerprint
from contracts.domain.errors import BadInputError
from planning.domain.master import MasterData
from planning.domain.outcome import Outcome
from planning.domain.plan import Order, Plan
from planning.tables.writer import CellValue, Sheet, write_csv

ERP_FORMATS = {
    "odoo": "Odoo 18 and later",
    "odoo17": "Odoo 17 and earlier",
    "erpnext": "ERPNext",
    "frepple": "frePPLe",
}
Line = Sequence[CellValue]


@dataclass(frozen=True, slots=True)
class PurchaseOrder:
    """What is ordered from one supplier, for one site, on one day."""

    reference: str
    lines: tuple[Order, ...]


def plan_of(outcome: Outcome) -> Plan:
    if outcome.plan is None:
        raise BadInputError("this run has no plan to export")
    return outcome.plan


def purchase_orders(plan: Plan, reference: str = "") -> list[PurchaseOrder]:
    """References are unique to the plan, since an ERP takes a known one for an update."""

    def heading(order: Order) -> tuple[object, ...]:
        return order.order_date, order.supplier, order.site

    prefix = reference or f"C2P-{fingerprint(plan.orders)[:6].upper()}"
    grouped = groupby(sorted(plan.orders, key=lambda each: (heading(each), each.item)), heading)
    return [
        PurchaseOrder(f"{prefix}-{number:04}", tuple(lines))
        for number, (_, lines) in enumerate(grouped, 1)
    ]


def erp_orders(
    system: str, outcome: Outcome, master: MasterData, *, reference: str = "", company: str = ""
) -> bytes:
    """A CSV file. `company` is ERPNext's name for the buyer; without it, its default applies."""
    if system not in ERP_FORMATS:
        raise BadInputError(f"{system} is not one of {', '.join(ERP_FORMATS)}")
    orders = purchase_orders(plan_of(outcome), reference)
    if system == "frepple":
        sheet = _frepple(orders)
    elif system == "erpnext":
        sheet = _erpnext(orders, master, company)
    else:
        sheet = _odoo(orders, master, "product_uom" if system == "odoo17" else "product_uom_id")
    return write_csv(sheet, mark=False)


def _under(head: Line, lines: Sequence[Line]) -> Iterator[Line]:
    """Further lines leave the order's own cells blank."""
    for number, line in enumerate(lines):
        yield [*([None] * len(head) if number else head), *line]


def _odoo(orders: Sequence[PurchaseOrder], master: MasterData, unit_field: str) -> Sheet:
    names = {each.supplier: each.name or each.supplier for each in master.suppliers}
    units = {
        each.item: {"ea": "Units", "l": "L"}.get(each.unit, each.unit) for each in master.items
    }
    fields = ("product_id", "product_qty", unit_field, "price_unit", "date_planned")
    rows: list[Line] = []
    for order in orders:
        first = order.lines[0]
        identifier = re.sub(r"\W", "_", order.reference.lower())
        head = (
            identifier,
            names[first.supplier],
            f"{first.order_date} 12:00:00",
            f"{order.reference} for {first.site}",
            master.settings.currency,
        )
        # Odoo keeps times in UTC. Noon is the same day nearly everywhere.
        rows += _under(
            head,
            [
                (
                    each.item,
                    each.quantity,
                    units[each.item],
                    each.unit_price,
                    f"{each.due_date} 12:00:00",
                )
                for each in order.lines
            ],
        )
    headings = ("id", "partner_id", "date_order", "origin", "currency_id")
    return Sheet("", [*headings, *(f"order_line/{name}" for name in fields)], rows)


def _erpnext(orders: Sequence[PurchaseOrder], master: MasterData, company: str) -> Sheet:
    names = {each.item: each.name or each.item for each in master.items}
    units = {each.item: "Nos" if each.unit == "ea" else each.unit.title() for each in master.items}
    fields = (
        "item_code",
        "item_name",
        "schedule_date",
        "qty",
        "uom",
        "conversion_factor",
        "rate",
        "warehouse",
    )
    rows: list[Line] = []
    for order in orders:
        first, due = order.lines[0], min(each.due_date for each in order.lines)
        head = (
            "PUR-ORD-.YYYY.-",
            first.supplier,
            company,
            first.order_date,
            due,
            master.settings.currency,
            1,
            1,
        )
        rows += _under(
            head,
            [
                (
                    each.item,
                    names[each.item],
                    each.due_date,
                    each.quantity,
                    units[each.item],
                    1,
                    each.unit_price,
                    each.site,
                )
                for each in order.lines
            ],
        )
    headings = (
        "naming_series",
        "supplier",
        "company",
        "transaction_date",
        "schedule_date",
        "currency",
        "conversion_rate",
        "ignore_pricing_rule",
    )
    return Sheet("", [*headings, *(f"items.{name}" for name in fields)], rows)


def _frepple(orders: Sequence[PurchaseOrder]) -> Sheet:
    headings = (
        "reference",
        "item",
        "location",
        "supplier",
        "quantity",
        "ordering date",
        "receipt date",
        "status",
    )
    rows = (
        (
            f"{order.reference}-{number}",
            each.item,
            each.site,
            each.supplier,
            each.quantity,
            f"{each.order_date} 00:00:00",
            f"{each.due_date} 00:00:00",
            "approved",
        )
        for order in orders
        for number, each in enumerate(order.lines, 1)
    )
    return Sheet("", headings, rows)
