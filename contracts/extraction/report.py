"""Readings as the JSON document of `contract2plan extract`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from contracts.domain.terms import Reading, Term
from contracts.domain.text import Evidence
from contracts.domain.values import Duration, Incoterm, Price, Quantity, Substitution, Value, Volume


@dataclass(frozen=True, slots=True)
class Failure:
    """A file that could not be read."""

    name: str
    cause: str


def extract_report(results: Iterable[Sequence[Reading | Failure]]) -> dict[str, Any]:
    """One entry for each file given. An email's attachments stand inside its entry."""
    documents = []
    for own, *attached in results:
        attachments = {"attachments": [_document(each) for each in attached]} if attached else {}
        documents.append(_document(own) | attachments)
    return {"documents": documents}


def _document(result: Reading | Failure) -> dict[str, Any]:
    if isinstance(result, Failure):
        return {"file": result.name, "error": result.cause}
    profile = result.profile
    return {
        "file": result.document.name,
        "text": result.document.text,
        "kind": profile.kind.value.value,
        "parties": [party.value for party in profile.parties],
        "supplier": profile.supplier.value if profile.supplier else None,
        "effective_start": profile.starts.value.isoformat() if profile.starts else None,
        "effective_end": profile.ends.value.isoformat() if profile.ends else None,
        "signed": profile.signed.value if profile.signed else None,
        "amends": profile.amends.value if profile.amends else None,
        "notices": list(result.notices),
        "terms": [_term(term) for term in result.terms],
    }


def _term(term: Term) -> dict[str, Any]:
    value, unit, per = _value(term.value)
    season = term.season and [
        "{:02}-{:02}".format(*day) for day in (term.season.first, term.season.last)
    ]
    volume = term.after_volume and dict(
        zip(("value", "unit", "per"), _value(term.after_volume), strict=True)
    )
    return {
        "field": term.field.value,
        "status": "verified" if term.verified else "gated",
        "reason": term.reason or None,
        "part": " / ".join([", ".join(term.scope.parts), *term.scope.also_called]) or None,
        "value": value,
        "unit": unit,
        "per": per,
        "confidence": term.confidence,
        "supplier": term.scope.supplier,
        "places": list(term.scope.places),
        "starts": term.starts.isoformat() if term.starts else None,
        "ends": term.ends.isoformat() if term.ends else None,
        "season": season,
        "after_volume": volume,
        "evidence": [_evidence(evidence) for evidence in term.evidence],
    }


def _value(value: Value | None) -> tuple[Any, str | None, str | None]:
    match value:
        case Quantity():
            return _number(value.amount), value.currency or value.unit, None
        case Duration(shortest=Decimal() as shortest):
            return [_number(shortest), _number(value.amount)], value.unit.value, None
        case Duration():
            return _number(value.amount), value.unit.value, None
        case Volume():
            return *_value(value.quantity)[:2], value.per.value
        case Price():
            return [[*map(_number, tier)] for tier in value.tiers], value.currency, value.unit
        case Substitution():
            return value.rule.value, None, None
        case Incoterm():
            return value.code, None, None
        case _:
            return None, None, None


def _number(amount: Decimal) -> int | float:
    return int(amount) if amount == amount.to_integral_value() else float(amount)


def _evidence(evidence: Evidence) -> dict[str, Any]:
    names = ("document", "version", "page", "start", "end", "quote")
    return {name: getattr(evidence, name) for name in names}
