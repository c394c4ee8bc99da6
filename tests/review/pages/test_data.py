from datetime import timedelta

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone
from lxml import html

from contracts.storage import store_file, stored_names
from planning.models import StagedImport, TableRow
from planning.selectors import current_master, current_settings
from planning.services import clear_staged_files
from tests.support.installation import load
from tests.support.servers import wait_until
from tests.support.workbench import error_beside, text_of, typed_in

pytestmark = pytest.mark.django_db
DEMAND = b"site,item,date,quantity\nMX-01,88321,2027-02-03,7\n"


@pytest.fixture
def client(client, analyst):
    client.force_login(analyst)
    return client


def previewed(client, name, data):
    files = {"files": SimpleUploadedFile(name, data)}
    return client.post(reverse("import_tables"), files, follow=True)


def sent_back(client, page, **changes):
    """Send the preview's form as a browser would."""
    form = html.fromstring(page.content).xpath("//main//form")[0]
    return client.post(page.request["PATH_INFO"], dict(form.form_values()) | changes, follow=True)


def test_an_empty_install_says_what_it_needs(client):
    assert "A plan needs the plan's settings" in text_of(client.get(reverse("data")))


def test_settings_are_checked_beside_their_fields(client):
    typed = {"start": "2027-01-04", "period": "week", "currency": "usd", "service": "strict"}
    typed["carrying_rate"] = "0.2"
    refused = client.post(reverse("plan_settings"), typed | {"periods": "many"})
    assert error_beside(refused, "periods")
    assert typed_in(refused, "periods") == ["many"]
    client.post(reverse("plan_settings"), typed | {"periods": "26"})
    assert (current_settings().periods, current_settings().currency) == (26, "USD")


def test_an_import_is_mapped_settled_and_then_applied(client):
    load()
    page = previewed(client, "demand.csv", b"site;item;date;Bedarf\nMX-01;88321;03/02/2027;7\n")
    assert "Apply the import" not in text_of(page)
    page = sent_back(client, page, **{"file0-sheet0_3": "quantity"})
    assert "Nothing in the file settles it" in text_of(page)
    page = sent_back(client, page, **{"file0-date_order": "day_first"})
    assert "Adds MX-01, 88321, 2027-02-03, 7" in text_of(page)
    assert current_master().demand[0].quantity == 40
    assert "Imported: demand" in text_of(sent_back(client, page, apply=""))
    assert current_master().demand[0].quantity == 7


def test_a_file_that_is_no_table_names_its_cause(client):
    assert "demand.xlsx" in text_of(previewed(client, "demand.xlsx", b"\x89PNG\r\n\x1a\n\0\0"))


def test_the_exported_tables_import_with_no_change(client):
    load()
    before = current_master()
    workbook = b"".join(client.get(reverse("download_tables")).streaming_content)
    page = previewed(client, "tables.xlsx", workbook)
    assert "Imported" in text_of(sent_back(client, page, apply=""))
    assert current_master() == before


def test_a_row_is_searched_edited_and_removed(client):
    load()
    found = text_of(client.get(reverse("table", args=["items"]), {"q": "connect"}))
    assert ("51007" in found, "88321" in found) == (True, False)
    row = TableRow.objects.get(table="demand")
    address = reverse("edit_row", args=["demand", row.pk])
    assert "NOPE" in error_beside(client.post(address, row.values | {"item": "NOPE"}), "item")
    client.post(address, row.values | {"quantity": "55"})
    assert current_master().demand[0].quantity == 55
    used = TableRow.objects.get(table="items", values__item="88321")
    refused = client.post(reverse("remove_row", args=["items", used.pk]), follow=True)
    assert "while it is used in" in text_of(refused)
    client.post(reverse("remove_row", args=["demand", row.pk]))
    assert current_master().demand == ()


def test_a_token_is_shown_once(client):
    assert "c2p_" in text_of(client.post(reverse("api_tokens"), {"name": "ERP"}))
    assert "c2p_" not in text_of(client.get(reverse("api_tokens")))


@pytest.mark.django_db(transaction=True)
def test_an_applied_import_leaves_no_file_but_those_of_other_previews(client):
    load()
    first, second = (previewed(client, "demand.csv", DEMAND) for _ in range(2))
    assert "Imported" in text_of(sent_back(client, first, apply=""))
    assert "has been applied" in text_of(sent_back(client, first, apply=""))
    assert "Imported" in text_of(sent_back(client, second, apply=""))
    assert list(stored_names("imports/")) == []


def test_an_abandoned_import_is_cleared_after_a_day_and_says_so(client):
    load()
    old = previewed(client, "demand.csv", DEMAND)
    StagedImport.objects.update(at=timezone.now() - timedelta(hours=25))
    recent = previewed(client, "demand.csv", DEMAND + b"\n")
    store_file("imports", "ab" * 32, b"Its row was never committed.")
    clear_staged_files()
    assert list(stored_names("imports/")) == [StagedImport.objects.get().files[0]["stored"]]
    assert "has expired" in text_of(sent_back(client, old, apply=""))
    assert "Imported" in text_of(sent_back(client, recent, apply=""))


def test_a_preview_whose_file_is_gone_asks_for_it_again(client):
    address = previewed(client, "demand.csv", DEMAND).request["PATH_INFO"]
    default_storage.delete(*stored_names("imports/"))
    assert "upload its files again" in text_of(client.get(address))


@pytest.mark.django_db(transaction=True)
def test_a_worker_clears_abandoned_files_by_itself(request):
    store_file("imports", "ab" * 32, b"Its row was never committed.")
    request.getfixturevalue("worker")
    wait_until(lambda: not list(stored_names("imports/")))
