"""frePPLe's operations as production steps and bills of materials."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from planning.tables.erp.conversion import amount
from planning.tables.erp.frepple_model import Model, precedence
from planning.tables.schema import Row


def manufacturing(model: Model) -> None:
    into = model.into
    operations = model.read("operation")
    listed = {row.values.get("name") for row in operations}
    for row in (row for name in model.materials.keys() - listed for row in model.materials[name]):
        into.note(row, "left out, since the operation sheet does not list its operation")
    made: dict[str, set[str]] = {}
    for operation in model.usable([row for row in operations if "owner" not in row.values]):
        steps = list(_steps(model, operation, frozenset()))
        lines = [
            line
            for step in steps
            for line in model.materials.get(step.values.get("name", ""), ())
            if model.in_force(line)
        ]
        outputs = [line for line in lines if amount(line, "quantity", 1) > 0]
        printed = operation.values.get("item") or next(
            (line.values.get("item") for line in outputs), ""
        )
        if not printed:
            into.note(operation, "left out with its materials, since it makes no item")
            continue
        item, site = (
            into.item(operation, printed),
            into.site(operation, operation.values.get("location", "")),
        )
        if site in made.get(item, ()):
            into.note(
                operation, "left out with its materials, since we model one way to make an item"
            )
            continue
        batch = _batch(model, item, outputs)
        _production(model, operation, steps, item, site, batch)
        if item in made:
            into.note(
                operation,
                "its materials are left out, since an item has one bill of materials at all sites",
            )
        else:
            _bom(model, item, [line for line in lines if line not in outputs], batch)
        made.setdefault(item, set()).add(site)


def _batch(model: Model, item: str, outputs: Sequence[Row]) -> Decimal:
    for line in (line for line in outputs if line.values.get("item") != item):
        model.into.note(line, "left out, since by-products are not modelled")
    own = (amount(line, "quantity", 1) for line in outputs if line.values.get("item") == item)
    return sum(own, Decimal(0)) or Decimal(1)


def _production(
    model: Model, operation: Row, steps: Sequence[Row], item: str, site: str, batch: Decimal
) -> None:
    for step in (step for step in steps if model.days(step, "duration_per")):
        model.into.note(step, "a duration per unit is not modelled: only the fixed duration counts")
    days = sum(model.days(step, "duration") for step in steps)
    cost = sum(amount(step, "cost") for step in steps) / batch
    model.into.add(
        "production",
        operation,
        item=item,
        site=site,
        lead_time_days=days,
        unit_cost=cost or None,
    )


def _bom(model: Model, parent: str, lines: Sequence[Row], batch: Decimal) -> None:
    """Lines that share a name are alternates, and the first by priority is the component."""
    firsts: dict[tuple[str, str], tuple[str, Decimal]] = {}
    for line in sorted(lines, key=precedence):
        item, quantity = (
            model.into.item(line, line.values.get("item", "")),
            -amount(line, "quantity") / batch,
        )
        name = (line.values.get("operation", ""), line.values.get("name", ""))
        if amount(line, "fixed") or not quantity:
            model.into.note(line, "a fixed quantity for each batch is not modelled")
        if quantity and name[1] and name in firsts:
            component, usual = firsts[name]
            model.into.add(
                "alternates",
                line,
                parent=parent,
                component=component,
                alternate=item,
                quantity=quantity / usual,
            )
            model.into.note(line, "read as an alternate, which needs an approval before it is used")
        elif quantity:
            firsts[name] = (item, quantity)
            model.into.add(
                "bom",
                line,
                adding=["quantity"],
                parent=parent,
                component=item,
                quantity=quantity,
            )


def _steps(model: Model, operation: Row, above: frozenset[str]) -> Iterator[Row]:
    """A routing runs all its steps. Of other operations' children, the first is taken."""
    yield operation
    name = operation.values.get("name", "")
    children = model.usable(model.members["operation"].get(name, [])) if name not in above else []
    taken = len(children) if operation.values.get("type") == "routing" else 1
    for child in children[taken:]:
        model.into.note(
            child, "left out with its materials, since we model one way to make an item"
        )
    for child in children[:taken]:
        yield from _steps(model, child, above | {name})
