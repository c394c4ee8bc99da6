"""Passwords that the installation hands out, and changes of password."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager

from axes.utils import reset as unlock

from contract2plan_site.datadir import DataDir
from contracts.domain.errors import BadInputError
from contracts.events import Change, announce, changing, register_action
from review.models import User, UserRole
from review.services import create_user

PASSWORD_CHANGED = register_action("user.password_changed", "Password changed")
SINGLE_SIGN_ON_PREFIX = "sso:"  # no local name can hold a colon
UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"


def new_password() -> str:
    return "-".join("".join(secrets.choice(UNMISTAKABLE) for _ in range(5)) for _ in range(3))


def first_password(data: DataDir, username: str) -> str:
    return data.keep_secret(f"first-password-{username}", new_password)


def ensure_first_admin(data: DataDir) -> list[str]:
    """Return the lines that tell of it. They name the password only once: output may be logged."""
    if User.objects.filter(role=UserRole.ADMIN).exists() or User.objects.filter(username="admin"):
        return []
    password = first_password(data, "admin")
    create_user(actor=None, username="admin", name="Admin", role=UserRole.ADMIN, password=password)
    return [
        f"Sign in as admin with the password {password}, and change it.",
        "If it is lost: contract2plan reset-password admin",
        "",
    ]


@contextmanager
def changing_password(user: User, *, actor: User | None, reason: str = "") -> Iterator[None]:
    with changing():
        yield
        unlock(username=user.username)
        announce(Change(action=PASSWORD_CHANGED, actor=actor, subject=user.username, reason=reason))


def give_new_password(username: str) -> str:
    user = User.objects.filter(username=username).first()
    if user is None:
        raise BadInputError(f"There is no user named {username}.")
    if username.startswith(SINGLE_SIGN_ON_PREFIX):
        raise BadInputError(f"{user} signs in through the identity provider, and has no password.")
    password = new_password()
    user.set_password(password)
    with changing_password(user, actor=None, reason="Reset on the command line"):
        user.save(update_fields=["password"])
    return password
