"""What pages call each kind of question, document and reviewer."""

from contracts.domain.questions import QuestionKind, Role
from contracts.domain.terms import DocumentKind

QUESTION_KINDS: dict[str, str] = {
    QuestionKind.MISSING: "Missing term",
    QuestionKind.CONFLICT: "Conflict",
    QuestionKind.UNSIGNED_CHANGE: "Unsigned change",
    QuestionKind.UNCLEAR: "Unclear wording",
    QuestionKind.CARVE_OUT: "Carve-out",
    QuestionKind.UNIT: "Unit or currency",
    QuestionKind.LINK: "Unknown name",
    QuestionKind.SUBSTITUTION: "Substitution",
    QuestionKind.PENALTY_OR_REBATE: "Penalty or rebate",
    QuestionKind.HISTORY: "Past orders",
    QuestionKind.INFEASIBLE: "No plan possible",
    QuestionKind.CHALLENGE: "Challenged term",
    QuestionKind.UNREADABLE: "Unreadable file",
}
DOCUMENT_KINDS: dict[str, str] = {
    DocumentKind.AGREEMENT: "Agreement",
    DocumentKind.ADDENDUM: "Addendum",
    DocumentKind.EXHIBIT: "Exhibit",
    DocumentKind.AWARDED_TENDER: "Awarded tender",
    DocumentKind.TENDER: "Tender",
    DocumentKind.PRICE_LIST: "Price list",
    DocumentKind.QUOTE: "Quote",
    DocumentKind.EMAIL: "Email",
    DocumentKind.DRAFT: "Draft",
    DocumentKind.POLICY: "Internal policy",
    DocumentKind.OTHER: "Other",
}
REVIEWERS: dict[str, str] = {Role.ANALYST: "Analyst", Role.LEGAL: "Legal"}
