from typing import Any

from django.http import HttpRequest


def is_single_sign_on(request: HttpRequest, credentials: dict[str, Any] | None) -> bool:
    """Those attempts have no username, so counting them would lock everybody out together."""
    match = getattr(request, "resolver_match", None)
    return match is not None and match.url_name == "oidc_authentication_callback"
