"""How fast pages answer in a large installation: `python -m benchmarks.pages [CASE_FOLDER]`.

It fills an installation of its own with copies of the demo's agreements and with questions about
them. Given a case folder, it first plans that case, and times the plan's pages too. A request goes
through all middleware and PostgreSQL, but no socket. The baseline is the password form, which has
the same layout and no data. It exits with 1 if a page misses the bar.
"""

import argparse
import statistics
import sys
import tempfile
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import psutil
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from contract2plan_site.installation import configure, connected, migrate

BAR_MS = 200


class Timing(NamedTuple):
    median: float
    p95: float
    cpu: float  # of this process and of the embedded servers
    queries: int


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", nargs="?", type=Path)
    parser.add_argument("--documents", type=int, default=2000)
    parser.add_argument("--tasks", type=int, default=20000)
    parser.add_argument("--requests", type=int, default=40, help="for each page")
    parser.add_argument("--time-limit", type=float, default=30, help="for the plan, in seconds")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, connected(configure(Path(scratch) / "data")):
        if connection.introspection.table_names():
            sys.exit("This database is in use. Give the benchmark an empty one.")
        migrate()
        crowd = import_module("benchmarks.crowd")  # its models need Django to be set up
        user = crowd.fill(Path(scratch), given.case, given.documents, given.tasks, given.time_limit)
        client = Client(SERVER_NAME="localhost")
        client.force_login(user)
        print(f"{'page':36} {'median ms':>9} {'p95 ms':>7} {'CPU ms':>7} {'queries':>7}")
        slow = []
        for name, addresses in crowd.pages(given.requests).items():
            median, p95, cpu, queries = _timed(client, addresses, given.requests)
            print(f"{name:36} {median:9.0f} {p95:7.0f} {cpu:7.0f} {queries:7}", flush=True)
            slow += [name] * (p95 >= BAR_MS)
    if slow:
        sys.exit(f"Over {BAR_MS} ms at the 95th percentile: {'; '.join(slow)}")


def _timed(client: Client, addresses: list[str], requests: int) -> Timing:
    with CaptureQueriesContext(connection) as queries:
        _get(client, addresses[0])
    count, cpu_before, times = len(queries), _cpu_seconds(), []
    for number in range(requests):
        started = time.perf_counter()
        _get(client, addresses[number % len(addresses)])
        times.append(1000 * (time.perf_counter() - started))
    cpu = 1000 * (_cpu_seconds() - cpu_before) / requests
    p95 = statistics.quantiles(times, n=20, method="inclusive")[-1]
    return Timing(statistics.median(times), p95, cpu, count)


def _cpu_seconds() -> float:
    servers = 0.0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):  # its time has passed to its parent
            servers += sum(process.cpu_times()[:4])
    return time.process_time() + servers


def _get(client: Client, address: str) -> None:
    if (status := client.get(address).status_code) not in (200, 302):
        sys.exit(f"{address} answered {status}.")


if __name__ == "__main__":
    main()
