"""Small cases with one right answer each, from their files to the JSON report."""

import tomllib
from pathlib import Path

import pytest

from contracts.domain.errors import BadInputError
from planning.domain.problem import SolveOptions
from planning.pipeline import load_case, plan_report, run_case
from tests.support.cases import numbered, write_files

HERE = Path(__file__).parent
SCENARIOS = {
    name: scenario
    for path in sorted(HERE.glob("*.toml"))
    for name, scenario in tomllib.loads(path.read_text(encoding="utf-8")).items()
}
BASE = SCENARIOS.pop("base")


def files_of(scenario):
    clauses = numbered(*(BASE["clauses"] | scenario.get("clauses", {})).values())
    agreement = f"{scenario.get('head', BASE['head'])}\n{clauses}\n\n{BASE['foot']}"
    return {"documents/master.txt": agreement} | BASE["files"] | scenario.get("files", {})


def observed(report, expect):
    """What the report says, under the names that the expectation uses."""
    orders = [
        [o["supplier"], o["item"], o["order_date"], float(o["quantity"]), float(o["unit_price"])]
        for o in report["orders"]
    ]
    cited = {e["document"] for c in report["cards"] for b in c["binding"] for e in b["evidence"]}
    asked = {
        name: {q["field"] for q in report["questions"] if q["blocking"] is blocking}
        for name, blocking in (("blocking", True), ("advisory", False))
    }
    among = {name: expect[name] if expect.get(name) in found else sorted(found)
             for name, found in (asked | {"cites": cited}).items()}  # fmt: skip
    return among | {
        "status": report["status"],
        "orders": sorted(orders),
        "ordered": sum(order[3] for order in orders),
        "cost": report["cost"] and round(float(report["cost"]["total"]), 2),
        "quiet": not report["questions"],
        "conflict": sorted({member["field"] for member in report["conflict"]} - {"demand"}),
    }


@pytest.mark.parametrize("name", SCENARIOS)
def test_scenario(name, tmp_path):
    write_files(tmp_path, files_of(SCENARIOS[name]))
    expect = {"status": "planned"} | SCENARIOS[name]["expect"]
    if "error" in expect:
        with pytest.raises(BadInputError) as refusal:
            load_case(tmp_path)
        assert all(word in str(refusal.value).lower() for word in expect["error"])
        return
    expect |= {key: sorted(expect[key]) for key in ("orders", "conflict") if key in expect}
    if expect["status"] != "planned":
        expect["orders"] = []

    report = plan_report(run_case(load_case(tmp_path), SolveOptions(workers=1)))

    seen = observed(report, expect)
    questions = [question["text"] for question in report["questions"]]
    assert {key: seen[key] for key in expect} == expect, questions
