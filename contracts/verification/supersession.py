"""Terms that a later document takes out of force: deleted sections and superseded agreements."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

from contracts.domain.rules import DateRange, Line
from contracts.domain.terms import DocumentKind, Fact
from contracts.domain.values import Field
from contracts.verification.claims import UNDATED, Claim, Cut, Paper
from contracts.verification.labels import in_section, label_in
from contracts.verification.lineage import sets_supply_terms, words_around
from contracts.verification.names import squashed

Covers = Mapping[tuple[Paper, str], frozenset[Line]]

_EARLIER_ADDENDA = re.compile(
    r"(?:prior|previous|earlier|other)\s+(?:\w+\s+){0,2}(?:addend|amendment)", re.I
)
_ITS_OWN_SUBJECT = re.compile(
    r"subject\s+matter|relat\w+\s+to|respect\s+to|concerning|regarding", re.I
)
_LISTS = (DocumentKind.PRICE_LIST, DocumentKind.QUOTE)


def with_cuts(claims: list[Claim], covers: Covers) -> list[Claim]:
    by_paper: dict[Paper, list[Claim]] = defaultdict(list)
    for claim in claims:
        if claim.paper:
            by_paper[claim.paper].append(claim)
    cuts: dict[Claim, list[Cut]] = defaultdict(list)
    for (later, supplier), lines in covers.items():
        if not (later.profile.deleted_sections or later.profile.supersedes_earlier):
            continue
        others = {
            p: own for p, own in by_paper.items() if p.supplier == supplier and p is not later
        }
        for claim, cut in (
            *_deleted(later, lines, others, by_paper),
            *_superseded(later, lines, others, by_paper.get(later, [])),
        ):
            cuts[claim].append(cut)
    return [replace(c, cuts=tuple(cuts[c])) if c in cuts else c for c in claims]


def _deleted(
    later: Paper,
    lines: frozenset[Line],
    others: dict[Paper, list[Claim]],
    by_paper: dict[Paper, list[Claim]],
) -> Iterator[tuple[Claim, Cut]]:
    if not later.signed or later.parent is None:
        return
    for section in later.profile.deleted_sections:
        rule = f"the deletion of its section by {later.title}"
        cut = Cut(later.dates, lines, rule, later, section.evidence)
        own = [
            c
            for c in others.get(later.parent, ())
            if in_section(later.parent, c.term, section.value)
        ]
        fields = {claim.field for claim in own}
        yield from (
            (claim, _as_far_as_replaced(cut, claim, by_paper.get(later, []))) for claim in own
        )
        for paper, claims in others.items():
            if paper.root is not later.root or paper.dates.first >= later.dates.first:
                continue
            if label_in(section.value) and label_in(paper.profile.exhibit) == label_in(
                section.value
            ):
                yield from ((claim, cut) for claim in claims)
            elif _rewrote(paper, section):
                yield from ((claim, cut) for claim in claims if claim.field in fields)


def _as_far_as_replaced(cut: Cut, claim: Claim, replacements: list[Claim]) -> Cut:
    """A section that is replaced from a later day stays in force until then."""
    starts = [new.dates.first for new in replacements if new.field is claim.field]
    first = max(cut.dates.first, min(starts, default=UNDATED))
    return cut._replace(dates=cut.dates._replace(first=first))


def _rewrote(paper: Paper, section: Fact[str]) -> bool:
    return any(squashed(s.value) == squashed(section.value) for s in paper.profile.deleted_sections)


def _superseded(
    later: Paper, lines: frozenset[Line], others: dict[Paper, list[Claim]], own: list[Claim]
) -> Iterator[tuple[Claim, Cut]]:
    fact = later.profile.supersedes_earlier
    if fact is None or not fact.value:
        return
    if later.kind is DocumentKind.AGREEMENT and not sets_supply_terms(later):
        return  # an agreement on secrecy or quality does not replace one on supply
    if _ITS_OWN_SUBJECT.search(words_around(later, fact)):
        priced = {line for claim in own if claim.field is Field.PRICE for line in claim.lines}
        lines = lines & priced or lines
    dates = DateRange(later.dates.first, date.max)
    cut = Cut(dates, lines, f"being superseded by {later.title}", later, fact.evidence)
    for paper, claims in others.items():
        if paper.root is not later and _replaces(later, paper, words_around(later, fact)):
            yield from ((claim, cut) for claim in claims)


def _replaces(later: Paper, paper: Paper, words: str) -> bool:
    """Each kind of document replaces only its own kind: no addendum sweeps its agreement away."""
    if later.kind in _LISTS:
        return paper.kind is later.kind and UNDATED < paper.dates.first < later.dates.first
    if not (later.signed and paper.signed):
        return False
    if later.kind is DocumentKind.ADDENDUM:
        earlier = paper.kind is later.kind and paper.dates.first < later.dates.first
        return earlier and bool(_EARLIER_ADDENDA.search(words))
    is_contract = later.kind in (DocumentKind.AGREEMENT, DocumentKind.AWARDED_TENDER)
    return is_contract and paper.dates.first < later.dates.first
