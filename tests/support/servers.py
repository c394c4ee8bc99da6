"""Real processes for tests."""

import sys
import time
from contextlib import contextmanager

from contract2plan_site.processes import Child

COMMAND = [sys.executable, "-m", "contract2plan_site"]


def wait_until(condition, *, seconds=120, every=0.1):
    """Return the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still waiting after {seconds} s"
        time.sleep(every)
    return value


@contextmanager
def worker_process(*queues, **options):
    flags = [f"--queue={queue}" for queue in queues]
    child = Child("worker", [*COMMAND, "worker", *flags], **options)
    child.start()
    try:
        yield child
    finally:
        child.stop(patience=0)
