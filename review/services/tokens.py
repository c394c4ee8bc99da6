import hashlib
import secrets

from django.utils import timezone

from contracts.access import Ability, require
from contracts.domain.errors import BadInputError
from contracts.events import Change, announce, changing, register_action
from review.models import ApiToken, User

TOKEN_CREATED = register_action("token.created", "API token made")
TOKEN_REVOKED = register_action("token.revoked", "API token revoked")


def create_token(*, name: str, actor: User) -> str:
    """Return the token itself, which is never shown again."""
    require(actor, Ability.READ)
    secret = f"c2p_{secrets.token_urlsafe(32)}"
    with changing():
        if actor.api_tokens.filter(name=name, revoked_at=None).exists():
            raise BadInputError(f"You already have a token named {name}.")
        ApiToken.objects.create(user=actor, name=name, sha256=_digest(secret))
        announce(Change(action=TOKEN_CREATED, actor=actor, subject=name))
    return secret


def revoke_token(*, token: ApiToken, actor: User) -> None:
    require(actor, Ability.READ if token.user_id == actor.pk else Ability.ADMINISTER)
    with changing():
        if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
            subject = f"{token.name}, of {token.user.username}"
            announce(Change(action=TOKEN_REVOKED, actor=actor, subject=subject))


def owner_of(secret: str) -> User | None:
    return User.objects.filter(
        is_active=True, api_tokens__sha256=_digest(secret), api_tokens__revoked_at=None
    ).first()


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
