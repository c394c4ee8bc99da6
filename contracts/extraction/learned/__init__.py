"""A second opinion on each sentence, from classifiers trained on the sentences in `training/`.

The rules know constructions, and are exact where they know one. The classifiers weigh all the
words, and so still have a view of a construction that nobody foresaw.
"""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from weakref import WeakKeyDictionary

from contracts.extraction.learned.classifier import Classifier
from contracts.extraction.learned.features import of_figure, of_sentence
from contracts.extraction.sentences import Sentence

SENTENCES = Path(__file__).with_name("sentences.npz")
FIGURES = Path(__file__).with_name("figures.npz")
QUALIFIED = "qualified"
# Reading and the sweep ask about the same sentences. Each opinion goes when its sentence does.
_TOPICS = WeakKeyDictionary[Sentence, Mapping[str, float]]()
_ROLES = WeakKeyDictionary[Sentence, dict[int, Mapping[str, float]]]()


def topics_of(sentence: Sentence) -> Mapping[str, float]:
    """How likely it is to set each field, and each rule that a substitution could have."""
    if sentence not in _TOPICS:
        _TOPICS[sentence] = _classifier(SENTENCES).likelihoods(of_sentence(sentence))
    return _TOPICS[sentence]


def roles_of(sentence: Sentence, index: int) -> Mapping[str, float]:
    """How likely this measure is to be each field's value, and if so to be `QUALIFIED`."""
    roles = _ROLES.setdefault(sentence, {})
    if index not in roles:
        roles[index] = _classifier(FIGURES).likelihoods(of_figure(sentence, index))
    return roles[index]


@cache
def _classifier(path: Path) -> Classifier:
    return Classifier.load(path)
