"""A floor under what lot sizes must cost one node: a backward dynamic programme on a grid.

The state is cumulative supply, rounded down to the grid. Every rounding favours the plan, and
terms that span orders are left out, so no real choice of orders costs less than the result.
"""

from typing import NamedTuple

import numpy as np

from planning.engine.instance.parts import Floats, Ints
from planning.engine.search.compiled import compiled, inlined

ARRIVAL, FIXED, LEAST, MOST, PACK, EACH = range(6)  # of an option: one band in one slot
NEED, SURPLUS, OUTSIDE, LACK = range(4)  # of a period: its requirement, and three unit prices

_SHORTEST, _LONGEST, _STRIDE, _START, _SLOPE = range(5)  # an option, in steps of the grid


class Cover(NamedTuple):
    """The floor, and the choices that reach it."""

    cost: float
    ordered: Floats  # by option
    outside: Floats  # supply from elsewhere, by period
    balance: Floats  # supply less need, by period


def cheapest_cover(options: Floats, periods: Floats, cells: int) -> Cover:
    """Options are in order of arrival. No price may be negative."""
    need = periods[:, NEED].max()
    span = need + min(options[:, LEAST].max() + options[:, PACK].max(), need)
    width, on_grid = _grid(options[:, PACK], span / cells)
    size, stages = int(span / width) + 2, len(options) + len(periods)
    least, most, pack, each = options[:, [LEAST, MOST, PACK, EACH]].T
    shortest = np.maximum(np.floor(least / width + 1e-9), 1)
    moves = np.column_stack(
        [
            shortest,
            np.clip(np.ceil(most / width - 1e-9), shortest, shortest + size),
            np.round(pack / width) if on_grid else np.ones(len(options)),
            options[:, FIXED] + each * (least if on_grid else (shortest - 1) * width),
            each * width,
        ]
    )
    # Rounded down, supply is short by up to a step from outside, and another from orders.
    balance = np.arange(size) * width - periods[:, [NEED]]
    lack = (-balance - width * (1 if on_grid else 2)).clip(min=0)
    stay = periods[:, [SURPLUS]] * balance.clip(min=0) + periods[:, [LACK]] * lack
    arrival, jump = options[:, ARRIVAL].astype(np.int64), periods[:, OUTSIDE] * width
    steps, queue = np.zeros((stages, size), dtype=np.int64), np.zeros(size, dtype=np.int64)
    values = np.zeros((2, size))
    _backward(moves, arrival, stay, jump, values[0], values[1], steps, queue)

    taken = np.zeros(stages)
    _forward(steps, taken)
    closings = np.searchsorted(arrival, np.arange(len(periods)), "right") + np.arange(len(periods))
    reached = np.cumsum(taken)[closings] * width - periods[:, NEED]
    # Rounding can put off a step of outside supply to a period in which it is dearer.
    cost = values[0, 0] - np.diff(jump).clip(min=0).sum()
    return Cover(float(cost), np.delete(taken, closings) * width, taken[closings] * width, reached)


def warm_up() -> None:
    """Loads the machine code, or on the very first use compiles it."""
    cheapest_cover(np.array([[0.0, 0, 1, 1, 1, 0]]), np.ones((1, LACK + 1)), 1)


def _grid(packs: Floats, finest: float) -> tuple[float, bool]:
    """A width that divides every pack, if one is near what is asked for."""
    if (packs == packs.round()).all():
        common = float(np.gcd.reduce(packs.astype(np.int64)))
        if common >= finest / 2:
            return common / max(int(common / finest), 1), True
    return finest, False


@inlined
def _order(move: Floats, value: Floats, best: Floats, steps: Ints, queue: Ints) -> None:
    """The best order from each state, by a sliding minimum over each class of the stride."""
    size, slope, stride = len(value), move[_SLOPE], int(move[_STRIDE])
    shortest, longest = int(move[_SHORTEST]), int(move[_LONGEST])
    for state in range(size):  # an order that overshoots the grid ends at its top
        beyond = max(size - 1 - state, shortest)
        cost = move[_START] + slope * (beyond - shortest) + value[size - 1]
        if beyond <= longest and cost < best[state]:
            best[state], steps[state] = cost, beyond
    for top in range(max(size - stride, shortest), size):
        head = tail = 0
        for end in range(top, shortest - 1, -stride):
            worth = value[end] + slope * end
            while tail > head and value[queue[tail - 1]] + slope * queue[tail - 1] >= worth:
                tail -= 1
            queue[tail], state = end, end - shortest
            tail += 1
            while queue[head] > state + longest:
                head += 1
            cost = move[_START] + slope * (queue[head] - end) + value[queue[head]]
            if cost < best[state]:
                best[state], steps[state] = cost, queue[head] - state


@compiled
def _backward(
    moves: Floats,
    arrival: Ints,
    stay: Floats,
    jump: Floats,
    value: Floats,
    best: Floats,
    steps: Ints,
    queue: Ints,
) -> None:
    option, size = len(moves) - 1, len(value)
    for period in range(len(stay) - 1, -1, -1):
        stage = option + period + 1
        for state in range(size - 1, -1, -1):
            value[state] += stay[period, state]
            if state + 1 < size and value[state + 1] + jump[period] < value[state]:
                value[state] = value[state + 1] + jump[period]
                steps[stage, state] = steps[stage, state + 1] + 1
            best[state] = value[state]
        while option >= 0 and arrival[option] == period:
            _order(moves[option], value, best, steps[option + period], queue)
            for state in range(size):
                value[state] = best[state]
            option -= 1


@compiled
def _forward(steps: Ints, taken: Floats) -> None:
    state = 0
    for stage in range(len(steps)):
        taken[stage] = steps[stage, state]
        state = min(state + steps[stage, state], steps.shape[1] - 1)
