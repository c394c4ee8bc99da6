"""Each fault is real. Afterwards, accepted work is done once, or has failed with a cause."""

import resource
import signal
import sys

import psutil
import pymupdf
import pytest
from django.db import connection

from contract2plan_site.config import load_config
from contract2plan_site.datadir import DataDir
from contract2plan_site.embedded.postgres import postgres_answers
from contract2plan_site.embedded.valkey import valkey_answers
from contract2plan_site.health import queue_server, readiness
from contract2plan_site.processes import family_of, kill_all
from contracts.events import changing
from contracts.jobs import retry
from contracts.models import Document, Job
from contracts.services import upload_document
from planning.models import Plan, Run, TableRow
from review.models import Event
from review.services import import_case, start_run
from tests.support.servers import alive, run, wait_until, worker_process

pytestmark = [
    pytest.mark.django_db(transaction=True),
    pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's process controls"),
]
SHORT_LEASE = {"CONTRACT2PLAN_LEASE_SECONDS": "3"}


def upload(pages=1):
    with pymupdf.open() as pdf:
        for number in range(pages):
            pdf.new_page().insert_text((72, 200), f"{number + 1}. The lead time is 4 weeks.")
        return upload_document(name="terms.pdf", data=pdf.tobytes(), actor=None).document.job


def reach(job, state, **more):
    wait_until(Job.objects.filter(pk=job.pk, state=state, **more).exists, every=0.02)
    job.refresh_from_db()


def times(action):
    return Event.objects.filter(action=action).count()


def kill_and_restart(server, answers):
    family = family_of(server.pid)
    kill_all(family)
    wait_until(lambda: not alive(family) and not server.running)
    try:
        return readiness()
    finally:
        server.start()
        wait_until(lambda: answers(DataDir(load_config().data_dir)))
        connection.close()


def test_a_worker_killed_in_mid_ingest_is_replaced_by_another():
    job = upload(pages=100)
    with worker_process("read", env=SHORT_LEASE) as first:
        reach(job, Job.State.RUNNING)
        with changing():  # keeps it from finishing first
            wait_until(lambda: len(family_of(first.pid)) > 2, every=0.01)
            family = family_of(first.pid)
            family[0].kill()
            wait_until(lambda: not alive(family))

    with worker_process("read"):
        reach(job, Job.State.DONE)

    assert (job.attempts, times("document.read")) == (2, 1)
    assert job.document.reading.page_count == 100


def test_a_worker_killed_in_mid_solve_shows_no_half_plan(case):
    import_case(folder=case, actor=None)
    with worker_process("read"):
        wait_until(lambda: not Job.objects.filter(state__in=Job.UNFINISHED).exists())
    job = start_run(actor=None).job
    with changing(), worker_process("solve", env=SHORT_LEASE) as first:
        wait_until(Job.objects.filter(pk=job.pk).exclude(stage="").exists)
        kill_all(family_of(first.pid))
    assert not Plan.objects.exists()

    with worker_process("solve"):
        reach(job, Job.State.DONE)

    assert (job.attempts, Plan.objects.count()) == (2, 1)
    assert Run.objects.get().state == Run.State.PLANNED


def test_a_file_that_kills_its_worker_is_given_up_and_can_be_retried():
    job = upload(pages=100)
    with worker_process("read", env={"CONTRACT2PLAN_LEASE_SECONDS": "2"}) as worker:
        with changing():
            for attempt in (1, 2, 3):
                reach(job, Job.State.RUNNING, attempts=attempt)
                kill_all(family_of(worker.pid)[1:])
        reach(job, Job.State.FAILED)
        assert "stopped 3 times" in job.error

        retry(job=job, actor=None)
        reach(job, Job.State.DONE)


def test_a_queue_that_restarts_empty_is_rebuilt_from_the_rows(servers):
    with worker_process("read") as worker:
        wait_until(lambda: readiness()["read_worker"])
        psutil.Process(worker.pid).suspend()
        job = upload()

        meanwhile = kill_and_restart(servers["Valkey"], valkey_answers)
        assert queue_server().dbsize() == 0
        psutil.Process(worker.pid).resume()

        reach(job, Job.State.DONE)
    assert not meanwhile["queue"]
    assert times("document.read") == 1


def test_an_upload_is_accepted_while_the_queue_is_away(servers):
    valkey = servers["Valkey"]
    valkey.stop()
    try:
        job = upload()
    finally:
        valkey.start()

    with worker_process("read"):
        reach(job, Job.State.DONE)

    assert times("document.read") == 1


def test_a_killed_database_loses_no_upload(servers):
    job = upload(pages=100)
    with worker_process("read", env=SHORT_LEASE):
        reach(job, Job.State.RUNNING)

        meanwhile = kill_and_restart(servers["PostgreSQL"], postgres_answers)

        reach(job, Job.State.DONE)
    assert not meanwhile["database"]
    assert (times("document.uploaded"), times("document.read")) == (1, 1)


def test_a_store_that_takes_no_more_refuses_a_case_whole(case, settings):
    (case / "documents/long.txt").write_text("A long recital. " * 10_000)

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    done = run("load", case, preexec_fn=limit_files)

    assert done.returncode == 2
    assert "The file store could not keep the file" in done.stderr
    assert not Document.objects.exists()
    assert not TableRow.objects.exists()
    assert not list(settings.MEDIA_ROOT.rglob(".draft*"))


def test_a_reading_that_cannot_be_stored_fails_with_its_cause_until_there_is_room(settings):
    job = upload()
    obstacle = settings.MEDIA_ROOT / "renditions"
    obstacle.touch()
    with worker_process("read"):
        reach(job, Job.State.FAILED)
        assert "The file store could not keep the file" in job.error

        obstacle.unlink()
        retry(job=job, actor=None)
        reach(job, Job.State.DONE)


def test_a_worker_finishes_its_job_before_it_obeys_sigterm():
    job = upload(pages=30)
    with worker_process("read") as worker:
        reach(job, Job.State.RUNNING)
        psutil.Process(worker.pid).send_signal(signal.SIGTERM)
        wait_until(lambda: not worker.running)

    job.refresh_from_db()
    assert (job.state, job.attempts) == (Job.State.DONE, 1)
