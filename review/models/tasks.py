from functools import cached_property

from django.db import models
from django.db.models import F

from contracts.domain.codec import from_data
from contracts.domain.questions import Answer, Question
from contracts.models.guards import append_only, never_deleted
from planning.domain.outcome import Stake
from review.models.people import User

QUEUE_ORDER = (F("blocking").desc(), F("at_stake").desc(nulls_last=True), F("id").asc())


class Task(models.Model):
    """A question, as people work on it. It keeps its row when it is reopened."""

    class State(models.TextChoices):
        OPEN = "open", "Open"
        ANSWERED = "answered", "Answered"
        MOOT = "moot", "No longer asked"

    class Asker(models.TextChoices):
        VERIFIER = "verifier"
        SOLVER = "solver"  # only another run can tell whether it still stands
        PERSON = "person"

    key = models.TextField(unique=True)
    asker = models.TextField(choices=Asker)
    state = models.TextField(choices=State, default=State.OPEN)
    data = models.JSONField()
    # Copied from the question, to filter and sort by.
    kind = models.TextField()
    field = models.TextField()
    text = models.TextField()
    role = models.TextField()
    supplier = models.TextField()
    items = models.JSONField()
    blocking = models.BooleanField()
    holds_release = models.BooleanField()

    at_stake = models.DecimalField(max_digits=28, decimal_places=2, null=True)
    stake_data = models.JSONField(null=True)
    priced_at = models.TextField(default="")  # names the input that the stake was worked out on
    assignee = models.ForeignKey(User, models.PROTECT, null=True, related_name="tasks")
    requested_by = models.ManyToManyField(User, related_name="+")  # they cannot grant it
    latest_answer = models.ForeignKey("AnswerRevision", models.PROTECT, null=True, related_name="+")
    opened_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        indexes = [models.Index(F("state"), *QUEUE_ORDER, name="queue_order")]
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.text

    @property
    def question(self) -> Question:
        return from_data(Question, self.data)

    @property
    def version(self) -> str:
        """Changes when the task is answered, or when a document behind the question changes."""
        return f"{self.latest_answer_id or 0}-{self.data['basis']}"

    @property
    def stake(self) -> Stake | None:
        return None if self.stake_data is None else from_data(Stake, self.stake_data)


class AnswerRevision(models.Model):
    """An answer or a correction, or the withdrawal of the one that it supersedes."""

    task = models.ForeignKey(Task, models.PROTECT, null=True, related_name="answers")
    supersedes = models.OneToOneField(
        "self", models.PROTECT, null=True, related_name="superseded_by"
    )
    data = models.JSONField(null=True)  # null: a withdrawal
    summary = models.TextField()
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # null: imported
    by_name = models.TextField()
    at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        triggers = append_only()

    def __str__(self) -> str:
        return self.summary

    @cached_property
    def answer(self) -> Answer | None:
        return None if self.data is None else from_data(Answer, self.data)


class Comment(models.Model):
    task = models.ForeignKey(Task, models.PROTECT, related_name="comments")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    text = models.TextField()
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]
        triggers = append_only()

    def __str__(self) -> str:
        return self.text
