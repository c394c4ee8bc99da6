import pytest
from django.urls import reverse

from contracts.domain.questions import GatePolicy, QuestionKind
from contracts.models import Job
from review.models import PolicyRevision, User
from review.selectors import current_policy
from tests.support.workbench import error_beside, parsed, text_of, typed_in

pytestmark = pytest.mark.django_db

NEWCOMER = {
    "username": "bo",
    "name": "Bo Reyes",
    "role": "legal",
    "password": "a long first phrase",
}


@pytest.fixture(autouse=True)
def _as_admin(client, admin):
    client.force_login(admin)


def as_shown(client, address):
    fields = {}
    for name, value in parsed(client.get(address)).xpath("//main//form")[0].form_values():
        fields.setdefault(name, []).append(value)
    return fields


def test_an_admin_adds_a_user(client):
    client.post(reverse("add_user"), NEWCOMER)

    added = User.objects.get(username="bo")
    assert (added.role, added.check_password(NEWCOMER["password"])) == ("legal", True)


@pytest.mark.parametrize(
    ("name", "value"),
    [("username", "ADMIN"), ("password", "short"), ("email", "bo@"), ("role", "x")],
)
def test_a_fault_in_a_new_account_stands_beside_its_field(client, name, value):
    refused = client.post(reverse("add_user"), NEWCOMER | {name: value})

    assert error_beside(refused, name)
    assert typed_in(refused, "name") == ["Bo Reyes"]


def test_the_last_admin_cannot_step_down(client, admin):
    address = reverse("edit_user", args=[admin.pk])

    refused = client.post(address, as_shown(client, address) | {"role": "analyst"})

    assert "always be one active admin" in text_of(refused)
    assert User.objects.get(pk=admin.pk).role == "admin"


def test_the_gate_policy_is_saved_as_it_was_set(client):
    changes = {"least_confidence": 85, "legal_kinds": ["conflict"], "reason": "An audit."}

    client.post(reverse("policy"), as_shown(client, reverse("policy")) | changes)

    assert current_policy() == GatePolicy(0.85, legal_kinds=(QuestionKind.CONFLICT,))


def test_saving_the_policy_untouched_changes_nothing(client):
    saved = client.post(
        reverse("policy"), as_shown(client, reverse("policy")) | {"reason": "None."}
    )

    assert saved.status_code == 302
    assert not PolicyRevision.objects.exists()


def test_failed_work_is_listed_until_it_is_tried_again_or_overtaken(client):
    Job.objects.create(kind="verify", description="Verifying", state="failed", error="An old fault")
    Job.objects.create(kind="verify", description="Verifying", state="failed", error="A new fault")
    shown = client.get(reverse("work"))
    assert "An old fault" not in text_of(shown)
    assert "A new fault" in text_of(client.get("/"))

    client.post(*parsed(shown).xpath("//tr//form/@action"))

    assert "Nothing has failed" in text_of(client.get(reverse("work")))
