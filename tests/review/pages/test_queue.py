from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from contracts.domain.questions import Question, QuestionKind, Role
from review.models import AnswerRevision, Task
from review.services import start_run
from review.services.asking import task_fields
from tests.support import workbench
from tests.support.cases import agreement
from tests.support.workbench import choice, error_beside, parsed, text_of

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _as_analyst(client, analyst):
    client.force_login(analyst)


@pytest.fixture
def tasks(analyst):
    workbench.add_tables()

    def ask(text, at_stake, blocking=False, kind=QuestionKind.UNCLEAR, role=Role.ANALYST, **more):
        question = Question(text, "", kind, "moq", text, blocking, role, **more)
        return Task.objects.create(at_stake=at_stake, **task_fields(question))

    made = [
        ask("Unpriced", None),
        ask("Cheap", 10, supplier="SUP-22", items=("51007",)),
        ask("Dear", 9000, kind=QuestionKind.CARVE_OUT, role=Role.LEGAL),
        ask("Stopper", 1, blocking=True),
        ask("Cheap too", 10),
    ]
    Task.objects.filter(text="Cheap").update(assignee=analyst)
    return {task.text: task for task in made}


def listed(response):
    return parsed(response).xpath("//a[@data-row]/text()")


def together(tasks):
    return reverse("answer_together", query={"task": [task.pk for task in tasks]})


def send_together(client, tasks, label, shown=None, **typed):
    shown = shown or client.get(together(tasks))
    seen = {i.name: i.value for i in parsed(shown).xpath("//input[starts-with(@name, 'seen-')]")}
    return client.post(together(tasks), seen | typed | {"choice": choice(shown, label)})


def test_blocking_questions_come_first_and_then_the_dearest(client, tasks):
    in_order = ["Stopper", "Dear", "Cheap", "Cheap too", "Unpriced"]

    assert listed(client.get(reverse("queue"))) == in_order
    for text, following in zip(in_order, [*in_order[1:], in_order[0]], strict=True):
        one, other = tasks[text].pk, tasks[following].pk
        assert client.get(reverse("next_task", args=[one])).url == reverse("task", args=[other])
        assert client.get(reverse("previous_task", args=[other])).url == reverse("task", args=[one])


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({"role": "legal"}, ["Dear"]),
        ({"kind": "carve_out"}, ["Dear"]),
        ({"supplier": "SUP-22"}, ["Cheap"]),
        ({"effect": "blocking"}, ["Stopper"]),
        ({"who": "mine"}, ["Cheap"]),
        ({"state": "answered"}, []),
        ({"q": "TOO cheap"}, ["Cheap too"]),
        ({"q": "51007"}, ["Cheap"]),
        ({"q": "%"}, []),
    ],
)
def test_filters_narrow_the_queue(client, tasks, filters, expected):
    assert listed(client.get(reverse("queue"), filters)) == expected


def test_claiming_takes_all_the_ticked_questions_or_none(client, analyst, tasks):
    def claim(*texts):
        ticked = {"task": [tasks[text].pk for text in texts], "claim": ""}
        return text_of(client.post(reverse("act_on_ticked"), ticked, follow=True))

    assert "cannot answer this question" in claim("Stopper", "Dear")
    assert analyst.tasks.count() == 1
    assert "claimed 2 questions" in claim("Stopper", "Unpriced")
    assert analyst.tasks.count() == 3


def test_assigning_mails_a_link(
    client, legal, tasks, settings, mailoutbox, django_capture_on_commit_callbacks
):
    settings.MAIL_ENABLED, settings.PUBLIC_URL = True, "https://plans.example"
    task = tasks["Dear"]

    with django_capture_on_commit_callbacks(execute=True):
        client.post(reverse("assign_task", args=[task.pk]), {"assignee": legal.pk})

    (mail,) = mailoutbox
    assert mail.to == [legal.email]
    assert f"https://plans.example/queue/{task.pk}/" in mail.body


def test_an_empty_comment_is_refused_beside_its_field(client, tasks):
    address = reverse("comment", args=[tasks["Dear"].pk])

    refused = client.post(address, {"text": " "}, headers={"HX-Request": "true"})

    assert error_beside(refused, "text") == "Write the comment first."


def test_one_answer_settles_many_questions_each_for_its_own_parts(client):
    tasks = workbench.missing_from_two_suppliers()

    send_together(client, tasks, "no minimum", reason="Both sell singly.")

    rulings = [revision.answer.ruling for revision in AnswerRevision.objects.all()]
    assert {(r.supplier, r.items, r.value.amount) for r in rulings} == {
        ("SUP-17", ("88321",), 0),
        ("SUP-22", ("51007",), 0),
    }
    assert not workbench.verify().blocked


def test_one_typed_value_settles_many_questions(client):
    tasks = workbench.missing_from_two_suppliers()

    send_together(client, tasks, "Enter the MOQ", reason="Policy.", **{"value-amount": "30"})

    assert [term.value.amount for term in workbench.verify().terms if term.field == "moq"] == [
        30,
        30,
    ]


def test_none_of_many_is_answered_if_one_was_answered_meanwhile(client):
    tasks = workbench.missing_from_two_suppliers()
    opened = client.get(together(tasks))
    send_together(client, tasks[1:], "Enter the MOQ", reason="Policy.", **{"value-amount": "30"})

    refused = send_together(client, tasks, "no minimum", opened, reason="Both sell singly.")

    assert "answered this meanwhile" in text_of(refused)
    assert text_of(refused).count("Would be replaced") == AnswerRevision.objects.count() == 1
    send_together(client, tasks, "no minimum", refused, reason="Both sell singly.")
    assert AnswerRevision.objects.count() == 3


def test_questions_of_different_kinds_are_not_answered_together(client, tasks):
    Task.objects.filter(text="Cheap").update(kind=QuestionKind.CONFLICT)
    ticked = {"task": [tasks["Cheap"].pk, tasks["Stopper"].pk]}

    assert "of one kind" in text_of(client.post(reverse("act_on_ticked"), ticked, follow=True))


def test_home_leads_a_newcomer_through_data_documents_and_a_run(client):
    def current_step():
        return text_of(client.get("/"), "//li[@aria-current]/h3")

    assert current_step() == "Import your planning data"
    workbench.add_tables()
    assert current_step() == "Upload the suppliers' documents"
    workbench.add_document("master.txt", agreement())
    assert current_step() == "Start a run"
    start_run(actor=None)
    assert current_step() == ""


def test_home_counts_what_waits_for_me_what_blocks_and_the_money(client, tasks):
    figures = parsed(client.get("/")).xpath("//*[@class='stat']/strong/text()")

    assert figures[:3] == ["4", "1", "USD 9,021"]


@pytest.mark.parametrize(
    ("days", "renewal", "is_listed"),
    [
        (40, "", True),
        (400, "", False),
        (40, " It renews automatically for successive one-year terms.", False),
    ],
)
def test_home_lists_an_agreement_that_is_about_to_expire(client, days, renewal, is_listed):
    ends = timezone.localdate() + timedelta(days=days)
    term = f"Term. This Agreement expires on {ends:%B %d, %Y}.{renewal}"
    workbench.install({"master.txt": agreement(term=term)})
    start_run(actor=None)

    shown = text_of(client.get("/"), "//section[header/h2='About to expire']")

    assert ("Master Supply Agreement" in shown) == is_listed
