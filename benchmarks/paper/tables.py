"""The paper's two tables: as published, and as computed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from benchmarks.paper.instances import Instance, Schedule

_RESAMPLES = 2000
_ROUNDING = 1e-9


@dataclass(frozen=True, slots=True)
class Results:
    """One entry for each instance that got a plan."""

    optimal: NDArray[np.float64]
    executed: NDArray[np.float64]
    violated: NDArray[np.bool_]

    @classmethod
    def of(cls, runs: Sequence[tuple[Instance, Schedule]]) -> "Results":
        return cls(
            np.array([one.executed_cost(one.best_schedule(one.true)) for one, _ in runs]),
            np.array([one.executed_cost(schedule) for one, schedule in runs]),
            np.array([one.breaks_the_moq(schedule) for one, schedule in runs], dtype=bool),
        )

    @property
    def regret(self) -> NDArray[np.float64]:
        return self.executed - self.optimal

    def at(self, rows: NDArray[np.int64] | NDArray[np.bool_]) -> "Results":
        return Results(self.optimal[rows], self.executed[rows], self.violated[rows])


Measure = Callable[[Results], float | np.floating | np.integer]


def _when_violated(results: Results) -> NDArray[np.float64]:
    return results.regret[results.violated] if results.violated.any() else np.zeros(1)


FIRST_TABLE: dict[str, tuple[float, Measure]] = {
    "Instances with an MOQ violation": (83, lambda r: r.violated.sum()),
    "Mean optimal cost": (2636.13, lambda r: r.optimal.mean()),
    "Mean executed cost": (2778.46, lambda r: r.executed.mean()),
    "Mean regret": (142.33, lambda r: r.regret.mean()),
    "Mean regret over mean optimal cost, %": (
        5.40,
        lambda r: 100 * r.regret.sum() / r.optimal.sum(),
    ),
    "Median regret": (0.00, lambda r: np.median(r.regret)),
    "90th percentile regret": (587.74, lambda r: np.percentile(r.regret, 90)),
    "95th percentile regret": (955.83, lambda r: np.percentile(r.regret, 95)),
    "99th percentile regret": (1569.61, lambda r: np.percentile(r.regret, 99)),
    "Maximum regret": (2242.22, lambda r: r.regret.max()),
    "Instances with regret, %": (27.2, lambda r: 100 * (r.regret > _ROUNDING).mean()),
    "Mean regret after a violation": (523.68, lambda r: _when_violated(r).mean()),
    "90th percentile after a violation": (1418.43, lambda r: np.percentile(_when_violated(r), 90)),
}

# By how the MOQ and the lead time were read: instances, mean and median regret, violations in %.
SECOND_TABLE = {
    ("equal", "equal"): (265, 0.00, 0.00, 0.0),
    ("equal", "over"): (21, 160.93, 42.68, 0.0),
    ("equal", "under"): (70, 242.74, 12.25, 0.0),
    ("over", "equal"): (21, 102.53, 9.71, 0.0),
    ("over", "over"): (4, 699.87, 758.18, 0.0),
    ("over", "under"): (7, 280.04, 209.44, 0.0),
    ("under", "equal"): (83, 343.02, 0.00, 71.1),
    ("under", "over"): (5, 467.75, 0.00, 80.0),
    ("under", "under"): (24, 544.70, 214.57, 83.3),
}


def first_table(results: Results) -> dict[str, float]:
    return {name: round(float(measure(results)), 2) for name, (_, measure) in FIRST_TABLE.items()}


def intervals(results: Results, seed: int = 0) -> dict[str, tuple[float, float]]:
    """95% percentile bootstrap intervals, resampling whole instances."""
    size = len(results.optimal)
    draws = np.random.default_rng(seed).integers(0, size, (_RESAMPLES, size))
    samples = [results.at(rows) for rows in draws]
    found = {}
    for name, (_, measure) in FIRST_TABLE.items():
        low, high = np.percentile([float(measure(sample)) for sample in samples], [2.5, 97.5])
        found[name] = float(low), float(high)
    return found


def second_table(
    instances: Sequence[Instance], results: Results
) -> dict[tuple[str, str], tuple[int, float, float, float]]:
    patterns = [
        (
            _relation(one.misread.moq, one.true.moq),
            _relation(one.misread.lead_time, one.true.lead_time),
        )
        for one in instances
    ]
    table = {}
    for pattern in sorted(set(patterns)):
        group = results.at(np.array([found == pattern for found in patterns]))
        mean, median = float(group.regret.mean()), float(np.median(group.regret))
        share = 100 * float(group.violated.mean())
        table[pattern] = len(group.regret), round(mean, 2), round(median, 2), round(share, 1)
    return table


def _relation(read: int, true: int) -> str:
    return "under" if read < true else "over" if read > true else "equal"
