"""An inquiry as a question, with its evidence and the answers that the documents suggest."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from contracts.domain import wording
from contracts.domain.questions import (
    Candidate,
    Confirm,
    CorrectDocument,
    Link,
    Question,
    Reject,
    SetTerm,
)
from contracts.domain.rules import Line
from contracts.domain.terms import DocumentKind, Doubt
from contracts.domain.text import Evidence
from contracts.domain.values import Field, Quantity, Value, Volume
from contracts.domain.wording import describe, listed
from contracts.verification.claims import DAY, Claim, Paper, Rank
from contracts.verification.findings import LAPSES, Cause
from contracts.verification.inquiries import Inquiry
from contracts.verification.phrasing import Phrasing
from contracts.verification.resolution import Resolution

_MOST_QUOTES = 12
_MOST_VALUES = 6
_MOST_LINKS = 8
_FIELD_OF_TABLE = {"supplier": "supplier", "item": "item", "site": "scope"}
_NOT_TO_BE_TAKEN = (Doubt.UNGROUNDED, Doubt.INVALID)
_CONFLICTS = (Cause.TIE, Cause.MERGED)


def ask(
    inquiry: Inquiry, resolution: Resolution, *, blocking: bool, assumption: str = ""
) -> Question:
    finding, phrasing = inquiry.finding, Phrasing(inquiry, resolution.directory)
    unlinked = finding.disputed[0].unlinked if finding.cause is Cause.UNLINKED else None
    paper = finding.disputed[0].paper if unlinked else None
    return Question(
        key=inquiry.key,
        basis=inquiry.basis,
        kind=inquiry.kind,
        field=_FIELD_OF_TABLE[unlinked.table] if unlinked else finding.field,
        text=phrasing.question(),
        blocking=blocking,
        role=resolution.setting.policy.role_for(inquiry.kind),
        supplier="" if unlinked and unlinked.table == "supplier" else inquiry.supplier,
        items=inquiry.items,
        sites=_sites(inquiry.lines, resolution),
        evidence=tuple(dict.fromkeys(_evidence(inquiry)))[:_MOST_QUOTES],
        candidates=tuple(_Candidates(inquiry, resolution).all()),
        unlinked=Link(unlinked.table, unlinked.printed, "", paper.sha256)
        if unlinked and paper
        else None,
        assumption="" if blocking else phrasing.assumption(assumption),
    )


def _sites(lines: tuple[Line, ...], resolution: Resolution) -> tuple[str, ...]:
    """The sites that a question is about, or none if it is about all of them."""
    pairs, sites = {line[:2] for line in lines}, {line.site for line in lines}
    others = (line for line in resolution.setting.orderable if line[:2] in pairs)
    return tuple(sorted(sites)) if any(line.site not in sites for line in others) else ()


def _evidence(inquiry: Inquiry) -> Iterator[Evidence]:
    findings = [inquiry.finding, *(sighting.finding for sighting in inquiry.sightings)]
    for finding in findings:
        for claim in finding.disputed:
            yield from claim.unlinked.evidence if claim.unlinked else claim.evidence[:1]
        if finding.cut:
            yield from finding.cut.evidence
        elif finding.about and finding.about.paper:
            yield from _when(finding.about, ended=finding.cause is Cause.ENDED)
    for finding in findings:
        shown = (*finding.disputed, *finding.rivals) if finding.cause is not Cause.DOUBT else ()
        yield from (evidence for claim in shown for evidence in claim.evidence[:1])


def _when(claim: Claim, *, ended: bool) -> tuple[Evidence, ...]:
    """The words that end a term, or that start it."""
    if ended:
        return claim.ended_by.expiry if claim.ended_by else claim.evidence
    starts = claim.paper.profile.starts if claim.paper and not claim.term.starts else None
    return starts.evidence if starts else claim.evidence


class _Candidates:
    def __init__(self, inquiry: Inquiry, resolution: Resolution) -> None:
        self._inquiry, self._resolution, self._finding = inquiry, resolution, inquiry.finding

    def all(self) -> Iterator[Candidate]:
        cause = self._finding.cause
        if cause is Cause.UNLINKED:
            yield from self._links()
        elif cause is Cause.CURRENCY and not self._finding.detail:
            yield from self._currencies()
        else:
            yield from self._earlier_answers()
            values, whole = list(self._values())[:_MOST_VALUES], list(self._whole_documents())
            one_value = cause is Cause.ENDED and not self._finding.whole
            yield from values + whole if one_value else whole + values
        if cause in LAPSES:
            yield from self._unknown_rows()
        if cause is Cause.MISSING:
            yield from self._hints()
        if cause is Cause.MISSING and self._finding.field is Field.MOQ:
            yield Candidate(
                "There is no minimum", self._set(Quantity(Decimal(0)), self._inquiry.lines)
            )
        if cause is Cause.DOUBT and self._finding.disputed[0].term.doubt is Doubt.UNREAD:
            yield Candidate("These words set no such term", Reject())

    def _hints(self) -> Iterator[Candidate]:
        for supplier, term in self._resolution.hints:
            if (supplier, term.field) == (
                self._inquiry.supplier,
                self._finding.field,
            ) and term.value:
                ruling = replace(self._set(term.value, self._inquiry.lines), evidence=term.evidence)
                label = f"{describe(term.value)}, if that is what {term.evidence[0].document} means"
                yield Candidate(label, ruling, term.evidence)

    def _links(self) -> Iterator[Candidate]:
        paper = self._finding.disputed[0].paper
        assert paper is not None
        names = {c.unlinked.printed: c.unlinked for c in self._inquiry.disputed if c.unlinked}
        sites = tuple(sorted({line.site for line in self._inquiry.lines} - {""}))
        options = [
            (one, code)
            for one in sorted(names.values(), key=lambda one: len(one.options))
            for code in one.options or (sites if one.table == "site" else ())
        ]
        for (table, printed, _, evidence), code in options[:_MOST_LINKS]:
            label = self._resolution.directory.label(table, code)
            label = f'"{printed}" is {label}' if len(names) > 1 else label
            yield Candidate(label, Link(table, printed, code, paper.sha256), evidence)
        yield Candidate("None of ours: set these terms aside", Reject())

    def _currencies(self) -> Iterator[Candidate]:
        catalog, claim = self._resolution.setting.catalog, self._finding.disputed[0]
        assert claim.paper is not None
        for code in dict.fromkeys([catalog.currency, *(rate.currency for rate in catalog.rates)]):
            yield Candidate(
                code, Link("currency", "", code, claim.paper.sha256), claim.evidence[:1]
            )

    def _earlier_answers(self) -> Iterator[Candidate]:
        for answer in self._resolution.ledger.lapsed:
            if answer.question == self._inquiry.key and isinstance(answer.ruling, SetTerm):
                on_file = {paper.sha256 for paper in self._resolution.papers}
                evidence = tuple(e for e in answer.ruling.evidence if e.sha256 in on_file)
                label = f"{describe(answer.ruling.value)}, as {answer.by} answered before"
                yield Candidate(label, replace(answer.ruling, evidence=evidence), evidence)

    def _values(self) -> Iterator[Candidate]:
        found: dict[Value, tuple[Claim, set[Line]]] = {}
        for finding, lines, _ in self._inquiry.sightings:
            if finding.field is not self._finding.field:
                continue
            unusable = finding.cause in (Cause.UNIT, Cause.CURRENCY, Cause.CONDITION)
            held = finding.held.claims[:1] if finding.held else ()
            for claim in (*(() if unusable else finding.disputed), *finding.rivals, *held):
                for value in _offered(claim):
                    found.setdefault(value, (claim, set()))[1].update(lines)
        for value, (claim, reached) in found.items():
            items = sorted({line.item for line in reached})
            some = f" for {listed(items)}" if len(items) < len(self._inquiry.items) else ""
            ruling = self._set(value, tuple(reached), claim)
            yield Candidate(
                f"{describe(value)}{some}, as {claim.citation} says", ruling, claim.evidence
            )

    def _set(self, value: Value, lines: tuple[Line, ...], claim: Claim | None = None) -> SetTerm:
        days = self._resolution.setting.calendar.order_days
        first = min(sighting.dates.first for sighting in self._inquiry.sightings)
        last = max(sighting.dates.last for sighting in self._inquiry.sightings)
        if isinstance(value, Volume) and claim and claim.pooled:
            value = replace(value, shared=True)
        return SetTerm(
            field=self._finding.field,
            value=value,
            supplier=self._inquiry.supplier,
            items=tuple(sorted({line.item for line in lines})),
            sites=_sites(lines, self._resolution),
            starts=first if first > days[0] else None,
            ends=last if last < days[-1] else None,
            evidence=claim.term.evidence if claim else (),
        )

    def _whole_documents(self) -> Iterator[Candidate]:
        """Answers that settle many values at once."""
        cause, disputed = self._finding.cause, self._inquiry.disputed
        several = len({claim.value for claim in disputed}) > 1 and len(self._inquiry.items) > 1
        papers: dict[Paper, list[Claim]] = defaultdict(list)
        for claim in disputed:
            if claim.paper:
                papers[claim.paper].append(claim)
        if cause is Cause.ENDED:
            yield from self._renewals()
        elif cause is Cause.DOUBT and several and all(map(_offered, disputed)):
            yield Candidate("Every value is right as it was read", Confirm(as_read=True))
        elif cause in _CONFLICTS and several and len(papers) > 1:
            for paper, own in papers.items():
                others = tuple(c.term.evidence[0] for c in disputed if c.paper is not paper)
                yield Candidate(f"Those of {paper.title}", Reject(others), own[0].evidence)
        elif cause is Cause.UNSIGNED and several:
            for paper in papers:
                ruling = _correction(paper, document_kind=DocumentKind.ADDENDUM, signed=True)
                yield Candidate(f"All of {paper.title} was agreed", ruling)

    def _renewals(self) -> Iterator[Candidate]:
        ended = self._finding.about
        if ended is None or self._finding.cut:
            return
        if paper := ended.ended_by:
            yield Candidate(
                f"{paper.title} is still in force", _correction(paper, ends=None), paper.expiry
            )
        lists = {c.paper: c for c in self._finding.rivals if c.paper and c.rank is Rank.LIST}
        for other, claim in lists.items():
            if other is not ended.paper and other.supplier and self._finding.whole:
                starts = ended.dates.last + DAY
                label = f"{other.title} holds from {wording.day(starts)}"
                yield Candidate(label, _correction(other, starts=starts), claim.evidence)

    def _unknown_rows(self) -> Iterator[Candidate]:
        """A list may hold our part under a number that we do not have on file."""
        if len(self._inquiry.items) > _MOST_VALUES:
            return
        directory, seen = self._resolution.directory, set[str]()
        for claim in self._resolution.unknown_rows:
            ours = claim.supplier == self._inquiry.supplier
            if not (ours and claim.unlinked and claim.paper) or claim.unlinked.printed in seen:
                continue
            printed = claim.unlinked.printed
            seen.add(printed)
            for item in directory.parts_like(printed, self._inquiry.items):
                link = Link("item", printed, item, claim.paper.sha256)
                yield Candidate(
                    f'{item} is "{printed}" in {claim.paper.title}', link, claim.evidence
                )
                return


def _offered(claim: Claim) -> list[Value]:
    if claim.term.doubt in _NOT_TO_BE_TAKEN or claim.unlinked:
        return []
    return claim.values


def _correction(paper: Paper, **changes: DocumentKind | bool | date | None) -> CorrectDocument:
    profile = paper.profile
    as_read = CorrectDocument(
        sha256=paper.sha256,
        document_kind=paper.kind,
        supplier=paper.supplier,
        signed=paper.signed,
        starts=profile.starts.value if profile.starts else None,
        ends=profile.ends.value if profile.ends else None,
        amends=profile.amends.value if profile.amends else "",
    )
    return replace(as_read, **changes)  # type: ignore[arg-type]
