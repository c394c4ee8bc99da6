"""Times the replay, the cards and a diagnosis on case folders, beside the solve itself.

    python -m benchmarks.explanations CASE... [--time-limit SECONDS]

For the diagnosis, each case is made infeasible in two ways, with no limit on its lanes and no
emergency buying of what it makes: its costliest part is capped at one unit a month and cannot be
bought in an emergency; and its resources, if it has any, are halved.
"""

import argparse
import resource
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import TypeVar

from contracts.domain.rules import CapRule, Origin, Rule
from contracts.domain.values import Field, Window
from planning.domain.master import Resource
from planning.domain.plan import Plan
from planning.domain.problem import Problem, SolveOptions
from planning.engine import solve
from planning.engine.cards import explain
from planning.engine.diagnosis import diagnose
from planning.engine.replay import replay
from planning.pipeline import load_case, problem_of, verify

T = TypeVar("T")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.explanations", description=__doc__)
    parser.add_argument("cases", nargs="+", type=Path)
    parser.add_argument(
        "--time-limit", type=float, default=30.0, help="for each solve and diagnosis"
    )
    arguments = parser.parse_args()
    for folder in arguments.cases:
        print(folder.name)
        case = load_case(folder)
        _measure(problem_of(case, verify(case)), SolveOptions(time_limit=arguments.time_limit))


def _measure(problem: Problem, options: SolveOptions) -> None:
    plan = _timed("solve", lambda: solve(problem, options)).plan
    if plan is None:
        print("  no plan in that time")
        return
    _timed("replay", lambda: replay(problem, plan))
    explanation = _timed("cards", lambda: explain(problem, plan))
    print(f"    {len(explanation.cards):,} cards, {len(explanation.costliest)} terms ranked")
    for name, broken in _made_infeasible(problem, plan):
        diagnosis = _timed(f"diagnosis ({name})", partial(diagnose, broken, options))
        print(f"    minimal: {diagnosis.minimal}. {diagnosis.summary} {diagnosis.relaxation}")


def _timed(name: str, work: Callable[[], T]) -> T:
    wall, processor = time.perf_counter(), time.process_time()
    result = work()
    seconds = f"{time.perf_counter() - wall:.1f} s ({time.process_time() - processor:.1f} s of CPU)"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    print(f"  {name}: {seconds}, peak so far {peak:,} MB", flush=True)
    return result


def _made_infeasible(problem: Problem, plan: Plan) -> Iterator[tuple[str, Problem]]:
    master, spend = problem.master, Counter[str]()
    for order in plan.orders:
        spend[order.item] += int(order.amount)
    made = {step.item for step in master.production}

    def changed(strict: set[str], resources: tuple[Resource, ...], *added: Rule) -> Problem:
        items = (replace(i, emergency_cost=None) if i.item in strict else i for i in master.items)
        lanes = tuple(replace(lane, capacity=None) for lane in master.lanes)
        tables = replace(master, items=tuple(items), lanes=lanes, resources=resources)
        return replace(problem, master=tables, rules=(*problem.rules, *added))

    for part, _ in spend.most_common(1):
        lines = dict.fromkeys(ln for rule in problem.rules for ln in rule.lines if ln.item == part)
        origin = Origin("tight", Field.CAPACITY, "The cap of 1 unit a month", "", "supposed")
        cap = CapRule(origin=origin, lines=tuple(lines), amount=Decimal(1), per=Window.MONTH)
        yield "cap", changed({part, *made}, (), cap)
    if halved := tuple(replace(row, capacity=row.capacity // 2) for row in master.resources):
        yield "resource", changed(made, halved)


if __name__ == "__main__":
    main()
