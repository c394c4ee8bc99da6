import io
from itertools import pairwise

import pymupdf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from contracts.domain.errors import BadInputError
from contracts.domain.text import Span
from contracts.ingest import boxes, ingest, render_page
from tests.support.documents import (
    email,
    html_table,
    pdf_from_html,
    placed_lines,
    placed_pdf,
    text_pdf,
    word_document,
    workbook,
)
from tests.support.ink import empty_boxes, uncovered_ink

SCRIPTS = "Цена 1240,50 ₽ 最小订购量 Łódź ελάχιστο 한국어 שלום WWW iii"
WORDS = "the Supplier shall 100 $4.50 (a) 1. 2.1 ARTICLE Exhibit B mini- mum MOQ: Page 3 . | -"
PIECES = [
    *WORDS.split(),
    "Цена",
    "最小",
    "ﬁ",
    "\t",
    "   ",
    "\n",
    "\n",
    "\n" * 7,
    "x" * 130,
    "-----",
]
texts = st.lists(st.sampled_from(PIECES), max_size=70).map(lambda pieces: " ".join(["A", *pieces]))


def halves(text):
    return [line.partition(" ")[::2] for line in text.split("\n")]


FORMATS = {
    "a.txt": str.encode,
    "a.eml": email,
    "a.html": lambda text: f"<p>{text}</p><pre>{text}</pre>{html_table(halves(text))}".encode(),
    "a.docx": lambda text: word_document(*text.split("\n\n"), halves(text)),
    "a.xlsx": lambda text: workbook(One=halves(text), Two=[[text]]),
    "a.pdf": lambda text: pdf_from_html(f"<pre>{text}</pre>{html_table(halves(text))}"),
}


@pytest.mark.parametrize("name", FORMATS)
@settings(max_examples=8, derandomize=True, deadline=None, database=None)
@given(texts)
def test_offsets_and_words_agree(name, text):
    data = FORMATS[name](text)
    ingested = ingest(name, data)
    document = ingested.document
    assert document == ingest(name, data, render=False).document
    assert all(one.end <= other.start for one, other in pairwise(ingested.words))
    boxed = {at for word in ingested.words for at in range(word.start, word.end)}
    cells = [cell for table in document.tables for row in table.rows for cell in row]
    for part in (*document.clauses, *cells):
        assert all(at in boxed or document.text[at] in " \t\n|-" for at in range(*part.span))
    assert all(cell.text == document.quote(cell.span) for cell in cells)
    assert all(document.page_at(word.start) == word.page for word in ingested.words)
    assert all(0 <= w.left <= w.right <= 1 and 0 <= w.top < w.bottom <= 1 for w in ingested.words)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(texts)
def test_every_word_is_in_one_clause_or_table_or_is_skipped(text):
    document = ingest("a.txt", text.encode(), render=False).document
    blocks = sorted(block.span for block in (*document.clauses, *document.tables))
    assert all(one.end <= other.start for one, other in pairwise(blocks))
    cells = [cell.span for table in document.tables for row in table.rows for cell in row]
    spans = [*(clause.span for clause in document.clauses), *cells, *document.skipped]
    covered = {at for span in spans for at in range(*span)}
    assert all(at in covered for at, letter in enumerate(document.text) if letter.isalnum())


@pytest.mark.parametrize("name", ["a.txt", "a.eml", "a.html", "a.docx", "a.xlsx"])
def test_boxes_cover_the_ink_in_every_script(name):
    ingested = ingest(name, FORMATS[name](f"{SCRIPTS}\n{SCRIPTS * 4}"))
    assert uncovered_ink(ingested) < 0.01
    assert empty_boxes(ingested) == 0


def test_the_rendition_shows_each_word_inside_its_box():
    ingested = ingest("a.docx", word_document("Order ten blue valves. " * 30, [["K-1", "4.50"]]))
    page = pymupdf.open(stream=ingested.rendition)[0]
    width, height = page.rect.br
    for word, shown in zip(ingested.words, page.get_text("words"), strict=True):
        assert shown[4] == ingested.document.text[word.start : word.end]
        assert (shown[0], shown[2]) == pytest.approx(
            (word.left * width, word.right * width), abs=0.5
        )
        assert word.top * height < (shown[1] + shown[3]) / 2 < word.bottom * height


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
@pytest.mark.parametrize("crop", [None, (30, 50, 400, 300)])
def test_boxes_follow_rotation_and_cropping(rotation, crop):
    lines = ["Each order is for ten units, or", "more than that."]
    with pymupdf.open(stream=placed_pdf(placed_lines(lines))) as pdf:
        pdf[0].set_cropbox(crop or pdf[0].mediabox)
        pdf[0].set_rotation(rotation)
        ingested = ingest("a.pdf", pdf.tobytes())
    assert uncovered_ink(ingested) < 0.01
    assert len(boxes(ingested.words, ingested.document.clauses[0].span)) == 2


def test_a_long_text_has_the_same_pages_as_its_rendition():
    ingested = ingest("a.txt", ("A sentence.\n" * 100 + "\fAnother page.").encode())
    assert len(ingested.document.pages) == len(pymupdf.open(stream=ingested.rendition)) == 3


def test_a_span_of_no_words_has_no_box():
    words = ingest("a.txt", b"one  two").words
    assert boxes(words, Span(3, 5)) == boxes(words, Span(1, 1)) == ()


def test_a_page_is_rendered_at_the_width_asked_for():
    assert Image.open(io.BytesIO(render_page(text_pdf("Hello."), 1, 400))).width == 400


def test_a_page_that_is_not_there_is_bad_input():
    with pytest.raises(BadInputError, match="no page 2"):
        render_page(text_pdf("Hello."), 2, 400)
