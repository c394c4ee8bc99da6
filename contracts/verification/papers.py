"""Whose each document is."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

from contracts.domain.questions import CorrectDocument
from contracts.domain.terms import DocumentKind, Fact, Profile, Reading
from contracts.domain.text import Evidence, Span
from contracts.verification.claims import Paper, Unlinked
from contracts.verification.labels import label_in, refers_to
from contracts.verification.names import Directory, Match, squashed

Links = Mapping[tuple[str, str, str], str]  # a document, a table and squashed words give a code

_OPENING = 3000  # characters in which a document introduces its parties
_LONGEST_OPENING_LINE = 120
_ATTACHABLE = (DocumentKind.EXHIBIT, DocumentKind.PRICE_LIST, DocumentKind.OTHER)
_DEPENDENT = (DocumentKind.EXHIBIT, DocumentKind.ADDENDUM, DocumentKind.PRICE_LIST)


def read_papers(
    readings: Sequence[Reading],
    directory: Directory,
    links: Links,
    corrections: Mapping[str, CorrectDocument],
) -> list[Paper]:
    """One paper for each distinct file, in an order that owes nothing to the order given."""
    ordered = sorted(readings, key=lambda r: (r.document.name, r.document.sha256), reverse=True)
    distinct = {reading.document.sha256: reading for reading in ordered}
    papers = []
    for sha256, reading in distinct.items():
        correction = corrections.get(sha256)
        paper = Paper(reading, _corrected(reading.profile, correction), corrected=bool(correction))
        if correction and correction.supplier:
            paper.supplier = correction.supplier
        elif paper.kind is not DocumentKind.POLICY or paper.profile.supplier:
            _find_supplier(paper, directory, links)
        papers.append(paper)
    papers.sort(key=lambda paper: (paper.name, paper.sha256))
    linked = [paper for paper in papers if paper.supplier]
    for paper in papers:
        _label_from_name(paper, linked)
        if paper.unlinked and not paper.unlinked.printed:
            _follow_parent(paper, linked, directory)
    titles = Counter((paper.supplier, squashed(paper.profile.title)) for paper in papers)
    for paper in papers:
        paper.has_namesake = titles[paper.supplier, squashed(paper.profile.title)] > 1
    return papers


def _corrected(profile: Profile, correction: CorrectDocument | None) -> Profile:
    if correction is None:
        return profile
    return replace(
        profile,
        kind=Fact(correction.document_kind),
        signed=Fact(correction.signed),
        starts=Fact(correction.starts) if correction.starts else None,
        ends=Fact(correction.ends) if correction.ends else None,
        renews=profile.renews if _same_end(profile, correction) else None,
        amends=Fact(correction.amends) if correction.amends else None,
    )


def _same_end(profile: Profile, correction: CorrectDocument) -> bool:
    return profile.ends is not None and profile.ends.value == correction.ends


def _find_supplier(paper: Paper, directory: Directory, links: Links) -> None:
    stated, mail = paper.profile.supplier, paper.reading.document.mail
    printed = stated.value if stated else mail.sender if mail else ""
    if code := links.get((paper.sha256, "supplier", squashed(printed))):
        paper.supplier = code
        return
    in_rows = {term.scope.supplier for term in paper.reading.terms}
    if not printed and in_rows and None not in in_rows:  # each row names its own
        matches = {directory.supplier(name) for name in in_rows if name}
        paper.supplier = matches.pop().codes[0] if len(matches) == 1 and min(matches).sure else ""
        return
    match = directory.supplier(printed) if printed else Match()
    if not match.sure:
        match = _from_the_rest(paper, directory, match, named=bool(stated and not mail))
    if match.sure:
        paper.supplier = match.codes[0]
    elif paper.kind is not DocumentKind.POLICY:
        evidence = stated.evidence if stated else ()
        paper.unlinked = Unlinked("supplier", printed, match.codes, evidence or _opening(paper))


def _from_the_rest(paper: Paper, directory: Directory, first: Match, *, named: bool) -> Match:
    """Look further. A seller who is named yet unknown is never taken for one that we know."""
    document = paper.reading.document
    senders = [document.mail.sender] if document.mail else []
    parties = [party.value for party in paper.profile.parties]
    introduced = {m.codes[0] for m in map(directory.supplier, senders + parties) if m.sure}
    mentioned = directory.suppliers_in(document.text[:_OPENING])
    in_name = directory.suppliers_in(re.sub(r"[-_]", " ", PurePath(document.name).stem))
    for found in (introduced, mentioned, in_name):
        likely = tuple(sorted(found.intersection(first.codes) if first.codes else found))
        if likely:
            settles = not named or len(first.codes) > 1 or found is introduced
            return Match(likely, sure=settles and len(likely) == 1)
    return first if named or first.codes else _by_part_numbers(paper, directory)


def _by_part_numbers(paper: Paper, directory: Directory) -> Match:
    """A supplier's own part numbers give it away."""
    printed = {squashed(part) for term in paper.reading.terms for part in term.scope.parts}
    owners = tuple(sorted(directory.owners_of(printed)))
    return Match(owners, sure=len(owners) == 1)


def _label_from_name(paper: Paper, linked: list[Paper]) -> None:
    """A spreadsheet often says only in its file's name which exhibit it is."""
    name = re.sub(r"[-_]", " ", PurePath(paper.name).stem)
    if paper.profile.exhibit or paper.kind not in _ATTACHABLE or not label_in(name):
        return
    others = (o for o in linked if o is not paper and paper.supplier in ("", o.supplier))
    if any(refers_to(other, name) for other in others):
        paper.profile = replace(paper.profile, kind=Fact(DocumentKind.EXHIBIT), exhibit=name)


def _follow_parent(paper: Paper, linked: list[Paper], directory: Directory) -> None:
    """A document that names no seller belongs to the one agreement that it can be part of."""
    assert paper.unlinked is not None
    if paper.kind not in _DEPENDENT or paper.unlinked.options:
        return
    sellers = {other.supplier for other in linked if _may_belong(paper, other)}
    printed = {part for term in paper.reading.terms for part in term.scope.parts}
    if printed:
        sellers = {s for s in sellers if _sells_any(directory, s, printed)}
    if len(sellers) == 1:
        paper.supplier, paper.unlinked = sellers.pop(), None
    else:
        paper.unlinked = paper.unlinked._replace(options=tuple(sorted(sellers)))


def _sells_any(directory: Directory, supplier: str, printed: set[str]) -> bool:
    sold = directory.sold_by[supplier]
    return any(sold.intersection(directory.part(part, supplier).codes) for part in printed)


def _may_belong(paper: Paper, other: Paper) -> bool:
    if paper.kind is DocumentKind.PRICE_LIST and not paper.profile.exhibit:
        return bool(other.profile.defers_to_price_list and other.profile.defers_to_price_list.value)
    if paper.profile.exhibit and paper.kind is not DocumentKind.ADDENDUM:
        return refers_to(other, paper.profile.exhibit)
    amends = squashed(paper.profile.amends.value) if paper.profile.amends else ""
    title = squashed(other.profile.title)
    return other.kind is DocumentKind.AGREEMENT and bool(title) and title in amends


def _opening(paper: Paper) -> tuple[Evidence, ...]:
    document = paper.reading.document
    line = re.search(rf"\S[^\n]{{0,{_LONGEST_OPENING_LINE}}}", document.text)
    return (document.evidence(Span(*line.span())),) if line else ()
