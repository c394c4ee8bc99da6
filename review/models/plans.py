from functools import cached_property

from django.db import models

from contracts.domain.codec import from_data
from contracts.models import Document
from contracts.models.guards import append_only
from planning.domain.outcome import Impact
from planning.models import Plan
from review.models.people import User


class SignOff(models.Model):
    """A plan is approved, and then released."""

    class Step(models.TextChoices):
        APPROVED = "approved", "Approved"
        RELEASED = "released", "Released"

    plan = models.ForeignKey(Plan, models.PROTECT, related_name="sign_offs")
    step = models.TextField(choices=Step)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    note = models.TextField()
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["plan", "step"], name="one_sign_off")]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.get_step_display()} by {self.by}"


class DocumentImpact(models.Model):
    """What changed when these documents arrived, and for the plan that was approved last."""

    documents = models.ManyToManyField(Document, related_name="impacts")
    plan = models.ForeignKey(Plan, models.PROTECT, null=True, related_name="impacts")
    data = models.JSONField()
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        triggers = append_only()

    def __str__(self) -> str:
        return f"Impact {self.pk}"

    @cached_property
    def impact(self) -> Impact:
        return from_data(Impact, self.data)
