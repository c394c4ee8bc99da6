from email.message import EmailMessage

import pytest
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError

from contracts.domain.errors import BadInputError
from contracts.domain.text import Span
from contracts.models import Document
from contracts.selectors import current_readings, evidence_at
from contracts.services import upload_document, withdraw_document
from contracts.storage import stored_bytes
from tests.support.cases import HEAD, addendum, agreement, price_list
from tests.support.installation import fresh, settle, upload

pytestmark = pytest.mark.usefixtures("transactional_db")


def test_an_upload_is_read_in_the_background(analyst):
    document = upload("master.txt", agreement(), analyst)
    assert document.reading.kind == "agreement"
    assert {term.field for term in document.terms.all()} == {"moq", "lead_time", "price"}
    assert document.clauses.filter(lexemes="deliver").count() == 1
    assert stored_bytes(document.reading.rendition).startswith(b"%PDF")


def test_the_same_bytes_are_recognised_under_any_name():
    first = upload_document(name="a.txt", data=b"Terms", actor=None)
    second = upload_document(name="b.txt", data=b"Terms", actor=None)
    assert (second.duplicate, second.document) == (True, first.document)


def test_a_new_version_supersedes_the_old():
    old = upload("master.txt", agreement())
    new = upload("master.txt", agreement(price="Price. The price is $13.00 per unit."))
    assert (new.supersedes, new.version) == (old, 2)
    [reading] = current_readings()
    assert reading.terms[0].evidence[0].version == 2


def test_another_suppliers_file_of_the_same_name_supersedes_nothing():
    upload("master.txt", agreement())
    upload("master.txt", agreement(head=HEAD.replace("Norte Components (SUP-17)", "Baltic Parts")))
    upload("quote.csv", price_list("Norte Components,88321,10,14,5.00"))
    upload("quote.csv", price_list("Baltic Parts,88400,10,14,5.00"))
    assert len(current_readings()) == 4


def test_a_file_that_cannot_be_read_fails_alone_and_is_kept():
    broken = upload("broken.pdf", "%PDF-1.7\nand nothing more")
    assert "broken.pdf" in broken.job.error
    assert stored_bytes(broken.original) == b"%PDF-1.7\nand nothing more"
    assert list(Document.objects.unreadable()) == [broken]


def test_an_attachment_is_a_document_that_comes_and_goes_with_its_email():
    mail = EmailMessage()
    mail["From"], mail["To"], mail["Subject"] = "a@norte.example", "b@buyer.example", "Quote"
    mail.set_content("Our quote is attached.")
    mail.add_attachment(price_list("Norte Components,88321,10,14,5.00"), filename="quote.csv")
    attachment = upload("note.eml", mail.as_string()).attachments.get()
    assert attachment.terms.filter(field="price").exists()
    withdraw_document(document=attachment.attached_to, reason="Not ours.", actor=None)
    assert current_readings() == ()
    upload("note.eml", mail.as_string())
    assert len(current_readings()) == 2


def test_a_withdrawn_document_is_left_out_until_it_is_uploaded_again(analyst):
    document = upload("master.txt", agreement())
    withdraw_document(document=document, reason="The wrong company's.", actor=analyst)
    assert current_readings() == ()
    upload("master.txt", agreement(), analyst)
    assert len(current_readings()) == 1


def test_an_old_version_comes_back_only_once_the_new_one_is_withdrawn(analyst):
    old = upload("master.txt", agreement())
    new = upload("wrong.txt", "The wrong file.", replaces=old)
    upload("master.txt", agreement())
    assert list(Document.objects.current()) == [new]
    withdraw_document(document=new, reason="A slip.", actor=analyst)
    upload("master.txt", agreement())
    assert list(Document.objects.current()) == [old]


def test_a_name_loses_its_folders_and_control_characters():
    kept = upload_document(name="..\\deals/a\r\nb\0.txt", data=b"Terms", actor=None)
    assert kept.document.name == "ab.txt"


def test_an_auditor_cannot_upload(auditor):
    with pytest.raises(PermissionDenied):
        upload_document(name="a.txt", data=b"Terms", actor=auditor)


def test_the_database_refuses_to_change_a_reading():
    document = upload("master.txt", agreement())
    with pytest.raises(DatabaseError):
        document.terms.update(verified=False)
    with pytest.raises(DatabaseError):
        Document.objects.update(sha256="0")


def test_selected_evidence_is_quoted_from_the_document():
    document = fresh(upload_document(name="a.txt", data=b"Lead time: 4 weeks", actor=None).document)
    settle()
    assert evidence_at(sha256=document.sha256, span=Span(11, 18)).quote == "4 weeks"
    with pytest.raises(BadInputError):
        evidence_at(sha256=document.sha256, span=Span(11, 999))


def test_a_later_addendum_of_the_same_name_is_no_new_version():
    upload("addendum.txt", addendum("The MOQ is 150 units."))
    upload("addendum.txt", addendum("The lead time is 5 weeks.", effective="2026-08-01"))
    assert len(current_readings()) == 2


def test_an_upload_withdrawn_before_it_is_read_supersedes_nothing():
    right = upload("master.txt", agreement())
    data = agreement(moq="The MOQ is 5 units.").encode()
    wrong = upload_document(name="master.txt", data=data, actor=None).document
    withdraw_document(document=wrong, reason="A slip.", actor=None)
    settle()
    assert list(Document.objects.current()) == [right]
