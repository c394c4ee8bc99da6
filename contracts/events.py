"""How every app tells the audit trail of a change, inside the change's own transaction."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.db import connection, transaction
from django.dispatch import Signal

from contracts.access import Actor

_WRITE_LOCK = 0xC2_01

happened = Signal()


@dataclass(frozen=True, slots=True)
class Action:
    code: str
    label: str
    changes_input: bool  # what the verifier would conclude may now differ


ACTIONS: dict[str, Action] = {}


def register_action(code: str, label: str, *, changes_input: bool = False) -> Action:
    if code in ACTIONS:
        raise ValueError(f"The audit action {code} is registered twice.")
    ACTIONS[code] = Action(code, label, changes_input)
    return ACTIONS[code]


@dataclass(frozen=True, slots=True, kw_only=True)
class Change:
    action: Action
    actor: Actor
    subject: str
    before: Any = None
    after: Any = None
    reason: str = ""
    supplier: str = ""
    documents: tuple[str, ...] = ()  # their SHA-256
    plan: int | None = None


@contextmanager
def changing() -> Iterator[None]:
    """One business change. Changes take turns, so checks stay true and the trail has one order.

    The lock is taken before any row's, which rules out deadlocks between services.
    """
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_WRITE_LOCK])
        yield


def announce(*changes: Change) -> None:
    for change in changes:
        if ACTIONS.get(change.action.code) != change.action:
            raise ValueError(f"{change.action.code} is not a registered audit action.")
    if changes:
        with changing():
            happened.send(Change, changes=changes)
