import csv
import io
import json
import zipfile

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from contracts.domain.questions import SetTerm
from contracts.domain.values import Field
from planning import pipeline
from planning.domain.plan import Solution, SolveStatus
from planning.domain.what_if import WhatIf
from planning.models import Run, TermInForce
from planning.selectors import orders_of
from review import services
from review.audit.chain import chain_faults
from review.models import Event
from review.services.exports import PLAN_EXPORTS
from tests.support.cases import price_list
from tests.support.installation import (
    REDACTED_LEAD_TIME,
    WITH_ALTERNATE,
    load,
    planned,
    release,
    run,
    settle,
    work,
)
from tests.support.workbench import parsed, text_of

pytestmark = pytest.mark.usefixtures("transactional_db")

MARKUP = "<img src=x onerror=alert(1)>"
CAP = "Allocation. Supplier is not obliged to deliver more than 250 units in any calendar month."


@pytest.fixture
def client(client, admin):
    client.force_login(admin)
    return client


def text_at(client, name, *args, **query):
    return text_of(client.get(reverse(name, args=args, query=query)))


def downloaded(client, name, *args, **query):
    response = client.get(reverse(name, args=args, query=query))
    assert response["Content-Disposition"].startswith("attachment")
    return b"".join(response.streaming_content)


def plan_pages(plan):
    names = ("run", "plan", "compare_plans", "plan_stock", "plan_network", "what_if")
    return [
        *(reverse(name, args=[plan.pk]) for name in names),
        *(reverse("plan_rows", args=[plan.pk, s]) for s in ("orders", "production", "windows")),
        reverse("card", args=[plan.pk, "orders", 0]),
        reverse("term", args=[TermInForce.objects.first().fingerprint]),
        *map(reverse, ("plans", "terms", "erp_disagreements", "open_order_flags", "data", "audit")),
        reverse("table", args=["items"]),
        reverse("audit_event", args=[Event.objects.filter(action="table.changed").first().pk]),
    ]


def test_a_plan_shows_its_cost_orders_cards_and_cap_use(client):
    plan = planned(cap=CAP)
    assert "1,224.00" in text_at(client, "plan", plan.pk)
    assert "1,200.00" in text_at(client, "plan_rows", plan.pk, "orders", part="mcu")
    assert "No line matches" in text_at(client, "plan_rows", plan.pk, "orders", part="con")
    assert "40%" in text_at(client, "plan_rows", plan.pk, "windows")
    card = client.get(reverse("card", args=[plan.pk, "orders", 0]))
    assert "The MOQ of 100 units" in text_of(card)
    assert client.get(parsed(card).xpath("//figcaption/a/@href")[0]).status_code == 200


def test_a_stopped_run_says_why(client):
    load(lead=REDACTED_LEAD_TIME)
    assert "lead time" in text_at(client, "run", run().pk)
    load(cap=CAP.replace("250", "80"))
    assert "Raising the cap by 20" in text_at(client, "run", run().pk)


def test_names_stay_text_and_odd_parameters_are_no_fault(client):
    items = f"item,name,holding_cost\n88321,{MARKUP},0.1\n88400,B,0.1\nFG,{MARKUP},1"
    plan = planned(**WITH_ALTERNATE, items=items, sites=f"site,name\nMX-01,{MARKUP}\nUS-02,B")
    names = ("page", "part", "site", "date", "on", "against", "change", "plan", "since", "q")
    for address in plan_pages(plan):
        response = client.get(address)
        assert (response.status_code, parsed(response).xpath("//*[@onerror]")) == (200, [])
        for odd in ("a\0%_'", "9" * 30):
            assert client.get(address, dict.fromkeys(names, odd)).status_code == 200, address


def test_a_larger_plan_takes_no_more_queries(client):
    def counts(plan):
        found = []
        for address in plan_pages(plan):
            with CaptureQueriesContext(connection) as queries:
                client.get(address)
            found.append(len(queries))
        return found

    planned(cap=CAP)
    small = counts(planned(cap=CAP, demand="site,item,date,quantity\nMX-01,88321,2027-03-01,1"))
    weeks = "\n".join(f"MX-01,88321,2027-03-{day:02},100" for day in (1, 8, 15, 22))
    assert counts(planned(cap=CAP, demand=f"site,item,date,quantity\n{weeks}")) == small


def test_a_what_if_is_marked_and_compared_with_its_plan(client):
    plan = planned()
    address = reverse("what_if", args=[plan.pk], query={"change": "moq"})
    typed = {"request_key": "once", "supplier": "SUP-17", "part": "NOPE", "value-amount": "60"}
    assert "No part has this code" in text_of(client.post(address, typed))
    for _ in range(2):
        client.post(address, typed | {"part": "88321"})
    work()
    compared = text_at(client, "compare_plans", Run.objects.get(based_on=plan).pk)
    assert "can never be released" in compared
    assert "-496.00" in compared


def test_orders_are_downloaded_only_once_the_plan_is_released(client, admin):
    plan = planned()
    assert client.get(reverse("download_plan", args=[plan.pk, "odoo"])).status_code == 400
    release(plan, admin)
    files = {name: downloaded(client, "download_plan", plan.pk, name) for name in PLAN_EXPORTS}
    assert b"88321" in files["erpnext"]
    assert files["report"].startswith(b"%PDF")
    assert json.loads(files["data"])["status"] == "planned"
    assert Event.objects.filter(action="export.file", plan=plan.pk).count() == len(files)


def test_everything_exported_gives_the_same_plan(client, tmp_path):
    plan = planned(**WITH_ALTERNATE)
    zipfile.ZipFile(io.BytesIO(downloaded(client, "download_case"))).extractall(tmp_path)
    assert pipeline.run_case(pipeline.load_case(tmp_path)).plan.orders == orders_of(plan)


def test_terms_are_shown_as_of_a_date_and_can_be_challenged(client):
    load(term="Term. This Agreement expires on June 30, 2027.")
    settle()
    assert "100 units" in text_at(client, "terms", on="2027-06-30")
    assert "100 units" not in text_at(client, "terms", on="2027-07-01")
    address = reverse("term", args=[TermInForce.objects.get(field="moq").fingerprint])
    assert "I recall 150." in text_of(
        client.post(address, {"reason": "I recall 150."}, follow=True)
    )


def test_the_erps_stale_price_and_a_short_open_order_are_shown(client):
    load(
        {"erp.csv": price_list("SUP-17,88321,100,28,10.00")},
        open_orders="supplier,item,site,quantity,due_date\nSUP-17,88321,MX-01,30,2027-01-18",
    )
    settle()
    assert "USD 10.00" in text_at(client, "erp_disagreements")
    corrections = openpyxl.load_workbook(io.BytesIO(downloaded(client, "erp_corrections")))
    assert corrections.active["H2"].value == 12
    assert "MOQ" in text_at(client, "open_order_flags")


def test_the_trail_is_exported_whole_or_filtered_and_text_stays_text(client):
    load({"=SUM(1).txt": "Nothing of note."})
    lines = downloaded(client, "audit_export", "jsonl").splitlines()
    assert len(lines) == Event.objects.count()
    assert list(chain_faults(map(json.loads, lines))) == []
    uploads = {"action": "document.uploaded"}
    text = downloaded(client, "audit_export", "csv", **uploads).decode("utf-8-sig")
    subjects = [row["Subject"] for row in csv.DictReader(io.StringIO(text))]
    assert subjects == ["'=SUM(1).txt", "master.txt"]
    book = openpyxl.load_workbook(io.BytesIO(downloaded(client, "audit_export", "xlsx", **uploads)))
    assert (book.active["E2"].value, book.active["E2"].data_type) == ("=SUM(1).txt", "s")


def test_a_trail_too_long_for_a_workbook_is_refused_before_any_of_it_is_sent(client, monkeypatch):
    load()
    monkeypatch.setattr("planning.tables.writer.MOST_ROWS", 3)
    refused = client.get(reverse("audit_export", args=["xlsx"]))
    assert (refused.status_code, "export CSV" in text_of(refused)) == (400, True)


def test_sentences_call_a_supplier_by_its_name(client, analyst):
    plan = planned()
    assert "from Norte Components on" in text_at(client, "card", plan.pk, "orders", 0)
    ruling = SetTerm(Field.MOQ, TermInForce.objects.get(field="moq").standing.value, "SUP-17")
    supposed = services.start_what_if(plan=plan, what_if=WhatIf((ruling,)), actor=analyst)
    work()
    sentence = "The MOQ for all parts from Norte Components is 100 units"
    for page in (["plans"], ["run", supposed.pk], ["plan_stock", supposed.pk]):
        assert sentence in text_at(client, *page)
    assert services.correct(ruling=ruling, reason="Agreed.", actor=analyst).summary == sentence


def test_suppliers_of_one_name_are_told_apart_on_a_card(client):
    plan = planned(suppliers="supplier,name\nSUP-17,Norte Components\nSUP-22,Norte Components")
    assert "from Norte Components (SUP-17) on" in text_at(client, "card", plan.pk, "orders", 0)


def test_a_run_that_ran_out_of_time_shows_where_and_offers_more(client, monkeypatch):
    load()
    with monkeypatch.context() as patch:
        patch.setattr(
            "planning.pipeline.running.solve", lambda *_, **__: Solution(SolveStatus.OUT_OF_TIME)
        )
        failed = services.start_run(actor=None, time_limit=100)
        settle()
    page = client.get(reverse("run", args=[failed.pk]))
    assert "Solve: stopped here" in text_of(page)
    assert "No plan was found in 100 seconds" in text_at(client, "plans")
    (button,) = parsed(page).xpath("//button[@name='time_limit']")
    client.post(button.getparent().action, {"time_limit": button.get("value")})
    assert Run.objects.latest("pk").time_limit == 200


def test_an_infeasible_run_tells_its_conflict_once_and_what_to_do(client):
    load(cap=CAP.replace("250", "80"))
    text = text_at(client, "run", run().pk)
    assert (text.count("Raising the cap by 20"), "Change the planning data" in text) == (1, True)


def test_a_plan_says_that_it_counts_on_an_order_that_breaks_a_term(client):
    plan = planned(
        open_orders="supplier,item,site,quantity,due_date\nSUP-17,88321,MX-01,3,2027-01-18"
    )
    assert "counts on 1 open order that breaks a term" in text_at(client, "plan", plan.pk)


@pytest.mark.parametrize("page", ["erp_disagreements", "open_order_flags"])
def test_no_all_clear_is_given_before_anything_was_checked(client, page):
    assert "Nothing has been checked yet" in text_at(client, page)
    load()
    settle()
    assert "Nothing has been checked yet" not in text_at(client, page)
