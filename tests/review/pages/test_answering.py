from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from contracts.domain.codec import to_data
from contracts.domain.questions import DecideSubstitution
from contracts.domain.values import Quantity, ShortfallCharge
from contracts.models import Document, Job
from contracts.selectors import readings_of
from contracts.services import upload_document
from planning import pipeline
from planning.domain.outcome import Stake
from review.models import AnswerRevision, Task, User
from review.selectors import current_case
from review.services.asking import sync_tasks
from tests.support import workbench
from tests.support.cases import HEAD, agreement, email
from tests.support.workbench import choice, error_beside, parsed, text_of, typed_in

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _as_analyst(client, analyst):
    client.force_login(analyst)


def address(task):
    return reverse("task", args=[task.pk])


def send(client, task, label, shown=None, **typed):
    shown = shown or client.get(address(task))
    fields = {name.replace("__", "-"): value for name, value in typed.items()}
    picked = {"choice": choice(shown, label), "seen": typed_in(shown, "seen")}
    return client.post(address(task), picked | fields)


def ruling(task):
    task.refresh_from_db()
    return task.latest_answer.answer.ruling


def citation(words):
    document = readings_of([Document.objects.first().sha256])[0].document
    start = document.text.index(words)
    return f"{document.sha256}:{start}-{start + len(words)}"


def test_picking_a_candidate_settles_the_question(client):
    task = workbench.tied_prices()

    send(client, task, "13.50")

    assert ruling(task).value.tiers[0].price == Decimal("13.50")
    assert not workbench.verify().blocked


def test_each_candidate_shows_its_cost(client):
    task = workbench.tied_prices()
    costs = tuple(Decimal(250 * n) for n in range(len(task.question.candidates)))
    stake = to_data(Stake(Decimal(250), "The lower price saves USD 250.00.", costs))
    Task.objects.update(stake_data=stake, at_stake=250)

    shown = text_of(client.get(address(task)))

    assert "The cheapest" in shown
    assert "USD 250.00 more than the cheapest" in shown


def test_a_quote_stands_among_the_words_of_its_clause(client):
    shown = client.get(address(workbench.tied_prices()))

    assert "1. The price is $13.50 per unit." in text_of(shown, "//blockquote")
    assert "$13.50" in text_of(shown, "//blockquote/mark")


def test_an_unsigned_change_offers_each_value_once(client):
    later = email("The lead time is now 6 weeks.")
    workbench.install({"master.txt": agreement(), "note.eml": later})

    offered = text_of(
        client.get(address(workbench.open_task("unsigned_change"))), "//fieldset//label"
    )

    assert (offered.count("6 weeks"), offered.count("4 weeks")) == (1, 1)
    assert "assumption" not in offered


def test_a_conflict_shows_both_documents(client):
    shown = parsed(client.get(address(workbench.tied_prices())))

    assert sorted(shown.xpath("//*[@class='pane']//option[@selected]/text()")) == [
        "first.txt",
        "second.txt",
    ]


def test_a_value_without_evidence_needs_a_reason_and_keeps_what_was_typed(client):
    task = workbench.missing_moq()

    refused = send(client, task, "Enter the MOQ", value__amount="1,250")

    assert "your word" in error_beside(refused, "reason")
    assert typed_in(refused, "value-amount") == ["1,250"]
    assert not AnswerRevision.objects.exists()


def test_a_value_without_evidence_is_marked_as_the_persons_word(client):
    task = workbench.missing_moq()

    send(client, task, "Enter the MOQ", value__amount="1,250", reason="Their sales desk says so.")

    assert ruling(task).value == Quantity(Decimal(1250))
    assert "Ana Lindqvist’s word" in text_of(client.get(address(task)))


def test_selected_words_are_quoted_from_the_document(client):
    task = workbench.missing_moq()

    send(
        client, task, "Enter the MOQ", value__amount="4", term__evidence=citation("four (4) weeks")
    )

    assert [evidence.quote for evidence in ruling(task).evidence] == ["four (4) weeks"]


@pytest.mark.parametrize("cited", ["nonsense", f"{'0' * 64}:0-5", "{sha256}:5-999999"])
def test_words_that_are_in_no_document_are_refused(client, cited):
    task = workbench.missing_moq()
    cited = cited.format(sha256=Document.objects.get().sha256)

    refused = send(client, task, "Enter the MOQ", value__amount="4", term__evidence=cited)

    assert "selected words" in error_beside(refused, "term-evidence")


def test_the_verifiers_checks_stand_beside_their_field(client):
    task = workbench.missing_moq()
    dates = {"term__starts": "2027-03-01", "term__ends": "2027-02-01"}

    refused = send(client, task, "Enter the MOQ", value__amount="4", reason="Agreed.", **dates)

    assert error_beside(refused, "term-ends")
    assert typed_in(refused, "term-starts") == ["2027-03-01"]


def test_fields_of_an_answer_that_was_not_chosen_draw_no_error(client):
    task = workbench.missing_moq()

    refused = send(client, task, "no minimum", value__amount="a few")

    assert error_beside(refused, "reason")
    assert not error_beside(refused, "value-amount")
    assert typed_in(refused, "value-amount") == ["a few"]


def test_correcting_a_candidate_starts_from_its_value_and_evidence(client):
    task = workbench.tied_prices()
    key = choice(client.get(address(task)), "13.50")

    shown = client.get(address(task), {"correct": key})

    assert typed_in(shown, "value-price_0") == ["13.5"]
    assert "13.50" in text_of(shown, "//fieldset[contains(@class, 'cited')]")


def test_the_second_of_two_people_sees_the_first_answer_and_loses_no_typing(client):
    task = workbench.missing_moq()
    opened = client.get(address(task))
    send(client, task, "no minimum", reason="They sell singly.")
    client.force_login(User.objects.create(username="bo", name="Bo Reyes", role="analyst"))
    typed = {"value__amount": "75", "reason": "Per their quote."}

    overtaken = send(client, task, "Enter the MOQ", opened, **typed)

    assert "Ana Lindqvist answered this meanwhile" in text_of(overtaken)
    assert "They sell singly." in text_of(overtaken)
    assert typed_in(overtaken, "value-amount") == ["75"]
    assert ruling(task).value.amount == 0
    send(client, task, "Enter the MOQ", overtaken, **typed)
    assert ruling(task).value.amount == 75


def test_a_choice_names_its_answer_even_if_the_candidates_change_places(client):
    task = workbench.tied_prices()
    opened = client.get(address(task))
    turned = replace(task.question, candidates=task.question.candidates[::-1])
    Task.objects.update(data=to_data(turned))

    send(client, task, "13.50", opened)

    assert ruling(task).value.tiers[0].price == Decimal("13.50")


def test_answering_moves_on_to_the_next_question_and_then_to_the_queue(client):
    first, second = workbench.missing_from_two_suppliers()

    assert send(client, first, "no minimum", reason="None.").url == address(second)
    assert send(client, second, "no minimum", reason="None.").url == reverse("queue")


def test_a_withdrawn_answer_reopens_the_question_and_stays_in_its_history(client):
    task = workbench.missing_moq()
    send(client, task, "no minimum", reason="They sell singly.")
    withdrawal = reverse("withdraw_answer", args=[AnswerRevision.objects.get().pk])

    assert error_beside(client.post(withdrawal, {"reason": " "}), "reason")
    shown = text_of(client.post(withdrawal, {"reason": "Wrong supplier."}, follow=True))

    assert "Blocking" in shown
    assert "They sell singly." in shown
    assert "Wrong supplier." in shown


def test_an_unknown_supplier_can_be_linked_to_any_of_ours(client):
    stranger = agreement(head=HEAD.replace("Norte Components (SUP-17)", "Quillon Trading LLC"))
    workbench.install({"master.txt": stranger})
    task = workbench.open_task("link")

    send(client, task, "Choose the supplier", link__code="SUP-17")

    assert not workbench.verify().blocked


def test_an_unreadable_file_can_be_set_aside(client):
    workbench.install({"master.txt": agreement()})
    broken = upload_document(name="scan.pdf", data=b"%PDF", actor=None).document
    Job.objects.filter(pk=broken.job_id).update(state="failed", error="scan.pdf: it is cut short")
    assert workbench.verify().blocked
    task = workbench.open_task("unreadable")

    send(client, task, task.question.candidates[0].label, reason="A blank page.")

    assert not workbench.verify().blocked


def test_when_no_plan_is_possible_any_term_can_be_changed(client):
    workbench.install({"master.txt": agreement(lead="Lead Time. The lead time is 15 weeks.")})
    questions = pipeline.run_case(current_case()).verdict.questions
    sync_tasks(questions=questions, askers=[Task.Asker.SOLVER], last_answer_seen=0)
    term = {"term__field": "lead_time", "term__supplier": "SUP-17", "term__items": "88321"}
    value = {"value__amount": "6", "value__unit": "week"}

    send(
        client, workbench.open_task("infeasible"), "Enter the", reason="Expedited.", **term, **value
    )

    assert pipeline.run_case(current_case()).plan


def test_an_analyst_cannot_approve_a_substitution(client, analyst, legal):
    task = workbench.substitution()
    assert "Only a legal reviewer can answer this" in text_of(client.get(address(task)))
    client.force_login(legal)
    offered = client.get(address(task))
    client.force_login(analyst)

    assert send(client, task, "Approve", offered, reason="It fits.").status_code == 403
    assert not AnswerRevision.objects.exists()


def test_an_approval_carries_its_limits_to_the_planner(client, legal):
    task = workbench.substitution()
    client.force_login(legal)
    limits = {"limit__expires": "2027-03-31", "limit__most": "25", "limit__sites": "MX-01"}

    send(client, task, "Approve", reason="Qualified in June.", **limits)

    expires = date(2027, 3, 31)
    assert ruling(task) == DecideSubstitution(True, "88321", "88400", "FG", ("MX-01",), expires, 25)
    (approved,) = workbench.verify().alternates
    assert (approved.sites, approved.expires, approved.most) == (("MX-01",), expires, 25)
    assert "Qualified in June." in text_of(client.get(reverse("decisions")))


def test_whoever_asked_for_an_approval_cannot_grant_it(client, legal):
    task = workbench.substitution()
    client.force_login(legal)
    client.post(reverse("comment", args=[task.pk]), {"text": "Please.", "request_approval": ""})

    refused = send(client, task, "Approve", reason="It fits.")

    assert "someone else must grant it" in text_of(refused, "//*[@role='alert']")
    assert not AnswerRevision.objects.exists()


def test_a_legal_reviewer_sets_a_penalty_that_the_plan_then_costs(client, legal):
    clauses = {
        "commitment": "Commitment. Buyer shall purchase at least 500 units per calendar quarter.",
        "penalty": "Shortfall. Buyer shall pay a penalty of $2.00 for each unit of any shortfall.",
    }
    workbench.install({"master.txt": agreement(**clauses)})
    task = workbench.open_task("penalty_or_rebate")
    client.force_login(legal)

    send(client, task, "Enter the penalty", value__amount="2", value__currency="usd", reason="§6.")

    assert ruling(task).value == ShortfallCharge(Decimal(2), "USD")
    charges = [getattr(rule, "shortfall_charge", None) for rule in workbench.verify().rules]
    assert 2 in charges
