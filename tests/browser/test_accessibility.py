import pytest

from contracts.models import Document
from review.models import Task
from tests.support import workbench
from tests.support.cases import addendum, agreement
from tests.support.pages import findings, findings_at, quiet_console  # noqa: F401

pytestmark = pytest.mark.usefixtures("quiet_console")


def test_pages_have_no_serious_finding_at_a_desk_or_on_a_tablet(sign_in, analyst, legal, admin):
    documents = {
        "master.txt": agreement(scope=workbench.BOTH_PARTS, swap=workbench.NEEDS_APPROVAL),
        "first.txt": addendum("The price is $11.00 per unit."),
        "second.txt": addendum("The price is $13.50 per unit."),
    }
    workbench.install(documents, **workbench.WITH_AN_ALTERNATE)
    conflict = Task.objects.filter(kind="conflict").first()
    master = f"/documents/{Document.objects.get(name='master.txt').sha256}/"

    page = sign_in(analyst)
    found = findings_at(page, "/", "/queue/", "/documents/", "/documents/search/?q=price")
    found += findings_at(page, "/suppliers/SUP-17/", master, f"{master}correct/")
    page.goto(f"/queue/{conflict.pk}/")
    page.get_by_label("Enter the price").check()
    page.get_by_role("button", name="Record the answer").click()
    page.get_by_text("Enter a price.").wait_for()
    found += findings(page)

    sign_in(legal)
    page.goto(f"/queue/{workbench.open_task('substitution').pk}/")
    page.get_by_label("Approve 88400").check()
    found += findings(page)

    sign_in(admin)
    found += findings_at(page, "/admin/users/", "/admin/policy/")

    assert not found
