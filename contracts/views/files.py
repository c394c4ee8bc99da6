"""Files in and out."""

from django.contrib import messages
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django_htmx.http import HttpResponseClientRedirect

from contracts import jobs
from contracts.access import Ability
from contracts.domain.errors import BadInputError
from contracts.domain.wording import counted, listed
from contracts.ingest.limits import MEGABYTE, MOST_BYTES
from contracts.models import Document, Job
from contracts.services import Upload, upload_document, withdraw_document
from contracts.storage import stored_bytes
from contracts.views.guards import POST, back, requires


@requires(Ability.UPLOAD, POST)
def upload(request: HttpRequest) -> HttpResponse:
    """One bad file does not hold up the others."""
    files = request.FILES.getlist("files")
    if not files:
        raise BadInputError("Choose at least one file.")
    new, known = [], []
    for file in files:
        try:
            kept = _keep(request, file)
        except BadInputError as error:
            messages.error(request, str(error))
        else:
            if kept.duplicate and not kept.document.withdrawn_at:
                known.append(kept.document.name)
            else:
                new.append(kept.document.name)
    if new:
        messages.success(request, f"Uploaded {counted(len(new), 'document')}: {listed(new)}.")
    if known:
        messages.info(request, f"Already on file, so not added again: {listed(known)}.")
    from_script = request.headers.get("HX-Request")
    return (HttpResponseClientRedirect if from_script else redirect)(reverse("documents"))


@requires(Ability.UPLOAD, POST)
def replace(request: HttpRequest, sha256: str) -> HttpResponse:
    document = get_object_or_404(Document, sha256=sha256)
    files = request.FILES.getlist("file")
    if not files:
        raise BadInputError("Choose the file that replaces it.")
    kept = _keep(request, files[0], replaces=document)
    if kept.duplicate:
        raise BadInputError(
            f"That file is already on file as {kept.document}: nothing is replaced."
        )
    messages.success(request, f"This version replaces {document}.")
    return redirect("document", kept.document.sha256)


@requires(Ability.UPLOAD, POST)
def withdraw(request: HttpRequest, sha256: str) -> HttpResponse:
    document = get_object_or_404(Document, sha256=sha256)
    withdraw_document(document=document, reason=request.POST.get("reason", ""), actor=request.user)
    return redirect("document", sha256)


@requires(Ability.UPLOAD, POST)
def restore(request: HttpRequest, sha256: str) -> HttpResponse:
    document = get_object_or_404(Document, sha256=sha256)
    upload_document(name=document.name, data=stored_bytes(document.original), actor=request.user)
    messages.success(request, f"{document} counts again.")
    return redirect("document", sha256)


@requires(Ability.DISCUSS, POST)
def retry(request: HttpRequest, pk: int) -> HttpResponse:
    """Each kind of work says who else may try it again."""
    job = get_object_or_404(Job, pk=pk)
    jobs.retry(job=job, actor=request.user)
    messages.success(request, f"Trying again: {job}.")
    return back(request)


@requires(Ability.READ)
def original(request: HttpRequest, sha256: str) -> FileResponse:
    """Always a download of no stated type, so that no browser runs what a supplier sent."""
    document = get_object_or_404(Document, sha256=sha256)
    return FileResponse(
        default_storage.open(document.original),
        as_attachment=True,
        filename=document.name,
        content_type="application/octet-stream",
        headers={"Content-Security-Policy": "sandbox", "Cache-Control": "private, no-store"},
    )


def _keep(
    request: HttpRequest, file: "UploadedFile[bytes]", replaces: Document | None = None
) -> Upload:
    if not file.size:
        raise BadInputError(f"{file.name} is empty, so it was not uploaded.")
    if file.size > MOST_BYTES:
        raise BadInputError(f"{file.name} is over the limit of {MOST_BYTES // MEGABYTE} MB.")
    name = file.name or ""
    return upload_document(name=name, data=file.read(), actor=request.user, replaces=replaces)
