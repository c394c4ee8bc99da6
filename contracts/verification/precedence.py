"""Layer 3: which of several claims on one line, field and day holds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from contracts.domain.questions import GatePolicy, QuestionKind, Role
from contracts.domain.rules import DateRange, Line
from contracts.domain.terms import Doubt
from contracts.domain.values import Field, Substitution, SubstitutionRule, Value
from contracts.verification.claims import (
    CLASS_A,
    FAILED_CHECKS,
    MODELLED,
    UNDATED,
    Claim,
    Footing,
    Rank,
)
from contracts.verification.conversion import Converter, UnconvertibleError
from contracts.verification.doubts import has_no_safe_side, kind_of
from contracts.verification.findings import Beaten, Cause, Finding, Held
from contracts.verification.merge import Calendar, alike, strictest
from contracts.verification.ranking import foremost, may_be_later, why_older

_SIGNED_WINS = "signed term over an unsigned one"
_STRICTNESS = [SubstitutionRule.ALLOWED, SubstitutionRule.WITH_APPROVAL, SubstitutionRule.FORBIDDEN]


@dataclass(frozen=True, slots=True)
class Bench:
    """What every decision is made against."""

    converter: Converter
    calendar: Calendar
    policy: GatePolicy


class Decision(NamedTuple):
    held: Held | None = None
    findings: tuple[Finding, ...] = ()


class Judge:
    """Decides for one line. `under_contract` says that a signed document is in force on it."""

    def __init__(self, bench: Bench, line: Line, *, under_contract: bool, committed: bool) -> None:
        self._bench, self._line = bench, line
        self._under_contract, self._committed = under_contract, committed

    def decide(self, claims: Sequence[Claim]) -> Decision:
        answers = [claim for claim in claims if claim.answer and claim.paper is None]
        policies = [claim for claim in claims if claim.rank is Rank.POLICY]
        documents = [claim for claim in claims if Rank.POLICY < claim.rank < Rank.ANSWER]
        decision = self._among_documents(documents)
        if answers:
            decision = self._answered(answers, documents, decision)
        for claim in policies:
            decision = self._under_policy(decision, claim)
        return decision

    def _among_documents(self, claims: list[Claim]) -> Decision:
        signed = [claim for claim in claims if claim.signed]
        unsigned = [claim for claim in claims if not claim.signed]
        if not signed:
            return self._unopposed(unsigned) if unsigned else Decision()
        held, findings = self._by_precedence(signed)
        if held is None:
            return Decision(None, tuple(_offering(finding, unsigned) for finding in findings))
        lent = {claim.key for claim in signed}
        unsigned = [claim for claim in unsigned if claim.key not in lent]
        later = [claim for claim in unsigned if may_be_later(claim, held.claim)]
        older = [Beaten(c, why_older(c, held.claim)) for c in unsigned if c not in later]
        if older and not held.beaten and len(held.claims) == 1:
            dated = any(UNDATED < c.effective < held.claim.effective for c, _ in older)
            held = replace(held, resolved_by="later effective date" if dated else _SIGNED_WINS)
        held = replace(held, beaten=held.beaten + tuple(older))
        guarded = self._guard(held, later) if later else Decision(held)
        return Decision(guarded.held, findings + guarded.findings)

    def _by_precedence(self, claims: list[Claim]) -> Decision:
        claims, beaten, resolved_by = foremost(claims)
        doubted = [claim for claim in claims if self._doubted(claim)]
        if doubted:
            rivals = (*(c for c in claims if c not in doubted), *(claim for claim, _ in beaten))
            return Decision(None, tuple(self._doubt(claim, rivals) for claim in doubted))
        held, findings = self._among_equals(claims, resolved_by)
        return Decision(held and replace(held, beaten=tuple(beaten)), findings)

    def _doubted(self, claim: Claim) -> bool:
        unsure = claim.term.doubt not in (None, Doubt.TIED)
        return unsure or claim.value is None or claim.unlinked is not None

    def _doubt(self, claim: Claim, rivals: tuple[Claim, ...]) -> Finding:
        cause = Cause.UNLINKED if claim.unlinked else Cause.DOUBT
        closes = has_no_safe_side(claim, committed=self._committed)
        return Finding(cause, claim.field, closes, (claim,), rivals)

    def _among_equals(self, claims: list[Claim], resolved_by: str) -> Decision:
        field = claims[0].field
        options: list[tuple[Claim, Value, Value]] = []
        for claim in claims:
            for value in claim.values:
                try:
                    options.append((claim, value, self._measure(value)))
                except UnconvertibleError as error:
                    cause = Cause.UNIT if error.unit else Cause.CURRENCY
                    closes = field in MODELLED
                    return Decision(
                        None, (Finding(cause, field, closes, (claim,), (), None, str(error)),)
                    )
        _, value, measured = options[0]
        if all(self._alike(measured, other) for _, _, other in options[1:]):
            return Decision(Held(value, measured, tuple(claims), resolved_by))
        if field not in CLASS_A and field is not Field.SUBSTITUTION:
            return Decision(None, (Finding(Cause.TIE, field, field in MODELLED, tuple(claims)),))
        held = self._merged(options, "strictest of tied values")
        return Decision(held, (Finding(Cause.MERGED, field, False, tuple(claims), held=held),))

    def _merged(self, options: list[tuple[Claim, Value, Value]], resolved_by: str) -> Held:
        merged = self._strictest(options[0][0].field, [measured for _, _, measured in options])
        options = sorted(options, key=lambda option: option[2] != merged)
        claims = tuple(dict.fromkeys(claim for claim, _, _ in options))
        value = options[0][1] if options[0][2] == merged else merged
        return Held(value, merged, claims, resolved_by, merged=True)

    def _guard(self, held: Held, later: list[Claim]) -> Decision:
        """A later unsigned document may tighten a signed term, but never loosens it."""
        theirs, findings = self._by_precedence(later)
        if theirs is None:
            held = self._wary_of(later, findings, held) or held
            return Decision(held, tuple(_harmless(finding, held) for finding in findings))
        if self._alike(theirs.measured, held.measured):
            return Decision(held)
        tightened = self.tightened(held, theirs, "tightened by a later unsigned document")
        if tightened is None:
            lost = tuple(Beaten(claim, "being unsigned") for claim in theirs.claims)
            tightened = replace(held, resolved_by=_SIGNED_WINS, beaten=held.beaten + lost)
        finding = Finding(Cause.UNSIGNED, held.field, False, theirs.claims, held.claims, tightened)
        return Decision(tightened, (finding,))

    def _wary_of(
        self, unsigned: list[Claim], findings: tuple[Finding, ...], held: Held | None
    ) -> Held | None:
        """While the latest unsigned word is in doubt, the strictest thing that they say is kept."""
        for claim in unsigned if findings[0].field in CLASS_A else ():
            if claim.value and claim.term.doubt not in FAILED_CHECKS and not claim.unlinked:
                theirs, _ = self._among_equals([claim], "an unsigned document, to be safe")
                if theirs:
                    held = (
                        self.tightened(held, theirs, theirs.resolved_by) or held if held else theirs
                    )
        return held

    def tightened(self, held: Held, other: Held, resolved_by: str) -> Held | None:
        if held.field not in CLASS_A and held.field is not Field.SUBSTITUTION:
            return None
        options = [(one.claim, one.value, one.measured) for one in (held, other)]
        merged = self._merged(options, resolved_by)
        if self._alike(merged.measured, held.measured):
            return None
        lost = Beaten(held.claim, "a stricter value elsewhere")
        return replace(merged, beaten=(lost, *held.beaten))

    def _unopposed(self, claims: list[Claim]) -> Decision:
        """No signed document has this term. Passing words still do not rewrite a contract."""
        held, findings = self._by_precedence(claims)
        winners = held.claims if held else [c for f in findings for c in f.disputed]
        informal = all(claim.rank is Rank.INFORMAL for claim in winners)
        field = claims[0].field
        if not (self._under_contract and informal) or field not in MODELLED:
            return Decision(held, findings)
        if held is None:
            held = self._wary_of(claims, findings, None)
            return Decision(held, tuple(_harmless(finding, held) for finding in findings))
        held = held if field is not Field.COMMITMENT else None
        return Decision(
            held, findings or (Finding(Cause.UNSIGNED, field, False, tuple(winners), (), held),)
        )

    def _answered(self, answers: list[Claim], documents: list[Claim], before: Decision) -> Decision:
        answers = [claim for claim in answers if _bears_on(claim, before)]
        if not answers:
            return before
        *earlier, last = answers
        assert last.answer is not None
        for_legal = tuple(f for f in before.findings if f.closes and self._is_for_legal(f))
        if for_legal and last.answer.role is not Role.LEGAL:
            return Decision(None, for_legal)
        held, findings = self._among_equals([last], f"answer by {last.answer.by}")
        if held is None:
            return Decision(None, findings)
        beaten = [Beaten(claim, "a later answer") for claim in reversed(earlier)]
        beaten += [Beaten(claim, f"the answer by {last.answer.by}") for claim in documents]
        held = replace(held, beaten=tuple(beaten))
        signed = before.held
        if last.footing is Footing.GAP:  # an unsigned change that it was not about is still open
            unsigned = (c for f in before.findings if f.cause is Cause.UNSIGNED for c in f.disputed)
            later = [claim for claim in unsigned if claim.key not in last.settles]
            return self._guard(held, later) if later else Decision(held)
        if last.footing is Footing.STALE:
            return self._reopened(held, before)
        if (
            signed
            and _overlooks(last, signed.claim)
            and not self._alike(signed.measured, held.measured)
        ):
            return Decision(
                held, (Finding(Cause.OVERTAKEN, held.field, False, (), (signed.claim, last), held),)
            )
        return Decision(held)

    def _reopened(self, answered: Held, before: Decision) -> Decision:
        """The documents have changed under a correction. Until it is renewed, both must be kept."""
        now = before.held
        if now is None or self._alike(now.measured, answered.measured):
            return before if now or before.findings else Decision(answered)
        held = None
        if now.field in CLASS_A:
            held = (
                self.tightened(now, answered, "stricter of a document and an earlier answer") or now
            )
        closes = held is None and now.field in MODELLED
        finding = Finding(
            Cause.OVERTAKEN, now.field, closes, (), (*now.claims[:1], answered.claim), held
        )
        return Decision(held, (finding,))

    def _is_for_legal(self, finding: Finding) -> bool:
        kind = kind_of(finding.disputed[0]) if finding.cause is Cause.DOUBT else None
        reserved = kind in (QuestionKind.CARVE_OUT, QuestionKind.PENALTY_OR_REBATE)
        return kind is not None and reserved and self._bench.policy.role_for(kind) is Role.LEGAL

    def _under_policy(self, decision: Decision, claim: Claim) -> Decision:
        held, findings = decision
        if held is None and any(finding.closes for finding in findings):
            return decision
        ours, doubts = self._by_precedence([claim])
        findings += tuple(_harmless(finding, held) for finding in doubts)
        if ours is None:
            return Decision(held, findings)
        if held is None:
            return Decision(replace(ours, resolved_by="internal policy"), findings)
        tightened = self.tightened(held, ours, "tightened by internal policy")
        return Decision(replace(tightened, merged=False) if tightened else held, findings)

    def _measure(self, value: Value) -> Value:
        return self._bench.converter.measure(value, self._line.item)

    def _alike(self, one: Value, other: Value) -> bool:
        return alike(one, other, self._bench.calendar, self._line.supplier)

    def _strictest(self, field: Field, values: list[Value]) -> Value:
        if rules := [value for value in values if isinstance(value, Substitution)]:
            return max(rules, key=lambda value: _STRICTNESS.index(value.rule))
        return strictest(field, values, self._bench.calendar, self._line.supplier)


def _bears_on(answer: Claim, before: Decision) -> bool:
    """An answer to a question holds where that question arises, or where nothing else does."""
    if answer.footing is not Footing.GAP or before == Decision():
        return True
    return any(c.key in answer.settles for finding in before.findings for c in finding.disputed)


def _overlooks(answer: Claim, signed: Claim) -> bool:
    """An answer with no dates of its own may not have been meant for a season or a later change."""
    assert answer.answer is not None
    if (
        answer.footing is not Footing.UNASKED
        or not signed.signed
        or signed.quotes(answer.term.evidence)
    ):
        return False
    if signed.term.season:
        return answer.dates == DateRange()
    return signed.effective > max(answer.answer.at.date(), answer.dates.first)


def _offering(finding: Finding, claims: list[Claim]) -> Finding:
    return replace(finding, rivals=(*finding.rivals, *claims))


def _harmless(finding: Finding, held: Held | None) -> Finding:
    rivals = (*(held.claims if held else ()), *finding.rivals)
    return replace(finding, closes=False, rivals=rivals, held=held)
