from dataclasses import dataclass
from pathlib import Path

from contracts.access import Actor
from contracts.domain.errors import BadInputError
from contracts.events import changing
from contracts.models import Document
from contracts.services import bar_attachments, upload_document
from planning.services import replace_tables, set_settings
from planning.tables import read_case, tables_of
from review.services.answers import import_answers


@dataclass(frozen=True, slots=True)
class ImportedCase:
    rows: int
    new_documents: int
    known_documents: int
    notices: tuple[str, ...]


def import_case(*, folder: Path, actor: Actor) -> ImportedCase:
    """All or nothing. The folder's tables replace those on file; its documents join them."""
    case = read_case(folder)
    tables = tables_of(case.master)
    source = f"the case folder {folder.resolve().name}"
    reason = f"Loaded from {source}"
    with changing():
        set_settings(settings=case.master.settings, actor=actor, reason=reason)
        replace_tables(tables=tables, actor=actor, reason=reason, keep_others=False)
        uploads = [
            *(upload_document(name=p.name, data=_read(p), actor=actor) for p in case.documents),
            *(upload_document(name=name, data=data, actor=actor) for name, data in case.derived),
        ]
        bar_attachments(sha256s=case.withdrawn, reason=f"Withdrawn in {source}", actor=actor)
        import_answers(answers=case.answers, actor=actor)
    known = sum(upload.duplicate for upload in uploads)
    rows = sum(map(len, tables.values()))
    replaced = Document.objects.filter(
        pk__in=[upload.document.pk for upload in uploads], superseded_by__isnull=False
    )
    stale = (f"{document}: not used, since a later version is on file" for document in replaced)
    kept = (
        f"{document}: withdrawn in this case, but in use here; withdraw it on its page"
        for document in Document.objects.current().filter(sha256__in=case.withdrawn)
    )
    return ImportedCase(rows, len(uploads) - known, known, (*case.notices, *stale, *kept))


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise BadInputError(f"{path.name}: {error.strerror}") from error
