"""Finds the clauses that bear on a term: BM25 and dense retrieval, fused and reranked."""

import os

# Contracts are confidential. Haystack and the tokenizer read these when they are first imported.
os.environ.update(
    HAYSTACK_TELEMETRY_ENABLED="False", HF_HUB_OFFLINE="1", TOKENIZERS_PARALLELISM="false"
)

from contracts.retrieval.index import ClauseIndex, Hit, preload

__all__ = ["ClauseIndex", "Hit", "preload"]
