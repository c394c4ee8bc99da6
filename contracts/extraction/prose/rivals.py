"""Values of one clause that differ for a reason we could not read."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from contracts.domain.terms import Doubt, Term
from contracts.domain.values import Incoterm, Quantity, Substitution, Volume
from contracts.extraction.prose.findings import UNSURE, reason_for


def settle_rivals(terms: Sequence[Term]) -> Iterator[Term]:
    """Keep one of each repeated value, and doubt values that rival each other."""
    cases: dict[Hashable, dict[Hashable, Term]] = defaultdict(dict)
    for term in terms:
        cases[_case(term)].setdefault((_core(term), term.doubt, term.refers_to), term)
    for case in cases.values():
        differ = len({_core(term) for term in case.values() if term.value}) > 1
        doubted = [term for term in case.values() if term.doubt]
        for term in case.values():
            if term.verified and (differ or any(_same_sentence(term, d) for d in doubted)):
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
    when = term.starts, term.ends, term.season, term.after_volume
    return term.field, term.scope, when, window, in_money, term.on_supplier


def _same_sentence(one: Term, other: Term) -> bool:
    return any(mine.span.holds(other.evidence[0].span) for mine in one.evidence[1:2])
