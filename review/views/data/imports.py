from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from contracts.access import Ability
from contracts.domain.errors import BadInputError
from contracts.domain.wording import listed
from contracts.views.guards import FORM, POST, requires
from planning.models import StagedImport
from planning.services import (
    apply_staged,
    choose,
    preview_import,
    stage_import,
    staged_uploads,
)
from planning.services.imports import NO_LONGER_STAGED
from planning.tables import TABLES, Changes, Row, TableSpec, Upload, describe_faults
from review.forms.data import FileChoicesForm
from review.views.signed_in import Request

_EXAMPLES = 5


@requires(Ability.EDIT_DATA, POST)
def upload(request: Request) -> HttpResponse:
    uploads = [Upload(file.name or "", file.read()) for file in request.FILES.getlist("files")]
    if not uploads:
        raise BadInputError("Choose one or more files first.")
    return redirect("import_preview", stage_import(uploads=uploads, actor=request.user).pk)


@requires(Ability.EDIT_DATA, FORM)
def preview(request: Request, pk: int) -> HttpResponse:
    staged = StagedImport.objects.filter(pk=pk).first()
    if staged is None or staged.applied_at:
        messages.info(request, "That import has been applied." if staged else NO_LONGER_STAGED)
        return redirect("data")
    uploads = staged_uploads(staged)
    found = preview_import(uploads=uploads, actor=request.user)
    forms = [
        FileChoicesForm(
            request.POST or None,
            place=place,
            upload=each,
            sheets=[sheet for sheet in found.files.sheets if sheet.file == each.name],
        )
        for place, each in enumerate(uploads)
    ]
    if all(form.is_valid() for form in forms):
        if any(form.has_changed() for form in forms):
            choose(staged=staged, choices=[form.choices() for form in forms], actor=request.user)
        elif "apply" in request.POST and not found.obstacles:
            return _apply(request, staged)
        return redirect("import_preview", pk)
    context = {
        "staged": staged,
        "preview": found,
        "faults": describe_faults(found.faults),
        "changes": [_summary(TABLES[name], each) for name, each in found.changes.items()],
        "forms": forms,
    }
    return render(request, "planning/data/preview.html", context)


def _apply(request: Request, staged: StagedImport) -> HttpResponse:
    applied = apply_staged(staged=staged, actor=request.user)
    names = [TABLES[name].label.lower() for name in applied.changes]
    names += [name for name, _ in applied.files.documents]
    messages.success(request, f"Imported: {listed(names, most=len(names))}.")
    return redirect("data")


def _summary(table: TableSpec, changes: Changes) -> dict[str, Any]:
    def brief(row: Row) -> str:
        return ", ".join(filter(None, (row.values.get(column.name) for column in table.columns)))

    examples = [
        *(f"Adds {brief(row)}" for row in changes.added[:_EXAMPLES]),
        *(f"Changes {brief(old)} to {brief(new)}" for old, new in changes.changed[:_EXAMPLES]),
        *(f"Removes {brief(row)}" for row in changes.removed[:_EXAMPLES]),
    ]
    return {"table": table, "changes": changes, "examples": examples}
