from decimal import Decimal

import pytest
from playwright.sync_api import expect

from review.models import AnswerRevision
from tests.support import workbench
from tests.support.cases import agreement
from tests.support.pages import drag_over, quiet_console, word  # noqa: F401

pytestmark = pytest.mark.usefixtures("quiet_console")

TRAYS = "Trays. Parts travel in trays of sixty, and a tray is never opened."


def recorded(page):
    expect(page.get_by_text("Recorded:")).to_be_visible()
    return AnswerRevision.objects.last().answer.ruling


def test_a_conflict_is_seen_side_by_side_and_answered_in_two_keystrokes(sign_in, analyst):
    task = workbench.tied_prices()
    page = sign_in(analyst)
    page.get_by_role("link", name="Start answering").click()
    marks = page.locator(".viewer .mark.current")
    expect(marks).to_have_count(2)
    expect(marks.first).to_be_in_viewport(ratio=1)
    expect(marks.last).to_be_in_viewport(ratio=1)
    left, right = (mark.bounding_box() for mark in marks.all())
    assert left["x"] + left["width"] < right["x"]

    page.keyboard.press("2")
    page.keyboard.press("Enter")

    assert recorded(page) == task.question.candidates[1].ruling
    expect(page.get_by_text("No open questions")).to_be_visible()


def test_words_selected_with_the_mouse_become_the_evidence(sign_in, analyst):
    task = workbench.missing_moq(trays=TRAYS)
    page = sign_in(analyst)
    page.goto(f"/queue/{task.pk}/")

    drag_over(page, "travel", "sixty,")
    page.get_by_role("button", name="Use as evidence").click()
    expect(page.locator(".highlight.picked")).to_be_visible()
    page.keyboard.type("60\n")

    ruling = recorded(page)
    assert (ruling.value.amount, ruling.evidence[0].quote) == (60, "travel in trays of sixty,")


def test_the_keyboard_alone_opens_a_question_cites_words_and_answers(sign_in, analyst):
    workbench.missing_moq(trays=TRAYS)
    page = sign_in(analyst)
    page.wait_for_load_state()
    keys = page.keyboard

    keys.type("gq")
    page.wait_for_url("**/queue/")
    keys.type("j\n")
    word(page, "trays").wait_for()
    keys.press("?")
    expect(page.get_by_role("dialog")).to_contain_text("Choose an answer")
    keys.press("Escape")
    keys.type("/trays of\n")
    expect(page.locator(".match.current")).to_be_visible()
    for key in ("Escape", "v", "ArrowRight", "Shift+ArrowRight", "Shift+ArrowRight"):
        keys.press(key)
    expect(page.locator(".selection q")).to_have_text("trays of sixty,")
    keys.type("e60\n")

    assert recorded(page).evidence[0].quote == "trays of sixty,"


def test_a_tier_table_grows_and_survives_an_error_a_claim_and_a_comment(sign_in, analyst):
    workbench.install({"master.txt": agreement(price="")})
    page = sign_in(analyst)
    page.get_by_role("link", name="Start answering").click()
    page.get_by_label("Enter the price").check()
    page.get_by_role("button", name="Add a tier").click()
    page.get_by_role("button", name="Add a tier").click()
    for tier in range(1, 5):
        page.get_by_label(f"Tier {tier}: from quantity").fill(str(100 * tier))
        page.get_by_label(f"Tier {tier}: price").fill(f"{10 - tier}.50")

    page.get_by_role("button", name="Claim").click()
    expect(page.get_by_text("This is now with Ana Lindqvist")).to_be_visible()
    page.get_by_label("Comment", exact=True).fill("I rang them.")
    page.get_by_role("button", name="Add the comment").click()
    expect(page.get_by_role("listitem").get_by_text("I rang them.")).to_be_visible()
    page.get_by_role("button", name="Record the answer").click()
    expect(page.get_by_label("Reason")).to_be_focused()
    page.keyboard.type("Quoted by phone.\n")

    assert recorded(page).value.tiers[-1] == (400, Decimal("6.50"))


def test_many_questions_are_answered_at_once(sign_in, analyst):
    workbench.missing_from_two_suppliers()
    page = sign_in(analyst)
    page.goto("/queue/")

    page.get_by_label("Tick every question").check()
    page.get_by_role("button", name="Answer the ticked together").click()
    page.get_by_label("There is no minimum").check()
    page.get_by_label("Reason").fill("Both sell singly.")
    page.get_by_role("button", name="Answer 2 questions").click()

    expect(page.get_by_text("No open questions")).to_be_visible()
    assert not workbench.verify().blocked
