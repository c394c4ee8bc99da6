import io

import pymupdf
import pytest
from PIL import Image, ImageFilter

from contracts.ingest import ingest
from contracts.ingest.pdf.scans import is_doubtful
from tests.support.documents import (
    clauses_of,
    picture_of,
    placed_lines,
    placed_pdf,
    placed_table,
    read,
    scanned_pdf,
    tables_of,
)
from tests.support.ink import uncovered_ink

SENTENCE = "The minimum order is 150 units."
SLIP = (420, 60)


def slip(text=SENTENCE):
    return placed_pdf(placed_lines([text], top=30), size=SLIP)


def test_only_the_scanned_page_is_read_by_ocr():
    rows = [["Part", "From", "Price"], ["KX-101", "1", "$12.50"], ["KX-102", "250", "$0.093"]]
    pages = placed_lines([SENTENCE], top=30), placed_table(rows, top=10, ruled=True)
    ingested = ingest("a.pdf", scanned_pdf(placed_pdf(*pages, size=(450, 110)), pages=[2]))
    document = ingested.document
    assert [page.scanned for page in document.pages] == [False, True]
    assert (clauses_of(document), tables_of(document)) == ([SENTENCE], [rows])
    assert all(0.5 < word.confidence <= 1 for word in ingested.words)
    assert not document.doubtful


@pytest.mark.parametrize("turn", [92, 180])
def test_a_turned_picture_is_read_and_highlighted_where_it_is_shown(turn):
    ingested = ingest("photo", picture_of(slip(), turn=turn))
    assert clauses_of(ingested.document) == [SENTENCE]
    assert uncovered_ink(ingested) < 0.05


def test_close_set_lines_are_all_read():
    lines = [
        f"The Supplier shall deliver order {n}0 to the plant in Leeds on time." for n in (1, 2, 3)
    ]
    pdf = placed_pdf([(20, 20 + 10.5 * at, line) for at, line in enumerate(lines)], size=SLIP)
    assert read(scanned_pdf(pdf)).text.split() == " ".join(lines).split()


def test_a_picture_among_text_is_read_in_its_place():
    with pymupdf.open(
        stream=placed_pdf([(60, 20, "Before."), (60, 110, "After.")], size=(420, 120))
    ) as pdf:
        pdf[0].insert_image((0, 30, 420, 90), stream=picture_of(slip()))
        assert clauses_of(read(pdf.tobytes())) == ["Before.", SENTENCE, "After."]


def test_a_figure_that_another_program_misread_is_doubtful():
    with pymupdf.open(stream=scanned_pdf(slip("Order 150 units in 30 days."))) as pdf:
        pdf[0].insert_text((60, 30), "Order 750 units in 30 days.", fontsize=10, render_mode=3)
        document = read(pdf.tobytes())
    assert [document.quote(span) for span in document.doubtful] == ["750"]


def test_a_blank_scan_is_no_page_of_text():
    pdf = placed_pdf(placed_lines([SENTENCE], top=30), [], size=SLIP)
    assert clauses_of(read(scanned_pdf(pdf, pages=[2]))) == [SENTENCE]


@pytest.mark.parametrize(
    ("word", "confidence", "doubtful"),
    [
        ("150", 0.95, False),
        ("150", 0.85, True),
        ("units", 0.85, False),
        ("1O0", 1.0, True),
        ("$l2.50", 1.0, True),
        ("2.500", 0.99, True),
        ("2,500", 0.99, False),
        ("0.093", 0.99, False),
        ("KX-101", 0.99, False),
    ],
)
def test_which_words_are_doubtful(word, confidence, doubtful):
    assert is_doubtful(word, confidence) is doubtful


def test_a_blotted_scan_is_noticed_and_no_misread_figure_is_trusted():
    rows = [["Part", "Least", "Price"], *([f"KP-{n}85", "8,000", f"{n}7.85"] for n in (3, 5, 6))]
    pdf = placed_pdf(placed_table(rows, top=10), size=(400, 80))
    scan = Image.open(io.BytesIO(picture_of(pdf, dpi=110))).filter(ImageFilter.GaussianBlur(1))
    scan.point(lambda shade: 255 * (shade > 205)).save(blotted := io.BytesIO(), "PNG")
    document = read(blotted.getvalue())
    trusted = set(document.text.split()) - {document.quote(span) for span in document.doubtful}
    assert all(word.isalpha() or any(word in row for row in rows) for word in trusted)
    assert "The scan of page 1 is hard to read: check it by eye." in document.notices
