"""The tables of a case, with the other words that people use for them and their columns."""

from dataclasses import replace

from planning.tables.schema import Column, Kind, TableSpec


def column(
    name: str, label: str, kind: Kind, synonyms: str = "", note: str = "", *, required: bool = False
) -> Column:
    return Column(name, label, kind, required, words(synonyms), help=note)


def words(listed: str) -> tuple[str, ...]:
    return tuple(word.strip() for word in listed.split(",") if word.strip())


def _code(name: str, label: str, table: str, nouns: str, bare: str = "") -> Column:
    """A code is headed by a noun, alone or with a word such as "number"."""
    suffixed = [f"{noun} {end}" for noun in words(nouns) for end in ("code", "number", "id")]
    synonyms = (*suffixed, *words(nouns), *words(bare))
    return Column(name, label, Kind.CODE, True, synonyms, references=table)


def _optional(required: Column, note: str) -> Column:
    return replace(required, required=False, help=note)


def _own(reference: Column) -> Column:
    return replace(reference, references="", synonyms=(*reference.synonyms, "code", "id", "number"))


_PART_NOUNS = "item, part, sku, material, product, article, component"
_SITE = _code("site", "Site", "sites", "site, plant, location, warehouse, facility", "ship to, dc")
_SUPPLIER = _code("supplier", "Supplier", "suppliers", "supplier, vendor", "seller")
_ITEM = _code("item", "Part", "items", _PART_NOUNS, "pn, ipn, stock code, internal reference")
_NAMED_SITE = replace(_SITE, synonyms=(*_SITE.synonyms, "site name", "destination"))
_NAMED_SUPPLIER = replace(_SUPPLIER, synonyms=(*_SUPPLIER.synonyms, "supplier name", "vendor name"))
_PARENT = _code(
    "parent",
    "Assembly",
    "items",
    "parent, parent item, parent part, parent sku, assembly",
    "finished good, product",
)
_COMPONENT = _code(
    "component",
    "Component",
    "items",
    "component, component item, component part, child, child item, child part, item, part, sku, "
    "material",
)
_ALIASES = column(
    "aliases",
    "Other names",
    Kind.LIST,
    "alias, also known as, aka",
    "As documents print them, with | between.",
)
_LEAD_TIME = column(
    "lead_time_days",
    "Lead time (days)",
    Kind.DAYS,
    "lead time, lt, days, duration, transit time, transit days, transit",
    "Calendar days. Blank: none.",
)
_RESOURCE = _code(
    "resource", "Resource", "resources", "resource, work center, work centre, machine", "line"
)
_ORDER_COLUMNS = (
    _NAMED_SUPPLIER,
    _ITEM,
    _NAMED_SITE,
    column(
        "quantity",
        "Quantity",
        Kind.QUANTITY,
        "open quantity, outstanding quantity, order quantity, quantity ordered, "
        "ordered quantity, units",
        required=True,
    ),
    column(
        "due_date",
        "Due date",
        Kind.DATE,
        "due, delivery date, receipt date, expected date, arrival date, eta, promised date, "
        "received",
        required=True,
    ),
    column("order_date", "Order date", Kind.DATE, "po date, ordered on, date ordered, placed on"),
)
_ORDER_KEY = ("supplier", "item", "site", "due_date", "order_date")

_TABLES = (
    TableSpec(
        "sites",
        "Sites",
        "Plants, warehouses and distribution centres.",
        (
            _own(_SITE),
            column(
                "name",
                "Name",
                Kind.TEXT,
                "site name, plant name, location name, warehouse name, description",
            ),
            column(
                "region", "Region", Kind.TEXT, "territory, area, country", "As contracts name it."
            ),
        ),
        key=("site",),
        synonyms=words("locations, plants, warehouses"),
        required=True,
    ),
    TableSpec(
        "suppliers",
        "Suppliers",
        "Whom you buy from.",
        (
            _own(_SUPPLIER),
            column(
                "name",
                "Name",
                Kind.TEXT,
                "supplier name, vendor name, company name, company, legal name, description",
            ),
            _ALIASES,
        ),
        key=("supplier",),
        synonyms=words("vendors, supplier master, vendor master"),
        required=True,
    ),
    TableSpec(
        "items",
        "Parts",
        "Everything that you buy, make or sell.",
        (
            _own(_ITEM),
            column(
                "name",
                "Name",
                Kind.TEXT,
                "item name, part name, product name, description, item description, "
                "part description, material description",
            ),
            column(
                "unit",
                "Unit",
                Kind.UNIT,
                "uom, unit of measure, base unit, stock unit, um, units",
                "Blank: ea, which is bought and made whole.",
            ),
            _ALIASES,
            column(
                "family",
                "Family",
                Kind.TEXT,
                "product family, part family, category, item group, material group, group, "
                "commodity",
            ),
            column(
                "unit_cost",
                "Unit cost",
                Kind.MONEY,
                "standard cost, std cost, cost per unit, cost",
                "Values stock. Prices come from documents.",
            ),
            column(
                "holding_cost",
                "Holding cost",
                Kind.MONEY,
                "carrying cost, holding",
                "Per unit and period. Blank: from the unit cost and the carrying rate.",
            ),
            column(
                "emergency_cost",
                "Emergency cost",
                Kind.MONEY,
                "expedite cost, spot price, spot cost",
                "Per unit. Blank: no emergency buys.",
            ),
            column(
                "backlog_cost",
                "Backlog cost",
                Kind.MONEY,
                "backorder cost, late cost",
                "Per unit and period late. Blank: never late.",
            ),
        ),
        key=("item",),
        synonyms=words("products, materials, skus, item master, part master"),
        required=True,
    ),
    TableSpec(
        "units",
        "Pack units",
        "What a reel, box or pallet of a part holds.",
        (
            _ITEM,
            column(
                "unit", "Unit", Kind.UNIT, "uom, unit of measure, pack unit, pack", required=True
            ),
            column(
                "equals",
                "Equals",
                Kind.RATIO,
                "conversion factor, factor, conversion, quantity",
                "In the part's own unit.",
                required=True,
            ),
        ),
        key=("item", "unit"),
        synonyms=words("unit conversions, uom conversions"),
    ),
    TableSpec(
        "sources",
        "Approved vendors",
        "Who may supply which part, and where to.",
        (
            _NAMED_SUPPLIER,
            _ITEM,
            _optional(_NAMED_SITE, "Blank: any site."),
            column(
                "supplier_part",
                "Supplier's part number",
                Kind.CODE,
                "supplier part number, vendor part, vendor part number, supplier sku, "
                "vendor sku, supplier item, vendor item, mpn",
            ),
            column(
                "order_cost",
                "Order cost",
                Kind.MONEY,
                "ordering cost, cost per order, fixed cost",
                "Per PO line.",
            ),
        ),
        key=("supplier", "item", "site"),
        synonyms=words("avl, approved vendor list, source list"),
        required=True,
    ),
    TableSpec(
        "bom",
        "Bill of materials",
        "What each assembly is made of.",
        (
            _PARENT,
            _COMPONENT,
            column(
                "quantity",
                "Quantity",
                Kind.RATIO,
                "quantity per, quantity per assembly, quantity per unit, component quantity, usage",
                "For one assembly.",
                required=True,
            ),
            column(
                "scrap",
                "Scrap",
                Kind.FRACTION,
                "scrap rate, scrap factor, loss, waste",
                "The fraction lost: 0.02 or 2%.",
            ),
        ),
        key=("parent", "component"),
        synonyms=words("bills of materials, bom lines"),
    ),
    TableSpec(
        "alternates",
        "Alternates",
        "Parts that may stand in for a component.",
        (
            _optional(_PARENT, "Blank: any assembly."),
            _COMPONENT,
            _code(
                "alternate",
                "Alternate",
                "items",
                "alternate, alternate part, alternate item, alternative, substitute",
            ),
            column(
                "quantity", "Quantity", Kind.RATIO, "ratio", "For one of the component. Blank: 1."
            ),
            column(
                "approval",
                "Approval",
                Kind.TEXT,
                "approval reference, approval number, ecn, eco",
                "Its reference. Blank: not approved.",
            ),
        ),
        key=("parent", "component", "alternate"),
        synonyms=words("substitutes, alternatives"),
    ),
    TableSpec(
        "production",
        "Production",
        "Where each assembly is made.",
        (
            _ITEM,
            _NAMED_SITE,
            _LEAD_TIME,
            column(
                "unit_cost",
                "Unit cost",
                Kind.MONEY,
                "production cost, conversion cost, cost per unit, cost",
                "Without the components.",
            ),
            column("setup_cost", "Setup cost", Kind.MONEY, "setup, changeover cost", "Per batch."),
            _optional(_RESOURCE, "Blank: no limit."),
            column(
                "load",
                "Load",
                Kind.QUANTITY,
                "load per unit, hours per unit, usage",
                "Of the resource, per unit. Blank: 1.",
            ),
        ),
        key=("item", "site"),
        synonyms=words("routings, manufacturing"),
    ),
    TableSpec(
        "resources",
        "Resources",
        "Lines and machines that limit production.",
        (
            _own(_RESOURCE),
            column(
                "capacity",
                "Capacity",
                Kind.QUANTITY,
                "capacity per period, available",
                "Per period, used when production starts.",
                required=True,
            ),
        ),
        key=("resource",),
        synonyms=words("work centers, work centres"),
    ),
    TableSpec(
        "lanes",
        "Lanes",
        "Routes between your sites.",
        (
            _code(
                "from_site",
                "From site",
                "sites",
                "from site, from location, from plant, from warehouse, origin",
                "from, ship from, source",
            ),
            _code(
                "to_site",
                "To site",
                "sites",
                "to site, to location, to plant, to warehouse, destination",
                "to, ship to",
            ),
            _optional(_ITEM, "Blank: any part."),
            _LEAD_TIME,
            column(
                "unit_cost",
                "Unit cost",
                Kind.MONEY,
                "freight cost, transport cost, freight, cost per unit, cost",
            ),
            column(
                "capacity",
                "Capacity",
                Kind.QUANTITY,
                "capacity per period",
                "Per period. Blank: no limit.",
            ),
        ),
        key=("from_site", "to_site", "item"),
        synonyms=words("routes, transport lanes"),
    ),
    TableSpec(
        "stock",
        "Stock",
        "What is on hand when the plan starts.",
        (
            _NAMED_SITE,
            _ITEM,
            column(
                "on_hand",
                "On hand",
                Kind.QUANTITY,
                "quantity on hand, on hand quantity, stock on hand, qoh, soh, in stock, stock, "
                "inventory, quantity",
            ),
            column(
                "safety_stock",
                "Safety stock",
                Kind.QUANTITY,
                "safety, minimum stock, min stock, buffer stock",
            ),
        ),
        key=("site", "item"),
        synonyms=words("inventory, on hand, stock on hand"),
    ),
    TableSpec(
        "open_orders",
        "Open orders",
        "Purchase orders placed and not yet received.",
        _ORDER_COLUMNS,
        key=_ORDER_KEY,
        synonyms=words("open pos, open purchase orders"),
        repeats=True,
    ),
    TableSpec(
        "past_orders",
        "Past orders",
        "Orders already received. Caps and commitments count them.",
        _ORDER_COLUMNS,
        key=_ORDER_KEY,
        synonyms=words("order history, received orders"),
        repeats=True,
    ),
    TableSpec(
        "demand",
        "Demand",
        "What each site needs, and when.",
        (
            _NAMED_SITE,
            _ITEM,
            column(
                "date",
                "Date",
                Kind.DATE,
                "due date, need date, need by, need by date, required date, requirement date, "
                "demand date, delivery date, due, week starting, week start, week of, week, "
                "month, period, day",
                required=True,
            ),
            column(
                "quantity",
                "Quantity",
                Kind.QUANTITY,
                "demand quantity, required quantity, quantity required, forecast quantity, "
                "demand, forecast, units",
                required=True,
            ),
        ),
        key=("site", "item", "date"),
        synonyms=words("forecast, requirements"),
        required=True,
        repeats=True,
    ),
    TableSpec(
        "rates",
        "Exchange rates",
        "For prices in other currencies.",
        (
            column(
                "currency", "Currency", Kind.CURRENCY, "currency code, ccy, code", required=True
            ),
            column(
                "rate",
                "Rate",
                Kind.RATIO,
                "exchange rate, fx rate, fx",
                "The plan's currency for one unit.",
                required=True,
            ),
        ),
        key=("currency",),
        synonyms=words("fx, fx rates, currencies"),
    ),
    TableSpec(
        "holidays",
        "Holidays",
        "Days that do not count as business days.",
        (
            column("date", "Date", Kind.DATE, "holiday date, day, holiday", required=True),
            _optional(_NAMED_SUPPLIER, "Blank: all suppliers."),
        ),
        key=("date", "supplier"),
        synonyms=words("closures"),
        repeats=True,
    ),
)

TABLES: dict[str, TableSpec] = {table.name: table for table in _TABLES}
