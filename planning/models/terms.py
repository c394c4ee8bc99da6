from datetime import date
from functools import cached_property

from django.db import models

from contracts.domain.codec import from_data
from contracts.domain.standing import Standing
from planning.domain.outcome import OpenOrderFlag


class Verification(models.Model):
    """The verifier's latest conclusion about everything on file. There is at most one row."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    revision = models.BigIntegerField()  # of the input that it saw
    data_basis = models.TextField()
    terms_basis = models.TextField()
    blocked = models.BooleanField()
    open_order_flags_data = models.JSONField()
    packed_verdict = models.BinaryField()
    verified_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_verification")]

    def __str__(self) -> str:
        return f"Verification of revision {self.revision}"

    @property
    def flagged_orders(self) -> int:
        return len({flag.order for flag in self.open_order_flags})

    @cached_property
    def open_order_flags(self) -> tuple[OpenOrderFlag, ...]:
        return from_data(tuple[OpenOrderFlag, ...], self.open_order_flags_data)


class TermInForce(models.Model):
    """One `Standing` of the latest verification. Plans keep their own copies."""

    fingerprint = models.TextField(unique=True)
    supplier = models.TextField()
    item = models.TextField()
    field = models.TextField()
    data = models.JSONField()

    class Meta:
        indexes = [models.Index(fields=["supplier", "item"]), models.Index(fields=["item"])]

    def __str__(self) -> str:
        return f"{self.field} of {self.item} from {self.supplier}"

    @cached_property
    def standing(self) -> Standing:
        return from_data(Standing, self.data)

    def holds_on(self, order_date: date) -> bool:
        return any(dates.holds(order_date) for dates in self.standing.dates)
