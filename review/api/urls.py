from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import URLPattern, path
from ninja import NinjaAPI
from ninja.errors import ValidationError

from contracts.domain.errors import BadInputError
from planning.tables import TableError
from review.api import documents, events, plans, questions, tables
from review.services import OvertakenError

# No documentation page: its scripts would come from a CDN. The schema is at openapi.json.
api = NinjaAPI(title="Contract2Plan", version="1", urls_namespace="api", docs_url=None)
api.add_router("/documents", documents.router)
api.add_router("/events", events.router)
for router in (tables.router, questions.router, plans.router):
    api.add_router("", router)


def _refusal(request: HttpRequest, status: int, detail: str, *faults: str) -> HttpResponse:
    return api.create_response(request, {"detail": detail, "faults": faults}, status=status)


@api.exception_handler(BadInputError)
def _bad_input(request: HttpRequest, error: BadInputError) -> HttpResponse:
    if isinstance(error, TableError):
        return _refusal(request, 400, "Nothing was changed.", *str(error).splitlines())
    return _refusal(request, 409 if isinstance(error, OvertakenError) else 400, str(error))


@api.exception_handler(PermissionDenied)
def _forbidden(request: HttpRequest, error: PermissionDenied) -> HttpResponse:
    return _refusal(request, 403, str(error))


@api.exception_handler(Http404)
def _not_found(request: HttpRequest, error: Http404) -> HttpResponse:
    return _refusal(request, 404, "There is no such thing on file.")


@api.exception_handler(ValidationError)
def _malformed(request: HttpRequest, error: ValidationError) -> HttpResponse:
    faults = (f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}" for fault in error.errors)
    return _refusal(request, 422, "The request does not fit the schema.", *faults)


_patterns, _app, _namespace = api.urls
for pattern in _patterns:
    if isinstance(pattern, URLPattern):
        login_not_required(pattern.callback)  # each route asks for a token instead

urlpatterns = [path("", (_patterns, _app, _namespace))]
