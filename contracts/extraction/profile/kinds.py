"""A document's title, and the kind of document that the title says it is."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from contracts.domain.terms import DocumentKind, Fact
from contracts.domain.text import DocumentText, Span
from contracts.extraction.profile.searching import fact, opening_spans, squeezed, wording

# Where a title has several of these, the first listed wins: "Supply Agreement Addendum".
_KIND_WORDS = {
    DocumentKind.DRAFT: "draft|proposed|term sheet|letter of intent",
    DocumentKind.EXHIBIT: r"""^(?:exhibit|schedule|appendix|annex|annexure|attachment) (?:no\.? )?
        (?:[A-Z]|[IVX]+|\d\d?)(?:-\d)?(?!\.\d)""",
    DocumentKind.ADDENDUM: """addendum|amendment|side letter|variation|rider|supplement|modification
        |change (?:order|notice)|amending agreement|(?:extension|renewal) (?:agreement|letter
        |of)""",
    DocumentKind.POLICY: "policy|procedure|guidelines?",
    DocumentKind.AWARDED_TENDER: """(?:notice|letter) of award|award (?:notice|letter)
        |contract award|awarded tender""",
    DocumentKind.TENDER: r"""solicitation|tender|invitation (?:to|for) bids?|rfq|rfp
        |request for (?:proposal|quot\w+|bid)s?""",
    DocumentKind.AGREEMENT: """agreement|contract|terms and conditions
        |conditions of (?:sale|supply|purchase)""",
    DocumentKind.QUOTE: r"quotation|quote|offer|pro\W?forma|estimate|proposal",
    DocumentKind.PRICE_LIST: r"""price\W?(?:list|sheet|book|schedule)|catalog(?:ue)?|rate card
        |preisliste""",
}
_KINDS = {kind: wording(rf"(?<!\w)(?:{words})(?!\w)") for kind, words in _KIND_WORDS.items()}
_FILING_LABEL = wording(r"exhibit \d+\.\d+\s*")
_FILING_NOTE = wording("omitted|redacted|excluded from|confidential treatment|^(?:and|has|been) ")
_SENTENCE_OR_LABEL = re.compile(
    r"\b(?:shall|is|are|will|may|must|has)\b|^(?!Subject|Re\b)[\w ]{1,20}:\s*\S"
)
_TITLE_WORD = r"(?!This |THIS )[A-Z\d#][\w'’&®™./#-]*+,?"
_RUN_IN_TITLE = re.compile(
    rf"{_TITLE_WORD}(?>(?: (?:(?:and|of|to|the|for|-) ){{0,2}}{_TITLE_WORD}){{1,14}})"
)
_DRAFT_STAMP = wording(
    r"""\bDRAFT\b|\b[Dd]raft(?: only| for| version|\s*[-–—:(]|\s*$)|[Ss]tatus: [Dd]raft
    |(?i:subject to contract|not (?:yet )?(?:signed|executed))""",
    cased=True,
)
_SHEETS = ("csv", "xlsx", "xls", "ods")
_LONGEST_TITLE = 140
_STAMP_REACH = 400
_TITLE_REACH = 1_500


class Title(NamedTuple):
    kind: Fact[DocumentKind]
    text: str = ""
    span: Span = Span(0, 0)
    exhibit: str = ""


def read_title(document: DocumentText) -> Title:
    """An email is an email, whatever it calls itself."""
    if document.mail:
        return Title(Fact(DocumentKind.EMAIL), document.mail.subject)
    title = next(filter(None, (_as_title(document, span) for span in _candidates(document))), None)
    title = title or Title(Fact(_untitled(document)))
    stamp = _DRAFT_STAMP.search(document.text, 0, _STAMP_REACH)
    if stamp and document.format not in _SHEETS:
        return title._replace(kind=fact(document, DocumentKind.DRAFT, stamp.span()))
    return title


def _untitled(document: DocumentText) -> DocumentKind:
    prose = sum(clause.span.end - clause.span.start for clause in document.clauses)
    is_list = document.format in _SHEETS or (bool(document.tables) and prose < _TITLE_REACH)
    return DocumentKind.PRICE_LIST if is_list else DocumentKind.OTHER


def _candidates(document: DocumentText) -> Iterator[Span]:
    """Short opening lines; in longer text, words in capitals, or those after "This"."""
    text = document.text
    for whole in opening_spans(document):
        label = _FILING_LABEL.match(text, *whole)
        span = Span(label.end(), whole.end) if label else whole
        words = squeezed(document.quote(span))
        is_exhibit = _KINDS[DocumentKind.EXHIBIT].match(words)
        if span.start >= _TITLE_REACH:
            return
        if len(words) <= _LONGEST_TITLE and (is_exhibit or not _SENTENCE_OR_LABEL.search(words)):
            yield span
            continue
        for run in _RUN_IN_TITLE.finditer(text, span.start, min(span.end, _TITLE_REACH)):
            if run.group().isupper() or text[: run.start()].lower().endswith("this "):
                yield Span(*run.span())


def _as_title(document: DocumentText, span: Span) -> Title | None:
    printed = squeezed(document.quote(span))
    for kind, pattern in () if _FILING_NOTE.search(printed) else _KINDS.items():
        if found := pattern.search(printed):
            word, _, label = found.group().partition(" ")
            exhibit = f"{word.title()} {label}" if kind is DocumentKind.EXHIBIT else ""
            return Title(fact(document, kind, span), printed, span, exhibit)
    return None
