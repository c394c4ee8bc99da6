from django.urls import path

from review.views.plans import overview, pictures, rows, runs, what_if

urlpatterns = [
    path("plans/", runs.run_list, name="plans"),
    path("runs/start/", runs.start, name="start_run"),
    path("runs/<int:pk>/", runs.run_detail, name="run"),
    path("runs/<int:pk>/cancel/", runs.cancel, name="cancel_run"),
    path("runs/<int:pk>/retry/", runs.try_again, name="retry_run"),
    path("plans/<int:pk>/", overview.overview, name="plan"),
    path("plans/<int:pk>/approve/", overview.approve, name="approve_plan"),
    path("plans/<int:pk>/release/", overview.release, name="release_plan"),
    path("plans/<int:pk>/compare/", overview.compare, name="compare_plans"),
    path("plans/<int:pk>/stock/", pictures.stock, name="plan_stock"),
    path("plans/<int:pk>/network/", pictures.network, name="plan_network"),
    path("plans/<int:pk>/what-if/", what_if.what_if, name="what_if"),
    path("plans/<int:pk>/download/<slug:name>/", overview.download, name="download_plan"),
    path("plans/<int:pk>/<slug:section>/", rows.section_rows, name="plan_rows"),
    path("plans/<int:pk>/<slug:section>/<int:position>/", rows.card, name="card"),
    path("plans/<int:pk>/<slug:section>/<int:position>/weigh/", rows.weigh, name="weigh_card"),
]
