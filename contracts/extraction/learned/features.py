"""What the classifiers see of a sentence: stems and concepts, alone and in pairs. Never digits."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise, repeat
from typing import NamedTuple

from contracts.extraction.phrases import Phrase
from contracts.extraction.sentences import Sentence
from contracts.extraction.units import UNITS
from contracts.extraction.vocabulary import concepts

_NAMELESS = concepts("date exhibit section part site code enumerator")
_DIMENSIONS = concepts("duration count money percent blank")
# These stand in nearly every sentence, so a pair with one of them tells nothing.
_GLUE = concepts("article comma measure of and in per after to until since from open close quote")
_KNOWN_UNITS = frozenset(UNITS.values())
_STEM = 6
_PAIR_REACH = 8
_FIGURE_REACH = 40
_NEAR_BEFORE, _NEAR_AFTER = 14, 9
_DISTANCES = {0: "1", 1: "3", 2: "3"} | dict.fromkeys(range(3, 8), "8")


class Features(NamedTuple):
    cues: set[str]
    words: set[str]  # whole, so that a word never seen in training can count as its neighbours do


class _Seen(NamedTuple):
    """One phrase. Stems stand bare, a concept starts with "#" and a shape with "^"."""

    symbols: tuple[str, ...]
    telling: tuple[str, ...]  # its concepts, less the glue
    words: tuple[str, ...]


def of_sentence(sentence: Sentence) -> Features:
    seen = [_seen(sentence, phrase) for phrase in sentence.phrases[sentence.new_wording :]]
    symbols = [phrase.symbols for phrase in seen]
    cues = set[str]().union(*symbols, *map(_pairs, symbols, repeat(" "), symbols[1:]))
    telling = [phrase.telling for phrase in seen if phrase.telling]
    for distance in range(1, _PAIR_REACH + 1):
        cues.update(*map(_pairs, telling, repeat("~"), telling[distance:]))
    return Features(cues, {word for phrase in seen for word in phrase.words})


def of_figure(sentence: Sentence, index: int) -> Features:
    """The figure's own kind, what stands on each side and how far off, and pairs across it."""
    first = max(index - _FIGURE_REACH, sentence.new_wording if sentence.new_wording < index else 0)
    seen = [_seen(sentence, phrase) for phrase in sentence.phrases[first : index + _FIGURE_REACH]]
    own = index - first
    before, after = seen[:own][::-1], seen[own + 1 :]
    kind = f"#{min(_DIMENSIONS & sentence.phrases[index].concepts)}"
    cues = {*seen[own].symbols, *_on_a_side("<", before, kind), *_on_a_side(">", after, kind)}
    left = {concept for phrase in before[:_NEAR_BEFORE] for concept in phrase.telling}
    right = {concept for phrase in after[:_NEAR_AFTER] for concept in phrase.telling}
    cues.update(f"{one}|{other}" for one in left for other in right)
    near = (*before[:_NEAR_BEFORE], seen[own], *after[:_NEAR_AFTER])
    return Features(cues, {word for phrase in near for word in phrase.words})


def _on_a_side(side: str, seen: Sequence[_Seen], kind: str) -> Iterator[str]:
    """Words beyond another figure of the same kind are likelier to be that figure's."""
    beyond = False
    for distance, phrase in enumerate(seen):
        marks = ("x",) if beyond else ("", kind, _DISTANCES.get(distance, "f"))
        yield from (f"{side}{mark}:{symbol}" for mark in marks for symbol in phrase.symbols)
        beyond = beyond or (distance > 1 and kind in phrase.symbols)
    for distance, (one, other) in enumerate(pairwise(seen[:3])):
        yield from (f"{side}{distance}:{pair}" for pair in _pairs(one.symbols, " ", other.symbols))


@lru_cache(maxsize=1 << 16)
def _pairs(first: tuple[str, ...], joint: str, second: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(f"{one}{joint}{other}" for one in first for other in second)


def _seen(sentence: Sentence, phrase: Phrase) -> _Seen:
    if measure := phrase.measure:
        shapes = {
            "^redacted": measure.amount is None,
            "^one": measure.amount == 1,
            "^range": measure.low is not None,
            "^bare": measure.unit is None,
            "^goods": measure.unit in _KNOWN_UNITS,
        }
        unit = measure.unit if "count" in phrase.concepts else None
        return _as_seen(unit or "", phrase.concepts, *(s for s, holds in shapes.items() if holds))
    if not _NAMELESS.isdisjoint(phrase.concepts):
        return _as_seen("", phrase.concepts)
    capital = sentence.text[phrase.start].isupper()
    return _as_seen(phrase.text, phrase.concepts, *["^capital"] * capital)


@lru_cache(maxsize=1 << 14)
def _as_seen(text: str, meant: frozenset[str], *shapes: str) -> _Seen:
    words = tuple(text.split())
    symbols = (*(word[:_STEM] for word in words), *(f"#{name}" for name in sorted(meant)), *shapes)
    telling = tuple(f"#{name}" for name in sorted(meant - _GLUE))
    return _Seen(symbols, telling, tuple(word for word in words if word.isalpha()))
