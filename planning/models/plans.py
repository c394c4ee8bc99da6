from decimal import ROUND_CEILING, Decimal
from functools import cached_property
from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.db import models

from contracts.domain.codec import from_data
from contracts.models import Job
from contracts.models.guards import append_only
from planning.domain.explanation import Card, CostlyTerm
from planning.domain.master import Settings
from planning.domain.outcome import Seconds
from planning.domain.plan import (
    AlternateUse,
    Batch,
    Cost,
    DatedQuantity,
    Order,
    Shipment,
    WindowUse,
)
from planning.models.runs import Run


class Plan(models.Model):
    """A plan that passed its replay. It has its run's number, and is never changed."""

    run = models.OneToOneField(Run, models.PROTECT, primary_key=True, related_name="plan")
    made_at = models.DateTimeField(auto_now_add=True)
    data_basis = models.TextField()
    terms_basis = models.TextField()
    settings_data = models.JSONField()
    cost_data = models.JSONField()
    lower_bound = models.DecimalField(max_digits=28, decimal_places=6, null=True)
    optimal = models.BooleanField()
    costliest_data = models.JSONField()
    assumptions = models.JSONField()  # what it took for granted while questions were open
    notices = models.JSONField()
    seconds_data = models.JSONField()

    class Meta:
        triggers = append_only()

    def __str__(self) -> str:
        return str(self.run) if self.run.is_what_if else f"Plan {self.pk}"

    @cached_property
    def settings(self) -> Settings:
        return from_data(Settings, self.settings_data)

    @cached_property
    def cost(self) -> Cost:
        return from_data(Cost, self.cost_data)

    @property
    def gap_percent(self) -> Decimal | None:
        """The most that any plan could save, as a share of this one's cost."""
        if self.lower_bound is None or self.cost.total <= 0:
            return None
        gap = 100 * max(self.cost.total - self.lower_bound, Decimal(0)) / self.cost.total
        return gap.quantize(Decimal("0.01"), ROUND_CEILING)

    @cached_property
    def costliest(self) -> tuple[CostlyTerm, ...]:
        return from_data(tuple[CostlyTerm, ...], self.costliest_data)

    @cached_property
    def seconds(self) -> Seconds:
        return from_data(Seconds, self.seconds_data)


class PlanArchive(models.Model):
    """All that a plan was made from, and its whole `Outcome`. Pages use the lighter rows."""

    plan = models.OneToOneField(Plan, models.PROTECT, primary_key=True, related_name="archive")
    packed_case = models.BinaryField()  # without its readings, which `documents` pins
    documents = ArrayField(models.TextField())  # their SHA-256
    packed_outcome = models.BinaryField()
    structure_data = models.JSONField()
    checklist = models.JSONField()  # the settings and versions that made it

    class Meta:
        triggers = append_only()

    def __str__(self) -> str:
        return f"Archive of plan {self.pk}"


class PlanRow(models.Model):
    """One line of a plan, so that pages can filter and page a large one."""

    class Section(models.TextChoices):
        ORDERS = "orders", "Orders"
        PRODUCTION = "production", "Production"
        SHIPMENTS = "shipments", "Shipments"
        EMERGENCY = "emergency", "Emergency buys"
        SUBSTITUTIONS = "substitutions", "Substitutions"
        SHORTFALLS = "shortfalls", "Safety stock shortfalls"
        WINDOWS = "windows", "Caps and commitments"

    SHAPES: dict[str, type] = {
        Section.ORDERS: Order,
        Section.PRODUCTION: Batch,
        Section.SHIPMENTS: Shipment,
        Section.EMERGENCY: DatedQuantity,
        Section.SUBSTITUTIONS: AlternateUse,
        Section.SHORTFALLS: DatedQuantity,
        Section.WINDOWS: WindowUse,
    }

    plan = models.ForeignKey(Plan, models.PROTECT, related_name="rows", db_index=False)
    section = models.TextField(choices=Section)
    position = models.PositiveIntegerField()  # its place in the plan's own list
    date = models.DateField()
    supplier = models.TextField()
    item = models.TextField()
    site = models.TextField()
    data = models.JSONField()
    card_data = models.JSONField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["plan", "section", "position"], name="one_plan_row")
        ]
        indexes = [models.Index(fields=["plan", "section", "date", "position"])]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.item} on {self.date}"

    @cached_property
    def value(self) -> Any:
        return from_data(self.SHAPES[self.section], self.data)

    @cached_property
    def card(self) -> Card | None:
        return None if self.card_data is None else from_data(Card, self.card_data)


class StockSeries(models.Model):
    """One item at one site, period by period, for charts."""

    plan = models.ForeignKey(Plan, models.PROTECT, related_name="series", db_index=False)
    item = models.TextField()
    site = models.TextField()
    closing = ArrayField(models.FloatField())
    demand = ArrayField(models.FloatField())  # customers', and what production and lanes draw
    safety_stock = models.FloatField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plan", "item", "site"], name="one_series")]

    def __str__(self) -> str:
        return f"{self.item} at {self.site}"


class Sensitivity(models.Model):
    """A card's full sensitivity, worked out on request."""

    row = models.OneToOneField(PlanRow, models.PROTECT, related_name="sensitivity")
    job = models.OneToOneField(Job, models.PROTECT, related_name="sensitivity")
    text = models.TextField(default="")

    def __str__(self) -> str:
        return self.text
