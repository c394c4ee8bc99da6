from django.urls import URLPattern, URLResolver, include, path

urlpatterns: list[URLPattern | URLResolver] = [
    path("", include("review.routes.plans")),
    path("", include("review.routes.terms")),
    path("", include("review.routes.data")),
    path("", include("review.routes.audit")),
]
