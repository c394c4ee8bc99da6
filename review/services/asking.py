"""Keeps the queue equal to what the verifier asks."""

from collections.abc import Collection, Iterable
from typing import Any

from django.db.models import Q

from contracts.domain.codec import to_data
from contracts.domain.questions import Question, QuestionKind
from contracts.events import Action, Change, announce, register_action
from review.models import AnswerRevision, Task

ASKED = register_action("question.asked", "Question raised")
REOPENED = register_action("question.reopened", "Question reopened")
DROPPED = register_action("question.dropped", "Question no longer asked")

_BATCH = 500


def task_fields(question: Question) -> dict[str, Any]:
    return {
        "key": question.key,
        "data": to_data(question),
        "kind": question.kind,
        "field": question.field,
        "text": question.text,
        "role": question.role,
        "supplier": question.supplier,
        "items": list(question.items),
        "blocking": question.blocking,
        "holds_release": question.holds_release,
    }


def about(task: Task, action: Action, **details: Any) -> Change:
    """An audit event about a task, which can be found by its supplier and its documents."""
    documents = tuple(sorted({evidence["sha256"] for evidence in task.data["evidence"]}))
    return Change(
        action=action, subject=task.text, supplier=task.supplier, documents=documents, **details
    )


def last_answer_id() -> int:
    return AnswerRevision.objects.values_list("pk", flat=True).last() or 0


def sync_tasks(
    *, questions: Iterable[Question], askers: Collection[Task.Asker], last_answer_seen: int
) -> None:
    """`askers` are those whose every question is among `questions`: their others are moot."""
    asked = {question.key: question for question in questions}
    known = Task.objects.filter(Q(key__in=asked) | Q(state=Task.State.OPEN, asker__in=askers))
    changes = []
    for task in known:
        question = asked.pop(task.key, None)
        if (task.latest_answer_id or 0) > last_answer_seen:
            continue  # answered meanwhile; the next verification will know
        if action := _update(task, question, askers):
            changes.append(about(task, action, actor=None))
    new = [Task(asker=_asker(question), **task_fields(question)) for question in asked.values()]
    Task.objects.bulk_create(new, _BATCH)
    changes += [about(task, ASKED, actor=None, after={"blocking": task.blocking}) for task in new]
    announce(*changes)


def _update(task: Task, question: Question | None, askers: Collection[Task.Asker]) -> Action | None:
    row = Task.objects.filter(pk=task.pk)
    if question is None:
        row.update(state=Task.State.MOOT)
        return DROPPED
    fields = task_fields(question) | {"asker": _asker(question)}
    if task.data != fields["data"]:
        fields |= {"stake_data": None, "priced_at": ""}  # its costs were for other candidates
    if task.state != Task.State.OPEN:
        row.update(state=Task.State.OPEN, **fields)
        return REOPENED
    if task.data != fields["data"] and task.asker in askers:
        row.update(**fields)
    return None


def _asker(question: Question) -> Task.Asker:
    return Task.Asker.SOLVER if question.kind is QuestionKind.INFEASIBLE else Task.Asker.VERIFIER
