"""Finds the conflict, then the relaxation."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from contracts.domain.wording import listed
from planning.domain.explanation import Diagnosis
from planning.domain.master import Demand
from planning.domain.problem import Problem, SolveOptions
from planning.engine.diagnosis.members import Kind, Member, relaxed, terms_and_limits
from planning.engine.diagnosis.narrowing import (
    Oracle,
    first_failure,
    one_corner,
    serving,
    shrink,
    what_can_fail,
)
from planning.engine.diagnosis.slack import Slack, earliest_date, least_slack
from planning.engine.diagnosis.telling import as_value, remedy, summary
from planning.engine.replay.book import Book
from planning.engine.replay.words import day, sentence

if TYPE_CHECKING:
    from planning.engine.diagnosis.assumptions import GuardedModel

_MOST_GUARDED = 4_000  # lines, lanes and production steps, times periods
_MOST_DEMANDS_NAMED = 4
_MOST_REMEDIES = 3
_MOST_TRIED = 6
_WHAT_REMAINS = {
    True: "",
    False: " Other conflicts remain.",
    None: " There was no time to look for other conflicts.",
}
_DEFAULTS = SolveOptions()


def diagnose(problem: Problem, options: SolveOptions = _DEFAULTS) -> Diagnosis:
    """For a problem that the engine has proven to have no plan."""
    oracle, whole = Oracle(options), what_can_fail(problem)
    failing = one_corner(first_failure(whole, oracle), oracle)
    if oracle.feasible(failing):
        raise ValueError("The problem has a plan: there is nothing to diagnose.")
    conflict = _conflict(failing, oracle)
    minimal = not oracle.undecided
    book = Book(serving(failing, (row for member in conflict for row in member.demand)))
    return Diagnosis(
        conflict=tuple(as_value(book, member) for member in conflict),
        summary=summary(book, conflict),
        relaxation=_relaxation(whole, failing, conflict, oracle),
        minimal=minimal,
    )


def _conflict(problem: Problem, oracle: Oracle) -> list[Member]:
    limits = sorted(terms_and_limits(problem), key=lambda member: member.kind)
    demands = _demands(problem.master.demand)

    def fails(held: Sequence[Member]) -> bool:
        waived = {*limits, *demands}.difference(held)
        return oracle.fails(relaxed(problem, dict.fromkeys(waived)))

    held = limits
    # A core is only sufficient, and it may name a price break where a buyer expects the MOQ.
    if model := _guarded(problem, limits):
        for _, run in groupby(limits, key=lambda member: member.kind):
            of_kind = set(run)
            rest = [member for member in held if member not in of_kind]
            if model.core(rest, oracle.seconds_left / 20) is not None:
                held = rest
        core = model.core(held, oracle.seconds_left / 10)
        held = core if core is not None and fails([*core, *demands]) else limits
    return sorted(shrink([*held, *demands], fails), key=lambda m: (m.kind is Kind.DEMAND, m.kind))


def _demands(rows: Sequence[Demand]) -> list[Member]:
    """A member for each item and site; or for each item, or one for all, if those are many."""
    groups: dict[tuple[str, ...], list[Demand]] = {}
    for detail in (2, 1, 0):
        groups = defaultdict(list)
        for row in rows:
            groups[(row.item, row.site)[:detail]].append(row)
        if len(groups) <= _MOST_DEMANDS_NAMED:
            break
    return [Member(Kind.DEMAND, tuple(group)) for group in groups.values()]


def _is_small(problem: Problem) -> bool:
    master = problem.master
    lines = {line for rule in problem.rules for line in rule.lines}
    ways = len(lines) + len(master.lanes) + len(master.production)
    return ways * master.settings.periods <= _MOST_GUARDED


def _guarded(problem: Problem, members: Sequence[Member]) -> "GuardedModel | None":
    from planning.engine.diagnosis.assumptions import GuardedModel

    return GuardedModel(problem, members) if members and _is_small(problem) else None


def _relaxation(whole: Problem, failing: Problem, conflict: list[Member], oracle: Oracle) -> str:
    """One change that gives a plan, if there is one; else the fewest that do together."""
    places = {(row.item, row.site) for row in failing.master.demand}
    corner = [row for row in whole.master.demand if (row.item, row.site) in places]
    narrower = len(corner) < len(whole.master.demand) and not _is_small(whole)
    scope = serving(whole, corner) if narrower else whole
    demands, undecided = [member for member in conflict if member.demand], oracle.undecided
    alone = _each_alone(scope, [member for member in conflict if not member.demand], oracle)
    together = [] if alone else _together(scope, oracle)
    if not alone and not together:
        alone = _each_alone(scope, demands, oracle)
    if not alone and not together:
        scope, alone = failing, _each_alone(failing, conflict, oracle)
    if not (first := together or alone[:1]):
        return "No relaxation was found in the time allowed."
    book, changes = Book(scope), {slack.member: slack.change for slack in first}
    later = None if together else earliest_date(scope, demands, oracle)
    enough = scope is whole or oracle.feasible(relaxed(whole, changes))
    said = [remedy(book, slack) for slack in first]
    if len(said) > 1:
        text = (
            f"No one change would do. It takes {listed([s.rstrip(',') for s in said], len(said))}."
        )
    else:
        text = sentence(f"{said[0]} would {'do' if enough else 'clear this conflict'}")
    others = [remedy(book, slack).rstrip(",") for slack in alone[1:_MOST_REMEDIES]]
    others += [f"putting that demand off until {day(later)}"] if later else []
    text += "".join(f" So would {other}." for other in others)
    hurried = " Time ran out, so less may do." if oracle.undecided > undecided else ""
    return text + hurried + _WHAT_REMAINS[enough]


def _each_alone(problem: Problem, members: Sequence[Member], oracle: Oracle) -> list[Slack]:
    likeliest = sorted(members, key=lambda member: -member.kind)[:_MOST_TRIED]
    found = (least_slack(problem, member, {}, oracle) for member in likeliest)
    return sorted(filter(None, found), key=lambda slack: slack.share)


def _together(problem: Problem, oracle: Oracle) -> list[Slack]:
    """The fewest members that must give, each then tightened to the least that it must."""
    model = _guarded(problem, terms_and_limits(problem))
    fewest = model.fewest_to_ease(oracle.seconds_left / 4) if model else None
    changes, found = dict.fromkeys(fewest or ()), []
    for member in fewest or ():
        if (slack := least_slack(problem, member, changes, oracle)) is None:
            return []
        changes[member] = slack.change
        found.append(slack)
    return found
