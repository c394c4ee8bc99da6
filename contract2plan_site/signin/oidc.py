"""OpenID Connect. A person is known by the provider's subject, and their groups give their role."""

import hashlib
import logging
from functools import cache
from typing import Any

import jwt
import requests
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import SuspiciousOperation
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.functional import lazy
from mozilla_django_oidc.auth import OIDCAuthenticationBackend
from mozilla_django_oidc.views import OIDCAuthenticationCallbackView, OIDCAuthenticationRequestView

from contract2plan_site.signin.accounts import SINGLE_SIGN_ON_PREFIX
from contracts.events import changing
from review.models import User
from review.services import change_user, create_user

Claims = dict[str, Any]
ENDPOINTS = {
    "OIDC_OP_AUTHORIZATION_ENDPOINT": "authorization_endpoint",
    "OIDC_OP_TOKEN_ENDPOINT": "token_endpoint",
    "OIDC_OP_USER_ENDPOINT": "userinfo_endpoint",
    "OIDC_OP_JWKS_ENDPOINT": "jwks_uri",
}
LONGEST_SUBJECT = 140

logger = logging.getLogger(__name__)


@cache
def _discovered(issuer: str) -> Claims:
    return _fetch(issuer.rstrip("/") + "/.well-known/openid-configuration")


def _fetch(address: str) -> Claims:
    response = requests.get(address, timeout=settings.OIDC_TIMEOUT)
    response.raise_for_status()
    return dict(response.json())


class Discovery:
    """Asks the provider only when an endpoint is used, so local sign-in works while it is away."""

    @staticmethod
    def get_settings(name: str, *default: object) -> Any:
        if name in ENDPOINTS:
            return lazy(lambda: _discovered(settings.OIDC_ISSUER)[ENDPOINTS[name]], str)()
        return getattr(settings, name, *default)


class SingleSignOnBackend(Discovery, OIDCAuthenticationBackend):  # type: ignore[misc]
    def authenticate(self, request: HttpRequest | None, **credentials: Any) -> User | None:
        if "nonce" not in credentials:  # a password, which is the other backend's business
            return None
        user: User | None = super().authenticate(request, **credentials)
        return user

    def retrieve_matching_jwk(self, token: str) -> jwt.PyJWK:
        """The library needs a key ID, which a provider with one key may leave out."""
        published = _fetch(self.OIDC_OP_JWKS_ENDPOINT)
        named = jwt.get_unverified_header(token).get("kid")
        keys = [
            key
            for key in jwt.PyJWKSet.from_dict(published).keys
            if key.algorithm_name == self.OIDC_RP_SIGN_ALGO
            and key.public_key_use != "enc"
            and named in (None, key.key_id)
        ]
        if len(keys) != 1:
            raise SuspiciousOperation("The ID token names none of the provider's keys.")
        return keys[0]

    def verify_token(self, token: str, **expected: Any) -> Claims:
        """The library checks signature, expiry and nonce, but neither issuer nor audience."""
        claims: Claims = super().verify_token(token, **expected)
        if str(claims.get("iss")).rstrip("/") != settings.OIDC_ISSUER.rstrip("/"):
            raise SuspiciousOperation("The ID token is from another issuer.")
        if settings.OIDC_RP_CLIENT_ID not in _as_list(claims.get("aud")):
            raise SuspiciousOperation("The ID token is for another client.")
        return claims

    def get_or_create_user(self, access_token: str, id_token: str, payload: Claims) -> User | None:
        profile = self.get_userinfo(access_token, id_token, payload)
        if not payload.get("sub") or profile.get("sub") != payload["sub"]:
            raise SuspiciousOperation("The profile is of another person than the ID token.")
        claims = payload | profile
        groups = _as_list(claims.get(settings.OIDC_GROUPS_CLAIM))
        role = next((role for group, role in settings.OIDC_ROLES.items() if group in groups), None)
        if role is None:
            raise SuspiciousOperation("None of the person's groups has a role.")
        return _account(claims, role)

    def get_user(self, user_id: int) -> User | None:
        return User.objects.filter(pk=user_id, is_active=True).first()


def _as_list(claim: object) -> list[object]:
    return claim if isinstance(claim, list) else [claim]


def _account(claims: Claims, role: str) -> User:
    subject = str(claims["sub"])
    if len(subject) > LONGEST_SUBJECT:
        subject = hashlib.sha256(subject.encode()).hexdigest()
    username = SINGLE_SIGN_ON_PREFIX + subject
    email = str(claims.get("email") or "")
    name = str(claims.get("name") or claims.get("preferred_username") or email)
    with changing():
        user = User.objects.filter(username=username).first()
        if user is None:
            return create_user(
                actor=None, username=username, name=name, email=email, role=role, password=None
            )
        change_user(
            actor=None, user=user, name=name, email=email, role=role, is_active=user.is_active
        )
    return user


class _Start(Discovery, OIDCAuthenticationRequestView):  # type: ignore[misc]
    pass


class _Callback(OIDCAuthenticationCallbackView):  # type: ignore[misc]
    def login_failure(self) -> HttpResponse:
        return _refuse(self.request, "Your account has no access to Contract2Plan. Ask an admin.")


@login_not_required
def start(request: HttpRequest) -> HttpResponse:
    return _with_provider(_Start.as_view(), request)


@login_not_required
def callback(request: HttpRequest) -> HttpResponse:
    return _with_provider(_Callback.as_view(), request)


def _with_provider(view: Any, request: HttpRequest) -> HttpResponse:
    if not settings.OIDC_ISSUER:
        raise Http404
    try:
        response: HttpResponse = view(request)
    except requests.RequestException as error:
        logger.warning("The identity provider failed: %s", error)
        return _refuse(request, "The identity provider did not answer as it should. Try again.")
    except (SuspiciousOperation, jwt.PyJWTError) as error:
        logger.warning("Single sign-on was refused: %s", error)
        return _refuse(request, "The identity provider's answer could not be trusted. Try again.")
    return response


def _refuse(request: HttpRequest, cause: str) -> HttpResponse:
    messages.error(request, cause)
    return redirect("login")
