from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError

from contracts.domain.errors import BadInputError
from contracts.domain.questions import Confirm, SetTerm
from contracts.domain.values import Duration, Field, Quantity, TimeUnit, Volume, Window
from contracts.jobs import Queue
from contracts.services import upload_document
from planning.domain.what_if import ScaleDemand, WhatIf
from planning.models import Plan, Run, TableRow, TermInForce
from planning.selectors import latest_plan, latest_verification, orders_of, why_stale
from planning.services import request_sensitivity, save_row
from review import services
from review.models import DocumentImpact, Task
from review.services.exports import export_plan
from tests.support.cases import addendum
from tests.support.installation import (
    REDACTED_LEAD_TIME,
    WITH_ALTERNATE,
    answer,
    fresh,
    load,
    open_task,
    planned,
    release,
    run,
    settle,
    upload,
    work,
)

pytestmark = pytest.mark.usefixtures("transactional_db")

FOUR_WEEKS = SetTerm(Field.LEAD_TIME, Duration(Decimal(4), TimeUnit.WEEK), "SUP-17")
HIGHER_MOQ = addendum("For Part #88321 the MOQ per PO line is 150 units.")


def quantities(plan):
    return [(order.item, order.quantity) for order in orders_of(plan)]


def test_a_run_waits_for_its_documents_and_then_plans():
    load()
    started = services.start_run(actor=None)
    assert started.state == Run.State.WAITING
    assert services.start_run(actor=None) == started
    settle()
    plan = fresh(started).plan
    assert (quantities(plan), plan.cost.total) == ([("88321", 100)], 1224)
    with pytest.raises(DatabaseError):
        Plan.objects.update(optimal=False)


def test_a_run_needs_data():
    with pytest.raises(BadInputError, match="needs the plan's settings"):
        services.start_run(actor=None)


def test_a_run_stops_at_the_gate_and_resumes_by_itself(analyst):
    load(lead=REDACTED_LEAD_TIME)
    stopped = run(analyst)
    assert stopped.state == Run.State.NEEDS_REVIEW
    assert not Plan.objects.exists()
    answer(open_task("lead_time"), FOUR_WEEKS, analyst)
    settle()
    assert fresh(stopped).state == Run.State.PLANNED


def test_a_cancelled_run_does_not_resume(analyst):
    load(lead=REDACTED_LEAD_TIME)
    stopped = run()
    services.cancel_run(run=stopped, actor=analyst)
    answer(open_task("lead_time"), FOUR_WEEKS, analyst)
    settle()
    assert fresh(stopped).state == Run.State.CANCELLED


def test_an_infeasible_run_asks_and_resumes(analyst):
    load(cap="Allocation. Supplier is not obliged to deliver more than 80 units in any month.")
    stopped = run()
    assert stopped.state == Run.State.INFEASIBLE
    assert {"moq", "capacity"} <= {member.field for member in stopped.diagnosis.conflict}
    task = Task.objects.get(blocking=True)
    answer(task, SetTerm(Field.MOQ, Quantity(Decimal(50)), "SUP-17"), analyst)
    settle()
    assert quantities(fresh(stopped).plan) == [("88321", 50)]


def test_an_approval_improves_the_plan_by_itself(legal):
    first = planned(**WITH_ALTERNATE)
    task = open_task("substitution")
    work(Queue.WHAT_IF)
    assert fresh(task).at_stake == 700
    answer(task, next(c.ruling for c in task.question.candidates if c.ruling.approved), legal)
    settle()
    assert quantities(latest_plan()) == [("88400", 100)]
    assert "terms have changed" in why_stale(first, latest_verification())


def test_an_unreadable_document_blocks_the_plan():
    load(documents={"addendum.pdf": "%PDF-1.7\nand nothing more"})
    assert run().state == Run.State.NEEDS_REVIEW
    assert "addendum.pdf" in Task.objects.get(blocking=True).text


def test_a_plan_is_approved_before_it_is_released(analyst, legal):
    plan = planned()
    with pytest.raises(BadInputError, match="not been approved"):
        services.release_plan(plan=plan, actor=analyst)
    with pytest.raises(PermissionDenied):
        services.approve_plan(plan=plan, actor=legal)
    release(plan, analyst)
    release(plan, analyst)
    assert plan.sign_offs.count() == 2


def test_no_plan_is_released_on_input_that_is_unverified_or_changed(analyst):
    plan = planned()
    row = TableRow.objects.get(table="demand")
    save_row(table="demand", typed=row.values | {"quantity": "400"}, row=row, actor=analyst)
    with pytest.raises(BadInputError, match="still being verified"):
        release(plan, analyst)
    settle()
    with pytest.raises(BadInputError, match="data has changed"):
        release(plan, analyst)


def test_a_challenge_holds_the_release_until_it_is_answered(analyst, legal):
    plan = planned()
    term = TermInForce.objects.get(field="moq")
    task = services.challenge_term(term=term, reason="I recall 150.", actor=legal)
    with pytest.raises(BadInputError, match="1 open question"):
        release(plan, analyst)
    answer(task, Confirm(), analyst)
    settle()
    release(plan, analyst)
    assert plan.sign_offs.count() == 2


def test_an_addendum_shows_what_it_changes_and_which_orders_it_breaks(analyst):
    plan = planned()
    release(plan, analyst)
    document = upload("addendum.txt", HIGHER_MOQ, analyst)
    found = DocumentImpact.objects.get(documents=document, plan=plan).impact
    assert [change.field for change in found.changes] == ["moq"]
    assert [violation.order for violation in found.broken_orders] == [0]
    assert latest_plan() == plan


@pytest.mark.parametrize(
    ("what_if", "quantity"),
    [
        (WhatIf(terms=(SetTerm(Field.MOQ, Quantity(Decimal(60)), "SUP-17"),)), 60),
        (WhatIf(demand=(ScaleDemand(Decimal(300)),)), 160),
    ],
)
def test_a_what_if_changes_nothing_on_file_and_is_never_released(analyst, what_if, quantity):
    plan = planned()
    started = services.start_what_if(plan=plan, what_if=what_if, actor=analyst)
    work()
    copy = fresh(started).plan
    assert quantities(copy) == [("88321", quantity)]
    assert (latest_plan(), why_stale(plan, latest_verification())) == (plan, "")
    with pytest.raises(BadInputError, match="never"):
        services.approve_plan(plan=copy, actor=analyst)


def test_a_cards_full_sensitivity_is_worked_out_on_request(analyst):
    request = request_sensitivity(row=planned().rows.get(section="orders"), actor=analyst)
    work()
    assert "MOQ" in fresh(request).text


def test_no_plan_is_released_while_a_document_is_unread(analyst):
    load()
    settle()
    started = services.start_run(actor=analyst)
    upload_document(name="addendum.txt", data=HIGHER_MOQ.encode(), actor=analyst)
    work(Queue.SOLVE)
    with pytest.raises(BadInputError, match="still being read"):
        release(fresh(started).plan, analyst)


def test_a_released_plans_orders_stay_in_once_a_term_changes(analyst):
    plan = planned()
    release(plan, analyst)
    upload("addendum.txt", HIGHER_MOQ)
    with pytest.raises(BadInputError, match="terms have changed"):
        export_plan(plan=plan, name="odoo", actor=analyst)


def test_a_request_that_joined_a_run_gives_that_run_again(analyst):
    load()
    first = services.start_run(actor=analyst)
    services.start_run(actor=analyst, request_key="monday")
    settle()
    assert services.start_run(actor=analyst, request_key="monday") == first


def test_a_conflict_is_settled_by_two_answers_in_turn(analyst):
    cap = "Allocation. Supplier is not obliged to deliver more than 80 units in any month."
    load(cap=cap)
    stopped = run()
    answer(
        Task.objects.get(blocking=True),
        SetTerm(Field.MOQ, Quantity(Decimal(90)), "SUP-17"),
        analyst,
    )
    settle()
    wider = SetTerm(Field.CAPACITY, Volume(Quantity(Decimal(95)), Window.MONTH), "SUP-17")
    answer(Task.objects.get(blocking=True, state="open"), wider, analyst)
    settle()
    assert quantities(fresh(stopped).plan) == [("88321", 90)]
