"""Runs the planning engine on case folders, beside the one-piece MILP and lot-for-lot MRP.

    python -m benchmarks.engine CASE... [--time-limit SECONDS] [--methods METHOD...]

Methods: engine (files to cards, then once more after one part's MOQ rises by half), mrp, and the
one-piece model in cp-sat, scip or highs. Each runs in a fresh process, so that start-up counts
and peak memory is its own. Every plan with whole quantities is replayed.
"""

import argparse
import json
import multiprocessing
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path

from contracts.domain.rules import MinimumRule
from planning.domain.outcome import Outcome
from planning.domain.plan import Plan
from planning.domain.problem import Problem, SolveOptions
from planning.engine import solve
from planning.engine.replay import replay
from planning.pipeline import NoPlanError, load_case, plan_report, problem_of, run_case, verify

METHODS = ("engine", "mrp", "cp-sat", "scip", "highs")
_RISE = Decimal("1.5")
_ROW = "{:<16} {:<8} {:>16} {:>7} {:>8} {:>7}  {}"


@dataclass(frozen=True)
class Measure:
    seconds: float
    cost: float | None = None
    bound: float | None = None
    remark: str = ""


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.engine",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("cases", nargs="+", type=Path)
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--time-limit", type=float, default=60.0, help="for the engine")
    parser.add_argument("--work-limit", type=int, help="for the engine, in place of the clock")
    parser.add_argument("--baseline-limit", type=float, default=60.0, help="for a one-piece solver")
    parser.add_argument("--checker", type=Path, help="a script that takes a case and a plan's JSON")
    arguments = parser.parse_args()
    print(_ROW.format("case", "method", "cost", "gap", "seconds", "peak MB", ""))
    for folder in arguments.cases:
        for method in arguments.methods:
            limit = arguments.time_limit if method == "engine" else arguments.baseline_limit
            options = SolveOptions(time_limit=limit, work_limit=arguments.work_limit)
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                row = process.submit(_row, folder, method, options, arguments.checker)
                print(row.result(), flush=True)


def _row(folder: Path, method: str, options: SolveOptions, checker: Path | None) -> str:
    if method == "engine":
        found = _engine(folder, options, checker)
    else:
        found = _baseline(folder, method, options.time_limit)
    cost = "no plan" if found.cost is None else f"{found.cost:,.2f}"
    gap = f"{1 - found.bound / found.cost:.2%}" if found.cost and found.bound else ""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak // (2**20 if sys.platform == "darwin" else 2**10)
    return _ROW.format(
        folder.name, method, cost, gap, f"{found.seconds:.1f}", megabytes, found.remark
    )


def _engine(folder: Path, options: SolveOptions, checker: Path | None) -> Measure:
    began, cpu = time.perf_counter(), time.process_time()
    case = load_case(folder)
    try:
        outcome = run_case(case, options)
    except NoPlanError as error:
        return Measure(time.perf_counter() - began, remark=str(error))
    in_all, cpu = time.perf_counter() - began, time.process_time() - cpu
    if outcome.plan is None or outcome.replay is None:
        return Measure(outcome.seconds.solve, remark=outcome.status)
    remarks = [
        f"files to cards {in_all:.1f} s ({cpu:.1f} s of CPU)",
        _solved_again(problem_of(case, outcome.verdict), outcome.plan, options),
        *([_checked(checker, folder, outcome)] if checker else ()),
    ]
    bound = None if outcome.lower_bound is None else float(outcome.lower_bound)
    cost = float(outcome.replay.cost.total)
    return Measure(outcome.seconds.solve, cost, bound, "; ".join(remarks))


def _solved_again(problem: Problem, plan: Plan, options: SolveOptions) -> str:
    """After the MOQ rises on the line that is ordered most often."""
    busiest = [line for line, _ in Counter(order.line for order in plan.orders).most_common(1)]
    rules = tuple(
        replace(rule, least=rule.least * _RISE)
        if isinstance(rule, MinimumRule) and list(rule.lines) == busiest
        else rule
        for rule in problem.rules
    )
    if rules == problem.rules:
        return "no MOQ to raise"
    changed, began, cpu = replace(problem, rules=rules), time.perf_counter(), time.process_time()
    again = solve(changed, options, start_from=(problem, plan)).plan
    seconds, cpu = time.perf_counter() - began, time.process_time() - cpu
    verdict = "no plan" if again is None else _verdict(changed, again)
    return f"solved again in {seconds:.2f} s ({cpu:.2f} s of CPU, {verdict})"


def _checked(checker: Path, folder: Path, outcome: Outcome) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch) / "plan.json"
        report.write_text(json.dumps(plan_report(outcome)))
        done = subprocess.run([sys.executable, checker, folder, report], capture_output=True)
    return "the checker passes it" if done.returncode == 0 else "THE CHECKER FAILS IT"


def _baseline(folder: Path, method: str, limit: float) -> Measure:
    from benchmarks import engine_baselines as baselines

    case = load_case(folder)
    problem, began = problem_of(case, verify(case)), time.perf_counter()
    bound: float | None
    if method in ("scip", "highs"):
        try:
            cost, bound = baselines.one_piece_milp(problem, method, limit)
        except baselines.NotModelledError as error:
            return Measure(0, remark=str(error))
        return Measure(time.perf_counter() - began, cost, bound, "continuous flows")
    if method == "mrp":
        plan, bound = baselines.lot_for_lot(problem), None
    else:
        plan, bound = baselines.one_piece_cp_sat(problem, limit)
    seconds = time.perf_counter() - began
    if plan is None:
        return Measure(seconds)
    return Measure(seconds, float(replay(problem, plan).cost.total), bound, _verdict(problem, plan))


def _verdict(problem: Problem, plan: Plan) -> str:
    faults = len(replay(problem, plan).violations)
    return f"{faults} violations" if faults else "valid"


if __name__ == "__main__":
    main()
