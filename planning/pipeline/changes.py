"""What a new document does: to the terms, to the answers, and to a plan that is already made."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from contracts.domain import wording
from contracts.domain.rules import Line
from contracts.domain.standing import Standing
from contracts.domain.values import Field
from contracts.domain.wording import FIELD_NAMES, describe
from contracts.verification.claims import DAY
from planning.domain.master import MasterData, supplier_names
from planning.domain.outcome import Case, Impact, TermChange, Verdict
from planning.domain.plan import Plan
from planning.engine.replay import check_orders
from planning.pipeline.verifying import problem_of

_Terms = dict[tuple[Line, Field], list[Standing]]


def impact(case: Case, before: Verdict, after: Verdict, plan: Plan | None = None) -> Impact:
    asked = {(question.key, question.basis) for question in before.questions}
    return Impact(
        changes=_changes(before, after, case.master),
        reopened=tuple(answer for answer in after.lapsed if answer not in before.lapsed),
        new_questions=tuple(q for q in after.questions if (q.key, q.basis) not in asked),
        broken_orders=check_orders(problem_of(case, after), plan.orders) if plan else (),
    )


def _changes(before: Verdict, after: Verdict, master: MasterData) -> tuple[TermChange, ...]:
    """Changes to orders that are yet to be placed. A value that is only restated is none."""
    old, new = _by_line(before), _by_line(after)
    today, names = master.settings.start, supplier_names(master.suppliers)
    found: dict[tuple[Field, date, Standing | None, Standing | None], list[Line]] = defaultdict(
        list
    )
    for line, field in sorted(old.keys() | new.keys()):
        for day, was, now in _differences(old[line, field], new[line, field], today):
            found[field, day, was, now].append(line)
    return tuple(
        TermChange(
            field,
            tuple(lines),
            day,
            was,
            now,
            _sentence(_subject(lines[0], field, names), day, was, now, today),
        )
        for (field, day, was, now), lines in found.items()
    )


def _by_line(verdict: Verdict) -> _Terms:
    terms: _Terms = defaultdict(list)
    for standing in verdict.terms:
        for line in standing.lines:
            terms[line, standing.field].append(standing)
    return terms


def _differences(
    old: list[Standing], new: list[Standing], today: date
) -> Iterator[tuple[date, Standing | None, Standing | None]]:
    ranges = [dates for standing in (*old, *new) for dates in standing.dates]
    days = {today, *(d.first for d in ranges), *(d.last + DAY for d in ranges if d.last < date.max)}
    seen = set()
    for day in sorted(day for day in days if day >= today):
        was, now = (
            {s.value: s for s in side if any(d.holds(day) for d in s.dates)} for side in (old, new)
        )
        gone = [standing for value, standing in was.items() if value not in now]
        come = [standing for value, standing in now.items() if value not in was]
        for place in range(max(len(gone), len(come))):
            one, other = (side[place] if place < len(side) else None for side in (gone, come))
            values = (one and one.value, other and other.value)
            if values not in seen:
                seen.add(values)
                yield day, one, other


def _subject(line: Line, field: Field, names: dict[str, str]) -> str:
    seller = names.get(line.supplier, line.supplier)
    return f"The {FIELD_NAMES[field]} for {line.item} from {seller}"


def _sentence(
    subject: str, day: date, was: Standing | None, now: Standing | None, today: date
) -> str:
    when = f" for orders from {wording.day(day)}" if day > today else ""
    if now is None:
        assert was is not None
        return f"{subject}, {describe(was.value)}, no longer holds{when}."
    change = f"goes from {describe(was.value)} to" if was else "is now"
    return f"{subject} {change} {describe(now.value)}{when} ({now.origin.citation})."
