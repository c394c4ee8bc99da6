"""Who may use each route. A new route fails here until it is given a rule."""

import re

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver

from contracts.models import Document
from planning.models import TableRow, TermInForce
from review import services
from review.api.urls import api
from review.models import Task
from tests.support.installation import WITH_ALTERNATE, planned

EVERYONE = "analyst legal admin auditor"
PUBLIC = """
    login logout password_reset password_reset_done password_reset_confirm
    oidc_authentication_init oidc_authentication_callback
"""
PAGES = {
    EVERYONE: """
        home queue legal decisions task next_task previous_task task_pane term_fields
        documents search_clauses document evidence document_impact supplier
        original sheet picture find_in_document
        plans run plan compare_plans plan_stock plan_network plan_rows card download_plan
        terms term erp_disagreements erp_corrections open_order_flags
        data table download_template download_tables download_case download_table
        api_tokens revoke_token password_change
    """,
    "analyst legal admin": """
        upload_documents replace_document withdraw_document restore_document retry_job
        act_on_ticked answer_together withdraw_answer assign_task comment
        weigh_card
    """,
    "analyst admin": """
        start_run cancel_run retry_run approve_plan release_plan what_if
        plan_settings import_tables import_preview add_row edit_row remove_row
    """,
    "analyst legal": "correct_document add_term",
    "admin auditor": "audit audit_event audit_export audit_bundle audit_key",
    "admin": "users add_user edit_user policy work",
}
API = {
    EVERYONE: """
        list_documents get_document list_document_terms get_settings list_rows list_questions
        get_question list_terms list_runs get_run get_plan get_report list_orders list_cards
    """,
    "analyst legal admin": "upload withdraw answer",
    "analyst admin": "put_settings import_tables start cancel approve release",
    "admin auditor": "list_events",
}
# Pages that anyone may read, and that decide by themselves who may send their form.
FORMS_WITH_OWN_RULE = {"task", "term"}


def roles_by_name(rules):
    return {name: set(roles.split()) for roles, names in rules.items() for name in names.split()}


def page_routes(patterns=None, prefix="/"):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if not isinstance(pattern, URLResolver):
            yield pattern.name, f"{prefix}{pattern.pattern}"
        elif pattern.namespace != "api":
            yield from page_routes(pattern.url_patterns, f"{prefix}{pattern.pattern}")


def api_routes():
    for path, methods in api.get_openapi_schema()["paths"].items():
        for method, operation in methods.items():
            yield operation["operationId"].split("_", 3)[3], method.upper(), path


@pytest.fixture
def address(transactional_db):
    """Fills a route in with things that exist, where that matters to what it serves."""
    plan = planned(**WITH_ALTERNATE)
    parts = {
        "sha256": Document.objects.first().sha256,
        "fingerprint": TermInForce.objects.first().fingerprint,
        "code": "SUP-17",
        "section": "orders",
        "position": 0,
        "suffix": "csv",
        "table": "sites",
    }
    by_area = {
        "queue": {"pk": Task.objects.first().pk},
        "data": {"pk": TableRow.objects.filter(table="sites").first().pk, "name": "sites"},
    }

    def filled(route):
        own = by_area.get(route.split("/")[1], {"pk": plan.pk, "plan_id": plan.pk, "name": "data"})
        return re.sub(r"[<{](?:\w+:)?(\w+)[>}]", lambda m: str((parts | own).get(m[1], 1)), route)

    return filled


@pytest.fixture
def cast(analyst, legal, admin, auditor):
    return [analyst, legal, admin, auditor]


def status(client, method, address):
    with transaction.atomic():
        response = client.generic(method, address)
        transaction.set_rollback(True)
    return response.status_code


def test_every_route_has_a_rule():
    assert {name for name, _ in page_routes()} == {*roles_by_name(PAGES), *PUBLIC.split()}
    assert {name for name, _, _ in api_routes()} == set(roles_by_name(API))


def test_each_role_reaches_its_own_pages_and_no_others(address, cast):
    allowed, wrong = roles_by_name(PAGES), []
    routes = [(name, address(route)) for name, route in page_routes() if name in allowed]
    for user in cast:
        client = Client()
        client.force_login(user)
        for name, url in routes:
            for method in ("GET",) if name in FORMS_WITH_OWN_RULE else ("GET", "POST"):
                code = status(client, method, url)
                if code != 405 and (code == 403) == (user.role in allowed[name]):
                    wrong.append(f"{user.role} {method} {url}: {code}")
    for _, url in routes:
        for send in (Client().get, Client().post):
            if not send(url).headers.get("Location", "").startswith("/accounts/login/"):
                wrong.append(f"a stranger reached {url}")
    assert wrong == []


def test_each_role_reaches_its_own_api_routes_and_no_others(address, cast):
    allowed, wrong = roles_by_name(API), []
    tokens = {user.role: services.create_token(name="Walk", actor=user) for user in cast}
    for name, method, route in api_routes():
        if status(Client(), method, address(route)) != 401:
            wrong.append(f"a stranger reached {method} {route}")
        for role, token in tokens.items():
            client = Client(headers={"Authorization": f"Bearer {token}"})
            if (status(client, method, address(route)) == 403) == (role in allowed[name]):
                wrong.append(f"{role} {method} {route}")
    assert wrong == []


def test_an_auditor_can_send_no_form_and_no_form_passes_without_its_token(address, auditor, admin):
    client = Client()
    client.force_login(auditor)
    client.post(address("/terms/<fingerprint>/"), {"reason": "I doubt it."})
    assert not Task.objects.filter(kind="challenge").exists()
    strict = Client(enforce_csrf_checks=True, headers={"HX-Request": "true"})
    strict.force_login(admin)
    assert strict.post("/runs/start/").status_code == 403
