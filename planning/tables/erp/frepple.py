"""frePPLe's model in our tables."""

import math
from collections.abc import Sequence
from decimal import Decimal

from planning.tables.erp.conversion import Conversion, amount
from planning.tables.erp.frepple_model import Model
from planning.tables.erp.frepple_operations import manufacturing
from planning.tables.schema import Row

_FORECAST_MEASURES = ("forecast net", "forecast total", "total forecast", "forecast override")


def convert(into: Conversion) -> None:
    model = Model(into)
    for step in (_master_data, _purchasing, manufacturing, _distribution, _stock, _demand, _orders):
        step(model)


def _master_data(model: Model) -> None:
    into = model.into
    for row in model.leaf_rows("item"):
        get = row.values.get
        into.add(
            "items",
            row,
            item=get("name"),
            name=get("description"),
            unit=get("unit"),
            family=get("category") or get("owner"),
            unit_cost=get("cost"),
        )
    for row in model.leaf_rows("location"):
        get = row.values.get
        into.add("sites", row, site=get("name"), name=get("description"), region=get("owner"))
    for row in model.read("supplier"):
        into.add(
            "suppliers",
            row,
            supplier=row.values.get("name"),
            name=row.values.get("description"),
        )
    for row in model.read("parameter"):
        if row.values.get("name") == "currentdate":
            into.note(
                row,
                f"frePPLe plans from {row.values.get('value')}; the plan's own start applies here",
            )
        elif row.values.get("name") != "excel_duration_in_days":
            into.note(row, "frePPLe's parameters are not used")


def _purchasing(model: Model) -> None:
    into = model.into
    for row in filter(model.chosen, model.read("item_supplier")):
        get = row.values.get
        supplier = into.supplier(row, get("supplier", ""))
        lead_time = math.ceil(model.days(row, "lead_time")) if get("lead_time") else None
        if get("resource"):
            into.note(row, "a supplier's capacity is not converted, so its cap is asked for")
        if amount(row, "priority", 1) > 1:
            into.note(row, "priorities are not modelled: the plan buys where it costs least")
        for item, site in model.places(row):
            into.add("sources", row, supplier=supplier, item=item, site=site)
            into.term(
                "frePPLe item suppliers",
                row,
                supplier=supplier,
                item=item,
                site=site,
                moq=get("moq"),
                multiple=amount(row, "multiple") or None,
                lead_time=lead_time,
                most=amount(row, "most") or None,
                cap=get("resource") and f"limited by the resource {get('resource')}",
                price=amount(row, "cost") or None,
                starts=get("starts"),
                ends=get("ends"),
            )


def _distribution(model: Model) -> None:
    into = model.into
    for row in model.usable(model.read("item_distribution", "lanes")):
        origin = into.site(row, row.values.get("origin", ""))
        everywhere = [
            each.values.get("site", "")
            for each in (*into.known.get("sites", ()), *into.rows["sites"])
        ]
        for item, site in model.places(row):
            for to_site in (each for each in ([site] if site else everywhere) if each != origin):
                into.add(
                    "lanes",
                    row,
                    from_site=origin,
                    to_site=to_site,
                    item=item,
                    lead_time_days=model.days(row, "lead_time"),
                    unit_cost=row.values.get("cost"),
                )


def _stock(model: Model) -> None:
    for row in model.read("buffer", "stock"):
        if amount(row, "on_hand") < 0:
            model.into.note(row, "negative stock is taken as none")
        on_hand = max(amount(row, "on_hand"), Decimal(0))
        _add(
            model,
            "stock",
            row,
            adding=["on_hand"],
            on_hand=on_hand,
            safety_stock=row.values.get("minimum"),
        )


def _demand(model: Model) -> None:
    for row in model.read("sales_order", "demand"):
        if row.values.get("status", "open").lower() == "open":
            _add(
                model,
                "demand",
                row,
                date=row.values.get("due"),
                quantity=row.values.get("quantity"),
            )
        else:
            model.into.note(row, "left out, since the order is not open")
    forecast = model.read("forecast_demand", "demand")
    measures = {row.values.get("measure", "").lower() for row in forecast}
    wanted = next((each for each in _FORECAST_MEASURES if each in measures), "")
    for row in forecast:
        if row.values.get("measure", "").lower() == wanted and amount(row, "quantity") > 0:
            _add(
                model,
                "demand",
                row,
                date=row.values.get("date"),
                quantity=row.values.get("quantity"),
            )
        else:
            model.into.note(row, "left out, since it holds no forecast")


def _orders(model: Model) -> None:
    tables = {
        "approved": "open_orders",
        "confirmed": "open_orders",
        "completed": "past_orders",
        "closed": "past_orders",
    }
    for row in model.read("purchase_order", "open_orders"):
        get = row.values.get
        if table := tables.get(get("status", "confirmed").lower()):
            model.into.replaced.add(table)
            supplier = model.into.supplier(row, get("supplier", ""))
            _add(
                model,
                table,
                row,
                supplier=supplier,
                quantity=get("quantity"),
                due_date=get("due"),
                order_date=get("ordered"),
            )
        else:
            model.into.note(row, "left out, since the order is only proposed")


def _add(model: Model, table: str, row: Row, adding: Sequence[str] = (), **values: object) -> None:
    site = model.into.site(row, row.values.get("location", ""))
    item = model.into.item(row, row.values.get("item", ""))
    model.into.add(table, row, adding=adding, site=site, item=item, **values)
