import io
import zipfile

import openpyxl
import pytest

from planning.exports import case_archive, tables_workbook, template_workbook
from planning.tables import TABLES, build_master, read_case
from tests.support.sheets import SETTINGS, case_folder, preview, rows_of

EVERY_TABLE = {
    "suppliers.csv": "supplier,name,aliases\nSUP-17,=Norte; Señor,Norte|NC\n",
    "items.csv": "item,unit,unit_cost\n00123,kg,1.125\n1E10,,0\nFG,,\n-X,,\nTotal,,\n",
    "units.csv": "item,unit,equals\n00123,drum,212.125\n",
    "bom.csv": "parent,component,quantity,scrap\nFG,00123,0.333333333333,2%\n",
    "alternates.csv": "component,alternate,approval\n00123,-X,ECN 4\n",
    "production.csv": "item,site,resource,load\nFG,MX-01,SMT,0\n",
    "resources.csv": "resource,capacity\nSMT,40\n",
    "lanes.csv": "from_site,to_site,lead_time_days,capacity\nMX-01,US-02,3,\n",
    "stock.csv": "site,item,on_hand\nMX-01,00123,1.125\n",
    "open_orders.csv": "supplier,item,site,quantity,due_date\nSUP-17,00123,MX-01,5,2027-02-01\n",
    "past_orders.csv": "supplier,item,site,quantity,due_date\n",
    "rates.csv": "currency,rate\nEUR,1.085\n",
    "holidays.csv": "date\n2027-05-01\n",
}


@pytest.fixture
def master(tmp_path):
    return read_case(case_folder(tmp_path / "first", EVERY_TABLE)).master


def test_an_exported_case_reads_back_the_same(master, tmp_path):
    documents = [("terms.txt", b"one"), ("terms.txt", b"two"), ("../up.txt", b"three")]
    documents.append(("é" * 200 + ".txt", b"long"))
    zipfile.ZipFile(io.BytesIO(case_archive(master, documents))).extractall(tmp_path / "second")
    again = read_case(tmp_path / "second")
    assert (again.master, again.notices) == (master, ())
    assert {path.read_bytes() for path in again.documents} == {b"one", b"two", b"three", b"long"}


def test_the_exported_workbook_reads_back_the_same(master):
    assert build_master(SETTINGS, preview("all.xlsx", tables_workbook(master)).tables) == master


def test_the_template_imports_only_the_sheets_that_were_filled_in():
    book = openpyxl.load_workbook(io.BytesIO(template_workbook()))
    assert book.sheetnames[1:] == list(TABLES)
    assert book["items"].column_dimensions["A"].number_format == "@"
    book["sites"].append(["007"])
    book.save(buffer := io.BytesIO())
    found = preview("template.xlsx", buffer.getvalue())
    assert (list(found.tables), found.notices) == (["sites"], ())
    assert rows_of(found, "sites") == [{"site": "007"}]
