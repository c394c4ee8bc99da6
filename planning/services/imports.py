"""Importing tables from files: first a preview, then all of it or nothing."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

from django.core.files.storage import default_storage
from django.db import transaction
from django.utils import timezone

from contracts.access import Ability, Actor, Person, require
from contracts.domain.codec import from_data, to_data
from contracts.domain.errors import BadInputError
from contracts.events import changing
from contracts.services import upload_document
from contracts.storage import STAGED, store_file, stored_bytes, stored_names
from planning.models import RememberedColumn, StagedImport
from planning.selectors import current_settings, current_tables
from planning.services.tables import replace_tables
from planning.tables import (
    Changes,
    Choices,
    Fault,
    Preview,
    TableError,
    Tables,
    Upload,
    check_tables,
    compare_rows,
    preview_files,
)

NO_LONGER_STAGED = "That import was applied or has expired. To redo it, upload its files again."
_PREVIEW_LASTS = timedelta(days=1)


@dataclass(frozen=True, slots=True)
class ImportPreview:
    files: Preview
    tables: Tables  # those that it touches, as they would then stand
    changes: dict[str, Changes]
    faults: tuple[Fault, ...]

    @property
    def obstacles(self) -> list[Fault]:
        unsettled = [
            replace(each.example, cause=f"{each.example.cause}: choose the {each.setting}")
            for each in self.files.ambiguities
        ]
        return [*self.faults, *unsettled]


def preview_import(*, uploads: Sequence[Upload], actor: Actor) -> ImportPreview:
    require(actor, Ability.EDIT_DATA)
    settings, before = current_settings(), current_tables()
    files = preview_files(_with_remembered_columns(uploads), settings=settings, current=before)
    after = files.applied_to(before)
    tables = {name: after[name] for name in (*files.tables, *files.additions)}
    faults = files.faults or check_tables(after, currency=settings.currency if settings else "")
    if not (faults or tables or files.documents):
        faults = [Fault("no sheet's name or headings match a table: choose the table it holds")]
    changes = {name: compare_rows(name, before.get(name, ()), tables[name]) for name in tables}
    return ImportPreview(files, tables, changes, tuple(faults))


def apply_import(*, uploads: Sequence[Upload], actor: Actor) -> ImportPreview:
    with changing():
        preview = preview_import(uploads=uploads, actor=actor)
        if preview.obstacles:
            raise TableError(preview.obstacles)
        reason = f"Imported from {', '.join(upload.name for upload in uploads)}"
        replace_tables(tables=preview.tables, actor=actor, reason=reason)
        for name, data in preview.files.documents:
            upload_document(name=name, data=data, actor=actor)
        _remember_columns(uploads)
    return preview


def stage_import(*, uploads: Sequence[Upload], actor: Person) -> StagedImport:
    require(actor, Ability.EDIT_DATA)
    with changing():  # or a clean-up could meet the files before their row
        files = [
            {
                "name": name,
                "stored": store_file(STAGED, hashlib.sha256(data).hexdigest(), data),
                "choices": to_data(choices),
            }
            for name, data, choices in uploads
        ]
        return StagedImport.objects.create(files=files, by_id=actor.pk)


def staged_uploads(staged: StagedImport) -> list[Upload]:
    try:
        return [
            Upload(file["name"], stored_bytes(file["stored"]), from_data(Choices, file["choices"]))
            for file in staged.files
        ]
    except FileNotFoundError:
        raise BadInputError(NO_LONGER_STAGED) from None


def clear_staged_files() -> None:
    """Delete every staged file that no preview waits on, and the previews that were abandoned."""
    if not any(stored_names(f"{STAGED}/")):
        return
    with changing():
        StagedImport.objects.filter(at__lt=timezone.now() - _PREVIEW_LASTS).delete()
        waiting = StagedImport.objects.filter(applied_at=None).values_list("files", flat=True)
        needed = {file["stored"] for files in waiting for file in files}
        for name in set(stored_names(f"{STAGED}/")) - needed:
            default_storage.delete(name)


def choose(*, staged: StagedImport, choices: Sequence[Choices], actor: Actor) -> None:
    """Set how each of the staged files is read."""
    require(actor, Ability.EDIT_DATA)
    for file, chosen in zip(staged.files, choices, strict=True):
        file["choices"] = to_data(chosen)
    staged.save(update_fields=["files"])


def apply_staged(*, staged: StagedImport, actor: Actor) -> ImportPreview:
    with changing():
        waiting = StagedImport.objects.filter(pk=staged.pk, applied_at=None)
        if not waiting.update(applied_at=timezone.now()):
            raise BadInputError("This import has already been applied.")
        transaction.on_commit(clear_staged_files, robust=True)
        return apply_import(uploads=staged_uploads(staged), actor=actor)


def _with_remembered_columns(uploads: Sequence[Upload]) -> list[Upload]:
    remembered: dict[str, dict[str, str]] = defaultdict(dict)
    for known in RememberedColumn.objects.all():
        remembered[known.table][known.heading] = known.column

    def completed(choices: Choices) -> Choices:
        tables = remembered.keys() | choices.columns.keys()
        columns = {name: {**remembered[name], **choices.columns.get(name, {})} for name in tables}
        return replace(choices, columns=columns)

    return [upload._replace(choices=completed(upload.choices)) for upload in uploads]


def _remember_columns(uploads: Sequence[Upload]) -> None:
    for upload in uploads:
        for table, columns in upload.choices.columns.items():
            for heading, column in columns.items():
                RememberedColumn.objects.update_or_create(
                    table=table, heading=heading, defaults={"column": column}
                )
