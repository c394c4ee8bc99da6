"""What the workbench's browser tests share."""

import pytest

from contracts.selectors import readings_of


@pytest.fixture
def quiet_console(page):
    errors = []
    page.on("console", lambda note: note.type == "error" and errors.append(note.text))
    yield
    assert not errors


def word(page, text):
    return page.locator(".words").get_by_text(text, exact=True).first


def drag_over(page, first, last):
    """Select words with the mouse."""
    word(page, last).wait_for()
    start, end = (word(page, text).bounding_box() for text in (first, last))
    page.mouse.move(start["x"] + 2, start["y"] + start["height"] / 2)
    page.mouse.down()
    page.mouse.move(end["x"] + end["width"] - 2, end["y"] + end["height"] / 2, steps=3)
    page.mouse.up()


def address_of(document, words):
    start = readings_of([document.sha256])[0].document.text.index(words)
    return f"/documents/{document.sha256}/at/{start}-{start + len(words)}/"
