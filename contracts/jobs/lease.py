"""A worker's hold on one job."""

import logging
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.conf import settings
from django.db import DatabaseError, connection
from django.db.models import F, QuerySet
from django.db.models.functions import Now

from contracts.events import changing
from contracts.models import Job

_HEARTBEAT_SECONDS = 0.5  # it also carries progress and brings back a cancellation
logger = logging.getLogger(__name__)


class LeaseLostError(Exception):
    """The job was cancelled or given to another worker, so this one's results do not count."""


class Lease:
    def __init__(self, job: Job) -> None:
        self.job = job
        self._report = ("", "")
        self._lost = threading.Event()

    @classmethod
    def claim(cls, job_id: int) -> "Lease | None":
        """Of any number of workers that are handed the same job, one gets it."""
        token = uuid.uuid4()
        Job.objects.filter(pk=job_id, state=Job.State.QUEUED).update(
            state=Job.State.RUNNING,
            lease=token,
            lease_until=Now() + _duration(),
            attempts=F("attempts") + 1,
        )
        job = Job.objects.filter(pk=job_id, lease=token).first()
        return None if job is None else cls(job)

    def report(self, stage: str, progress: str) -> None:
        self._report = (stage, progress)

    def lost(self) -> bool:
        return self._lost.is_set()

    @contextmanager
    def finishing(self, state: Job.State = Job.State.DONE, error: str = "") -> Iterator[None]:
        """Results written in here commit together with the job's end, or not at all."""
        with changing():
            # The heartbeat may lag, and a failure is shown at the stage where it happened.
            stage = self._report[0] or self.job.stage
            ended = {"state": state, "error": error, "stage": stage, "finished_at": Now()}
            if not self._held().update(**ended, progress=""):
                raise LeaseLostError
            yield

    def finish(self) -> None:
        self._held().update(state=Job.State.DONE, finished_at=Now(), progress="")

    @contextmanager
    def kept_alive(self) -> Iterator[None]:
        done = threading.Event()
        heartbeat = threading.Thread(target=self._beat_until, args=[done], daemon=True)
        heartbeat.start()
        try:
            yield
        finally:
            done.set()
            heartbeat.join(timeout=2 * _HEARTBEAT_SECONDS)

    def _held(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, lease=self.job.lease, state=Job.State.RUNNING)

    def _beat_until(self, done: threading.Event) -> None:
        while not done.wait(_HEARTBEAT_SECONDS):
            stage, progress = self._report
            try:
                until = Now() + _duration()
                if not self._held().update(lease_until=until, stage=stage, progress=progress):
                    self._lost.set()
            except DatabaseError:
                logger.warning("Job %s could not renew its lease", self.job.pk)
                connection.close()
        connection.close()


def _duration() -> timedelta:
    return timedelta(seconds=settings.JOB_LEASE_SECONDS)
