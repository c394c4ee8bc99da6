"""Logistic regression, one for each label, and the file that keeps its weights."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from contracts.extraction.learned.features import Features

Numbers = NDArray[np.float32]


@dataclass(frozen=True)
class Bag:
    """Features that count by their size, in a vector of length one."""

    names: Sequence[str]
    sizes: Numbers
    weights: Numbers  # a row for each name, a column for each label

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.names)}

    def vector(self, names: Iterable[str]) -> tuple[NDArray[np.intp], Numbers]:
        """The rows of the names that it knows, and how much each counts."""
        rows = np.fromiter(map(self._rows.get, names, repeat(-1)), np.intp)
        rows = np.sort(rows[rows >= 0])  # a set's order varies, and so would the sums
        sizes = self.sizes[rows]
        return rows, sizes / (math.sqrt(sizes @ sizes) or 1)

    def scores(self, names: Iterable[str]) -> Numbers:
        rows, shares = self.vector(names)
        return shares @ self.weights.take(rows, axis=0)


@dataclass(frozen=True)
class Classifier:
    labels: Sequence[str]
    bias: Numbers
    cues: Bag
    words: Bag

    def likelihoods(self, features: Features) -> Mapping[str, float]:
        scores = self.bias + self.cues.scores(features.cues) + self.words.scores(features.words)
        return dict(zip(self.labels, (0.5 + 0.5 * np.tanh(scores / 2)).tolist(), strict=True))

    def save(self, path: Path, fingerprint: str) -> None:
        """`fingerprint` names what it was trained on."""
        arrays = {"labels": _packed(self.labels), "trained_on": _packed([fingerprint])}
        for name, bag in (("cues", self.cues), ("words", self.words)):
            arrays[f"{name}_names"] = _packed(bag.names)
            arrays[f"{name}_numbers"] = np.vstack([bag.sizes, bag.weights.T]).astype(np.float16)
        np.savez_compressed(path, allow_pickle=False, bias=self.bias, **arrays)

    @classmethod
    def load(cls, path: Path) -> "Classifier":
        with np.load(path) as stored:

            def bag(name: str) -> Bag:
                numbers = stored[f"{name}_numbers"].astype(np.float32)
                return Bag(_unpacked(stored[f"{name}_names"]), numbers[0], numbers[1:].T.copy())

            return cls(_unpacked(stored["labels"]), stored["bias"], bag("cues"), bag("words"))


def trained_on(path: Path) -> str:
    with np.load(path) as stored:
        return _unpacked(stored["trained_on"])[0]


def _packed(names: Sequence[str]) -> NDArray[np.generic]:
    return np.frombuffer("\n".join(names).encode(), dtype=np.uint8)


def _unpacked(packed: NDArray[np.generic]) -> list[str]:
    return packed.tobytes().decode().split("\n")
