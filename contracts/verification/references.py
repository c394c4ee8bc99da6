"""Follows a clause to the exhibit, price list or definition that it leaves its value to."""

import re
from collections import defaultdict
from dataclasses import replace

from contracts.domain.rules import DateRange, Line
from contracts.domain.standing import RepairStep
from contracts.domain.terms import DocumentKind, Doubt, Term
from contracts.domain.values import Field, Price
from contracts.domain.wording import FIELD_NAMES
from contracts.verification.claims import REQUIRED, Claim, Paper, Rank, overlap
from contracts.verification.context import clause_text, sentence_text
from contracts.verification.labels import SECTION, in_section, label_in, labels_of
from contracts.verification.linking import claim_key
from contracts.verification.names import squashed
from contracts.verification.supersession import Covers

_LIST = re.compile(r"price\s*(?:list|book|sheet|file)|list\s+price|catalog|published", re.I)
_QUOTE = re.compile(r"\bquot(?:e|ation)", re.I)
_PRICE_SCHEDULE = re.compile(r"pric\w*\s+(?:schedule|exhibit|annex|appendix)", re.I)


def follow_references(claims: list[Claim], covers: Covers) -> tuple[list[Claim], list[RepairStep]]:
    """What is found takes the rank and the dates of the clause that points to it."""
    pointers = [claim for claim in claims if claim.term.doubt is Doubt.REFERENCE and claim.paper]
    implied = _deferrals(covers, pointers)
    if not pointers and not implied:
        return claims, []
    stated: dict[tuple[str, Field], list[Claim]] = defaultdict(list)
    for claim in claims:
        if claim.term.doubt is not Doubt.REFERENCE and claim.rank is not Rank.POLICY:
            stated[claim.supplier, claim.field].append(claim)
    result = [
        claim for claim in claims if claim.term.doubt is not Doubt.REFERENCE or not claim.paper
    ]
    steps: dict[str, RepairStep] = {}
    for pointer in (*pointers, *implied):
        targets = _targets(pointer, stated[pointer.supplier, pointer.field])
        lent = [one for target in targets if (one := _lend(pointer, target))]
        result += lent
        if pointer not in implied:
            result += _still_dangling(pointer, lent, found=bool(targets))
            steps.setdefault(pointer.key, _step(pointer, targets))
    return result, list(steps.values())


def _deferrals(covers: Covers, pointers: list[Claim]) -> list[Claim]:
    """An agreement may defer to a price list in words that gave no term of their own."""
    pointing = {p.paper for p in pointers if p.field is Field.PRICE and _LIST.search(_words(p))}
    implied = []
    for (paper, _), lines in covers.items():
        fact = paper.profile.defers_to_price_list
        if fact and fact.value and paper.signed and lines and paper not in pointing:
            term = Term(Field.PRICE, None, fact.evidence, refers_to="price list")
            key = claim_key(paper.sha256, term)
            implied.append(
                Claim(key, term, lines, paper.dates, paper.dates.first, paper.rank, paper)
            )
    return implied


def _words(pointer: Claim) -> str:
    assert pointer.paper is not None
    return pointer.term.refers_to or sentence_text(pointer.paper.reading.document, pointer.term)


def _targets(pointer: Claim, stated: list[Claim]) -> list[Claim]:
    home, words = pointer.paper, _words(pointer)
    assert home is not None
    papers = [(claim, claim.paper) for claim in stated if claim.paper]
    kin = [(claim, paper) for claim, paper in papers if _is_kin(paper, home)]
    if label := label_in(words):
        return _nearest([(c, p) for c, p in kin if label in labels_of(p, c.term)], home)
    if section := SECTION.search(words):
        return _nearest(
            [(c, p) for c, p in kin if in_section(p, c.term, section[1].rstrip("."))], home
        )
    kinds = {DocumentKind.PRICE_LIST} if _LIST.search(words) else set()
    kinds |= {DocumentKind.QUOTE} if _QUOTE.search(words) else set()
    if kinds:
        return [claim for claim, paper in papers if paper.kind in kinds]
    if _PRICE_SCHEDULE.search(words):
        return [c for c, p in kin if p.kind is DocumentKind.EXHIBIT or labels_of(p, c.term)]
    defined = squashed(pointer.term.refers_to)
    defining = [
        (c, p)
        for c, p in kin
        if defined and defined in squashed(clause_text(p.reading.document, c.term))
    ]
    return _nearest(defining, home)


def _is_kin(paper: Paper, home: Paper) -> bool:
    return paper.root is home.root or (paper.parent is None and bool(paper.profile.exhibit))


def _nearest(found: list[tuple[Claim, Paper]], home: Paper) -> list[Claim]:
    """A document's own Exhibit B comes before its agreement's."""
    own = [
        claim
        for claim, paper in found
        if home in (paper, paper.parent) and not _amends(paper, home)
    ]
    if own or home.parent is None:
        return own or [claim for claim, paper in found if not _amends(paper, home)]
    if home.profile.deleted_sections:
        return [claim for claim, paper in found if paper.dates.first >= home.dates.first]
    return [claim for claim, _ in found]


def _amends(paper: Paper, home: Paper) -> bool:
    """An addendum or a draft stands on its own rank, whatever exhibit it holds."""
    return paper is not home and paper.kind in (DocumentKind.ADDENDUM, DocumentKind.DRAFT)


def _lend(pointer: Claim, target: Claim) -> Claim | None:
    lines, dates = pointer.lines & target.lines, overlap(pointer.dates, target.dates)
    if not lines or dates is None:
        return None
    return replace(
        target,
        lines=lines,
        dates=dates,
        effective=max(pointer.effective, target.effective),
        rank=max(pointer.rank, target.rank),
        cuts=pointer.cuts + target.cuts,
        unlinked=target.unlinked or pointer.unlinked,
        lender=pointer if target.paper is not pointer.paper or target.lender else None,
    )


def _still_dangling(pointer: Claim, lent: list[Claim], *, found: bool) -> list[Claim]:
    """An exhibit that is on file but lacks a part sets it no cap, yet leaves it with no price."""
    if found and pointer.field not in REQUIRED:
        return []
    supplied: dict[Line, list[DateRange]] = defaultdict(list)
    for claim in lent:
        for line in claim.lines:
            supplied[line].append(claim.dates)
    left = pointer.lines - supplied.keys()
    return [replace(pointer, lines=left)] if left else []


def _step(pointer: Claim, targets: list[Claim]) -> RepairStep:
    sought = pointer.term.refers_to or "what it refers to"
    where = sorted({claim.paper.name for claim in targets if claim.paper})
    return RepairStep(
        round=1,
        supplier=pointer.supplier,
        field=pointer.field,
        problem=f"{pointer.citation} leaves the {FIELD_NAMES[pointer.field]} to {sought}.",
        searched_for=sought,
        result=f"Found in {', '.join(where)}." if where else "It is not on file.",
        repaired=bool(targets),
        evidence=pointer.evidence[:1] + tuple(e for c in targets[:3] for e in c.evidence[:1]),
    )


def with_tiers_joined(claims: list[Claim]) -> list[Claim]:
    """A base price and a volume price in two sentences of one document are one price."""
    groups: dict[object, list[Claim]] = defaultdict(list)
    for claim in claims:
        term, price = claim.term, claim.value
        plain = (
            isinstance(price, Price) and term.verified and not (term.after_volume or claim.unlinked)
        )
        basis = (price.currency, price.unit or "unit") if isinstance(price, Price) else None
        same = (claim.paper, claim.lines, claim.dates, term.season, basis)
        groups[same if plain else claim].append(claim)
    return [claim for group in groups.values() for claim in _joined(group)]


def _joined(group: list[Claim]) -> list[Claim]:
    prices = sorted((c.value for c in group if isinstance(c.value, Price)), key=lambda p: p.tiers)
    tiers = tuple(tier for price in prices for tier in price.tiers)
    steps = [max(tier.threshold, 1) for tier in tiers]
    if len(prices) < 2 or steps != sorted(set(steps)):
        return group
    evidence = tuple(dict.fromkeys(e for claim in group for e in claim.term.evidence))
    value = replace(prices[0], tiers=tiers, most=prices[-1].most)
    narrowest = max(group, key=lambda claim: claim.narrowness)
    return [replace(narrowest, term=replace(narrowest.term, value=value, evidence=evidence))]
