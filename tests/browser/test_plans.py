from playwright.sync_api import expect

from tests.support.installation import WITH_ALTERNATE, planned
from tests.support.pages import findings, findings_at, quiet_console  # noqa: F401


def test_a_plan_is_released_and_its_pages_have_no_serious_finding(
    sign_in,
    admin,
    tmp_path,
    quiet_console,  # noqa: F811
):
    plan = f"/plans/{planned(**WITH_ALTERNATE).pk}/"
    page = sign_in(admin)
    page.goto(plan)
    page.get_by_role("button", name="Approve the plan").press("Enter")
    page.get_by_role("button", name="Release the plan").press("Enter")
    expect(page.get_by_role("link", name="Orders for ERPNext")).to_be_visible()

    parts = ("", "orders/", "orders/0/", "stock/", "network/", "what-if/?change=price")
    others = ("/plans/", plan.replace("plans", "runs"), "/terms/", "/audit/", "/data/tables/items/")
    found = findings_at(page, *(plan + part for part in parts), *others, "/data/")
    (tmp_path / "holidays.csv").write_text("date\n2027-02-01\n")
    page.get_by_label("Files").set_input_files(tmp_path / "holidays.csv")
    page.get_by_role("button", name="Preview the import").click()
    expect(page.get_by_role("button", name="Apply the import")).to_be_visible()
    assert found + findings(page) == []
