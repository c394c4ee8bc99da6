"""What surrounds a measure: who does what with it, within which bound, counted over what."""

from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from functools import cached_property

from contracts.domain.values import Window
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


WINDOWS = "per_week per_month per_quarter per_year"
_EXTENTS: dict[str, Window | Extent] = {
    "per_week": Window.WEEK,
    "per_month": Window.MONTH,
    "per_quarter": Window.QUARTER,
    "per_year": Window.YEAR,
    "per_order": Extent.ORDER,
    "per_other": Extent.OTHER,
}
_ADJECTIVES = {
    "annual": Window.YEAR,
    "yearly": Window.YEAR,
    "quarterly": Window.QUARTER,
    "monthly": Window.MONTH,
    "weekly": Window.WEEK,
}
_LENGTHS: dict[tuple[Decimal | None, str | None], Window | Extent] = {
    (Decimal(12), "month"): Window.YEAR,
    (Decimal(3), "month"): Window.QUARTER,
    (Decimal(1), "month"): Window.MONTH,
    (Decimal(1), "week"): Window.WEEK,
    (Decimal(7), "day"): Window.WEEK,
}
_FILLERS = (
    "article|of|to|for|is|approximately|total|cumulative|only|colon|open|quote|comma|goods"
    "|quantity_word*"
)
_GOVERNORS = "must may is moq lead_time price capacity commitment multiple deliver buy move"
_AMOUNTS = "count money percent blank"
_BINDING_CONDITIONS = ("provid", "subject", "so ")


@dataclass(frozen=True)
class Frame:
    sentence: Sentence
    index: int

    @property
    def measure(self) -> Measure:
        measure = self.sentence.phrases[self.index].measure
        assert measure is not None
        return measure

    def is_a(self, names: str) -> bool:
        return self.sentence.at(self.index, names)

    def led_by(self, *patterns: str) -> bool:
        return self.sentence.leads_to(self.index, *patterns)

    def followed_by(self, *patterns: str) -> bool:
        return self.sentence.reads(self.index + 1, *patterns)

    def before(self, names: str) -> int:
        """The nearest of these concepts that can govern it."""
        return max(self.sentence.outside_brackets(names, self.start, self.index), default=-1)

    def under(self, names: str) -> bool:
        return self.before(names) >= 0

    def in_limb(self, names: str) -> bool:
        return self.sentence.has(names, self.start, self.limb.stop)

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
        """Where its own words end: at the next amount, or with the limb."""
        following = self.sentence.find(_AMOUNTS, self.index + 1, self.limb.stop)
        return self.limb.stop if following < 0 else following

    @property
    def conditional(self) -> bool:
        """Inside "if ...". What follows "provided that" is as binding as a main clause."""
        opener = self.sentence.word(self.limb.first)
        return self.limb.mood is Mood.CONDITION and not opener.startswith(_BINDING_CONDITIONS)

    @cached_property
    def negated(self) -> bool:
        """Also by refusal, or by a need for consent: "only with consent may Buyer exceed"."""
        sentence = self.sentence
        if self.under("not") or sentence.has("not", self.index, self.end):
            return True
        needs_consent = sentence.has("consent") and sentence.has("without")
        return self.in_limb("refuse") or (needs_consent and not self.conditional)

    @cached_property
    def near_bound(self) -> Bound | None:
        """The bound that stands right beside it."""
        if self.led_by(f"least {_FILLERS}") or self.followed_by("or_more|'at_a_minimum"):
            return Bound.LEAST
        if self.led_by(f"most {_FILLERS}") or self.followed_by("or_less"):
            return Bound.MOST
        if self.led_by(f"below {_FILLERS}"):
            return Bound.LEAST if self.negated else Bound.BELOW
        if self.led_by(f"above {_FILLERS}"):
            return Bound.MOST if self.negated else Bound.ABOVE
        if self.followed_by("open? least|most ~1 measure"):
            return None
        if self.followed_by("open? least"):
            return Bound.LEAST
        return Bound.MOST if self.followed_by("open? most") else None

    @cached_property
    def bound(self) -> Bound | None:
        """Also a bound further off: "may limit shipments in any month to 250"."""
        if self.near_bound:
            return self.near_bound
        if self.led_by(
            "count|money ~6 and", "count of"
        ):  # the second of a pair shares the first one's
            return Frame(self.sentence, self.sentence.rfind("count money", 0, self.index)).bound
        far = self.before("least most")
        if far < 0 or self.sentence.reads(far + 1, "~1 duration|percent"):
            return None
        return Bound.LEAST if self.sentence.at(far, "least") else Bound.MOST

    @cached_property
    def extent(self) -> Window | Extent | None:
        """What it is counted over: the nearest that follows it, else one that comes before."""
        sentence = self.sentence
        earlier = (
            place
            for place in range(self.index - 1, -1, -1)
            if (place >= self.limb.first or sentence.limb_at(place).mood is Mood.MAIN)
            and not sentence.leads_to(place, "count|money in?")
        )
        paired = self.followed_by("~6 and count")  # "80 discs and 20 wafers a month"
        own, rest = range(self.index + 1, self.end), range(self.end, self.limb.stop)
        places = (*own, *rest, *earlier) if paired else (*own, *earlier, *rest)
        extents = (extent_at(sentence, place) for place in places)
        return next((extent for extent in extents if extent is not None), None)

    @property
    def is_change(self) -> bool:
        """After a verb of change, "from 100 to 500" is no range."""
        return self.led_by("from article|current|price|price_list|of*") and self.sentence.has(
            "move"
        )

    @property
    def is_step(self) -> bool:
        """The 50 of "is increased by 50"."""
        return self.led_by("by article|approximately|most*") and self.under("move")

    @cached_property
    def is_idle(self) -> bool:
        """It sets nothing: it is an example, or the old value that a new one replaces."""
        return self._is_former() or self._is_example()

    def _is_former(self) -> bool:
        if self.led_by("'was|'were"):
            return len(list(self.sentence.indices("measure"))) > 1
        if self.led_by("former article|of|is|quote|current|price|moq|lead_time*"):
            return True
        if self.followed_by("quote? ~4 amend ~4 measure") and not self.led_by("is|to"):
            return True
        return self.is_change and self.measure.low is None

    def _is_example(self) -> bool:
        opener = self.sentence.rfind("example", 0, self.index)
        if opener < 0:
            return self.sentence.captioned("example")
        depths = self.sentence.depths
        return min(depths[opener : self.index + 1]) >= depths[opener]


def extent_at(sentence: Sentence, index: int) -> Window | Extent | None:
    """The window that the phrase at `index` names, if it names one."""
    phrase = sentence.phrases[index]
    for concept, extent in _EXTENTS.items():
        if concept in phrase.concepts:
            return None if sentence.reads(index + 1, "rolling? forecast|document") else extent
    if sentence.at(index, "commitment capacity"):
        return next((_ADJECTIVES[w] for w in phrase.text.split() if w in _ADJECTIVES), None)
    if phrase.date and phrase.date.months == 12:
        return Window.YEAR
    if phrase.measure and sentence.at(index, "duration"):
        length = _LENGTHS.get((phrase.measure.amount, phrase.measure.unit))
        if sentence.leads_to(index, "every rolling|previous?"):
            return length or Extent.OTHER
    return None


def window_in(sentence: Sentence, first: int = 0, stop: int | None = None) -> Window | None:
    places = range(max(first, 0), min(stop or len(sentence), len(sentence)))
    extents = (extent_at(sentence, place) for place in places)
    return next((extent for extent in extents if isinstance(extent, Window)), None)


def actor_of(sentence: Sentence, verb: int) -> str | None:
    """Whether the supplier or the buyer does the verb, where the sentence says."""
    first = sentence.limb_at(verb).first
    if sentence.at(verb - 1, "is"):
        agent = sentence.find("by", verb, verb + 4)
        subject = sentence.skip(agent + 1, "article") if agent >= 0 else -1
    else:
        modal = sentence.rfind("must may", first, verb)
        subject = sentence.skip((verb if modal < 0 else modal) - 1, "not is must may", -1)
        if subject < first or sentence.at(subject, "and"):
            subject = sentence.find("supplier buyer", 0, verb)
    return next((role for role in ("supplier", "buyer") if sentence.at(subject, role)), None)
