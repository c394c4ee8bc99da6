"""Documents as they stand: what was read, what people corrected, and what the verifier traced."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone

from contracts.domain.questions import CorrectDocument
from contracts.domain.text import Evidence
from contracts.models import Document, DocumentReading, Job, SupplierLink
from review.models import AnswerRevision, DocumentImpact
from review.selectors.inputs import standing_answers

SOON = timedelta(days=120)
_JUST_ENDED = timedelta(days=30)
_READ = {
    "supplier": "Supplier",
    "starts": "Start",
    "ends": "End",
    "renews": "Renewal",
    "amends": "What it amends",
    "signed": "Signature",
}
_MOST_WORDS = 10
_SMALL_WORDS = frozenset({"and", "for", "of", "the", "to"})


@dataclass(frozen=True, slots=True)
class DocumentFilter:
    q: str = ""
    supplier: str = ""
    kind: str = ""
    state: str = (
        ""  # "reading", "gated", "expiring", "unreadable" or "retired"; blank is all in use
    )


@dataclass(frozen=True, slots=True)
class Facts:
    document: Document
    reading: DocumentReading | None
    suppliers: tuple[str, ...]
    kind: str = ""
    starts: date | None = None
    ends: date | None = None
    renews: bool = False
    signed: bool | None = None  # whether it binds as signed; None until it is verified
    parent: int | None = None
    correction: CorrectDocument | None = None
    children: list["Facts"] = field(default_factory=list)

    @property
    def title(self) -> str:
        title = " ".join(self.reading.title.split()) if self.reading else ""
        if title.isupper():
            first, *others = title.lower().split()
            words = (word if word in _SMALL_WORDS else word.title() for word in others)
            title = " ".join([first.title(), *words])
        return title or self.document.name

    def quotes(self) -> list[tuple[str, Evidence]]:
        read = {
            label: self.reading and getattr(self.reading.profile, name)
            for name, label in _READ.items()
        }
        return [(label, fact.evidence[0]) for label, fact in read.items() if fact and fact.evidence]

    @property
    def is_replaced(self) -> bool:
        return hasattr(self.document, "superseded_by")

    @property
    def in_use(self) -> bool:
        return not (self.is_replaced or self.document.withdrawn_at)


def documents(wanted: DocumentFilter) -> QuerySet[Document]:
    """Newest first."""
    current = Document.objects.current()
    found = {
        "reading": Document.objects.being_read(),
        "unreadable": Document.objects.unreadable(),
        "gated": current.filter(reading__gated_count__gt=0),
        "expiring": expiring(),
        "retired": Document.objects.exclude(pk__in=current),
    }.get(wanted.state, current)
    for word in wanted.q.split()[:_MOST_WORDS]:
        found = found.filter(
            Q(name__icontains=word)
            | Q(reading__title__icontains=word)
            | Q(reading__supplier_name__icontains=word)
        )
    if wanted.supplier:
        found = found.filter(supplier_links__supplier=wanted.supplier)
    if wanted.kind:
        corrected = corrections()
        now_of_kind = [
            sha for sha, ruling in corrected.items() if ruling.document_kind == wanted.kind
        ]
        as_read = Q(reading__kind=wanted.kind) & ~Q(sha256__in=corrected)
        found = found.filter(as_read | Q(sha256__in=now_of_kind))
    return with_facts(found).order_by("-pk")


def with_facts(found: QuerySet[Document]) -> QuerySet[Document]:
    impacts = DocumentImpact.objects.filter(documents=OuterRef("pk"))
    related = found.select_related("job", "reading", "lineage", "superseded_by")
    return related.annotate(has_impact=Exists(impacts))


def facts_of(found: Iterable[Document]) -> list[Facts]:
    """Takes documents from `with_facts`."""
    found = list(found)
    corrected, suppliers = corrections(), defaultdict(list)
    links = SupplierLink.objects.filter(document__in=found).order_by("supplier")
    for document_id, supplier in links.values_list("document", "supplier"):
        suppliers[document_id].append(supplier)
    return [_facts(d, tuple(suppliers[d.pk]), corrected.get(d.sha256)) for d in found]


def _facts(document: Document, suppliers: tuple[str, ...], fixed: CorrectDocument | None) -> Facts:
    reading = getattr(document, "reading", None)
    if reading is None:
        return Facts(document, None, suppliers)
    lineage = getattr(document, "lineage", None)
    dated = lineage or fixed or reading
    return Facts(
        document,
        reading,
        suppliers,
        kind=fixed.document_kind if fixed else reading.kind,
        starts=dated.starts,
        ends=dated.ends,
        renews=bool(reading.profile_data["renews"]) and (not fixed or fixed.ends == reading.ends),
        signed=lineage.signed if lineage else None,
        parent=lineage.parent_id if lineage else None,
        correction=fixed,
    )


def corrections() -> dict[str, CorrectDocument]:
    revisions = standing_answers().filter(data__ruling__kind="correct_document")
    rulings = (revision.answer.ruling for revision in revisions if revision.answer)
    return {ruling.sha256: ruling for ruling in rulings if isinstance(ruling, CorrectDocument)}


def answers_about(document: Document) -> QuerySet[AnswerRevision]:
    """The standing answers and corrections that name this document or quote it."""
    names = Q(data__ruling__sha256=document.sha256)
    quotes = Q(data__ruling__evidence__contains=[{"sha256": document.sha256}])
    return standing_answers().filter(names | quotes)


def timeline(supplier: str) -> list[Facts]:
    """Oldest first, each document under the one that it amends."""
    own = facts_of(with_facts(Document.objects.filter(supplier_links__supplier=supplier)))
    own.sort(key=lambda facts: (facts.starts or date.max, facts.document.pk))
    by_number = {facts.document.pk: facts for facts in own}
    roots: list[Facts] = []
    for facts in own:
        parent = by_number.get(facts.parent or 0)
        (parent.children if parent else roots).append(facts)
    return roots


def expiring() -> QuerySet[Document]:
    """Soonest first, with those that have just ended. One that ends with its parent is left out."""
    today = timezone.localdate()
    soon = Q(lineage__ends__range=(today - _JUST_ENDED, today + SOON))
    its_own = Q(lineage__parent=None) | Q(lineage__parent__lineage__ends=None)
    its_own |= Q(lineage__ends__lt=F("lineage__parent__lineage__ends"))
    return Document.objects.current().filter(soon, its_own).order_by("lineage__ends", "pk")


def is_work_under_way() -> bool:
    return Job.objects.filter(state__in=Job.UNFINISHED).exists()
