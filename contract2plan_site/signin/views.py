from collections.abc import Iterable
from typing import Any, cast

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import forms, views
from django.http import HttpResponse
from django.urls import reverse_lazy

from contract2plan_site.signin.accounts import SINGLE_SIGN_ON_PREFIX, changing_password
from review.models import User


class SignInView(views.LoginView):
    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(single_sign_on=bool(settings.OIDC_ISSUER), **kwargs)


class PasswordChangeView(views.PasswordChangeView):
    success_url = settings.LOGIN_REDIRECT_URL

    def form_valid(self, form: forms.PasswordChangeForm) -> HttpResponse:
        user = cast(User, self.request.user)
        with changing_password(user, actor=user):
            response = super().form_valid(form)
        messages.success(self.request, "Your password is changed.")
        return response


class PasswordResetForm(forms.PasswordResetForm):
    def get_users(self, email: str) -> Iterable[User]:
        """Also those who never had a password, unless the identity provider speaks for them."""
        accounts = User.objects.filter(email__iexact=email, is_active=True)
        return accounts.exclude(username__startswith=SINGLE_SIGN_ON_PREFIX)


class PasswordResetView(views.PasswordResetView):
    form_class = PasswordResetForm
    email_template_name = "registration/password_reset_email.txt"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(mail_enabled=settings.MAIL_ENABLED, **kwargs)

    def form_valid(self, form: forms.PasswordResetForm) -> HttpResponse:
        address = settings.PUBLIC_URL or self.request.build_absolute_uri("/").rstrip("/")
        self.extra_email_context = {"address": address}
        return super().form_valid(form)


class PasswordResetConfirmView(views.PasswordResetConfirmView):
    success_url = reverse_lazy("login")

    def form_valid(self, form: Any) -> HttpResponse:
        with changing_password(form.user, actor=form.user, reason="Reset by mail"):
            response = super().form_valid(form)
        messages.success(self.request, "Your password is set. Sign in with it.")
        return response
