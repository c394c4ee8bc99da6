"""Corrupts the reader's output, one term at a time, and counts what the verifier does about it.

    python -m benchmarks.fault_injection [--faults 1050] [--seed 0]

Each fault is repaired (the planner gets the rules of the true reading), asked about (a new
question, and no order possible on other terms) or let
through. The baselines are the same faults with no second reading, and with no checks at all.
"""

import argparse
import random
import sys
import time
from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass, fields, replace
from datetime import date, timedelta
from decimal import Decimal

from benchmarks.faults_corpus import PARTS, SITES, random_case
from contracts.domain.questions import GatePolicy
from contracts.domain.rules import PriceRule, Rule
from contracts.domain.terms import Reading, Term
from contracts.domain.text import Span
from contracts.domain.values import Duration, Price, Quantity, TimeUnit, Value, Volume, Window
from contracts.extraction.passages import passages_of
from contracts.reading import check_terms
from contracts.verification.coverage import sweep
from contracts.verification.grounding import Grounding
from contracts.verification.schema import schema_fault
from planning.domain.horizon import Horizon
from planning.domain.outcome import Case, Verdict
from planning.pipeline import verify

FAULTS_A_CASE = 35
REPAIRED, ASKED, LET_THROUGH = "Repaired", "Asked about", "Let through"
GROUNDING_ALONE, NO_CHECKS = "Unnoticed with no second reading", "Unnoticed with no checks"
_NO_REPAIR = GatePolicy(repair_rounds=0)


@dataclass(frozen=True, slots=True)
class Victim:
    term: Term
    reading: Reading
    rng: random.Random


def _other_digit(amount: Decimal, rng: random.Random) -> Decimal:
    digits = f"{amount:f}"
    place = rng.choice([n for n, digit in enumerate(digits) if digit.isdigit()])
    changed = digits[:place] + rng.choice([d for d in "123456789" if d != digits[place]])
    return rng.choice([Decimal(changed + digits[place + 1 :])] * 3 + [amount * 10, amount / 10])


def _misread(value: Value | None, rng: random.Random) -> Value | None:
    match value:
        case Quantity() | Duration():
            return replace(value, amount=_other_digit(value.amount or Decimal(5), rng))
        case Volume():
            return replace(
                value,
                quantity=replace(value.quantity, amount=_other_digit(value.quantity.amount, rng)),
            )
        case Price():
            tiers, place = list(value.tiers), rng.randrange(len(value.tiers))
            name = "threshold" if tiers[place].threshold > 1 and rng.random() < 0.5 else "price"
            tiers[place] = tiers[place]._replace(
                **{name: _other_digit(getattr(tiers[place], name), rng)}
            )
            return replace(value, tiers=tuple(tiers))
    return value


def _in_other_units(value: Value | None, rng: random.Random) -> Value | None:
    match value:
        case Quantity(currency=None):
            return replace(value, unit=None if value.unit == "reel" else "reel")
        case Quantity():
            return replace(value, currency=rng.choice([None, "EUR"]))
        case Duration():
            return replace(value, unit=rng.choice([u for u in TimeUnit if u is not value.unit]))
        case Volume():
            return replace(value, per=rng.choice([w for w in Window if w is not value.per]))
        case Price():
            other = "USD" if value.currency == "EUR" else "EUR"
            return rng.choice([replace(value, currency=other), replace(value, unit="reel")])
    return value


def wrong_digit(victim: Victim) -> Term | None:
    return replace(victim.term, value=_misread(victim.term.value, victim.rng))


def wrong_unit(victim: Victim) -> Term | None:
    return replace(victim.term, value=_in_other_units(victim.term.value, victim.rng))


def wrong_part(victim: Victim) -> Term | None:
    parts = victim.rng.choice([(), *((part,) for part in PARTS)])
    return replace(
        victim.term, scope=replace(victim.term.scope, parts=parts, also_called=(), description="")
    )


def wrong_site(victim: Victim) -> Term | None:
    places = victim.rng.choice([(), *((site,) for site in SITES)])
    return replace(victim.term, scope=replace(victim.term.scope, places=places))


def wrong_date(victim: Victim) -> Term | None:
    term, day = victim.term, date(2027, 1, 20) + timedelta(victim.rng.randrange(60))
    if term.season:
        return replace(term, season=victim.rng.choice([None, replace(term.season, first=(3, 9))]))
    if term.starts:
        return replace(term, starts=victim.rng.choice([None, day]))
    return victim.rng.choice([replace(term, starts=day), replace(term, ends=day)])


def invented_quote(victim: Victim) -> Term | None:
    """A wrong value, backed by words that are not there, or by real words about something else."""
    document, wrong = victim.reading.document, wrong_digit(victim)
    assert wrong is not None
    clause = victim.rng.choice([*(c.span for c in document.clauses), Span(0, 12)])
    elsewhere = document.evidence(clause)
    invented = replace(victim.term.evidence[0], quote=f"{wrong.value} shall apply")
    return replace(wrong, evidence=(victim.rng.choice([invented, elsewhere]),))


def dropped_clause(victim: Victim) -> Term | None:
    return None


FAULTS: dict[str, Callable[[Victim], Term | None]] = {
    fault.__name__.replace("_", " "): fault
    for fault in (
        wrong_digit,
        wrong_unit,
        wrong_part,
        wrong_site,
        wrong_date,
        invented_quote,
        dropped_clause,
    )
}


def _meaning(rule: Rule) -> Hashable:
    plain = (f.name for f in fields(rule) if f.name not in ("origin", "dates"))
    counts_lines = rule.kind in ("cap", "commitment", "interval")
    return tuple(getattr(rule, name) for name in plain if counts_lines or name != "lines")


def _terms_of_orders(case: Case, verdict: Verdict) -> dict[Hashable, set[Hashable]]:
    """For each line and day on which an order could be placed, what would bind it."""
    days = Horizon.of(case.master.settings).starts
    binding: dict[Hashable, set[Hashable]] = {
        (line, day): set()
        for rule in verdict.rules
        if isinstance(rule, PriceRule)
        for line in rule.lines
        for day in filter(rule.in_force, days)
    }
    for rule in verdict.rules:
        for place in ((line, day) for line in rule.lines for day in filter(rule.in_force, days)):
            if place in binding:
                binding[place].add(_meaning(rule))
    return binding


def result_of(case: Case, truth: Verdict, verdict: Verdict) -> str:
    """A fault is let through if any order could be placed on other terms than the true ones.

    While a question blocks the run, no order can be placed at all.
    """
    expected, found = _terms_of_orders(case, truth), _terms_of_orders(case, verdict)
    if not verdict.blocked and any(expected.get(place) != terms for place, terms in found.items()):
        return LET_THROUGH
    if _asks(truth, verdict):
        return ASKED
    return REPAIRED if found == expected else LET_THROUGH


def measure(count: int, seed: int) -> Counter[tuple[str, str]]:
    rng, counts = random.Random(seed), Counter[tuple[str, str]]()
    for made in range(count):
        if not made % FAULTS_A_CASE:
            case = random_case(rng)
            truth = verify(case)
            if truth.blocked:
                raise SystemExit(f"A clean case is blocked: {truth.questions[0].text}")
        name = list(FAULTS)[made % len(FAULTS)]
        wrong, unchecked = _corrupted(case, truth, FAULTS[name], rng)
        checked = replace(wrong, terms=check_terms(wrong.document, wrong.profile, wrong.terms))
        counts[name, result_of(case, truth, verify(_with(case, checked)))] += 1
        counts[name, GROUNDING_ALONE] += not _asks(truth, _unrepaired(case, _grounded(wrong)))
        counts[name, NO_CHECKS] += not _asks(truth, unchecked)
    return counts


def _corrupted(
    case: Case, truth: Verdict, fault: Callable[[Victim], Term | None], rng: random.Random
) -> tuple[Reading, Verdict]:
    """Draw until the fault is one that would change something if nothing checked the reader."""
    while True:
        reading = rng.choice(case.readings)
        term = rng.choice(reading.terms)
        if (wrong := fault(Victim(term, reading, rng))) != term:
            terms = tuple(filter(None, (wrong if one is term else one for one in reading.terms)))
            misread = replace(reading, terms=terms)
            if result_of(case, truth, unchecked := _unrepaired(case, misread)) != REPAIRED:
                return misread, unchecked


def _grounded(reading: Reading) -> Reading:
    """The checks that owe nothing to the default reader: all that face a mistake of its own."""
    document, grounding = reading.document, Grounding(reading.document)
    faults = ((term, schema_fault(term) or grounding.fault(term)) for term in reading.terms)
    terms = [fault.on(term) if fault else term for term, fault in faults]
    swept = sweep(document, terms, passages_of(document, reading.profile))
    return replace(reading, terms=(*terms, *swept))


def _unrepaired(case: Case, reading: Reading) -> Verdict:
    return verify(replace(_with(case, reading), policy=_NO_REPAIR))


def _asks(truth: Verdict, verdict: Verdict) -> bool:
    return bool({q.key for q in verdict.questions} - {q.key for q in truth.questions})


def _with(case: Case, new: Reading) -> Case:
    readings = tuple(new if old.document is new.document else old for old in case.readings)
    return replace(case, readings=readings)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=1050)
    parser.add_argument("--seed", type=int, default=0)
    arguments, began = parser.parse_args(), time.process_time()
    counts = measure(arguments.faults, arguments.seed)
    columns = (REPAIRED, ASKED, LET_THROUGH, GROUNDING_ALONE, NO_CHECKS)
    print(f"| Fault | {' | '.join(columns)} |")
    print("|---" * (len(columns) + 1) + "|")
    rows = {name: [counts[name, column] for column in columns] for name in FAULTS}
    rows["all"] = [sum(column) for column in zip(*rows.values(), strict=True)]
    for name, row in rows.items():
        print(f"| {name} | {' | '.join(map(str, row))} |")
    print(f"{arguments.faults} faults in {time.process_time() - began:.0f} s of processor time")
    return bool(rows["all"][columns.index(LET_THROUGH)])


if __name__ == "__main__":
    sys.exit(main())
