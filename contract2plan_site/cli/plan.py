"""`contract2plan plan`. The text is made from the JSON report, so the two always agree."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from contract2plan_site.cli.console import (
    Exit,
    Progress,
    citation,
    results_only,
    say,
    show,
    show_json,
    table,
)
from planning.domain.outcome import Status
from planning.domain.problem import Monitor, SolveOptions
from planning.pipeline import NoPlanError, load_case, plan_report, run_case

EXITS = {
    Status.PLANNED: Exit.DONE,
    Status.NEEDS_REVIEW: Exit.NEEDS_REVIEW,
    Status.INFEASIBLE: Exit.INFEASIBLE,
}
DECISIONS = {
    "orders": ("order_date", "supplier", "item", "site", "due_date", "quantity", "unit_price"),
    "production": ("start_date", "item", "site", "quantity"),
    "shipments": ("ship_date", "item", "from_site", "to_site", "quantity"),
    "substitutions": ("date", "parent", "component", "alternate", "site", "quantity"),
    "emergency": ("date", "item", "site", "quantity"),
}
AMOUNTS = {"quantity", "unit_price"}
MOST_ROWS = 200
MOST_CITATIONS = 3


def plan(*, case: Path, as_json: bool, time_limit: float) -> Exit:
    monitor = Monitor(report=Progress())
    with results_only():
        loaded = load_case(case, monitor)
        try:
            outcome = run_case(loaded, SolveOptions(time_limit=time_limit), monitor)
        except NoPlanError as error:
            say(str(error))
            return Exit.FAILED
        report = plan_report(outcome)
    say(*outcome.notices)
    if as_json:
        show_json(report)
    else:
        show(
            *_decisions(report),
            *_doubts(report),
            *_summary(report, loaded.master.settings.currency),
        )
    return EXITS[outcome.status]


def _decisions(report: Mapping[str, Any]) -> Iterator[str]:
    for name, keys in DECISIONS.items():
        if rows := sorted(report[name], key=lambda row: [str(row[key]) for key in keys]):
            header = [key.replace("_", " ").capitalize() for key in keys]
            cells = [[_cell(key, row[key]) for key in keys] for row in rows[:MOST_ROWS]]
            yield f"{name.capitalize()} ({len(rows):,})"
            yield from table([header, *cells])
            if len(rows) > MOST_ROWS:
                yield f"  ... and {len(rows) - MOST_ROWS:,} more; --json has them all."
            yield ""


def _cell(key: str, value: object) -> str:
    return f"{Decimal(str(value)).normalize():,f}" if key in AMOUNTS else str(value)


def _doubts(report: Mapping[str, Any]) -> Iterator[str]:
    sections = {
        "These cannot all hold": report["conflict"],
        "Blocking questions": [asked for asked in report["questions"] if asked["blocking"]],
        "Advisory questions": [asked for asked in report["questions"] if not asked["blocking"]],
    }
    for title, entries in sections.items():
        if entries:
            yield title
            for number, entry in enumerate(entries, 1):
                role = f"[{entry['role']}] " if "role" in entry else ""
                yield f"  {number}. {role}{entry['text']}"
                yield from (f"     {citation(e)}" for e in entry["evidence"][:MOST_CITATIONS])
            yield ""


def _summary(report: Mapping[str, Any], currency: str) -> Iterator[str]:
    if report["status"] == Status.NEEDS_REVIEW:
        yield "No plan yet: it needs review. Load the case into the app to answer its questions."
    elif report["status"] == Status.INFEASIBLE:
        yield "No plan can meet this demand under these terms."
    else:
        cost = {name: Decimal(str(amount)) for name, amount in report["cost"].items()}
        total = cost.pop("total")
        parts = [[name.capitalize(), f"{amount:,.2f}"] for name, amount in cost.items() if amount]
        yield from table([["Cost", currency], *parts, ["Total", f"{total:,.2f}"]], indent="")
        if report["lower_bound"] is not None:
            yield f"No plan can cost less than {Decimal(str(report['lower_bound'])):,.2f}."
