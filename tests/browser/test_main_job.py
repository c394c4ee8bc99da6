"""From contracts to an audited plan, on the demo, with a real worker and a real browser."""

import csv
import re

from playwright.sync_api import expect

from contract2plan_site.demo import build_case, build_upload
from review import services
from review.audit.bundle import verify_bundle
from tests.support.pages import quiet_console  # noqa: F401

SLOW = 180_000


def go_to(page, section):
    page.get_by_role("navigation", name="Sections").get_by_role("link", name=section).click()


def open_question(page, words):
    go_to(page, "Queue")
    page.locator("a[data-row]", has_text=words).click()
    expect(page.locator(".highlight.mark rect").first).to_be_visible()


def record(page, choice, reason):
    page.get_by_role("radio", name=choice).first.check()
    page.get_by_label("Reason").fill(reason)
    page.get_by_role("button", name="Record the answer").click()
    expect(page.locator(".notice.success")).to_be_visible()


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name).first.click()
    return started.value.path()


def test_contracts_in_questions_answered_and_a_verified_plan_out(
    worker,
    sign_in,
    analyst,
    legal,
    admin,
    settings,
    tmp_path,
    quiet_console,  # noqa: F811
):
    settings.PLAN_TIME_LIMIT = 5
    services.import_case(folder=build_case(tmp_path / "case", scan=False), actor=None)
    amendment = build_upload(tmp_path)

    page = sign_in(analyst)
    go_to(page, "Documents")
    page.get_by_label("Upload documents").set_input_files(amendment)
    uploaded = page.get_by_role("row").filter(has_text=amendment.name)
    expect(uploaded.get_by_text("Read", exact=True)).to_be_visible(timeout=SLOW)

    go_to(page, "Plans")
    page.get_by_role("button", name="Run a plan").click()
    expect(page.get_by_role("heading", name="Why the run stopped")).to_be_visible(timeout=SLOW)
    run_page = page.url

    open_question(page, "88322")
    expect(page.get_by_text("Only a legal reviewer can answer this")).to_be_visible()
    expect(page.get_by_role("button", name="Record the answer")).to_have_count(0)

    sign_in(legal)
    open_question(page, "88322")
    record(page, "Approve 88322", "Qualified by engineering in October.")

    sign_in(analyst)
    open_question(page, "44200")
    record(page, "6.40", "The supplier confirmed it for this year.")

    page.goto(run_page)
    page.get_by_role("link", name="Open the plan").click(timeout=SLOW)
    tabs = page.get_by_role("navigation", name="Parts of the plan")
    for section in ("Substitutions", "Production", "Shipments", "Orders"):
        tabs.get_by_role("link", name=re.compile(f"^{section} [1-9]")).click()
        expect(page.locator("tbody tr").first).to_be_visible()
    page.get_by_role("link", name="Why").first.click()
    page.locator(".evidence a").first.click()
    expect(page.locator(".highlight.mark rect").first).to_be_visible()

    sign_in(admin)
    go_to(page, "Audit")
    with download(page, "Export CSV").open(encoding="utf-8-sig", newline="") as export:
        csv.field_size_limit(10**8)
        done = {(row["Who"], row["What"]) for row in csv.DictReader(export)}
    assert done >= {
        ("analyst", "Document uploaded"),
        ("analyst", "Run started"),
        ("analyst", "Question answered"),
        ("legal", "Substitution approved"),
        ("Contract2Plan", "Run resumed"),
    }
    key = download(page, "public key").read_bytes()
    assert verify_bundle(download(page, "bundle of plan"), key).faults == []
