"""Odoo's records in our tables."""

from decimal import Decimal

from planning.tables.erp.conversion import Conversion, amount, families, is_off
from planning.tables.schema import Row

_NOT_OURS = ("virtual locations", "partners", "partner locations", "vendors", "customers")
_NOT_FIRM = frozenset(
    {
        "draft",
        "sent",
        "cancel",
        "cancelled",
        "canceled",
        "quotation",
        "quotation sent",
        "rfq",
        "rfq sent",
        "to approve",
    }
)


def convert(into: Conversion) -> None:
    products = _products(into)
    _vendors(into)
    _stock(into, products)
    _pricelist(into)
    _boms(into)
    _sales(into)
    _purchases(into)


def _active(into: Conversion, row: Row) -> bool:
    if is_off(row, "active"):
        into.note(row, "left out as archived")
    return not is_off(row, "active")


def _products(into: Conversion) -> list[tuple[Row, str]]:
    products = []
    for row in (row for row in into.read("odoo.products") if _active(into, row)):
        get = row.values.get
        code = get("code") or get("name", "")
        into.add(
            "items",
            row,
            item=code,
            name=get("name"),
            unit=get("unit"),
            unit_cost=get("cost"),
            family=get("family"),
        )
        into.also_called("items", get("id", ""), code)
        products.append((row, code))
    return products


def _vendors(into: Conversion) -> None:
    for row in (row for row in into.read("odoo.vendors") if _active(into, row)):
        get = row.values.get
        if get("company"):
            into.note(row, "left out as a contact at a company")
            continue
        code = get("code") or get("name", "")
        into.add("suppliers", row, supplier=code, name=get("name"))
        into.also_called("suppliers", get("id", ""), code)


def _stock(into: Conversion, products: list[tuple[Row, str]]) -> None:
    quants = into.read("odoo.stock", "stock")
    for row in quants:
        warehouse = row.values.get("location", "").partition("/")[0]
        if warehouse.lower() in _NOT_OURS:
            into.note(row, "left out, since the location is none of your warehouses")
        elif amount(row, "quantity") < 0:
            into.note(row, "negative stock is left out")
        else:
            unit = row.values.get("unit", "")
            item = into.item(row, row.values.get("item", ""), unit)
            on_hand = into.in_own_unit(row, item, amount(row, "quantity"), unit)
            into.add(
                "stock",
                row,
                adding=["on_hand"],
                site=into.site(row, warehouse),
                item=item,
                on_hand=on_hand,
            )
    for row, code in products:
        if amount(row, "on_hand") < 0:
            into.note(row, "negative stock is left out")
        elif "on_hand" in row.values and not quants:
            into.add("stock", row, site=into.site(row), item=code, on_hand=amount(row, "on_hand"))


def _product(into: Conversion, row: Row) -> str:
    printed = row.values.get("variant") or row.values.get("template", "")
    if not printed:
        into.fail(row, "Product", "it is blank, and a value is required")
    return into.item(row, printed, row.values.get("unit", ""))


def _pricelist(into: Conversion) -> None:
    for row in into.read("odoo.vendor_pricelist"):
        get = row.values.get
        supplier, item = into.supplier(row, get("vendor", "")), _product(into, row)
        into.add("sources", row, supplier=supplier, item=item, supplier_part=get("vendor_code"))
        price = amount(row, "price") * (1 - amount(row, "discount") / 100)
        if not price:
            into.note(row, "a price of zero is taken as no price")
        into.term(
            "Odoo vendor pricelist",
            row,
            supplier=supplier,
            item=item,
            lead_time=get("delay"),
            least=get("least"),
            price=price or None,
            currency=get("currency", "").removeprefix("base."),
            unit=get("unit"),
            starts=get("starts"),
            ends=get("ends"),
        )


def _boms(into: Conversion) -> None:
    made: set[str] = set()
    rows = into.read("odoo.bills_of_materials", "bom")
    for head, lines in families(rows, "id", "reference", "template", "variant", "batch"):
        if not _active(into, head):
            continue
        parent = _product(into, head)
        if parent in made:
            into.note(head, "left out, since a product is made by its first bill of materials only")
            continue
        made.add(parent)
        batch = into.in_own_unit(
            head, parent, amount(head, "batch", 1), head.values.get("unit", "")
        )
        kit = head.values.get("type", "").lower() in {"phantom", "kit"}
        into.add(
            "production",
            head,
            item=parent,
            site=into.site(head),
            lead_time_days=0 if kit else head.values.get("delay"),
        )
        for line in lines:
            item, quantity = _line(into, line, "component", "line_unit")
            if quantity:
                into.add(
                    "bom",
                    line,
                    adding=["quantity"],
                    parent=parent,
                    component=item,
                    quantity=quantity / batch,
                )


def _line(
    into: Conversion, line: Row, item_column: str = "item", unit_column: str = "unit"
) -> tuple[str, Decimal]:
    """A line's part, and how much of it is outstanding."""
    left = amount(line, "quantity") - amount(line, "done")
    if item_column not in line.values or left <= 0:
        into.note(line, "left out, since it has no product or no open quantity")
        return "", Decimal(0)
    unit = line.values.get(unit_column, "")
    item = into.item(line, line.values[item_column], unit)
    return item, into.in_own_unit(line, item, left, unit)


def _firm(into: Conversion, head: Row) -> bool:
    if head.values.get("status", "").lower() in _NOT_FIRM:
        into.note(head, "left out with its lines, since the order is not confirmed")
        return False
    return True


def _sales(into: Conversion) -> None:
    orders = families(
        into.read("odoo.sales_orders", "demand"), "id", "reference", "customer", "ordered", "due"
    )
    for head, lines in ((head, lines) for head, lines in orders if _firm(into, head)):
        get = head.values.get
        if not get("due"):
            into.note(head, "there is no delivery date, so the demand is due on the order date")
        for line in lines:
            item, quantity = _line(into, line)
            if quantity:
                site = into.site(head, get("site", ""))
                into.add(
                    "demand",
                    line,
                    site=site,
                    item=item,
                    date=get("due") or get("ordered"),
                    quantity=quantity,
                )


def _purchases(into: Conversion) -> None:
    orders = families(
        into.read("odoo.purchase_orders", "open_orders"), "id", "reference", "vendor", "ordered"
    )
    for head, lines in ((head, lines) for head, lines in orders if _firm(into, head)):
        for line in lines:
            item, quantity = _line(into, line)
            if quantity:
                into.add(
                    "open_orders",
                    line,
                    supplier=into.supplier(head, head.values.get("vendor", "")),
                    item=item,
                    site=into.site(head),
                    quantity=quantity,
                    due_date=line.values.get("due"),
                    order_date=head.values.get("ordered"),
                )
