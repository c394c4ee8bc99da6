"""Text as vectors. The default model ships inside its package, so nothing is downloaded."""

import logging
import os
import re
from collections.abc import Callable, Sequence
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from contracts.domain.errors import BadInputError

Vectors = NDArray[np.floating[Any]]
Embedder = Callable[[Sequence[str]], Vectors]

SETTING = "CONTRACT2PLAN_EMBEDDER"
_WHOLE_WORD = re.compile(r"▁[A-Za-z]{4,}")
_LONGEST_TEXT = 4_000  # characters


@cache
def configured_embedder() -> Embedder | None:
    """The function that the setting names, or WordLlama. None where it has no wheel."""
    name = os.environ.get(SETTING, "")
    if not name:
        return wordllama_embedder() if find_spec("wordllama") else None
    module, _, function = name.partition(":")
    try:
        return cast(Embedder, getattr(import_module(module), function))
    except (ImportError, AttributeError, ValueError) as error:
        raise BadInputError(f"{SETTING} must name a module:function, not {name!r}.") from error


@cache
def _wordllama() -> Any:
    root = logging.getLogger()
    level, handlers = root.level, root.handlers[:]
    import wordllama

    root.setLevel(level)  # importing it configures logging for the whole process
    root.handlers = handlers
    folder = Path(wordllama.__file__).parent
    model = wordllama.WordLlama.load(cache_dir=folder, disable_download=True)
    model.tokenizer.no_padding()
    return model


def wordllama_words() -> set[str]:
    """The whole words, in lower case, that the model has a vector for."""
    pieces = _wordllama().tokenizer.get_vocab()
    return {piece[1:].lower() for piece in pieces if _WHOLE_WORD.fullmatch(piece)}


def wordllama_embedder() -> Embedder:
    model = _wordllama()

    def embed(texts: Sequence[str]) -> Vectors:
        """Its own `embed` pads each batch to the longest text, which wastes most of the work."""
        encoded = model.tokenize([text[:_LONGEST_TEXT].lower() for text in texts])
        return np.stack([model.embedding[one.ids].sum(axis=0) for one in encoded])

    return embed


def unit_length(vectors: Vectors) -> Vectors:
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return cast(Vectors, vectors / np.maximum(lengths, 1e-9))
