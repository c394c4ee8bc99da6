import pytest

from tests.support.documents import clause_with, clauses_of, headings_of, read, tables_of

FILLER = "The parties shall act in good faith and keep each other informed at all times. " * 9


def test_ordinary_text_keeps_its_offsets():
    text = "SUPPLY AGREEMENT\n\n1.  Price.   Each valve costs  $4.00.\n"
    assert read(text).text == text


def test_each_fact_of_a_header_block_is_a_clause():
    document = read("ADDENDUM      Effective: 2026-05-01\nSupplier: Kiln      Site: LE-1\nRef: 7\n")
    facts = ["Effective: 2026-05-01", "Supplier: Kiln", "Site: LE-1", "Ref: 7"]
    assert clauses_of(document) == ["ADDENDUM", *facts]
    assert not document.tables


@pytest.mark.parametrize(
    ("line", "number", "title"),
    [
        ("4.2 Minimum Order. Orders are for ten.", "4.2", "Minimum Order"),
        ("7 Lead Time. Six weeks.", "7", "Lead Time"),
        ("Section 3.01. Pack size: ten to a box.", "3.01", "Pack size"),
        ("ARTICLE IV - PRICES. They are fixed.", "IV", "PRICES"),
        ("2. Buyer shall order. It may cancel.", "2", ""),
        ("12.50 USD is the price of one.", "", ""),
        ("30 Business Days. That is the notice.", "", ""),
        ("Section 2 is deleted.", "", ""),
        ("Exhibit B lists the prices.", "", ""),
    ],
)
def test_number_and_caption(line, number, title):
    (clause,) = read(line).clauses
    assert (clause.number, clause.title) == (number, title)


def test_an_item_carries_its_parents_numbers_and_captions():
    document = read(
        "4. ORDERS\n4.2 Size. Buyer shall:\n(a) order:\n(i) ten; or\n(b) wait.\n5. End."
    )
    item = clause_with(document, "ten")
    assert item.number == "4.2(a)(i)"
    assert headings_of(document, item) == ["4. ORDERS", "4.2 Size", "(a) order:"]
    assert document.quote(item.parent) == "(a) order:"
    assert clause_with(document, "wait").number == "4.2(b)"


def test_the_item_after_h_is_a_letter():
    document = read("1. Duties:\n(h) eighth;\n(i) ninth.")
    assert clause_with(document, "ninth").number == "1(i)"


@pytest.mark.parametrize(
    "layout",
    [
        "ARTICLE 1. PART {0}\n\n1.1 The first.\n\nARTICLE 2. PART {1}\n\n2.1 The second.",
        "TERMS FOR PART {0}\n1. The first.\nTERMS FOR PART {1}\n2. The second.",
        "Part {0}\nThe first.\n\nPart {1}\nThe second.",
        "For part {0}:\n- The first.\nFor part {1}:\n- The second.",
        "1. Part {0}\n(a) The first.\n2. Part {1}\n(a) The second.",
    ],
)
def test_a_heading_ends_where_its_sibling_begins(layout):
    document = read(layout.format(4410, 5520))
    above = " ".join(headings_of(document, clause_with(document, "The second")))
    assert "5520" in above
    assert "4410" not in above


def test_a_line_that_states_a_figure_is_no_heading():
    assert not read("MOQ 500 PCS\n\nThank you.").clauses[0].is_heading


def test_signatures_stand_under_no_clause():
    document = read("1. Part 4410\nIt is blue.\n\nSigned for Buyer: /s/ A. Buyer")
    signature = clause_with(document, "Signed")
    assert (signature.number, signature.headings) == ("", ())


def test_a_wrapped_line_that_looks_numbered_stays_in_its_sentence():
    lines = [
        "1. Delivery. The Supplier shall deliver every order within thirty",
        "(30) days of its date, subject to the extensions allowed by Section",
        "4.2. The Buyer shall then inspect all of the goods within the next",
        "five days.",
        "2. Price. It is fixed.",
    ]
    assert clauses_of(read("\n".join(lines))) == [" ".join(lines[:4]), lines[4]]


def test_provisions_that_lost_their_line_breaks_are_parted():
    document = read(f"2.3. Faith. {FILLER}    2.4. Lead Time. It is six weeks. 2.5 Tax. None.")
    assert [clause.number for clause in document.clauses] == ["2.3", "2.4", "2.5"]


@pytest.mark.parametrize("furniture", ["Page 3 of 9", "- 3 -", "3\n\n\n\n\n\nKiln Supply Terms"])
def test_a_page_break_does_not_split_a_sentence(furniture):
    document = read(f"Each order that is placed must be for at\n\n{furniture}\n\nleast 40 units.")
    assert clauses_of(document) == ["Each order that is placed must be for at least 40 units."]


def test_old_page_numbers_are_read_past():
    document = read("".join(f"{FILLER}Part\n\n{page}\n\n" for page in (1, 2, 3)) + "End.")
    assert [document.quote(span) for span in document.skipped] == ["1", "2", "3"]


def test_figures_on_lines_of_their_own_are_not_page_numbers():
    assert not read("Quantity\n\n1\n\n2\n\n3\n\nMOQ\n\n100\n\nunits").skipped


@pytest.mark.parametrize(
    ("typed", "mended"),
    [
        ("the mini-\nmum order", "the minimum order"),
        ("for forty-\nfive days", "for forty-five days"),
        ("of part KX-\n17 only", "of part KX-17 only"),
        ("a lead-time, the lead-\ntime is", "a lead-time, the lead-time is"),
        ("the ﬁxed mini\xadmum\xa0of \u200b５", "the fixed minimum of 5"),
        ("no\x00 nulls in a line of some length, whatever else may stand in it", None),
    ],
)
def test_typography_hides_no_word(typed, mended):
    assert clauses_of(read(typed)) == [mended or typed.replace("\x00", "")]


@pytest.mark.parametrize(
    "typed",
    [
        "Part    Name         Price\nK-1     Blue valve   4.00",
        "Part    Name         Price\n------  -----------  -----\nK-1     Blue valve   4.00",
        "| Part | Name | Price |\n|---|---|---|\n| K-1 | Blue valve | 4.00 |",
        "Prices\n\nPart\tName\tPrice\nK-1\tBlue valve\t4.00\n\nThey are fixed.",
    ],
)
def test_unruled_table(typed):
    assert tables_of(read(typed)) == [[["Part", "Name", "Price"], ["K-1", "Blue valve", "4.00"]]]


def test_a_ragged_tier_list_is_a_table_under_its_heading():
    document = read("Exhibit B. Prices\n10-99 units    $2.00\n100 units or more    $1.80\n\nDone.")
    assert tables_of(document) == [[["10-99 units", "$2.00"], ["100 units or more", "$1.80"]]]
    assert headings_of(document, document.tables[0]) == ["Exhibit B. Prices"]


def test_blank_cells_keep_the_others_in_their_columns():
    typed = (
        "Part    From    Price\nK-1       10     2.00\n         100     1.80\nK-2              3.00"
    )
    assert tables_of(read(typed))[0][2:] == [["", "100", "1.80"], ["K-2", "", "3.00"]]


def test_a_wrapped_last_cell_keeps_its_exception():
    typed = "Price    $4.00\nMOQ      500 units,\n         except in May\nTerms    net 30"
    assert tables_of(read(typed))[0][1][1].split() == ["500", "units,", "except", "in", "May"]


def test_a_category_row_does_not_end_a_table():
    (table,) = tables_of(
        read("Part   From   Price\nK-1    10     2.00\n\nPumps\nP-1    5      9.00")
    )
    assert table[2:] == [["Pumps", "", ""], ["P-1", "5", "9.00"]]


def test_a_numbered_clause_is_no_row_of_the_table_above_it():
    document = read("1 - 99       $5.00\n100 - 499    $4.50\n2. Lead time.    4 weeks")
    assert clauses_of(document) == ["2. Lead time. 4 weeks"]


def test_columns_with_one_space_between_them_are_told_apart():
    typed = "Part   Name    From Price\nK-1    Valve   1000 2.00\n               5    1.80"
    assert tables_of(read(typed))[0][1:] == [
        ["K-1", "Valve", "1000", "2.00"],
        ["", "", "5", "1.80"],
    ]


def test_two_tables_under_two_headings_stay_apart():
    table = "From    Price\n10      2.00\n"
    document = read(f"Part 4410\n{table}\nPart 5520\n{table}")
    assert [headings_of(document, one) for one in document.tables] == [["Part 4410"], ["Part 5520"]]


@pytest.mark.parametrize(
    "typed",
    [
        "Neither   of   the   parties   shall   in   any   of   the   5\n"
        "years   tell   it   to   a   rival   or   to   the   press.",
        "a.     The first of the 2 duties is owed by the        seller.\n"
        "b.     The second of the 2 duties is owed to the       buyer.",
        "1.     Orders are sent by email.\n2.     Invoices are sent by post.",
    ],
)
def test_prose_with_wide_spaces_is_no_table(typed):
    assert not read(typed).tables
