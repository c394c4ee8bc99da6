"""What the workbench's browser tests share."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from contracts.selectors import readings_of

SCREENS = {"desk": {"width": 1280, "height": 800}, "tablet": {"width": 768, "height": 1024}}
RULES = {"resultTypes": ["violations"]}
OVERFLOW = "document.documentElement.scrollWidth - innerWidth"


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


def findings(page):
    """Serious ones, and a page that is wider than its screen."""
    if page.locator(".viewer").count():
        page.locator(".words").first.wait_for()
    found = []
    for screen, size in SCREENS.items():
        page.set_viewport_size(size)
        found += [
            f"{page.url} on a {screen}: {violation['id']} at {violation['nodes'][0]['target']}"
            for violation in Axe().run(page, options=RULES).response["violations"]
            if violation["impact"] in ("serious", "critical")
        ]
        if page.evaluate(OVERFLOW) > 0:
            found.append(f"{page.url} is too wide for a {screen}")
    return found


def findings_at(page, *addresses):
    found = []
    for address in addresses:
        assert page.goto(address).ok
        found += findings(page)
    return found
