"""A django-rq worker that also shows it is alive and picks up work that was lost."""

import logging
import os
import signal
import time
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

import django_rq
from django.db import Error as DatabaseError
from django.db import connections
from redis import RedisError
from redis.client import Pipeline
from rq import Queue, Worker
from rq.executions import Execution
from rq.job import Job

from contract2plan_site.garbage import collect_garbage_seldom
from contract2plan_site.health import announce_worker, queue_server
from contract2plan_site.logs import trace
from contract2plan_site.processes import end_with_parent
from contracts.jobs import recover
from contracts.retrieval import preload as preload_retrieval
from planning.engine import warm_up
from planning.services import clear_staged_files

ROUND_SECONDS = 2
WARM_UP_SECONDS = 60
LONGEST_PAUSE_SECONDS = 30
TIDY_SECONDS = 3600
PRELOAD = ("contracts.ingest", "contracts.reading", "planning.engine.cards", "planning.pipeline")

logger = logging.getLogger(__name__)


class RecoveringWorker(Worker):
    log_result_lifespan = False
    max_connection_wait_time = 2.0
    _next_recovery = _next_tidying = 0.0

    @property
    def dequeue_timeout(self) -> int:
        return ROUND_SECONDS

    def subscribe(self) -> None:
        """Jobs are cancelled through their rows, and RQ's listener would delay every stop."""

    def heartbeat(self, timeout: int | None = None, pipeline: Pipeline | None = None) -> None:
        """RQ calls this while it waits for a job, and while one runs."""
        super().heartbeat(timeout, pipeline)
        if not self.is_horse:
            announce_worker(self.connection, self.queue_names())
            if time.monotonic() >= self._next_recovery:
                self._recover()
            # Tidying waits its turn among changes, so it is not done while a job is watched.
            if not self.horse_pid and time.monotonic() >= self._next_tidying:
                self._tidy()

    def _tidy(self) -> None:
        self._next_tidying = time.monotonic() + TIDY_SECONDS
        try:
            clear_staged_files()
        except Exception as error:  # each kind of file store has errors of its own
            logger.warning("Cannot clear abandoned imports: %s", error)
            connections.close_all()

    def _recover(self) -> None:
        """It reads every waiting job, so behind a long queue it runs less often."""
        began = time.monotonic()
        try:
            recover()
        except DatabaseError as error:
            logger.warning("Cannot look for lost jobs: %s", error)
            connections.close_all()
        ended = time.monotonic()
        self._next_recovery = ended + min(max(1, 10 * (ended - began)), LONGEST_PAUSE_SECONDS)

    def maintain_heartbeats(self, job: Job, execution: Execution) -> None:
        """A running job needs only PostgreSQL, so it goes on while Redis is away."""
        with suppress(RedisError):
            super().maintain_heartbeats(job, execution)

    def fork_work_horse(self, job: Job, queue: Queue) -> None:
        connections.close_all()  # two processes must not share one connection
        super().fork_work_horse(job, queue)

    def main_work_horse(self, job: Job, queue: Queue) -> None:
        end_with_parent(signal.SIGKILL)
        collect_garbage_seldom()
        trace.set(job.id)
        super().main_work_horse(job, queue)


def work(queues: Sequence[str]) -> None:
    """Returns only when asked to stop: RQ itself gives up on some faults of Redis."""
    if set(queues) == {"what_if"}:
        os.nice(10)  # a real run's time limit is on the clock, so it gets the cores first
    _preload(queues)
    while True:
        worker = django_rq.get_worker(
            *queues,
            worker_class=RecoveringWorker,
            job_monitoring_interval=ROUND_SECONDS,
            log_job_description=False,
        )
        try:
            worker.work(logging_level=logging.getLevelName(logger.getEffectiveLevel()))
        except RedisError as error:
            logger.warning("Lost Redis: %s", error)
        if worker._shutdown_requested_date:
            return
        time.sleep(1)


def _preload(queues: Sequence[str]) -> None:
    """Each job runs in a fork, which would otherwise load all this again."""
    for module in PRELOAD:
        import_module(module)
    if "read" in queues:
        preload_retrieval()
    if set(queues) != {"read"}:
        # The very first warm-up compiles for some seconds. Jobs can wait in the queue meanwhile.
        with suppress(RedisError), queue_server() as server:
            announce_worker(server, queues, WARM_UP_SECONDS)
        warm_up()
