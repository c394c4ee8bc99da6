from functools import cached_property

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models

from contracts.domain.codec import from_data
from contracts.domain.standing import RepairStep
from contracts.models import Job
from contracts.models.guards import never_deleted
from planning.domain.explanation import Diagnosis
from planning.domain.outcome import Status
from planning.domain.problem import SolveOptions
from planning.domain.what_if import WhatIf


class Run(models.Model):
    """One request for a plan. It may stop at the gate and resume many times."""

    class State(models.TextChoices):
        WAITING = "waiting", "Waiting for documents"
        RUNNING = "running", "Running"
        NEEDS_REVIEW = "needs_review", "Stopped at the gate"
        INFEASIBLE = "infeasible", "No plan keeps every term"
        PLANNED = "planned", "Planned"
        FAILED = "failed", "Failed"
        CANCELLED = "cancelled", "Cancelled"

    started_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    started_at = models.DateTimeField(auto_now_add=True)
    request_keys = ArrayField(models.TextField(), default=list)  # make a repeated request harmless
    time_limit = models.FloatField()
    based_on = models.ForeignKey("Plan", models.PROTECT, null=True, related_name="later_runs")
    what_if_data = models.JSONField(null=True)
    job = models.OneToOneField(Job, models.PROTECT, null=True, related_name="run")
    cancelled_at = models.DateTimeField(null=True)
    status = models.TextField(default="")  # the outcome of its latest attempt
    revision = models.BigIntegerField(null=True)  # of the input that attempt saw
    blocking_data = models.JSONField(default=list)  # the text of the questions that stopped it
    repairs_data = models.JSONField(default=list)
    diagnosis_data = models.JSONField(null=True)

    class Meta:
        triggers = never_deleted()

    def __str__(self) -> str:
        return f"{'What-if' if self.is_what_if else 'Run'} {self.pk}"

    @property
    def state(self) -> "Run.State":
        if self.cancelled_at:
            return self.State.CANCELLED
        if self.job is None:
            return self.State.WAITING
        if self.job.unfinished:
            return self.State.RUNNING
        if self.job.state == Job.State.FAILED:
            return self.State.FAILED
        return self.State(Status(self.status))

    @property
    def is_what_if(self) -> bool:
        return self.what_if_data is not None

    @property
    def options(self) -> SolveOptions:
        return SolveOptions(time_limit=self.time_limit)

    @cached_property
    def what_if(self) -> WhatIf | None:
        return from_data(WhatIf, self.what_if_data) if self.is_what_if else None

    @cached_property
    def repairs(self) -> tuple[RepairStep, ...]:
        return from_data(tuple[RepairStep, ...], self.repairs_data)

    @cached_property
    def diagnosis(self) -> Diagnosis | None:
        return None if self.diagnosis_data is None else from_data(Diagnosis, self.diagnosis_data)
