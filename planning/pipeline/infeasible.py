"""Layer 4's question: what to ask when the terms, as they stand, allow no plan."""

from dataclasses import replace

from contracts.domain.codec import fingerprint
from contracts.domain.questions import Candidate, Confirm, Question, QuestionKind, SetTerm
from contracts.domain.values import Field
from contracts.domain.wording import describe
from contracts.verification.answers import pinned_basis
from planning.domain.explanation import ConflictMember, Diagnosis
from planning.domain.outcome import Outcome, Status
from planning.pipeline.verifying import Verified

_MOST_PINNED_ITEMS = 20
_MOST_QUOTES = 12
_DECIDED_FOR_SAFETY = (QuestionKind.CONFLICT, QuestionKind.UNSIGNED_CHANGE)


def at_the_gate(outcome: Outcome, checked: Verified) -> Outcome:
    diagnosis, questions = outcome.diagnosis, outcome.verdict.questions
    assert diagnosis is not None
    items = {item for member in diagnosis.conflict for item in member.items}
    lapses = [
        q for q in questions if q.key in checked.lapses and (not items or items & set(q.items))
    ]
    if lapses:  # it is terms that are lacking, not terms that conflict
        raised = tuple(map(_blocking, lapses))
        status, shown = Status.NEEDS_REVIEW, None
    else:
        merges = [q for q in questions if any(_caused(q, m) for m in diagnosis.conflict)]
        raised = tuple(_about_a_merge(q) for q in merges) or (
            _about_the_conflict(diagnosis, checked),
        )
        status, shown = Status.INFEASIBLE, diagnosis
    keys = {question.key for question in raised}
    questions = (*raised, *(question for question in questions if question.key not in keys))
    verdict = replace(outcome.verdict, questions=questions)
    return replace(outcome, status=status, verdict=verdict, diagnosis=shown)


def _blocking(question: Question) -> Question:
    candidates = tuple(c for c in question.candidates if c.ruling != Confirm())
    return replace(question, blocking=True, assumption="", candidates=candidates)


def _caused(question: Question, member: ConflictMember) -> bool:
    origin = member.origin
    return (
        origin is not None
        and origin.merged
        and question.kind in _DECIDED_FOR_SAFETY
        and question.field == origin.field
        and not set(question.evidence).isdisjoint(origin.evidence)
    )


def _about_a_merge(question: Question) -> Question:
    text = question.text[0].lower() + question.text[1:]
    return replace(_blocking(question), text=f"The strictest value leaves no plan, so {text}")


def _about_the_conflict(diagnosis: Diagnosis, checked: Verified) -> Question:
    terms = [member for member in diagnosis.conflict if member.origin]
    suppliers = sorted({member.supplier for member in terms} - {""})
    items = tuple(sorted({item for member in diagnosis.conflict for item in member.items}))
    pinned = [
        (supplier, item, field)
        for supplier in suppliers
        for item in items[:_MOST_PINNED_ITEMS]
        for field in Field
        if any(member.field == field for member in terms)
    ]
    ask = "Which of these terms can change?" if terms else "Which of these can change?"
    return Question(
        key=fingerprint(
            "infeasible", sorted({(m.field, m.supplier) for m in diagnosis.conflict}), items
        ),
        basis=pinned_basis(checked.resolution.claims, pinned),
        kind=QuestionKind.INFEASIBLE,
        field=terms[0].field if terms else "scope",
        text=" ".join(filter(None, [diagnosis.summary, diagnosis.relaxation, ask])),
        blocking=True,
        role=checked.resolution.setting.policy.role_for(QuestionKind.INFEASIBLE),
        supplier=suppliers[0] if len(suppliers) == 1 else "",
        items=items,
        evidence=tuple(dict.fromkeys(e for m in terms for e in m.evidence[:1]))[:_MOST_QUOTES],
        candidates=_earlier_values(terms, checked),
    )


def _earlier_values(terms: list[ConflictMember], checked: Verified) -> tuple[Candidate, ...]:
    """The values that a conflicting term displaced, in case the wrong document won."""
    cited = {(m.field, m.origin.evidence[:1]) for m in terms if m.origin}
    items = {item for member in terms for item in member.items}
    found = {
        Candidate(
            f"{describe(old.value)} for {line.item}, as {old.citation} says",
            SetTerm(standing.field, old.value, line.supplier, (line.item,), evidence=old.evidence),
            old.evidence,
        ): None
        for standing in checked.verdict.terms
        if (standing.field, standing.origin.evidence[:1]) in cited
        for line in standing.lines[:1]
        for old in standing.superseded
        if old.value and old.value != standing.value and line.item in items
    }
    return tuple(found)[:_MOST_QUOTES]
