"""How a document stands to others: whether it is signed, and what it amends or replaces."""

import re
from collections.abc import Iterator

from contracts.domain.terms import Fact
from contracts.domain.text import DocumentText
from contracts.extraction.profile.searching import OPENING, fact, matches, squeezed, wording

_SIGNATURE = wording(
    r"""/s/[^\S\n]*[^\s_]|[(\[]signed[)\]]|docusigned by|(?:electronically|digitally
    |duly) signed(?: by| on|:)
    |signed electronically
    |^[^\S\n]*(?:signed|executed|countersigned|(?:accepted|agreed) and signed)
    (?:(?: (?:for|by|on behalf)[^:\n]{0,60})?:[^\S\n]*(?!not\b|no\b|pending|unsigned|tb[acd])[^\W_]
    | (?:by|for|on behalf of) (?:both|the) parties[^:_\n]{0,40}$)"""
)
_NO_SIGNATURE = wording(
    r"""\b(?:by|signature|signed[^:\n]{0,60}):[^\S\n]*+(?:[_.]{4,}+(?![^\S\n]*/s/)|$(?!\s{0,9}/s/))
    |\bunsigned\b|\bnot (?:yet )?(?:counter)?signed\b(?! by)|awaiting signature"""
)
_AMENDS = wording(
    r"""\b(?:to|TO|amends|supplements|modifies|under|Re:) (?:the |THE |that certain )?(?!THIS)
    ((?:[A-Z][\w'’&®,-]*+ (?:and )?){0,9}?(?:Agreement|AGREEMENT|Contract|CONTRACT)
    (?:,? dated (?:as of )?[\w\s,-]{4,16}?\d{4}| (?:No\. )?[A-Z]+-[\w-]+)?)""",
    cased=True,
)
_SUPERSEDES = wording(
    r"""\b(?:supersed|replac|cancel|terminat)\w+ (?:[\w'’]+ ){0,5}
    (?:prior|previous|earlier|existing|former|preceding)\b[^.;]{0,80}?(?:agreement|contract
    |addend|amendment)
    |\b(?:all|any) (?:prior|previous|earlier)\b[^.;]{0,80}?(?:agreement|contract)[^.;]{0,80}?
    \b(?:superseded|replaced|cancelled|terminated)
    |amended and restated (?:\w+ ){0,4}agreement"""
)
_NUMBER = r"\d+(?:\.\d+){0,4}(?:\s?\([a-z\d]{1,4}\)){0,4}"
_SECTIONS = rf"""(?:(?:section|clause|article|paragraph)s? (?P<numbers>{_NUMBER}(?:(?:,
    |,? and) {_NUMBER}){{0,9}})
    |(?P<exhibit>(?:exhibit|schedule|appendix|annex) [A-Z\d][\d-]*)\b)"""
_DELETIONS = (
    wording(
        rf"""{_SECTIONS}(?:\s?\([^()]{{1,50}}\))?(?: of the (?:\w+ ){{0,4}}?(?:agreement
        |contract))?,?
        \s+(?:(?:is|are|shall be|will be) (?:hereby )?(?:deleted|replaced|struck|stricken|removed
        |restated|superseded|revoked|rescinded|cancelled|amended (?:in its entirety
        |and restated|to read))
        |no longer appl|ceases? to apply|(?:shall )?now reads?)"""
    ),
    wording(rf"\b(?:delet|remov|replac|strik|supersed)(?:e|es|ing) {_SECTIONS}"),
)
_PART_OF = wording(
    r"(?:sentence|words?|line|paragraph|figure|reference|row|table)\W[^.]{0,40}\b(?:in|of) \Z"
)
_DEFERS = wording(
    r"""\bprices?\b[^.;]{0,120}?\b(?:in|on|per|to|by|from|of) (?:[\w'’-]+ ){0,6}?
    (?:price\s?(?:list|book)|catalog(?:ue)?)\b|\bat (?:[\w'’-]+ ){0,4}?list prices?"""
)
_LINE = 60


def read_signature(document: DocumentText) -> Fact[bool] | None:
    """One signature beside an empty line is not enough. None where the text cannot tell."""
    signatures = list(_SIGNATURE.finditer(document.text))
    empty = _NO_SIGNATURE.search(document.text)
    if signatures and (not empty or len(signatures) > 1):
        return fact(document, True, _to_end_of_line(document.text, signatures[0]))
    in_ink = any(page.scanned for page in document.pages)
    if empty and not in_ink:
        return fact(document, False, _to_end_of_line(document.text, empty))
    return None


def _to_end_of_line(text: str, found: re.Match[str]) -> tuple[int, int]:
    rest = text[found.end() : found.end() + _LINE].partition("\n")[0]
    return found.start(), found.end() + len(rest)


def read_amended(document: DocumentText) -> Fact[str] | None:
    found = _AMENDS.search(document.text, 0, OPENING)
    return fact(document, squeezed(found[1]), found.span(1)) if found else None


def read_supersession(document: DocumentText) -> Fact[bool] | None:
    return _first(document, _SUPERSEDES)


def read_deferral(document: DocumentText) -> Fact[bool] | None:
    return _first(document, _DEFERS)


def _first(document: DocumentText, pattern: re.Pattern[str]) -> Fact[bool] | None:
    found = next(matches(document, pattern), None)
    return fact(document, True, found.span()) if found else None


def read_deletions(document: DocumentText) -> Iterator[Fact[str]]:
    """Whole sections only: replacing one sentence of a section leaves the rest in force."""
    for found in (found for pattern in _DELETIONS for found in matches(document, pattern)):
        if not _PART_OF.search(document.text[max(0, found.start() - _LINE) : found.start()]):
            numbers = ["".join(n.split()) for n in re.findall(_NUMBER, found["numbers"] or "")]
            for label in numbers or [squeezed(found["exhibit"])]:
                yield fact(document, label, found.span())
