from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from ninja import Body, File, Query, Router, Schema, UploadedFile
from ninja.pagination import paginate

from contracts.access import Ability
from contracts.domain.codec import to_data
from planning.domain.master import Settings
from planning.models import TableRow
from planning.selectors import current_settings
from planning.services import apply_import, preview_import, set_settings
from planning.tables import (
    TABLES,
    Choices,
    DateOrder,
    DecimalMark,
    Fault,
    TableError,
    Upload,
    clean_settings,
    describe_faults,
)
from review.api.common import Paging, Text, Token, answers, caller

router = Router(tags=["Planning data"])


class RowOut(Schema):
    id: int
    values: dict[str, str]


class ImportOptions(Schema):
    dry_run: bool = False
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    site: Text = ""


class TableChange(Schema):
    added: int
    changed: int
    removed: int


class ImportOut(Schema):
    applied: bool
    changes: dict[str, TableChange]
    notices: list[str]
    faults: list[str]


@router.get("/settings", response=answers(Settings), auth=Token(Ability.READ))
def get_settings(request: HttpRequest) -> Settings:
    if settings := current_settings():
        return settings
    raise Http404


@router.put("/settings", response=answers(Settings), auth=Token(Ability.EDIT_DATA))
def put_settings(request: HttpRequest, body: Body[Settings]) -> Settings:
    settings, faults = clean_settings(to_data(body))
    if settings is None:
        raise TableError(Fault(cause, name) for name, cause in faults.items())
    set_settings(settings=settings, actor=caller(request))
    return settings


@router.post("/tables", response=answers(ImportOut), auth=Token(Ability.EDIT_DATA))
def import_tables(
    request: HttpRequest, files: File[list[UploadedFile]], options: Query[ImportOptions]
) -> dict[str, Any]:
    """Each table in these files replaces the table on file. All are applied, or none."""
    choices = Choices(options.date_order, options.decimal_mark, options.site)
    uploads = [Upload(file.name or "", file.read(), choices) for file in files]
    service = preview_import if options.dry_run else apply_import
    preview = service(uploads=uploads, actor=caller(request))
    return {
        "applied": not options.dry_run,
        "changes": {
            name: TableChange(added=len(c.added), changed=len(c.changed), removed=len(c.removed))
            for name, c in preview.changes.items()
        },
        "notices": preview.files.notices,
        "faults": describe_faults(preview.obstacles),
    }


@router.get("/tables/{table}", response=answers(list[RowOut]), auth=Token(Ability.READ))
@paginate(Paging)
def list_rows(request: HttpRequest, table: str) -> QuerySet[TableRow]:
    if table not in TABLES:
        raise Http404
    return TableRow.objects.filter(table=table).order_by("pk")
