import csv
import datetime as dt
import io
import zipfile
from dataclasses import replace

import openpyxl
import pymupdf
import pytest

from contracts.domain.errors import BadInputError
from planning.exports import case_archive, erp_orders, plan_pdf, plan_workbook
from planning.pipeline import load_case, run_case
from tests.support.cases import agreement, case, price_list
from tests.support.sheets import column_of, preview

TWO_PARTS = {
    "suppliers": "supplier,name\nSUP-17,Norte Components\nSUP-22,=Baltic <b>Ünï</b>",
    "sources": "supplier,item\nSUP-17,88321\nSUP-22,88400\nSUP-22,51007",
    "demand": "site,item,date,quantity\nMX-01,88321,2027-03-29,40\n"
    "MX-01,88400,2027-03-29,10\nMX-01,51007,2027-03-29,20",
    "documents": {"quote.csv": price_list("SUP-22,88400,1,14,5.25", "SUP-22,51007,1,14,0.098")},
}


@pytest.fixture(scope="module")
def planned():
    given = case(**TWO_PARTS)
    return run_case(given), given.master


def exported(system, planned):
    data = erp_orders(system, *planned, reference="P7", company="Acme")
    return list(csv.DictReader(io.StringIO(data.decode())))


def test_odoo_gets_one_order_with_its_further_lines_under_it(planned):
    rows = exported("odoo", planned)
    assert [row["id"] for row in rows] == ["p7_0001", "p7_0002", ""]
    assert [row["partner_id"] for row in rows] == ["Norte Components", "'=Baltic <b>Ünï</b>", ""]
    assert list(rows[0].values())[5:] == ["88321", "100", "Units", "12.00", "2027-03-29 12:00:00"]
    assert "order_line/product_uom" in exported("odoo17", planned)[0]


def test_erpnext_is_told_to_keep_our_price(planned):
    row = exported("erpnext", planned)[0]
    assert (row["company"], row["transaction_date"], row["ignore_pricing_rule"]) == (
        "Acme",
        "2027-03-01",
        "1",
    )
    assert (row["items.qty"], row["items.uom"], row["items.warehouse"]) == ("100", "Nos", "MX-01")


def test_frepple_gets_a_reference_for_each_line(planned):
    references = [row["reference"] for row in exported("frepple", planned)]
    assert references == ["P7-0001-1", "P7-0002-1", "P7-0002-2"]


@pytest.mark.parametrize("system", ["odoo", "odoo17", "erpnext", "frepple"])
def test_exported_orders_read_back_as_open_orders(system, planned):
    found = preview("purchase order.csv", erp_orders(system, *planned))
    assert column_of(found, "open_orders", "quantity") == ["100", "20", "10"]
    assert set(column_of(found, "open_orders", "due_date")) == {"2027-03-29"}


def test_the_workbook_has_typed_orders_their_cost_and_their_evidence(planned):
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(*planned)))
    headings, first, *_ = book["Orders"].values
    order = dict(zip(headings, first, strict=True))
    assert (order["Part"], order["Order date"], order["Amount (USD)"]) == (
        "88321",
        dt.datetime(2027, 3, 1),
        1200,
    )
    assert book["Orders"]["C3"].data_type == "s"
    assert list(book["Cost"].values)[-1] == ("Total", float(planned[0].replay.cost.total))
    assert any("100 units" in row[-1] and "master.txt" in row[-1] for row in book["Terms"].values)


def test_the_report_shows_every_card_and_quotes_its_evidence(planned):
    with pymupdf.open(stream=plan_pdf(*planned, note="Released by Ana")) as pdf:
        text = " ".join(" ".join(page.get_text(flags=0) for page in pdf).split())
    outcome = planned[0]
    assert len(outcome.explanation.cards) == 3
    assert all(card.decision in text for card in outcome.explanation.cards)
    for words in ("Released by Ana", "four (4) weeks", "master.txt, page 1", "<b>Ünï</b>"):
        assert words in text


@pytest.mark.parametrize("export", [plan_pdf, plan_workbook])
def test_a_run_with_no_plan_exports_nothing(export, planned):
    with pytest.raises(BadInputError, match="no plan"):
        export(replace(planned[0], plan=None), planned[1])


def test_an_exported_case_gives_the_same_plan(planned, tmp_path):
    documents = [
        ("master.txt", agreement().encode()),
        *((name, text.encode()) for name, text in TWO_PARTS["documents"].items()),
    ]
    zipfile.ZipFile(io.BytesIO(case_archive(planned[1], documents))).extractall(tmp_path)
    assert run_case(load_case(tmp_path)).plan == planned[0].plan
