"""What all of frePPLe's sheets share: groups, priorities, effective dates and durations."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from planning.tables.erp.conversion import Conversion, amount, is_on
from planning.tables.faults import quoted
from planning.tables.schema import Row

_DAY = 86_400
_FEWEST_SECONDS = 3600  # as days, this would be ten years
_BARE = re.compile(r"\d{1,12}(?:[.,]\d{1,15})?")
_SPELLED = re.compile(
    r"(?:(\d{1,6}(?:\.\d{1,9})?) ?(?:d|days?|(?= )),? ?)?"
    r"(?:(\d{1,6}):(\d\d)(?::(\d\d)(?:\.\d+)?)?)?"
)
_DURATIONS = (
    ("item_supplier", "lead_time"),
    ("item_distribution", "lead_time"),
    ("operation", "duration"),
    ("operation", "duration_per"),
)


class Model:
    def __init__(self, into: Conversion) -> None:
        self.into = into
        self.members = {
            table: _by(self.read(table), "owner") for table in ("item", "location", "operation")
        }
        self.materials = _by(self.read("operation_material", "bom"), "operation")
        self.seconds_in_bare = self._bare_unit()

    def read(self, sheet: str, *replaces: str) -> Sequence[Row]:
        return self.into.read(f"frepple.{sheet}", *replaces)

    def usable(self, rows: Sequence[Row]) -> list[Row]:
        return sorted(
            (row for row in rows if self.chosen(row) and self.in_force(row)), key=precedence
        )

    def chosen(self, row: Row) -> bool:
        if row.values.get("priority") == "0":
            self.into.note(row, "left out, since priority 0 means that it is never chosen")
        return row.values.get("priority") != "0"

    def in_force(self, row: Row) -> bool:
        starts, ends = row.values.get("starts", ""), row.values.get("ends", "")
        if not starts and not ends:
            return True
        day = self.into.settings.start.isoformat() if self.into.settings else ""
        in_force = not day or (starts <= day and (not ends or day < ends))
        self.into.note(
            row,
            "effective dates are not modelled, so it holds throughout"
            if in_force
            else "left out, since it is not in force when the plan starts",
        )
        return in_force

    def leaf_rows(self, sheet: str) -> Iterator[Row]:
        for row in self.read(sheet):
            if row.values.get("name") in self.members[sheet]:
                self.into.note(row, "a group: what is said of it applies to its members")
            else:
                yield row

    def _leaves(self, sheet: str, name: str, above: frozenset[str] = frozenset()) -> list[str]:
        members = self.members[sheet].get(name, []) if name not in above else []
        found = (self._leaves(sheet, row.values.get("name", ""), above | {name}) for row in members)
        return [leaf for leaves in found for leaf in leaves] or [name]

    def places(self, row: Row) -> Iterator[tuple[str, str]]:
        for item in self._leaves("item", row.values.get("item", "")):
            for site in self._leaves("location", row.values.get("location", "")):
                yield self.into.item(row, item), site and self.into.site(row, site)

    def _bare_unit(self) -> int:
        """Older workbooks give seconds, and do not carry the parameter that would say so."""
        for row in self.read("parameter"):
            if row.values.get("name") == "excel_duration_in_days":
                return _DAY if is_on(row, "value") else 1
        for sheet, column in _DURATIONS:
            for row in self.read(sheet):
                text = row.values.get(column, "")
                if _BARE.fullmatch(text) and Decimal(text.replace(",", ".")) >= _FEWEST_SECONDS:
                    self.into.note(
                        row,
                        f"{text} is too long for days, so all bare durations are read as seconds",
                    )
                    return 1
        return _DAY

    def days(self, row: Row, column: str) -> Decimal:
        text = row.values.get(column, "")
        if _BARE.fullmatch(text):
            return Decimal(text.replace(",", ".")) * self.seconds_in_bare / _DAY
        if found := _SPELLED.fullmatch(text):
            days, hours, minutes, seconds = (Decimal(part or 0) for part in found.groups())
            return days + (hours * 3600 + minutes * 60 + seconds) / _DAY
        self.into.fail(row, column, f"{quoted(text)} is not a duration, such as 3, 3 d or 72:00:00")
        return Decimal(0)


def _by(rows: Sequence[Row], column: str) -> dict[str, list[Row]]:
    grouped = defaultdict(list)
    for row in rows:
        if column in row.values:
            grouped[row.values[column]].append(row)
    return dict(grouped)


def precedence(row: Row) -> Decimal:
    return amount(row, "priority", 1) or Decimal("Infinity")
