from functools import cached_property
from typing import Any

from django.contrib.auth.models import AbstractUser
from django.db import models

from contracts.access import Ability
from contracts.domain.codec import from_data
from contracts.domain.questions import GatePolicy
from contracts.models.guards import append_only, never_deleted


class UserRole(models.TextChoices):
    ANALYST = "analyst", "Procurement analyst"
    LEGAL = "legal", "Legal reviewer"
    ADMIN = "admin", "Admin"
    AUDITOR = "auditor", "Auditor"


_REVIEWING = frozenset({Ability.READ, Ability.UPLOAD, Ability.DISCUSS})
_PLANNING = frozenset({Ability.EDIT_DATA, Ability.RUN, Ability.RELEASE})

# An admin sets the rules of review, and so answers no question.
ABILITIES: dict[str, frozenset[Ability]] = {
    UserRole.ANALYST: _REVIEWING | _PLANNING | {Ability.ANSWER},
    UserRole.LEGAL: _REVIEWING | {Ability.RULE},
    UserRole.ADMIN: _REVIEWING | _PLANNING | {Ability.AUDIT, Ability.ADMINISTER},
    UserRole.AUDITOR: frozenset({Ability.READ, Ability.AUDIT}),
}


class User(AbstractUser):
    name = models.TextField(blank=True)
    role = models.TextField(choices=UserRole, default=UserRole.AUDITOR)

    class Meta:
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.name or self.username

    def get_full_name(self) -> str:
        return str(self)

    def has_perm(self, perm: str, obj: Any = None) -> bool:
        return self.is_active and perm in ABILITIES[self.role]

    @property
    def can(self) -> dict[str, bool]:
        """For templates: `user.can.upload`."""
        return {ability.name.lower(): self.has_perm(ability) for ability in Ability}


class PolicyRevision(models.Model):
    """The gate policy, as an admin set it. The latest revision holds."""

    data = models.JSONField()
    set_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    set_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        triggers = append_only()

    def __str__(self) -> str:
        return f"Gate policy {self.pk}"

    @cached_property
    def policy(self) -> GatePolicy:
        return from_data(GatePolicy, self.data)


class ApiToken(models.Model):
    """Lets a program act as its owner. Only the token's hash is kept."""

    user = models.ForeignKey(User, models.PROTECT, related_name="api_tokens")
    name = models.TextField()
    sha256 = models.TextField(unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    revoked_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.name
