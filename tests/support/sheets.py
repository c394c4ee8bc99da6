"""Spreadsheets and case folders for tests."""

import datetime as dt
import io

import openpyxl

from planning.domain.master import Period, Settings
from planning.tables import Choices, Upload, describe_faults, preview_file, preview_files

SETTINGS = Settings(dt.date(2027, 1, 4), Period.WEEK, 16, "USD")
SMALL_CASE = {
    "plan.toml": "start = 2027-01-04\nperiod = 'week'\nperiods = 16\ncurrency = 'USD'\n",
    "sites.csv": "site\nMX-01\nUS-02\n",
    "suppliers.csv": "supplier,name\nSUP-17,Norte Components\n",
    "items.csv": "item,name\n00123,Bolt\n1E10,Frame\nFG,Controller\n",
    "sources.csv": "supplier,item\nSUP-17,00123\n",
    "demand.csv": "site,item,date,quantity\nMX-01,00123,2027-03-29,40\n",
}


def workbook(sheets, edit=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def case_folder(folder, changes=None):
    """The small case with some files replaced. None removes one."""
    for name, content in (SMALL_CASE | (changes or {})).items():
        if content is not None:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(as_bytes(content))
    return folder


def preview(name, content, **choices):
    return preview_file(name, as_bytes(content), Choices(**choices), settings=SETTINGS)


def preview_all(files, current=None, **choices):
    uploads = [Upload(name, as_bytes(each), Choices(**choices)) for name, each in files.items()]
    return preview_files(uploads, settings=SETTINGS, current=current)


def rows_of(found, table):
    assert found.ready, (describe_faults(found.faults), found.ambiguities)
    return [row.values for row in found.applied_to({})[table]]


def column_of(found, table, column):
    return [row.get(column) for row in rows_of(found, table)]
