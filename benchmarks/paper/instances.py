"""The paper's 500 one-item problems, and their exact optimum by enumeration."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

PERIODS = 5
ORDER_SIZES = (0, 50, 100, 150, 200, 300, 400, 450, 600)
MOQS, LEAD_TIMES = (50, 100, 150, 200), (1, 2, 3)
_MOQ_ERRORS, _LEAD_TIME_ERRORS = (0.30, 0.10), (0.25, 0.10)  # one step down, one step up

Schedule = tuple[int, ...]  # what is ordered in each period


class Terms(NamedTuple):
    moq: int
    lead_time: int


@dataclass(frozen=True, slots=True)
class Instance:
    demand: tuple[int, ...]
    true: Terms
    misread: Terms
    price: float
    emergency_price: float
    holding_cost: float

    def breaks_the_moq(self, schedule: Schedule) -> bool:
        return any(0 < quantity < self.true.moq for quantity in schedule)

    def executed_cost(self, schedule: Schedule) -> float:
        """The supplier lifts a small order to the true MOQ, and takes the true lead time."""
        lifted = [quantity and max(quantity, self.true.moq) for quantity in schedule]
        return float(self._costs(np.array([lifted], dtype=float), self.true.lead_time)[0])

    def best_schedule(self, terms: Terms) -> Schedule:
        """The first of the cheapest, among all 59,049 that keep these terms."""
        allowed = _schedules(terms.moq)
        return tuple(map(int, allowed[self._costs(allowed, terms.lead_time).argmin()]))

    def _costs(self, schedules: NDArray[np.float64], lead_time: int) -> NDArray[np.float64]:
        """An order that arrives after the horizon is still paid for."""
        costs: NDArray[np.float64] = schedules.sum(axis=1) * self.price
        stock = np.zeros(len(schedules))
        for period, demand in enumerate(self.demand):
            if period >= lead_time:
                stock += schedules[:, period - lead_time]
            costs += np.maximum(demand - stock, 0) * self.emergency_price
            stock = np.maximum(stock - demand, 0)
            costs += stock * self.holding_cost
        return costs


@cache
def _schedules(moq: int) -> NDArray[np.float64]:
    sizes = [size for size in ORDER_SIZES if not 0 < size < moq]
    return np.array(list(product(sizes, repeat=PERIODS)), dtype=float)


def draw_instances(count: int = 500, seed: int = 42) -> Iterator[Instance]:
    """The order of the draws is the paper's."""
    random = np.random.default_rng(seed)
    for _ in range(count):
        demand = tuple(random.integers(0, 81, size=PERIODS).tolist())
        lead_time, moq = int(random.integers(0, 3)), int(random.integers(0, 4))
        price = random.uniform(6, 12)
        premium, holding_cost = random.uniform(4, 12), random.uniform(0.02, 0.2)
        misread = Terms(
            _misread(MOQS, moq, random.random(), *_MOQ_ERRORS),
            _misread(LEAD_TIMES, lead_time, random.random(), *_LEAD_TIME_ERRORS),
        )
        true = Terms(MOQS[moq], LEAD_TIMES[lead_time])
        yield Instance(demand, true, misread, price, price + premium, holding_cost)


def _misread(levels: Sequence[int], level: int, chance: float, under: float, over: float) -> int:
    step = -1 if chance < under else 1 if chance < under + over else 0
    return levels[min(max(level + step, 0), len(levels) - 1)]
