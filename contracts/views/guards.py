"""Who may open a page, and how a refusal reaches them."""

from collections.abc import Callable, Mapping
from functools import wraps
from types import TracebackType
from typing import Any, TypeVar, cast

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.forms import BaseForm
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_http_methods
from django_htmx.http import HttpResponseClientRefresh

from contracts.access import Ability, require
from contracts.domain.errors import BadInputError

View = TypeVar("View", bound=Callable[..., HttpResponseBase])

GET = ("GET", "HEAD")
POST = ("POST",)
FORM = GET + POST


def requires(ability: Ability, methods: tuple[str, ...] = GET) -> Callable[[View], View]:
    """Guard a view. Bad input that it lets through becomes a message, never a server error."""

    def guard(view: View) -> View:
        @require_http_methods(list(methods))
        @wraps(view)
        def guarded(request: HttpRequest, **parts: Any) -> HttpResponseBase:
            require(request.user, ability)
            if any("\0" in str(part) for part in parts.values()):
                raise Http404
            # PostgreSQL cannot hold a NUL, and nobody means to type one.
            vars(request).update(GET=_without_nul(request.GET))
            request.POST = _without_nul(request.POST)  # type: ignore[assignment]
            try:
                return view(request, **parts)
            except BadInputError as error:
                return _refused(request, error)

        vars(guarded)["ability"] = ability
        return cast(View, guarded)

    return guard


class errors_on:  # noqa: N801 - it reads as `with errors_on(form):`
    """Puts a service's refusal on the forms, beside its field if it names one, and goes on."""

    def __init__(self, *forms: BaseForm) -> None:
        self._forms = forms

    def __enter__(self) -> None:
        pass

    def __exit__(
        self, kind: type | None, error: BaseException | None, traceback: TracebackType | None
    ) -> bool:
        if not isinstance(error, BadInputError | PermissionDenied):
            return False
        faults: Mapping[str, str] = getattr(error, "faults", None) or {"": str(error)}
        for name, message in faults.items():
            form, field = self._place(name)
            form.add_error(field, message)
        return True

    def _place(self, name: str) -> tuple[BaseForm, str | None]:
        for form in self._forms:
            field = getattr(form, "fault_fields", {}).get(name, name)
            if field in form.fields:
                return form, field
        return self._forms[0], None


def back(request: HttpRequest, otherwise: str = "/") -> HttpResponse:
    """Return to the page that a button was pressed on."""
    if request.headers.get("HX-Request"):
        return HttpResponseClientRefresh()
    page = request.headers.get("Referer", "")
    ours = url_has_allowed_host_and_scheme(page, {request.get_host()})
    return redirect(page if ours and "://" in page else otherwise)


def _refused(request: HttpRequest, error: BadInputError) -> HttpResponse:
    if request.method in GET:
        return render(request, "400.html", {"exception": str(error)}, status=400)
    messages.error(request, str(error))
    return back(request)


def _without_nul(given: QueryDict) -> QueryDict:
    cleaned = QueryDict(mutable=True)
    for name, values in given.lists():
        cleaned.setlist(name.replace("\0", ""), [value.replace("\0", "") for value in values])
    return cleaned
