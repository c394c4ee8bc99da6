"""Documents and their terms once they are tied to master data and to each other."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import Enum, IntEnum, auto
from functools import cached_property
from typing import Literal, NamedTuple

from contracts.domain import wording
from contracts.domain.questions import Answer
from contracts.domain.rules import DateRange, Line
from contracts.domain.terms import DocumentKind, Doubt, Profile, Reading, Term
from contracts.domain.text import Evidence
from contracts.domain.values import Field, Value

DAY = timedelta(days=1)
UNDATED = date.min

CLASS_A = frozenset(
    {Field.MOQ, Field.ORDER_MULTIPLE, Field.LEAD_TIME, Field.CAPACITY, Field.ORDER_INTERVAL}
)
REQUIRED = (Field.PRICE, Field.LEAD_TIME, Field.MOQ)
MODELLED = CLASS_A | {Field.PRICE, Field.COMMITMENT}
FAILED_CHECKS = (Doubt.UNGROUNDED, Doubt.MISSCOPED, Doubt.INVALID)
WINDOWED = frozenset({Field.CAPACITY, Field.COMMITMENT, Field.REBATE})

_LONGEST_TITLE = 70
_SMALL_WORDS = ("and", "for", "of", "the", "to")


class Rank(IntEnum):
    POLICY = 0  # outside the order: it only ever tightens
    INFORMAL = 1  # an email, a draft or an unawarded tender
    LIST = 2  # a price list, a catalogue or a quote
    AGREEMENT = 3
    ADDENDUM = 4
    ANSWER = 5


class Footing(Enum):
    """How far an answer overrules the documents."""

    GAP = auto()  # it holds only where they leave a question
    INFORMED = auto()  # it was given with the rival term in view
    UNASKED = auto()  # a correction, which may have overlooked a season or a later change
    STALE = auto()  # a correction of documents that have changed since


class Unlinked(NamedTuple):
    """Printed words that match no row of master data, or several."""

    table: Literal["supplier", "item", "site"]
    printed: str
    options: tuple[str, ...] = ()  # the likeliest codes
    evidence: tuple[Evidence, ...] = ()


@dataclass(eq=False)
class Paper:
    """A document, as it stands among the others."""

    reading: Reading
    profile: Profile  # with any correction that a person made
    supplier: str = ""  # its code, if the whole document has one
    unlinked: Unlinked | None = None
    corrected: bool = False
    has_namesake: bool = False  # another of the supplier's documents has the same title
    parent: "Paper | None" = None
    rank: Rank = Rank.INFORMAL
    dates: DateRange = field(default_factory=DateRange)
    expiry: tuple[Evidence, ...] = ()  # the words that end it
    rests_on: set[str] = field(default_factory=set)  # other documents that set its dates

    @property
    def sha256(self) -> str:
        return self.reading.document.sha256

    @property
    def name(self) -> str:
        return self.reading.document.name

    @property
    def kind(self) -> DocumentKind:
        return self.profile.kind.value

    @property
    def signed(self) -> bool:
        return self.rank >= Rank.AGREEMENT

    @property
    def root(self) -> "Paper":
        return self.parent.root if self.parent else self

    @cached_property
    def title(self) -> str:
        """How a buyer would refer to it. The file's name tells two addenda apart."""
        title = " ".join(self.profile.title.split())
        if not title or len(title) > _LONGEST_TITLE or self.kind is DocumentKind.EMAIL:
            return self.name
        title = " ".join(map(_unshouted, title.split()))
        return title if self.supplier and not self.has_namesake else f"{title} [{self.name}]"


def _unshouted(word: str) -> str:
    if word == "NO.":
        return "No."
    if word.lower() in _SMALL_WORDS:
        return word if word.istitle() else word.lower()
    return (
        word.capitalize()
        if word.isupper() and word.replace("-", "").isalpha() and len(word) > len("ABC")
        else word
    )


class Cut(NamedTuple):
    """A later document took a term out of force, for some lines and order dates."""

    dates: DateRange
    lines: frozenset[Line]
    rule: str
    by: Paper
    evidence: tuple[Evidence, ...]


class Narrowness(NamedTuple):
    """0 is the widest. A family or a region is 1; a part or a site is 2."""

    part: int = 0
    place: int = 0
    time: int = 0

    def within(self, other: "Narrowness") -> bool:
        return self != other and all(
            mine >= theirs for mine, theirs in zip(self, other, strict=True)
        )


@dataclass(frozen=True, slots=True, eq=False)
class Claim:
    """A term, or an answer that sets one, and the order lines that it reaches."""

    key: str  # the same for every copy of one term
    term: Term
    lines: frozenset[Line]  # all for one supplier
    dates: DateRange
    effective: date
    rank: Rank
    paper: Paper | None = None
    answer: Answer | None = None
    narrowness: Narrowness = Narrowness()
    pooled: bool = False  # counts its parts together
    cuts: tuple[Cut, ...] = ()
    unlinked: Unlinked | None = None  # it may or may not reach its lines
    lender: "Claim | None" = None  # the clause that defers to it
    settles: frozenset[str] = frozenset()  # keys of the claims that an answer was about
    footing: Footing = Footing.UNASKED  # of an answer

    @property
    def field(self) -> Field:
        return self.term.field

    @property
    def value(self) -> Value | None:
        return self.term.value

    @property
    def values(self) -> list[Value]:
        """Its value, and any readings that are tied with it."""
        return [*([self.term.value] if self.term.value else []), *self.term.alternatives]

    @property
    def supplier(self) -> str:
        return next(iter(self.lines)).supplier if self.lines else ""

    @property
    def signed(self) -> bool:
        return Rank.AGREEMENT <= self.rank < Rank.ANSWER

    @property
    def evidence(self) -> tuple[Evidence, ...]:
        return self.term.evidence + (self.lender.term.evidence if self.lender else ())

    @property
    def citation(self) -> str:
        if self.paper is None:
            assert self.answer is not None
            word = "answer" if self.term.evidence else "word"
            return f"{self.answer.by}'s {word} of {wording.day(self.answer.at.date())}"
        section = f", section {self.term.section}" if self.term.section else ""
        return self.paper.title + section

    @property
    def ended_by(self) -> "Paper | None":
        """The document whose expiry ends the term, if it is not a date of the term's own."""
        papers = (
            p
            for claim in (self.lender, self)
            if claim and claim.paper
            for p in (claim.paper.root, claim.paper)
        )
        return next((paper for paper in papers if paper.dates.last == self.dates.last), None)

    def in_season(self, day: date) -> bool:
        return self.term.season is None or self.term.season.holds(day)

    def cut_on(self, line: Line, day: date) -> Cut | None:
        return next((cut for cut in self.cuts if line in cut.lines and cut.dates.holds(day)), None)

    def quotes(self, evidence: tuple[Evidence, ...]) -> bool:
        """Whether any of this evidence touches the words that state the term."""
        return any(
            mine.sha256 == theirs.sha256 and mine.span.overlaps(theirs.span)
            for mine in self.term.evidence[:1]
            for theirs in evidence
        )


def overlap(one: DateRange, other: DateRange) -> DateRange | None:
    both = DateRange(max(one.first, other.first), min(one.last, other.last))
    return both if both.first <= both.last else None


def joined(ranges: list[DateRange]) -> tuple[DateRange, ...]:
    """The same days, in as few ranges as will hold them."""
    if len(ranges) == 1:
        return (ranges[0],)
    merged: list[DateRange] = []
    for first, last in sorted(ranges):
        if merged and (first - merged[-1].last).days <= 1:
            merged[-1] = DateRange(merged[-1].first, max(last, merged[-1].last))
        else:
            merged.append(DateRange(first, last))
    return tuple(merged)
