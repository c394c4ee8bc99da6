"""Fits a classifier to its lessons."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.linear_model import LogisticRegression

from contracts.extraction.learned.classifier import Bag, Classifier, Numbers
from contracts.retrieval.embedding import unit_length, wordllama_embedder, wordllama_words
from training.lessons import Lesson

_LEAST_SEEN = 4
_LOOSENESS = 30  # scikit-learn's C
_MEANING = 1.0
_STEP = 1 / 16  # weights are rounded to this, which lets the file compress


def fit(lessons: Sequence[Lesson]) -> Classifier:
    """Words are fitted through their embeddings, and then each gets weights of its own.

    So a word that no lesson has counts like those near it in meaning, and reading needs no
    embedding model.
    """
    cues, (words, meanings) = _cues(lessons), _words(lessons)
    by_cue = _matrix(cues, (lesson.features.cues for lesson in lessons))
    by_word = _matrix(words, (lesson.features.words for lesson in lessons)) @ meanings
    matrix = sparse.hstack([by_cue, by_word], format="csr")
    labels = list(dict.fromkeys(label for lesson in lessons for label in lesson.answers))
    fitted = np.stack([_fit_one(matrix, lessons, label) for label in labels], axis=1)
    of_cues, of_meanings, (bias,) = np.split(fitted, [len(cues.names), -1])
    return Classifier(
        labels,
        bias,
        replace(cues, weights=_rounded(of_cues)),
        replace(words, weights=_rounded(meanings @ of_meanings)),
    )


def _fit_one(matrix: Any, lessons: Sequence[Lesson], label: str) -> Numbers:
    """The weight of each column, and then the bias."""
    rows = [row for row, lesson in enumerate(lessons) if label in lesson.answers]
    model = LogisticRegression(
        C=_LOOSENESS, solver="liblinear", dual=True, max_iter=500, tol=0.01, random_state=0
    )
    model.fit(matrix[rows], [lessons[row].answers[label] for row in rows])
    return np.append(model.coef_[0], model.intercept_).astype(np.float32)


def _cues(lessons: Sequence[Lesson]) -> Bag:
    """A rare cue counts for more."""
    seen = Counter(cue for lesson in lessons for cue in lesson.features.cues)
    names = sorted(cue for cue, count in seen.items() if count >= _LEAST_SEEN)
    sizes = [1 + math.log(len(lessons) / seen[name]) for name in names]
    return Bag(names, _rounded(np.array(sizes)), np.zeros(0, np.float32))


def _words(lessons: Sequence[Lesson]) -> tuple[Bag, Numbers]:
    """The lessons' words and the embedding model's own, and the direction of each."""
    names = sorted(wordllama_words().union(*(lesson.features.words for lesson in lessons)))
    vectors = wordllama_embedder()(names).astype(np.float32)
    sizes = _rounded(np.linalg.norm(vectors, axis=1))
    return Bag(names, sizes, np.zeros(0, np.float32)), unit_length(vectors) * _MEANING


def _matrix(bag: Bag, rows: Iterable[set[str]]) -> Any:
    columns, shares = zip(*map(bag.vector, rows), strict=True)
    starts = np.cumsum([0, *map(len, columns)])
    entries = np.concatenate(shares), np.concatenate(columns), starts
    return sparse.csr_matrix(entries, shape=(len(columns), len(bag.names)))


def _rounded(numbers: Any) -> Numbers:
    return np.asarray(np.round(numbers / _STEP) * _STEP + 0.0, dtype=np.float32)
