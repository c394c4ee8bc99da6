import pytest
import schemathesis
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.wsgi import get_wsgi_application
from django.test import Client
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from planning.models import Run
from review import services
from tests.support.cases import agreement, table_files
from tests.support.installation import REDACTED_LEAD_TIME, WITH_ALTERNATE, planned, settle

pytestmark = pytest.mark.usefixtures("transactional_db")

SETTINGS = {"start": "2027-01-04", "period": "week", "periods": 16, "currency": "USD"}
FOUR_WEEKS = {
    "kind": "set_term",
    "field": "lead_time",
    "value": {"kind": "duration", "amount": "4", "unit": "week"},
    "supplier": "SUP-17",
}


class Api:
    def __init__(self, user):
        self.token = services.create_token(name="Tests", actor=user)
        self.client = Client(headers={"Authorization": f"Bearer {self.token}"})

    def get(self, path):
        return self.client.get(f"/api/v1{path}").json()

    def send(self, path, body, method="post", **options):
        send = getattr(self.client, method)
        return send(f"/api/v1{path}", body, content_type="application/json", **options)

    def upload(self, path, field, files):
        parts = [SimpleUploadedFile(name, text.encode()) for name, text in files.items()]
        return self.client.post(f"/api/v1{path}", {field: parts})


def test_the_main_job_runs_through_the_api(analyst, auditor):
    api, master = Api(analyst), {"master.txt": agreement(lead=REDACTED_LEAD_TIME)}
    tables = {name: text for name, text in table_files().items() if name.endswith(".csv")}
    assert api.send("/settings", SETTINGS, "put").status_code == 200
    assert api.upload("/tables", "files", tables).json()["changes"]["items"]["added"] == 4
    assert api.upload("/documents", "file", master).status_code == 201
    assert api.upload("/documents", "file", master).status_code == 200
    run = api.send("/runs", {}).json()["id"]
    settle()
    assert api.get(f"/runs/{run}")["state"] == "needs_review"

    [task] = api.get("/questions?blocking=true")["items"]
    answer = {"version": task["version"], "ruling": FOUR_WEEKS, "reason": "By phone."}
    path = f"/questions/{task['id']}/answer"
    assert api.send(path, answer | {"version": "older"}).status_code == 409
    assert api.send(path, answer).json()["state"] == "answered"
    settle()

    plan = api.get(f"/runs/{run}")["plan_id"]
    assert float(api.get(f"/plans/{plan}")["total"]) == 1224
    assert float(api.get(f"/plans/{plan}/orders")["items"][0]["order"]["quantity"]) == 100
    assert api.get(f"/plans/{plan}/cards")["items"][0]["card"]["binding"]
    assert api.get(f"/plans/{plan}/report")["status"] == "planned"
    assert api.get("/terms?field=moq&on=2027-03-01")["items"][0]["value"]["amount"] == "100"
    assert Api(auditor).get("/events?person=analyst&action=answer.given")["count"] == 1


def test_a_retried_run_is_the_same_run(analyst):
    planned()
    api, key = Api(analyst), {"Idempotency-Key": "monday"}
    first = api.send("/runs", {}, headers=key).json()["id"]
    settle()
    assert api.send("/runs", {}, headers=key).json()["id"] == first
    assert Run.objects.count() == 2


def test_bad_rows_are_all_named(analyst):
    text = "site,item,date,quantity\nA,B,never,1\nA,B,2027-01-04,-1\n"
    refusal = Api(analyst).upload("/tables", "files", {"demand.csv": text})
    assert refusal.status_code == 400
    assert [fault.split(":")[0] for fault in refusal.json()["faults"]] == [
        "demand.csv, row 2, column date",
        "demand.csv, row 3, column quantity",
    ]


def test_an_analyst_cannot_approve_a_substitution(analyst):
    planned(**WITH_ALTERNATE)
    api = Api(analyst)
    [task] = api.get("/questions?role=legal")["items"]
    answer = {"version": task["version"], "candidate": 0, "reason": "It is cheaper."}
    assert api.send(f"/questions/{task['id']}/answer", answer).status_code == 403


def test_a_revoked_token_and_a_session_are_both_refused(analyst, client):
    api = Api(analyst)
    assert api.get("/runs")["count"] == 0
    services.revoke_token(token=analyst.api_tokens.get(), actor=analyst)
    assert api.client.get("/api/v1/runs").status_code == 401
    client.force_login(analyst)
    assert client.get("/api/v1/runs").status_code == 401


def test_the_api_keeps_to_its_own_schema(admin):
    planned(**WITH_ALTERNATE)
    headers = {"Authorization": f"Bearer {Api(admin).token}"}
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", get_wsgi_application())
    wanted = (
        not_a_server_error,
        checks.status_code_conformance,
        checks.response_schema_conformance,
    )
    operations = [result.ok() for result in schema.get_all_operations()]
    assert len(operations) > 20
    for operation in operations:

        @settings(
            max_examples=6,
            derandomize=True,
            database=None,
            deadline=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(case=operation.as_strategy())
        def conforms(case):
            case.call_and_validate(headers=headers, checks=wanted)

        conforms()
