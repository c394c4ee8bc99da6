"""Changes to the planning data. After each, the tables agree with one another."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from django.db import connection

from contracts.access import Ability, Actor, require
from contracts.domain.codec import to_data
from contracts.domain.errors import BadInputError
from contracts.events import Change, announce, changing, register_action
from planning.domain.master import Settings
from planning.models import PlanSettings, TableRow
from planning.selectors import current_settings, current_tables
from planning.tables import (
    TABLES,
    Changes,
    Fault,
    Row,
    TableError,
    Tables,
    check_tables,
    clean_row,
    compare_rows,
)

TABLE_CHANGED = register_action("table.changed", "Planning data changed", changes_input=True)
SETTINGS_CHANGED = register_action("settings.changed", "Plan settings changed", changes_input=True)

_BATCH = 5000


def replace_tables(
    *, tables: Tables, actor: Actor, reason: str = "", keep_others: bool = True
) -> dict[str, Changes]:
    """Replace each of these tables whole, or raise TableError and change none."""
    require(actor, Ability.EDIT_DATA)
    with changing():
        before = current_tables()
        after = {**before, **tables} if keep_others else tables
        if faults := check_tables(after, currency=_currency()):
            raise TableError(faults)
        changes = {
            name: compare_rows(name, before.get(name, ()), after.get(name, ()))
            for name in (*tables, *(name for name in before if name not in after))
        }
        for name, change in changes.items():
            came_or_went = (name in before) != (name in after)
            if came_or_went or change.added or change.changed or change.removed:
                _write(name, change)
                announce(_event(name, change, actor, reason))
        PlanSettings.objects.update_or_create(pk=1, defaults={"tables_on_file": sorted(after)})
    return changes


def save_row(
    *,
    table: str,
    typed: Mapping[str, str],
    actor: Actor,
    row: TableRow | None = None,
    seen: str = "",
) -> None:
    """Add a row, or change `row`, whose `version` was `seen`. Faults name their columns."""
    require(actor, Ability.EDIT_DATA)
    values, faults = clean_row(table, typed, currency=_currency())
    if faults:
        raise TableError(Fault(cause, column=name, table=table) for name, cause in faults.items())
    with changing():
        others = _rows_without(table, row)
        stored = row and TableRow.objects.get(pk=row.pk)
        if stored and seen not in ("", stored.version) and stored.values != values:
            raise TableError([Fault("someone has changed this row meanwhile", table=table)])
        if any(other.values == values for other in others):
            raise TableError([Fault("the very same row is there already", table=table)])
        replace_tables(tables={table: [*others, Row(values)]}, actor=actor)


def delete_row(*, row: TableRow, actor: Actor) -> None:
    with changing():
        replace_tables(tables={row.table: _rows_without(row.table, row)}, actor=actor)


def set_settings(*, settings: Settings, actor: Actor, reason: str = "") -> None:
    require(actor, Ability.EDIT_DATA)
    with changing():
        before = current_settings()
        if settings == before:
            return
        PlanSettings.objects.update_or_create(pk=1, defaults={"data": to_data(settings)})
        announce(
            Change(
                action=SETTINGS_CHANGED,
                actor=actor,
                subject="Plan settings",
                before=before and to_data(before),
                after=to_data(settings),
                reason=reason,
            )
        )


def _currency() -> str:
    settings = current_settings()
    return settings.currency if settings else ""


def _rows_without(table: str, row: TableRow | None) -> Sequence[Row]:
    rows = current_tables([table]).get(table, [])
    others = [other for other in rows if row is None or other.number != row.pk]
    if row is not None and len(others) == len(rows):
        raise BadInputError("Someone has removed this row meanwhile.")
    return others


def _write(table: str, changes: Changes) -> None:
    TableRow.objects.filter(pk__in=[row.number for row in changes.removed]).delete()
    TableRow.objects.bulk_create(
        [TableRow(pk=old.number, table=table, values=new.values) for old, new in changes.changed],
        _BATCH,
        update_conflicts=True,
        unique_fields=["pk"],
        update_fields=["values"],
    )
    # COPY takes a fraction of the time of bulk_create, and an import may add a million rows.
    statement = f'COPY {TableRow._meta.db_table} ("table", "values") FROM STDIN'
    with connection.cursor() as cursor, cursor.copy(statement) as copy:
        for row in changes.added:
            copy.write_row((table, json.dumps(row.values)))


def _event(table: str, changes: Changes, actor: Actor, reason: str) -> Change:
    before = [*(old for old, _ in changes.changed), *changes.removed]
    after = [*(new for _, new in changes.changed), *changes.added]
    suppliers = {row.values.get("supplier", "") for row in (*before, *after)}
    return Change(
        action=TABLE_CHANGED,
        actor=actor,
        subject=(
            f"{TABLES[table].label}: {len(changes.added):,} added, "
            f"{len(changes.changed):,} changed, {len(changes.removed):,} removed"
        ),
        supplier=suppliers.pop() if len(suppliers) == 1 else "",
        before=_values(before),
        after=_values(after),
        reason=reason,
    )


def _values(rows: Sequence[Row]) -> list[Any]:
    return [row.values for row in rows]
