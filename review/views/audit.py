import tempfile
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.http import FileResponse, Http404, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, render

from contracts.access import Ability
from contracts.domain.errors import BadInputError
from contracts.models import Document
from contracts.views.guards import requires
from contracts.views.paging import page_of
from planning.models import Plan
from review.audit.bundle import public_key_of
from review.forms.audit import AuditFilter
from review.models import Event, User
from review.selectors import events
from review.services import export_bundle
from review.services.exports import EVENT_FORMATS, export_events
from review.views.downloads import attachment
from review.views.signed_in import Request

_MOST_LINES = 200
_PLANS_OFFERED = 5


@requires(Ability.AUDIT)
def trail(request: Request) -> HttpResponse:
    filters = AuditFilter(request.GET)
    context = {
        "filters": filters,
        "page": page_of(request, events(filters.wanted()).reverse()),
        "people": _people(),
        "formats": EVENT_FORMATS,
        "plans": Plan.objects.select_related("run").order_by("-pk")[:_PLANS_OFFERED],
    }
    return render(request, "audit/trail.html", context)


@requires(Ability.AUDIT)
def event_detail(request: Request, sequence: int) -> HttpResponse:
    event = get_object_or_404(Event, pk=sequence)
    states = [(side, list(_lines(event.details[side]))) for side in ("before", "after")]
    context = {
        "event": event,
        "people": _people(),
        "documents": Document.objects.filter(sha256__in=event.documents),
        "states": [(side, lines[:_MOST_LINES], len(lines) - _MOST_LINES) for side, lines in states],
    }
    return render(request, "audit/event.html", context)


@requires(Ability.AUDIT)
def export(request: Request, suffix: str) -> StreamingHttpResponse:
    if suffix not in EVENT_FORMATS:
        raise Http404
    filters = AuditFilter(request.GET)
    if not filters.is_valid():
        raise BadInputError("One of the filters is not valid, so nothing was exported.")
    return attachment(*export_events(wanted=filters.wanted(), suffix=suffix, actor=request.user))


@requires(Ability.AUDIT)
def bundle(request: Request, pk: int) -> FileResponse:
    plan = get_object_or_404(Plan, pk=pk)
    target = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    export_bundle(plan=plan, target=target, actor=request.user)
    target.seek(0)
    name, headers = f"plan-{pk}-audit-bundle.zip", {"Cache-Control": "private, no-store"}
    return FileResponse(target, as_attachment=True, filename=name, headers=headers)


@requires(Ability.AUDIT)
def public_key(request: Request) -> StreamingHttpResponse:
    return attachment("signing-key.pub", [public_key_of(settings.SIGNING_KEY_FILE.read_bytes())])


def _people() -> dict[str, str]:
    return {"": "Contract2Plan"} | {user.username: str(user) for user in User.objects.all()}


def _lines(state: Any) -> Iterator[str]:
    if isinstance(state, dict):
        yield from (
            _phrase({name: value}) for name, value in state.items() if value not in (None, [])
        )
    elif isinstance(state, list):
        yield from map(_phrase, state)
    elif state is not None:
        yield _phrase(state)


def _phrase(value: Any) -> str:
    if isinstance(value, dict):
        given = {name: part for name, part in value.items() if part not in (None, "", [])}
        return "; ".join(
            f"{name.replace('_', ' ')}: {_phrase(part)}" for name, part in given.items()
        )
    if isinstance(value, list):
        return ", ".join(map(_phrase, value))
    return {True: "yes", False: "no"}[value] if isinstance(value, bool) else str(value)
