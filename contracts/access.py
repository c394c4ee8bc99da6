"""What a service asks of whoever calls it. Which role has which ability is `review`'s business."""

from enum import StrEnum
from typing import Any, Protocol

from django.core.exceptions import PermissionDenied


class Ability(StrEnum):
    READ = "read"
    UPLOAD = "upload documents"
    EDIT_DATA = "change the planning data"
    RUN = "run plans"
    DISCUSS = "take part in reviews"
    ANSWER = "answer an analyst's questions"
    RULE = "rule on legal questions"
    RELEASE = "approve and release plans"
    AUDIT = "read the audit trail"
    ADMINISTER = "manage users and policy"


class Person(Protocol):
    @property
    def pk(self) -> Any: ...

    def get_username(self) -> str: ...

    def has_perm(self, perm: str) -> bool: ...


Actor = Person | None  # None is the installation itself: a job, or a command run on its host


def require(actor: Actor, ability: Ability) -> None:
    if actor is not None and not actor.has_perm(ability):
        raise PermissionDenied(f"Your role does not let you {ability}.")


def actor_id(actor: Actor) -> int | None:
    return None if actor is None else int(actor.pk)
