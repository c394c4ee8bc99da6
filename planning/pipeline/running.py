"""One run: verify, stop at the gate or solve, replay, and explain or diagnose."""

from dataclasses import replace
from time import perf_counter

from contracts.domain.rules import DateRange
from planning.domain.horizon import Horizon
from planning.domain.outcome import Case, Outcome, Seconds, Status
from planning.domain.plan import Plan, Solution, SolveStatus
from planning.domain.problem import Monitor, Problem, SolveOptions
from planning.engine import solve
from planning.engine.replay import replay
from planning.pipeline.defaults import UNWATCHED, USUAL_OPTIONS
from planning.pipeline.infeasible import at_the_gate
from planning.pipeline.verifying import Verified, problem_of, verified

_MOST_FAULTS_NAMED = 3


class NoPlanError(Exception):
    """The run ended with neither a plan nor a proof that there is none."""


class OutOfTimeError(NoPlanError):
    pass


class CancelledError(NoPlanError):
    pass


class BrokenPlanError(NoPlanError):
    """The solver's plan failed its replay, so it is withheld."""


def run_case(
    case: Case,
    options: SolveOptions = USUAL_OPTIONS,
    monitor: Monitor = UNWATCHED,
    *,
    start_from: tuple[Problem, Plan] | None = None,
) -> Outcome:
    began = perf_counter()
    checked = verified(case, monitor)
    verdict, horizon = checked.verdict, Horizon.of(case.master.settings)
    outcome = Outcome(
        Status.NEEDS_REVIEW,
        verdict,
        notices=(*case.notices, *_reading_notices(case), *verdict.notices),
        seconds=Seconds(read=case.read_seconds, verify=perf_counter() - began),
        horizon=DateRange(horizon.starts[0], horizon.last_day),
    )
    if verdict.blocked:
        monitor.report("gate", "Stopped: a question must be answered before there can be a plan")
        return outcome
    stop_if_cancelled(monitor)
    monitor.report("solve", "Searching for the cheapest plan that keeps every term")
    problem, began = problem_of(case, verdict), perf_counter()
    solution = solve(problem, options, monitor, start_from=start_from)
    seconds, began = replace(outcome.seconds, solve=perf_counter() - began), perf_counter()
    if solution.status is SolveStatus.CANCELLED:
        raise CancelledError("The run was cancelled.")
    if solution.status is SolveStatus.INFEASIBLE:
        outcome = _diagnosed(outcome, checked, problem, options, monitor)
    else:
        outcome = _planned(outcome, problem, solution, options, monitor)
    return replace(outcome, seconds=replace(seconds, explain=perf_counter() - began))


def stop_if_cancelled(monitor: Monitor) -> None:
    if monitor.cancelled():
        raise CancelledError("The run was cancelled.")


def _reading_notices(case: Case) -> list[str]:
    return [f"{r.document.name}: {notice}" for r in case.readings for notice in r.notices]


def _planned(
    outcome: Outcome, problem: Problem, solution: Solution, options: SolveOptions, monitor: Monitor
) -> Outcome:
    from planning.engine.cards import explain

    if solution.plan is None:
        raise OutOfTimeError(
            f"No plan was found in {options.time_limit:g} seconds, though one may exist. "
            "Run again with a longer time limit."
        )
    monitor.report("replay", "Replaying the plan against every term, without the solver")
    played = replay(problem, solution.plan)
    if played.violations:
        faults = " ".join(fault.text for fault in played.violations[:_MOST_FAULTS_NAMED])
        raise BrokenPlanError(f"The plan failed its replay and is withheld. {faults}")
    stop_if_cancelled(monitor)
    monitor.report("explain", "Writing a decision card for each order")
    return replace(
        outcome,
        status=Status.PLANNED,
        plan=solution.plan,
        replay=played,
        lower_bound=solution.lower_bound,
        optimal=solution.optimal,
        explanation=explain(problem, solution.plan),
    )


def _diagnosed(
    outcome: Outcome, checked: Verified, problem: Problem, options: SolveOptions, monitor: Monitor
) -> Outcome:
    from planning.engine.diagnosis import diagnose

    monitor.report("diagnose", "No plan keeps every term: looking for the smallest conflict")
    diagnosis = diagnose(problem, options)
    stop_if_cancelled(monitor)
    return at_the_gate(replace(outcome, diagnosis=diagnosis), checked)
