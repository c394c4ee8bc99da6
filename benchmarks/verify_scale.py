"""One verification in a large installation: `python -m benchmarks.verify_scale [--copies N]`.

The demo's suppliers are copied under new names, each with its documents. The job that follows an
answer then runs in a fork, as it does in a worker. The baseline collects garbage as Python does.
"""

import argparse
import hashlib
import random
import resource
import string
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import psutil
from django.db import connection, connections

from contract2plan_site.demo import build_case
from contract2plan_site.installation import configure, connected, migrate
from contracts.domain.codec import from_json, to_json
from contracts.domain.terms import Reading


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--copies", type=int, default=100, help="of each supplier")
    parser.add_argument("--sourced", type=int, default=100, help="how many are approved vendors")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, connected(configure(Path(scratch) / "data")):
        if connection.introspection.table_names():
            sys.exit("This database is in use. Give the benchmark an empty one.")
        migrate()
        count = _fill(build_case(Path(scratch) / "case", scan=False), given.copies, given.sourced)
        _cost(_verify, tuned=True)  # the first one also stores every term and question
        print(f"{count:,} documents")
        for label, tuned in (("baseline", False), ("worker", True)):
            loading, whole = (_cost(work, tuned=tuned) for work in (_load, _verify))
            print(f"{label:8}  loading: {loading}  whole job: {whole}")


def _fill(case: Path, copies: int, sourced: int) -> int:
    from contracts.models import Document, Job
    from contracts.selectors import current_readings
    from planning.models import TableRow
    from review.services import import_case

    import_case(folder=case, actor=None)
    while job := Job.objects.filter(state=Job.State.QUEUED, kind="read_document").first():
        _perform(job.pk)
    readings, chance = current_readings(), random.Random(8)
    for supplier in list(TableRow.objects.filter(table="suppliers")):
        code = supplier.values["supplier"]
        sources = list(TableRow.objects.filter(table="sources", values__supplier=code))
        own = [reading for reading in readings if reading.document.name.startswith(code.lower())]
        for copy in range(copies):
            new = "".join(chance.choices(string.ascii_uppercase, k=len(code)))  # offsets stay true
            TableRow.objects.bulk_create(
                TableRow(
                    table=row.table,
                    values={key: _renamed(text, code, new) for key, text in row.values.items()},
                )
                for row in [supplier, *sources * (copy < sourced)]
            )
            for reading in own:
                _store_copy(reading, code, new)
    return Document.objects.count()


def _renamed(text: str, old: str, new: str) -> str:
    for cased in (str.upper, str.lower, str.capitalize):
        text = text.replace(cased(old), cased(new))
    return text


def _store_copy(reading: Reading, old: str, new: str) -> None:
    from contracts.models import Document, Job, ReadingArchive
    from contracts.storage import pack

    text = _renamed(to_json(reading).decode(), old, new)
    sha256 = hashlib.sha256(text.encode()).hexdigest()
    copy = from_json(Reading, text.replace(reading.document.sha256, sha256).encode())
    job = Job.objects.create(kind="read_document", state=Job.State.DONE)
    document = Document.objects.create(name=copy.document.name, sha256=sha256, size=0, job=job)
    ReadingArchive.objects.create(document=document, packed=pack(copy))


def _perform(job_id: int) -> None:
    from contracts.jobs.dispatch import perform
    from contracts.models import Job

    perform(job_id)
    if error := Job.objects.get(pk=job_id).error:
        sys.exit(error)


def _load() -> None:
    from review.selectors import current_case

    current_case()


def _verify() -> None:
    from contracts.jobs import enqueue
    from review.services.runs import VERIFY

    _perform(enqueue(VERIFY, "Verifying").pk)


def _cost(work: Callable[[], None], *, tuned: bool) -> str:
    connections.close_all()  # two processes must not share one connection
    with ProcessPoolExecutor(1, mp_context=get_context("fork")) as fork:
        return fork.submit(_measured, work, tuned).result()


def _measured(work: Callable[[], None], tuned: bool) -> str:
    from contract2plan_site.garbage import collect_garbage_seldom

    if tuned:
        collect_garbage_seldom()
    before, began = psutil.Process().memory_info().rss, time.process_time()
    work()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024  # as Linux counts it
    return f"{time.process_time() - began:5.1f} CPU s, {(peak - before) / 1e6:4.0f} MB more"


if __name__ == "__main__":
    main()
