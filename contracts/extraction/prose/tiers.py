"""Prices that were stated one band at a time, joined into one schedule of tiers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from contracts.domain.terms import Doubt, Term
from contracts.domain.values import Field, Price
from contracts.domain.wording import number
from contracts.extraction.prose.findings import UNSURE, reason_for

_WIDEST_GAP = 200  # characters between the sentences of one schedule


def join_tiers(terms: Sequence[Term]) -> Iterator[Term]:
    runs: list[list[Term]] = []
    for term in terms:
        if not isinstance(term.value, Price) or len(term.value.tiers) > 1:
            yield term
        elif runs and _continues(runs[-1], term):
            runs[-1].append(term)
        else:
            runs.append([term])
    yield from map(_joined, runs)


def _price(term: Term) -> Price:
    assert isinstance(term.value, Price)
    return term.value


def _is_banded(term: Term) -> bool:
    return bool(_price(term).tiers[0].threshold) or _price(term).most is not None


def _continues(run: list[Term], term: Term) -> bool:
    last = run[-1]
    near = term.evidence[0].start - last.evidence[min(1, len(last.evidence) - 1)].end < _WIDEST_GAP
    alike = all(
        getattr(last, name) == getattr(term, name) for name in ("scope", "starts", "ends", "season")
    )
    flat = sum(not _is_banded(member) for member in (*run, term))
    return near and alike and flat < 2 and _price(last).currency == _price(term).currency


def _joined(run: list[Term]) -> Term:
    if len(run) == 1:
        return run[0]
    prices = sorted(map(_price, run), key=lambda p: (p.tiers[0].threshold, p.most is None, p.most))
    prices[1:] = [_starting_after(*pair) for pair in pairwise(prices)]
    unit = next((price.unit for price in prices if price.unit), None)
    value = replace(
        prices[-1],
        tiers=tuple(price.tiers[0] for price in prices),
        unit=unit,
        quoted_per=max(p.quoted_per for p in prices),
    )
    evidence = [term.evidence[0] for term in run] + [e for term in run for e in term.evidence[1:]]
    lead = next((term for term in run if term.doubt), run[0])
    term = replace(
        lead,
        value=value,
        evidence=tuple(dict.fromkeys(evidence)),
        as_written="; ".join(term.as_written for term in run),
        confidence=min(term.confidence for term in run),
        doubt=Doubt.UNCLEAR if lead.doubt is Doubt.TIED else lead.doubt,
        alternatives=(),
    )
    problem = next(filter(None, (_fault(*pair) for pair in pairwise(prices))), "")
    if problem and not term.doubt:
        return replace(
            term, doubt=Doubt.UNCLEAR, reason=reason_for(Field.PRICE, problem), confidence=UNSURE
        )
    return term


def _starting_after(lower: Price, upper: Price) -> Price:
    """In "up to 99: $12; up to 499: $11" the second band starts where the first ends."""
    if upper.tiers[0].threshold or lower.most is None:
        return upper
    return replace(upper, tiers=(upper.tiers[0]._replace(threshold=lower.most + 1),))


def _fault(lower: Price, upper: Price) -> str:
    start = upper.tiers[0].threshold
    if None not in (lower.unit, upper.unit) and (lower.unit, lower.quoted_per) != (
        upper.unit,
        upper.quoted_per,
    ):
        return "has tiers in different units"
    if start == lower.tiers[0].threshold or (lower.most is not None and start <= lower.most):
        return f"has two bands that both hold {number(start)}"
    if lower.most is not None and start > lower.most + 1:
        return f"is not given between {number(lower.most)} and {number(start)}"
    return ""
