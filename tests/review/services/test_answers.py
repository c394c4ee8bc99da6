from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection

from contracts.domain.errors import BadInputError
from contracts.domain.questions import Confirm, DecideSubstitution, SetTerm
from contracts.domain.values import Duration, Field, Quantity, TimeUnit
from planning.models import TermInForce
from planning.tables import write_answers
from review import services
from review.models import AnswerRevision, Task
from review.selectors import current_answers
from review.services import InvalidAnswerError, OvertakenError
from tests.support import cases
from tests.support.installation import (
    REDACTED_LEAD_TIME,
    WITH_ALTERNATE,
    answer,
    fresh,
    load,
    open_task,
    settle,
    upload,
)

pytestmark = pytest.mark.usefixtures("transactional_db")

APPROVAL = DecideSubstitution(True, "88321", "88400", "FG")


def weeks(count, **scope):
    return SetTerm(Field.LEAD_TIME, Duration(Decimal(count), TimeUnit.WEEK), "SUP-17", **scope)


@pytest.fixture
def task():
    load(lead=REDACTED_LEAD_TIME)
    settle()
    return open_task("lead_time")


@pytest.fixture
def substitution():
    load(**WITH_ALTERNATE)
    settle()
    return open_task("substitution")


def test_an_answer_becomes_a_term_in_that_persons_name(task, analyst):
    answer(task, weeks(4), analyst)
    settle()
    assert fresh(task).state == Task.State.ANSWERED
    terms = TermInForce.objects.filter(field="lead_time")
    assert {term.standing.origin.answered_by for term in terms} == {str(analyst)}


def test_an_answer_faces_the_checks(task, analyst):
    forged = replace(task.question.evidence[0], quote="four weeks")
    for ruling, reason, fault in [
        (weeks(4), " ", "reason"),
        (weeks(-1), "Why not", "value"),
        (weeks(4, items=("NOPE",)), "Why not", "items"),
        (weeks(4, evidence=(forged,)), "", "evidence"),
    ]:
        with pytest.raises(InvalidAnswerError) as refusal:
            answer(task, ruling, analyst, reason)
        assert list(refusal.value.faults) == [fault]
    with pytest.raises(BadInputError, match="does not settle"):
        answer(task, Confirm(), analyst)


def test_of_two_who_answer_at_once_the_second_is_told(task, analyst):
    colleague = services.create_user(
        username="bo", name="Bo Chen", role="analyst", password=None, actor=None
    )

    def attempt(who, count, copy):
        try:
            return answer(copy, weeks(count), who)
        except OvertakenError as error:
            return str(error)
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(attempt, [analyst, colleague], [4, 6], [task, fresh(task)]))
    winner = AnswerRevision.objects.get()
    assert f"{winner.by_name} answered this meanwhile: {winner.summary}." in results


def test_the_same_form_sent_twice_is_one_answer(task, analyst):
    copy = fresh(task)
    assert answer(task, weeks(4), analyst) == answer(copy, weeks(4), analyst)


def test_a_withdrawn_answer_stays_on_record_and_the_question_reopens(task, analyst):
    given = answer(task, weeks(4), analyst)
    services.withdraw_answer(revision=given, reason="The wrong supplier.", actor=analyst)
    settle()
    assert (fresh(task).state, task.answers.count(), current_answers()) == ("open", 2, ())


def test_a_question_is_dropped_when_a_document_settles_it(task):
    upload("addendum.txt", cases.addendum("The lead time is 5 weeks."))
    assert fresh(task).state == Task.State.MOOT


def test_a_correction_is_asked_about_when_a_new_document_differs(analyst):
    load()
    settle()
    services.correct(ruling=weeks(3), reason="Agreed by phone.", actor=analyst)
    upload("addendum.txt", cases.addendum("The lead time is 5 weeks."))
    assert "5 weeks" in str(open_task("lead_time").question)


def test_only_a_legal_reviewer_approves_a_substitution(substitution, analyst, admin, legal):
    for user in (analyst, admin):
        with pytest.raises(PermissionDenied):
            answer(substitution, APPROVAL, user)
    with pytest.raises(BadInputError):
        services.correct(ruling=APPROVAL, reason="By the back door.", actor=analyst)
    assert answer(substitution, APPROVAL, legal).summary == "88400 for 88321 in FG is approved"


def test_whoever_asked_for_an_approval_cannot_grant_it(substitution, legal):
    services.request_approval(task=substitution, reason="It is cheaper.", actor=legal)
    with pytest.raises(PermissionDenied, match="someone else"):
        answer(substitution, APPROVAL, legal)


def test_only_an_admin_imports_answers_in_others_names(analyst, admin):
    given = cases.answer(SetTerm(Field.MOQ, Quantity(Decimal(60)), "SUP-17"))
    files = {"answers.json": write_answers([given])}
    with pytest.raises(PermissionDenied):
        load(files=files, actor=analyst)
    load(files=files, actor=admin)
    load(files=files, actor=admin)
    assert current_answers() == (given,)


def test_assigning_a_question_mails_the_assignee(task, analyst, admin, legal, settings, mailoutbox):
    settings.MAIL_ENABLED = True
    with pytest.raises(BadInputError, match="cannot answer"):
        services.assign_task(task=task, assignee=legal, actor=admin)
    services.assign_task(task=task, assignee=analyst, actor=admin, link="https://c2p.example/1")
    [mail] = mailoutbox
    assert mail.to == [analyst.email]
    assert task.text in mail.body


def test_a_correction_made_again_after_anothers_stands(analyst, legal):
    load()
    settle()
    for user, count in ((analyst, 5), (analyst, 5), (legal, 6), (analyst, 5)):
        services.correct(ruling=weeks(count), reason="By phone.", actor=user)
    assert [given.ruling.value.amount for given in current_answers()] == [5, 6, 5]
