import re

import pytest

from contract2plan_site.signin.accounts import give_new_password
from review.models import Event

pytestmark = pytest.mark.django_db
NEW = "a different long phrase"


def attempt(client, username, password, **more):
    return client.post("/accounts/login/", {"username": username, "password": password, **more})


def signed_in(client):
    return "_auth_user_id" in client.session


def lock_out(client, username):
    return [attempt(client, username, "wrong") for _ in range(5)][-1]


def test_signing_in_leads_to_the_page_that_was_asked_for(client, analyst, password):
    response = attempt(client, "analyst", password, next="/accounts/password/")

    assert response.url == "/accounts/password/"
    assert signed_in(client)


def test_signing_in_never_leads_to_another_site(client, analyst, password):
    assert attempt(client, "analyst", password, next="https://example.com/").url == "/"


def test_signing_out_ends_the_session(client, analyst):
    client.force_login(analyst)

    client.post("/accounts/logout/")

    assert not signed_in(client)


def test_five_failures_lock_out_even_the_right_password(client, analyst, password):
    lock_out(client, "analyst")

    response = attempt(client, "analyst", password)

    assert response.status_code == 429
    assert "locked" in response.text
    assert not signed_in(client)


def test_a_lockout_spares_colleagues_at_the_same_address(client, analyst, legal, password):
    lock_out(client, "analyst")

    attempt(client, "legal", password)

    assert signed_in(client)


def test_a_new_password_from_the_command_line_lifts_the_lockout(client, analyst):
    lock_out(client, "analyst")

    attempt(client, "analyst", give_new_password("analyst"))

    assert signed_in(client)


def test_a_changed_password_works_and_is_audited(client, analyst, password):
    client.force_login(analyst)

    form = {"old_password": password, "new_password1": NEW, "new_password2": NEW}
    client.post("/accounts/password/", form)

    analyst.refresh_from_db()
    assert analyst.check_password(NEW)
    assert Event.objects.filter(action="user.password_changed").count() == 1


def test_a_short_password_is_refused(client, analyst, password):
    client.force_login(analyst)

    form = {"old_password": password, "new_password1": "k3#vq", "new_password2": "k3#vq"}

    assert "too short" in client.post("/accounts/password/", form).text


def test_a_mailed_link_sets_a_password_once(client, analyst, mailoutbox):
    client.post("/accounts/reset/", {"email": analyst.email})
    link = re.search(r"http://\S+", mailoutbox[0].body)[0]

    client.post(client.get(link).url, {"new_password1": NEW, "new_password2": NEW})

    assert "has been used" in client.get(link, follow=True).text
    attempt(client, "analyst", NEW)
    assert signed_in(client)


def test_an_unknown_address_gets_the_same_page_and_no_mail(client, mailoutbox):
    response = client.post("/accounts/reset/", {"email": "nobody@example.com"})

    assert response.url == "/accounts/reset/sent/"
    assert mailoutbox == []


def test_without_mail_the_reset_page_says_whom_to_ask(client):
    assert "sends no mail" in client.get("/accounts/reset/").text


def test_pages_allow_no_inline_or_foreign_code(client):
    policy = client.get("/accounts/login/")["Content-Security-Policy"].split("; ")

    assert {"default-src 'none'", "script-src 'self'", "style-src 'self'"} <= set(policy)
