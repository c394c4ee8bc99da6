"""An outcome as the JSON document of `contract2plan plan --json`."""

from collections.abc import Iterable
from dataclasses import fields
from datetime import date
from decimal import Decimal
from typing import Any

from contracts.domain.codec import to_data
from contracts.domain.questions import Question
from contracts.domain.rules import Origin
from contracts.domain.standing import Standing
from contracts.domain.text import Evidence
from contracts.domain.values import Duration, Incoterm, Price, Quantity, Substitution, Value, Volume
from contracts.domain.wording import describe
from contracts.verification.claims import overlap
from planning.domain.explanation import Card
from planning.domain.outcome import Outcome
from planning.domain.plan import Plan

Json = dict[str, Any]

_DECISIONS = ("orders", "production", "shipments", "emergency", "substitutions")


def plan_report(outcome: Outcome) -> Json:
    plan, played, verdict = outcome.plan or Plan(), outcome.replay, outcome.verdict
    diagnosis = outcome.diagnosis
    in_horizon = [t for t in verdict.terms if any(overlap(d, outcome.horizon) for d in t.dates)]
    return {
        "status": outcome.status.value,
        "cost": {"total": _plain(played.cost.total), **_row(played.cost)} if played else None,
        "lower_bound": _plain(outcome.lower_bound),
        "optimal": outcome.optimal,
        **{name: [_row(row) for row in getattr(plan, name)] for name in _DECISIONS},
        "stock": [_row(row) for row in played.stock] if played else [],
        "safety_shortfalls": [_row(row) for row in played.safety_shortfalls] if played else [],
        "commitments": [
            {**_cited(use.origin), "supplier": use.supplier, "items": list(use.items)}
            | {"window": _plain(use.window), "ordered": _plain(use.used), "binds": use.binds}
            | {"amount": _plain(use.amount)}
            for use in (played.windows if played else ())
            if use.origin.field == "commitment"
        ],
        "terms": [_term(term) for term in in_horizon],
        "questions": [_question(question) for question in verdict.questions],
        "conflict": [
            {"field": member.field, "text": member.text, "evidence": _evidence(member.evidence)}
            for member in (diagnosis.conflict if diagnosis else ())
        ],
        "diagnosis": {"summary": diagnosis.summary, "relaxation": diagnosis.relaxation}
        if diagnosis
        else None,
        "cards": [_card(card) for card in outcome.explanation.cards],
        "open_order_flags": [
            {**_row(flag.order), **_cited(flag.origin), "text": flag.text}
            for flag in verdict.open_order_flags
        ],
        "repairs": [
            {**_row(step), "evidence": _evidence(step.evidence)} for step in verdict.repairs
        ],
        "notices": list(outcome.notices),
        "seconds": {name: round(value, 3) for name, value in _row(outcome.seconds).items()},
    }


def _plain(value: object) -> Any:
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    if isinstance(value, date):
        return None if value in (date.min, date.max) else value.isoformat()
    return [_plain(part) for part in value] if isinstance(value, tuple) else value


def _row(row: Any) -> Json:
    return {field.name: _plain(getattr(row, field.name)) for field in fields(row)}


def _evidence(evidence: Iterable[Evidence]) -> list[Json]:
    return [
        {
            "document": e.document,
            "version": e.version,
            "page": e.page,
            "start": e.start,
            "end": e.end,
            "quote": e.quote,
        }
        for e in evidence
    ]


def _cited(origin: Origin) -> Json:
    return {
        "field": origin.field.value,
        "text": origin.text,
        "evidence": _evidence(origin.evidence),
    }


def _term(term: Standing) -> Json:
    return {
        "supplier": term.lines[0].supplier,
        "item": term.lines[0].item,
        "sites": [line.site for line in term.lines],
        "field": term.field.value,
        **_value(term.value),
        "text": describe(term.value),
        "dates": _plain(term.dates),
        "resolved_by": term.origin.resolved_by,
        "answered_by": term.origin.answered_by or None,
        "evidence": _evidence(term.origin.evidence),
        "superseded": [
            {
                "text": old.value and describe(old.value),
                "citation": old.citation,
                "lost_by": old.rule,
            }
            for old in term.superseded
        ],
    }


def _value(value: Value) -> Json:
    """In the document's units, as `extract --json` gives them."""
    shown: tuple[object, str | None, str | None]
    match value:
        case Quantity():
            shown = value.amount, value.currency or value.unit, None
        case Duration():
            low = value.shortest
            shown = value.amount if low is None else (low, value.amount), value.unit.value, None
        case Volume(quantity=quantity):
            shown = quantity.amount, quantity.currency or quantity.unit, value.per.value
        case Price():
            shown = value.tiers, value.currency, value.unit
        case Substitution():
            shown = value.rule.value, None, None
        case Incoterm():
            shown = value.code, None, None
        case _:
            shown = describe(value), None, None
    return dict(zip(("value", "unit", "per"), map(_plain, shown), strict=True))


def _question(question: Question) -> Json:
    return {
        "field": str(question.field),
        "blocking": question.blocking,
        "role": question.role.value,
        "text": question.text,
        "evidence": _evidence(question.evidence),
        "kind": question.kind.value,
        "supplier": question.supplier or None,
        "items": list(question.items),
        "assumption": question.assumption or None,
        "holds_release": question.holds_release,
        "key": question.key,
        "basis": question.basis,
        "candidates": [
            {"label": c.label, "ruling": to_data(c.ruling)} for c in question.candidates
        ],
    }


def _card(card: Card) -> Json:
    return {
        "decision": card.decision,
        "binding": [
            {**_cited(b.origin), "effect": b.effect, "citation": b.origin.citation}
            | {"resolved_by": b.origin.resolved_by}
            for b in card.binding
        ],
        "sensitivity": card.sensitivity,
        "condition": card.condition or None,
        "serves": [_row(demand) for demand in card.serves],
    }
