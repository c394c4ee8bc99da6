from functools import cached_property

import pgtrigger
from django.conf import settings
from django.contrib.postgres.indexes import GinIndex
from django.contrib.postgres.search import SearchVector, SearchVectorField
from django.db import models

from contracts.domain.codec import from_data
from contracts.domain.terms import Profile, Term
from contracts.domain.text import Word
from contracts.models.guards import append_only, never_deleted
from contracts.models.jobs import Job


class DocumentQuerySet(models.QuerySet["Document"]):
    def current(self) -> "DocumentQuerySet":
        return self.filter(withdrawn_at=None, superseded_by=None)

    def being_read(self) -> "DocumentQuerySet":
        return self.current().filter(job__state__in=Job.UNFINISHED)

    def unreadable(self) -> "DocumentQuerySet":
        return self.current().filter(job__state=Job.State.FAILED)


class Document(models.Model):
    """A file as it was given to us."""

    name = models.TextField()
    sha256 = models.TextField(unique=True)
    original = models.TextField()  # its name in the file store
    size = models.PositiveBigIntegerField()
    version = models.PositiveIntegerField(default=1)
    supersedes = models.OneToOneField(
        "self", models.PROTECT, null=True, related_name="superseded_by"
    )
    attached_to = models.ForeignKey("self", models.PROTECT, null=True, related_name="attachments")
    job = models.OneToOneField(Job, models.PROTECT, related_name="document")
    uploaded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    uploaded_at = models.DateTimeField(auto_now_add=True)
    withdrawn_at = models.DateTimeField(null=True)

    objects = DocumentQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["name"])]
        triggers = [
            *never_deleted(),
            pgtrigger.ReadOnly(name="same_file", fields=["name", "sha256", "original", "size"]),
        ]

    def __str__(self) -> str:
        return self.name if self.version == 1 else f"{self.name} (version {self.version})"


class BarredAttachment(models.Model):
    """A loaded case had this file withdrawn. It is withdrawn here too, if an email brings it."""

    sha256 = models.TextField(primary_key=True)
    reason = models.TextField()

    def __str__(self) -> str:
        return self.sha256


class DocumentReading(models.Model):
    """What was read from a document. It exists only once the reading is whole."""

    document = models.OneToOneField(
        Document, models.PROTECT, primary_key=True, related_name="reading"
    )
    format = models.TextField()
    rendition = models.TextField()  # its name in the file store
    page_count = models.PositiveIntegerField()
    kind = models.TextField()
    title = models.TextField()
    supplier_name = models.TextField()  # as printed
    starts = models.DateField(null=True)
    ends = models.DateField(null=True)
    profile_data = models.JSONField()
    notices = models.JSONField()
    term_count = models.PositiveIntegerField()
    gated_count = models.PositiveIntegerField()
    read_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        triggers = append_only()

    def __str__(self) -> str:
        return self.title

    @cached_property
    def profile(self) -> Profile:
        return from_data(Profile, self.profile_data)


class ReadingArchive(models.Model):
    """The whole `Reading`, as the pipeline takes it. Pages use the lighter rows beside it."""

    document = models.OneToOneField(
        Document, models.PROTECT, primary_key=True, related_name="archive"
    )
    packed = models.BinaryField()

    class Meta:
        triggers = append_only()

    def __str__(self) -> str:
        return f"Reading of document {self.pk}"


class DocumentPage(models.Model):
    document = models.ForeignKey(Document, models.PROTECT, related_name="pages")
    number = models.PositiveIntegerField()
    start = models.PositiveIntegerField()
    end = models.PositiveIntegerField()
    width = models.FloatField()
    height = models.FloatField()
    scanned = models.BooleanField()
    text = models.TextField()
    words_data = models.JSONField()

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["document", "number"], name="one_page")]
        triggers = append_only()

    def __str__(self) -> str:
        return f"Page {self.number}"

    @cached_property
    def words(self) -> tuple[Word, ...]:
        return tuple(Word(*word) for word in self.words_data)


class DocumentClause(models.Model):
    """A clause or a table's row, kept for search."""

    document = models.ForeignKey(Document, models.PROTECT, related_name="clauses")
    page = models.PositiveIntegerField()
    start = models.PositiveIntegerField()
    end = models.PositiveIntegerField()
    text = models.TextField()
    lexemes = models.GeneratedField(
        expression=SearchVector("text", config="english"),
        output_field=SearchVectorField(),
        db_persist=True,
    )

    class Meta:
        indexes = [GinIndex(fields=["lexemes"])]

    def __str__(self) -> str:
        return self.text


class DocumentTerm(models.Model):
    document = models.ForeignKey(Document, models.PROTECT, related_name="terms")
    field = models.TextField()
    verified = models.BooleanField()
    page = models.PositiveIntegerField()
    start = models.PositiveIntegerField()
    data = models.JSONField()

    class Meta:
        ordering = ["start", "id"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.field} on page {self.page}"

    @cached_property
    def term(self) -> Term:
        return from_data(Term, self.data)


class SupplierLink(models.Model):
    """Whose document this is, as the latest verification found."""

    document = models.ForeignKey(Document, models.PROTECT, related_name="supplier_links")
    supplier = models.TextField(db_index=True)

    def __str__(self) -> str:
        return self.supplier


class Lineage(models.Model):
    """What a document amends and when it holds, as the latest verification that saw it found."""

    document = models.OneToOneField(
        Document, models.PROTECT, primary_key=True, related_name="lineage"
    )
    parent = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    signed = models.BooleanField()
    starts = models.DateField(null=True)
    ends = models.DateField(null=True)

    def __str__(self) -> str:
        return f"Lineage of document {self.pk}"
