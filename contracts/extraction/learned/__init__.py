"""A second opinion on each sentence, from classifiers trained on the sentences in `training/`.

The rules know constructions, and are exact where they know one. The classifiers weigh all the
words, and so still have a view of a construction that nobody foresaw.
"""

from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path

from contracts.extraction.learned.classifier import Classifier
from contracts.extraction.learned.features import of_figure, of_sentence
from contracts.extraction.sentences import Sentence

SENTENCES = Path(__file__).with_name("sentences.npz")
FIGURES = Path(__file__).with_name("figures.npz")
QUALIFIED = "qualified"
_REMEMBERED = 64  # each holds on to its document's text


@lru_cache(maxsize=_REMEMBERED)
def topics_of(sentence: Sentence) -> Mapping[str, float]:
    """How likely it is to set each field, and each rule that a substitution could have."""
    return _classifier(SENTENCES).likelihoods(of_sentence(sentence))


@lru_cache(maxsize=_REMEMBERED)
def roles_of(sentence: Sentence, index: int) -> Mapping[str, float]:
    """How likely this measure is to be each field's value, and if so to be `QUALIFIED`."""
    return _classifier(FIGURES).likelihoods(of_figure(sentence, index))


@cache
def _classifier(path: Path) -> Classifier:
    return Classifier.load(path)
