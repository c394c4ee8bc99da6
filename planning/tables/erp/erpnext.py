"""ERPNext's records in our tables."""

from decimal import Decimal

from planning.tables.erp.conversion import Conversion, amount, families, is_off, is_on
from planning.tables.schema import Row

_NOT_OPEN = frozenset({"draft", "cancelled", "closed", "completed", "on hold"})
_PRICES = "ERPNext item prices"


def convert(into: Conversion) -> None:
    blocked, owners = _suppliers(into)
    items = _items(into, blocked)
    _stock(into)
    _demand(into)
    _purchases(into)
    _prices(into, blocked, owners)
    _pricing_rules(into, blocked)
    _item_terms(into, items)
    _boms(into)


def _suppliers(into: Conversion) -> tuple[set[str], dict[str, list[str]]]:
    """Those who may not be ordered from, and who uses each price list."""
    blocked: set[str] = set()
    owners: dict[str, list[str]] = {}
    for row in into.read("erpnext.suppliers"):
        get = row.values.get
        code = get("id") or get("supplier_name", "")
        into.add("suppliers", row, supplier=code, name=get("supplier_name"))
        if is_on(row, "disabled") or is_on(row, "on_hold"):
            into.note(row, "the supplier is blocked or disabled, so it is no approved vendor")
            blocked.add(code)
        elif price_list := get("price_list"):
            owners.setdefault(price_list, []).append(code)
    return blocked, owners


def _approve(into: Conversion, row: Row, supplier: str, item: str, blocked: set[str]) -> bool:
    if supplier in blocked:
        into.note(row, "left out, since its supplier is blocked or disabled")
        return False
    into.add(
        "sources", row, supplier=supplier, item=item, supplier_part=row.values.get("supplier_part")
    )
    return True


def _items(into: Conversion, blocked: set[str]) -> list[tuple[Row, str]]:
    items = []
    for head, lines in families(into.read("erpnext.items"), "id", "code"):
        get = head.values.get
        code = get("code") or get("id", "")
        if is_on(head, "disabled"):
            into.note(head, "left out as disabled")
            continue
        into.add(
            "items",
            head,
            item=code,
            name=get("item_name"),
            unit=get("unit"),
            family=get("family"),
            unit_cost=get("cost"),
        )
        items.append((head, code))
        for line in lines:
            if line.values.get("pack") not in {None, get("unit")} and amount(line, "pack_size"):
                into.add(
                    "units",
                    line,
                    item=code,
                    unit=line.values["pack"],
                    equals=amount(line, "pack_size"),
                )
            if supplier := line.values.get("supplier"):
                _approve(into, line, into.supplier(line, supplier), code, blocked)
    return items


def _item_terms(into: Conversion, items: list[tuple[Row, str]]) -> None:
    """An item's MOQ and lead time hold for all its suppliers. Zero is what an unset field holds."""
    sellers = into.suppliers_of()
    for row, code in items:
        moq, lead_time = amount(row, "moq") or None, amount(row, "lead_time") or None
        if (moq or lead_time) and not sellers[code]:
            into.note(row, "its MOQ and lead time are left out, since it has no supplier")
        for supplier in sellers[code] if moq or lead_time else ():
            into.term(
                "ERPNext item terms",
                row,
                supplier=supplier,
                item=code,
                moq=moq,
                lead_time=lead_time,
            )
        if amount(row, "safety_stock"):
            into.add(
                "stock",
                row,
                site=into.site(row),
                item=code,
                safety_stock=amount(row, "safety_stock"),
            )


def _prices(into: Conversion, blocked: set[str], owners: dict[str, list[str]]) -> None:
    sellers = into.suppliers_of()
    for row in into.read("erpnext.item_prices"):
        get = row.values.get
        if is_off(row, "buying") or (
            not is_on(row, "buying") and "selling" in get("price_list", "").lower()
        ):
            into.note(row, "left out as a selling price")
            continue
        item = into.item(row, get("item", ""))
        named = [into.supplier(row, row.values["supplier"])] if get("supplier") else []
        suppliers = named or owners.get(get("price_list", "")) or sellers[item]
        if not suppliers:
            into.note(row, "left out, since no supplier goes with the price")
        for supplier in (each for each in suppliers if _approve(into, row, each, item, blocked)):
            into.term(
                _PRICES,
                row,
                supplier=supplier,
                item=item,
                multiple=amount(row, "multiple") or None,
                lead_time=amount(row, "lead_time") or None,
                price=amount(row, "price") or None,
                currency=get("currency"),
                unit=get("unit"),
                starts=get("starts"),
                ends=get("ends"),
            )


def _pricing_rules(into: Conversion, blocked: set[str]) -> None:
    document = _PRICES if _PRICES in into.terms else "ERPNext pricing rules"
    for head, lines in families(into.read("erpnext.pricing_rules"), "id", "title"):
        get = head.values.get
        usable = get("supplier") and get("item") and amount(head, "price")
        if not usable or is_off(head, "buying") or is_on(head, "disabled"):
            into.note(
                head,
                "left out: we read only active buying rules that set one supplier's rate for an "
                "item",
            )
            continue
        supplier = into.supplier(head, head.values["supplier"])
        for line in (line for line in lines if "item" in line.values):
            item = into.item(line, line.values["item"])
            if _approve(into, line, supplier, item, blocked):
                into.term(
                    document,
                    line,
                    supplier=supplier,
                    item=item,
                    least=get("least"),
                    most=amount(head, "most") or None,
                    price=get("price"),
                    currency=get("currency"),
                    starts=get("starts"),
                    ends=get("ends"),
                )


def _outstanding(into: Conversion, line: Row) -> tuple[str, Decimal]:
    """A line's part, and how much of it is left in the part's own unit."""
    left = amount(line, "quantity") - amount(line, "done")
    if "item" not in line.values or left <= 0:
        into.note(line, "left out, since it has no item or no open quantity")
        return "", Decimal(0)
    unit, factor = line.values.get("unit", ""), amount(line, "factor")
    item = into.item(line, line.values["item"], unit if factor in {0, 1} else "")
    if stock_quantity := amount(line, "stock_quantity"):
        return item, stock_quantity
    return item, left * factor if factor else into.in_own_unit(line, item, left, unit)


def _boms(into: Conversion) -> None:
    boms = families(into.read("erpnext.bills_of_materials", "bom"), "id", "parent")
    made: set[str] = set()
    for head, lines in sorted(boms, key=lambda bom: not is_on(bom[0], "default")):
        parent = into.item(head, head.values.get("parent", ""))
        if is_off(head, "active") or parent in made:
            into.note(head, "left out, since an item is made by its active default BOM only")
            continue
        made.add(parent)
        batch = amount(head, "batch", 1)
        into.add("production", head, item=parent, site=into.site(head))
        for line in lines:
            item, quantity = _outstanding(into, line)
            if quantity:
                scrap = amount(head, "loss") / batch or None
                into.add(
                    "bom",
                    line,
                    adding=["quantity"],
                    parent=parent,
                    component=item,
                    quantity=quantity / batch,
                    scrap=scrap,
                )


def _stock(into: Conversion) -> None:
    for row in into.read("erpnext.stock", "stock"):
        if amount(row, "quantity") < 0:
            into.note(row, "negative stock is left out")
            continue
        site, item = (
            into.site(row, row.values.get("site", "")),
            into.item(row, row.values.get("item", "")),
        )
        into.add(
            "stock", row, adding=["on_hand"], site=site, item=item, on_hand=amount(row, "quantity")
        )


def _open_lines(into: Conversion, name: str, table: str) -> list[tuple[Row, Row]]:
    lines = []
    for head, own in families(
        into.read(name, table), "id", "customer", "supplier", "ordered", "order_due"
    ):
        if head.values.get("status", "").lower() in _NOT_OPEN:
            into.note(head, "left out with its lines, since the order is not open")
        else:
            lines += [(head, line) for line in own]
    return lines


def _place(into: Conversion, head: Row, line: Row) -> tuple[str, str | None]:
    site = line.values.get("site") or head.values.get("order_site", "")
    return into.site(line, site), line.values.get("due") or head.values.get("order_due")


def _demand(into: Conversion) -> None:
    forecast = [(row, row) for row in into.read("erpnext.forecast", "demand")]
    for head, line in [*forecast, *_open_lines(into, "erpnext.sales_orders", "demand")]:
        item, quantity = _outstanding(into, line)
        if quantity:
            site, due = _place(into, head, line)
            into.add("demand", line, site=site, item=item, date=due, quantity=quantity)


def _purchases(into: Conversion) -> None:
    for head, line in _open_lines(into, "erpnext.purchase_orders", "open_orders"):
        item, quantity = _outstanding(into, line)
        if quantity:
            site, due = _place(into, head, line)
            supplier = into.supplier(head, head.values.get("supplier", ""))
            into.add(
                "open_orders",
                line,
                supplier=supplier,
                item=item,
                site=site,
                quantity=quantity,
                due_date=due,
                order_date=head.values.get("ordered"),
            )
