import pytest
from playwright.sync_api import expect

from review.models import User
from tests.support import workbench
from tests.support.pages import quiet_console  # noqa: F401

pytestmark = pytest.mark.usefixtures("quiet_console")


def test_an_admin_adds_a_lawyer_and_sends_conflicts_to_legal(sign_in, admin, password):
    task = workbench.tied_prices()
    page = sign_in(admin)
    page.get_by_role("link", name="Admin").click()
    page.get_by_role("link", name="Add a user").click()
    page.get_by_label("Username").fill("bo")
    page.get_by_label("Full name").fill("Bo Reyes")
    page.get_by_label("Role").select_option("Legal reviewer")
    page.get_by_label("First password").fill(password)
    page.get_by_role("button", name="Add the user").click()

    page.get_by_role("link", name="Gate policy").click()
    page.get_by_label("Conflict").check()
    page.get_by_label("Reason for the change").fill("Legal asked to see these.")
    page.get_by_role("button", name="Save the policy").click()
    expect(page.get_by_text("The gate policy is saved")).to_be_visible()
    workbench.verify()

    sign_in(User.objects.get(username="bo"))
    page.get_by_role("link", name="Start answering").click()
    expect(page.get_by_role("heading", level=1)).to_have_text(task.text)
    expect(page.get_by_role("button", name="Record the answer")).to_be_visible()
