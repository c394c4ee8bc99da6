"""A plan as a workbook for buyers."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from decimal import Decimal

from contracts.domain.text import Evidence
from contracts.domain.wording import FIELD_NAMES, describe
from planning.domain.master import MasterData
from planning.domain.outcome import Outcome
from planning.exports.orders import plan_of, purchase_orders
from planning.tables.writer import CellValue, Sheet, write_xlsx

Line = Sequence[CellValue]
_MONEY, _PRICE = "#,##0.00", "#,##0.00####"


def plan_workbook(outcome: Outcome, master: MasterData, *, reference: str = "") -> bytes:
    plan, currency = plan_of(outcome), master.settings.currency
    price, amount, cost = (f"{name} ({currency})" for name in ("Unit price", "Amount", "Cost"))
    order_headings = (
        "Purchase order",
        "Supplier",
        "Supplier name",
        "Part",
        "Part name",
        "Supplier's part",
        "Site",
        "Order date",
        "Due date",
        "Quantity",
        "Unit",
        price,
        amount,
        "Why",
    )
    others: dict[str, tuple[Sequence[str], Sequence[Line]]] = {
        "Production": (
            ("Part", "Site", "Start date", "Quantity"),
            [(each.item, each.site, each.start_date, each.quantity) for each in plan.production],
        ),
        "Shipments": (
            ("Part", "From site", "To site", "Ship date", "Quantity"),
            [
                (each.item, each.from_site, each.to_site, each.ship_date, each.quantity)
                for each in plan.shipments
            ],
        ),
        "Emergency buys": (
            ("Part", "Site", "Date", "Quantity"),
            [(each.item, each.site, each.date, each.quantity) for each in plan.emergency],
        ),
        "Substitutions": (
            ("Assembly", "Component", "Alternate", "Site", "Date", "Quantity"),
            [
                (each.parent, each.component, each.alternate, each.site, each.date, each.quantity)
                for each in plan.substitutions
            ],
        ),
        "Terms": (
            ("Supplier", "Part", "Term", "Value", "Source", "Decided by", "Evidence"),
            list(_terms(outcome)),
        ),
        "Open questions": (
            ("Question", "The plan assumes"),
            [(each.text, each.assumption) for each in outcome.verdict.questions],
        ),
    }
    return write_xlsx(
        [
            Sheet(
                "Orders",
                order_headings,
                _orders(outcome, master, reference),
                {price: _PRICE, amount: _MONEY},
            ),
            Sheet("Cost", ("Part of the cost", cost), cost_lines(outcome), {cost: _MONEY}),
            *(Sheet(name, headings, rows) for name, (headings, rows) in others.items() if rows),
        ]
    )


def cost_lines(outcome: Outcome) -> list[tuple[str, Decimal]]:
    if outcome.replay is None:
        return []
    cost = outcome.replay.cost
    parts = [(part.name.capitalize(), getattr(cost, part.name)) for part in fields(cost)]
    return [*(part for part in parts if part[1]), ("Total", cost.total)]


def quoted_evidence(evidence: Sequence[Evidence]) -> str:
    """The quotes on one line, each document and page named once."""
    places: dict[str, list[str]] = {}
    for each in evidence:
        quotes = places.setdefault(f"{each.document}, page {each.page}", [])
        quotes.append(f"“{' '.join(each.quote.split())}”")
    return "; ".join(
        f"{' '.join(dict.fromkeys(quotes))} ({place})" for place, quotes in places.items()
    )


def _orders(outcome: Outcome, master: MasterData, reference: str) -> Iterator[Line]:
    plan = plan_of(outcome)
    suppliers = {each.supplier: each.name for each in master.suppliers}
    items = {each.item: each for each in master.items}
    theirs = {
        (each.supplier, each.item): each.supplier_part
        for each in master.sources
        if each.supplier_part
    }
    reasons = {
        plan.orders[card.index]: "; ".join(
            f"{each.origin.text} {each.effect}" for each in card.binding
        )
        for card in outcome.explanation.cards
        if card.subject == "orders"
    }
    for order in purchase_orders(plan, reference):
        for line in order.lines:
            item = items[line.item]
            yield (
                order.reference,
                line.supplier,
                suppliers[line.supplier],
                line.item,
                item.name,
                theirs.get((line.supplier, line.item)),
                line.site,
                line.order_date,
                line.due_date,
                line.quantity,
                item.unit,
                line.unit_price,
                line.amount,
                reasons.get(line),
            )


def _terms(outcome: Outcome) -> Iterator[Line]:
    ordered = {order.line for order in plan_of(outcome).orders}
    for term in outcome.verdict.terms:
        if ordered.intersection(term.lines):
            origin, line = term.origin, term.lines[0]
            yield (
                line.supplier,
                line.item,
                FIELD_NAMES[term.field],
                describe(term.value),
                origin.citation,
                origin.resolved_by,
                quoted_evidence(origin.evidence),
            )
