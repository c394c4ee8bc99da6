"""Which inquiries stop the plan, which only advise, and which need not be asked at all."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from enum import IntEnum

from contracts.domain.questions import Candidate, Confirm, Question, SetTerm
from contracts.domain.rules import Line
from contracts.domain.values import Duration, Field
from contracts.verification.asking import ask
from contracts.verification.findings import LAPSES, Cause, Sighting, Stretch
from contracts.verification.inquiries import Inquiry
from contracts.verification.resolution import Resolution
from planning.pipeline.needs import Needs


class Weight(IntEnum):
    NONE = 0
    SAFE = 1  # the finding itself has a safe side
    UNNEEDED = 2
    LEFT_OUT = 3
    OTHER_DATES = 4
    BLOCKING = 5


_ASSUMPTIONS = {
    Weight.UNNEEDED: "The plan needs no order of {} that this touches.",
    Weight.LEFT_OUT: "The plan leaves out {}.",
    Weight.OTHER_DATES: "The plan orders {} only on days when terms are in force.",
}


class Gate:
    def __init__(self, resolution: Resolution, needs: Needs, alternates: set[str]) -> None:
        """`alternates` are the items that the plan may use in place of a needed one."""
        self._resolution, self._needs, self._alternates = resolution, needs, alternates
        self._days = resolution.setting.calendar.order_days
        self._stretches: dict[str, list[Stretch]] = defaultdict(list)
        self._committed: set[Line] = set()
        for stretch in resolution.stretches:
            if stretch.dates.last >= self._days[0] and stretch.dates.first <= self._days[-1]:
                self._stretches[stretch.lines[0].item].append(stretch)
                doubted = (finding.field for finding in stretch.findings if finding.closes)
                if Field.COMMITMENT in {*doubted, *(held.field for held in stretch.held)}:
                    self._committed.update(stretch.lines)
        self._owed = {line.supplier for line in self._committed}
        self.lapses: set[str] = set()  # advisory only while the open days are enough

    def questions(self) -> Iterator[Question]:
        for inquiry in self._resolution.inquiries:
            weighed = [pair for sighting in inquiry.sightings for pair in self._weigh(sighting)]
            weight = max(weight for weight, _ in weighed)
            if weight:
                kept = tuple(sighting for weight, sighting in weighed if weight)
                yield from self._question(replace(inquiry, sightings=kept), weight)

    def _question(self, inquiry: Inquiry, weight: Weight) -> Iterator[Question]:
        confirmed = inquiry.key in self._resolution.ledger.confirmed
        if weight is not Weight.BLOCKING and confirmed:
            return
        question = ask(
            inquiry,
            self._resolution,
            blocking=weight is Weight.BLOCKING,
            assumption=_ASSUMPTIONS.get(weight, ""),
        )
        if weight is Weight.OTHER_DATES:
            self.lapses.add(question.key)
        held = {
            sighting.finding.held.value for sighting in inquiry.sightings if sighting.finding.held
        }
        offered = {c.ruling.value for c in question.candidates if isinstance(c.ruling, SetTerm)}
        repeats = len(held) == 1 and held <= offered
        if question.assumption and inquiry.finding.cause is not Cause.UNLINKED and not repeats:
            keep = Candidate(f"Leave it so. {question.assumption}", Confirm())
            question = replace(question, candidates=(*question.candidates, keep))
        if inquiry.finding.cause is Cause.MERGED and self._resolution.setting.policy.confirm_merges:
            needed = any(self._last_useful_day(line) for line in inquiry.lines)
            question = replace(question, blocking=needed)
        yield question

    def _weigh(self, sighting: Sighting) -> Iterator[tuple[Weight, Sighting]]:
        if not sighting.finding.closes:
            moot = (
                sighting.finding.field is Field.SUBSTITUTION
                and sighting.finding.cause is not Cause.UNLINKED
            )
            yield Weight.NONE if moot else Weight.SAFE, sighting
            return
        for line in sighting.lines:
            yield self._weigh_closed(line, sighting), sighting._replace(lines=(line,))

    def _weigh_closed(self, line: Line, sighting: Sighting) -> Weight:
        finding, last = sighting.finding, self._last_useful_day(line)
        if last is None or sighting.dates.first > last:
            if line.item in self._alternates:
                return Weight.LEFT_OUT
            silent = finding.cause in LAPSES and (last or not finding.about)
            return Weight.NONE if silent else Weight.UNNEEDED
        if finding.cause in LAPSES and self._is_open(line, last):
            return Weight.OTHER_DATES
        if line.supplier in self._owed:
            return Weight.BLOCKING
        others = {
            other.site
            for stretch in self._stretches[line.item]
            for other in stretch.lines
            if other != line and self._is_open(other, self._last_useful_day(other))
        }
        if self._needs.can_be_supplied(line.item, line.site, others):
            return Weight.LEFT_OUT
        return Weight.BLOCKING

    def _own(self, line: Line) -> list[Stretch]:
        return [stretch for stretch in self._stretches[line.item] if line in stretch.lines]

    def _is_open(self, line: Line, last: date | None) -> bool:
        """Whether the line can be ordered on any day when that would be of use."""
        if last is None or line not in self._resolution.setting.orderable:
            return False
        days = [day for day in self._days if day <= last]
        return any(s.open and any(map(s.dates.holds, days)) for s in self._own(line))

    def _last_useful_day(self, line: Line) -> date | None:
        """The last day on which an order could serve the horizon. None if none is needed."""
        if line in self._committed:
            return self._days[-1]
        arrival = self._needs.last_arrival(line.item, line.site)
        if arrival is None:
            return None
        calendar = self._resolution.setting.calendar
        leads = [
            min(calendar.days(held.measured, line.supplier))
            for stretch in self._own(line)
            for held in stretch.held
            if held.field is Field.LEAD_TIME and isinstance(held.measured, Duration)
        ]
        doubted = any(
            finding.field is Field.LEAD_TIME and finding.cause not in LAPSES
            for stretch in self._own(line)
            for finding in stretch.findings
        )
        days = 0 if doubted else min(leads, default=0)
        return max(self._days[0], arrival - timedelta(days))
