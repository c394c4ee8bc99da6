import pytest
from django.core.exceptions import PermissionDenied

from contracts.domain.errors import BadInputError
from contracts.models import Document
from planning.models import TableRow
from planning.selectors import current_master, items_matching
from planning.services import (
    apply_import,
    apply_staged,
    delete_row,
    preview_import,
    save_row,
    stage_import,
)
from planning.tables import Choices, DateOrder, TableError, Upload
from review.models import Event
from tests.support.cases import master_data
from tests.support.installation import load

pytestmark = pytest.mark.usefixtures("db")


def csv(name, text, **choices):
    return Upload(name, text.encode(), Choices(**choices))


def test_loaded_tables_come_back_as_they_were():
    load()
    assert current_master() == master_data()


def test_loading_a_case_again_changes_nothing():
    load()
    events = Event.objects.count()
    assert load().known_documents == 1
    assert Event.objects.count() == events


def test_a_case_replaces_every_table():
    load(past_orders="supplier,item,site,quantity,due_date\nSUP-17,88321,MX-01,5,2026-12-01")
    load()
    assert current_master().past_orders is None


def test_a_bad_case_imports_nothing():
    with pytest.raises(BadInputError, match=r"demand\.csv, row 2, column item.*NOPE"):
        load(demand="site,item,date,quantity\nMX-01,NOPE,2027-03-29,40")
    assert not TableRow.objects.exists()
    assert not Document.objects.exists()


def test_a_preview_shows_what_would_change_and_changes_nothing(analyst):
    load()
    sites = csv("sites.csv", "site,name,region\nMX-01,Apodaca,Mexico\nDE-03,Kassel,")
    changes = preview_import(uploads=[sites], actor=analyst).changes["sites"]
    assert [len(rows) for rows in (changes.added, changes.changed, changes.removed)] == [1, 1, 1]
    assert current_master() == master_data()


def test_files_are_applied_together_or_not_at_all(analyst):
    load()
    good = csv("holidays.csv", "date\n2027-02-01")
    with pytest.raises(TableError, match="MX-01"):
        apply_import(uploads=[good, csv("sites.csv", "site\nUS-02")], actor=analyst)
    assert current_master().holidays == ()


def test_an_ambiguous_date_waits_for_a_choice(analyst):
    load()
    with pytest.raises(TableError, match="date_order"):
        apply_import(uploads=[csv("holidays.csv", "date\n03/04/2027")], actor=analyst)
    chosen = csv("holidays.csv", "date\n03/04/2027", date_order=DateOrder.DAY_FIRST)
    apply_import(uploads=[chosen], actor=analyst)
    assert str(current_master().holidays[0].date) == "2027-04-03"


def test_a_column_mapping_is_remembered(analyst):
    load()
    text = "site,item,date,Bedarf\nMX-01,88321,2027-03-29,{}"
    mapped = csv("demand.csv", text.format(7), columns={"demand": {"Bedarf": "quantity"}})
    apply_import(uploads=[mapped], actor=analyst)
    apply_import(uploads=[csv("demand.csv", text.format(9))], actor=analyst)
    assert current_master().demand[0].quantity == 9


def test_a_staged_import_is_applied_once(analyst):
    load()
    staged = stage_import(uploads=[csv("holidays.csv", "date\n2027-02-01")], actor=analyst)
    apply_staged(staged=staged, actor=analyst)
    with pytest.raises(BadInputError, match="already"):
        apply_staged(staged=staged, actor=analyst)


def test_an_edit_is_audited_with_before_and_after(analyst):
    load()
    row = TableRow.objects.get(table="demand")
    save_row(table="demand", typed=row.values | {"quantity": "55"}, row=row, actor=analyst)
    details = Event.objects.last().details
    assert [details[side][0]["quantity"] for side in ("before", "after")] == ["40", "55"]
    assert details["actor"] == "analyst"


def test_a_row_in_use_cannot_be_removed(analyst):
    load()
    with pytest.raises(TableError, match="88321"):
        delete_row(row=TableRow.objects.get(table="items", values__item="88321"), actor=analyst)


def test_a_legal_reviewer_cannot_change_the_data(legal):
    with pytest.raises(PermissionDenied):
        save_row(table="sites", typed={"site": "X"}, actor=legal)


def test_parts_are_found_by_code_or_by_name():
    load()
    assert items_matching("88321") == ["88321"]
    assert items_matching("mcu") == ["88321", "88400"]


def test_a_row_is_not_added_twice_or_saved_over_anothers_change(analyst):
    load()
    row = TableRow.objects.get(table="demand")
    with pytest.raises(TableError, match="there already"):
        save_row(table="demand", typed=row.values, actor=analyst)
    edit = {"table": "demand", "row": row, "seen": row.version, "actor": analyst}
    save_row(typed=row.values | {"quantity": "55"}, **edit)
    with pytest.raises(TableError, match="changed this row meanwhile"):
        save_row(typed=row.values | {"quantity": "66"}, **edit)
