"""The large installation that `benchmarks.pages` times, and the addresses of its pages."""

import hashlib
import random
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

from django.db import connection, models
from django.urls import reverse
from django.utils import timezone

from contract2plan_site.demo import build_case
from contracts.domain.questions import Candidate, Question, QuestionKind, Role, SetTerm
from contracts.domain.terms import Term
from contracts.ingest import IsolatedReader
from contracts.jobs.dispatch import perform
from contracts.models import (
    Document,
    DocumentClause,
    DocumentPage,
    DocumentReading,
    DocumentTerm,
    Job,
    Lineage,
    ReadingArchive,
    SupplierLink,
)
from contracts.reading import read_document
from contracts.services.readings import store_reading
from contracts.storage import store_file
from planning.models import PlanRow, TableRow
from planning.selectors import latest_plan
from review.models import Task, User
from review.services import create_user, import_case, start_run
from review.services.asking import task_fields
from review.services.stakes import PRICE_QUESTIONS

_SUPPLIERS = [f"V{number:03}" for number in range(200)]
_COPIED = (DocumentReading, ReadingArchive, DocumentPage, DocumentClause, DocumentTerm)
_KINDS = (QuestionKind.CONFLICT, QuestionKind.UNCLEAR, QuestionKind.MISSING, QuestionKind.CARVE_OUT)


def fill(scratch: Path, case: Path | None, documents: int, tasks: int, seconds: float) -> User:
    demo = build_case(scratch / "demo", scan=False)
    import_case(folder=case or demo, actor=None)
    start_run(actor=None, time_limit=seconds)
    waiting = Job.objects.filter(state=Job.State.QUEUED).exclude(kind=PRICE_QUESTIONS.name)
    while job := waiting.order_by("pk").first():
        perform(job.pk)
    if case and latest_plan() is None:
        sys.exit(f"{case} gave no plan, so its pages cannot be timed.")
    TableRow.objects.bulk_create(
        TableRow(table="suppliers", values={"supplier": code, "name": f"Vendor {code} Ltd"})
        for code in _SUPPLIERS
    )
    user = create_user(username="ana", name="Ana", role="analyst", password=None, actor=None)
    copies = _copy_documents(sorted(demo.glob("documents/*agreement.pdf")), documents)
    Task.objects.bulk_create(_tasks(copies, tasks, user), 1000)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
    return user


def _copy_documents(files: Sequence[Path], count: int) -> list[tuple[Document, list[Term]]]:
    """Each file is really read once. PostgreSQL makes the copies."""
    jobs = Job.objects.bulk_create(Job(kind="read_document", state="done") for _ in range(count))
    documents = Document.objects.bulk_create(
        Document(
            name=f"{number}-{files[number % len(files)].name}",
            sha256=hashlib.sha256(f"copy {number}".encode()).hexdigest(),
            size=0,
            job=job,
        )
        for number, job in enumerate(jobs)
    )
    terms = []
    with IsolatedReader() as reader:
        for number, file in enumerate(files):
            first, *others = documents[number :: len(files)]
            ingested = reader.ingest(first.name, file.read_bytes())
            reading = read_document(ingested.document)
            rendition = store_file("renditions", first.sha256, ingested.rendition)
            store_reading(first, reading, ingested.words, rendition)
            terms.append([term for term in reading.terms if term.value])
            for model in _COPIED:
                _copy_rows(model, first, others)
    today = timezone.localdate()
    Lineage.objects.bulk_create(
        Lineage(document=document, signed=True, ends=today + timedelta(days=document.pk % 1000))
        for document in documents
    )
    SupplierLink.objects.bulk_create(
        SupplierLink(document=document, supplier=_supplier_of(document)) for document in documents
    )
    return [(document, terms[n % len(files)]) for n, document in enumerate(documents)]


def _copy_rows(model: type[models.Model], source: Document, copies: Sequence[Document]) -> None:
    own = ("id", "document", "lexemes")
    columns = ", ".join(f'"{f.column}"' for f in model._meta.fields if f.name not in own)
    table = model._meta.db_table
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {table} (document_id, {columns}) SELECT copy, {columns} "
            f"FROM unnest(%s::bigint[]) AS copy, {table} WHERE document_id = %s ORDER BY copy",
            [[copy.pk for copy in copies], source.pk],
        )


def _supplier_of(document: Document) -> str:
    return _SUPPLIERS[document.pk % len(_SUPPLIERS)]


def _tasks(copies: list[tuple[Document, list[Term]]], count: int, user: User) -> Iterator[Task]:
    chance = random.Random(6)
    for number in range(count):
        sides = [(document, chance.choice(terms)) for document, terms in chance.sample(copies, 2)]
        supplier, field = _supplier_of(sides[0][0]), sides[0][1].field
        items = tuple(f"P{chance.randrange(99999)}" for _ in range(chance.randint(1, 8)))
        candidates = []
        for document, term in sides:
            assert term.value is not None
            quote = (replace(term.evidence[0], sha256=document.sha256, document=document.name),)
            ruling = SetTerm(term.field, term.value, supplier, items, evidence=quote)
            candidates.append(Candidate(f"{term.as_written}, as {document} says", ruling, quote))
        kind = chance.choice(_KINDS)
        question = Question(
            key=f"crowd {number}",
            basis="",
            kind=kind,
            field=field,
            text=f"Which {field} holds for {items[0]}: that of {sides[0][0]} or of {sides[1][0]}?",
            blocking=chance.random() < 0.1,
            role=Role.LEGAL if kind is QuestionKind.CARVE_OUT else Role.ANALYST,
            supplier=supplier,
            items=items,
            evidence=tuple(candidate.evidence[0] for candidate in candidates),
            candidates=tuple(candidates),
        )
        yield Task(
            asker=Task.Asker.VERIFIER,
            at_stake=Decimal(chance.randrange(10**6)) if chance.random() < 0.9 else None,
            assignee=user if chance.random() < 0.1 else None,
            **task_fields(question),
        )


def pages(samples: int) -> dict[str, list[str]]:
    """Each page with the addresses that it is asked for in turn."""
    tasks = Task.objects.order_by("-pk").values_list("pk", flat=True)[:samples]
    documents = Document.objects.order_by("-pk").values_list("sha256", flat=True)[:samples]
    queue, listed, search = map(reverse, ("queue", "documents", "search_clauses"))
    return {
        "baseline: the password form": [reverse("password_change")],
        "home": [reverse("home")],
        "queue": [queue],
        "queue, last page": [f"{queue}?page=999999"],
        "queue, filtered": [f"{queue}?supplier={code}&kind=conflict" for code in _SUPPLIERS],
        "queue, searched": [f"{queue}?q=P{number}" for number in range(100, 200)],
        "legal": [reverse("legal")],
        "task": [reverse("task", args=[pk]) for pk in tasks],
        "task, finding the next": [reverse("next_task", args=[pk]) for pk in tasks],
        "documents": [listed],
        "documents, searched": [f"{listed}?q=supply"],
        "document": [reverse("document", args=[sha256]) for sha256 in documents],
        "document, a page's words": [reverse("sheet", args=[sha256, 1]) for sha256 in documents],
        "document, a page's picture": [reverse("picture", args=[sha, 1]) for sha in documents],
        "supplier": [reverse("supplier", args=[code]) for code in _SUPPLIERS],
        "clause search": [f"{search}?q={words}" for words in ("minimum order", "lead time")],
        "clause search, commonest word": [f"{search}?q=supplier"],
        "terms": [reverse("terms")],
        "plans": [reverse("plans")],
    } | _plan_pages(samples)


def _plan_pages(samples: int) -> dict[str, list[str]]:
    plan = latest_plan()
    if plan is None:
        return {}
    orders = plan.rows.filter(section=PlanRow.Section.ORDERS)[:samples]
    sections = (PlanRow.Section.ORDERS, PlanRow.Section.PRODUCTION, PlanRow.Section.SHIPMENTS)
    return {
        "plan": [reverse("plan", args=[plan.pk])],
        **{f"plan, {name}": [reverse("plan_rows", args=[plan.pk, name])] for name in sections},
        "plan, decision card": [
            reverse("card", args=[plan.pk, o.section, o.position]) for o in orders
        ],
        "plan, stock": [reverse("plan_stock", args=[plan.pk])],
        "plan, network": [reverse("plan_network", args=[plan.pk])],
    }
