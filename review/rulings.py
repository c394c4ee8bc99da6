"""Rulings in words, and what each asks of the person who makes it."""

from collections.abc import Mapping

from contracts.domain.questions import (
    Confirm,
    CorrectDocument,
    DecideSubstitution,
    Link,
    QuestionKind,
    Reject,
    Ruling,
    SetTerm,
)
from contracts.domain.text import Evidence
from contracts.domain.values import Field
from contracts.domain.wording import FIELD_NAMES, day, describe, listed, number

_KINDS_BY_FIELD = {
    Field.SUBSTITUTION: QuestionKind.SUBSTITUTION,
    Field.PENALTY: QuestionKind.PENALTY_OR_REBATE,
    Field.REBATE: QuestionKind.PENALTY_OR_REBATE,
}


def guarded_kind(ruling: Ruling) -> QuestionKind | None:
    """The kind of question that a ruling decides, whichever question it is given to."""
    if isinstance(ruling, DecideSubstitution):
        return QuestionKind.SUBSTITUTION
    return _KINDS_BY_FIELD.get(ruling.field) if isinstance(ruling, SetTerm) else None


def evidence_of(ruling: Ruling) -> tuple[Evidence, ...]:
    return ruling.evidence if isinstance(ruling, SetTerm | Reject) else ()


def needs_reason(ruling: Ruling) -> bool:
    """Whether it is the person's word alone, or sets aside what a document says."""
    if isinstance(ruling, SetTerm):
        return not ruling.evidence
    return isinstance(ruling, Reject | DecideSubstitution | CorrectDocument)


def in_words(ruling: Ruling, suppliers: Mapping[str, str] | None = None) -> str:
    """`suppliers` gives their names, by code."""
    names = suppliers or {}
    match ruling:
        case SetTerm():
            parts = listed(ruling.items) or "all parts"
            seller = names.get(ruling.supplier, ruling.supplier)
            return (
                f"The {FIELD_NAMES[ruling.field]} for {parts} from {seller} "
                f"is {describe(ruling.value)}{_limits(ruling)}"
            )
        case Confirm():
            return "Confirmed as read" if ruling.as_read else "The plan's assumption is confirmed"
        case Reject():
            return "This sets no term that binds us"
        case Link(table="supplier") if names.get(ruling.code, ruling.code) != ruling.code:
            return f"“{ruling.printed}” means {names[ruling.code]} ({ruling.code})"
        case Link():
            return f"“{ruling.printed}” means {ruling.code}"
        case DecideSubstitution():
            verdict = "approved" if ruling.approved else "refused"
            parent = ruling.parent and f" in {ruling.parent}"
            return (
                f"{ruling.alternate} for {ruling.component}{parent} is {verdict}{_limits(ruling)}"
            )
        case CorrectDocument():
            kind = ruling.document_kind.replace("_", " ")
            return f"The document is corrected: {kind}, {'signed' if ruling.signed else 'unsigned'}"


def _limits(ruling: SetTerm | DecideSubstitution) -> str:
    limits: list[object] = [ruling.sites and f"at {listed(ruling.sites)}"]
    if isinstance(ruling, SetTerm):
        limits += [
            ruling.starts and f"from {day(ruling.starts)}",
            ruling.ends and f"to {day(ruling.ends)}",
        ]
    else:
        limits += [
            ruling.expires and f"until {day(ruling.expires)}",
            ruling.most is not None and f"up to {number(ruling.most)}",
        ]
    return "".join(f", {limit}" for limit in limits if limit)
