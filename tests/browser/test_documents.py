import io

import numpy as np
import pymupdf
import pytest
from PIL import Image
from playwright.sync_api import expect

from review.models import AnswerRevision
from tests.support import workbench
from tests.support.cases import agreement
from tests.support.documents import placed_lines, placed_pdf
from tests.support.pages import address_of, drag_over, quiet_console, word  # noqa: F401

pytestmark = pytest.mark.usefixtures("quiet_console")

RED_WORDS = "450 units"
DROP = """names => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of Object.entries(names)) dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def with_red_words(*, rotation=0, crop=None, upright=False):
    """One page on which only `RED_WORDS` are red, so a picture of it shows where they are."""
    with pymupdf.open() as pdf:
        page = pdf.new_page(width=520, height=420)
        page.set_rotation(rotation if upright else 0)
        for y, x, text, colour in [
            (150, 110, "Every order is placed in writing.", (0, 0, 0)),
            (180, 110, "The minimum order is", (0, 0, 0)),
            (180, 250, RED_WORDS, (1, 0, 0)),
            (210, 110, "Invoices are paid by transfer.", (0, 0, 0)),
        ]:
            at = pymupdf.Point(x, y) * page.derotation_matrix
            page.insert_text(at, text, fontsize=14, color=colour, rotate=page.rotation)
        if crop:
            page.set_cropbox(pymupdf.Rect(crop))
        page.set_rotation(rotation)
        return pdf.tobytes()


def scanned(pdf):
    with pymupdf.open(stream=pdf) as printed, pymupdf.open() as scan:
        picture = printed[0].get_pixmap(dpi=150)
        page = scan.new_page(width=520, height=420)
        page.insert_image(page.rect, pixmap=picture)
        return scan.tobytes()


def assert_highlight_hugs_the_red_words(page, name):
    highlight = page.locator(".mark.current")
    expect(highlight).to_be_visible()
    highlight.scroll_into_view_if_needed()
    page.locator(".sheet img").evaluate("picture => picture.decode()")
    box, frame = highlight.bounding_box(), page.locator(".scroller").bounding_box()
    shot = np.asarray(Image.open(io.BytesIO(page.screenshot(clip=frame))).convert("RGB"))
    ys, xs = np.nonzero((shot[..., 0] > 200) & (shot[..., 1] < 70) & (shot[..., 2] < 70))
    left, top = box["x"] - frame["x"], box["y"] - frame["y"]
    room = [
        xs.min() - left,
        ys.min() - top,
        left + box["width"] - xs.max(),
        top + box["height"] - ys.max(),
    ]
    line_height = min(box["width"], box["height"])
    overhang = 0.15 * line_height if name == "scan.pdf" else 2  # OCR only estimates a word's ends
    assert all(-overhang <= side <= 0.4 * line_height for side in room), (name, room)


def test_highlights_hug_their_words_on_any_page_at_any_zoom(sign_in, analyst):
    crop = (70, 60, 400, 380)
    files = {
        "turned.pdf": with_red_words(rotation=90, upright=True),
        "sideways.pdf": with_red_words(rotation=270),
        "cropped.pdf": with_red_words(crop=crop),
        "both.pdf": with_red_words(rotation=180, crop=crop),
        "scan.pdf": scanned(with_red_words()),
    }
    page = sign_in(analyst)
    for name, pdf in files.items():
        page.goto(address_of(workbench.add_document(name, pdf), RED_WORDS))
        assert_highlight_hugs_the_red_words(page, name)
        page.keyboard.type("++")
        expect(page.get_by_role("button", name="150%")).to_be_visible()
        assert_highlight_hugs_the_red_words(page, name)


def test_pages_load_as_they_come_into_sight_and_search_goes_to_them(sign_in, analyst):
    sheets = [placed_lines([f"Paragraph about topic{n} alone."], top=300) for n in range(1, 41)]
    document = workbench.add_document("long.pdf", placed_pdf(*sheets))
    page = sign_in(analyst)
    page.goto(f"/documents/{document.sha256}/")
    word(page, "topic1").wait_for()
    assert page.locator(".sheet img").count() <= 2

    page.get_by_label("Find in this document").fill("about TOPIC3")
    page.keyboard.press("Enter")
    expect(page.get_by_text("1 of 11")).to_be_visible()
    page.keyboard.press("Shift+Enter")

    expect(word(page, "topic39")).to_be_in_viewport()
    expect(page.locator("[data-page='39'] .match.current")).to_be_in_viewport()
    expect(page.locator("[data-page-number]")).to_have_value("39")
    assert page.locator(".sheet img").count() < 10


def test_highlights_follow_the_fields_and_a_missed_term_is_added(sign_in, analyst):
    (document,) = workbench.install({"master.txt": agreement(odd="Trays. A tray holds two dozen.")})
    page = sign_in(analyst)
    page.goto(f"/documents/{document.sha256}/")
    expect(page.locator(".highlight.price").first).to_be_visible()
    page.get_by_label("Price (1)").uncheck()
    expect(page.locator(".highlight.price")).to_have_count(0)
    expect(page.locator(".highlight.moq").first).to_be_visible()

    drag_over(page, "tray", "dozen.")
    page.get_by_role("button", name="Add as a missed term").click()
    page.get_by_label("Term", exact=True).select_option("Order multiple")
    expect(page.get_by_label("Currency")).to_have_count(0)
    page.get_by_label("Amount").fill("24")
    page.get_by_role("button", name="Add the term").click()

    expect(page.get_by_text("Recorded: The order multiple")).to_be_visible()
    assert AnswerRevision.objects.get().answer.ruling.evidence[0].quote == "tray holds two dozen."


def test_dropped_files_are_read_while_the_list_keeps_itself_fresh(sign_in, analyst, worker):
    page = sign_in(analyst)
    page.goto("/documents/")

    page.evaluate(DROP, {"master.txt": agreement(), "broken.pdf": "%PDF-1.7 and no more"})

    expect(page.get_by_text("Uploaded 2 documents")).to_be_visible()
    read = page.get_by_role("row", name="master.txt").get_by_text("Read", exact=True)
    expect(read).to_be_visible(timeout=90_000)
    expect(page.get_by_role("row", name="broken.pdf")).to_contain_text("Not read")
