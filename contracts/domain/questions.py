"""What we ask people, and what their answers do."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import Literal

from contracts.domain.terms import DocumentKind
from contracts.domain.text import Evidence
from contracts.domain.values import Field, Value


class Role(StrEnum):
    ANALYST = "analyst"
    LEGAL = "legal"


class QuestionKind(StrEnum):
    MISSING = "missing"  # absent, redacted, expired or left to an exhibit that we lack
    CONFLICT = "conflict"
    UNSIGNED_CHANGE = "unsigned_change"
    UNCLEAR = "unclear"
    CARVE_OUT = "carve_out"
    UNIT = "unit"  # an unknown unit or exchange rate
    LINK = "link"  # an unknown or ambiguous supplier, part or site
    SUBSTITUTION = "substitution"
    PENALTY_OR_REBATE = "penalty_or_rebate"
    HISTORY = "history"  # a window opened before the plan, and past orders are not on file
    INFEASIBLE = "infeasible"
    CHALLENGE = "challenge"  # a person doubts an accepted term
    UNREADABLE = "unreadable"  # a file that could not be read may hold terms


@dataclass(frozen=True, slots=True)
class SetTerm:
    """This value holds. Without evidence it is the answering person's word."""

    field: Field
    value: Value
    supplier: str
    items: tuple[str, ...] = ()  # empty: all of the supplier's
    sites: tuple[str, ...] = ()
    starts: date | None = None
    ends: date | None = None
    evidence: tuple[Evidence, ...] = ()
    kind: Literal["set_term"] = "set_term"


@dataclass(frozen=True, slots=True)
class Confirm:
    """The plan's safe assumption is right."""

    as_read: bool = False  # instead: the doubted values are right as they were read
    kind: Literal["confirm"] = "confirm"


@dataclass(frozen=True, slots=True)
class Reject:
    """The words that the question quotes set no term that binds us."""

    evidence: tuple[Evidence, ...] = ()  # if given: only these words, with or without a question
    kind: Literal["reject"] = "reject"


@dataclass(frozen=True, slots=True)
class Link:
    """These printed words, in this document, mean this row of master data."""

    table: Literal["supplier", "item", "site", "currency"]  # currency: for amounts printed bare
    printed: str
    code: str
    sha256: str
    kind: Literal["link"] = "link"


@dataclass(frozen=True, slots=True)
class DecideSubstitution:
    approved: bool
    component: str
    alternate: str
    parent: str = ""  # blank: any
    sites: tuple[str, ...] = ()
    expires: date | None = None
    most: Decimal | None = None  # of the alternate, over the plan
    kind: Literal["decide_substitution"] = "decide_substitution"


@dataclass(frozen=True, slots=True)
class CorrectDocument:
    """What a document really is. Every field replaces what was read."""

    sha256: str
    document_kind: DocumentKind
    supplier: str  # a supplier's code; blank keeps what was read
    signed: bool
    starts: date | None
    ends: date | None
    amends: str = ""
    kind: Literal["correct_document"] = "correct_document"


Ruling = SetTerm | Confirm | Reject | Link | DecideSubstitution | CorrectDocument

# What can settle each kind of question. `Confirm()` settles one only if it has an assumption.
RULINGS_FOR: dict[QuestionKind, tuple[type[Ruling], ...]] = {
    QuestionKind.MISSING: (SetTerm, Link, CorrectDocument, Reject, Confirm),
    QuestionKind.CONFLICT: (SetTerm, Reject, CorrectDocument, Confirm),
    QuestionKind.UNSIGNED_CHANGE: (Confirm, SetTerm, Reject, CorrectDocument),
    QuestionKind.UNCLEAR: (SetTerm, Reject, Confirm),
    QuestionKind.CARVE_OUT: (SetTerm, Reject, Confirm),
    QuestionKind.UNIT: (SetTerm, Link, Reject, Confirm),
    QuestionKind.LINK: (Link, Reject),
    QuestionKind.SUBSTITUTION: (DecideSubstitution,),
    QuestionKind.PENALTY_OR_REBATE: (SetTerm, Reject, Confirm),
    QuestionKind.HISTORY: (Confirm,),
    QuestionKind.INFEASIBLE: (SetTerm,),
    QuestionKind.CHALLENGE: (Confirm, SetTerm, Reject),
    QuestionKind.UNREADABLE: (Reject,),
}


@dataclass(frozen=True, slots=True)
class Candidate:
    label: str  # "150 units, as Addendum 1 says"
    ruling: Ruling
    evidence: tuple[Evidence, ...] = ()


@dataclass(frozen=True, slots=True)
class Question:
    key: str  # names the cause, and is the same from run to run
    basis: str  # changes when a document that bears on it does, which reopens it
    kind: QuestionKind
    field: str  # a term's field, "supplier", "item" or "scope"
    text: str
    blocking: bool
    role: Role
    supplier: str = ""
    items: tuple[str, ...] = ()
    sites: tuple[str, ...] = ()
    evidence: tuple[Evidence, ...] = ()
    candidates: tuple[Candidate, ...] = ()
    assumption: str = ""  # what the plan does meanwhile, if it is advisory
    holds_release: bool = False  # advisory, yet to be answered before a plan is released
    unlinked: Link | None = None  # what a link question is about, with a blank code


@dataclass(frozen=True, slots=True)
class Answer:
    ruling: Ruling
    by: str
    role: Role
    at: datetime
    reason: str = ""
    question: str = ""  # a question's key; blank for a correction that nobody asked for
    basis: str = ""  # the question's basis when it was answered; blank never reopens


@dataclass(frozen=True, slots=True)
class GatePolicy:
    least_confidence: float = 0.6
    repair_rounds: int = 2
    confirm_merges: bool = False  # makes a merge's question blocking
    legal_kinds: tuple[QuestionKind, ...] = (
        QuestionKind.SUBSTITUTION,
        QuestionKind.PENALTY_OR_REBATE,
        QuestionKind.CARVE_OUT,
    )

    def role_for(self, kind: QuestionKind) -> Role:
        return Role.LEGAL if kind in self.legal_kinds else Role.ANALYST
