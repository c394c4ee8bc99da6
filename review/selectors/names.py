"""Names for the codes of master data, without loading its tables."""

from collections.abc import Iterable

from planning.models import TableRow
from planning.selectors import current_settings

_CODE_COLUMNS = {"suppliers": "supplier", "items": "item", "sites": "site"}


def names_of(table: str, codes: Iterable[str] | None = None) -> dict[str, str]:
    """Each code of "suppliers", "items" or "sites" with its name, or with itself if it has none."""
    code = f"values__{_CODE_COLUMNS[table]}"
    rows = TableRow.objects.filter(table=table)
    if codes is not None:
        rows = rows.filter(**{f"{code}__in": list(codes)})
    named = rows.values_list("values", flat=True)
    found = {row[_CODE_COLUMNS[table]]: row.get("name") for row in named}
    return dict(sorted(((code, name or code) for code, name in found.items()), key=_by_name))


def labels_of(table: str, codes: Iterable[str] | None = None) -> dict[str, str]:
    """Like `names_of`, with the code in front, as buyers refer to parts and sites."""
    named = sorted(names_of(table, codes).items())
    return {code: code if name == code else f"{code} · {name}" for code, name in named}


def parts_sold_by(supplier: str) -> list[str]:
    sources = TableRow.objects.filter(table="sources", values__supplier=supplier)
    return sorted({row["item"] for row in sources.values_list("values", flat=True)})


def sellers_of(items: Iterable[str]) -> set[str]:
    sources = TableRow.objects.filter(table="sources", values__item__in=list(items))
    return {row["supplier"] for row in sources.values_list("values", flat=True)}


def parents_of(component: str) -> list[str]:
    lines = TableRow.objects.filter(table="bom", values__component=component)
    return sorted({row["parent"] for row in lines.values_list("values", flat=True)})


def plan_currency() -> str:
    settings = current_settings()
    return settings.currency if settings else ""


def _by_name(named: tuple[str, str]) -> str:
    return named[1].casefold()
