import pytest
from playwright.sync_api import expect

from tests.support import workbench
from tests.support.pages import quiet_console  # noqa: F401

pytestmark = pytest.mark.usefixtures("quiet_console")


def test_an_analyst_asks_and_a_legal_reviewer_approves_within_limits(sign_in, analyst, legal):
    task = workbench.substitution()
    page = sign_in(analyst)
    page.goto(f"/queue/{task.pk}/")
    expect(page.get_by_role("radio")).to_have_count(0)
    page.get_by_label("Comment", exact=True).fill("It would save us a week.")
    page.get_by_role("button", name="Ask for approval").click()
    expect(page.get_by_text("Approval asked for by Ana Lindqvist")).to_be_visible()

    sign_in(legal)
    page.get_by_role("navigation").get_by_role("link", name="Legal").click()
    page.get_by_role("link", name=task.text).click()
    expect(page.locator(".mark.current")).to_be_in_viewport()
    page.get_by_label("Approve 88400").check()
    page.get_by_label("Expires on").fill("2027-03-31")
    page.get_by_label("Quantity limit").fill("25")
    page.get_by_label("Reason").fill("Qualified by engineering.")
    page.get_by_role("button", name="Record the answer").click()
    expect(page.get_by_text("Recorded:")).to_be_visible()

    page.goto("/legal/decisions/")
    expect(page.get_by_role("row", name="Qualified by engineering.")).to_contain_text("up to 25")
    assert [alternate.most for alternate in workbench.verify().alternates] == [25]
