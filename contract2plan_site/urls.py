from importlib.util import find_spec

from django.urls import URLResolver, include, path

_APPS = {"review.urls": "", "planning.urls": "", "contracts.urls": ""}

urlpatterns: list[URLResolver] = [
    path("accounts/", include("contract2plan_site.signin.urls")),
    *(path(prefix, include(module)) for module, prefix in _APPS.items() if find_spec(module)),
]
if find_spec("review.api") and find_spec("review.api.urls"):
    urlpatterns.append(path("api/v1/", include("review.api.urls")))
