from django.urls import path

from review.views.data import imports, tables

urlpatterns = [
    path("data/", tables.overview, name="data"),
    path("data/settings/", tables.edit_settings, name="plan_settings"),
    path("data/imports/", imports.upload, name="import_tables"),
    path("data/imports/<int:pk>/", imports.preview, name="import_preview"),
    path("data/template.xlsx", tables.download_template, name="download_template"),
    path("data/tables.xlsx", tables.download_tables, name="download_tables"),
    path("data/case.zip", tables.download_case, name="download_case"),
    path("data/tables/<slug:name>.csv", tables.download_table, name="download_table"),
    path("data/tables/<slug:name>/", tables.rows, name="table"),
    path("data/tables/<slug:name>/new/", tables.edit_row, name="add_row"),
    path("data/tables/<slug:name>/<int:pk>/", tables.edit_row, name="edit_row"),
    path("data/tables/<slug:name>/<int:pk>/remove/", tables.remove_row, name="remove_row"),
]
