from django.urls import URLPattern, URLResolver, include, path

from review.views import admin, documents, home, queue, tasks

_queue = [
    path("", queue.queue, name="queue"),
    path("ticked/", queue.act_on_ticked, name="act_on_ticked"),
    path("together/", queue.answer_together, name="answer_together"),
    path("term-fields/", tasks.term_fields, name="term_fields"),
    path("answers/<int:pk>/withdraw/", tasks.withdraw, name="withdraw_answer"),
    path("<int:pk>/", tasks.task, name="task"),
    path("<int:pk>/next/", tasks.step, {"by": 1}, name="next_task"),
    path("<int:pk>/previous/", tasks.step, {"by": -1}, name="previous_task"),
    path("<int:pk>/pane/", tasks.pane, name="task_pane"),
    path("<int:pk>/assign/", tasks.assign, name="assign_task"),
    path("<int:pk>/comment/", tasks.comment, name="comment"),
]
_documents = [
    path("", documents.documents, name="documents"),
    path("search/", documents.search, name="search_clauses"),
    path("<slug:sha256>/", documents.document, name="document"),
    path("<slug:sha256>/at/<int:start>-<int:end>/", documents.document, name="evidence"),
    path("<slug:sha256>/correct/", documents.correct_document, name="correct_document"),
    path("<slug:sha256>/terms/new/", documents.add_term, name="add_term"),
    path("<slug:sha256>/impact/", documents.impact, name="document_impact"),
]
_admin = [
    path("users/", admin.users, name="users"),
    path("users/new/", admin.add_user, name="add_user"),
    path("users/<int:pk>/", admin.edit_user, name="edit_user"),
    path("policy/", admin.policy, name="policy"),
    path("work/", admin.work, name="work"),
]

urlpatterns: list[URLPattern | URLResolver] = [
    path("", home.home, name="home"),
    path("queue/", include(_queue)),
    path("legal/", queue.legal, name="legal"),
    path("legal/decisions/", queue.decisions, name="decisions"),
    path("documents/", include(_documents)),
    path("suppliers/<path:code>/", documents.supplier, name="supplier"),
    path("admin/", include(_admin)),
    path("", include("review.routes.plans")),
    path("", include("review.routes.terms")),
    path("", include("review.routes.data")),
    path("", include("review.routes.audit")),
]
