from django.urls import include, path

urlpatterns = [
    path("accounts/", include("contract2plan_site.signin.urls")),
    path("api/v1/", include("review.api.urls")),
    path("", include("review.urls")),
    path("", include("planning.urls")),
    path("", include("contracts.urls")),
]
