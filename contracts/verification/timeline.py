"""Terms over time: what holds for some lines of one supplier and item, stretch by stretch."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

from dateutil.relativedelta import relativedelta

from contracts.domain.rules import DateRange, Line
from contracts.domain.values import Field, Quantity, Substitution, Volume, VolumeRebate
from contracts.verification.claims import (
    DAY,
    MODELLED,
    REQUIRED,
    UNDATED,
    WINDOWED,
    Claim,
    Rank,
)
from contracts.verification.conditions import under_conditions
from contracts.verification.context import sentence_text
from contracts.verification.findings import Beaten, Cause, Finding, Held, Stretch
from contracts.verification.precedence import Bench, Decision, Judge

SEASON_YEARS = 5  # seasons are laid out this far on either side of the horizon
_ONLY_QUANTITY = re.compile(r"quantity|\bMOQ", re.I)
_OFF_SEASON = re.compile(r"\b(?:standard|normal|regular|off.peak|off.season)\b", re.I)


def stretches(lines: Sequence[Line], claims: Sequence[Claim], bench: Bench) -> list[Stretch]:
    """Sites that the same claims reach in the same way are decided once."""
    groups: dict[Hashable, list[Line]] = defaultdict(list)
    for line in lines:
        reach = tuple((line in c.lines, *(line in cut.lines for cut in c.cuts)) for c in claims)
        groups[reach].append(line)
    found = []
    for group in groups.values():
        reaching = [claim for claim in claims if group[0] in claim.lines]
        for dates in _steady_dates(reaching, bench):
            held, findings = _Day(group[0], dates.first, reaching, bench).decide()
            found.append(Stretch(tuple(group), dates, held, findings))
    return found


def _steady_dates(claims: list[Claim], bench: Bench) -> Iterator[DateRange]:
    changes = {date.min}
    for claim in claims:
        for first, last in (
            claim.dates,
            *(cut.dates for cut in claim.cuts),
            *_seasons(claim, bench),
        ):
            changes.add(first)
            if last < date.max:
                changes.add(last + DAY)
    days = sorted(changes)
    yield from (DateRange(first, following - DAY) for first, following in pairwise(days))
    yield DateRange(days[-1], date.max)


def _seasons(claim: Claim, bench: Bench) -> Iterator[DateRange]:
    if season := claim.term.season:
        first, last = bench.calendar.order_days[0].year, bench.calendar.last_day.year
        for year in range(first - SEASON_YEARS, last + SEASON_YEARS + 1):
            ends = [date(year, m, 1) + relativedelta(day=d) for m, d in (season.first, season.last)]
            yield DateRange(*ends)


class _Day:
    def __init__(self, line: Line, day: date, claims: list[Claim], bench: Bench) -> None:
        self._line, self._day = line, day
        self._active: dict[Field, list[Claim]] = defaultdict(list)
        self._ended: dict[Field, list[Beaten]] = defaultdict(list)
        self._coming: dict[Field, list[Claim]] = defaultdict(list)
        for claim in claims:
            self._sort(claim)
        active = [claim for own in self._active.values() for claim in own]
        self._settled = {key for claim in active for key in claim.settles}
        self._judge = Judge(
            bench,
            line,
            under_contract=any(claim.signed for claim in active),
            committed=Field.COMMITMENT in self._active,
        )
        self._bench = bench

    def _sort(self, claim: Claim) -> None:
        if self._day < claim.dates.first:
            self._coming[claim.field].append(claim)
        elif cut := claim.cut_on(self._line, self._day):
            self._ended[claim.field].append(Beaten(claim, cut.rule))
        elif self._day > claim.dates.last:
            self._ended[claim.field].append(Beaten(claim, "its expiry"))
        elif claim.in_season(self._day):
            self._active[claim.field].append(claim)

    def decide(self) -> tuple[tuple[Held, ...], tuple[Finding, ...]]:
        held: list[Held] = []
        findings: list[Finding] = []
        for field in Field:
            if field in self._active:
                for decision in self._decide(field):
                    held += [decision.held] if decision.held else []
                    findings += decision.findings
        return tuple(held), (*findings, *self._gaps(held, findings))

    def _decide(self, field: Field) -> Iterator[Decision]:
        active = self._active[field]
        claims = [claim for claim in active if not self._is_stale(claim)]
        conditional = [
            claim
            for claim in claims
            if claim.term.after_volume and claim.term.verified and claim.key not in self._settled
        ]
        history = tuple(self._ended.get(field, ()))
        for facet in _facets(field, [claim for claim in claims if claim not in conditional]):
            if all(claim.rank is not Rank.ANSWER for claim in facet):
                facet = [claim for claim in facet if claim.key not in self._settled]
            decision = self._judge.decide(_keeping_seasons(facet))
            if decision.held and conditional:
                decision = under_conditions(
                    decision, conditional, self._judge, self._bench, self._line
                )
            if decision.held and history:
                beaten = decision.held.beaten + history
                decision = decision._replace(held=replace(decision.held, beaten=beaten))
            yield decision
        if conditional and len(conditional) == len(claims) and field in MODELLED - {*REQUIRED}:
            yield self._judge.decide(conditional)  # with nothing beside it, it binds from the start

    def _is_stale(self, claim: Claim) -> bool:
        """An old or undated list does not fill in for a signed term that has ended."""
        if claim.rank >= Rank.AGREEMENT or claim.field not in REQUIRED or claim.rank is Rank.POLICY:
            return False
        ended = [old for old, _ in self._ended.get(claim.field, ()) if old.signed]
        if not ended or any(other.signed for other in self._active[claim.field]):
            return False
        if claim.rank is Rank.INFORMAL:  # an email that the guard held back stays held back
            return claim.effective <= max(self._last_day(old) for old in ended)
        return claim.effective == UNDATED or any(claim.effective <= old.effective for old in ended)

    def _last_day(self, ended: Claim) -> date:
        cut = ended.cut_on(self._line, self._day)
        return cut.dates.first if cut else ended.dates.last

    def _gaps(self, held: list[Held], findings: list[Finding]) -> Iterator[Finding]:
        """A line needs a price, a lead time and an MOQ. One cause gives one finding."""
        if any(finding.cause is Cause.UNLINKED and finding.closes for finding in findings):
            return
        stated = {one.field for one in held if any(c.rank is not Rank.POLICY for c in one.claims)}
        stated |= {finding.field for finding in findings if finding.closes}
        lacking = [field for field in REQUIRED if field not in stated]
        gaps = [self._gap(field) for field in lacking]
        lapsed = [gap for gap in gaps if gap.cause is not Cause.MISSING]
        if len(lacking) == len(REQUIRED):
            first = lapsed[0] if lapsed else replace(gaps[0], cause=Cause.NO_TERMS)
            yield replace(first, field=Field.PRICE, rivals=gaps[0].rivals, whole=True)
        else:
            yield from gaps

    def _gap(self, field: Field) -> Finding:
        ended = [beaten for beaten in self._ended.get(field, ()) if not beaten.claim.unlinked]
        rivals = tuple(self._active.get(field, ()))
        if ended:
            last, _ = max(ended, key=lambda beaten: (beaten.claim.signed, beaten.claim.effective))
            cut = last.cut_on(self._line, self._day)
            return Finding(Cause.ENDED, field, True, (), (*rivals, last), about=last, cut=cut)
        if coming := self._coming.get(field):
            first = min(coming, key=lambda claim: claim.dates.first)
            return Finding(Cause.NOT_STARTED, field, True, (), (*rivals, first), about=first)
        return Finding(Cause.MISSING, field, True, (), rivals)


def _keeping_seasons(claims: list[Claim]) -> list[Claim]:
    """A later change to the "standard" value says nothing about the peak season."""
    seasonal = [claim for claim in claims if claim.term.season and claim.signed]
    if not seasonal:
        return claims
    return [
        claim
        for claim in claims
        if claim.term.season or not claim.term.verified or not _OFF_SEASON.search(_sentence(claim))
    ]


def _sentence(claim: Claim) -> str:
    return sentence_text(claim.paper.reading.document, claim.term) if claim.paper else ""


def _facets(field: Field, claims: list[Claim]) -> list[list[Claim]]:
    """Claims compete only if they limit the same thing: a monthly and a yearly cap both bind."""
    if field in (Field.PENALTY, Field.REBATE) and any(claim.paper for claim in claims):
        # Each such clause is about its own matter, so a later one displaces none.
        answers = [claim for claim in claims if claim.paper is None]
        return [*([claim] for claim in claims if claim.paper), *_facets(field, answers)]
    if field is Field.SUBSTITUTION and all(claim.paper for claim in claims):
        named = dict.fromkeys(map(_alternate, claims))
        return [[claim for claim in claims if _alternate(claim) == name] for name in named]
    if len(claims) < 2 or (field is not Field.MOQ and field not in WINDOWED):
        return [claims] if claims else []
    facets: dict[Hashable, Claim] = {}
    for claim in claims:
        if claim.value is not None and not _is_none(claim):
            facets.setdefault(_facet(claim), claim)
    found = [
        [claim for claim in claims if _facet(claim) == facet or _also_competes(claim, sample)]
        for facet, sample in facets.items()
    ]
    if rest := [claim for claim in claims if not any(claim in facet for facet in found)]:
        found.append(rest)
    return found


def _alternate(claim: Claim) -> str | None:
    return claim.value.alternate if isinstance(claim.value, Substitution) else None


def _volume(claim: Claim) -> Volume | None:
    value = claim.value.above if isinstance(claim.value, VolumeRebate) else claim.value
    return value if isinstance(value, Volume) else None


def _facet(claim: Claim) -> Hashable:
    if volume := _volume(claim):
        return volume.per, bool(volume.quantity.currency), claim.lines
    return bool(claim.value.currency) if isinstance(claim.value, Quantity) else None


def _is_none(claim: Claim) -> bool:
    return isinstance(claim.value, Quantity) and not claim.value.amount


def _also_competes(claim: Claim, sample: Claim) -> bool:
    if claim.value is None:
        return True
    if _is_none(claim):  # "no minimum" clears a minimum value too; "no minimum quantity" does not
        return claim.paper is not sample.paper and not _ONLY_QUANTITY.search(_sentence(claim))
    mine, theirs = _volume(claim), _volume(sample)
    if not mine or not theirs or _facet(replace(claim, lines=sample.lines)) != _facet(sample):
        return False
    if claim.answer and claim.lines > sample.lines:
        return True
    # A part's cap above the total for all parts can only be meant as an exception to it.
    larger = mine.quantity.amount > theirs.quantity.amount
    return claim.field is Field.CAPACITY and claim.lines < sample.lines and larger
