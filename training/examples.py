"""The sentences that the classifiers learn from. `sentences/README.md` gives their format."""

import re
from pathlib import Path
from typing import NamedTuple

from contracts.domain.text import Clause, DocumentText, Page, Span
from contracts.domain.values import Field
from contracts.extraction.passages import passages_of
from contracts.extraction.sentences import Sentence

FOLDER = Path(__file__).with_name("sentences")
WITH_FIGURES = (
    Field.LEAD_TIME,
    Field.ORDER_INTERVAL,
    Field.MOQ,
    Field.ORDER_MULTIPLE,
    Field.CAPACITY,
    Field.COMMITMENT,
    Field.PRICE,
)
_LABEL = re.compile(r"(\w+)(\?|=\w+|)")
_VALUE = re.compile(r"\{\{(\w+):(.+?)\}\}(?!\})")
_NUMBER = re.compile(r"(?:(?:Section|Article|Clause) )?\d{1,2}(?:\.\d{1,2}){1,3}\.? ")


class Example(NamedTuple):
    sentence: Sentence
    labels: dict[Field, str]  # each field that it sets, and the mark after it: "", "?" or "=rule"
    values: dict[int, Field]  # the field of each phrase that is a value


def read_examples() -> list[Example]:
    texts = (path.read_text(encoding="utf-8") for path in sorted(FOLDER.glob("*.txt")))
    return [parse(line) for text in texts for line in text.splitlines()]


def parse(line: str) -> Example:
    head, _, marked = line.partition(" | ")
    labels = {Field(name): mark for name, mark in _LABEL.findall(head)}
    text, spans = _unmarked(marked)
    if not text or not labels.keys() >= {field for field, _ in spans}:
        raise ValueError(f"This example has no sentence, or a value with no label: {line}")
    sentence = _sentence(text)
    values = {
        index: field
        for index in sentence.indices("measure")
        for field, span in spans
        if span.overlaps(sentence.phrases[index].span)
    }
    return Example(sentence, labels, values)


def _unmarked(marked: str) -> tuple[str, list[tuple[Field, Span]]]:
    text, spans, position = "", [], 0
    for value in _VALUE.finditer(marked):
        text += marked[position : value.start()]
        spans.append((Field(value[1]), Span(len(text), len(text) + len(value[2]))))
        text, position = text + value[2], value.end()
    return text + marked[position:], spans


def _sentence(text: str) -> Sentence:
    """The line's words as one sentence, under its caption if it has one."""
    whole, number = Span(0, len(text)), _NUMBER.match(text)
    clause = Clause(whole, number_end=number.end() if number else 0)
    document = DocumentText("example", "", "txt", text, (Page(1, whole, 0, 0),), (clause,))
    parts = passages_of(document).sentences(clause)
    captions = parts[-1].captions if parts else ()
    phrases = [phrase for part in parts[bool(captions) :] for phrase in part.phrases[part.own :]]
    return Sentence(text, phrases, clause, 0, captions)
