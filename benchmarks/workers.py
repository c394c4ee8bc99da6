"""One reading worker against two: `python -m benchmarks.workers [--documents N]`.

It uses DATABASE_URL and REDIS_URL if they are set, so give it an empty database. Otherwise it
starts the embedded servers. Files go to a temporary folder either way.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

import psutil
from django.db import connection

from contract2plan_site.demo import build_case
from contract2plan_site.installation import configure, connected, migrate
from contract2plan_site.processes import Child, family_of

WORKER = [sys.executable, "-m", "contract2plan_site", "worker", "--queue", "read"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--documents", type=int, default=30, help="for each round")
    count = parser.parse_args().documents
    with tempfile.TemporaryDirectory() as scratch, connected(configure(Path(scratch) / "data")):
        if connection.introspection.table_names():
            sys.exit("This database is in use. Give the benchmark an empty one.")
        migrate()
        case = build_case(Path(scratch) / "case", scan=False)
        agreements = [path.read_bytes() for path in sorted(case.glob("documents/*.pdf"))]
        print("workers  documents a minute  CPU s a document  peak MB a worker  kB a document")
        for workers in (1, 2):
            _round(workers, agreements, count, Path(scratch) / "data/files")


def _round(workers: int, agreements: Sequence[bytes], count: int, files: Path) -> None:
    with ExitStack() as stack:
        children = [Child("worker", WORKER) for _ in range(workers)]
        for child in children:
            child.start()
            stack.callback(child.stop, patience=0)
        _read(agreements, 3 * workers, children[0])  # until every worker has started
        started, cpu, stored = time.perf_counter(), _cpu_seconds(children), _stored_bytes(files)
        peak = _read(agreements, count, children[0])
        rate = 60 * count / (time.perf_counter() - started)
        cpu, stored = _cpu_seconds(children) - cpu, _stored_bytes(files) - stored
    kilobytes = stored / count / 1e3
    print(f"{workers:7} {rate:19.0f} {cpu / count:17.2f} {peak / 1e6:17.0f} {kilobytes:14.0f}")


def _cpu_seconds(workers: Sequence[Child]) -> float:
    """Theirs and that of the jobs that they have finished."""
    return sum(sum(psutil.Process(worker.pid).cpu_times()[:4]) for worker in workers)


def _read(agreements: Sequence[bytes], count: int, watched: Child) -> int:
    """Upload and wait. Return the most memory that the watched worker and its children held."""
    from contracts.models import Document
    from contracts.services import upload_document

    first = Document.objects.count()
    for number in range(first, first + count):
        distinct = agreements[(number - first) % len(agreements)] + f"\n%{number}".encode()
        upload_document(name=f"agreement-{number}.pdf", data=distinct, actor=None)
    peak = 0
    while Document.objects.being_read().exists():
        peak = max(peak, sum(map(_memory, family_of(watched.pid))))
        time.sleep(0.25)
    if failed := Document.objects.unreadable().first():
        sys.exit(f"{failed}: {failed.job.error}")
    return peak


def _memory(process: psutil.Process) -> int:
    """Shared pages count once, where the system can tell."""
    try:
        memory = process.memory_full_info()
    except psutil.Error:
        return 0
    return int(getattr(memory, "pss", memory.rss))


def _stored_bytes(files: Path) -> int:
    with connection.cursor() as cursor:
        cursor.execute("SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables")
        rows = int(cursor.fetchone()[0])
    return rows + sum(path.stat().st_size for path in files.rglob("*") if path.is_file())


if __name__ == "__main__":
    main()
