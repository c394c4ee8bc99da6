from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import DatabaseError, connection

from contracts.domain.errors import BadInputError
from contracts.events import Action, Change, announce, changing
from review import services
from review.audit.chain import chain_faults
from review.models import Event, User
from review.receivers import SIGNED_IN
from review.selectors import EventFilter, events
from tests.support.installation import load

pytestmark = pytest.mark.usefixtures("transactional_db")


def something(subject="Something"):
    announce(Change(action=SIGNED_IN, actor=None, subject=subject))


@pytest.mark.parametrize(
    "statement",
    ["UPDATE review_event SET actor = 'x'", "DELETE FROM review_event", "TRUNCATE review_event"],
)
def test_the_database_refuses_to_rewrite_the_trail(statement):
    something()
    with pytest.raises(DatabaseError), connection.cursor() as cursor:
        cursor.execute(statement)
    assert Event.objects.get().actor == ""


def test_the_chain_stays_whole_under_concurrent_writers():
    def write(writer):
        for count in range(10):
            something(f"{writer}.{count}")
        connection.close()

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(write, range(6)))
    links = list(Event.objects.values("sequence", "content", "digest", "hash"))
    assert (len(links), list(chain_faults(links))) == (60, [])


def test_an_event_commits_with_its_change_or_not_at_all():
    def add_user_and_fail():
        with changing():
            services.create_user(username="bo", name="", role="legal", password=None, actor=None)
            raise RuntimeError

    with pytest.raises(RuntimeError):
        add_user_and_fail()
    assert not Event.objects.exists()
    assert not User.objects.exists()


def test_an_unknown_action_is_an_error():
    with pytest.raises(ValueError, match="not a registered"):
        announce(Change(action=Action("made.up", "Made up", False), actor=None, subject=""))


def test_a_change_of_role_is_recorded_and_the_last_admin_stays(admin, analyst):
    services.set_role(user=analyst, role="legal", actor=admin)
    details = Event.objects.get().details
    assert (details["before"]["role"], details["after"]["role"]) == ("analyst", "legal")
    with pytest.raises(BadInputError, match="one active admin"):
        services.set_role(user=admin, role="analyst", actor=admin)


def test_a_refused_sign_in_never_records_what_was_typed(client, analyst):
    client.post("/accounts/login/", {"username": "my secret password", "password": "x"})
    client.post("/accounts/login/", {"username": "analyst", "password": "wrong"})
    subjects = [event.details["subject"] for event in Event.objects.all()]
    assert subjects == ["An unknown name", "analyst"]


def test_events_are_found_by_person_supplier_and_document(admin):
    something()
    load(actor=admin)
    uploaded = Event.objects.get(action="document.uploaded")
    assert list(events(EventFilter(document=uploaded.documents[0]))) == [uploaded]
    assert events(EventFilter(person="admin")).count() == Event.objects.count() - 1
    assert "vendors" in events(EventFilter(supplier="SUP-17")).get().details["subject"].lower()
