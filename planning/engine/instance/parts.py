"""What an instance is made of. Periods, nodes, activities and channels are referred to by index."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contracts.domain.rules import Line
from planning.domain.master import Lane, ProductionStep
from planning.domain.problem import ApprovedAlternate

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

NEVER = -1  # the arrival period of what cannot be started or ordered


class Place(NamedTuple):
    item: str
    site: str


class Slot(NamedTuple):
    """The one order line that a channel may take in a period."""

    channel: int
    period: int


@dataclass(frozen=True, slots=True)
class Node:
    """An item at a site."""

    place: Place
    step: Fraction  # the least that can be made, moved or bought at once
    holding: Fraction
    emergency: Fraction | None
    backlog: Fraction | None  # None: it may never be late
    safety: Fraction
    decimals: int  # of its demand, stock and open orders


@dataclass(frozen=True, slots=True)
class Swap:
    """An approved alternate, standing in for a component in one parent's batches."""

    approval: ApprovedAlternate
    batch: int  # the activity that makes the parent
    parent: str
    each: Fraction  # of the component, in one of the parent


@dataclass(frozen=True, slots=True)
class Activity:
    """A way to supply a node from other nodes: production, a lane or a substitution."""

    row: ProductionStep | Lane | Swap
    node: int
    inputs: tuple[tuple[int, Fraction], ...]  # a node, and how much of it one unit takes
    step: Fraction
    arrival: tuple[int, ...]  # by the period in which it starts
    unit_cost: Fraction = Fraction(0)
    setup_cost: Fraction = Fraction(0)


@dataclass(frozen=True, slots=True)
class Limit:
    """A weighted sum of activities that may not exceed a capacity."""

    loads: tuple[tuple[int, Fraction], ...]
    capacity: Fraction
    each_period: bool = True  # otherwise once, over the whole plan


@dataclass(frozen=True, slots=True)
class Band:
    """A range of order sizes at one price, counted in packs, with both ends included."""

    fewest: int
    most: int
    price: Decimal
    conditions: tuple[int, ...] = ()  # minimum rules whose volume condition must have been met


@dataclass(frozen=True, slots=True)
class Offer:
    """What the MOQ, the multiple and the price tiers leave of the order sizes on one day."""

    pack: Fraction
    bands: tuple[Band, ...]

    def band_of(self, packs: int) -> Band | None:
        return next((band for band in self.bands if band.fewest <= packs <= band.most), None)


@dataclass(frozen=True, slots=True)
class Channel:
    """A supplier's line into a node. Its tuples run by order period."""

    line: Line
    node: int
    order_cost: Fraction
    offers: tuple[Offer | None, ...]
    due: tuple[dt.date | None, ...]
    arrival: tuple[int, ...]


class Kind(Enum):
    CAP = auto()
    COMMITMENT = auto()
    REBATE = auto()


@dataclass(frozen=True, slots=True)
class Quota:
    """One calendar window of a cap, a commitment or a rebate."""

    kind: Kind
    slots: tuple[Slot, ...]  # in the order in which they fill it
    amount: Fraction  # what open and past orders leave of it
    in_money: bool
    rate: Fraction | None = None  # the charge for a unit short, or the share given back


@dataclass(frozen=True, slots=True)
class Condition:
    """The volume that earlier orders must reach for a lower MOQ to hold in some period."""

    slots: tuple[Slot, ...]
    volume: Fraction  # what open and past orders leave of it


@dataclass(frozen=True, slots=True)
class Spacing:
    """An order interval over some channels."""

    channels: tuple[int, ...]
    too_close_from: tuple[int, ...]  # an order in period t bars periods from this one to t - 1
