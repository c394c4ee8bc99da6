"""ERPNext's exports, with labels or field names as headings."""

from functools import partial

from planning.tables.erp.layouts import field, layout
from planning.tables.schema import Column, Kind

_layout = partial(layout, "ERPNext")
_ID = field("id", "ID, name")
_DISABLED = field("disabled", "Disabled, disable")
_STATUS = field("status", "Status")
_VALIDITY = (
    field("currency", "Currency"),
    field("starts", "Valid From", Kind.DATE),
    field("ends", "Valid Upto", Kind.DATE),
    field("buying", "Buying"),
    field("supplier", "Supplier"),
)


def _child(table: str, name: str, labels: str, fieldname: str, kind: Kind = Kind.CODE) -> Column:
    headings = [f"{label} ({table})" for label in labels.split(", ")]
    return field(name, ", ".join([*headings, f"{table}.{fieldname}"]), kind)


_line = partial(_child, "Items")
_LINE_COLUMNS = (
    _line("item", "Item Code", "item_code"),
    _line("quantity", "Quantity, Qty, Demand Qty", "qty", Kind.QUANTITY),
    _line("unit", "UOM", "uom", Kind.UNIT),
    _line("factor", "UOM Conversion Factor, Conversion Factor", "conversion_factor", Kind.QUANTITY),
)
_LINES = "Item Code (Items), items.item_code"

LAYOUTS = (
    _layout(
        "items",
        _ID,
        field("code", "Item Code"),
        field("item_name", "Item Name", Kind.TEXT),
        field("family", "Item Group", Kind.TEXT),
        field("unit", "Default Unit of Measure, stock_uom", Kind.UNIT),
        field("moq", "Minimum Order Qty, min_order_qty", Kind.QUANTITY),
        field("lead_time", "Lead Time in days, lead_time_days", Kind.DAYS),
        field("safety_stock", "Safety Stock", Kind.QUANTITY),
        field("cost", "Valuation Rate", Kind.MONEY),
        _DISABLED,
        _child("UOMs", "pack", "UOM", "uom", Kind.UNIT),
        _child("UOMs", "pack_size", "Conversion Factor", "conversion_factor", Kind.QUANTITY),
        _child("Supplier Items", "supplier", "Supplier", "supplier"),
        _child("Supplier Items", "supplier_part", "Supplier Part Number", "supplier_part_no"),
        signature="Default Unit of Measure, stock_uom",
        needs="family",
    ),
    _layout(
        "suppliers",
        _ID,
        field("supplier_name*", "Supplier Name", Kind.TEXT),
        field("price_list", "Price List, default_price_list"),
        field("on_hold", "Block Supplier, on_hold"),
        _DISABLED,
        signature="Supplier Group, Supplier Type",
    ),
    _layout(
        "item prices",
        field("item*", "Item Code"),
        field("unit", "UOM", Kind.UNIT),
        field("multiple", "Packing Unit", Kind.QUANTITY),
        field("price_list*", "Price List"),
        field("price*", "Rate, price_list_rate", Kind.QUANTITY),
        field("lead_time", "Lead Time in days, lead_time_days", Kind.DAYS),
        *_VALIDITY,
        signature="Price List",
    ),
    _layout(
        "pricing rules",
        _ID,
        field("title", "Title", Kind.TEXT),
        field(
            "item",
            "Item Code, Item Code (Apply Rule On Item Code), Item Code (Items), items.item_code",
        ),
        field("least", "Min Qty, Min Qty (As Per Stock UOM)", Kind.QUANTITY),
        field("most", "Max Qty, Max Qty (As Per Stock UOM)", Kind.QUANTITY),
        field("price", "Rate", Kind.QUANTITY),
        field("apply_on", "Apply On"),
        _DISABLED,
        *_VALIDITY,
        signature="Apply On",
        needs="apply_on",
    ),
    _layout(
        "bills of materials",
        _ID,
        field("parent", "Item"),
        field("batch", "Quantity", Kind.RATIO),
        field("active", "Is Active"),
        field("default", "Is Default"),
        field("loss", "Process Loss Qty", Kind.QUANTITY),
        *_LINE_COLUMNS,
        _line("stock_quantity", "Stock Qty", "stock_qty", Kind.QUANTITY),
        signature=_LINES,
        needs="parent, item, quantity",
    ),
    _layout(
        "stock",
        field("item*", "Item Code, Item"),
        field("site*", "Warehouse"),
        field("quantity*", "Actual Qty, Actual Quantity, Balance Qty, bal_qty", Kind.NUMBER),
        signature="Actual Qty, Balance Qty, bal_qty",
    ),
    _layout(
        "forecast",
        field("item*", "Item Code"),
        field("due*", "Delivery Date", Kind.DATE),
        field("quantity*", "Demand Qty", Kind.QUANTITY),
        field("unit", "UOM", Kind.UNIT),
        field("site", "Warehouse"),
        signature="Demand Qty",
    ),
    _layout(
        "sales orders",
        _ID,
        field("customer", "Customer", Kind.TEXT),
        field("order_due", "Delivery Date", Kind.DATE),
        field("order_site", "Set Source Warehouse, set_warehouse"),
        _STATUS,
        *_LINE_COLUMNS,
        _line("due", "Delivery Date", "delivery_date", Kind.DATE),
        _line("done", "Delivered Qty", "delivered_qty", Kind.QUANTITY),
        _line("site", "Delivery Warehouse, Source Warehouse, Warehouse", "warehouse"),
        signature="Customer, Delivery Date (Items), items.delivery_date",
        needs="item, quantity",
    ),
    _layout(
        "purchase orders",
        _ID,
        field("supplier", "Supplier"),
        field("ordered", "Date, transaction_date", Kind.DATE),
        field("order_due", "Required By, schedule_date", Kind.DATE),
        field("order_site", "Set Target Warehouse, set_warehouse"),
        _STATUS,
        *_LINE_COLUMNS,
        _line("due", "Required By", "schedule_date", Kind.DATE),
        _line("done", "Received Qty", "received_qty", Kind.QUANTITY),
        _line("site", "Target Warehouse, Warehouse", "warehouse"),
        signature=_LINES,
        needs="supplier, item, quantity",
    ),
)
