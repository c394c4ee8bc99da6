"""What each classifier is to learn from the examples."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from contracts.domain.values import Field, SubstitutionRule
from contracts.extraction.learned import QUALIFIED
from contracts.extraction.learned.features import Features, of_figure, of_sentence
from training.examples import WITH_FIGURES, Example


class Lesson(NamedTuple):
    features: Features
    answers: Mapping[str, bool]  # a label that is not here learns nothing from it


def on_sentences(examples: Iterable[Example]) -> Iterator[Lesson]:
    for example in examples:
        answers = {field.value: field in example.labels for field in Field}
        if ruling := example.labels.get(Field.SUBSTITUTION):
            answers |= {rule.value: ruling == f"={rule}" for rule in SubstitutionRule}
        yield Lesson(of_sentence(example.sentence), answers)


def on_figures(examples: Iterable[Example]) -> Iterator[Lesson]:
    """A sentence that sets a field and marks no figure leaves open which one is the value."""
    for sentence, labels, values in examples:
        unmarked = {field for field, mark in labels.items() if not mark} - set(values.values())
        if not unmarked.isdisjoint(WITH_FIGURES):
            continue
        for index in sentence.indices("measure"):
            own, measure = values.get(index), sentence.phrases[index].measure
            answers = {field.value: field is own for field in WITH_FIGURES}
            if own and measure and measure.amount is not None and measure.rival is None:
                answers[QUALIFIED] = labels[own] == "?"
            yield Lesson(of_figure(sentence, index), answers)


def fingerprint(lessons: Sequence[Lesson]) -> str:
    """It changes with the examples, the vocabulary and the features."""
    digest = hashlib.sha256()
    for features, answers in lessons:
        digest.update(repr((*map(sorted, features), answers)).encode())
    return digest.hexdigest()
