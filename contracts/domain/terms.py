"""What one document says, before it meets master data or any other document."""

from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from typing import Generic, TypeVar

from contracts.domain.text import DocumentText, Evidence
from contracts.domain.values import Duration, Field, Value, Volume

T = TypeVar("T")


class Doubt(StrEnum):
    """Why a term cannot be used as it was read."""

    REDACTED = "redacted"
    REFERENCE = "reference"  # left to an exhibit, a schedule or a defined term
    FORMULA = "formula"
    CARVE_OUT = "carve_out"
    OUTSIDE_APPROVAL = "outside_approval"
    TIED = "tied"  # words and digits, or two readers, disagree: see `Term.alternatives`
    LEGAL = "legal"  # a penalty or rebate, which only a legal reviewer may cost
    UNCLEAR = "unclear"
    DOUBTFUL_SCAN = "doubtful_scan"
    UNREAD = "unread"  # the coverage sweep found a likely term that no reader gave
    INVALID = "invalid"  # failed the schema and unit checks
    UNGROUNDED = "ungrounded"
    MISSCOPED = "misscoped"


@dataclass(frozen=True, slots=True)
class Scope:
    """Whom and what a term covers, as printed. Empty means whatever its document covers."""

    supplier: str | None = None  # when the row or column names its own
    parts: tuple[str, ...] = ()  # codes, names or families
    places: tuple[str, ...] = ()  # sites or regions
    also_called: tuple[str, ...] = ()  # other printed names of the one part, codes first
    description: str = ""  # of the one part, as its row prints it


@dataclass(frozen=True, slots=True)
class Season:
    """The same days of every year, by order date, both ends included. It may span New Year."""

    first: tuple[int, int]  # month, day
    last: tuple[int, int]

    def holds(self, day: date) -> bool:
        point = (day.month, day.day)
        if self.first <= self.last:
            return self.first <= point <= self.last
        return point >= self.first or point <= self.last


@dataclass(frozen=True, slots=True)
class Term:
    """A reader's proposal. With no doubt left after verification it is verified, else gated."""

    field: Field
    value: Value | None
    evidence: tuple[Evidence, ...]  # the words that state the value come first
    as_written: str = ""
    scope: Scope = Scope()
    starts: date | None = None  # its own window, where that differs from its document's
    ends: date | None = None
    season: Season | None = None
    after_volume: Volume | None = None  # holds only once this much is ordered in the window
    section: str = ""  # the number of its clause
    amending: bool = False  # "is increased to", "is replaced with", "notwithstanding"
    confidence: float = 1.0
    doubt: Doubt | None = None
    reason: str = ""  # the doubt, as a sentence
    alternatives: tuple[Value, ...] = ()  # readings tied with `value`
    refers_to: str = ""  # "Exhibit B"
    on_supplier: bool = False  # a penalty that the supplier pays, so ignoring it is safe
    reader: str = "rules"

    @property
    def verified(self) -> bool:
        return self.doubt is None


class DocumentKind(StrEnum):
    ADDENDUM = "addendum"
    AGREEMENT = "agreement"
    EXHIBIT = "exhibit"
    AWARDED_TENDER = "awarded_tender"
    TENDER = "tender"
    PRICE_LIST = "price_list"
    QUOTE = "quote"
    EMAIL = "email"
    DRAFT = "draft"
    POLICY = "policy"
    OTHER = "other"


@dataclass(frozen=True, slots=True)
class Fact(Generic[T]):
    value: T
    evidence: tuple[Evidence, ...] = ()


@dataclass(frozen=True, slots=True)
class Profile:
    """What a document is, read with evidence like any term."""

    kind: Fact[DocumentKind] = field(default_factory=lambda: Fact(DocumentKind.OTHER))
    title: str = ""
    parties: tuple[Fact[str], ...] = ()
    supplier: Fact[str] | None = None  # the selling party, as printed
    starts: Fact[date] | None = None
    ends: Fact[date] | None = None
    renews: Fact[Duration] | None = None  # by itself, for this long each time
    signed: Fact[bool] | None = None
    amends: Fact[str] | None = None  # the title of what it amends or is an exhibit to
    exhibit: str = ""  # its own label, if it is one: "Exhibit B"
    supersedes_earlier: Fact[bool] | None = None
    deleted_sections: tuple[Fact[str], ...] = ()  # of what it amends; also those it replaces
    defers_to_price_list: Fact[bool] | None = None
    parts: tuple[Fact[str], ...] = ()  # all that it covers, if it says
    places: tuple[Fact[str], ...] = ()


@dataclass(frozen=True, slots=True)
class Reading:
    document: DocumentText
    profile: Profile
    terms: tuple[Term, ...]
    notices: tuple[str, ...] = ()  # such as "the language model did not answer"
