import csv
import datetime as dt
import io
from decimal import Decimal
from itertools import count, islice

import openpyxl
import pytest

from contracts.ingest.grids import read_grids
from planning.exports import Sheet, stream_csv, stream_xlsx, write_csv, write_xlsx

RISKY = ["=1+1", "+44 20", "-5", "@SUM(A1)", "'=1+1", "#N/A", "00123", 'a,"b"']


def test_csv_guards_text_that_a_spreadsheet_would_run_and_leaves_numbers():
    data = write_csv(Sheet("", ["=a"], [["=1+1"], [" @x"], [Decimal("-5")], [Decimal("1E+3")]]))
    assert list(csv.reader(io.StringIO(data.decode("utf-8-sig")))) == [
        ["'=a"],
        ["'=1+1"],
        ["' @x"],
        ["-5"],
        ["1000"],
    ]


def test_a_workbook_stores_text_as_text_and_the_rest_by_type():
    data = write_xlsx(
        [Sheet("a/b", ["x"] * 11, [[*RISKY, "bell\a", Decimal("1.5"), dt.date(2027, 1, 4)]])]
    )
    cells = openpyxl.load_workbook(io.BytesIO(data)).active[2]
    assert "".join(cell.data_type for cell in cells) == "s" * 9 + "nd"


@pytest.mark.parametrize(
    "write", [write_csv, lambda sheet: write_xlsx([sheet])], ids=["csv", "xlsx"]
)
def test_guarded_text_reads_back_unchanged(write):
    (grid,) = read_grids("any", write(Sheet("S", ["a", "b"], [[text, 1] for text in RISKY])))
    assert [row[0].text for row in grid.rows[1:]] == RISKY


def test_csv_is_streamed_before_the_rows_end():
    chunks = islice(stream_csv(Sheet("", ["n"], ([n] for n in count())), mark=False), 2)
    assert next(chunks).startswith(b"n\r\n0\r\n")


def test_a_streamed_workbook_has_the_cells_and_looks_of_a_whole_one():
    moment = dt.datetime(2027, 1, 4, 9, 30, 5, tzinfo=dt.timezone(dt.timedelta(hours=2)))
    values = [*RISKY, " <a> & ]]>\r\n", "é\a\ud800", "x" * 40_000, None, 7, Decimal("1E+3")]
    rows = [[value, value] for value in (*values, moment, moment.date())]
    sheet = Sheet("a/b", ["=plain", "as text"], rows, {"as text": "@"})

    def seen(data):
        page = openpyxl.load_workbook(io.BytesIO(data)).active
        cells = [(c.value, c.data_type, c.quotePrefix, c.font.b) for row in page for c in row]
        formats = [cell.number_format for row in page for cell in row if cell.value]
        return page.title, page.freeze_panes, page.column_dimensions["A"].width, cells, formats

    assert seen(b"".join(stream_xlsx(sheet))) == seen(write_xlsx([sheet]))


def test_a_workbook_is_streamed_before_the_rows_end():
    numbers = iter(range(100_000))
    chunks = stream_xlsx(Sheet("S", ["n"], ([n] for n in numbers)))
    sent = b""
    while len(sent) < 30_000:
        sent += next(chunks)
    assert next(numbers) < 20_000
