import json
from functools import cached_property
from typing import Any

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models

from contracts.events import ACTIONS
from contracts.models.guards import append_only


class Event(models.Model):
    """One link of the audit trail. `content` is the very text that was hashed."""

    sequence = models.BigIntegerField(primary_key=True)
    content = models.TextField()
    digest = models.TextField()
    hash = models.TextField()
    # Copied from the content, to filter by.
    at = models.DateTimeField(db_index=True)
    actor = models.TextField(db_index=True)  # blank: the installation itself
    action = models.TextField(db_index=True)
    supplier = models.TextField(db_index=True)
    documents = ArrayField(models.TextField())
    plan = models.BigIntegerField(null=True, db_index=True)
    changes_input = models.BooleanField()

    class Meta:
        ordering = ["sequence"]
        indexes = [
            GinIndex(fields=["documents"]),
            models.Index(
                fields=["sequence"], condition=models.Q(changes_input=True), name="input_revisions"
            ),
        ]
        triggers = [
            *append_only(),
            pgtrigger.Trigger(
                name="never_truncated",
                when=pgtrigger.Before,
                operation=pgtrigger.Truncate,
                level=pgtrigger.Statement,
                func="RAISE EXCEPTION 'The audit trail cannot be truncated';",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.label}: {self.details['subject']}"

    @cached_property
    def details(self) -> Any:
        return json.loads(self.content)

    @property
    def label(self) -> str:
        return ACTIONS[self.action].label if self.action in ACTIONS else self.action
