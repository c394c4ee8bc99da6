"""A finished reading, laid out as rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from contracts.domain.codec import to_data
from contracts.domain.terms import Reading
from contracts.domain.text import DocumentText, Span, Word
from contracts.models import (
    Document,
    DocumentClause,
    DocumentPage,
    DocumentReading,
    DocumentTerm,
    ReadingArchive,
)
from contracts.storage import pack

_BATCH = 1000
_LONGEST_SEARCHED = 100_000  # PostgreSQL's search vectors have a size limit


def store_reading(
    document: Document, reading: Reading, words: Sequence[Word], rendition: str
) -> DocumentReading:
    text, profile = reading.document, reading.profile
    ReadingArchive.objects.create(document=document, packed=pack(reading))
    DocumentPage.objects.bulk_create(_pages(document, text, words), _BATCH)
    DocumentClause.objects.bulk_create(_clauses(document, text), _BATCH)
    DocumentTerm.objects.bulk_create(_terms(document, reading), _BATCH)
    return DocumentReading.objects.create(
        document=document,
        format=text.format,
        rendition=rendition,
        page_count=len(text.pages),
        kind=profile.kind.value,
        title=profile.title,
        supplier_name=profile.supplier.value if profile.supplier else "",
        starts=profile.starts.value if profile.starts else None,
        ends=profile.ends.value if profile.ends else None,
        profile_data=to_data(profile),
        notices=list(reading.notices),
        term_count=len(reading.terms),
        gated_count=sum(not term.verified for term in reading.terms),
    )


def _pages(document: Document, text: DocumentText, words: Sequence[Word]) -> Iterator[DocumentPage]:
    words_on: dict[int, list[Word]] = defaultdict(list)
    for word in words:
        words_on[word.page].append(word)
    for page in text.pages:
        yield DocumentPage(
            document=document,
            number=page.number,
            start=page.span.start,
            end=page.span.end,
            width=page.width,
            height=page.height,
            scanned=page.scanned,
            text=text.quote(page.span),
            words_data=[[round(part, 5) for part in word] for word in words_on[page.number]],
        )


def _clauses(document: Document, text: DocumentText) -> Iterator[DocumentClause]:
    spans = [clause.span for clause in text.clauses]
    for table in text.tables:
        for row in table.rows:
            if filled := [cell.span for cell in row if cell.text]:
                last = max(filled)
                spans.append(Span(min(filled).start, last.end))
    for span in spans:
        yield DocumentClause(
            document=document,
            page=text.page_at(span.start),
            start=span.start,
            end=span.end,
            text=text.quote(span)[:_LONGEST_SEARCHED],
        )


def _terms(document: Document, reading: Reading) -> Iterator[DocumentTerm]:
    for term in reading.terms:
        first = next(iter(term.evidence), None)
        yield DocumentTerm(
            document=document,
            field=term.field,
            verified=term.verified,
            page=first.page if first else 1,
            start=first.start if first else 0,
            data=to_data(term),
        )
