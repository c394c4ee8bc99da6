"""Short patterns over the concepts of phrases, so that a way of saying something is data.

A pattern is slots separated by spaces. A slot is concepts, or 'words, separated by `|`. It may end
in `?` (optional) or `*` (repeated). `~3` stands for up to three phrases of any kind. Every repeat
is bounded, and none crosses a semicolon.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from contracts.extraction.phrases import Phrase
from contracts.extraction.vocabulary import concepts

_MOST_REPEATS = 6


class _Slot(NamedTuple):
    concepts: frozenset[str] | None  # None takes anything
    words: frozenset[str]
    least: int
    most: int

    def takes(self, phrase: Phrase) -> bool:
        if self.concepts is None:
            return phrase.text != ";"
        return phrase.text in self.words or not self.concepts.isdisjoint(phrase.concepts)


def _slot(written: str) -> _Slot:
    if written.startswith("~"):
        return _Slot(None, frozenset(), 0, int(written[1:]))
    least, most = {"?": (0, 1), "*": (0, _MOST_REPEATS)}.get(written[-1], (1, 1))
    choices = written.rstrip("?*").split("|")
    words = frozenset(choice[1:].replace("_", " ") for choice in choices if choice[0] == "'")
    return _Slot(concepts(" ".join(c for c in choices if c[0] != "'")), words, least, most)


@cache
def _slots(pattern: str, step: int) -> tuple[_Slot, ...]:
    return tuple(map(_slot, pattern.split()))[::step]


def search(
    phrases: Sequence[Phrase], pattern: str, present: frozenset[str], words: frozenset[str]
) -> bool:
    """Whether it matches anywhere. The sentence's concepts and words rule most patterns out."""
    slots = _slots(pattern, 1)
    for slot in slots:
        needed = slot.least and slot.concepts is not None
        if needed and present.isdisjoint(slot.concepts or ()) and words.isdisjoint(slot.words):
            return False
    if len(slots) == 1:
        return True
    starts = (i for i, phrase in enumerate(phrases) if not slots[0].least or slots[0].takes(phrase))
    return any(match(phrases, start, pattern) is not None for start in starts)


def match(phrases: Sequence[Phrase], index: int, pattern: str, step: int = 1) -> int | None:
    """The position past the shortest match that starts at `index` and goes by `step`."""
    positions = [index]
    for slot in _slots(pattern, step):
        reached: dict[int, None] = {}
        for position in positions:
            for taken in range(slot.most + 1):
                here = position + taken * step
                if taken >= slot.least:
                    reached[here] = None
                if not (0 <= here < len(phrases) and slot.takes(phrases[here])):
                    break
        if not reached:
            return None
        positions = list(reached)
    return min(positions, key=lambda position: position * step)
