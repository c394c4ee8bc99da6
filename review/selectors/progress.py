"""Where the work stands: what is being read, verified or solved, and what has failed."""

from dataclasses import dataclass

from django.db.models import Count, Exists, OuterRef, Q, QuerySet

from contracts.models import Document, Job
from contracts.services.documents import READ_DOCUMENT
from planning.models import Plan, Run
from planning.selectors import latest_plan, latest_verification, real_runs, why_stale
from review.models import Task
from review.services.runs import VERIFY
from review.services.stakes import PRICE_QUESTIONS

_REPEATING = (VERIFY.name, PRICE_QUESTIONS.name)


@dataclass(frozen=True, slots=True)
class Progress:
    reading: int
    verifying: bool
    is_busy: bool
    failed_check: Job | None
    blocking: int
    run: Run | None
    plan: Plan | None
    stale: str


def progress() -> Progress:
    unfinished = Job.objects.filter(state__in=Job.UNFINISHED)
    working = dict(unfinished.values_list("kind").annotate(Count("pk")))
    plan = latest_plan()
    return Progress(
        reading=working.get(READ_DOCUMENT.name, 0),
        verifying=VERIFY.name in working,
        is_busy=bool(working),
        failed_check=failed_work().filter(kind=VERIFY.name).first(),
        blocking=Task.objects.filter(state=Task.State.OPEN, blocking=True).count(),
        run=real_runs().first(),
        plan=plan,
        stale=why_stale(plan, latest_verification()) if plan else "",
    )


def failed_work() -> QuerySet[Job]:
    """Newest first, less the failures that no longer matter."""
    repeated = Job.objects.filter(kind=OuterRef("kind"), pk__gt=OuterRef("pk"))
    overtaken = Q(Exists(repeated), kind__in=_REPEATING)
    unused = Q(kind=READ_DOCUMENT.name) & ~Q(pk__in=Document.objects.unreadable().values("job"))
    return Job.objects.filter(state=Job.State.FAILED).exclude(overtaken | unused).order_by("-pk")
