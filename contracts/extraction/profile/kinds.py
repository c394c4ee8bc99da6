"""A document's title, and the kind of document that the title says it is."""

import re
from typing import NamedTuple

from contracts.domain.terms import DocumentKind, Fact
from contracts.domain.text import DocumentText, Span
from contracts.extraction.profile.searching import fact, opening_spans, squeezed

# Where a title has several of these, the first listed wins: "Supply Agreement Addendum".
_KIND_WORDS = {
    DocumentKind.DRAFT: r"draft|proposed|term sheet|letter of intent",
    DocumentKind.EXHIBIT: r"^(?:exhibit|schedule|appendix|annex|annexure|attachment)\s+(?:no\.?\s*)?(?:[A-Z]|[IVX]+|\d{1,2})(?:-\d)?(?![\w]|\.\d)",
    DocumentKind.ADDENDUM: r"addendum|amendment|side letter|variation|rider|supplement|modification|change (?:order|notice)|amending agreement|(?:extension|renewal) (?:agreement|letter|of)",
    DocumentKind.POLICY: r"policy|procedure|guidelines?",
    DocumentKind.AWARDED_TENDER: r"(?:notice|letter) of award|award (?:notice|letter)|contract award|awarded tender",
    DocumentKind.TENDER: r"solicitation|tender|invitation (?:to|for) bids?|request for (?:proposal|quot\w+|bid)s?|rfq|rfp",
    DocumentKind.AGREEMENT: r"agreement|contract|terms and conditions|conditions of (?:sale|supply|purchase)",
    DocumentKind.QUOTE: r"quotation|quote|offer|pro ?forma|estimate|proposal",
    DocumentKind.PRICE_LIST: r"price ?(?:list|sheet|book|schedule)|catalog(?:ue)?|rate card|preisliste",
}
_KINDS = {
    kind: re.compile(rf"(?<!\w)(?:{words})(?!\w)", re.I) for kind, words in _KIND_WORDS.items()
}
_FILING_NOTE = re.compile(
    r"omitted|redacted|excluded from|confidential treatment|^\W*exhibit\s+\d+\.\d+\W*$", re.I
)
_FILING_LABEL = re.compile(r"exhibit\s+\d+\.\d+\s*", re.I)
_TITLE_WORD = r"(?:[A-Z\d#][\w'’&®™./#-]*+,?)"
_RUN_IN_TITLE = re.compile(
    rf"(?!This |THIS ){_TITLE_WORD}(?:[ ](?:(?:and|of|to|the|for|-)[ ]){{0,2}}(?!This |THIS ){_TITLE_WORD}){{0,14}}+"
)
_DRAFT_STAMP = re.compile(
    r"\bDRAFT\b|\b[Dd]raft(?: only| for| version|\s*[-–—:(]|\s*$)|[Ss]tatus:\s*[Dd]raft|(?i:subject to contract|not (?:yet )?(?:signed|executed))",
    re.M,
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
    title = next(
        filter(
            None,
            (
                _title_in(document, span)
                for span in opening_spans(document)
                if span.start < _TITLE_REACH
            ),
        ),
        None,
    )
    stamp = _DRAFT_STAMP.search(document.text, 0, _STAMP_REACH)
    if stamp and document.format not in _SHEETS:
        return (title or Title(Fact(DocumentKind.DRAFT)))._replace(
            kind=fact(document, DocumentKind.DRAFT, stamp.span())
        )
    if title:
        return title
    only_tables = (
        bool(document.tables)
        and sum(c.span.end - c.span.start for c in document.clauses) < _TITLE_REACH
    )
    return Title(
        Fact(
            DocumentKind.PRICE_LIST
            if only_tables or document.format in _SHEETS
            else DocumentKind.OTHER
        )
    )


def _title_in(document: DocumentText, span: Span) -> Title | None:
    text = document.text
    if label := _FILING_LABEL.match(text, *span):
        span = Span(label.end(), span.end)
    whole = squeezed(document.quote(span))
    is_line = (
        len(whole) <= _LONGEST_TITLE
        and not re.search(r"\b(?:shall|is|are|will|may|must|has)\b", whole)
        and not re.match(r"(?!Subject|Re\b)[\w ]{1,20}:\s*\S", whole)
    ) or (
        _KINDS[DocumentKind.EXHIBIT].match(whole[:_LONGEST_TITLE]) and len(whole) <= _LONGEST_TITLE
    )
    runs = (
        [span]
        if is_line
        else [
            Span(*run.span())
            for run in _RUN_IN_TITLE.finditer(text, span.start, min(span.end, _TITLE_REACH))
        ]
    )
    for run in runs:
        printed = squeezed(document.quote(run))
        stands_alone = is_line or (
            len(printed.split()) > 1
            and (printed.isupper() or text[max(0, run.start - 5) : run.start].lower() == "this ")
        )
        if (
            not stands_alone
            or _FILING_NOTE.search(printed)
            or (re.match(r"(?:AND |HAS |BEEN |THE )", printed) and not is_line)
        ):
            continue
        for kind, pattern in _KINDS.items():
            if found := pattern.search(printed):
                exhibit = found.group().title() if kind is DocumentKind.EXHIBIT else ""
                return Title(
                    fact(document, kind, run),
                    printed,
                    run,
                    re.sub(r"\b[IVX][ivx]+\b", lambda m: m[0].upper(), exhibit),
                )
    return None
