from collections.abc import Collection

from django.db.models import Q
from django.db.models.fields.json import KT

from contracts.domain.errors import BadInputError
from contracts.domain.wording import listed
from planning.domain.master import MasterData, Settings
from planning.models import PlanSettings, TableRow
from planning.tables import TABLES, Row, build_master

_NAMING_TABLES = ("sites", "suppliers", "items", "units", "sources", "bom", "alternates", "rates")


def current_settings() -> Settings | None:
    return _stored().settings


def tables_on_file() -> list[str]:
    """A table that was imported empty is on file; one that was never imported is not."""
    return _stored().tables_on_file


def current_tables(only: Collection[str] = TABLES.keys()) -> dict[str, list[Row]]:
    """The tables on file. Each row's `number` is its primary key."""
    tables: dict[str, list[Row]] = {name: [] for name in tables_on_file() if name in only}
    rows = TableRow.objects.filter(table__in=only).order_by("pk")
    for pk, table, values in rows.values_list("pk", "table", "values"):
        tables.setdefault(table, []).append(Row(values, pk))
    return tables


def current_master(only: Collection[str] = TABLES.keys()) -> MasterData:
    settings = current_settings()
    if settings is None:
        raise BadInputError(missing_data())
    return build_master(settings, current_tables(only))


def naming_master() -> MasterData:
    """Only the tables that an answer can name, which are quick to load however large demand is."""
    return current_master(_NAMING_TABLES)


def items_matching(text: str) -> list[str]:
    """The part with this code, or else those whose code or name holds this text."""
    items = TableRow.objects.filter(table="items").annotate(
        code=KT("values__item"), name=KT("values__name")
    )
    loosely = items.filter(Q(code__icontains=text) | Q(name__icontains=text))
    codes = list(loosely.values_list("code", flat=True))
    return [text] if text in codes or not codes else codes


def missing_data() -> str:
    """What must be imported before a run, as a sentence. Blank if nothing is."""
    stored = _stored()
    missing = [
        table.label.lower()
        for table in TABLES.values()
        if table.required and table.name not in stored.tables_on_file
    ]
    if stored.data is None:
        missing.insert(0, "plan's settings")
    return f"A plan needs the {listed(missing, most=len(missing))} first." if missing else ""


def _stored() -> PlanSettings:
    return PlanSettings.objects.first() or PlanSettings()
