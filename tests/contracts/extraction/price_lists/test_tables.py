import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from contracts.domain.terms import Doubt, Profile
from contracts.domain.wording import describe
from contracts.extraction.price_lists import read_tables
from contracts.ingest import ingest
from tests.support.documents import email, html_table, placed_pdf, placed_table, word_document
from tests.support.price_lists import saved_as, summary, terms_in
from tests.support.sheets import workbook

TIERS = [["Part", "Quantity", "Unit price"], ["A-1", "100+", "$2.40"], ["", "500+", "$2.20"]]
CELLS = [
    *("", "Part", "Price", "MOQ", "Qty", "Lead time", "Total", "Per", "Min/Mult", "Notes", "100+"),
    *("A-1", "0", "1,250", "$1.20", "1-99", "4 weeks", "[***]", "C", "bag of 0", "5~0|0~1", "²"),
]


def in_workbook(rows, edit=None):
    return summary(terms_in("list.xlsx", workbook({"Prices": rows}, edit)))


def test_evidence_is_each_tiers_own_cells_and_then_the_headings_and_the_part():
    (term,) = terms_in("list.xlsx", workbook({"Prices": TIERS}))
    quotes = [each.quote for each in term.evidence]
    assert quotes[:2] == ["$2.40", "100+"]
    assert {"$2.20", "500+", "Unit price", "A-1"} <= set(quotes)


def test_a_merged_part_cell_speaks_for_its_rows():
    merged = in_workbook(TIERS, lambda book: book["Prices"].merge_cells("A2:A3"))
    assert merged == ["A-1 price 100:2.4 500:2.2 USD"]


def test_a_suppliers_name_merged_over_its_columns():
    def merge(book):
        book["Prices"].merge_cells("B1:C1")
        book["Prices"].merge_cells("D1:E1")

    rows = [
        [None, "Alpha", None, "Beta"],
        ["MPN", *["Unit$", "MOQ"] * 2],
        ["R-2", 0.44, 1, None, 30],
    ]
    assert in_workbook(rows, merge) == [
        "Alpha R-2 moq 1 unit",
        "Alpha R-2 price 0:0.44 USD",
        "Beta R-2 moq 30 units",
    ]


def test_tiers_inside_a_formula_are_read_and_its_saved_value_is_not():
    rows = [["Cat#", "Unit$"], ["ZD-77", "=LOOKUP(qty,{0,1,50},{0,0.80,0.61})"]]
    assert in_workbook(rows) == ["ZD-77 price 1:0.8 50:0.61 USD"]


@pytest.mark.parametrize(
    ("shown_as", "currency"),
    [('"£"0.000', "GBP"), ("0.000\\ [$€-407]", "EUR"), ("[$-409]0.000", "")],
)
def test_the_currency_may_stand_only_in_the_number_format(shown_as, currency):
    def edit(book):
        book["Prices"]["B2"].number_format = shown_as

    found = in_workbook([["Part", "Price"], ["A-1", 1.234]], edit)
    assert found == [f"A-1 price 0:1.234 {currency}".strip()]


@pytest.mark.parametrize("ruled", [False, True])
def test_a_tier_on_the_next_page_belongs_to_the_part_above_it(ruled):
    rest = [["", "1,000+", "$2.00"], ["B-2", "10+", "$9.00"]]
    pdf = placed_pdf(
        placed_table(TIERS, top=680, ruled=ruled), placed_table(rest, top=70, ruled=ruled)
    )
    assert summary(terms_in("list.pdf", pdf)) == [
        "A-1 price 100:2.4 500:2.2 1000:2 USD",
        "B-2 price 10:9 USD",
    ]


def test_the_line_above_a_table_says_which_part_and_site_it_is_for():
    tiers = [["Quantity", "Unit price"], ["100-499", "$2.40"], ["500+", "$2.20"]]
    data = word_document("Prices for Part 88321 at site MX-01:", tiers)
    assert summary(terms_in("list.docx", data)) == ["88321 MX-01 price 100:2.4 500:2.2 USD"]


@pytest.mark.parametrize(
    "rows",
    [
        [["Article", "1", "7"], ["1.1", "Definitions", "7"], ["1.2", "Currency", "11"]],
        [["Mode", "Receipt", "Largest parcel"], ["Barge", "100", "40,000"], ["Pipe", "100", "900"]],
        [
            ["Month", "Actual volume", "Forecast"],
            ["May", "8,000", "10,000"],
            ["June", "850", "900"],
        ],
        [["Price in force", "Based on"], ["5/1/2026 - 9/30/2026", "4/1/2025 - 12/31/2025"]],
        [["100-149 units", "$12.00"], ["150-299 units", "$11.30"]],
    ],
)
def test_figures_with_no_price_heading_give_no_price(rows):
    document = ingest("terms.docx", word_document(rows), render=False).document
    assert document.tables
    assert not [term for term in read_tables(document, Profile()) if term.value]


@pytest.mark.parametrize(
    "cell", ["$5 per unit + $2 fee", "$5-$6", "from $5", "5%", "($5.00)", "45 cents"]
)
def test_a_price_with_more_to_it_is_asked_about(cell):
    assert in_workbook([["Part", "Price"], ["A-1", cell]]) == ["A-1 price ?"]


def test_a_table_in_a_quoted_message_is_asked_about():
    html = f"<p>These are withdrawn.</p><blockquote>{html_table(TIERS)}</blockquote>"
    assert summary(terms_in("reply.eml", email("See below.", html=html))) == ["A-1 price ?"]


def test_a_row_keeps_all_the_names_of_its_part():
    listing = "Mfr Part # | Order code | Description | Price\nNE555 | 296-1 | Timer | $0.45"
    (term,) = terms_in("list.csv", saved_as("csv", listing))
    scope = term.scope
    assert (scope.parts, scope.also_called, scope.description) == (("296-1",), ("NE555",), "Timer")


def test_an_ambiguous_number_offers_both_readings():
    (term,) = terms_in("list.csv", b"Part;Price (EUR)\nA-1;1,234\n")
    assert term.doubt is Doubt.TIED
    assert [describe(each) for each in (term.value, *term.alternatives)] == [
        "EUR 1,234.00 per unit",
        "EUR 1.234 per unit",
    ]


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.lists(st.lists(st.sampled_from(CELLS), min_size=4, max_size=4), min_size=1, max_size=5),
    st.booleans(),
)
def test_any_grid_gives_terms_whose_quotes_stand_in_the_text(rows, headed):
    rows = [["Part", "Price", "MOQ", "Qty"] if headed else ["x"] * 4, *rows]
    data = "\n".join("\t".join(row) for row in rows).encode()
    document = ingest("list.tsv", data, render=False).document
    for term in read_tables(document, Profile()):
        assert term.value or term.doubt
        assert all(each.quote and each.quote == document.quote(each.span) for each in term.evidence)


def test_one_sheets_heading_gives_no_currency_to_another():
    first = [["Part", "Name", "Price (USD)"], ["A-1", "Hinge", 2.5]]
    data = workbook({"One": first, "Two": [["Part", "Price"], ["B-2", 0.35]]})
    assert summary(terms_in("list.xlsx", data)) == ["A-1 price 0:2.5 USD", "B-2 price 0:0.35"]


def test_lines_under_a_parts_number_describe_it_or_remark_on_its_price():
    rows = [["Item", "Price"], ["A-1\nSteel hinge", "$2.50"], ["B-2\nPriced per 100", "$9.00"]]
    data = workbook({"One": rows})
    assert summary(terms_in("list.xlsx", data)) == ["A-1 price 0:2.5 USD", "B-2 price ?"]


def test_a_printed_carts_rows_are_read_among_its_menus():
    rows = ["lid.step     80 x 40 mm     Qty: 1     $41.20", "Colour: Black      Finish: Plain"]
    rows += ["left hinge.stl     22 x 9 mm     Qty: 1     $9.85"]
    found = summary(terms_in("cart.txt", "\n".join(rows).encode()))
    assert found == ["left hinge.stl price 0:9.85 USD", "lid.step price 0:41.2 USD"]


def test_tiers_may_stand_on_the_lines_of_one_row():
    data = word_document([["Part", "Qty", "Price"], ["A-1", "250\n1000", "€0.84\n€0.61"]])
    assert summary(terms_in("quote.docx", data)) == ["A-1 price 250:0.84 1000:0.61 EUR"]


def test_a_total_below_the_table_gives_the_currency():
    data = word_document([["Part", "Qty", "Rate"], ["A-1", "5", "4.00"]], "Total £20.00")
    assert summary(terms_in("quote.docx", data)) == ["A-1 price 0:4 GBP"]


@pytest.mark.parametrize(("count", "price"), [(1, "0:27.44 USD"), (5, "?")])
def test_an_uploaded_files_price_may_stand_below_its_menus(count, price):
    lines = ["lid.step", "92 x 61 mm", "Nylon 12", f"Qty: {count}", "$27.44", "Shipping", "$9.00"]
    found = summary(terms_in("page.txt", "\n\n".join(lines).encode()))
    assert found == [f"lid.step price {price}"]
