"""A sentence as phrases, cut into limbs, with the headings and lead-in that it is read under."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from contracts.domain.text import Clause, Span
from contracts.extraction.patterns import match, search
from contracts.extraction.phrases import Phrase
from contracts.extraction.vocabulary import concepts

_SUBJECT_LENGTH = 7
_MAY_OPEN_A_LIMB = (
    "except if must after until semicolon then but and comma quote moq lead_time price"
)
_VERBS = "must may is move"
# "Subject to a minimum order of 100" states a duty, not a condition.
_NO_CONDITION = "'subject_to article|plain* moq|least|most|lead_time|minimum_quantity|capacity|cost"
_INVERTED_CONDITION = (
    "'should article? ~2 not|fail|buy|order|deliver|cancel|is|above",
    "'after article? buyer|cumulative|incremental|count ~8 order|buy|reach|above",
)
_UNTIL_AN_EVENT = "~5 'has|'have|'is|'are|'such_time|'completes|'obtains|'receives|'notifies"


class Mood(Enum):
    MAIN = auto()
    CONDITION = auto()
    EXCEPTION = auto()


class Limb(NamedTuple):
    """A part of a sentence with one subject and verb: `phrases[first:stop]`."""

    first: int
    stop: int
    mood: Mood


@dataclass(frozen=True, eq=False)
class Sentence:
    """Positions are indices into `phrases`. As with `str.find`, a search that fails gives -1."""

    text: str  # the whole document's
    phrases: Sequence[Phrase]
    clause: Clause
    own: int = 0  # the phrases before this are a lead-in, such as "Buyer shall purchase:"
    captions: tuple["Sentence", ...] = ()  # nearest first: its caption, then its headings

    def __len__(self) -> int:
        return len(self.phrases)

    @cached_property
    def concepts(self) -> frozenset[str]:
        return frozenset().union(*(phrase.concepts for phrase in self.phrases))

    @property
    def span(self) -> Span:
        return self.span_of(self.own, len(self))

    def span_of(self, first: int, stop: int) -> Span:
        return Span(self.phrases[first].start, self.phrases[stop - 1].end)

    def printed(self, first: int, stop: int | None = None) -> str:
        span = self.span_of(first, stop or first + 1)
        return " ".join(self.text[span.start : span.end].split())

    def word(self, index: int) -> str:
        return self.phrases[index].text if 0 <= index < len(self.phrases) else ""

    def at(self, index: int, names: str) -> bool:
        inside = 0 <= index < len(self.phrases)
        return inside and not concepts(names).isdisjoint(self.phrases[index].concepts)

    def indices(self, names: str, first: int = 0, stop: int | None = None) -> Iterator[int]:
        wanted = concepts(names)
        if not wanted.isdisjoint(self.concepts):
            last = len(self.phrases) if stop is None else min(stop, len(self.phrases))
            for index in range(max(first, 0), last):
                if not wanted.isdisjoint(self.phrases[index].concepts):
                    yield index

    def find(self, names: str, first: int = 0, stop: int | None = None) -> int:
        return next(self.indices(names, first, stop), -1)

    def rfind(self, names: str, first: int = 0, stop: int | None = None) -> int:
        return max(self.indices(names, first, stop), default=-1)

    def has(self, names: str, first: int = 0, stop: int | None = None) -> bool:
        if first == 0 and stop is None:
            return not concepts(names).isdisjoint(self.concepts)
        return self.find(names, first, stop) >= 0

    def skip(self, index: int, names: str, step: int = 1) -> int:
        """The first position from `index`, going by `step`, that is none of these concepts."""
        while self.at(index, names):
            index += step
        return index

    def reads(self, index: int, *patterns: str) -> bool:
        """Whether one of the patterns starts at `index`."""
        return any(match(self.phrases, index, pattern) is not None for pattern in patterns)

    def leads_to(self, index: int, *patterns: str) -> bool:
        """Whether one of the patterns ends just before `index`."""
        return any(match(self.phrases, index - 1, pattern, -1) is not None for pattern in patterns)

    def says(self, *patterns: str) -> bool:
        return any(search(self.phrases, each, self.concepts, self._words) for each in patterns)

    @cached_property
    def _words(self) -> frozenset[str]:
        return frozenset(phrase.text for phrase in self.phrases)

    def captioned(self, names: str) -> bool:
        """Whether the nearest caption or heading names one of these concepts."""
        return bool(self.captions) and self.captions[0].has(names)

    @cached_property
    def has_verb(self) -> bool:
        return any(not self.at(i, "colon") for i in self.indices("must may is", self.own))

    @cached_property
    def new_wording(self) -> int:
        """Where the sentence that an amendment quotes begins, and otherwise 0."""
        quotes = self.indices("quote") if self.has("amend") else ()
        opened = (i for i in quotes if self.word(i - 1) == ":" and self.has("must may", i))
        return next(opened, 0)

    @cached_property
    def depths(self) -> list[int]:
        """How many brackets are open at each phrase."""
        depths, depth = [], 0
        for phrase in self.phrases:
            depth += "open" in phrase.concepts
            depths.append(depth)
            depth = max(0, depth - ("close" in phrase.concepts))
        return depths

    def outside_brackets(self, names: str, first: int, stop: int) -> list[int]:
        """Where these concepts stand, but for asides that close before `stop`."""
        depth = self.depths[min(stop, len(self) - 1)]
        return [index for index in self.indices(names, first, stop) if self.depths[index] <= depth]

    @cached_property
    def limbs(self) -> list[Limb]:
        limbs, first, mood = [], 0, Mood.MAIN
        for index in self.indices(_MAY_OPEN_A_LIMB):
            opened = None if self.depths[index] else self._opens_limb(index, first, mood)
            if opened is not None:
                if index > first:
                    limbs.append(Limb(first, index, mood))
                first, mood = index, opened
        return [*limbs, Limb(first, len(self), mood)]

    def limb_at(self, index: int) -> Limb:
        return next(limb for limb in self.limbs if index < limb.stop)

    def _opens_limb(self, index: int, first: int, mood: Mood) -> Mood | None:
        if self.at(index, "quote"):
            return Mood.MAIN if index == self.new_wording else None
        if self.at(index, "except"):
            return Mood.EXCEPTION
        if self._is_condition(index):
            return None if mood is not Mood.MAIN and index <= first + 2 else Mood.CONDITION
        if self.at(index, "semicolon then but"):
            return None if self.reads(index, "but least|most|above|below") else Mood.MAIN
        if mood is not Mood.MAIN:
            return Mood.MAIN if index > first + 2 and self._resumes(index, first) else None
        joins = self.at(index, "and") and self.has(f"{_VERBS} deliver", first, index)
        shares_modal = self.at(index + 1, "alter")  # "may discontinue or change"
        return (
            Mood.MAIN if joins and not shares_modal and self._subject_follows(index + 1) else None
        )

    def _is_condition(self, index: int) -> bool:
        opens = index == self.own or self.at(index - 1, "comma enumerator semicolon and but")
        if self.word(index) == "provided":
            return opens or self.at(index + 1, "article comma buyer supplier")
        if self.word(index) in ("should", "after"):
            stands_apart = opens or self.word(index) == "after"
            return stands_apart and self.reads(index, *_INVERTED_CONDITION)
        if self.word(index) == "until":
            return self.reads(index + 1, _UNTIL_AN_EVENT)
        if self.word(index) == "once":
            return not self.word(index + 1).startswith(("a ", "per", "every", "each", "in"))
        return self.at(index, "if") and not self.reads(index, _NO_CONDITION)

    def _resumes(self, index: int, first: int) -> bool:
        """Whether the main clause takes over from a condition here."""
        if self.at(index, "comma"):
            return self._subject_follows(index + 1) or self.reads(
                index + 1, "count of", "~3 'cost|'costs"
            )
        named = self.at(index, "moq lead_time price") and not self.leads_to(index, "at article")
        return named and self.has("measure date", first, index)

    def _subject_follows(self, index: int) -> bool:
        stop = index + _SUBJECT_LENGTH
        verb = self.find(f"{_VERBS} comma relative if and measure", index, stop)
        return self.at(verb, _VERBS) and not self.at(verb, "colon") and not self.depths[verb]
