from collections.abc import Iterable

from contracts.domain.errors import BadInputError
from contracts.domain.terms import Reading
from contracts.domain.text import Evidence, Span
from contracts.models import BarredAttachment, Document, ReadingArchive
from contracts.storage import unpack


def current_readings() -> tuple[Reading, ...]:
    return readings_of(Document.objects.current().values_list("sha256", flat=True))


def readings_of(sha256s: Iterable[str]) -> tuple[Reading, ...]:
    archives = ReadingArchive.objects.filter(document__sha256__in=sha256s).order_by("pk")
    return tuple(unpack(Reading, archive.packed) for archive in archives.iterator(100))


def out_of_use() -> set[str]:
    """The SHA-256 of each file that stays out of plans, even if an email has it attached."""
    known = Document.objects.values_list("sha256", flat=True)
    awaited = BarredAttachment.objects.values_list("sha256", flat=True)
    return {*known, *awaited}.difference(
        Document.objects.current().values_list("sha256", flat=True)
    )


def evidence_at(*, sha256: str, span: Span) -> Evidence:
    """Evidence for words that a person selected. The quote comes from our text, never from them."""
    for reading in readings_of([sha256]):
        text = reading.document
        if 0 <= span.start < span.end <= len(text.text) and text.quote(span).strip():
            return text.evidence(span)
    raise BadInputError("The selected words are not in a document that has been read.")
