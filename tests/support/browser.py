"""A real browser. `python -m tests.support.browser` finds or installs one."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]


def system_browser():
    return next(filter(None, map(shutil.which, (*NAMES, MAC_CHROME))), None)


@pytest.fixture(scope="module")
def browser():
    """Playwright keeps an event loop in this thread, which Django mistakes for async code."""
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        chromium = playwright.chromium.launch(executable_path=system_browser(), args=FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser, live_server, transactional_db):
    """A tab on the live server. A script error or a breach of the content policy fails the test."""
    context = browser.new_context(base_url=live_server.url, viewport={"width": 1440, "height": 900})
    tab = context.new_page()
    faults = []
    tab.on("pageerror", lambda error: faults.append(str(error)))
    tab.on("console", lambda note: "Content Security" in note.text and faults.append(note.text))
    yield tab
    context.close()
    assert not faults


@pytest.fixture
def sign_in(page, password):
    """`sign_in(analyst)` goes through the real form, as whoever was signed in leaves."""

    def as_user(user):
        page.goto("about:blank")  # or a request still in flight sets a cookie again
        page.context.clear_cookies()
        page.goto("/accounts/login/")
        page.get_by_label("Username").fill(user.username)
        page.get_by_label("Password").fill(password)
        page.get_by_role("button", name="Sign in", exact=True).click()
        page.wait_for_url(lambda url: "/accounts/login/" not in url)
        return page

    return as_user


def ensure_browser():
    from playwright.sync_api import sync_playwright

    if system_browser():
        return
    with sync_playwright() as playwright:
        if Path(playwright.chromium.executable_path).exists():
            return
    if os.geteuid() == 0 and shutil.which("apt-get"):
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        subprocess.run(["apt-get", "update", "-qq"], env=quiet)
        install = ["apt-get", "install", "-qqy", "--no-install-recommends"]
        subprocess.run([*install, "chromium", "fonts-liberation"], env=quiet)
        if system_browser():
            return
    if subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"]).returncode:
        sys.exit("The browser tests need Chromium or Chrome on PATH. Install one and try again.")


if __name__ == "__main__":
    ensure_browser()
