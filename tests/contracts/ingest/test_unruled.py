import pytest

from tests.support.documents import clauses_of, placed_pdf, read, tables_of

HEADER = ["Part", "Description", "Lead\ntime", "Unit\nprice"]
ROWS = [
    ["K-1", "Hinge, stainless,\nwith two pins\nand a spring", "4 weeks\nARO", "$2.50"],
    ["K-2", "Latch", "2 weeks", "$1.10"],
    ["K-3", "Bracket of bent\nsheet, painted", "6 weeks", "$7.00"],
]
TOP, MIDDLE, BOTTOM = 0, 0.5, 1


def set_out(rows, *, level=TOP, padding=0, top=100):
    marks = []
    for row in rows:
        cells = [text.split("\n") for text in row]
        tallest = max(map(len, cells))
        for x, lines in zip((60, 130, 300, 400), cells, strict=False):
            first = top + 12 * level * (tallest - len(lines))
            marks += [(x, first + 12 * number, line) for number, line in enumerate(lines)]
        top += 12 * tallest + padding
    return marks


@pytest.mark.parametrize("level", [TOP, MIDDLE, BOTTOM])
@pytest.mark.parametrize("padding", [0, 5])
def test_a_wrapped_cell_stays_in_its_row(level, padding):
    pdf = placed_pdf(set_out([HEADER, *ROWS], level=level, padding=padding))
    assert tables_of(read(pdf)) == [[HEADER, *ROWS]]


@pytest.mark.parametrize("header", [[], [HEADER]])
def test_a_wrapped_table_continues_on_the_next_page(header):
    first, second = set_out([HEADER, ROWS[1]], top=700), set_out([*header, ROWS[2], ROWS[0]])
    assert tables_of(read(placed_pdf(first, second))) == [[HEADER, ROWS[1], ROWS[2], ROWS[0]]]


@pytest.mark.parametrize("row", [["Fasteners", "", "", ""], ["K-9", "Knob", "", ""]])
def test_a_category_or_an_unpriced_part_is_no_wrapped_cell(row):
    rows = [HEADER, ROWS[0], row, ROWS[2]]
    assert tables_of(read(placed_pdf(set_out(rows)))) == [rows]


def test_the_terms_below_a_table_stay_prose():
    terms = "Orders under the value of $50.00 carry a charge, and we ship every order by road."
    document = read(placed_pdf([*set_out([HEADER, *ROWS]), (60, 196, terms)]))
    assert tables_of(document) == [[HEADER, *ROWS]]
    assert clauses_of(document) == [terms]


def test_a_name_in_the_first_column_may_wrap_onto_a_capital():
    rows = [["Model", "Quantity", "Price"], ["Carrier board\nCB-9", "20", "$6.40"]]
    rows += [["Flex cable", "20", "$1.15"]]
    assert tables_of(read(placed_pdf(set_out([[row[0], "", *row[1:]] for row in rows])))) == [rows]
