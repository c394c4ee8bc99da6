"""How a document stands to others: whether it is signed, and what it amends or replaces."""

import re
from collections.abc import Iterator

from contracts.domain.terms import Fact
from contracts.domain.text import DocumentText
from contracts.extraction.profile.searching import OPENING, fact, matches, squeezed

_SIGNATURE = re.compile(
    r"/s/[ \t]*[^\s_]|\(signed\)|\[signed\]|docusigned by|(?:electronically|digitally|duly) signed|signed electronically"
    r"|^[ \t]*(?:signed|executed|countersigned|accepted and signed)(?: (?:for|by|on behalf)[^:\n]{0,60})?:[ \t]*(?!not\b|no\b|pending|unsigned|tb[acd])[^\W_]"
    r"|^[ \t]*(?:signed|executed) (?:by|for|on behalf of) (?:both|the) parties[^:_\n]{0,40}$",
    re.I | re.M,
)
_EMPTY_LINE = re.compile(
    r"\b(?:by|signature|signed[^:\n]{0,60}):[ \t]*(?:[_.]{4,}+(?![ \t]*/s/)|$(?!\s{0,9}/s/))|\bunsigned\b|\bnot (?:yet )?(?:counter)?signed\b(?! by)|awaiting signature",
    re.I | re.M,
)
_AGREEMENT = r"((?:[A-Z][\w'’&®,-]*+\s+(?:and\s+)?){0,9}?(?:Agreement|AGREEMENT|Contract|CONTRACT)(?:,?\s+dated\s+(?:as\s+of\s+)?[\w ,-]{4,16}?\d{4}|\s+(?:No\.\s*)?[A-Z]+-[\w-]+)?)"
_AMENDS = re.compile(
    rf"\b(?:to|TO|amends|supplements|modifies|under)\s+(?:the\s+|THE\s+|that\s+certain\s+)?{_AGREEMENT}"
)
_SUPERSEDES = re.compile(
    r"\b(?:supersed|replac|cancel|terminat)\w+\s+(?:and\s+\w+\s+)?(?:in\s+(?:its|their)\s+entirety\s+)?(?:all|any|every|the)\s+(?:and\s+all\s+|other\s+)?(?:prior|previous|earlier|existing|former|preceding)\b[^.;]{0,80}?(?:agreement|contract|addend|amendment|term)"
    r"|\b(?:all|any)\s+(?:prior|previous|earlier)\b[^.;]{0,80}?(?:agreement|contract)[^.;]{0,80}?\b(?:superseded|replaced|cancelled|terminated)|amended\s+and\s+restated\s+(?:\w+\s+){0,4}agreement",
    re.I,
)
_NUMBER = r"\d+(?:\.\d+)*(?: ?\([a-z\d]{1,4}\))*"
_SECTIONS = rf"(?:(?:section|clause|article|paragraph)s?\s+(?P<numbers>{_NUMBER}(?:(?:,|,? and)\s+{_NUMBER}){{0,9}})|(?P<exhibit>(?:exhibit|schedule|appendix|annex)\s+[A-Z\d][\d-]*)\b)"
_WHOLLY = r"(?:deleted|replaced|struck|stricken|removed|restated|superseded|revoked|rescinded|cancelled|amended\s+(?:in\s+its\s+entirety|and\s+restated|to\s+read))"
_DELETIONS = [
    re.compile(
        rf"{_SECTIONS}(?:\s*\([^()]{{1,50}}\))?(?:\s+of\s+the\s+(?:\w+\s+){{0,4}}?(?:agreement|contract))?,?\s+(?:(?:is|are|shall\s+be|will\s+be)\s+(?:hereby\s+)?{_WHOLLY}|no\s+longer\s+appl|ceases?\s+to\s+apply|(?:shall\s+)?now\s+reads?)",
        re.I,
    ),
    re.compile(rf"\b(?:delet|remov|replac|strik|supersed)(?:e|es|ing)\s+{_SECTIONS}", re.I),
]
_PART_OF = re.compile(
    r"(?:sentence|words?|line|paragraph|figure|reference|row|table)\W[^.]{0,40}\b(?:in|of)\s+$",
    re.I,
)
_DEFERS = re.compile(
    r"\bprices?\b[^.;]{0,120}?\b(?:in|on|per|to|by|from|of)\s+(?:[\w'’-]+\s+){0,6}?(?:price\s?(?:list|book)|catalog(?:ue)?)\b|\bat\s+(?:[\w'’-]+\s+){0,4}?list\s+prices?",
    re.I,
)


def read_signature(document: DocumentText) -> Fact[bool] | None:
    """None where the text cannot tell, as with ink on a scan."""
    signatures = list(_SIGNATURE.finditer(document.text))
    empty = _EMPTY_LINE.search(document.text)
    lines = {document.text.count("\n", 0, found.start()) for found in signatures[:9]}
    if signatures and (not empty or len(lines) > 1 or document.text.count("/s/") > 1):
        return fact(document, True, _line(document.text, signatures[0]))
    scanned = any(page.scanned for page in document.pages)
    return fact(document, False, _line(document.text, empty)) if empty and not scanned else None


def _line(text: str, found: re.Match[str]) -> tuple[int, int]:
    end = text.find("\n", found.end(), found.end() + 60)
    return found.start(), end if end >= 0 else min(len(text), found.end() + 30)


def read_amended(document: DocumentText) -> Fact[str] | None:
    found = _AMENDS.search(document.text, 0, OPENING)
    return fact(document, squeezed(found[1]), found.span(1)) if found else None


def read_supersession(document: DocumentText) -> Fact[bool] | None:
    found = next(matches(document, _SUPERSEDES), None)
    return fact(document, True, found.span()) if found else None


def read_deferral(document: DocumentText) -> Fact[bool] | None:
    found = next(matches(document, _DEFERS), None)
    return fact(document, True, found.span()) if found else None


def read_deletions(document: DocumentText) -> Iterator[Fact[str]]:
    """Whole sections only: replacing one sentence of a section leaves the rest in force."""
    for pattern in _DELETIONS:
        for found in matches(document, pattern):
            if not _PART_OF.search(document.text[max(0, found.start() - 60) : found.start()]):
                numbers = [n.replace(" ", "") for n in re.findall(_NUMBER, found["numbers"] or "")]
                yield from (
                    fact(document, label, found.span())
                    for label in numbers or [squeezed(found["exhibit"])]
                )
