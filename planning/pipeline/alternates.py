"""An alternate needs an approval on record, and no clause that forbids it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date

from contracts.domain import wording
from contracts.domain.codec import fingerprint
from contracts.domain.questions import (
    Answer,
    Candidate,
    Confirm,
    DecideSubstitution,
    Question,
    QuestionKind,
    Reject,
)
from contracts.domain.rules import Origin
from contracts.domain.values import Field, Substitution, SubstitutionRule
from contracts.domain.wording import listed
from contracts.verification.claims import DAY, Claim
from contracts.verification.findings import Stretch
from contracts.verification.inquiries import basis_of
from contracts.verification.resolution import Resolution
from planning.domain.master import Alternate, MasterData
from planning.domain.problem import ApprovedAlternate
from planning.pipeline.needs import Needs

_UNUSED = "The plan does not use {} in place of {}."


@dataclass(frozen=True, slots=True)
class _Bar:
    """A clause that forbids an alternate, or may."""

    claim: Claim
    sites: frozenset[str] | None  # None: all
    starts: date
    sure: bool


@dataclass(slots=True)
class AlternateGate:
    master: MasterData
    resolution: Resolution
    needs: Needs
    approved: list[ApprovedAlternate] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    lapsed: list[Answer] = field(default_factory=list)

    def run(self) -> "AlternateGate":
        rows: dict[tuple[str, str], list[Alternate]] = defaultdict(list)
        for row in self.master.alternates:
            rows[row.component, row.alternate].append(row)
        for pair, own in sorted(rows.items()):
            self._decide(*pair, own)
        return self

    def _decide(self, component: str, alternate: str, rows: list[Alternate]) -> None:
        stretches = self._stretches(component)
        basis = self._basis(component)
        decisions = self._decisions(component, alternate, basis)
        bars = list(self._bars(stretches, alternate))
        users = sorted({line.parent for line in self.master.bom if line.component == component})
        approvals: dict[tuple[Alternate, Answer | None], list[str]] = defaultdict(list)
        undecided = []
        for parent in users:
            row = next((r for key in (parent, "") for r in rows if r.parent == key), None)
            answer = next((a for a, d in reversed(decisions) if d.parent in ("", parent)), None)
            if row and (answer or row.approval):
                approvals[row, answer].append(parent)
            elif row:
                undecided.append(parent)
        granted = [
            a for key, parents in approvals.items() for a in self._granted(*key, parents, decisions)
        ]
        self.approved += filter(None, (self._within(one, bars) for one in granted))
        if not (granted or undecided) or not self.needs.is_used(component):
            return
        forbidden = any(
            bar.sure and bar.sites is None and bar.starts <= self._start for bar in bars
        )
        if bars and (granted or not forbidden):
            self._ask_about_bars(component, alternate, bars, basis)
        if undecided and not forbidden:
            self._ask_for_approval(component, alternate, undecided, stretches, basis)

    @property
    def _start(self) -> date:
        return self.master.settings.start

    def _stretches(self, component: str) -> list[Stretch]:
        last = self.resolution.setting.calendar.order_days[-1]
        return [
            stretch
            for stretch in self.resolution.stretches
            if stretch.lines[0].item == component
            and stretch.dates.last >= self._start
            and stretch.dates.first <= last
        ]

    def _basis(self, component: str) -> str:
        claims = self.resolution.claims
        empty = basis_of(claims, "", (), Field.SUBSTITUTION)
        sellers = sorted(supplier for supplier, item in claims if item == component)
        each = (basis_of(claims, seller, [component], Field.SUBSTITUTION) for seller in sellers)
        return fingerprint([basis for basis in each if basis != empty])

    def _decisions(
        self, component: str, alternate: str, basis: str
    ) -> list[tuple[Answer, DecideSubstitution]]:
        """Oldest first. A refusal is safe whatever the documents have come to say."""
        current = []
        for answer in self.resolution.ledger.answers:
            ruling = answer.ruling
            if isinstance(ruling, DecideSubstitution) and (ruling.component, ruling.alternate) == (
                component,
                alternate,
            ):
                if answer.basis in ("", basis) or not ruling.approved:
                    current.append((answer, ruling))
                else:
                    self.lapsed.append(answer)
        return current

    def _granted(
        self,
        row: Alternate,
        answer: Answer | None,
        parents: list[str],
        decisions: list[tuple[Answer, DecideSubstitution]],
    ) -> Iterator[ApprovedAlternate]:
        """The last word on these parents. A ruling for some sites leaves the others alone."""
        if answer is None:
            origin = _origin(row, parents, f"approval {row.approval}", "approval on record", "")
            yield ApprovedAlternate(
                origin, tuple(parents), row.component, row.alternate, row.quantity
            )
            return
        ruling = next(ruling for given, ruling in decisions if given is answer)
        earlier = [(a, d) for a, d in decisions if a is not answer and d.parent in ("", parents[0])]
        if ruling.sites and (earlier or row.approval):
            before = earlier[-1][0] if earlier else None
            for one in self._granted(row, before, parents, earlier):
                yield from filter(None, [self._without(one, frozenset(ruling.sites))])
        if ruling.approved and (ruling.expires is None or ruling.expires >= self._start):
            citation = f"{answer.by}'s approval of {wording.day(answer.at.date())}"
            origin = _origin(row, parents, citation, f"answer by {answer.by}", answer.by)
            yield ApprovedAlternate(
                replace(origin, key=fingerprint(origin.key, ruling.sites)),
                tuple(parents),
                row.component,
                row.alternate,
                row.quantity,
                ruling.sites,
                ruling.expires,
                ruling.most,
            )

    def _bars(self, stretches: list[Stretch], alternate: str) -> Iterator[_Bar]:
        for stretch in stretches:
            forbidding = [
                (held.claim, True)
                for held in stretch.held
                if isinstance(held.value, Substitution)
                and held.value.rule is SubstitutionRule.FORBIDDEN
            ]
            doubted = [
                (claim, False)
                for finding in stretch.findings
                if finding.field is Field.SUBSTITUTION and finding.held is None
                for claim in finding.disputed
            ]
            for claim, sure in (*forbidding, *doubted):
                if self._is_about(claim, alternate) and not self._is_excepted(
                    alternate, claim, stretch
                ):
                    placed = claim.narrowness.place or (claim.paper and claim.paper.profile.places)
                    sites = (
                        frozenset(line.site for line in stretch.lines)
                        if placed and stretch.lines[0].site
                        else None
                    )
                    yield _Bar(claim, sites, stretch.dates.first, sure)

    def _named_in(self, claim: Claim) -> tuple[str, ...]:
        named = claim.value.alternate if isinstance(claim.value, Substitution) else None
        match = self.resolution.directory.part(named, claim.supplier) if named else None
        return match.codes if match and match.sure else ()

    def _is_about(self, claim: Claim, alternate: str) -> bool:
        return alternate in (self._named_in(claim) or (alternate,))

    def _is_excepted(self, alternate: str, ban: Claim, stretch: Stretch) -> bool:
        """A signed clause that allows this very part, and is no older, outweighs a general ban."""
        return ban.signed and any(
            isinstance(held.value, Substitution)
            and held.value.rule is not SubstitutionRule.FORBIDDEN
            and held.claim.signed
            and held.claim.effective >= ban.effective
            and alternate in self._named_in(held.claim)
            for held in stretch.held
        )

    def _within(self, one: ApprovedAlternate | None, bars: list[_Bar]) -> ApprovedAlternate | None:
        for bar in bars:
            if one is None:
                break
            if bar.starts > self._start:
                one = replace(one, expires=min(one.expires or date.max, bar.starts - DAY))
            else:
                one = None if bar.sites is None else self._without(one, bar.sites)
        return one

    def _without(self, one: ApprovedAlternate, sites: frozenset[str]) -> ApprovedAlternate | None:
        plants = one.sites or {s.site for s in self.master.production if s.item in one.parents}
        left = tuple(sorted(set(plants) - sites))
        return replace(one, sites=left) if left else None

    def _ask_about_bars(self, component: str, alternate: str, bars: list[_Bar], basis: str) -> None:
        claim, key = bars[0].claim, fingerprint("barred", component, alternate)
        policy = self.resolution.setting.policy
        if self.resolution.ledger.confirms(key, basis, QuestionKind.SUBSTITUTION):
            return
        evidence = tuple(dict.fromkeys(e for bar in bars for e in bar.claim.evidence[:1]))
        verb = "forbids substitution" if bars[0].sure else "may restrict substitution"
        self.questions.append(
            Question(
                key=key,
                basis=basis,
                kind=QuestionKind.CONFLICT,
                field=Field.SUBSTITUTION,
                text=f"Does {claim.citation}, which {verb}, rule out {alternate} for {component}?",
                blocking=False,
                role=policy.role_for(QuestionKind.SUBSTITUTION),
                supplier=claim.supplier,
                items=(component,),
                evidence=evidence,
                candidates=(
                    Candidate(f"Yes: {alternate} may not be used", Confirm(), evidence),
                    Candidate("No: these words do not bind our choice", Reject(evidence), evidence),
                ),
                assumption=_UNUSED.format(alternate, component),
            )
        )

    def _ask_for_approval(
        self,
        component: str,
        alternate: str,
        parents: list[str],
        stretches: list[Stretch],
        basis: str,
    ) -> None:
        clauses = [h.claim for s in stretches for h in s.held if h.field is Field.SUBSTITUTION]
        both = (*self._stretches(alternate), *stretches)
        clauses += [held.claim for s in both for held in s.held if held.field is Field.PRICE]
        evidence = tuple(dict.fromkeys(e for claim in clauses for e in claim.evidence[:1]))
        approve = DecideSubstitution(
            True, component, alternate, parents[0] if len(parents) == 1 else ""
        )
        self.questions.append(
            Question(
                key=fingerprint("alternate", component, alternate, parents),
                basis=basis,
                kind=QuestionKind.SUBSTITUTION,
                field=Field.SUBSTITUTION,
                text=f"May {alternate} be used in place of {component} in {listed(parents)}?",
                blocking=False,
                role=self.resolution.setting.policy.role_for(QuestionKind.SUBSTITUTION),
                supplier=clauses[0].supplier if clauses else "",
                items=(component, alternate),
                evidence=evidence,
                candidates=(
                    Candidate(f"Approve {alternate}", approve, evidence),
                    Candidate(f"Refuse {alternate}", replace(approve, approved=False), evidence),
                ),
                assumption=_UNUSED.format(alternate, component),
            )
        )


def _origin(row: Alternate, parents: list[str], citation: str, resolved_by: str, by: str) -> Origin:
    return Origin(
        key=fingerprint("alternate", row.component, row.alternate, parents),
        field=Field.SUBSTITUTION,
        text=f"The approval of {row.alternate} in place of {row.component}",
        citation=citation,
        resolved_by=resolved_by,
        answered_by=by or f"approval {row.approval}",
    )
