"""Section numbers and exhibit labels, as one document uses them to point into another."""

import re

from contracts.domain.terms import Term
from contracts.verification.claims import Paper
from contracts.verification.context import clause_at, headings_at
from contracts.verification.names import squashed, words_of

_ATTACHMENTS = "exhibit|schedule|appendix|annex|attachment|annexure"
_LABEL = re.compile(
    rf"\b(?:{_ATTACHMENTS})\s+(?:no\.?\s*)?[\"“]?(?:[a-z]|[ivx]+|\d+)(?:[-.]\d+)?\b", re.I
)
SECTION = re.compile(r"\b(?:section|clause|article|paragraph)\s+(\d[\w.()]*)", re.I)
_SECTION_WORDS = re.compile(r"^(?:sub)?(?:section|clause|article|paragraph|§)s?\s*", re.I)


def label_in(text: str) -> str:
    """ "Exhibit B" in "see Exhibit B below", squashed. Blank if there is none."""
    found = _LABEL.search(text)
    return squashed(found[0]) if found else ""


def refers_to(paper: Paper, label: str) -> bool:
    wanted = label_in(label)
    return any(squashed(found) == wanted for found in _LABEL.findall(paper.reading.document.text))


def labels_of(paper: Paper, term: Term) -> set[str]:
    """The exhibits that a term stands in: its file, or a heading or caption above it."""
    document, labels = paper.reading.document, {label_in(paper.profile.exhibit)}
    for evidence in term.evidence[:1]:
        clause = clause_at(document, evidence.start)
        captions = [*headings_at(document, evidence.start), *([clause.span] if clause else [])]
        labels |= {
            squashed(found[0])
            for caption in captions
            if (found := _LABEL.match(document.quote(caption).lstrip("0123456789. \n")))
        }
    return labels - {""}


def in_section(paper: Paper, term: Term, section: str) -> bool:
    """Whether the term stands in this section or exhibit, or in one of its subsections."""
    if label := label_in(section):
        return label in labels_of(paper, term)
    wanted = words_of(_SECTION_WORDS.sub("", section.strip()))
    if not wanted or (labels_of(paper, term) and not paper.profile.exhibit):
        return False  # an exhibit numbers its paragraphs afresh
    clause = clause_at(paper.reading.document, term.evidence[0].start) if term.evidence else None
    own = words_of(_SECTION_WORDS.sub("", term.section or (clause.number if clause else "")))
    return own[: len(wanted)] == wanted or (clause is not None and words_of(clause.title) == wanted)
