import hashlib
from email.message import EmailMessage

import pytest

from contracts.models import Document
from contracts.services import withdraw_document
from planning.pipeline import load_case
from planning.tables import TableError
from planning.tables.withdrawn import write_withdrawn
from review.services.exports import export_case
from tests.support.cases import price_list
from tests.support.installation import load, settle, upload

pytestmark = pytest.mark.usefixtures("transactional_db")

QUOTE = price_list("Norte Components,88321,10,14,5.00")
WITHDRAWN = {"withdrawn.json": write_withdrawn([hashlib.sha256(QUOTE.encode()).hexdigest()])}


def email():
    mail = EmailMessage()
    mail["From"], mail["To"], mail["Subject"] = "a@norte.example", "b@buyer.example", "Quote"
    mail.set_content("Our quote is attached.")
    for name, text in {"quote.csv": QUOTE, "map.txt": "The way to our gate."}.items():
        mail.add_attachment(text.encode(), "application", "octet-stream", filename=name)
    return mail.as_string()


def in_use():
    return set(Document.objects.current().values_list("name", flat=True))


def exported(actor, tmp_path):
    (tmp_path / "case.zip").write_bytes(b"".join(export_case(actor=actor).chunks))
    return load_case(tmp_path / "case.zip")


def names_in(case):
    return {reading.document.name for reading in case.readings}


@pytest.mark.parametrize("how", ["withdrawn", "replaced", "withdrawn before its email came"])
def test_an_attachment_that_is_out_of_use_stays_out_of_the_export(analyst, tmp_path, how):
    load()
    if "before" in how:
        withdraw_document(document=upload("quote.csv", QUOTE), reason="Stale.", actor=analyst)
    upload("note.eml", email())
    quote = Document.objects.get(name="quote.csv")
    if how == "replaced":
        upload("new.csv", QUOTE.replace("5.00", "6.00"), replaces=quote)
    elif how == "withdrawn":
        withdraw_document(document=quote, reason="Stale.", actor=analyst)
    case = exported(analyst, tmp_path)
    assert names_in(case) == in_use() >= {"note.eml", "map.txt"}
    assert case.notices == ("quote.csv, attached to note.eml: not read, since it was withdrawn",)


def test_a_loaded_case_keeps_its_attachment_withdrawn_until_it_is_uploaded(analyst, tmp_path):
    load({"note.eml": email()}, files=WITHDRAWN)
    before_reading = exported(analyst, tmp_path)
    settle()
    assert names_in(before_reading) == in_use() == {"master.txt", "note.eml", "map.txt"}
    upload("quote.csv", QUOTE)
    assert "quote.csv" in in_use() & names_in(exported(analyst, tmp_path))


def test_a_load_withdraws_nothing_that_is_in_use_and_says_so():
    upload("note.eml", email())
    (notice,) = load({"note.eml": email()}, files=WITHDRAWN).notices
    assert notice.startswith("quote.csv: withdrawn in this case, but in use here")
    assert "quote.csv" in in_use()


def test_a_damaged_list_of_withdrawn_files_stops_the_load():
    with pytest.raises(TableError, match=r"withdrawn\.json"):
        load(files={"withdrawn.json": '{"version": 1, "sha256": ["quote.csv"]}'})
