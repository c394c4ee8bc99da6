from django.urls import include, path

from contracts.views import files, viewer

_of_one_document = [
    path("original/", files.original, name="original"),
    path("replace/", files.replace, name="replace_document"),
    path("withdraw/", files.withdraw, name="withdraw_document"),
    path("restore/", files.restore, name="restore_document"),
    path("find/", viewer.find, name="find_in_document"),
    path("pages/<int:number>/", viewer.sheet, name="sheet"),
    path("pages/<int:number>.png", viewer.picture, name="picture"),
]

urlpatterns = [
    path("uploads/", files.upload, name="upload_documents"),
    path("documents/<slug:sha256>/", include(_of_one_document)),
    path("work/<int:pk>/retry/", files.retry, name="retry_job"),
]
