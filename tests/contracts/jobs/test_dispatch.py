from datetime import timedelta

import django_rq
import pytest
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from contracts.access import Ability
from contracts.domain.errors import BadInputError
from contracts.jobs import Lease, Queue, cancel, enqueue, enqueue_once, recover, register_job, retry
from contracts.jobs.dispatch import MOST_ATTEMPTS, perform
from contracts.jobs.kinds import KINDS
from contracts.jobs.lease import LeaseLostError
from contracts.models import Job
from review.models import Event
from tests.support.installation import fresh, work

pytestmark = pytest.mark.usefixtures("transactional_db")


@pytest.fixture
def kind_of():
    yield lambda handler: register_job("test", Queue.READ, handler, retried_by=Ability.RUN)
    KINDS.pop("test")


def raising(error):
    def handler(lease):
        raise error

    return handler


def let_lease_run_out(job):
    Job.objects.filter(pk=job.pk).update(lease_until=timezone.now() - timedelta(seconds=1))


def test_a_job_delivered_twice_runs_once(kind_of):
    calls = []
    job = enqueue(kind_of(calls.append), "Counting")
    perform(job.pk)
    work()
    assert (len(calls), fresh(job).state) == (1, "done")


def test_a_rolled_back_job_is_never_queued(kind_of):
    with transaction.atomic():
        enqueue(kind_of(print), "Never")
        transaction.set_rollback(True)
    assert django_rq.get_queue("read").count == 0


def test_an_emptied_queue_is_rebuilt_from_the_rows(kind_of):
    job = enqueue(kind_of(lambda lease: None), "Lost")
    queue = django_rq.get_queue("read")
    queue.connection.flushall()
    recover()
    recover()
    assert queue.count == 1
    work()
    assert fresh(job).state == "done"


def test_one_waiting_job_serves_every_request(kind_of):
    kind = kind_of(lambda lease: None)
    first = enqueue_once(kind, "Once")
    assert enqueue_once(kind, "Once") == first
    Lease.claim(first.pk)
    assert enqueue_once(kind, "Once") != first


def test_a_worker_that_lost_its_lease_cannot_finish(kind_of):
    job = enqueue(kind_of(lambda lease: None), "Slow")
    slow = Lease.claim(job.pk)
    let_lease_run_out(job)
    recover()
    assert Lease.claim(job.pk)
    with pytest.raises(LeaseLostError), slow.finishing():
        pass


def test_a_job_that_kills_its_worker_is_given_up(kind_of):
    job = enqueue(kind_of(lambda lease: None), "Poison")
    for _ in range(MOST_ATTEMPTS):
        assert Lease.claim(job.pk)
        let_lease_run_out(job)
        recover()
    assert fresh(job).state == "failed"
    assert "stopped 3 times" in fresh(job).error


def test_bad_input_fails_with_its_cause_and_can_be_retried(kind_of, analyst, auditor):
    job = enqueue(kind_of(raising(BadInputError("The file is empty."))), "Reading")
    work()
    assert fresh(job).error == "The file is empty."
    assert Event.objects.get(action="job.failed").details["reason"] == "The file is empty."
    with pytest.raises(PermissionDenied):
        retry(job=job, actor=auditor)
    kind_of(lambda lease: None)
    retry(job=job, actor=analyst)
    work()
    assert fresh(job).state == "done"


def test_our_own_fault_shows_none_of_its_details(kind_of):
    job = enqueue(kind_of(raising(KeyError("a secret"))), "Broken")
    work()
    assert fresh(job).error == "Contract2Plan met a fault of its own (KeyError)."


def test_a_cancelled_job_writes_nothing(kind_of):
    def handler(lease):
        cancel(lease.job)
        with lease.finishing():
            Job.objects.update(description="Written")

    job = enqueue(kind_of(handler), "Untouched")
    work()
    assert (fresh(job).state, fresh(job).description) == ("cancelled", "Untouched")
