"""Values of one clause that differ for a reason we could not read."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from contracts.domain.terms import Doubt, Term
from contracts.domain.values import Field, Incoterm, Quantity, Substitution, Volume
from contracts.extraction.prose.findings import UNSURE, reason_for


def settle_rivals(terms: Sequence[Term]) -> Iterator[Term]:
    """Keep one of each repeated value, and doubt values that rival each other."""
    groups: dict[Hashable, list[Term]] = defaultdict(list)
    for term in terms:
        groups[_case(term)].append(term)
    for group in groups.values():
        distinct = list(
            {(_core(term), term.doubt, term.refers_to): term for term in reversed(group)}.values()
        )[::-1]
        valued = [term for term in distinct if term.value]
        rivals = (
            len({_core(term) for term in valued}) > 1 and group[0].field is not Field.SUBSTITUTION
        ) or any(
            _shares_sentence(term, other)
            for term in valued
            for other in distinct
            if other.doubt and other is not term
        )
        if group[0].field is Field.SUBSTITUTION:
            rivals = len({_core(term) for term in valued}) > 1
        for term in distinct:
            if rivals and term.verified:
                reason = reason_for(term.field, "differs from case to case within the clause")
                yield replace(term, doubt=Doubt.CARVE_OUT, reason=reason, confidence=UNSURE)
            else:
                yield term


def _core(term: Term) -> Hashable:
    match term.value:
        case Incoterm(code=code):
            return code
        case Substitution(rule=rule):
            return rule
        case value:
            return value


def _case(term: Term) -> Hashable:
    """Terms can only be rivals if all of this is the same."""
    value = term.value
    window = value.per if isinstance(value, Volume) else None
    in_money = isinstance(value, Quantity) and value.currency is not None
    return (
        term.field,
        term.scope,
        term.starts,
        term.ends,
        term.season,
        term.after_volume,
        window,
        in_money,
        term.on_supplier,
    )


def _shares_sentence(one: Term, other: Term) -> bool:
    return any(mine.span.holds(other.evidence[0].span) for mine in one.evidence[1:2])
