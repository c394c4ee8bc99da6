"""Which documents stand beside a question."""

from dataclasses import dataclass

from django.db.models import Case, Q, When

from contracts.domain.questions import Question, QuestionKind
from contracts.domain.terms import DocumentKind
from contracts.domain.text import Evidence
from contracts.models import Document, SupplierLink
from contracts.viewing import Viewer, viewer_of
from review.selectors.names import sellers_of

_SIDE_BY_SIDE = (QuestionKind.CONFLICT, QuestionKind.UNSIGNED_CHANGE, QuestionKind.INFEASIBLE)
_NOT_IN_A_DOCUMENT = (QuestionKind.HISTORY, QuestionKind.UNREADABLE)
_MOST_OFFERED = 100


@dataclass(frozen=True, slots=True)
class Pane:
    viewer: Viewer
    choices: list[Document]


def panes_of(question: Question) -> list[Pane]:
    """Two for a conflict. With nothing to quote, the supplier's documents to look through."""
    choices = _documents_for(question)
    on_file = {document.sha256: document for document in choices}
    quotes = [quote for quote in question.evidence if quote.sha256 in on_file]
    if not quotes:
        offered = [] if question.kind in _NOT_IN_A_DOCUMENT else choices[:1]
        return [Pane(viewer_of(document), choices) for document in offered]
    shown = [quotes[0]]
    if question.kind in _SIDE_BY_SIDE:
        elsewhere = [quote for quote in quotes if quote.sha256 != quotes[0].sha256]
        shown += (elsewhere or [quote for quote in quotes if quote.page != quotes[0].page])[:1]
    return [Pane(_viewer(on_file[quote.sha256], [quote, *quotes]), choices) for quote in shown]


def pane_of(question: Question, document: Document) -> Pane:
    choices = _documents_for(question)
    choices += [] if document in choices else [document]
    return Pane(_viewer(document, list(question.evidence)), choices)


def _viewer(document: Document, quotes: list[Evidence]) -> Viewer:
    return viewer_of(document, dict.fromkeys(q.span for q in quotes if q.sha256 == document.sha256))


def _documents_for(question: Question) -> list[Document]:
    read = Document.objects.filter(reading__isnull=False).select_related("reading")
    read = read.defer("reading__profile_data", "reading__notices")
    cited = Q(sha256__in={quote.sha256 for quote in question.evidence})
    suppliers = [question.supplier] if question.supplier else sellers_of(question.items)
    links = SupplierLink.objects.filter(supplier__in=suppliers).values("document")
    agreements_first = Case(When(reading__kind=DocumentKind.AGREEMENT, then=0), default=1)
    own = read.current().filter(pk__in=links).exclude(cited)
    return [*read.filter(cited), *own.order_by(agreements_first, "-pk")[:_MOST_OFFERED]]
