"""One supplier's documents, searchable by field."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from contracts.domain.terms import Scope
from contracts.domain.text import DocumentText, Span
from contracts.domain.values import Field
from contracts.retrieval.passages import Passage, passages
from contracts.retrieval.queries import QUERIES, Query

if TYPE_CHECKING:
    from contracts.retrieval.pipelines import Searcher


class Hit(NamedTuple):
    sha256: str
    span: Span  # a whole clause, or some rows of a table
    score: float  # orders the hits of one search, and means nothing beyond that


class ClauseIndex:
    """Making one costs nothing: Haystack is loaded, and the store filled, by the first search."""

    def __init__(self, documents: Iterable[DocumentText], *, dense: bool = True) -> None:
        self._documents = {document.sha256: document for document in documents}
        self._dense = dense

    def search(
        self,
        field: Field | None,
        *,
        about: str = "",
        limit: int = 10,
        within: Collection[str] | None = None,
        scope: Scope = Scope(),  # noqa: B008 - frozen
    ) -> tuple[Hit, ...]:
        """The passages likeliest to state `field`, best first.

        `about` adds words to the query, or is the query if there is no field. `within` names the
        documents to search, by SHA-256; otherwise the latest version of each name is searched.
        Passages under a heading that names another part or site than those of `scope` are left out.
        """
        query = _query(field, about)
        if limit < 1 or not self._entries or not re.search(r"\w", query.keywords):
            return ()
        found = self._searcher.search(query, self._filters(within, scope), limit)
        return tuple(
            Hit(self._entries[at][0], self._entries[at][1].span, score) for at, score in found
        )

    @cached_property
    def _entries(self) -> list[tuple[str, Passage]]:
        return [
            (key, one) for key, document in self._documents.items() for one in passages(document)
        ]

    @cached_property
    def _meta(self) -> list[dict[str, str]]:
        return [
            {"sha256": sha256, "part": one.part_heading, "place": one.place_heading}
            for sha256, one in self._entries
        ]

    @cached_property
    def _searcher(self) -> "Searcher":
        from contracts.retrieval.embedding import configured_embedder
        from contracts.retrieval.pipelines import Searcher

        embed = configured_embedder() if self._dense else None
        return Searcher([passage for _, passage in self._entries], self._meta, embed)

    def _filters(self, within: Collection[str] | None, scope: Scope) -> dict[str, Any] | None:
        allowed: dict[str, list[str]] = {}
        searched = set(self._latest() if within is None else within)
        if searched != set(self._documents):
            allowed["sha256"] = sorted(searched)
        for key, names in (("part", scope.parts), ("place", scope.places)):
            if names:
                headings = {meta[key] for meta in self._meta}
                allowed[key] = [one for one in headings if not one or _mentions(one, names)]
        conditions = [
            {"field": f"meta.{key}", "operator": "in", "value": values}
            for key, values in allowed.items()
        ]
        return {"operator": "AND", "conditions": conditions} if conditions else None

    def _latest(self) -> list[str]:
        newest: dict[str, int] = {}
        for document in self._documents.values():
            newest[document.name] = max(document.version, newest.get(document.name, 0))
        return [key for key, one in self._documents.items() if one.version == newest[one.name]]


def _query(field: Field | None, about: str) -> Query:
    if field is None:
        return Query(about, (about,))
    query = QUERIES[field]
    if not about:
        return query
    phrasings = tuple(f"{about}: {phrasing}" for phrasing in query.phrasings)
    return Query(f"{query.keywords} {about}", phrasings, query.shape)


def _mentions(heading: str, names: Sequence[str]) -> bool:
    return any(re.search(rf"(?<!\w){re.escape(name)}(?!\w)", heading, re.I) for name in names)


def preload() -> None:
    """Load Haystack and the embedding model now, as a worker should before it forks."""
    from contracts.retrieval import pipelines  # noqa: F401
    from contracts.retrieval.embedding import configured_embedder

    configured_embedder()
