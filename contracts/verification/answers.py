"""Which answers still count, and what they do to the claims."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime

from contracts.domain.codec import fingerprint, to_data
from contracts.domain.questions import (
    Answer,
    Confirm,
    CorrectDocument,
    DecideSubstitution,
    GatePolicy,
    Link,
    QuestionKind,
    Reject,
    Role,
    SetTerm,
)
from contracts.domain.rules import DateRange
from contracts.domain.terms import Term
from contracts.domain.text import Evidence
from contracts.domain.values import Field, Volume, VolumeRebate
from contracts.verification.claims import UNDATED, Claim, Footing, Rank
from contracts.verification.doubts import kind_of
from contracts.verification.findings import Cause
from contracts.verification.inquiries import ClaimsByItem, Inquiry, basis_of
from contracts.verification.linking import Lines, by_part
from contracts.verification.names import squashed
from contracts.verification.papers import Links

_PINNED = "pinned"
_PIN_LENGTH = 8
KINDS_OF_FIELD = {
    Field.PENALTY: QuestionKind.PENALTY_OR_REBATE,
    Field.REBATE: QuestionKind.PENALTY_OR_REBATE,
    Field.SUBSTITUTION: QuestionKind.SUBSTITUTION,
}


def may_answer(answer: Answer, kind: QuestionKind, policy: GatePolicy) -> bool:
    return answer.role is Role.LEGAL or policy.role_for(kind) is Role.ANALYST


def challenge_key(
    supplier: str, item: str, field: Field, evidence: Sequence[Evidence], fallback: str = ""
) -> str:
    place = [(e.sha256, e.start, e.end) for e in evidence[:1]] or fallback
    return fingerprint(QuestionKind.CHALLENGE, supplier, item, field, place)


def pinned_basis(claims: ClaimsByItem, terms: Iterable[tuple[str, str, Field]]) -> str:
    """A basis that can be checked without its question, for those that a run does not raise."""
    return " ".join([_PINNED, *sorted({_pin(claims, *term) for term in terms})])


def _pin(claims: ClaimsByItem, supplier: str, item: str, field: Field) -> str:
    term, documents = fingerprint(supplier, item, field), basis_of(claims, supplier, [item], field)
    return f"{term[:_PIN_LENGTH]}:{documents[:_PIN_LENGTH]}"


def _moment(answer: Answer) -> datetime:
    return answer.at if answer.at.tzinfo else answer.at.replace(tzinfo=UTC)


class Ledger:
    """The answers on record. One to a question counts once that question is met again."""

    def __init__(self, answers: Sequence[Answer], policy: GatePolicy, lines: Lines) -> None:
        self._policy, self._lines = policy, lines
        self.refused: list[Answer] = []
        self.answers = [a for a in sorted(answers, key=_moment) if self._in_role(a)]
        self._waiting: dict[str, list[Answer]] = defaultdict(list)
        for answer in self.answers:
            self._waiting[answer.question].append(answer)
        self._unasked = self._waiting.pop("", [])
        self._set: dict[Answer, list[Claim]] = {}
        self._rejected: set[str] = set()
        self._as_read: dict[str, Answer] = {}
        self._partly_answered: set[str] = set()
        self.confirmed: set[str] = set()
        self.lapsed: list[Answer] = []

    def _in_role(self, answer: Answer) -> bool:
        match answer.ruling:
            case DecideSubstitution():
                kind: QuestionKind | None = QuestionKind.SUBSTITUTION
            case SetTerm(field=field):
                kind = KINDS_OF_FIELD.get(field)
            case Link():
                kind = QuestionKind.LINK
            case _:
                kind = None
        return kind is None or self._allowed(answer, kind)

    def _allowed(self, answer: Answer, kind: QuestionKind) -> bool:
        allowed = may_answer(answer, kind, self._policy)
        if not allowed and answer not in self.refused:
            self.refused.append(answer)
        return allowed

    def _standing(self) -> Iterable[Answer]:
        """A later answer of another kind takes back a link or a correction."""
        for answer in self.answers:
            last = self._waiting[answer.question][-1] if answer.question else answer
            if not isinstance(last.ruling, Reject) or last is answer:
                yield answer

    def links(self) -> Links:
        links = (a.ruling for a in self._standing() if isinstance(a.ruling, Link))
        return {(link.sha256, link.table, squashed(link.printed)): link.code for link in links}

    def corrections(self) -> dict[str, CorrectDocument]:
        rulings = (answer.ruling for answer in self._standing())
        return {r.sha256: r for r in rulings if isinstance(r, CorrectDocument)}

    def take(self, inquiries: Iterable[Inquiry]) -> bool:
        """Accept the answers to these inquiries. Returns whether any changes a claim."""
        changed = False
        for inquiry in inquiries:
            given = self._waiting.get(inquiry.key, [])
            current = [a for a in given if a.basis in ("", inquiry.basis)]
            self._waiting[inquiry.key] = [a for a in given if a not in current]
            current = [answer for answer in current if self._allowed(answer, inquiry.kind)]
            for answer in _prevailing(current):
                changed |= self._obey(answer, inquiry)
        return changed

    def _obey(self, answer: Answer, inquiry: Inquiry) -> bool:
        ruling, disputed = answer.ruling, inquiry.disputed
        if isinstance(ruling, SetTerm):
            linking = inquiry.finding.cause is Cause.UNLINKED
            settles = frozenset(c.key for c in disputed if not linking or c.field is ruling.field)
            overtaken = inquiry.finding.cause is Cause.OVERTAKEN
            footing = Footing.INFORMED if overtaken else Footing.GAP
            self._set[answer] = self._claims_of(answer, ruling, settles, footing)
            self._partly_answered.add(inquiry.key)
        elif isinstance(ruling, Reject):
            struck = _quoted(disputed, ruling.evidence) if ruling.evidence else disputed
            self._rejected |= {claim.key for claim in struck}
        elif isinstance(ruling, Confirm) and ruling.as_read:
            self._as_read |= {claim.key: answer for claim in disputed if claim.value}
            self._partly_answered.add(inquiry.key)
        else:
            self.confirmed |= {inquiry.key} if isinstance(ruling, Confirm) else set()
            return False
        return True

    def take_unasked(self, claims: ClaimsByItem) -> bool:
        """Accept corrections, and answers to questions that only a person or the solver asks."""
        waiting = [answer for answers in self._waiting.values() for answer in _prevailing(answers)]
        taken = [answer for answer in waiting if _needs_no_question(answer)] + self._unasked
        self._unasked, changed = [], False
        for answer in taken:
            ruling = answer.ruling
            if isinstance(ruling, SetTerm) and not self._still_pinned(answer, ruling, claims):
                self._set[answer] = self._claims_of(answer, ruling, frozenset(), Footing.STALE)
                self.lapsed.append(answer)
                changed = True
            elif isinstance(ruling, SetTerm):
                quoted = _quoted(
                    _of_supplier(claims, ruling.supplier), ruling.evidence, ruling.field
                )
                challenged = self._challenged(answer, claims)
                settles = frozenset(c.key for c in self._strikable(answer, quoted + challenged))
                self._set.setdefault(
                    answer, self._claims_of(answer, ruling, settles, Footing.UNASKED)
                )
                changed = True
            elif isinstance(ruling, Reject):
                everything = _of_supplier(claims, "")
                struck = _quoted(everything, ruling.evidence) or self._challenged(answer, claims)
                self._rejected |= {claim.key for claim in self._strikable(answer, struck)}
                changed |= bool(struck)
        return changed

    def take_unmet(self, claims: ClaimsByItem) -> bool:
        """An answer whose question has gone still stands, unless its documents have changed."""
        changed = False
        for answer in self._unheard():
            ruling = answer.ruling
            if isinstance(ruling, SetTerm):
                items = ruling.items or self._lines.of.get(ruling.supplier, {})
                if answer.basis == basis_of(claims, ruling.supplier, items, ruling.field):
                    self._set[answer] = self._claims_of(answer, ruling, frozenset(), Footing.GAP)
                    changed = True
        return changed

    def close(self, inquiries: Iterable[Inquiry]) -> None:
        """Note the answers that no longer count."""
        asked = {inquiry.key for inquiry in inquiries}
        self.lapsed += [
            answer
            for answer in self._unheard()
            if isinstance(answer.ruling, SetTerm) or answer.question in asked
        ]

    def _unheard(self) -> list[Answer]:
        waiting = (a for answers in self._waiting.values() for a in _prevailing(answers))
        return [answer for answer in waiting if answer not in self._set]

    def _still_pinned(self, answer: Answer, ruling: SetTerm, claims: ClaimsByItem) -> bool:
        if not answer.basis.startswith(_PINNED):
            return True
        pinned = dict(pin.partition(":")[::2] for pin in answer.basis.split()[1:])
        items = ruling.items or self._lines.of.get(ruling.supplier, {})
        now = (_pin(claims, ruling.supplier, item, ruling.field).split(":") for item in items)
        return all(pinned.get(term, documents) == documents for term, documents in now)

    def _challenged(self, answer: Answer, claims: ClaimsByItem) -> list[Claim]:
        if not answer.question:
            return []
        return [
            claim
            for (supplier, item), own in claims.items()
            for claim in own
            if challenge_key(supplier, item, claim.field, claim.term.evidence) == answer.question
        ]

    def _strikable(self, answer: Answer, claims: Iterable[Claim]) -> list[Claim]:
        kinds = ((c, KINDS_OF_FIELD.get(c.field) or (c.term.doubt and kind_of(c))) for c in claims)
        return [claim for claim, kind in kinds if not kind or self._allowed(answer, kind)]

    def _claims_of(
        self, answer: Answer, ruling: SetTerm, settles: frozenset[str], footing: Footing
    ) -> list[Claim]:
        lines = self._lines.within(ruling.supplier, ruling.items or None, ruling.sites or None)
        volume = ruling.value.above if isinstance(ruling.value, VolumeRebate) else ruling.value
        total = isinstance(volume, Volume) and (
            volume.shared or bool(volume.quantity.currency and not ruling.items)
        )
        claim = Claim(
            key=fingerprint(to_data(answer)),
            term=Term(ruling.field, ruling.value, ruling.evidence),
            lines=lines,
            dates=DateRange(ruling.starts or UNDATED, ruling.ends or date.max),
            effective=ruling.starts or UNDATED,
            rank=Rank.ANSWER,
            answer=answer,
            pooled=total or ruling.field is Field.ORDER_INTERVAL,
            settles=settles,
            footing=footing,
        )
        return by_part(claim) if lines else []

    def confirms(self, key: str, basis: str, kind: QuestionKind) -> bool:
        last = self._last_to(key, kind)
        return last is not None and last.ruling == Confirm() and last.basis in ("", basis)

    def rejects(self, key: str, kind: QuestionKind) -> bool:
        last = self._last_to(key, kind)
        return last is not None and isinstance(last.ruling, Reject)

    def _last_to(self, key: str, kind: QuestionKind) -> Answer | None:
        given = [a for a in self.answers if a.question == key and self._allowed(a, kind)]
        return given[-1] if given else None

    def key_for(self, inquiry: Inquiry) -> str:
        """What an answer left open is a question of its own, so that both answers stand."""
        key = inquiry.key
        while key in self._partly_answered:
            key = fingerprint(key, inquiry.finding.field, inquiry.items)
        return key

    def applied(self, claims: Iterable[Claim]) -> list[Claim]:
        """The documents' claims as the answers leave them, then the answers' own, oldest first."""
        kept = [claim for claim in claims if claim.key not in self._rejected]
        for index, claim in enumerate(kept):
            if answer := self._as_read.get(claim.key):
                term = replace(claim.term, doubt=None, alternatives=())
                kept[index] = replace(claim, term=term, answer=answer)
        return kept

    def set_claims(self) -> list[Claim]:
        return [claim for answer in self.answers for claim in self._set.get(answer, ())]


def _needs_no_question(answer: Answer) -> bool:
    """Quoted words name their own document, so rejecting them cannot go stale."""
    quotes = isinstance(answer.ruling, Reject) and bool(answer.ruling.evidence)
    return quotes or not answer.basis or answer.basis.startswith(_PINNED)


def _prevailing(answers: list[Answer]) -> list[Answer]:
    """Of answers to one question, the last; with any other terms that were set since it changed."""
    kept: list[Answer] = []
    for answer in reversed(answers):
        if kept and not (
            isinstance(answer.ruling, SetTerm) and isinstance(kept[-1].ruling, SetTerm)
        ):
            break
        kept.append(answer)
    return kept[::-1]


def _of_supplier(claims: ClaimsByItem, supplier: str) -> list[Claim]:
    found = (claim for (s, _), own in claims.items() if supplier in ("", s) for claim in own)
    return list(dict.fromkeys(found))


def _quoted(
    claims: Sequence[Claim], evidence: tuple[Evidence, ...], field: Field | None = None
) -> list[Claim]:
    """One sentence may state several terms, so an exact quote beats one that merely touches."""
    touched = [claim for claim in claims if field in (None, claim.field) and claim.quotes(evidence)]
    return [claim for claim in touched if claim.term.evidence[0] in evidence] or touched
