"""Files that people take away. Each is recorded in the audit trail."""

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from contracts.access import Ability, require
from contracts.domain.codec import to_data
from contracts.domain.errors import BadInputError
from contracts.events import Change, announce, register_action
from contracts.models import Document
from contracts.selectors import out_of_use
from contracts.storage import stored_bytes
from planning import exports, pipeline
from planning.domain.outcome import Verdict
from planning.models import Plan
from planning.selectors import (
    current_master,
    current_tables,
    latest_verdict,
    latest_verification,
    naming_master,
    pinned_master,
    pinned_outcome,
    why_stale,
)
from planning.tables.writer import CellValue
from review.models import Event, User
from review.selectors import EventFilter, current_answers, events, is_released, why_not_to_order

EXPORTED = register_action("export.file", "File exported")

EVENTS_FORMAT = 1
EVENT_FORMATS = {"csv": "CSV", "xlsx": "Excel", "jsonl": "JSON Lines"}
_EVENT_HEADINGS = (
    *("Number", "When (UTC)", "Who", "What", "Subject", "Before", "After", "Why"),
    *("Supplier", "Documents", "Plan", "Hash", "Format version"),
)


class Download(NamedTuple):
    filename: str
    chunks: Iterable[bytes]


@dataclass(frozen=True, slots=True)
class PlanExport:
    label: str
    suffix: str
    write: Callable[[Plan], bytes]
    needs_release: bool = True  # someone could place orders from it


def _report(plan: Plan) -> bytes:
    signed = [f"{step} on {step.at:%Y-%m-%d}." for step in plan.sign_offs.select_related("by")]
    unreleased = "" if is_released(plan) else "Not released: do not order from this report."
    note = " ".join([*signed, unreleased, why_stale(plan, latest_verification())]).strip()
    return exports.plan_pdf(pinned_outcome(plan), pinned_master(plan), title=str(plan), note=note)


def _workbook(plan: Plan) -> bytes:
    return exports.plan_workbook(pinned_outcome(plan), pinned_master(plan))


def _json(plan: Plan) -> bytes:
    return json.dumps(pipeline.plan_report(pinned_outcome(plan))).encode()


def _erp(system: str, plan: Plan) -> bytes:
    return exports.erp_orders(system, pinned_outcome(plan), pinned_master(plan))


PLAN_EXPORTS = {
    "report": PlanExport("Report with cards and evidence (PDF)", "pdf", _report, False),
    "data": PlanExport("The whole plan (JSON)", "json", _json, False),
    "workbook": PlanExport("Orders as a workbook", "xlsx", _workbook),
    **{
        system: PlanExport(f"Orders for {label}", "csv", partial(_erp, system))
        for system, label in exports.ERP_FORMATS.items()
    },
}


def export_plan(*, plan: Plan, name: str, actor: User) -> Download:
    require(actor, Ability.READ)
    export = PLAN_EXPORTS[name]
    if export.needs_release and (obstacle := why_not_to_order(plan)):
        raise BadInputError(obstacle)
    kind = "what-if" if plan.run.is_what_if else "plan"
    filename = f"{kind}-{plan.pk}-{name}.{export.suffix}"
    return _recorded(filename, [export.write(plan)], actor, plan=plan.pk)


def export_case(*, actor: User) -> Download:
    """Everything that a plan is made from, as a case folder."""
    require(actor, Ability.READ)
    # An attachment comes back out of its email, unless it is listed as out of use.
    current = Document.objects.current()
    documents = current.exclude(attached_to__in=current).order_by("pk")
    originals = ((document.name, stored_bytes(document.original)) for document in documents)
    archive = exports.stream_case(current_master(), originals, current_answers(), out_of_use())
    return _recorded("case.zip", archive, actor)


def export_tables(*, actor: User) -> Download:
    require(actor, Ability.READ)
    return _recorded("tables.xlsx", [exports.tables_workbook(current_master())], actor)


def export_table(*, table: str, actor: User) -> Download:
    require(actor, Ability.READ)
    sheet = exports.table_sheet(table, current_tables([table]).get(table, ()))
    return _recorded(f"{table}.csv", exports.stream_csv(sheet), actor)


def export_corrections(*, actor: User) -> Download:
    require(actor, Ability.READ)
    found = exports.disagreements(latest_verdict() or Verdict(), naming_master())
    workbook = exports.write_xlsx([exports.corrections_sheet(found)])
    return _recorded("erp-corrections.xlsx", [workbook], actor)


def export_events(*, wanted: EventFilter, suffix: str, actor: User) -> Download:
    require(actor, Ability.AUDIT)
    chosen = events(wanted).iterator(500)
    sheet = exports.Sheet("Audit trail", _EVENT_HEADINGS, map(_event_row, chosen))
    if suffix == "xlsx":  # now, while a page can still say so; this export is one more event
        exports.check_fits_workbook("The audit trail", events(wanted).count() + 1)
    writers: dict[str, Callable[[], Iterable[bytes]]] = {
        "csv": lambda: exports.stream_csv(sheet),
        "xlsx": lambda: exports.stream_xlsx(sheet),
        "jsonl": lambda: _event_lines(chosen),
    }
    filters = {name: value for name, value in to_data(wanted).items() if value}
    return _recorded(f"audit-trail.{suffix}", writers[suffix](), actor, after=filters)


def _recorded(
    filename: str,
    chunks: Iterable[bytes],
    actor: User,
    *,
    plan: int | None = None,
    after: object = None,
) -> Download:
    announce(Change(action=EXPORTED, actor=actor, subject=filename, plan=plan, after=after))
    return Download(filename, chunks)


def _event_row(event: Event) -> list[CellValue]:
    details = event.details
    before, after = (
        None if state is None else json.dumps(state, ensure_ascii=False)
        for state in (details["before"], details["after"])
    )
    return [
        *(event.sequence, event.at, event.actor or "Contract2Plan", event.label),
        *(details["subject"], before, after, details["reason"], event.supplier),
        *(" ".join(event.documents), event.plan, event.hash, EVENTS_FORMAT),
    ]


def _event_lines(chosen: Iterable[Event]) -> Iterator[bytes]:
    """`content` is the very text that was hashed, so the chain can be checked from this file."""
    for event in chosen:
        link = {name: getattr(event, name) for name in ("sequence", "content", "digest", "hash")}
        yield json.dumps({"version": EVENTS_FORMAT, **event.details, **link}).encode() + b"\n"
