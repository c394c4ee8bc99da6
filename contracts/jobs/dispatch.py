"""A job's way from its row to a worker, and back if the worker or the queue is lost."""

import logging
from contextlib import suppress
from functools import partial

import django_rq
from django.db import InterfaceError, OperationalError, transaction
from django.db.models.functions import Now
from redis.exceptions import RedisError

from contracts.access import Actor, require
from contracts.domain.errors import BadInputError
from contracts.events import Change, announce, changing, register_action
from contracts.jobs.kinds import KINDS, JobKind, Queue
from contracts.jobs.lease import Lease, LeaseLostError
from contracts.models import Job

MOST_ATTEMPTS = 3
JOB_RETRIED = register_action("job.retried", "Background work tried again")

logger = logging.getLogger(__name__)


def enqueue(kind: JobKind, description: str, subject_id: int | None = None) -> Job:
    job = Job.objects.create(kind=kind.name, description=description, subject_id=subject_id)
    _send_after_commit(job)
    return job


def enqueue_once(kind: JobKind, description: str) -> Job:
    """For work on the state of the moment, where one waiting job serves every request."""
    with changing():
        # The row lock keeps a worker from starting it before the caller's change is visible.
        waiting = Job.objects.select_for_update().filter(kind=kind.name, state=Job.State.QUEUED)
        return waiting.first() or enqueue(kind, description)


def retry(*, job: Job, actor: Actor) -> None:
    require(actor, KINDS[job.kind].retried_by)
    with changing():
        failed = Job.objects.filter(pk=job.pk, state=Job.State.FAILED)
        if failed.update(state=Job.State.QUEUED, attempts=0, error="", finished_at=None):
            announce(Change(action=JOB_RETRIED, actor=actor, subject=job.description))
            _send_after_commit(job)


def cancel(job: Job) -> None:
    """A failed job is cancelled too, or it could still be tried again."""
    undone = Job.objects.filter(pk=job.pk).exclude(state=Job.State.DONE)
    undone.update(state=Job.State.CANCELLED, finished_at=Now())


def perform(job_id: int) -> None:
    """What a worker runs."""
    lease = Lease.claim(job_id)
    if lease is None:
        return
    with suppress(LeaseLostError), lease.kept_alive():
        try:
            KINDS[lease.job.kind].handler(lease)
            lease.finish()
        except (LeaseLostError, OperationalError, InterfaceError):
            raise  # if the database went away, the lease runs out and the job is tried again
        except BadInputError as error:
            _fail(lease, str(error))
        except Exception as error:
            logger.exception("Job %s failed", job_id)
            _fail(lease, f"Contract2Plan met a fault of its own ({type(error).__name__}).")


def recover() -> None:
    """Put back the jobs of dead workers, and those that the queue has lost."""
    abandoned = Job.objects.filter(state=Job.State.RUNNING, lease_until__lt=Now())
    abandoned.filter(attempts__lt=MOST_ATTEMPTS).update(state=Job.State.QUEUED, lease=None)
    for job in abandoned.filter(attempts__gte=MOST_ATTEMPTS):
        with suppress(LeaseLostError):
            _fail(Lease(job), f"Its worker stopped {job.attempts} times before it was done.")
    for queue in Queue:
        kinds = [kind.name for kind in KINDS.values() if kind.queue is queue]
        waiting = list(Job.objects.filter(kind__in=kinds, state=Job.State.QUEUED).order_by("pk"))
        carried = set(django_rq.get_queue(queue.value).get_job_ids()) if waiting else set()
        for job in waiting:
            if _ticket(job) not in carried:
                _send(job)


def _fail(lease: Lease, cause: str) -> None:
    job = lease.job
    with lease.finishing(Job.State.FAILED, cause):
        failure = KINDS[job.kind].failure
        announce(Change(action=failure, actor=None, subject=job.description, reason=cause))


def _ticket(job: Job) -> str:
    return f"job-{job.pk}-{job.attempts}"


def _send_after_commit(job: Job) -> None:
    transaction.on_commit(partial(_send, job))


def _send(job: Job) -> None:
    queue = django_rq.get_queue(KINDS[job.kind].queue.value)
    try:
        # No timeout here: the lease watches the worker, and each kind of work bounds itself.
        queue.enqueue(perform, job.pk, job_id=_ticket(job), job_timeout=-1, result_ttl=0)
    except RedisError:
        logger.warning("The queue is away; job %s waits for a worker to recover it", job.pk)
