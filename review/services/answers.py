"""Answers, approvals and corrections. Each is a revision: none is ever edited."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from django.core.exceptions import PermissionDenied
from django.utils import timezone

from contracts.access import Ability, Actor, require
from contracts.domain.codec import to_data
from contracts.domain.errors import BadInputError
from contracts.domain.questions import (
    RULINGS_FOR,
    Answer,
    Confirm,
    CorrectDocument,
    DecideSubstitution,
    Link,
    Question,
    Reject,
    Role,
    Ruling,
    SetTerm,
)
from contracts.events import Action, Change, announce, changing, register_action
from contracts.selectors import evidence_at
from planning import pipeline
from planning.selectors import naming_master
from review.models import AnswerRevision, Task, User
from review.rulings import evidence_of, guarded_kind, in_words, needs_reason
from review.selectors import current_case, current_policy
from review.selectors.names import names_of

ANSWERED = register_action("answer.given", "Question answered", changes_input=True)
APPROVED = register_action("substitution.approved", "Substitution approved", changes_input=True)
REFUSED = register_action("substitution.refused", "Substitution refused", changes_input=True)
CORRECTED = register_action("answer.correction", "Correction made", changes_input=True)
WITHDRAWN = register_action("answer.withdrawn", "Answer withdrawn", changes_input=True)
IMPORTED = register_action("answer.imported", "Answer imported", changes_input=True)
ANSWER_ACTIONS = tuple(a.code for a in (ANSWERED, APPROVED, REFUSED, CORRECTED, WITHDRAWN))

ABILITY_OF: dict[str, Ability] = {Role.ANALYST: Ability.ANSWER, Role.LEGAL: Ability.RULE}


class InvalidAnswerError(BadInputError):
    """`faults` names the ruling's attribute, or "reason", that each cause belongs beside."""

    def __init__(self, faults: Mapping[str, str]) -> None:
        super().__init__(" ".join(faults.values()))
        self.faults = dict(faults)


class OvertakenError(BadInputError):
    """The task changed after this person opened it."""


def answer_task(
    *, task: Task, ruling: Ruling, reason: str, actor: User, seen: str
) -> AnswerRevision:
    """`seen` is the task's `version` when this person read it."""
    return answer_tasks(rulings=[(task, ruling, seen)], reason=reason, actor=actor)[0]


def answer_tasks(
    *, rulings: Iterable[tuple[Task, Ruling, str]], reason: str, actor: User
) -> list[AnswerRevision]:
    """Answer all of these, or none."""
    rulings = list(rulings)
    for task, ruling, _ in rulings:
        require(actor, ABILITY_OF[task.role])
        _check_fits(task.question, ruling)
    offered = [c.ruling for task, _, _ in rulings for c in task.question.candidates]
    _check([ruling for _, ruling, _ in rulings], reason, actor, offered=offered)
    with changing():
        return [_answer(task, ruling, reason, actor, seen) for task, ruling, seen in rulings]


def correct(*, ruling: Ruling, reason: str, actor: User) -> AnswerRevision:
    """Set or reject a term, or correct a document, though nobody asked."""
    require(actor, ABILITY_OF.get(actor.role, Ability.ANSWER))
    if not isinstance(ruling, SetTerm | CorrectDocument | Link) and not evidence_of(ruling):
        raise BadInputError("That can only be said in answer to a question.")
    _check([ruling], reason, actor)
    basis = pipeline.basis_for(current_case(), ruling) if isinstance(ruling, SetTerm) else ""
    answer = Answer(ruling, str(actor), Role(actor.role), timezone.now(), reason, basis=basis)
    with changing():
        last = AnswerRevision.objects.last()
        if last and last.answer and replace(last.answer, at=answer.at) == answer:
            return last
        return _record(answer, CORRECTED, actor)


def withdraw_answer(*, revision: AnswerRevision, reason: str, actor: User) -> AnswerRevision:
    if revision.answer is None:
        raise BadInputError("A withdrawal cannot be withdrawn. Answer the question again.")
    require(actor, ABILITY_OF[revision.answer.role])
    if not reason.strip():
        raise InvalidAnswerError({"reason": "Say why the answer is withdrawn."})
    with changing():
        if later := AnswerRevision.objects.filter(supersedes=revision).first():
            if later.answer is None:
                return later
            raise OvertakenError(f"{later.by_name} has already replaced this answer.")
        withdrawal = AnswerRevision.objects.create(
            task=revision.task,
            supersedes=revision,
            summary=f"Withdrawn: {revision.summary}",
            reason=reason,
            by=actor,
            by_name=str(actor),
            at=timezone.now(),
        )
        tasks = Task.objects.filter(latest_answer=revision)
        tasks.update(state=Task.State.OPEN, latest_answer=withdrawal)
        announce(_event(WITHDRAWN, withdrawal, revision.answer.ruling, actor))
    return withdrawal


def import_answers(*, answers: Iterable[Answer], actor: Actor) -> None:
    """Take over a case folder's answers. They speak in others' names, so only an admin may."""
    with changing():
        known = {revision.answer for revision in AnswerRevision.objects.all()}
        for answer in sorted(set(answers) - known, key=lambda answer: answer.at):
            require(actor, Ability.ADMINISTER)
            _record(answer, IMPORTED, actor, Task.objects.filter(key=answer.question).first())


def check_rulings(rulings: Iterable[Ruling]) -> None:
    """A person's answer faces the same checks as a reader's."""
    master = naming_master()
    for ruling in rulings:
        if faults := pipeline.check_ruling(ruling, master):
            raise InvalidAnswerError(faults)


def _check_fits(question: Question, ruling: Ruling) -> None:
    if any(candidate.ruling == ruling for candidate in question.candidates):
        return
    fits = isinstance(ruling, RULINGS_FOR[question.kind])
    if isinstance(ruling, Confirm):
        fits = fits and bool(question.assumption) and not ruling.as_read
    if isinstance(ruling, DecideSubstitution):
        pair = (ruling.component, ruling.alternate)
        offered = (
            c.ruling for c in question.candidates if isinstance(c.ruling, DecideSubstitution)
        )
        fits = fits and any((asked.component, asked.alternate) == pair for asked in offered)
    if not fits:
        raise BadInputError("That kind of answer does not settle this question.")


def _check(
    rulings: list[Ruling], reason: str, actor: User, *, offered: Iterable[Ruling] = ()
) -> None:
    policy = current_policy()
    for kind in filter(None, map(guarded_kind, rulings)):
        if policy.role_for(kind) is Role.LEGAL:
            require(actor, Ability.RULE)
    check_rulings(rulings)
    for ruling in set(rulings).difference(offered):
        for evidence in evidence_of(ruling):
            if evidence != evidence_at(sha256=evidence.sha256, span=evidence.span):
                raise InvalidAnswerError({"evidence": "The quote is not what the document says."})
    if any(map(needs_reason, rulings)) and not reason.strip():
        raise InvalidAnswerError({"reason": "This answer is recorded as your word. Say why."})


def _answer(task: Task, ruling: Ruling, reason: str, actor: User, seen: str) -> AnswerRevision:
    task.refresh_from_db()
    latest = task.latest_answer
    if task.version != seen:
        if latest and latest.answer and (latest.by, latest.answer.ruling) == (actor, ruling):
            return latest  # the same form, sent twice
        if latest and task.state == Task.State.ANSWERED:
            raise OvertakenError(f"{latest.by_name} answered this meanwhile: {latest.summary}.")
        raise OvertakenError("This question changed while you were answering it.")
    action = ANSWERED
    if isinstance(ruling, DecideSubstitution):
        action = APPROVED if ruling.approved else REFUSED
        if ruling.approved and task.requested_by.contains(actor):
            raise PermissionDenied("You asked for this approval, so someone else must grant it.")
    question = task.question
    answer = Answer(
        ruling, str(actor), Role(actor.role), timezone.now(), reason, question.key, question.basis
    )
    return _record(answer, action, actor, task)


def _record(
    answer: Answer, action: Action, actor: Actor, task: Task | None = None
) -> AnswerRevision:
    revision = AnswerRevision.objects.create(
        task=task,
        supersedes=None if action is IMPORTED else _replaced_by(answer, task),
        data=to_data(answer),
        summary=_summary(answer.ruling, task),
        reason=answer.reason,
        by_id=None if actor is None or action is IMPORTED else actor.pk,
        by_name=answer.by,
        at=answer.at,
    )
    if task:
        task.state, task.latest_answer = Task.State.ANSWERED, revision
        task.save(update_fields=["state", "latest_answer"])
    announce(_event(action, revision, answer.ruling, actor))
    return revision


def _replaced_by(answer: Answer, task: Task | None) -> AnswerRevision | None:
    """A question that came back after an answer may need a second term changed beside the first."""
    if task is None or task.latest_answer is None:
        return None
    earlier, ruling = task.latest_answer.answer, answer.ruling
    if earlier and task.state == Task.State.OPEN and earlier.basis == answer.basis:
        before = earlier.ruling
        if isinstance(before, SetTerm) and isinstance(ruling, SetTerm):
            same_term = replace(before, value=ruling.value, evidence=ruling.evidence) == ruling
            return task.latest_answer if same_term else None
    return task.latest_answer


def _summary(ruling: Ruling, task: Task | None) -> str:
    candidates = task.question.candidates if task and isinstance(ruling, Confirm | Reject) else ()
    named = [getattr(ruling, "supplier", ""), getattr(ruling, "code", "")]
    otherwise = in_words(ruling, names_of("suppliers", named))
    return next((c.label for c in candidates if c.ruling == ruling), otherwise)


def _event(action: Action, revision: AnswerRevision, ruling: Ruling, actor: Actor) -> Change:
    question = revision.task and revision.task.question
    cited = {e.sha256 for e in (*evidence_of(ruling), *(question.evidence if question else ()))}
    if isinstance(ruling, CorrectDocument | Link):
        cited.add(ruling.sha256)
    supplier = ruling.supplier if isinstance(ruling, SetTerm | CorrectDocument) else ""
    return Change(
        action=action,
        actor=actor,
        subject=question.text if question else revision.summary,
        before=revision.supersedes and revision.supersedes.summary,
        after={"summary": revision.summary, "answer": revision.data},
        reason=revision.reason,
        supplier=supplier or (question.supplier if question else ""),
        documents=tuple(sorted(cited)),
    )
