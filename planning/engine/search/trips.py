"""Finds goods that leave a site only to come back to it."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from planning.engine.draft import NOISE
from planning.engine.instance import Instance
from planning.engine.instance.parts import Floats

Stop = tuple[int, int]  # a node in a period


class Trip(NamedTuple):
    shipments: tuple[tuple[int, int], ...]  # a lane, and the period in which it leaves
    quantity: float


def round_trip(instance: Instance, run: Floats, levels: Floats, lanes: list[int]) -> Trip | None:
    leaving: dict[Stop, list[tuple[Stop, Trip]]] = defaultdict(list)
    for row, period in np.argwhere(run[lanes] > NOISE).tolist():
        lane, leg = instance.activities[lanes[row]], (lanes[row], period)
        onward = (lane.node, lane.arrival[period]), Trip((leg,), run[leg])
        leaving[lane.inputs[0][0], period].append(onward)
    for (home, _), departures in list(leaving.items()):
        paths = dict(departures)
        stops = list(paths)
        for node, period in stops:
            path, ways = paths[node, period], list(leaving.get((node, period), ()))
            if node == home:
                return path
            spare = levels[node, period] - instance.safety[node] + NOISE
            if spare >= instance.step[node] and period + 1 < instance.periods:
                ways.append(((node, period + 1), Trip((), spare)))
            for stop, way in ways:
                if stop not in paths:
                    least = min(path.quantity, way.quantity)
                    paths[stop] = Trip(path.shipments + way.shipments, least)
                    stops.append(stop)
    return None
