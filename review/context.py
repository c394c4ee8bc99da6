"""The navigation that every page shows."""

from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from django.db.models import Count
from django.http import HttpRequest
from django.urls import reverse

from contracts.access import Ability
from contracts.domain.questions import Role
from review.models import Task


class _Entry(NamedTuple):
    name: str  # of its address
    label: str
    key: str
    ability: Ability = Ability.READ
    also: tuple[str, ...] = ()  # other addresses that belong to it


_ENTRIES = (
    _Entry("home", "Home", "h"),
    _Entry("queue", "Queue", "q"),
    _Entry("legal", "Legal", "l"),
    _Entry("documents", "Documents", "d", also=("/suppliers/",)),
    _Entry("terms", "Terms", "t"),
    _Entry("plans", "Plans", "p", also=("/runs/",)),
    _Entry("data", "Data", "i"),
    _Entry("audit", "Audit", "u", Ability.AUDIT),
    _Entry("users", "Admin", "a", Ability.ADMINISTER, also=("/admin/",)),
)


@dataclass(frozen=True, slots=True)
class Section:
    name: str
    label: str
    key: str
    url: str
    is_current: bool
    count: int


def navigation(request: HttpRequest) -> dict[str, Any]:
    # A template calls it, so that a fragment without navigation makes no query.
    return {"sections": cache(lambda: _sections(request))}


def _sections(request: HttpRequest) -> list[Section]:
    open_tasks = Task.objects.filter(state=Task.State.OPEN)
    by_role = dict(open_tasks.values_list("role").annotate(Count("pk")))
    counts = {"queue": sum(by_role.values()), "legal": by_role.get(Role.LEGAL, 0)}
    sections = []
    for name, label, key, ability, also in _ENTRIES:
        if request.user.has_perm(ability):
            url = reverse(name)
            here = request.path == url if url == "/" else request.path.startswith((url, *also))
            sections.append(Section(name, label, key, url, here, counts.get(name, 0)))
    return sections
