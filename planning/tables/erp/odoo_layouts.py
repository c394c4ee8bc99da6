"""Odoo's exports, with labels or technical names as headings."""

from functools import partial

from planning.tables.erp.layouts import field, layout
from planning.tables.schema import Column, Kind

_layout = partial(layout, "Odoo")
_ID = field("id", "External ID, id")
_ACTIVE = field("active", "Active")
_TEMPLATE = field("template", "Product Template, product_tmpl_id, product_tmpl_id/id, Product")
_VARIANT = field("variant", "Product Variant, product_id, product_id/id")
_UNIT = field("unit", "Unit of Measure, Unit, uom_id, product_uom, product_uom_id", Kind.UNIT)


def _nested(prefixes: str, name: str, headings: str, kind: Kind = Kind.CODE) -> Column:
    joined = [
        f"{prefix}/{each.strip()}"
        for prefix in prefixes.split(", ")
        for each in headings.split(",")
    ]
    return field(name, ", ".join(joined), kind)


_bom_line = partial(_nested, "BoM Lines, bom_line_ids, Components")
_order_line = partial(_nested, "Order Lines, order_line")
_ORDER_COLUMNS = (
    _ID,
    field("reference", "Order Reference, name"),
    field("ordered", "Order Date, date_order, Order Deadline, Confirmation Date", Kind.DATE),
    field("status", "Status, state"),
    _order_line(
        "item",
        "Product, Product Template, Product Variant, product_id, product_template_id, "
        "product_id/id",
    ),
    _order_line("quantity", "Quantity, product_uom_qty, product_qty", Kind.QUANTITY),
    _order_line(
        "unit",
        "Unit of Measure, Product Unit of Measure, Unit, product_uom, product_uom_id",
        Kind.UNIT,
    ),
)
_ORDER_LINES = "Order Lines/Quantity, order_line/product_uom_qty, order_line/product_qty"

LAYOUTS = (
    _layout(
        "products",
        _ID,
        field("code", "Internal Reference, default_code"),
        field("name*", "Name, Display Name", Kind.TEXT),
        _UNIT,
        field("cost", "Cost, standard_price", Kind.MONEY),
        field("family", "Product Category, categ_id", Kind.TEXT),
        field("on_hand", "Quantity On Hand, qty_available", Kind.NUMBER),
        _ACTIVE,
        signature=(
            "Internal Reference, default_code, standard_price, categ_id, Can be Purchased, "
            "purchase_ok"
        ),
    ),
    _layout(
        "vendors",
        _ID,
        field("name*", "Name, Display Name, Complete Name", Kind.TEXT),
        field("code", "Reference, ref"),
        field("company", "Related Company, parent_id", Kind.TEXT),
        field("is_company", "Is a Company, is_company"),
        _ACTIVE,
        sheets="res.partner, Contact (res.partner)",
        signature="Is a Company, is_company, Related Company, supplier_rank",
    ),
    _layout(
        "vendor pricelist",
        field("vendor*", "Vendor, partner_id, partner_id/id"),
        _TEMPLATE,
        _VARIANT,
        field("vendor_code", "Vendor Product Code, product_code"),
        field("least", "Quantity, min_qty, Minimal Quantity", Kind.QUANTITY),
        field("price", "Unit Price, Price", Kind.QUANTITY),
        field("discount", "Discount", Kind.NUMBER),
        field("currency", "Currency, currency_id"),
        field("starts", "Start Date, date_start", Kind.DATE),
        field("ends", "End Date, date_end", Kind.DATE),
        field("delay", "Delivery Lead Time, Lead Time, delay", Kind.DAYS),
        _UNIT,
        signature=(
            "Product Template, Product Variant, product_tmpl_id, product_tmpl_id/id, "
            "Vendor Product Code, Delivery Lead Time, delay"
        ),
        needs="price",
    ),
    _layout(
        "bills of materials",
        _ID,
        field("reference", "Reference, code"),
        _TEMPLATE,
        _VARIANT,
        field("batch", "Quantity, product_qty", Kind.RATIO),
        _UNIT,
        field("type", "BoM Type, type"),
        field("delay", "Manufacturing Lead Time, Manuf. Lead Time, produce_delay", Kind.DAYS),
        _ACTIVE,
        _bom_line("component", "Component, Product, product_id, product_id/id"),
        _bom_line("quantity", "Quantity, product_qty", Kind.QUANTITY),
        _bom_line(
            "line_unit", "Product Unit of Measure, Unit of Measure, Unit, product_uom_id", Kind.UNIT
        ),
        signature="BoM Lines/Quantity, bom_line_ids/product_qty, Components/Quantity",
        needs="component, quantity",
    ),
    _layout(
        "stock",
        field("item*", "Product, product_id, product_id/id"),
        field("location*", "Location, location_id"),
        field(
            "quantity",
            "Quantity, Quantity On Hand, On Hand Quantity, inventory_quantity_auto_apply",
            Kind.NUMBER,
        ),
        field("lot", "Lot/Serial Number, lot_id"),
        _UNIT,
        sheets="stock.quant, Quants (stock.quant)",
        signature=(
            "location_id, Lot/Serial Number, Reserved Quantity, Counted Quantity, "
            "Inventoried Quantity"
        ),
        needs="quantity",
    ),
    _layout(
        "sales orders",
        *_ORDER_COLUMNS,
        field("customer", "Customer, partner_id", Kind.TEXT),
        field("due", "Delivery Date, commitment_date, Expected Date", Kind.DATE),
        field("site", "Warehouse, warehouse_id"),
        _order_line(
            "done", "Delivery Quantity, Delivered Quantity, Delivered, qty_delivered", Kind.QUANTITY
        ),
        signature=_ORDER_LINES,
        needs="item, quantity",
    ),
    _layout(
        "purchase orders",
        *_ORDER_COLUMNS,
        field("vendor", "Vendor, partner_id"),
        _order_line("due", "Expected Arrival, Scheduled Date, date_planned", Kind.DATE),
        _order_line("done", "Received Qty, Received, qty_received", Kind.QUANTITY),
        signature=_ORDER_LINES,
        needs="vendor, item, quantity, due",
    ),
)
