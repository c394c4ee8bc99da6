"""The abstention policy: what each doubt asks, and whether a plan can stand while it is open."""

import re

from contracts.domain.questions import QuestionKind
from contracts.domain.terms import Doubt
from contracts.domain.values import Field
from contracts.verification.claims import MODELLED, Claim
from contracts.verification.context import clause_text

_KINDS = {
    Doubt.REDACTED: QuestionKind.MISSING,
    Doubt.REFERENCE: QuestionKind.MISSING,
    Doubt.FORMULA: QuestionKind.CARVE_OUT,
    Doubt.CARVE_OUT: QuestionKind.CARVE_OUT,
    Doubt.OUTSIDE_APPROVAL: QuestionKind.CARVE_OUT,
}
_SHORTFALL = re.compile(
    r"short|deficien|take.or.pay|fails? to|not (?:ordered|purchased|taken)", re.I
)
# A plan only places orders: it never cancels one, pays late or delivers anything.
_NEVER_PLANNED = re.compile(
    r"cancel|reschedul|terminat|overdue|past due|interest|unpaid|\blate\b|delay|return|restock"
    r"|defect|conform|breach|demurrage",
    re.I,
)


def kind_of(claim: Claim) -> QuestionKind:
    if claim.field in (Field.PENALTY, Field.REBATE):
        return QuestionKind.PENALTY_OR_REBATE
    return _KINDS.get(claim.term.doubt or Doubt.UNCLEAR, QuestionKind.UNCLEAR)


def has_no_safe_side(claim: Claim, *, committed: bool) -> bool:
    """`committed` says that a commitment on the line is kept, or asked about, anyway."""
    if claim.field is not Field.PENALTY:
        return claim.field in MODELLED
    if claim.term.on_supplier or claim.paper is None:
        return False
    words = clause_text(claim.paper.reading.document, claim.term)
    return not (committed and _SHORTFALL.search(words)) and not _NEVER_PLANNED.search(words)
