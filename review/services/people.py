"""Accounts, roles and the gate policy."""

from contracts.access import Ability, Actor, actor_id, require
from contracts.domain.codec import to_data
from contracts.domain.errors import BadInputError
from contracts.domain.questions import GatePolicy
from contracts.events import Change, announce, changing, register_action
from review.models import PolicyRevision, User, UserRole
from review.selectors import current_policy

USER_CREATED = register_action("user.created", "User added")
USER_CHANGED = register_action("user.changed", "User changed")
POLICY_SET = register_action("policy.set", "Gate policy changed", changes_input=True)

_AUDITED = ("name", "email", "role", "is_active")


def create_user(
    *, username: str, name: str, role: str, password: str | None, actor: Actor, email: str = ""
) -> User:
    """Without a password, the account can only be entered by single sign-on or a reset."""
    require(actor, Ability.ADMINISTER)
    user = User(username=username, name=name, email=email, role=UserRole(role))
    user.set_password(password)
    with changing():
        if User.objects.filter(username__iexact=username).exists():
            raise BadInputError(f"There is already a user named {username}.")
        user.save()
        announce(Change(action=USER_CREATED, actor=actor, subject=username, after=_audited(user)))
    return user


def change_user(
    *, user: User, name: str, email: str, role: str, is_active: bool, actor: Actor
) -> None:
    require(actor, Ability.ADMINISTER)
    with changing():
        user.refresh_from_db()
        before = _audited(user)
        user.name, user.email, user.role, user.is_active = name, email, UserRole(role), is_active
        if _audited(user) == before:
            return
        user.save(update_fields=_AUDITED)
        if actor and not User.objects.filter(role=UserRole.ADMIN, is_active=True).exists():
            raise BadInputError("There must always be one active admin.")
        announce(
            Change(
                action=USER_CHANGED,
                actor=actor,
                subject=user.username,
                before=before,
                after=_audited(user),
            )
        )


def set_role(*, user: User, role: str, actor: Actor) -> None:
    change_user(
        user=user,
        name=user.name,
        email=user.email,
        role=role,
        is_active=user.is_active,
        actor=actor,
    )


def set_policy(*, policy: GatePolicy, actor: Actor, reason: str = "") -> None:
    require(actor, Ability.ADMINISTER)
    with changing():
        before = current_policy()
        if policy == before:
            return
        PolicyRevision.objects.create(data=to_data(policy), set_by_id=actor_id(actor))
        announce(
            Change(
                action=POLICY_SET,
                actor=actor,
                subject="Gate policy",
                before=to_data(before),
                after=to_data(policy),
                reason=reason,
            )
        )


def _audited(user: User) -> dict[str, object]:
    return {name: getattr(user, name) for name in _AUDITED}
