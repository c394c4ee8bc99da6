"""What must hold for all the workbench's pages alike."""

import pytest
from django.db import connection
from django.template.loader import render_to_string
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from contracts.models import Document, Job
from review.models import AnswerRevision, Task, User
from review.services import add_comment, answer_task, assign_task
from tests.support import workbench
from tests.support.cases import addendum, agreement
from tests.support.workbench import parsed, text_of

pytestmark = pytest.mark.django_db

MARKUP = "<img src=x onerror=alert(1)>"
PARAMETERS = [
    *("q", "page", "supplier", "kind", "state", "role", "who", "effect", "task", "correct"),
    *("document", "find", "mark", "picked", "field", "width", "evidence", "choice", "reason"),
    *("seen", "assignee", "text", "value-amount", "value-price_0", "term-field", "term-supplier"),
    *("term-items", "term-starts", "term-evidence", "starts", "least_confidence", "username"),
]
ODD_VALUES = ["a\0b", "9" * 5000, "99999999999999999999", "-1", "²", "'\"\\%_&|!(:*"]


def pages():
    task, document = Task.objects.order_by("pk").first(), Document.objects.order_by("pk").first()
    plain = ("home", "legal", "decisions", "documents")
    return [
        *map(reverse, plain),
        reverse("queue", query={"state": "any"}),
        reverse("search_clauses", query={"q": "price"}),
        reverse("supplier", args=["SUP-17"]),
        reverse("task", args=[task.pk]),
        reverse("sheet", args=[document.sha256, 1], query={"field": "price"}),
        *(reverse(n, args=[document.sha256]) for n in ("document", "correct_document", "add_term")),
    ]


def admin_pages():
    return [reverse(name) for name in ("users", "add_user", "policy", "work")]


def test_markup_in_documents_names_and_comments_stays_text(client, analyst):
    User.objects.filter(pk=analyst.pk).update(name=MARKUP)
    analyst.refresh_from_db()
    workbench.install(
        {
            f"{MARKUP}.txt": agreement(
                moq="", price=f"Price. {MARKUP} The price is $12.00 per unit."
            )
        },
        suppliers=f"supplier,name\nSUP-17,{MARKUP}",
        items=f"item,name\n88321,{MARKUP}",
    )
    task = workbench.open_task("missing")
    add_comment(task=task, text=MARKUP, actor=analyst)
    client.force_login(analyst)
    chosen = workbench.choice(client.get(reverse("task", args=[task.pk])), "Enter the MOQ")
    answer = {"choice": chosen, "seen": task.version, "reason": MARKUP}
    client.post(
        reverse("task", args=[task.pk]), answer | {"value-amount": "5", "value-unit": MARKUP}
    )

    for address in pages():
        response = client.get(address)
        assert not parsed(response).xpath("//*[@onerror]"), address
        assert b"&lt;img" in response.content, address


@pytest.mark.parametrize("value", ODD_VALUES, ids=range(len(ODD_VALUES)))
def test_no_parameter_causes_a_server_error(client, analyst, admin, value):
    task, document = workbench.missing_moq(), Document.objects.get()
    odd = dict.fromkeys(PARAMETERS, value)
    others = [
        *map(reverse, ("answer_together", "act_on_ticked", "term_fields", "upload_documents")),
        *(reverse(n, args=[task.pk]) for n in ("task_pane", "next_task", "assign_task", "comment")),
        *(reverse(n, args=[document.sha256]) for n in ("find_in_document", "replace_document")),
    ]
    for user, addresses in ((analyst, pages() + others), (admin, admin_pages())):
        client.force_login(user)
        for address in addresses:
            assert client.get(address, odd).status_code < 500, address
            assert client.post(address, odd).status_code < 500, address
    client.force_login(analyst)
    typed = client.post(reverse("task", args=[task.pk]), odd | {"choice": "term"})
    assert typed.status_code == 200


def test_an_address_of_nothing_gets_a_page_that_says_so(client, analyst):
    workbench.missing_moq()
    client.force_login(analyst)
    huge, sha256 = 10**30, Document.objects.get().sha256

    for address in (
        reverse("task", args=[huge]),
        reverse("withdraw_answer", args=[huge]),
        reverse("sheet", args=[sha256, huge]),
        reverse("document_impact", args=[sha256]),
        reverse("document", args=["0" * 64]),
        "/suppliers/a%00b/",
    ):
        assert "There is no such page" in text_of(client.get(address)), address
    assert "There is no page 9" in text_of(client.get(reverse("picture", args=[sha256, 9])))
    assert client.get(reverse("evidence", args=[sha256, huge, huge + 1])).status_code == 200


def test_query_counts_do_not_grow_with_the_data(client, analyst, legal, admin):
    def counts():
        found = {}
        for user, addresses in ((analyst, pages()), (admin, admin_pages())):
            client.force_login(user)
            for address in addresses:
                with CaptureQueriesContext(connection) as queries:
                    assert client.get(address).status_code == 200
                found[address] = len(queries)
        return found

    def grow(number):
        workbench.add_document(
            f"{number}.txt", addendum(f"The price is ${20 + number}.00 per unit.")
        )
        workbench.verify()
        colleague = User.objects.create(username=f"user{number}", role="analyst")
        Job.objects.create(kind="make_plan", description="A run", state="failed")
        add_comment(task=first, text=f"Comment {number}", actor=colleague)
        for role, actor in (("analyst", colleague), ("legal", legal)):
            for is_answered in (False, True):
                copy = Task.objects.get(pk=first.pk)
                copy.pk, copy.key, copy.asker = None, f"{number}{role}{is_answered}", "person"
                copy.role, copy.data["key"] = role, copy.key
                copy.save()
                assign_task(task=copy, assignee=actor, actor=actor)
                if is_answered:
                    ruling = copy.question.candidates[0].ruling
                    answer_task(
                        task=copy, ruling=ruling, reason="So.", actor=actor, seen=copy.version
                    )

    first = workbench.missing_moq()
    grow(0)
    few = counts()
    for number in range(1, 4):
        grow(number)

    assert AnswerRevision.objects.count() == 8
    assert counts() == few


def test_admin_pages_are_for_admins(client, analyst):
    client.force_login(analyst)

    for address in admin_pages():
        assert "does not let you manage users" in text_of(client.get(address))
    assert "Admin" not in text_of(client.get("/"), "//nav")


def test_an_auditor_reads_everything_and_is_offered_no_change(client, auditor):
    workbench.missing_moq()
    client.force_login(auditor)

    for address in pages()[:-2]:
        response = client.get(address)
        assert response.status_code == 200
        assert not parsed(response).xpath("//main//form[@method='post']//button"), address


def test_a_form_without_its_token_is_refused_in_plain_words(analyst):
    strict = Client(enforce_csrf_checks=True)
    strict.force_login(analyst)

    assert "This form has expired" in text_of(strict.post(reverse("upload_documents")))


def test_a_refusal_never_leads_off_the_site(client, analyst):
    client.force_login(analyst)

    refused = client.post(reverse("upload_documents"), headers={"Referer": "https://else.example/"})

    assert refused.url == "/"


def test_the_page_for_a_server_error_needs_no_database(django_assert_num_queries):
    with django_assert_num_queries(0):
        assert "Something went wrong" in render_to_string("500.html")
