import pymupdf
import pytest

from contracts.domain.text import Span
from contracts.ingest import boxes, ingest
from tests.support.documents import (
    clause_with,
    clauses_of,
    headings_of,
    pdf_from_html,
    placed_lines,
    placed_pdf,
    placed_table,
    read,
    tables_of,
    text_pdf,
)

PRICES = [["Part", "From", "Price"], ["K-1", "10", "2.00"], ["", "100", "1.80"]]
ENDING = ["1. Delivery. The Supplier shall deliver each order that the Buyer places within"]
OPENING = ["six weeks of its date."]


def changed(pdf, change):
    with pymupdf.open(stream=pdf) as document:
        change(document[0])
        return document.tobytes()


def framed(lines, number, footer="Kiln Ltd"):
    margins = [(60, 30, "Kiln Supply Agreement"), (60, 815, footer), (500, 815, str(number))]
    return [*margins, *lines]


def test_paragraphs_become_numbered_clauses():
    long = "2. Faith. " + "Each party shall keep the other informed. " * 9
    document = read(text_pdf("SUPPLY AGREEMENT", "1. Price. It is fixed.", long))
    assert clauses_of(document) == ["SUPPLY AGREEMENT", "1. Price. It is fixed.", long.strip()]


def test_a_bold_line_is_a_heading():
    document = read(pdf_from_html("<p>Hello.</p><p><b>Blue valves only</b></p><p>Order ten.</p>"))
    assert headings_of(document, clause_with(document, "Order ten")) == ["Blue valves only"]


def test_a_clause_runs_across_a_header_and_a_footer():
    pdf = placed_pdf(framed(placed_lines(ENDING), 1), framed(placed_lines(OPENING), 2))
    ingested = ingest("a.pdf", pdf)
    document = ingested.document
    clause = clause_with(document, "places within six weeks")
    assert [box.page for box in boxes(ingested.words, clause.span, document.skipped)] == [1, 2]


def test_a_term_in_a_running_footer_is_read_once():
    pages = [
        framed(placed_lines([f"Item {n} is blue."]), n, "All prices FOB Leeds") for n in (1, 2, 3)
    ]
    assert sum("FOB Leeds" in clause for clause in clauses_of(read(placed_pdf(*pages)))) == 1


def test_a_footer_may_end_in_the_bare_page_number():
    document = read(text_pdf(*[f"Item {n} is blue." for n in range(80)], footer="Private {page}"))
    assert [document.quote(span) for span in document.skipped] == ["Private 1", "Private 2"]


def test_a_part_code_at_the_top_of_each_page_is_no_page_number():
    pages = [[(60, 50, f"K-{n}"), (60, 100, f"The MOQ is {n}0 units.")] for n in (1, 2, 3)]
    assert not read(placed_pdf(*pages)).skipped


def test_a_term_that_ends_every_page_of_the_body_is_not_furniture():
    pages = [placed_lines([f"Part {n}000", "", "The MOQ is 40 units."]) for n in (1, 2, 3, 4)]
    assert clauses_of(read(placed_pdf(*pages))).count("The MOQ is 40 units.") == 4


def test_a_broken_word_is_mended_and_highlighted_on_both_lines():
    ingested = ingest("a.pdf", placed_pdf(placed_lines(["There is a mini-", "mum of ten."])))
    start = ingested.document.text.index("minimum")
    upper, lower = boxes(ingested.words, Span(start, start + 7))
    assert lower.top > upper.top
    assert lower.right < upper.left


def test_a_word_broken_across_pages_is_mended():
    first = framed(placed_lines(["Each order that the Buyer places has a mini-"]), 1)
    document = read(placed_pdf(first, framed(placed_lines(["mum of ten units."]), 2)))
    assert clause_with(document, "has a minimum of ten units.")


def test_a_footnote_mark_is_no_digit():
    assert "100¹ units" in read(pdf_from_html("<p>Order 100<sup>1</sup> units.</p>")).text


def test_struck_words_are_left_out_and_underlined_ones_kept():
    document = read(pdf_from_html("<p>The MOQ is <del>100</del> <u>150</u> units.</p>"))
    assert clauses_of(document) == ["The MOQ is 150 units."]
    assert document.notices == ("Words that are struck out on page 1 were not read.",)


def test_a_reviewers_strike_out_counts_too():
    pdf = placed_pdf(placed_lines(["The MOQ is 100 150 units."]))
    marked = changed(pdf, lambda page: page.add_strikeout_annot(page.search_for("100")))
    assert clauses_of(read(marked)) == ["The MOQ is 150 units."]


def test_invisible_words_and_comments_are_noticed_but_not_read():
    def add(page):
        page.insert_text((60, 300), "The MOQ is 1.", render_mode=3)
        page.add_text_annot((400, 400), "Ask for less.")

    document = read(changed(placed_pdf(placed_lines(["The MOQ is 40."])), add))
    assert clauses_of(document) == ["The MOQ is 40."]
    assert [notice.split()[0] for notice in document.notices] == ["Invisible", "Comments"]


def test_a_filled_form_field_is_read():
    def fill(page):
        field = pymupdf.Widget()
        field.field_type, field.field_name = pymupdf.PDF_WIDGET_TYPE_TEXT, "moq"
        field.rect = pymupdf.Rect(90, 90, 200, 104)
        field.field_value, field.text_fontsize = "250 units", 10
        page.add_widget(field)

    assert clauses_of(read(changed(placed_pdf(placed_lines(["MOQ:"])), fill))) == ["MOQ: 250 units"]


def test_a_watermark_stays_out_of_the_sentences():
    def stamp(page):
        point = pymupdf.Point(100, 140)
        page.insert_text(point, "DRAFT", fontsize=40, morph=(point, pymupdf.Matrix(45)))

    document = read(changed(placed_pdf(placed_lines(ENDING + OPENING)), stamp))
    assert clauses_of(document) == [" ".join(ENDING + OPENING), "DRAFT"]


def test_what_is_cropped_away_is_not_read():
    pdf = placed_pdf([(60, 100, "Inside."), (60, 700, "Outside.")])
    assert clauses_of(read(changed(pdf, lambda page: page.set_cropbox((20, 50, 400, 300))))) == [
        "Inside."
    ]


def test_two_columns_are_read_one_after_the_other():
    left = ["1. Orders. The Buyer shall order no", "fewer than forty units at a time, and"]
    left += ["shall send each order to the Supplier", "by email."]
    right = ["2. Delivery. The Supplier shall deliver", "within six weeks of the date that is"]
    right += ["shown on the order, at its own risk", "and cost."]
    title = [(150, 70, "GENERAL TERMS AND CONDITIONS OF SUPPLY")]
    document = read(placed_pdf(title + placed_lines(left) + placed_lines(right, left=310)))
    assert clauses_of(document) == [title[0][2], " ".join(left), " ".join(right)]


def test_the_spaces_of_wide_typewriter_text_part_no_cells():
    def type_on(page):
        start = pymupdf.Point(60, 100)
        stretch = start, pymupdf.Matrix(1.4, 1)
        page.insert_text(
            start, "Persona 9 months\nGeneral 3 months", fontname="cour", morph=stretch
        )

    assert not read(changed(placed_pdf([]), type_on)).tables


def test_a_wordy_table_is_not_taken_for_columns():
    rows = [
        [f"Blue valve with a long stem {n}", f"Packed in boxes of ten each {n}", f"{n}.50"]
        for n in range(4)
    ]
    assert tables_of(read(placed_pdf(placed_table(rows, width=200)))) == [rows]


@pytest.mark.parametrize("ruled", [True, False])
@pytest.mark.parametrize("rotation", [0, 90])
def test_table(ruled, rotation):
    pdf = placed_pdf([(60, 80, "Exhibit B"), *placed_table(PRICES, ruled=ruled)])
    document = read(changed(pdf, lambda page: page.set_rotation(rotation)))
    assert tables_of(document) == [PRICES]
    assert headings_of(document, document.tables[0]) == ["Exhibit B"]


@pytest.mark.parametrize("ruled", [True, False])
@pytest.mark.parametrize("header", [[], PRICES[:1]])
def test_a_table_continues_on_the_next_page(ruled, header):
    rest = [["", "500", "1.50"]]
    first = framed(placed_table(PRICES, top=680, ruled=ruled), 1)
    second = framed(placed_table(header + rest, ruled=ruled), 2)
    assert tables_of(read(placed_pdf(first, second))) == [PRICES + rest]


@pytest.mark.parametrize("ruled", [True, False])
def test_a_table_with_another_header_is_another_table(ruled):
    other = [["Part", "MOQ", "Weeks"], ["K-1", "40", "6"]]
    pdf = placed_pdf(placed_table(PRICES, ruled=ruled), placed_table(other, ruled=ruled))
    assert tables_of(read(pdf)) == [PRICES, other]


def test_a_ruled_cell_keeps_its_wrapped_lines():
    rows = [["Part", "Price"], ["Panel KP-8\nrev B", "15.00"]]
    assert tables_of(read(placed_pdf(placed_table(rows, ruled=True)))) == [rows]


def test_a_merged_cell_stands_in_each_of_its_rows():
    marks = placed_table(PRICES, ruled=True)
    marks[marks.index((60, 160, 390, 160))] = (170, 160, 390, 160)
    assert [row[0] for row in tables_of(read(placed_pdf(marks)))[0]] == ["Part", "K-1", "K-1"]


def test_rows_with_no_rules_between_them_are_parted():
    rows = [["Part", "From", "Price"], ["K-1\nK-2", "10\n20", "2.00\n3.00"]]
    (table,) = tables_of(read(placed_pdf(placed_table(rows, ruled=True))))
    assert table[1:] == [["K-1", "10", "2.00"], ["K-2", "20", "3.00"]]


def test_an_embedded_file_is_an_attachment():
    pdf = changed(text_pdf("See the list."), lambda page: page.parent.embfile_add("a.csv", b"a,b"))
    assert ingest("a.pdf", pdf).attachments == (("a.csv", b"a,b"),)


def test_progress_is_reported_by_page():
    progress = []
    read(placed_pdf(*[placed_lines(OPENING)] * 3), on_page=lambda *done: progress.append(done))
    assert progress == [(1, 3), (2, 3), (3, 3)]
