"""The repair loop: look again where a check failed, verify again, and log every attempt.

The first round reads the doubted words again, for that field alone. Later rounds, and terms that
are missing altogether, go by retrieval over the supplier's documents. Nothing is accepted that
has not passed the same checks as a first reading.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from contracts.domain.standing import RepairStep
from contracts.domain.terms import Doubt, Reading, Term
from contracts.domain.text import DocumentText, Span
from contracts.domain.values import Field
from contracts.domain.wording import FIELD_NAMES, counted, describe, listed
from contracts.verification.claims import FAILED_CHECKS, MODELLED, Claim, Paper
from contracts.verification.context import clause_at
from contracts.verification.findings import Cause
from contracts.verification.resolution import Resolution, Setting, resolve

_MOST_READINGS = 200  # in a round
_MOST_SEARCHES = 8
_HITS = 6
_NEIGHBOURS = 8  # clauses on either side: a list of tiers may run over several


@dataclass(frozen=True, slots=True)
class _Job:
    supplier: str
    field: Field
    problem: str
    papers: tuple[Paper, ...]
    term: Term | None = None  # the doubted one; None if the field is missing
    about: str = ""


def repair(
    readings: Sequence[Reading], setting: Setting, report: Callable[[str], None]
) -> Resolution:
    mender = _Mender(readings)
    resolution = resolve(readings, setting)
    for number in range(1, setting.policy.repair_rounds + 1):
        jobs = mender.untried(_jobs(resolution), number)
        if not jobs:
            continue
        report(f"Round {number}: looking again at {counted(len(jobs), 'term')}")
        if [job for job in jobs if mender.mend(job, number)]:
            resolution = resolve(list(mender.readings.values()), setting)
    return replace(
        resolution, repairs=[*resolution.repairs, *mender.steps], hints=tuple(mender.hints)
    )


def _jobs(resolution: Resolution) -> list[_Job]:
    """Least confident first, and then what is missing."""
    doubted: dict[tuple[str, Term], _Job] = {}
    missing = []
    for inquiry in resolution.inquiries:
        for claim in inquiry.disputed:
            if claim.paper and (term := _as_read(claim)):
                problem = f"{claim.citation}: {term.reason}"
                job = _Job(inquiry.supplier, claim.field, problem, (claim.paper,), term)
                doubted.setdefault((claim.paper.sha256, term), job)
        if inquiry.finding.cause is Cause.MISSING:
            own = (p for p in resolution.papers if p.supplier == inquiry.supplier)
            papers = tuple(paper for paper in own if paper.reading.document.clauses)
            field, parts = inquiry.finding.field, listed(inquiry.items)
            problem = f"No {FIELD_NAMES[field]} was read for {parts}."
            missing += [_Job(inquiry.supplier, field, problem, papers, about=parts)] * bool(papers)
    by_confidence = sorted(doubted.values(), key=lambda job: job.term.confidence if job.term else 0)
    return by_confidence + missing


def _as_read(claim: Claim) -> Term | None:
    """The term, if its doubt is about the reading. No second look settles a carve-out."""
    assert claim.paper is not None
    if claim.term.doubt not in (*FAILED_CHECKS, Doubt.UNREAD) or claim.field not in MODELLED:
        return None
    same = (t for t in claim.paper.reading.terms if t.field is claim.field)
    alike = [
        t for t in same if t.evidence == claim.term.evidence and t.doubt in (claim.term.doubt, None)
    ]
    return claim.term if claim.term in alike else next(iter(alike), None)


class _Mender:
    def __init__(self, readings: Sequence[Reading]) -> None:
        ordered = sorted(readings, key=lambda reading: reading.document.name, reverse=True)
        self.readings = {reading.document.sha256: reading for reading in ordered}
        self.steps: list[RepairStep] = []
        self.hints: list[tuple[str, Term]] = []
        self._tried: set[tuple[object, ...]] = set()

    def untried(self, jobs: list[_Job], number: int) -> list[_Job]:
        """Each job is read again once and searched for once, within the round's bounds."""
        chosen: dict[bool, list[_Job]] = {False: [], True: []}
        for job in jobs:
            searches = _searches(job, number)
            key = job.supplier, job.field, job.term, searches
            room = len(chosen[searches]) < (_MOST_SEARCHES if searches else _MOST_READINGS)
            unread = job.term is not None and job.term.doubt is Doubt.UNREAD
            if key not in self._tried and room and not (searches and unread):
                self._tried.add(key)
                chosen[searches].append(job)
        return chosen[False] + chosen[True]

    def mend(self, job: _Job, number: int) -> bool:
        if _searches(job, number):
            found, sought = self._by_search(job), f"the {FIELD_NAMES[job.field]}"
            sought += f" in {listed([paper.name for paper in job.papers])}"
        else:
            found, sought = self._by_second_reading(job), "the same words, read again"
        values = [describe(term.value) for term in found if term.value and term.verified]
        result = (
            f"Read as {listed(values)}."
            if values
            else "Still in doubt."
            if found
            else "Nothing new."
        )
        evidence = tuple(term.evidence[0] for term in found) or (
            job.term.evidence[:1] if job.term else ()
        )
        self.steps.append(
            RepairStep(
                number, job.supplier, job.field, job.problem, sought, result, bool(values), evidence
            )
        )
        return bool(found)

    def _by_second_reading(self, job: _Job) -> list[Term]:
        """A doubted term gives way only if all the words that it rests on are now accounted for."""
        assert job.term is not None
        reading = self.readings[job.papers[0].sha256]
        quoted = [evidence.span for evidence in job.term.evidence]
        if job.term not in reading.terms or not quoted:
            return []
        fresh = [t for t in _read(reading, job.field, quoted) if t.doubt not in FAILED_CHECKS]
        unread = job.term.doubt is Doubt.UNREAD
        if unread and job.term.value is None:  # the sweep saw more here than was read
            fresh = [term for term in fresh if not _is_among(term, reading.terms)]
        found = [
            [t for t in fresh if _touches(t, span)] for span in (quoted if unread else quoted[:1])
        ]
        if not all(found):
            return []
        terms = list(dict.fromkeys(term for own in found for term in own))
        self._swap(reading, job.term, [t for t in terms if not _is_among(t, reading.terms)])
        return terms

    def _by_search(self, job: _Job) -> list[Term]:
        """A missing term is added. A misquoted one gives way to the same value, rightly quoted."""
        found = []
        for sha256, spans in _search(job).items():
            reading = self.readings[sha256]
            fresh = _read(reading, job.field, spans)
            if job.term is None:
                new = [t for t in fresh if t.verified and not _is_touched(t, reading.terms)]
                found += self._add(reading, job, new)
            elif job.term.doubt is Doubt.UNGROUNDED and job.term in reading.terms:
                same = [
                    t
                    for t in fresh
                    if t.verified and (t.value, t.scope) == (job.term.value, job.term.scope)
                ]
                if same and not _is_touched(job.term, fresh):
                    self._swap(
                        reading, job.term, [t for t in same if not _is_among(t, reading.terms)]
                    )
                    found += same
        return found

    def _add(self, reading: Reading, job: _Job, new: list[Term]) -> list[Term]:
        """Words that give the term only when read with it in mind are a hint for a person."""
        from contracts.reading import propose_terms

        plain = propose_terms(reading.document, reading.profile) if new else ()
        stated = {(term.field, term.value, term.evidence[0]) for term in plain}
        sure = [term for term in new if (term.field, term.value, term.evidence[0]) in stated]
        self._swap(reading, None, sure)
        hints = [replace(term, doubt=Doubt.UNCLEAR) for term in new if term not in sure]
        self.hints += [(job.supplier, term) for term in hints]
        return sure + hints

    def _swap(self, reading: Reading, old: Term | None, new: list[Term]) -> None:
        terms = (*(term for term in reading.terms if term != old), *new)
        self.readings[reading.document.sha256] = replace(reading, terms=terms)


def _searches(job: _Job, number: int) -> bool:
    return job.term is None or number > 1


def _is_among(term: Term, terms: Sequence[Term]) -> bool:
    """A folded doubt stands for each of the passages that it quotes."""
    return term in terms or (
        not term.verified
        and any(t.doubt is term.doubt and term.evidence[0] in t.evidence for t in terms)
    )


def _touches(term: Term, span: Span) -> bool:
    return any(evidence.span.overlaps(span) for evidence in term.evidence)


def _is_touched(term: Term, terms: Sequence[Term]) -> bool:
    spans = [e.span for other in terms if other.field is term.field for e in other.evidence]
    return any(e.span.overlaps(span) for e in term.evidence[:1] for span in spans)


def _read(reading: Reading, field: Field, spans: list[Span]) -> tuple[Term, ...]:
    from contracts.reading import reread

    document = reading.document
    if field is Field.PRICE:
        spans = [*spans, *(near for span in spans for near in _neighbours(document, span))]
    return reread(document, reading.profile, field, spans)


def _neighbours(document: DocumentText, span: Span) -> Iterator[Span]:
    if clause := clause_at(document, span.start):
        place = document.clauses.index(clause)
        near = document.clauses[max(0, place - _NEIGHBOURS) : place + _NEIGHBOURS + 1]
        yield from (one.span for one in near)


def _search(job: _Job) -> dict[str, list[Span]]:
    from contracts.retrieval import ClauseIndex

    index = ClauseIndex(paper.reading.document for paper in job.papers)
    found: dict[str, list[Span]] = {}
    within = [paper.sha256 for paper in job.papers]
    for hit in index.search(job.field, about=job.about, limit=_HITS, within=within):
        found.setdefault(hit.sha256, []).append(hit.span)
    return found
