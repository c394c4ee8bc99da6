"""Sets two readers' terms side by side. Where they disagree, a person is asked."""

from collections.abc import Sequence
from dataclasses import replace

from contracts.domain.terms import Doubt, Term
from contracts.domain.text import DocumentText, Span
from contracts.domain.values import (
    Duration,
    Incoterm,
    Price,
    Quantity,
    Substitution,
    TimeUnit,
    Value,
    Volume,
)
from contracts.domain.wording import describe

FAILED_CHECKS = (Doubt.INVALID, Doubt.UNGROUNDED, Doubt.MISSCOPED)
_DAYS_A_WEEK = 7


def reconcile(
    document: DocumentText, terms: Sequence[Term], proposed: Sequence[Term]
) -> tuple[Term, ...]:
    """Both readers' terms have been through the schema and grounding checks.

    The model can add a term or a doubt. It can never remove a doubt or change a value.
    """
    merged = list(terms)
    for proposal in proposed:
        place = _place(document, proposal.evidence[0].span)
        rivals = [index for index, term in enumerate(terms) if _is_rival(term, proposal, place)]
        for index in _disputed(merged, rivals, proposal):
            merged[index] = _doubted(merged[index], proposal)
        if not rivals:
            merged.append(proposal)
    return tuple(merged)


def _is_rival(term: Term, proposal: Term, place: Span) -> bool:
    if term.field is not proposal.field or not any(place.overlaps(e.span) for e in term.evidence):
        return False
    ours, theirs = ([part.casefold() for part in one.scope.parts] for one in (term, proposal))
    is_same_part = any(one in other or other in one for one in ours for other in theirs)
    return is_same_part or not (ours and theirs and proposal.verified)


def _place(document: DocumentText, span: Span) -> Span:
    """Readers quote different words of one clause. In a table, only the words quoted count."""
    return next((clause.span for clause in document.clauses if clause.span.overlaps(span)), span)


def _disputed(terms: list[Term], rivals: list[int], proposal: Term) -> list[int]:
    """A value that the text does not hold disputes nothing: as a candidate it could win a merge."""
    if proposal.doubt in FAILED_CHECKS:
        return []
    if proposal.doubt is Doubt.UNCLEAR and any(_is_conditional(terms[at]) for at in rivals):
        return []
    if proposal.verified and any(_agrees(terms[at], proposal) for at in rivals):
        return []
    return [at for at in rivals if terms[at].doubt in (None, Doubt.TIED)]


def _is_conditional(term: Term) -> bool:
    return any((term.season, term.after_volume, term.starts, term.ends, *term.scope.places))


def _agrees(term: Term, proposal: Term) -> bool:
    readings = [value for value in (term.value, *term.alternatives) if value]
    return any(_same(value, proposal.value) for value in readings)


def _same(one: Value, other: Value | None) -> bool:
    """Only what the model is asked for is compared."""
    match one, other:
        case Quantity(), Quantity():
            units_fit = _fit(one.unit, other.unit) and one.currency == other.currency
            return one.amount == other.amount and (units_fit or not one.amount)
        case Duration(), Duration():
            return _in_days(one) == _in_days(other)
        case Volume(), Volume():
            return one.per is other.per and _same(one.quantity, other.quantity)
        case Price(), Price():
            tiers = [{(max(start, 1), price) for start, price in p.tiers} for p in (one, other)]
            fits = _fit(one.currency, other.currency) and _fit(one.unit, other.unit)
            return fits and tiers[0] >= tiers[1]
        case Substitution(), Substitution():
            return one.rule is other.rule
        case Incoterm(), Incoterm():
            return one.code == other.code
    return False


def _fit(one: str | None, other: str | None) -> bool:
    return one is None or other is None or one == other


def _in_days(duration: Duration) -> Duration:
    if duration.unit is TimeUnit.WEEK:
        return Duration(duration.amount * _DAYS_A_WEEK, TimeUnit.DAY)
    return Duration(duration.amount, duration.unit)


def _doubted(term: Term, proposal: Term) -> Term:
    evidence = tuple(dict.fromkeys((*term.evidence, *proposal.evidence)))
    if not proposal.verified or proposal.value is None or term.value is None:
        return replace(term, doubt=proposal.doubt, reason=proposal.reason, evidence=evidence)
    reason = (
        f"The readers disagree: the default reader has {describe(term.value)}, "
        f"and the language model {describe(proposal.value)}."
    )
    alternatives = (*term.alternatives, proposal.value)
    return replace(
        term, doubt=Doubt.TIED, reason=reason, alternatives=alternatives, evidence=evidence
    )
