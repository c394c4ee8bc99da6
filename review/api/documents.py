from datetime import datetime
from typing import Literal

from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from ninja import File, Form, Router, Schema, Status, UploadedFile
from ninja.pagination import paginate

from contracts.access import Ability
from contracts.domain.terms import Profile, Term
from contracts.models import Document
from contracts.services import upload_document, withdraw_document
from review.api.common import Paging, Text, Token, answers, caller

router = Router(tags=["Documents"])


class DocumentOut(Schema):
    id: int
    name: str
    sha256: str
    version: int
    supersedes_id: int | None
    uploaded_at: datetime
    withdrawn_at: datetime | None
    state: Literal["queued", "running", "done", "failed", "cancelled"]
    error: str
    profile: Profile | None

    @staticmethod
    def resolve_state(document: Document) -> str:
        return document.job.state

    @staticmethod
    def resolve_error(document: Document) -> str:
        return document.job.error

    @staticmethod
    def resolve_profile(document: Document) -> Profile | None:
        return document.reading.profile if hasattr(document, "reading") else None


class Withdrawal(Schema):
    reason: Text


def _documents() -> QuerySet[Document]:
    return Document.objects.select_related("job", "reading").order_by("pk")


@router.get("", response=answers(list[DocumentOut]), auth=Token(Ability.READ))
@paginate(Paging)
def list_documents(request: HttpRequest) -> QuerySet[Document]:
    return _documents()


@router.post("", response=answers(DocumentOut, 201), auth=Token(Ability.UPLOAD))
def upload(
    request: HttpRequest, file: File[UploadedFile], replaces: Form[int | None] = None
) -> Status[Document]:
    """201 for a new file, which is then read in the background; 200 if it was on file already."""
    earlier = None if replaces is None else get_object_or_404(Document, pk=replaces)
    kept = upload_document(
        name=file.name or "", data=file.read(), actor=caller(request), replaces=earlier
    )
    return Status(200 if kept.duplicate else 201, kept.document)


@router.get("/{int:document_id}", response=answers(DocumentOut), auth=Token(Ability.READ))
def get_document(request: HttpRequest, document_id: int) -> Document:
    return get_object_or_404(_documents(), pk=document_id)


@router.get("/{int:document_id}/terms", response=answers(list[Term]), auth=Token(Ability.READ))
@paginate(Paging)
def list_document_terms(request: HttpRequest, document_id: int) -> list[Term]:
    """What this document says by itself, before precedence."""
    return [row.term for row in get_object_or_404(Document, pk=document_id).terms.all()]


@router.post(
    "/{int:document_id}/withdraw", response=answers(DocumentOut), auth=Token(Ability.UPLOAD)
)
def withdraw(request: HttpRequest, document_id: int, body: Withdrawal) -> Document:
    document = get_object_or_404(Document, pk=document_id)
    withdraw_document(document=document, reason=body.reason, actor=caller(request))
    return _documents().get(pk=document_id)
