"""The Haystack store, components and pipelines behind `ClauseIndex`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np
from haystack import Document, Pipeline, component
from haystack.components.joiners import DocumentJoiner
from haystack.components.retrievers.in_memory import InMemoryBM25Retriever
from haystack.document_stores.in_memory import InMemoryDocumentStore

from contracts.retrieval.embedding import Embedder, Vectors, unit_length
from contracts.retrieval.passages import Passage
from contracts.retrieval.queries import Query

Filters = dict[str, Any] | None

_WORD = re.compile(r"\w+")
_ENDING = re.compile(r"(?:ations?|ments?|ions?|ing|ies|ied|ly|ed|es|e|s|y)$")
_FEWEST_CANDIDATES = 40
_HEADING_SHARE = 0.35
_LEXICAL_SHARE = 0.3
_SHAPE_BONUS = 0.1


def stems(text: str) -> str:
    """Enough to bring "deliver", "delivered" and "deliveries" together."""
    words = _WORD.findall(text.lower().replace("f.o.b", "fob"))
    return " ".join(word[:3] + _ENDING.sub("", word[3:20]) + word[20:] for word in words)


class Meanings:
    """The vectors of every sentence and passage, and of the query in hand.

    They stay in matrices beside the store: Haystack copies a document's embedding, number by
    number, each time that the document passes between components.
    """

    def __init__(self, passages: Sequence[Passage], embed: Embedder) -> None:
        self.embed = embed
        self.texts = [passage.sentences for passage in passages]
        self._starts = [0, *accumulate(map(len, self.texts))]
        sentences = np.asarray(embed([sentence for own in self.texts for sentence in own]))
        headings = list(dict.fromkeys(passage.heading for passage in passages))
        by_heading = dict(zip(headings, unit_length(np.asarray(embed(headings))), strict=True))
        above = _HEADING_SHARE * np.stack([by_heading[passage.heading] for passage in passages])
        whole = unit_length(np.add.reduceat(sentences, self._starts[:-1]))
        self.passages = unit_length(whole + above)
        repeated = np.repeat(above, np.diff(self._starts), axis=0)
        self._sentences = unit_length(unit_length(sentences) + repeated)

    def sentences(self, index: int) -> Vectors:
        return self._sentences[self._starts[index] : self._starts[index + 1]]


@component
class QueryEmbedder:
    def __init__(self, meanings: Meanings) -> None:
        self._meanings = meanings

    @component.output_types(vectors=np.ndarray)
    def run(self, query: Query) -> dict[str, Vectors]:
        return {"vectors": unit_length(np.asarray(self._meanings.embed(query.phrasings)))}


@component
class DenseRetriever:
    def __init__(self, store: InMemoryDocumentStore, meanings: Meanings) -> None:
        self._store = store
        self._meanings = meanings

    @component.output_types(documents=list[Document])
    def run(self, vectors: np.ndarray, top_k: int, filters: Filters = None) -> dict[str, Any]:
        scores = (self._meanings.passages @ vectors.T).max(axis=1).tolist()
        allowed = self._store.filter_documents(filters)
        best = sorted(allowed, key=lambda document: -scores[int(document.id)])[:top_k]
        return {"documents": [replace(one, score=scores[int(one.id)]) for one in best]}


@component
class SentenceRanker:
    """A term is one sentence of a long clause, so each clause is judged by its best sentence.

    Its BM25 score counts too, as a share of the best: fusion keeps only the ranks.
    """

    def __init__(self, meanings: Meanings) -> None:
        self._meanings = meanings

    @component.output_types(documents=list[Document])
    def run(
        self, documents: list[Document], lexical: list[Document], query: Query, vectors: np.ndarray
    ) -> dict[str, Any]:
        shares = {one.id: (one.score or 0) / (lexical[0].score or 1) for one in lexical}
        scored = [
            replace(
                one,
                score=self._best_sentence(int(one.id), query, vectors)
                + _LEXICAL_SHARE * shares.get(one.id, 0),
            )
            for one in documents
        ]
        return {"documents": sorted(scored, key=lambda one: -(one.score or 0))}

    def _best_sentence(self, index: int, query: Query, vectors: Vectors) -> float:
        likeness: list[float] = (self._meanings.sentences(index) @ vectors.T).max(axis=1).tolist()
        return max(
            score + (_SHAPE_BONUS if query.shape and query.shape.search(sentence) else 0)
            for score, sentence in zip(likeness, self._meanings.texts[index], strict=True)
        )


class Searcher:
    """One store, and a pipeline over it. With no embedder, the pipeline is BM25 alone."""

    def __init__(
        self, passages: Sequence[Passage], meta: Sequence[dict[str, str]], embed: Embedder | None
    ) -> None:
        store = InMemoryDocumentStore(shared=False, bm25_tokenization_regex=r"\S+")
        store.write_documents(
            [
                Document(id=str(index), content=stems(f"{one.heading} {one.text}"), meta=own)
                for index, (one, own) in enumerate(zip(passages, meta, strict=True))
            ]
        )
        self._is_hybrid = embed is not None
        self._pipeline = Pipeline()
        self._pipeline.add_component("bm25", InMemoryBM25Retriever(store))
        if embed:
            self._add_dense_side(store, Meanings(passages, embed))

    def _add_dense_side(self, store: InMemoryDocumentStore, meanings: Meanings) -> None:
        pipeline = self._pipeline
        pipeline.add_component("embedder", QueryEmbedder(meanings))
        pipeline.add_component("dense", DenseRetriever(store, meanings))
        pipeline.add_component("fusion", DocumentJoiner(join_mode="reciprocal_rank_fusion"))
        pipeline.add_component("ranker", SentenceRanker(meanings))
        pipeline.connect("embedder.vectors", "dense.vectors")
        pipeline.connect("embedder.vectors", "ranker.vectors")
        pipeline.connect("bm25.documents", "fusion.documents")
        pipeline.connect("bm25.documents", "ranker.lexical")
        pipeline.connect("dense.documents", "fusion.documents")
        pipeline.connect("fusion.documents", "ranker.documents")

    def search(self, query: Query, filters: Filters, limit: int) -> list[tuple[int, float]]:
        """The index and the score of each passage found, best first."""
        depth = max(limit, _FEWEST_CANDIDATES) if self._is_hybrid else limit
        retrieve = {"filters": filters, "top_k": depth}
        inputs: dict[str, Any] = {"bm25": {"query": stems(query.keywords), **retrieve}}
        if self._is_hybrid:
            inputs |= {"embedder": {"query": query}, "dense": retrieve}
            inputs |= {"fusion": {"top_k": depth}, "ranker": {"query": query}}
        found = self._pipeline.run(inputs)["ranker" if self._is_hybrid else "bm25"]
        return [(int(one.id), float(one.score)) for one in found["documents"][:limit]]
