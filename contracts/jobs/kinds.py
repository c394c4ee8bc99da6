from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from contracts.access import Ability
from contracts.events import Action, register_action
from contracts.jobs.lease import Lease

Handler = Callable[[Lease], None]

JOB_FAILED = register_action("job.failed", "Background work failed")


class Queue(StrEnum):
    """Apart, so that a long solve never holds up an upload."""

    READ = "read"
    SOLVE = "solve"
    WHAT_IF = "what_if"


@dataclass(frozen=True, slots=True)
class JobKind:
    name: str  # stored in rows, so it never changes
    queue: Queue
    handler: Handler
    retried_by: Ability
    failure: Action


KINDS: dict[str, JobKind] = {}


def register_job(
    name: str, queue: Queue, handler: Handler, *, retried_by: Ability, failure: Action = JOB_FAILED
) -> JobKind:
    KINDS[name] = JobKind(name, queue, handler, retried_by, failure)
    return KINDS[name]
