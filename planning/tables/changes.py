"""What an import would add, change and remove."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from planning.tables.definitions import TABLES
from planning.tables.schema import Row


@dataclass(frozen=True, slots=True)
class Changes:
    added: tuple[Row, ...]
    changed: tuple[tuple[Row, Row], ...]  # before and after
    removed: tuple[Row, ...]
    unchanged: int


def compare_rows(table: str, before: Sequence[Row], after: Sequence[Row]) -> Changes:
    """Pair equal rows first, then rows with the same key."""
    spec = TABLES[table]
    names = [column.name for column in spec.columns]
    equal, old, new = _pair(before, after, names)
    changed, removed, added = _pair(old, new, spec.key)
    return Changes(tuple(added), tuple(changed), tuple(removed), len(equal))


def _pair(
    before: Sequence[Row], after: Sequence[Row], columns: Sequence[str]
) -> tuple[list[tuple[Row, Row]], list[Row], list[Row]]:
    """The pairs that agree in these columns, and what is left on each side."""
    waiting: dict[tuple[str | None, ...], list[Row]] = defaultdict(list)
    for row in reversed(before):
        waiting[tuple(map(row.values.get, columns))].append(row)
    pairs, unpaired = [], []
    for row in after:
        if partners := waiting.get(tuple(map(row.values.get, columns))):
            pairs.append((partners.pop(), row))
        else:
            unpaired.append(row)
    return pairs, [row for rows in waiting.values() for row in rows][::-1], unpaired
