from datetime import date
from string import ascii_lowercase

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from contracts.events import Change, announce
from contracts.models import Document, Job
from contracts.selectors import readings_of
from contracts.services import upload_document
from contracts.services.documents import READ
from tests.support import workbench
from tests.support.cases import addendum, agreement
from tests.support.documents import text_pdf
from tests.support.workbench import error_beside, parsed, text_of

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _as_analyst(client, analyst):
    client.force_login(analyst)


@pytest.fixture
def master():
    return workbench.install({"master.txt": agreement()})[0]


def at(name, document, *more):
    return reverse(name, args=[document.sha256, *more])


def upload(client, **files):
    sent = [SimpleUploadedFile(f"{name}.txt", data) for name, data in files.items()]
    return client.post(reverse("upload_documents"), {"files": sent}, follow=True)


def span_of(document, first, last=None):
    text = readings_of([document.sha256])[0].document.text
    return f"{text.index(first)}-{text.index(last or first) + len(last or first)}"


def test_an_upload_says_what_became_of_each_file(client, master):
    shown = text_of(upload(client, new=b"A quote.", again=agreement().encode(), blank=b""))

    assert "Uploaded 1 document: new.txt" in shown
    assert "Already on file, so not added again: master.txt" in shown
    assert "blank.txt is empty" in shown
    assert "Waiting to be read" in shown


def test_an_auditor_cannot_upload(client, auditor):
    client.force_login(auditor)

    assert upload(client, new=b"A quote.").status_code == 403
    assert not Document.objects.exists()


def test_an_original_is_only_ever_downloaded(client):
    page = b"<html><script>alert(1)</script></html>"
    document = upload_document(name='an "offer" ü.html', data=page, actor=None).document

    response = client.get(at("original", document))

    assert b"".join(response.streaming_content) == page
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"].startswith("attachment; filename*=utf-8''an%20%22offer")
    assert response["X-Content-Type-Options"] == "nosniff"
    assert response["Content-Security-Policy"] == "sandbox"


def test_a_failed_reading_shows_its_cause_and_can_be_tried_again(client):
    document = upload_document(name="scan.pdf", data=b"%PDF", actor=None).document
    Job.objects.filter(pk=document.job_id).update(state="failed", error="scan.pdf: it is cut short")
    shown = client.get(at("document", document))
    assert "it is cut short" in text_of(shown)

    client.post(*parsed(shown).xpath("//form[button='Try reading it again']/@action"))

    assert Job.objects.get(pk=document.job_id).state == Job.State.QUEUED


def test_a_replaced_document_points_to_its_new_version(client, master):
    file = SimpleUploadedFile("signed.txt", b"A later text.")
    client.post(at("replace_document", master), {"file": file})

    assert "signed.txt (version 2) replaces it" in text_of(client.get(at("document", master)))
    assert "master.txt" not in text_of(client.get(reverse("documents")), "//table")
    assert "master.txt" in text_of(client.get(reverse("documents"), {"state": "retired"}))


def test_a_document_is_withdrawn_only_with_a_reason_and_can_be_restored(client, master):
    assert "Say why" in text_of(client.post(at("withdraw_document", master), follow=True))
    client.post(at("withdraw_document", master), {"reason": "Never signed."})
    assert not Document.objects.current().exists()

    client.post(at("restore_document", master))

    assert Document.objects.current().get() == master


def test_a_correction_changes_what_the_verifier_and_the_list_see(client, master):
    form = dict(parsed(client.get(at("correct_document", master))).forms[1].form_values())
    assert error_beside(client.post(at("correct_document", master), form), "reason")

    corrected = {"document_kind": "quote", "ends": "2027-02-01", "reason": "It is only an offer."}
    client.post(at("correct_document", master), form | corrected)

    assert max(d.last for term in workbench.verify().terms for d in term.dates) == date(2027, 2, 1)
    assert "1 Feb 2027" in text_of(client.get(reverse("documents"), {"kind": "quote"}))
    assert "No document matches" in text_of(client.get(reverse("documents"), {"kind": "agreement"}))


def test_a_missed_term_is_added_from_selected_words(client):
    (document,) = workbench.install({"master.txt": agreement(odd="Trays. A tray holds two dozen.")})
    term = {
        "term-field": "order_multiple",
        "term-supplier": "SUP-17",
        "value-amount": "24",
    }
    assert error_beside(client.post(at("add_term", document), term), "term-evidence")

    cited = f"{document.sha256}:{span_of(document, 'A tray holds two dozen')}"
    client.post(at("add_term", document), term | {"term-evidence": cited})

    (multiple,) = [term for term in workbench.verify().terms if term.field == "order_multiple"]
    assert multiple.origin.evidence[0].quote == "A tray holds two dozen"
    assert "Withdraw this correction" in text_of(client.get(at("document", document)))


def test_a_suppliers_timeline_puts_each_addendum_under_what_it_amends(client):
    later = addendum("The MOQ is 80 units.", effective="2026-09-01")
    earlier = addendum("The MOQ is 90 units.")
    workbench.install({"b.txt": later, "master.txt": agreement(), "a.txt": earlier})

    shown = client.get(reverse("supplier", args=["SUP-17"]))

    nested = text_of(shown, "//ol/li/ol")
    assert nested.count("Amends Master Supply Agreement") == 2
    assert nested.index("a.txt") < nested.index("b.txt")


def test_a_new_document_shows_what_it_changed(client, master):
    document = workbench.add_document("a.txt", addendum("The MOQ is 150 units."))
    announce(Change(action=READ, actor=None, subject="a.txt", documents=(document.sha256,)))
    workbench.verify()

    assert "What it changed" in text_of(client.get(reverse("documents")))
    row = text_of(client.get(at("document_impact", document)), "//tbody/tr")
    assert row.index("100 units") < row.index("150 units")


def test_a_search_finds_clauses_by_their_stems_and_links_to_them(client, master):
    found = parsed(client.get(reverse("search_clauses"), {"q": "delivering"}))

    assert found.xpath("//mark/text()") == ["deliver"]
    opened = parsed(client.get(*found.xpath("//a[@data-row]/@href")))
    assert opened.xpath("//@data-marks")[0].split() == [span_of(master, "3. Lead", "order date.")]


def test_curly_quotation_marks_make_a_phrase_too(client, master):
    def count(words):
        return len(
            parsed(client.get(reverse("search_clauses"), {"q": words})).xpath("//a[@data-row]")
        )

    assert (count("time lead"), count("“time lead”"), count("“lead time”")) == (1, 0, 1)


def test_a_withdrawn_document_is_not_searched(client, master):
    client.post(at("withdraw_document", master), {"reason": "Never signed."})

    assert "No clause has" in text_of(client.get(reverse("search_clauses"), {"q": "deliver"}))


def test_finding_words_ignores_case_and_line_breaks_and_takes_signs_literally(client, master):
    def found(words):
        return client.get(at("find_in_document", master), {"find": words}).json()["matches"]

    assert found("agreement effective") == [
        {"page": 1, "span": span_of(master, "AGREEMENT", "Effective")}
    ]
    assert len(found("(4)")) == len(found("“MCU-17”")) == 1
    assert found(".*") == found(" ") == []


def test_a_highlight_across_pages_leaves_out_the_footer(client):
    paragraphs = [f"The {a} has {b}." for a in ("oak", "ash", "elm") for b in ascii_lowercase]
    document = workbench.add_document("long.pdf", text_pdf(*paragraphs, footer="Confidential"))
    mark = span_of(document, "oak has d", "elm has d")

    sheet = parsed(client.get(at("sheet", document, 1), {"mark": mark}))

    (footer,) = sheet.xpath("//text[.='Confidential']/@y")
    assert 600 < max(map(float, sheet.xpath("//rect/@y"))) < float(footer) - 30


def test_terms_are_highlighted_and_named_only_for_the_fields_asked_for(client, master):
    sheet = parsed(client.get(at("sheet", master, 1), {"field": ["moq", "price"]}))

    assert sheet.xpath("//g[@class='margin']/text/text()") == ["MOQ", "price"]
    assert not sheet.xpath("//g[contains(@class, 'lead_time')]")
