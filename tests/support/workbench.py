"""An installation for page tests: real readings and real questions, with no worker to wait for."""

from functools import cache

from lxml import html

from contracts.ingest import ingest
from contracts.models import Job
from contracts.reading import read_document
from contracts.services import upload_document
from contracts.services.readings import store_reading
from contracts.storage import store_file
from planning import pipeline
from review.models import Task
from review.selectors import current_case, current_revision
from review.services.asking import last_answer_id
from review.services.conclusions import conclude
from tests.support import installation
from tests.support.cases import addendum, agreement

WITH_AN_ALTERNATE = {
    **{name: table for name, table in installation.WITH_ALTERNATE.items() if name != "documents"},
    "sources": "supplier,item,site\nSUP-17,88321,MX-01\nSUP-17,88400,MX-01",
}
BOTH_PARTS = "Products. This Agreement covers Part #88321 and Part #88400."
NEEDS_APPROVAL = "Substitution. No part may be substituted without Buyer's prior written approval."


@cache
def _read(name, data):
    ingested = ingest(name, data)
    return ingested, read_document(ingested.document)


def add_document(name, content):
    data = content if isinstance(content, bytes) else content.encode()
    document = upload_document(name=name, data=data, actor=None).document
    ingested, reading = _read(name, data)
    rendition = store_file("renditions", document.sha256, ingested.rendition)
    store_reading(document, reading, ingested.words, rendition)
    Job.objects.filter(pk=document.job_id).update(state=Job.State.DONE)
    return document


def add_tables(**tables):
    installation.load({"master.txt": ""}, **tables)


def verify():
    revision, last_answer, case = current_revision(), last_answer_id(), current_case()
    verdict = pipeline.verify(case)
    conclude(
        case=case,
        verdict=verdict,
        revision=revision,
        last_answer_seen=last_answer,
        askers=(Task.Asker.VERIFIER,),
    )
    Job.objects.filter(state__in=Job.UNFINISHED).update(state=Job.State.DONE)
    return verdict


def install(documents, **tables):
    add_tables(**tables)
    added = [add_document(name, content) for name, content in documents.items()]
    verify()
    return added


def open_task(kind, **fields):
    return Task.objects.get(state=Task.State.OPEN, kind=kind, **fields)


def missing_moq(**clauses):
    install({"master.txt": agreement(moq="", **clauses)})
    return open_task("missing")


def tied_prices():
    """Two addenda of one day disagree, which blocks the plan."""
    install(
        {
            "master.txt": agreement(),
            "first.txt": addendum("The price is $11.00 per unit."),
            "second.txt": addendum("The price is $13.50 per unit."),
        }
    )
    return open_task("conflict")


def substitution():
    install({"master.txt": agreement(scope=BOTH_PARTS, swap=NEEDS_APPROVAL)}, **WITH_AN_ALTERNATE)
    return open_task("substitution")


def missing_from_two_suppliers():
    other = agreement(
        head="SUPPLY AGREEMENT\nEffective Date: January 1, 2026\nSupplier: Baltic Parts (SUP-22)\n",
        scope="Products. This Agreement covers Part #51007.",
        moq="",
    )
    install(
        {"master.txt": agreement(moq=""), "baltic.txt": other},
        sources="supplier,item,site\nSUP-17,88321,MX-01\nSUP-22,51007,MX-01",
        demand="site,item,date,quantity\nMX-01,88321,2027-03-29,40\nMX-01,51007,2027-03-29,40",
    )
    return list(Task.objects.filter(kind="missing").order_by("pk"))


def parsed(response):
    return html.fromstring(response.content.decode())


def text_of(response, path="//main"):
    return " ".join(" ".join(e.text_content() for e in parsed(response).xpath(path)).split())


def choice(response, label):
    """The value of the answer whose label has these words."""
    (value,) = parsed(response).xpath(
        "//label[contains(., $l)]/input[@name='choice']/@value", l=label
    )
    return value


def error_beside(response, name):
    return text_of(response, f"//ul[@id='id_{name}_error']")


def typed_in(response, name):
    return parsed(response).xpath("//input[@name=$name]/@value", name=name)
