"""Amendments that edit a section in place, and so mean nothing without the section itself."""

import re
from dataclasses import replace

from contracts.domain.terms import Doubt
from contracts.domain.text import Evidence, Span
from contracts.domain.values import Duration, Price, Quantity, Value, Volume
from contracts.extraction.durations import parse_duration
from contracts.extraction.money import parse_money
from contracts.extraction.numbers import parse_number
from contracts.verification.claims import Claim, Paper, overlap
from contracts.verification.context import sentence_span, sentence_text
from contracts.verification.labels import SECTION, in_section
from contracts.verification.names import squashed

_QUOTED = re.compile(r"[\"“]([^\"“”]{1,60})[\"”]")
_SWAPS = re.compile(r"replac|substitut|insert|chang|instead|in place of", re.I)
_PUTS_SOMETHING_IN = re.compile(rf"{_SWAPS.pattern}|\bread|follow|\d\s*units", re.I)
_FIGURE = re.compile(r"\d[\d,.]*\d|\d")
_UNREADABLE_ALONE = (Doubt.UNCLEAR, Doubt.UNREAD)


def with_edits(claims: list[Claim]) -> list[Claim]:
    return [edited for claim in claims for edited in _edited(claim, claims)]


def _edited(claim: Claim, claims: list[Claim]) -> list[Claim]:
    paper = claim.paper
    if paper is None or paper.parent is None or claim.unlinked:
        return [claim]
    # The reader folds several doubts into one. Such a doubt is more than any one edit.
    if claim.term.doubt not in _UNREADABLE_ALONE or len(_sentences(paper, claim)) != 1:
        return [claim]
    amended = [other for other in claims if other.paper is paper.parent]
    if _only_deletes(paper, claim, amended):
        return []
    return _swapped(paper, claim, amended) or [claim]


def _sentences(paper: Paper, claim: Claim) -> set[Span]:
    return {sentence_span(paper.reading.document, e.span) for e in claim.term.evidence}


def _only_deletes(paper: Paper, claim: Claim, amended: list[Claim]) -> bool:
    """ "The cap in Section 5 is removed" names a term, but sets none."""
    words, sections = (
        sentence_text(paper.reading.document, claim.term),
        paper.profile.deleted_sections,
    )
    if claim.value or not paper.signed or _PUTS_SOMETHING_IN.search(words):
        return False
    deleted = [s.value for s in sections if any(e.quote in words for e in s.evidence)]
    return any(_stands_in(c, s) for c in amended if c.field is claim.field for s in deleted)


def _stands_in(claim: Claim, section: str) -> bool:
    return claim.paper is not None and in_section(claim.paper, claim.term, section)


def _swapped(paper: Paper, edit: Claim, amended: list[Claim]) -> list[Claim]:
    """Of two quoted figures, one is in the section. The other takes its field and its scope."""
    document, (sentence,) = paper.reading.document, _sentences(paper, edit)
    words, found = document.quote(sentence), _QUOTED.finditer(document.text, *sentence)
    quotes = {squashed(one[1]): document.evidence(Span(*one.span(1))) for one in found}
    section = SECTION.search(words)
    if len(quotes) != 2 or not section or not _SWAPS.search(words):
        return []
    stated = (c for c in amended if c.term.verified and _stands_in(c, section[1].rstrip(".")))
    old = [claim for claim in stated if squashed(claim.term.evidence[0].quote) in quotes]
    # A season or a tier beside the old figure was not edited, yet a later term would displace it.
    if len({c.key for c in amended if any(c.field is one.field for one in old)}) != 1:
        return []
    del quotes[squashed(old[0].term.evidence[0].quote)]
    (new,) = quotes.values()
    swapped = [_in_place_of(claim, edit, new) for claim in old]
    return [claim for claim in swapped if claim] if all(swapped) else []


def _in_place_of(old: Claim, edit: Claim, new: Evidence) -> Claim | None:
    value = _with_figure(old.value, old.term.evidence[0].quote, new.quote)
    dates, lines = overlap(old.dates, edit.dates), old.lines & edit.lines
    if value is None or dates is None or not lines:
        return None
    evidence = (new, old.term.evidence[0])
    term = replace(
        old.term, value=value, evidence=evidence, section=edit.term.section, amending=True
    )
    return replace(
        edit, term=term, lines=lines, dates=dates, narrowness=old.narrowness, pooled=old.pooled
    )


def _with_figure(value: Value | None, old: str, new: str) -> Value | None:
    """Apart from a duration, the new words must differ from the old in their one figure alone."""
    if isinstance(value, Duration):
        in_words = parse_duration(_FIGURE.sub("", new).replace("()", ""))
        duration = parse_duration(new)
        return duration if in_words in (None, duration) else None
    figures = _FIGURE.findall(new)
    scaled = re.search(r"\d\s*(?:[km]\b|thousand|million|hundred)", old, re.I)
    if len(figures) != 1 or scaled or _FIGURE.sub("", old).strip() != _FIGURE.sub("", new).strip():
        return None
    match value, parse_number(figures[0]):
        case Quantity() as quantity, amount if amount:
            return replace(quantity, amount=amount)
        case Volume() as volume, amount if amount:
            return replace(volume, quantity=replace(volume.quantity, amount=amount))
        case Price(tiers=(tier,)) as price, amount if amount and parse_money(new):
            return replace(price, tiers=(tier._replace(price=amount / price.quoted_per),))
    return None
