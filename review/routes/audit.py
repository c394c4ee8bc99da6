from django.urls import path

from review.views import audit, tokens

urlpatterns = [
    path("audit/", audit.trail, name="audit"),
    path("audit/<int:sequence>/", audit.event_detail, name="audit_event"),
    path("audit/export.<slug:suffix>", audit.export, name="audit_export"),
    path("audit/plans/<int:pk>/bundle.zip", audit.bundle, name="audit_bundle"),
    path("audit/signing-key.pub", audit.public_key, name="audit_key"),
    path("tokens/", tokens.tokens, name="api_tokens"),
    path("tokens/<int:pk>/revoke/", tokens.revoke, name="revoke_token"),
]
