"""A proposal in the model's schema, as a term in ours."""

import re
from decimal import Decimal

from contracts.domain.terms import Doubt, Scope, Term
from contracts.domain.text import Evidence
from contracts.domain.values import (
    Duration,
    Field,
    Incoterm,
    Price,
    Quantity,
    Substitution,
    Tier,
    TimeUnit,
    Value,
    Volume,
)
from contracts.extraction.llm.schema import Proposal
from contracts.extraction.units import unit_of

READER = "llm"

_UNMEASURED_CONFIDENCE = 0.5  # a model's opinion of itself is not asked for
_HOURS_A_DAY = 24
_CAVEATS = {
    "redacted": (Doubt.REDACTED, "the value is redacted"),
    "reference": (Doubt.REFERENCE, "the value is left to another document"),
    "formula": (Doubt.FORMULA, "the value follows a formula"),
    "carve_out": (Doubt.CARVE_OUT, "the term has an exception"),
    "outside_approval": (Doubt.OUTSIDE_APPROVAL, "the term depends on an approval"),
    "conditional": (Doubt.UNCLEAR, "the term holds only under a condition"),
}


def as_term(proposal: Proposal, evidence: Evidence, section: str) -> Term:
    value = _value(proposal)
    doubt, finding = _CAVEATS[proposal.caveat] if proposal.caveat else (None, "")
    if proposal.field in (Field.PENALTY, Field.REBATE):
        doubt, finding = Doubt.LEGAL, f"this is a {proposal.field}"
    elif value is None and doubt is None:
        doubt, finding = Doubt.INVALID, "a term stands here, but gave no usable value"
    return Term(
        proposal.field,
        value,
        (evidence,),
        as_written=evidence.quote,
        scope=Scope(parts=_names(proposal.parts), places=_names(proposal.places)),
        section=section,
        confidence=_UNMEASURED_CONFIDENCE,
        doubt=doubt,
        reason=f"The language model finds that {finding}." if doubt else "",
        reader=READER,
    )


def _names(names: list[str]) -> tuple[str, ...]:
    return tuple(
        dict.fromkeys(name.strip() for name in names if name.strip() and name.isprintable())
    )


def _value(proposal: Proposal) -> Value | None:
    match proposal.field:
        case Field.MOQ | Field.ORDER_MULTIPLE:
            return _quantity(proposal)
        case Field.LEAD_TIME | Field.ORDER_INTERVAL:
            return _duration(proposal)
        case Field.CAPACITY | Field.COMMITMENT:
            quantity = _quantity(proposal)
            return Volume(quantity, proposal.window) if quantity and proposal.window else None
        case Field.PRICE:
            return _price(proposal)
        case Field.SUBSTITUTION:
            return Substitution(proposal.rule) if proposal.rule else None
        case Field.INCOTERM:
            code = _three_letters(proposal.incoterm)
            return Incoterm(code) if code else None
    return None


def _decimal(number: float) -> Decimal:
    return Decimal(f"{number:.12g}")


def _three_letters(text: str | None) -> str | None:
    code = (text or "").replace(".", "").strip().upper()
    return code if re.fullmatch(r"[A-Z]{3}", code) else None


def _unit(text: str | None) -> str | None:
    word = (text or "").strip().lower()
    return unit_of(word) or (word if word.isalpha() else None)


def _quantity(proposal: Proposal) -> Quantity | None:
    if proposal.amount is None:
        return None
    currency = _three_letters(proposal.currency)
    if currency and not unit_of(proposal.unit or ""):
        return Quantity(_decimal(proposal.amount), currency=currency)
    return Quantity(_decimal(proposal.amount), _unit(proposal.unit))


def _duration(proposal: Proposal) -> Duration | None:
    word = (proposal.unit or "").strip().lower().replace(" ", "_").removesuffix("s")
    unit, size = (TimeUnit.DAY.value, _HOURS_A_DAY) if word == "hour" else (word, 1)
    if proposal.amount is None or unit not in list(TimeUnit):
        return None
    is_range = proposal.shortest is not None and proposal.shortest != proposal.amount
    shortest = _decimal((proposal.shortest or 0) / size) if is_range else None
    return Duration(_decimal(proposal.amount / size), TimeUnit(unit), shortest)


def _price(proposal: Proposal) -> Price | None:
    basis = _decimal(proposal.units_per_price or 1)
    flat = [] if proposal.amount is None else [(0.0, proposal.amount)]
    bands = sorted((tier.from_quantity, tier.price) for tier in proposal.tiers) or flat
    if not bands or basis < 1:
        return None
    tiers = tuple(Tier(_decimal(start), _decimal(price) / basis) for start, price in bands)
    return Price(tiers, _three_letters(proposal.currency), _unit(proposal.unit), basis)
