"""The geometry of the plan's pictures. Templates turn it into SVG."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from datetime import date
from statistics import fmean
from typing import Generic, NamedTuple, TypeVar

import networkx

Node = TypeVar("Node", bound=Hashable)

_LEFT, _RIGHT, _TOP, _BOTTOM = 58, 592, 10, 150
_DATE_LABELS = 6
_LABELLED_SHARE = 0.92  # a date further right would run off the chart
BOX_WIDTH, BOX_HEIGHT = 200, 36
_COLUMN, _ROW, _MARGIN = 280, 44, 4


class Bar(NamedTuple):
    x: float
    y: float
    width: float
    height: float


@dataclass(frozen=True, slots=True)
class StockChart:
    bars: list[Bar]  # demand
    line: str  # closing stock
    safety: float | None
    levels: list[tuple[float, float]]  # a height and its value
    days: list[tuple[float, date]]


def stock_chart(
    closing: Sequence[float], demand: Sequence[float], safety: float, starts: Sequence[date]
) -> StockChart:
    step = _round_step(max(*closing, *demand, safety, 1) - min(*closing, 0))
    low = step * math.floor(min(*closing, 0) / step)
    high = step * math.ceil(max(*closing, *demand, safety, 1) / step)
    slot = (_RIGHT - _LEFT) / len(starts)
    last_label = math.ceil(len(starts) * _LABELLED_SHARE)

    def y(value: float) -> float:
        return round(_BOTTOM - (value - low) / (high - low) * (_BOTTOM - _TOP), 1)

    def x(period: float) -> float:
        return round(_LEFT + slot * period, 1)

    values = (low + step * level for level in range(round((high - low) / step) + 1))
    return StockChart(
        bars=[
            Bar(x(period + 0.15), y(amount), round(slot * 0.7, 1), round(y(0) - y(amount), 1))
            for period, amount in enumerate(demand)
            if amount > 0
        ],
        line=" ".join(f"{x(at)},{y(v)} {x(at + 1)},{y(v)}" for at, v in enumerate(closing)),
        safety=y(safety) if safety else None,
        levels=[(y(value), value) for value in values],
        days=[(x(at), starts[at]) for at in range(0, last_label, -(-len(starts) // _DATE_LABELS))],
    )


def _round_step(span: float) -> float:
    power = 10.0 ** math.floor(math.log10(span / 4))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= span / 4)


@dataclass(frozen=True, slots=True)
class Graph(Generic[Node]):
    width: int
    height: int
    places: dict[Node, tuple[int, int]]
    curves: dict[tuple[Node, Node], str]


def layered(edges: Sequence[tuple[Node, Node]]) -> Graph[Node]:
    """Left to right, each node in the column before its nearest successor. Loops share a column."""
    graph = networkx.DiGraph(edges)
    loops = networkx.condensation(graph)
    columns = [
        [node for loop in generation for node in loops.nodes[loop]["members"]]
        for generation in networkx.topological_generations(loops.reverse())
    ]
    rows = max(map(len, columns), default=0)
    places: dict[Node, tuple[int, int]] = {}
    for depth, column in enumerate(columns):
        pulls: dict[Node, list[int]] = defaultdict(list)
        for node in column:
            pulls[node] = [places[after][1] for after in graph[node] if after in places] or [0]
        pitch = _ROW * rows / len(column)
        for row, node in enumerate(sorted(column, key=lambda n: (fmean(pulls[n]), str(n)))):
            top = round(pitch * (row + 0.5) - BOX_HEIGHT / 2)
            places[node] = (_MARGIN + _COLUMN * (len(columns) - 1 - depth), top)
    return Graph(
        width=_COLUMN * (len(columns) - 1) + BOX_WIDTH + 2 * _MARGIN,
        height=_ROW * rows,
        places=places,
        curves={edge: _curve(places[edge[0]], places[edge[1]]) for edge in edges},
    )


def _curve(start: tuple[int, int], end: tuple[int, int]) -> str:
    (x1, y1), (x2, y2) = (start[0] + BOX_WIDTH, start[1]), end
    y1, y2, bend = y1 + BOX_HEIGHT // 2, y2 + BOX_HEIGHT // 2, (_COLUMN - BOX_WIDTH) // 2
    return f"M{x1},{y1} C{x1 + bend},{y1} {x2 - bend},{y2} {x2},{y2}"
