"""What people do about a question, short of answering it."""

import logging
from functools import partial
from smtplib import SMTPException

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction

from contracts.access import Ability, require
from contracts.domain.errors import BadInputError
from contracts.domain.questions import QuestionKind
from contracts.events import announce, changing, register_action
from planning import pipeline
from planning.models import TermInForce
from review.models import Comment, Task, User
from review.selectors import current_case
from review.services.asking import about, task_fields

ASSIGNED = register_action("task.assigned", "Question assigned")
COMMENTED = register_action("task.commented", "Comment added")
APPROVAL_REQUESTED = register_action("task.approval_requested", "Approval asked for")
CHALLENGED = register_action("term.challenged", "Term challenged")

logger = logging.getLogger(__name__)


def assign_task(*, task: Task, assignee: User | None, actor: User, link: str = "") -> None:
    """`link` is the task's full address, for the mail."""
    require(actor, Ability.DISCUSS)
    if assignee and not (assignee.is_active and assignee.role == task.role):
        raise BadInputError(f"{assignee} cannot answer this question.")
    with changing():
        task.refresh_from_db()
        if task.assignee == assignee:
            return
        before, after = (user and user.username for user in (task.assignee, assignee))
        task.assignee = assignee
        task.save(update_fields=["assignee"])
        announce(about(task, ASSIGNED, actor=actor, before=before, after=after))
        if assignee and assignee != actor and assignee.email and settings.MAIL_ENABLED:
            transaction.on_commit(partial(_mail, task, assignee, actor, link))


def add_comment(*, task: Task, text: str, actor: User) -> Comment:
    require(actor, Ability.DISCUSS)
    if not text.strip():
        raise BadInputError("The comment is empty.")
    with changing():
        last = task.comments.last()
        if last and (last.by_id, last.text) == (actor.pk, text):
            return last
        announce(about(task, COMMENTED, actor=actor, after=text))
        return Comment.objects.create(task=task, by=actor, text=text)


def request_approval(*, task: Task, reason: str, actor: User) -> None:
    """Put one's name to a request for a substitution. Someone else must then decide it."""
    if task.kind != QuestionKind.SUBSTITUTION:
        raise BadInputError("Only a substitution needs an approval.")
    with changing():
        add_comment(task=task, text=reason, actor=actor)
        if not task.requested_by.contains(actor):
            task.requested_by.add(actor)
            announce(about(task, APPROVAL_REQUESTED, actor=actor, reason=reason))


def challenge_term(*, term: TermInForce, reason: str, actor: User) -> Task:
    """Doubt an accepted term. Plans still use it, but none is released until someone answers."""
    require(actor, Ability.DISCUSS)
    if not reason.strip():
        raise BadInputError("Say why you doubt this term.")
    fields = task_fields(pipeline.challenge(current_case(), term.standing))
    with changing():
        task, _ = Task.objects.update_or_create(
            key=fields["key"],
            defaults=fields | {"asker": Task.Asker.PERSON, "state": Task.State.OPEN},
        )
        announce(about(task, CHALLENGED, actor=actor, reason=reason))
        add_comment(task=task, text=reason, actor=actor)
    return task


def _mail(task: Task, assignee: User, actor: User, link: str) -> None:
    body = f"{actor} has asked you to answer this question:\n\n{task.text}\n\n{link}\n"
    try:
        send_mail("A question in Contract2Plan waits for you", body, None, [assignee.email])
    except (OSError, SMTPException):
        logger.exception("The mail about task %s could not be sent", task.pk)
