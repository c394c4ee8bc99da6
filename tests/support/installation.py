"""The small case of `tests.support.cases`, loaded into the app through its own services."""

import tempfile
from pathlib import Path

import django_rq
from rq import SimpleWorker

from contracts.jobs import Queue
from contracts.services import upload_document
from planning.tables import TABLES
from review import services
from review.models import Task
from tests.support.cases import agreement, price_list, table_files, write_files

REDACTED_LEAD_TIME = "Lead Time. Supplier shall deliver within [***] days of the order date."
WITH_ALTERNATE = {
    "bom": "parent,component,quantity\nFG,88321,1",
    "alternates": "parent,component,alternate,approval\nFG,88321,88400,",
    "production": "item,site\nFG,MX-01",
    "lanes": "from_site,to_site,lead_time_days\nMX-01,US-02,7",
    "sources": "supplier,item,site\nSUP-17,88321,MX-01\nSUP-22,88400,MX-01",
    "demand": "site,item,date,quantity\nUS-02,FG,2027-03-29,100",
    "documents": {"quote.csv": price_list("Baltic Parts,88400,10,14,5.00")},
}


class InProcessWorker(SimpleWorker):
    def subscribe(self):
        """RQ's listener for remote commands can take a minute to stop, and we send it none."""


def work(*queues):
    """Run what is on the real queue, in this process. It needs `transactional_db`."""
    names = [queue.value for queue in queues or Queue]
    worker = django_rq.get_worker(*names, worker_class=InProcessWorker)
    worker.work(burst=True, logging_level="ERROR")


def settle():
    """Everything but the what-if queue, whose work few tests need."""
    work(Queue.READ, Queue.SOLVE)


def load(documents=None, *, actor=None, files=None, **changes):
    tables = {name: changes.pop(name) for name in (*TABLES, "plan") if name in changes}
    texts = {"master.txt": agreement(**changes)} | (documents or {})
    every = table_files(**tables) | {f"documents/{name}": text for name, text in texts.items()}
    with tempfile.TemporaryDirectory() as folder:
        write_files(folder, every | (files or {}))
        return services.import_case(folder=Path(folder), actor=actor)


def run(actor=None):
    started = services.start_run(actor=actor)
    settle()
    return fresh(started)


def planned(**changes):
    load(**changes)
    return run().plan


def upload(name, text, actor=None, **options):
    kept = upload_document(name=name, data=text.encode(), actor=actor, **options)
    settle()
    return fresh(kept.document)


def fresh(row):
    return type(row).objects.get(pk=row.pk)


def open_task(field):
    return Task.objects.get(state=Task.State.OPEN, field=field)


def answer(task, ruling, actor, reason="Confirmed by phone."):
    return services.answer_task(
        task=task, ruling=ruling, reason=reason, actor=actor, seen=task.version
    )


def release(plan, actor):
    services.approve_plan(plan=plan, actor=actor)
    services.release_plan(plan=plan, actor=actor)
