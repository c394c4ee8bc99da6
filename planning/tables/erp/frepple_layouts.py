"""frePPLe's sheets, which are told by their names."""

from functools import partial

from planning.tables.erp.layouts import field, layout
from planning.tables.schema import Kind

_layout = partial(layout, "frePPLe")
_NAME = field("name*", "name")
_OWNER = field("owner", "owner, owner_id")
_DESCRIPTION = field("description", "description", Kind.TEXT)
_ITEM, _OPTIONAL_ITEM = (field(name, "item, item_id") for name in ("item*", "item"))
_LOCATION, _OPTIONAL_LOCATION = (
    field(name, "location, location_id") for name in ("location*", "location")
)
_SUPPLIER = field("supplier*", "supplier, supplier_id")
_COST = field("cost", "cost", Kind.MONEY)
_STATUS = field("status", "status")
_LEAD_TIME = field("lead_time", "lead time")
_CHOICE = (
    field("priority", "priority", Kind.NUMBER),
    field("starts", "effective start", Kind.DATE),
    field("ends", "effective end", Kind.DATE),
)

LAYOUTS = (
    _layout(
        "item",
        _NAME,
        _OWNER,
        _DESCRIPTION,
        field("category", "category", Kind.TEXT),
        _COST,
        field("unit", "unit of measure, uom", Kind.UNIT),
        sheets="item",
    ),
    _layout("location", _NAME, _OWNER, _DESCRIPTION, sheets="location"),
    _layout("supplier", _NAME, _DESCRIPTION, sheets="supplier"),
    _layout(
        "item supplier",
        _ITEM,
        _SUPPLIER,
        _OPTIONAL_LOCATION,
        _LEAD_TIME,
        _COST,
        *_CHOICE,
        field("moq", "size minimum", Kind.QUANTITY),
        field("multiple", "size multiple", Kind.QUANTITY),
        field("most", "size maximum", Kind.QUANTITY),
        field("resource", "resource, resource_id"),
        sheets="item supplier",
    ),
    _layout(
        "operation",
        _NAME,
        _OWNER,
        field("type", "type"),
        _OPTIONAL_ITEM,
        _OPTIONAL_LOCATION,
        field("duration", "duration"),
        field("duration_per", "duration per unit, duration_per"),
        _COST,
        *_CHOICE,
        sheets="operation",
    ),
    _layout(
        "operation material",
        field("operation*", "operation, operation_id"),
        _ITEM,
        field("quantity", "quantity", Kind.NUMBER),
        field("fixed", "fixed quantity, quantity_fixed", Kind.NUMBER),
        field("name", "name"),
        *_CHOICE,
        sheets="operation material",
    ),
    _layout(
        "item distribution",
        _OPTIONAL_ITEM,
        _OPTIONAL_LOCATION,
        field("origin*", "origin, origin_id"),
        _LEAD_TIME,
        _COST,
        *_CHOICE,
        sheets="item distribution",
    ),
    _layout(
        "buffer",
        _ITEM,
        _LOCATION,
        field("on_hand", "onhand", Kind.NUMBER),
        field("minimum", "minimum", Kind.QUANTITY),
        sheets="buffer",
    ),
    _layout(
        "sales order",
        _NAME,
        _ITEM,
        _OPTIONAL_LOCATION,
        field("due*", "due", Kind.DATE),
        _STATUS,
        field("quantity*", "quantity", Kind.QUANTITY),
        sheets="sales order, demand",
    ),
    _layout(
        "forecast demand",
        _ITEM,
        _LOCATION,
        field("customer*", "customer, customer_id"),
        field("date*", "start date, bucket", Kind.DATE),
        field("quantity", "forecast override, forecast total", Kind.NUMBER),
        field("measure", "data field"),
        sheets="forecast, forecast report, forecast plan",
        needs="quantity",
    ),
    _layout(
        "purchase order",
        _ITEM,
        _LOCATION,
        _SUPPLIER,
        field("quantity*", "quantity", Kind.QUANTITY),
        field("ordered", "ordering date, start date", Kind.DATE),
        field("due*", "receipt date, end date", Kind.DATE),
        _STATUS,
        sheets="purchase order",
    ),
    _layout("parameter", _NAME, field("value", "value", Kind.TEXT), sheets="parameter"),
)

# A workbook with one of these sheets is frePPLe's.
TELLTALE_SHEETS = (
    "item supplier",
    "operation material",
    "item distribution",
    "buffer",
    "operation",
)

NOT_MODELLED = {
    "customer": "we plan demand by site, not by customer",
    "calendar": "we do not model working hours, or capacity that changes over time",
    "calendar bucket": "we do not model working hours, or capacity that changes over time",
    "resource": (
        "frePPLe's capacity is not converted: give capacity per period in the resources table"
    ),
    "operation resource": (
        "frePPLe's capacity is not converted: give each part's load in the production table"
    ),
    "manufacturing order": "we do not model work in progress: add its output to stock",
    "distribution order": "we do not model goods in transit: add them to stock",
    "setup matrix": "we do not model changeovers that depend on sequence",
    "setup rule": "we do not model changeovers that depend on sequence",
    "skill": "we do not model skills",
    "resource skill": "we do not model skills",
}
