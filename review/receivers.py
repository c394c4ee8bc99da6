from collections.abc import Sequence
from typing import Any

from django.contrib.auth.signals import user_logged_in, user_logged_out, user_login_failed
from django.dispatch import receiver

from contracts.events import Change, announce, happened, register_action
from review.models import User
from review.services import trail
from review.services.runs import verify_soon

SIGNED_IN = register_action("user.signed_in", "Signed in")
SIGNED_OUT = register_action("user.signed_out", "Signed out")
SIGN_IN_FAILED = register_action("user.sign_in_failed", "Sign-in refused")


@receiver(happened)
def record_changes(changes: Sequence[Change], **_: Any) -> None:
    trail.append(changes)
    if any(change.action.changes_input for change in changes):
        verify_soon()


@receiver(user_logged_in)
def record_sign_in(user: User, **_: Any) -> None:
    announce(Change(action=SIGNED_IN, actor=user, subject=user.username))


@receiver(user_logged_out)
def record_sign_out(user: User | None, **_: Any) -> None:
    if user is not None:
        announce(Change(action=SIGNED_OUT, actor=user, subject=user.username))


@receiver(user_login_failed)
def record_failed_sign_in(credentials: dict[str, Any], **_: Any) -> None:
    # People type passwords into the name box, so only a real account's name is kept.
    account = User.objects.filter(username=credentials.get("username") or "").first()
    subject = account.username if account else "An unknown name"
    announce(Change(action=SIGN_IN_FAILED, actor=None, subject=subject))
