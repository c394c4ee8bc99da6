"""Background work that survives a dead worker or an emptied queue, and finishes exactly once."""

from contracts.jobs.dispatch import cancel, enqueue, enqueue_once, recover, retry
from contracts.jobs.kinds import JobKind, Queue, register_job
from contracts.jobs.lease import Lease

__all__ = [
    "JobKind",
    "Lease",
    "Queue",
    "cancel",
    "enqueue",
    "enqueue_once",
    "recover",
    "register_job",
    "retry",
]
