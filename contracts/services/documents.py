"""A document's life: it is uploaded, read in the background, and perhaps replaced or withdrawn."""

import hashlib
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath

from django.utils import timezone

from contracts.access import Ability, Actor, actor_id, require
from contracts.domain.errors import BadInputError
from contracts.domain.terms import Reading
from contracts.domain.versions import is_new_version
from contracts.domain.wording import counted
from contracts.events import Action, Change, announce, changing, register_action
from contracts.jobs import Lease, Queue, enqueue, register_job
from contracts.models import BarredAttachment, Document
from contracts.selectors import readings_of
from contracts.services.readings import store_reading
from contracts.storage import store_file, stored_bytes

UPLOADED = register_action("document.uploaded", "Document uploaded", changes_input=True)
READ = register_action("document.read", "Document read", changes_input=True)
UNREADABLE = register_action("document.unreadable", "Document not read", changes_input=True)
WITHDRAWN = register_action("document.withdrawn", "Document withdrawn", changes_input=True)
RESTORED = register_action("document.restored", "Document restored", changes_input=True)
BARRED = register_action("document.barred", "Attachments withdrawn in advance")

_LONGEST_NAME = 255


@dataclass(frozen=True, slots=True)
class Upload:
    document: Document
    duplicate: bool  # the same bytes were on file already


def upload_document(
    *, name: str, data: bytes, actor: Actor, replaces: Document | None = None
) -> Upload:
    """Keep a file and have it read. Whether it can be read is found out in the background."""
    require(actor, Ability.UPLOAD)
    return _keep(name, data, actor, replaces=replaces)


def withdraw_document(*, document: Document, reason: str, actor: Actor) -> None:
    """Leave a document and its attachments out of later plans. Uploading it again restores it."""
    require(actor, Ability.UPLOAD)
    if not reason.strip():
        raise BadInputError("Say why the document is withdrawn.")
    with changing():
        if Document.objects.current().filter(pk=document.pk).update(withdrawn_at=timezone.now()):
            announce(_change(WITHDRAWN, document, actor, reason=reason))
            for attachment in document.attachments.all():
                withdraw_document(document=attachment, reason=reason, actor=actor)


def bar_attachments(*, sha256s: Collection[str], reason: str, actor: Actor) -> None:
    """Have these files withdrawn as they come out of an email. Those on file stay as they are."""
    require(actor, Ability.UPLOAD)
    with changing():
        new = set(sha256s)
        for model in (Document, BarredAttachment):
            new -= set(model.objects.filter(sha256__in=sha256s).values_list("sha256", flat=True))
        if new:
            BarredAttachment.objects.bulk_create(
                (BarredAttachment(one, reason) for one in new), 1000
            )
            subject, files = counted(len(new), "file"), tuple(sorted(new))
            announce(
                Change(action=BARRED, actor=actor, subject=subject, documents=files, reason=reason)
            )


def _keep(
    name: str,
    data: bytes,
    actor: Actor,
    *,
    replaces: Document | None = None,
    attached_to: Document | None = None,
) -> Upload:
    sha256 = hashlib.sha256(data).hexdigest()
    with changing():
        if known := Document.objects.filter(sha256=sha256).first():
            if attached_to is None:
                _restore(known, actor)
            return Upload(known, duplicate=True)
        if replaces and not Document.objects.current().filter(pk=replaces.pk).exists():
            raise BadInputError(f"{replaces} has already been replaced or withdrawn.")
        name = _plain_name(name)
        document = Document.objects.create(
            name=name,
            sha256=sha256,
            original=store_file("originals", sha256, data),
            size=len(data),
            version=replaces.version + 1 if replaces else 1,
            supersedes=replaces,
            attached_to=attached_to,
            uploaded_by_id=actor_id(actor),
            job=enqueue(READ_DOCUMENT, f"Reading {name}"),
        )
        after = {"size": len(data), "replaces": replaces and replaces.sha256}
        announce(_change(UPLOADED, document, actor, after=after))
    return Upload(document, duplicate=False)


def _restore(document: Document, actor: Actor) -> None:
    """Bring back a document that was withdrawn, or whose replacement was."""
    withdrawn = Document.objects.filter(withdrawn_at__isnull=False)
    since = document.withdrawn_at or timezone.now()
    freed = withdrawn.filter(supersedes=document).update(supersedes=None)
    if withdrawn.filter(pk=document.pk).update(withdrawn_at=None) or freed:
        announce(_change(RESTORED, document, actor))
        for attachment in document.attachments.filter(withdrawn_at__gte=since):
            _restore(attachment, actor)


def _read(lease: Lease) -> None:
    # The readers are heavy, and only workers need them.
    from contracts.extraction.llm import LlmSettings
    from contracts.ingest import ingest_isolated
    from contracts.reading import read_document

    document = lease.job.document
    ingested = ingest_isolated(
        document.name,
        stored_bytes(document.original),
        on_page=lambda page, pages: lease.report("ingest", f"Reading page {page} of {pages}"),
    )
    lease.report("extract", "Finding and verifying terms")
    llm = LlmSettings.from_environment()
    reading = read_document(replace(ingested.document, version=document.version), llm=llm)
    earlier = _earlier_version(document, reading)
    if earlier:
        as_next = read_document(replace(ingested.document, version=earlier.version + 1), llm=llm)
    rendition = store_file("renditions", document.sha256, ingested.rendition)
    with lease.finishing():
        current = Document.objects.current()
        in_use = current.filter(pk=document.pk).exists()  # it may have been withdrawn meanwhile
        if earlier and in_use and current.filter(pk=earlier.pk).exists():
            document.supersedes, document.version, reading = earlier, earlier.version + 1, as_next
            document.save(update_fields=["supersedes", "version"])
        stored = store_reading(document, reading, ingested.words, rendition)
        after = {
            "kind": stored.kind,
            "version": document.version,
            "terms": stored.term_count,
            "gated": stored.gated_count,
        }
        announce(_change(READ, document, None, after=after))
        for attachment in ingested.attachments:
            kept = _keep(attachment.name, attachment.data, None, attached_to=document)
            if not kept.duplicate and (reason := _why_left_out(kept.document, in_use)):
                withdraw_document(document=kept.document, reason=reason, actor=None)


def _why_left_out(attachment: Document, email_in_use: bool) -> str:
    if barred := BarredAttachment.objects.filter(sha256=attachment.sha256).first():
        return barred.reason
    return "" if email_in_use else "With its email"


def _earlier_version(document: Document, reading: Reading) -> Document | None:
    if document.supersedes_id or document.attached_to_id:
        return None
    namesakes = Document.objects.current().filter(
        name=document.name, pk__lt=document.pk, attached_to=None
    )
    for earlier in reversed(readings_of(namesakes.values_list("sha256", flat=True))):
        if is_new_version(reading, earlier):
            return namesakes.get(sha256=earlier.document.sha256)
    return None


def _plain_name(name: str) -> str:
    visible = "".join(c for c in PureWindowsPath(name).name if unicodedata.category(c)[0] != "C")
    return visible.strip()[-_LONGEST_NAME:] or "unnamed"


def _change(
    action: Action, document: Document, actor: Actor, *, after: object = None, reason: str = ""
) -> Change:
    return Change(
        action=action,
        actor=actor,
        subject=str(document),
        documents=(document.sha256,),
        after=after,
        reason=reason,
    )


READ_DOCUMENT = register_job(
    "read_document", Queue.READ, _read, retried_by=Ability.UPLOAD, failure=UNREADABLE
)
