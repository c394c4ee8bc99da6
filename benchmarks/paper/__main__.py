"""Reproduces the paper's tables, checks our engine against them, and adds the verifier.

    python -m benchmarks.paper [--plot FILE]

The exit status is 1 if a figure differs, or if a wrong term reaches a plan.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from benchmarks.paper.arms import engine_alone, verified
from benchmarks.paper.instances import ORDER_SIZES, Instance, draw_instances
from benchmarks.paper.tables import (
    FIRST_TABLE,
    SECOND_TABLE,
    Results,
    first_table,
    intervals,
    second_table,
)

_HUNDREDTH_OF_A_CENT = 1e-4


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.paper", description=__doc__)
    parser.add_argument("--plot", type=Path, help="write the plot of regret here (PNG or SVG)")
    arguments = parser.parse_args()
    instances = list(draw_instances())
    paper = Results.of([(one, one.best_schedule(one.misread)) for one in instances])
    faults = _first_table(paper) + _second_table(instances, paper) + _engine(instances, paper)
    ours, let_through = _verifier(instances)
    if arguments.plot:
        from benchmarks.paper.plot import plot_regret

        arms = {"Extraction only (the paper)": paper.regret, "With our verifier": ours.regret}
        plot_regret(arms, arguments.plot)
    return int(faults + let_through > 0)


def _row(*cells: object) -> None:
    print("| " + " | ".join(f"{c:,.2f}" if isinstance(c, float) else str(c) for c in cells) + " |")


def _header(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    _row(*columns)
    _row(*["---"] * len(columns))


def _first_table(paper: Results) -> int:
    _header("The paper's first table", "Measure", "Published", "Computed", "95% interval")
    computed, spans = first_table(paper), intervals(paper)
    for name, (published, _) in FIRST_TABLE.items():
        _row(name, float(published), computed[name], "{:,.2f} to {:,.2f}".format(*spans[name]))
    return _report_differences(sum(computed[name] != row[0] for name, row in FIRST_TABLE.items()))


def _second_table(instances: Sequence[Instance], paper: Results) -> int:
    columns = "MOQ", "Lead time", "Instances", "Mean regret", "Median regret", "Violations, %"
    _header("The paper's second table", *columns)
    computed = second_table(instances, paper)
    for pattern, figures in computed.items():
        _row(*pattern, *figures)
    return _report_differences(sum(computed.get(key) != row for key, row in SECOND_TABLE.items()))


def _report_differences(rows: int) -> int:
    print(f"\nRows that differ from the paper: {rows}")
    return rows


def _engine(instances: Sequence[Instance], paper: Results) -> int:
    equal = 0
    for instance, optimum in zip(instances, paper.optimal, strict=True):
        run = engine_alone(instance)
        assert run.schedule
        costs = run.cost, instance.executed_cost(run.schedule)
        same = all(abs(cost - optimum) < _HUNDREDTH_OF_A_CENT for cost in costs)
        equal += same and set(run.schedule) <= set(ORDER_SIZES)
    print(f"\nOur engine equals the enumerated optimum on {equal} of {len(instances)}.")
    return len(instances) - equal


def _verifier(instances: Sequence[Instance]) -> tuple[Results, int]:
    runs = [(one, verified(one, wording)) for wording, one in enumerate(instances)]
    ours = Results.of([(one, run.schedule) for one, run in runs if run.schedule])
    wrong = [(one, run) for one, run in runs if one.misread != one.true]
    let_through = sum(run.terms not in (None, one.true) for one, run in runs)
    _header("With our verifier", "Measure", "Value")
    _row("Instances with an injected error", len(wrong))
    _row("Repaired, with no question", sum(r.terms == o.true and not r.questions for o, r in wrong))
    _row("Repaired, with a question", sum(r.terms == o.true and r.questions > 0 for o, r in wrong))
    _row("Stopped at the gate", sum(run.schedule is None for _, run in wrong))
    _row("Planned under a wrong term", let_through)
    needless = sum(run.questions > 0 for one, run in runs if one.misread == one.true)
    _row("Questions on instances with no error", needless)
    _row("Plans with an MOQ violation", f"{ours.violated.sum()} of {len(ours.violated)}")
    _row("Mean regret", abs(float(ours.regret.mean())))
    _row("Maximum regret", abs(float(ours.regret.max())))
    return ours, let_through


if __name__ == "__main__":
    sys.exit(main())
