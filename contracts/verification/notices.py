"""Notices that end an agreement. Signed or not, they only ever take order days away."""

import re
from collections.abc import Iterator
from datetime import date

from contracts.domain.text import Evidence, Span
from contracts.extraction.dates import find_dates
from contracts.extraction.tokens import tokenize
from contracts.verification.claims import Paper
from contracts.verification.context import sentence_span

_AGREEMENT = r"\b(?:agreement|contract)\b"
_ENDS_IT = re.compile(
    rf"\b(?:terminat(?:es?|ing|ion\s+of)|cancel(?:s|ling)?|not\s+(?:to\s+)?(?:be\s+)?renew(?:ing)?)"
    rf"\s[^.;]{{0,60}}?{_AGREEMENT}"
    rf"|{_AGREEMENT}[^.;]{{0,80}}?\b(?:is|will|shall)\s+(?:hereby\s+|be\s+)?"
    rf"(?:terminated?|cancell?ed|not\s+(?:be\s+)?renew(?:ed)?)\b",
    re.I,
)
_ONLY_A_POSSIBILITY = re.compile(
    r"\b(?:may|might|could|if|unless|upon|right|survive\w*)\b(?!\s+\d)", re.I
)


def endings(paper: Paper) -> Iterator[tuple[date | None, Evidence]]:
    """Each sentence that ends the agreement, with the latest day that it names."""
    document = paper.reading.document
    for clause in document.clauses:
        if clause.quoted or clause.is_heading:
            continue
        for found in _ENDS_IT.finditer(document.text, *clause.span):
            sentence = sentence_span(document, Span(*found.span()))
            words = document.quote(sentence)
            if not _ONLY_A_POSSIBILITY.search(words):
                whole = find_dates(tokenize(words))
                days = (date(d.year, d.month, d.day) for d in whole if d.year and d.day)
                coming = [day for day in days if day >= paper.dates.first]
                if coming or "renew" in found[0].lower():
                    yield max(coming, default=None), document.evidence(sentence)
