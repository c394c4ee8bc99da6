"""Folds findings into inquiries: one for each cause, however many parts it touches."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from contracts.domain.codec import fingerprint
from contracts.domain.questions import QuestionKind
from contracts.domain.rules import Line
from contracts.domain.values import Field
from contracts.verification.claims import REQUIRED, Claim
from contracts.verification.doubts import kind_of
from contracts.verification.findings import Cause, Finding, Sighting
from contracts.verification.names import squashed

ClaimsByItem = Mapping[tuple[str, str], Sequence[Claim]]

_KINDS = {
    Cause.UNLINKED: QuestionKind.LINK,
    Cause.UNIT: QuestionKind.UNIT,
    Cause.CURRENCY: QuestionKind.UNIT,
    Cause.TIE: QuestionKind.CONFLICT,
    Cause.MERGED: QuestionKind.CONFLICT,
    Cause.OVERTAKEN: QuestionKind.CONFLICT,
    Cause.UNSIGNED: QuestionKind.UNSIGNED_CHANGE,
    Cause.CONDITION: QuestionKind.CARVE_OUT,
}
_GRAVEST_FIRST = (
    QuestionKind.PENALTY_OR_REBATE,
    QuestionKind.CARVE_OUT,
    QuestionKind.MISSING,
    QuestionKind.UNCLEAR,
)


@dataclass(frozen=True, slots=True)
class Inquiry:
    key: str
    basis: str
    sightings: tuple[Sighting, ...]

    @property
    def finding(self) -> Finding:
        """The finding that speaks for the rest."""
        return min((sighting.finding for sighting in self.sightings), key=_precedence)

    @property
    def kind(self) -> QuestionKind:
        return _kind(self.finding)

    @property
    def lines(self) -> tuple[Line, ...]:
        return tuple(sorted({line for sighting in self.sightings for line in sighting.lines}))

    @property
    def items(self) -> tuple[str, ...]:
        return tuple(sorted({line.item for line in self.lines} - {""}))

    @property
    def supplier(self) -> str:
        suppliers = {line.supplier for line in self.lines}
        return suppliers.pop() if len(suppliers) == 1 else ""

    @property
    def disputed(self) -> tuple[Claim, ...]:
        return tuple(dict.fromkeys(c for s in self.sightings for c in s.finding.disputed))


def _kind(finding: Finding) -> QuestionKind:
    if finding.cause is Cause.DOUBT:
        return kind_of(finding.disputed[0])
    return _KINDS.get(finding.cause, QuestionKind.MISSING)


def _precedence(finding: Finding) -> tuple[int, int]:
    kind = _kind(finding)
    gravity = _GRAVEST_FIRST.index(kind) if kind in _GRAVEST_FIRST else 0
    return gravity, REQUIRED.index(finding.field) if finding.field in REQUIRED else len(REQUIRED)


def fold(sightings: Iterable[Sighting], claims: ClaimsByItem) -> list[Inquiry]:
    groups: dict[tuple[str, ...], list[Sighting]] = defaultdict(list)
    for sighting in sightings:
        groups[_cause(sighting)].append(sighting)
    inquiries = []
    for cause, group in sorted(groups.items()):
        # Once one name in a document is linked, the rest are a question of their own.
        unlinked = (claim.unlinked for sighting in group for claim in sighting.finding.disputed)
        printed = sorted({squashed(one.printed) for one in unlinked if one})
        inquiry = Inquiry(fingerprint(*cause, printed), "", tuple(group))
        inquiries.append(Inquiry(inquiry.key, _basis(inquiry, claims), inquiry.sightings))
    return inquiries


def _cause(sighting: Sighting) -> tuple[str, ...]:
    finding = sighting.finding
    supplier = sighting.lines[0].supplier if sighting.lines else ""
    if finding.cause is Cause.UNLINKED:
        claim = finding.disputed[0]
        assert claim.unlinked is not None
        return finding.cause.name, claim.unlinked.table, *_names([claim])
    if about := finding.about:
        ended_by = about.ended_by if finding.cause is Cause.ENDED else None
        paper = finding.cut.by if finding.cut else ended_by or about.paper
        return finding.cause.name, supplier, paper.name if paper else ""
    if finding.cause is Cause.CURRENCY:
        return finding.cause.name, supplier, finding.detail, *_names(finding.disputed)
    rivals = finding.rivals if finding.cause is Cause.OVERTAKEN else ()
    names = _names((*finding.disputed, *rivals))
    if finding.cause is Cause.DOUBT and finding.disputed[0].term.on_supplier:
        names.append("the supplier pays")
    return finding.cause.name, supplier, finding.field, finding.detail, *names


def _names(claims: Iterable[Claim]) -> list[str]:
    return sorted({claim.paper.name if claim.paper else "an answer" for claim in claims})


def _basis(inquiry: Inquiry, claims: ClaimsByItem) -> str:
    finding = inquiry.finding
    if finding.cause is Cause.UNLINKED:
        return fingerprint(sorted({c.paper.sha256 for c in inquiry.disputed if c.paper}))
    return basis_of(claims, inquiry.supplier, inquiry.items, finding.field)


def basis_of(claims: ClaimsByItem, supplier: str, items: Iterable[str], field: Field) -> str:
    """A name for the documents that state this field for these items, or set their dates."""
    papers = {
        paper
        for item in items
        for claim in claims.get((supplier, item), ())
        if claim.field is field and not claim.unlinked
        for paper in (claim.paper, *(cut.by for cut in claim.cuts))
        if paper
    }
    return fingerprint(sorted({sha for p in papers for sha in (p.sha256, *p.rests_on)}))
