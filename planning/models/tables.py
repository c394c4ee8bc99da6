from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models

from contracts.domain.codec import fingerprint, from_data
from planning.domain.master import Settings


class PlanSettings(models.Model):
    """What `plan.toml` holds in a case folder. There is at most one row."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    data = models.JSONField(null=True)
    tables_on_file = ArrayField(models.TextField(), default=list)  # an empty table counts

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_settings_row")]

    def __str__(self) -> str:
        return "Plan settings"

    @property
    def settings(self) -> Settings | None:
        return None if self.data is None else from_data(Settings, self.data)


class TableRow(models.Model):
    """A row of any planning table. The schema in `planning.tables` is their one definition."""

    table = models.TextField()
    values = models.JSONField()

    class Meta:
        indexes = [models.Index(fields=["table", "id"])]

    def __str__(self) -> str:
        return f"Row of {self.table}"

    @property
    def version(self) -> str:
        return fingerprint(self.values)


class StagedImport(models.Model):
    """Uploaded files that wait in their preview. Nothing of them is applied yet."""

    files = models.JSONField()  # each with its name, its name in the file store, and its choices
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    applied_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return ", ".join(file["name"] for file in self.files)


class RememberedColumn(models.Model):
    """What someone said a heading means, for the next file that has it."""

    table = models.TextField()
    heading = models.TextField()
    column = models.TextField()  # blank: ignore it

    class Meta:
        constraints = [models.UniqueConstraint(fields=["table", "heading"], name="one_meaning")]

    def __str__(self) -> str:
        return f"{self.heading} is {self.column or 'ignored'}"
