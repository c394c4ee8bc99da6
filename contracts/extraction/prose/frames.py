"""What surrounds a measure: who does what with it, within which bound, counted over what."""

from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from functools import cached_property

from contracts.domain.values import TimeUnit, Window
from contracts.extraction.numbers import Measure
from contracts.extraction.sentences import Limb, Mood, Sentence


class Bound(Enum):
    LEAST = auto()
    MOST = auto()
    ABOVE = auto()  # a bare threshold, which no negation turns into a limit
    BELOW = auto()


class Extent(Enum):
    """What a quantity is counted over, other than a window that we can plan with."""

    ORDER = auto()
    OTHER = auto()  # a day, a season, eighteen months


_WINDOWS: dict[str, Window | Extent] = {
    "per_week": Window.WEEK,
    "per_month": Window.MONTH,
    "per_quarter": Window.QUARTER,
    "per_year": Window.YEAR,
    "per_order": Extent.ORDER,
    "per_other": Extent.OTHER,
}
_EXTENTS = " ".join(_WINDOWS)
_ADJECTIVES = {
    "annual": Window.YEAR,
    "yearly": Window.YEAR,
    "quarterly": Window.QUARTER,
    "monthly": Window.MONTH,
    "weekly": Window.WEEK,
}
_LENGTHS = {
    (TimeUnit.MONTH, 12): Window.YEAR,
    (TimeUnit.MONTH, 3): Window.QUARTER,
    (TimeUnit.MONTH, 1): Window.MONTH,
    (TimeUnit.WEEK, 1): Window.WEEK,
    (TimeUnit.DAY, 7): Window.WEEK,
}
_FILLERS = "article of to for is approximately total cumulative only colon open quote comma goods"
_GOVERNORS = "must may is moq lead_time price capacity commitment multiple deliver buy move"
_NEAR = 4


@dataclass(frozen=True)
class Frame:
    sentence: Sentence
    index: int

    @property
    def measure(self) -> Measure:
        measure = self.sentence.phrases[self.index].measure
        assert measure is not None
        return measure

    @cached_property
    def limb(self) -> Limb:
        return self.sentence.limb_at(self.index)

    @cached_property
    def start(self) -> int:
        """Where the words that govern it begin. A limb with no verb borrows the one before."""
        first = self.limb.first
        while first and not self.sentence.has(_GOVERNORS, first, self.index):
            first = self.sentence.limb_at(first - 1).first
        return first

    @cached_property
    def end(self) -> int:
        """Where its own words end: at the next measure, or with the limb."""
        following = self.sentence.find("measure", self.index + 1, self.limb.stop)
        return self.limb.stop if following < 0 else following

    @property
    def conditional(self) -> bool:
        """Inside "if ...". What follows "provided that" is as binding as a main clause."""
        opener = self.sentence.word(self.limb.first)
        return self.limb.mood is Mood.CONDITION and not opener.startswith(
            ("provid", "subject", "so ")
        )

    def before(self, names: str) -> int:
        """The nearest of these concepts that can govern it."""
        return self.sentence.rfind(names, self.start, self.index)

    def follows(self, names: str, reach: int = _NEAR) -> bool:
        return self.sentence.has(names, self.index + 1, min(self.end, self.index + 1 + reach))

    def preceded_by(self, names: str, fillers: str = _FILLERS) -> bool:
        position = self.index - 1
        while position > self.index - 1 - _NEAR and not self.sentence.at(position, names):
            if not self.sentence.at(position, fillers):
                return False
            position -= 1
        return self.sentence.at(position, names)

    def in_limb(self, names: str) -> bool:
        return self.sentence.has(names, self.start, self.limb.stop)

    @cached_property
    def negated(self) -> bool:
        sentence = self.sentence
        refused = self.in_limb("refuse") or (sentence.has("consent") and sentence.has("without"))
        return refused or self.before("not") >= 0 or sentence.has("not", self.index, self.end)

    @cached_property
    def near_bound(self) -> Bound | None:
        """The bound that stands right beside it."""
        if self.preceded_by("least") or self.sentence.at(self.index + 1, "or_more"):
            return Bound.LEAST
        if self.preceded_by("most") or self.sentence.at(self.index + 1, "or_less"):
            return Bound.MOST
        if self.preceded_by("below"):
            return Bound.LEAST if self.negated else Bound.BELOW
        if self.preceded_by("above"):
            return Bound.MOST if self.negated else Bound.ABOVE
        trailing = self.index + 1 + self.sentence.at(self.index + 1, "open")
        if (
            self.sentence.at(trailing, "least most")
            and self.end > trailing + 2 - (self.end == len(self.sentence)) * 2
        ):
            return Bound.LEAST if self.sentence.at(trailing, "least") else Bound.MOST
        return None

    @cached_property
    def bound(self) -> Bound | None:
        """Also a bound further off: "may limit shipments in any month to 250"."""
        far = self.before("least most")
        if self.near_bound or far < 0 or self._has_own_measure(far):
            return self.near_bound
        return Bound.LEAST if self.sentence.at(far, "least") else Bound.MOST

    def _has_own_measure(self, bound: int) -> bool:
        other = self.sentence.find("duration percent", bound, self.index)
        return 0 <= other - bound <= 2

    @cached_property
    def extent(self) -> Window | Extent | None:
        """What it is counted over: the nearest that follows it, else one that opens its sentence."""
        sentence, position = self.sentence, self.index
        own_end = sentence.find("count money percent blank", position + 1, self.limb.stop)
        own_end = self.limb.stop if own_end < 0 else own_end
        previous = sentence.rfind("count money", 0, position)
        earlier = [
            i
            for i in range(position - 1, -1, -1)
            if not 0 <= previous < i <= previous + 2
            and (i >= self.limb.first or sentence.limb_at(i).mood is Mood.MAIN)
        ]
        for place in (*range(position + 1, own_end), *earlier, *range(own_end, self.limb.stop)):
            if (found := extent_at(sentence, place)) is not None:
                return found
        return None

    @cached_property
    def is_former(self) -> bool:
        """The 100 of "is increased from 100 to 500", or of "150 instead of 100"."""
        if self.preceded_by(
            "former", "article of is approximately quote current open price moq lead_time"
        ):
            return (
                not self.sentence.word(self.index - 1).startswith(("was", "were"))
                or self.sentence.has("measure", 0, self.index)
                or self.end < self.limb.stop
            )
        changed = self.preceded_by("from", "article current") and self.sentence.has("move")
        replaced = (
            self.follows("amend", 4)
            and self.sentence.has("measure", self.index + 1)
            and self.sentence.at(self.index - 1, "quote")
        )
        return replaced or (changed and self.measure.low is None)

    @cached_property
    def is_change(self) -> bool:
        """ "From 100 to 500" after a verb of change is no range."""
        return self.preceded_by("from") and self.sentence.has("move")

    @property
    def is_step(self) -> bool:
        """The 50 of "is increased by 50"."""
        return self.preceded_by("by", "article approximately most") and self.before("move") >= 0

    @cached_property
    def is_example(self) -> bool:
        opener = self.sentence.rfind("example", 0, self.index)
        if opener < 0:
            return self.sentence.captioned("example")
        depths = self.sentence.depths
        return min(depths[opener : self.index + 1]) >= depths[opener]


def extent_at(sentence: Sentence, index: int) -> Window | Extent | None:
    phrase = sentence.phrases[index]
    for concept, extent in _WINDOWS.items():
        if concept in phrase.concepts:
            describes_other = sentence.at(sentence.skip(index + 1, "rolling"), "forecast document")
            return None if describes_other else extent
    if sentence.at(index, "commitment capacity"):
        return next(
            (_ADJECTIVES[word] for word in phrase.text.split() if word in _ADJECTIVES), None
        )
    if phrase.date and phrase.date.months == 12:
        return Window.YEAR
    opener = sentence.skip(index - 1, "rolling", -1)
    if phrase.measure and sentence.at(index, "duration") and sentence.at(opener, "every"):
        length = phrase.measure.unit or "", int(phrase.measure.amount or Decimal(0))
        return _LENGTHS.get(length, Extent.OTHER)  # type: ignore[arg-type]
    return None


def actor_of(sentence: Sentence, verb: int) -> str | None:
    """ "supplier" or "buyer", where the subject of the verb is known to be one of them."""
    first = sentence.limb_at(verb).first
    modal = sentence.rfind("must may", first, verb)
    if sentence.at(verb - 1, "is"):
        agent = sentence.find("by", verb, verb + 4)
        subject = sentence.skip(agent + 1, "article") if agent >= 0 else -1
    else:
        subject = sentence.skip((verb if modal < 0 else modal) - 1, "not is must may", -1)
        if subject < first or sentence.at(subject, "and"):
            subject = sentence.find("supplier buyer", 0, verb)
    return next((role for role in ("supplier", "buyer") if sentence.at(subject, role)), None)
