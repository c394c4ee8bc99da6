from django.db import models


class Job(models.Model):
    """A piece of background work. The row is the truth; the queue only carries its number."""

    class State(models.TextChoices):
        QUEUED = "queued", "Waiting"
        RUNNING = "running", "Working"
        DONE = "done", "Done"
        FAILED = "failed", "Failed"
        CANCELLED = "cancelled", "Cancelled"

    UNFINISHED = (State.QUEUED, State.RUNNING)

    kind = models.TextField()
    subject_id = models.BigIntegerField(null=True)
    description = models.TextField()
    state = models.TextField(choices=State, default=State.QUEUED)
    attempts = models.PositiveIntegerField(default=0)
    lease = models.UUIDField(null=True)
    lease_until = models.DateTimeField(null=True)
    stage = models.TextField(default="")
    progress = models.TextField(default="")
    error = models.TextField(default="")
    queued_at = models.DateTimeField(auto_now_add=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["state", "kind"])]

    def __str__(self) -> str:
        return self.description

    @property
    def unfinished(self) -> bool:
        return self.state in self.UNFINISHED
