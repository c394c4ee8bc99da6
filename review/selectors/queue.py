"""The queue: which questions, in which order."""

from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Count, Q, QuerySet, Sum

from contracts.domain.questions import Role
from review.models import QUEUE_ORDER, AnswerRevision, Task, User
from review.selectors.inputs import standing_answers

ANY_STATE = "any"
_MOST_WORDS = 10


@dataclass(frozen=True, slots=True)
class QueueFilter:
    q: str = ""
    state: str = Task.State.OPEN
    role: str = ""
    supplier: str = ""
    kind: str = ""
    effect: str = ""  # "blocking", "release" or "advisory"
    who: str = ""  # "for_me", "mine" or "nobody"


@dataclass(frozen=True, slots=True)
class Workload:
    open: int
    for_me: int
    blocking: int
    at_stake: Decimal | None
    unpriced: int


def queue(wanted: QueueFilter, user: User) -> QuerySet[Task]:
    """Blocking first, then by the money at stake."""
    state = "" if wanted.state == ANY_STATE else wanted.state
    equal = {"state": state, "role": wanted.role, "supplier": wanted.supplier, "kind": wanted.kind}
    effects = {
        "blocking": Q(blocking=True),
        "release": Q(holds_release=True),
        "advisory": Q(blocking=False),
    }
    holders = {"for_me": _waiting_for(user), "mine": Q(assignee=user), "nobody": Q(assignee=None)}
    words = wanted.q.split()[:_MOST_WORDS]
    tasks = Task.objects.filter(
        effects.get(wanted.effect, Q()),
        holders.get(wanted.who, Q()),
        *(Q(text__icontains=word) | Q(items__icontains=word) for word in words),
        **{name: value for name, value in equal.items() if value},
    )
    return tasks.order_by(*QUEUE_ORDER)


def for_listing(tasks: QuerySet[Task]) -> QuerySet[Task]:
    """Related rows come apart from the list, so that a long one is sorted without them."""
    return tasks.defer("data", "stake_data", "items").prefetch_related("assignee", "latest_answer")


def neighbour(task: Task, tasks: QuerySet[Task], *, step: int = 1) -> Task | None:
    """The one after `task` in the queue's order, or before it, round the end if need be."""
    others = tasks.exclude(pk=task.pk).only("pk")
    if step > 0:
        return others.filter(_after(task)).first() or others.first()
    return others.exclude(_after(task)).last() or others.last()


def next_to_answer(task: Task, wanted: QueueFilter, user: User) -> Task | None:
    waiting = queue(wanted, user).filter(_waiting_for(user), state=Task.State.OPEN)
    return neighbour(task, waiting)


def blocked_by_others(user: User) -> QuerySet[Task]:
    return queue(QueueFilter(effect="blocking"), user).exclude(_waiting_for(user))


def workload(user: User) -> Workload:
    return Workload(
        **Task.objects.filter(state=Task.State.OPEN).aggregate(
            open=Count("pk"),
            for_me=Count("pk", filter=_waiting_for(user)),
            blocking=Count("pk", filter=Q(blocking=True)),
            unpriced=Count("pk", filter=Q(at_stake=None)),
            at_stake=Sum("at_stake"),
        )
    )


def legal_decisions() -> QuerySet[AnswerRevision]:
    return standing_answers().filter(data__role=Role.LEGAL).order_by("-pk")


def _waiting_for(user: User) -> Q:
    return Q(role=user.role) & (Q(assignee=None) | Q(assignee=user))


def _after(task: Task) -> Q:
    later = Q(at_stake=task.at_stake, pk__gt=task.pk)
    if task.at_stake is not None:
        later |= Q(at_stake__lt=task.at_stake) | Q(at_stake=None)
    return Q(blocking__lt=task.blocking) | Q(later, blocking=task.blocking)
