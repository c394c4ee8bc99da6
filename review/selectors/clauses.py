"""Search across the clauses of every document in use."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.contrib.postgres.search import SearchHeadline, SearchQuery, SearchRank
from django.db.models import F, QuerySet

from contracts.models import Document, DocumentClause

_EDGE = "\x1f"  # stands on both sides of a matching word


@dataclass(frozen=True, slots=True)
class Hit:
    clause: DocumentClause
    pieces: list[str]  # every second one matches


def matching_clauses(words: str, supplier: str = "") -> QuerySet[DocumentClause]:
    """Best first. Quotation marks make a phrase, and a minus sign leaves a word out."""
    documents = Document.objects.current()
    if supplier:
        documents = documents.filter(supplier_links__supplier=supplier)
    query = _query(words)
    found = DocumentClause.objects.filter(lexemes=query, document__in=documents).only("pk")
    return found.alias(rank=SearchRank(F("lexemes"), query)).order_by("-rank", "pk")


def hits_of(clauses: Iterable[DocumentClause], words: str) -> list[Hit]:
    """Excerpts are slow to make, so they are made for one page of clauses only."""
    numbers = [clause.pk for clause in clauses]
    excerpt = SearchHeadline(
        "text",
        _query(words),
        config="english",
        start_sel=_EDGE,
        stop_sel=_EDGE,
        min_words=40,
        max_words=60,
    )
    shown = DocumentClause.objects.select_related("document").defer("lexemes")
    found = shown.annotate(excerpt=excerpt).in_bulk(numbers)
    return [Hit(found[number], found[number].excerpt.split(_EDGE)) for number in numbers]


def _query(words: str) -> SearchQuery:
    straight = words.replace("“", '"').replace("”", '"')  # as tablets type them
    return SearchQuery(straight, config="english", search_type="websearch")
