import datetime as dt
import io
import zipfile
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from contracts.domain.errors import BadInputError
from contracts.ingest.grids import GridCell, Merge, read_grids
from contracts.ingest.grids.numbers import DecimalMark, readings
from tests.support.sheets import workbook

ODS = """<o:document-content xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
 xmlns:x="urn:oasis:names:tc:opendocument:xmlns:text:1.0"><t:table t:name="Prices">
<t:table-row t:number-rows-repeated="2"><t:table-cell/></t:table-row>
<t:table-row><t:table-cell t:number-columns-spanned="2"><x:p>Hex<x:s/>bolt</x:p></t:table-cell>
<t:covered-table-cell/>
<t:table-cell o:value-type="currency" o:currency="EUR" o:value="1.5"><x:p>1,50</x:p></t:table-cell>
<t:table-cell t:number-columns-repeated="16000"/></t:table-row>
<t:table-row t:number-rows-repeated="1048000"><t:table-cell/></t:table-row>
</t:table></o:document-content>"""


def texts(data):
    return [[cell.text for cell in row] for row in read_grids("any", data)[0].rows]


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_the_separator_is_found_under_a_title(delimiter):
    text = f'Prices, by part\npart{delimiter}price\nA{delimiter}"1,5"\nB{delimiter}2\n'
    assert texts(text.encode())[1:] == [["part", "price"], ["A", "1,5"], ["B", "2"]]


def test_decimal_commas_are_not_taken_for_the_separator():
    assert texts(b"part;price\nA;1,5\nB;2,5\n")[1] == ["A", "1,5"]


def test_a_declared_separator_keeps_the_row_numbers():
    assert texts(b"sep=;\na,b;c\n") == [["", ""], ["a,b", "c"]]


def test_guards_around_text_are_undone():
    assert texts(b'a,b\n"=""00123""",\'=SUM(A1)\n')[1] == ["00123", "=SUM(A1)"]


def test_an_open_quotation_mark_does_not_swallow_the_rest():
    with pytest.raises(BadInputError, match="row 2 opens a quotation mark"):
        texts(b'a,b\n1,"x\n2,y\n')


def test_a_workbook_keeps_formulas_formats_and_merges():
    def edit(book):
        book["S"]["A1"].number_format = "00000"
        book["S"].merge_cells("A2:B2")

    data = workbook({"S": [[123, 0.1 + 0.2, dt.date(2027, 4, 3)], ["x", None, "=A1*2"]]}, edit)
    (grid,) = read_grids("mislabelled.csv", data)
    assert [cell.text for cell in grid.rows[0]] == ["00123", "0.3", "2027-04-03"]
    assert grid.rows[1][2] == GridCell("", formula="=A1*2")
    assert grid.merges == (Merge(1, 0, 1, 1),)


def test_an_opendocument_sheet_is_read_without_its_blank_expanse():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", ODS)
    (grid,) = read_grids("prices.ods", buffer.getvalue())
    assert [cell.text for cell in grid.rows[-1]] == ["Hex bolt", "", "1.5"]
    assert (len(grid.rows), grid.merges) == (3, (Merge(2, 0, 2, 1),))
    assert "EUR" in grid.rows[2][2].number_format


def test_a_stray_cell_in_the_far_corner_is_refused():
    data = workbook({"S": [["a"]]}, lambda book: book["S"].cell(1_000_000, 16_000, "x"))
    with pytest.raises(BadInputError, match="more than"):
        read_grids("far.xlsx", data)


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "empty"), (b"%PDF-1.7", "PDF"), (workbook({"S": [["a"]]})[:900], "damaged")],
    ids=["empty", "pdf", "truncated"],
)
def test_what_is_no_spreadsheet_fails_with_its_name_and_cause(data, cause):
    with pytest.raises(BadInputError, match=f"items.xlsx: .*{cause}"):
        read_grids("items.xlsx", data)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.decimals(0, 10**9, places=3), st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_number_reads_back_under_its_own_convention(amount, marks):
    written = f"{amount:,f}".translate(str.maketrans(",.", marks))
    mark = DecimalMark.POINT if marks[1] == "." else DecimalMark.COMMA
    assert readings(written).under(mark) == amount


def test_a_lone_mark_before_three_digits_has_two_readings():
    assert readings("1,234") == (Decimal(1234), Decimal("1.234"))
    assert readings("1,234").under(None) is None
    assert readings("0,234").under(None) == Decimal("0.234")


@pytest.mark.parametrize(
    "markup",
    [
        "<html><table><tr><th colspan=2>Stock<th>n<tr><td>007<td><td>5</table>",
        '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" '
        'xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet><Table><Row>'
        '<Cell ss:MergeAcross="1"><Data>Stock</Data></Cell><Cell><Data>n</Data></Cell></Row><Row>'
        '<Cell><Data>007</Data></Cell><Cell ss:Index="3"><Data ss:Type="Number">5</Data></Cell>'
        "</Row></Table></Worksheet></Workbook>",
    ],
    ids=["html", "xml"],
)
def test_markup_that_passes_for_a_workbook_is_read(markup):
    assert texts(markup.encode()) == [["Stock", "", "n"], ["007", "", "5"]]


def test_an_old_excel_workbook_keeps_formats_dates_and_merges():
    (grid,) = read_grids("old.xlsx", Path(__file__).with_name("old_format.xls").read_bytes())
    assert [cell.text for cell in grid.rows[1]] == ["00731", "0.512", "2027-04-03"]
    assert (grid.rows[1][1].number_format, grid.merges) == ('"£"0.000', (Merge(0, 0, 0, 2),))
