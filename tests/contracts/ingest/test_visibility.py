import io

import openpyxl
import pymupdf
import pytest

from tests.support.documents import clauses_of, picture_of, read, text_pdf, word_document

SEEN, OTHER = "The MOQ is 40.", "The MOQ is 7."
BOX, WHITE, NAVY = pymupdf.Rect(50, 285, 200, 306), (1, 1, 1), (0, 0, 0.4)


def drawn(*steps, rotation=0):
    with pymupdf.open() as pdf:
        page = pdf.new_page()
        page.insert_text((60, 100), SEEN)
        for step in steps:
            step(page)
        page.set_rotation(rotation)
        return read(pdf.tobytes())


def words(**style):
    return lambda page: page.insert_text((60, 300), OTHER, **style)


def box(fill, where=BOX, **style):
    return lambda page: page.draw_rect(where, color=None, fill=fill, **style)


@pytest.mark.parametrize("rotation", [0, 90])
@pytest.mark.parametrize(
    "steps",
    [
        [words(color=WHITE)],
        [box(NAVY), words(color=NAVY)],
        [words(fontsize=0.5)],
        [words(fill_opacity=0.01)],
    ],
)
def test_words_of_a_pdf_that_nobody_can_see_are_left_out(steps, rotation):
    document = drawn(*steps, rotation=rotation)
    assert OTHER not in document.text
    assert document.notices[0].endswith("on page 1 were not read.")


def test_a_figure_that_is_whited_out_gives_way_to_the_one_typed_over_it():
    def correct(page):
        page.insert_text((60, 300), "The MOQ is 9.")

    assert clauses_of(drawn(words(), box(WHITE), correct)) == [SEEN, "The MOQ is 9."]


@pytest.mark.parametrize(
    "steps",
    [
        [box(NAVY), words(color=WHITE)],
        [words(color=(0.8, 0.8, 0.8))],
        [words(), box((1, 1, 0), fill_opacity=0.4)],
    ],
)
def test_light_or_highlighted_words_of_a_pdf_are_read(steps):
    document = drawn(*steps)
    assert (clauses_of(document), document.notices) == ([SEEN, OTHER], ())


def test_a_figure_under_a_black_box_reads_as_redacted():
    document = drawn(words(), lambda page: box((0, 0, 0), page.search_for("7.")[0])(page))
    assert clauses_of(document) == [SEEN, "The MOQ is ███"]


def test_words_under_their_own_scan_are_its_text():
    pdf = text_pdf("Prices are firm.")
    with pymupdf.open(stream=pdf) as scan:
        scan[0].insert_image(scan[0].rect, stream=picture_of(pdf, dpi=50))
        document = read(scan.tobytes())
    assert (clauses_of(document), document.pages[0].scanned) == (["Prices are firm."], True)


def page_with(body, sheet=""):
    return read(f"<html><style>{sheet}</style><body><p>{SEEN}</p>{body}</body></html>", "a.html")


@pytest.mark.parametrize(
    ("body", "sheet"),
    [
        ('<p style="color: #FFF">{}</p>', ""),
        ('<div style="background: #024"><font color="#002244">{}</font></div>', ""),
        ('<p style="font-size: 0">{}</p>', ""),
        ('<p style="opacity: 0">{}</p>', ""),
        ('<p style="max-height: 0; overflow: hidden">{}</p>', ""),
        ('<p style="position: absolute; left: -9999px">{}</p>', ""),
        ('<p class="old note">{}</p>', "h1, .old { display: none !important }"),
        ('<pre>Note <span style="color: white">{}</span></pre>', ""),
        ("<table><tr><td>a<td>b<tbody hidden><tr><td>c<td>{}</table>", ""),
    ],
)
def test_text_that_a_page_hides_is_left_out(body, sheet):
    document = page_with(body.format(OTHER), sheet)
    assert OTHER not in document.text
    assert document.notices == ("Text that the page hides was not read.",)


@pytest.mark.parametrize(
    ("body", "sheet"),
    [
        ('<table bgcolor="navy"><tr style="color: white"><td>a<td>{}</table>', ""),
        ('<div style="font-size: 0"><p style="font-size: 14px">{}</p></div>', ""),
        ('<p class="tab open">{}</p>', ".tab.open { display: block } .tab { display: none }"),
        ('<p class="wide">{}</p>', "@media (max-width: 9em) { .wide { display: none } }"),
        ('<div><p style="color: #fff">{}</p></div>', "body > div { background: #000 }"),
        ('<link rel="stylesheet" href="dark.css"><p style="color: #fff">{}</p>', ""),
    ],
)
def test_text_that_a_page_may_show_is_read(body, sheet):
    document = page_with(body.format(OTHER), sheet)
    assert OTHER in document.text
    assert not document.notices


@pytest.mark.parametrize(
    ("style", "is_read"),
    [
        ('<w:color w:val="FFFFFF"/>', False),
        ('<w:sz w:val="2"/>', False),
        ('<w:color w:val="002244"/><w:shd w:val="clear" w:fill="002244"/>', False),
        ('<w:color w:val="FFFFFF"/><w:shd w:val="clear" w:fill="002244"/>', True),
        ('<w:color w:val="FFFFFF"/><w:highlight w:val="darkBlue"/>', True),
    ],
)
def test_a_run_of_a_word_document_is_read_if_it_can_be_seen(style, is_read):
    run = f"<w:p><w:r><w:rPr>{style}</w:rPr><w:t>{OTHER}</w:t></w:r></w:p>"
    document = read(word_document(SEEN, run))
    assert (OTHER in document.text, not document.notices) == (is_read, is_read)


def test_a_sheets_hidden_row_is_read_with_a_notice():
    book = openpyxl.Workbook()
    for row in (["Part", "MOQ"], ["K-1", 40]):
        book.active.append(row)
    book.active.row_dimensions[2].hidden = True
    book.save(saved := io.BytesIO())
    document = read(saved.getvalue(), "a.xlsx")
    assert "K-1" in document.text
    assert "has hidden rows or columns" in document.notices[0]
