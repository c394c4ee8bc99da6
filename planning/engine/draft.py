"""A plan as the search holds it: three tables of quantities, with a column for each period."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from planning.domain.master import Lane, ProductionStep
from planning.domain.plan import AlternateUse, Batch, DatedQuantity, Order, Plan, Shipment
from planning.engine.instance import Instance
from planning.engine.instance.numbers import to_decimal
from planning.engine.instance.parts import NEVER, Floats, Ints, Place, Swap

NOISE = 5e-7  # a smaller quantity than this is an error of floating point


@dataclass(slots=True)
class Draft:
    run: Floats  # by activity, when it starts
    buy: Floats  # by channel, when it is ordered
    rush: Floats  # by node: emergency buys, or what is missing where there can be none

    @classmethod
    def empty(cls, instance: Instance) -> "Draft":
        rows = instance.activities, instance.channels, instance.nodes
        return cls(*(np.zeros((len(table), instance.periods)) for table in rows))

    def copy(self) -> "Draft":
        return Draft(self.run.copy(), self.buy.copy(), self.rush.copy())


def arrivals(instance: Instance, quantities: Floats, nodes: Ints, arrival: Ints) -> Floats:
    """What a table of runs or of orders delivers, by node and period."""
    rows, periods = np.nonzero((quantities != 0) & (arrival != NEVER))
    cells = nodes[rows] * instance.periods + arrival[rows, periods]
    total = np.bincount(cells, quantities[rows, periods], instance.demand.size)
    return total.reshape(instance.demand.shape).astype(np.float64)


def flow_before_buying(instance: Instance, run: Floats) -> Floats:
    """Each period's change of stock, leaving out new orders and emergency buys."""
    made = arrivals(instance, run, instance.run_node, instance.run_arrival)
    flow: Floats = instance.receipts - instance.demand + made - instance.recipe @ run
    return flow


def deliveries(instance: Instance, buy: Floats) -> Floats:
    return arrivals(instance, buy, instance.buy_node, instance.buy_arrival)


def levels_of(instance: Instance, draft: Draft) -> Floats:
    """Closing stock by node and period. Backlog is negative."""
    flow = flow_before_buying(instance, draft.run) + deliveries(instance, draft.buy) + draft.rush
    return np.cumsum(flow, axis=1)


def to_plan(instance: Instance, draft: Draft) -> Plan:
    production, shipments, substitutions = [], [], []
    for number, period, amount in _entries(draft.run):
        activity, day = instance.activities[number], instance.starts[period]
        item, site = instance.nodes[activity.node].place
        match activity.row:
            case ProductionStep():
                production.append(Batch(item, site, day, _exact(amount, activity.step)))
            case Lane(from_site=origin):
                shipments.append(Shipment(item, origin, site, day, _exact(amount, activity.step)))
            case Swap(approval=approval, parent=parent):
                used = _exact(amount, activity.step, Fraction(approval.quantity))
                instead = approval.alternate
                substitutions.append(AlternateUse(parent, item, instead, site, day, used))
    emergency = (
        DatedQuantity(*node.place, instance.starts[period], _exact(amount, node.step))
        for number, period, amount in _entries(draft.rush)
        for node in [instance.nodes[number]]
    )
    return Plan(
        orders=tuple(_orders(instance, draft)),
        production=tuple(production),
        shipments=tuple(shipments),
        emergency=tuple(emergency),
        substitutions=tuple(substitutions),
    )


def _orders(instance: Instance, draft: Draft) -> Iterator[Order]:
    for number, period, amount in _entries(draft.buy):
        channel = instance.channels[number]
        offer, due = channel.offers[period], channel.due[period]
        band = offer and offer.band_of(round(amount / float(offer.pack)))
        assert offer
        assert band
        assert due
        quantity = _exact(amount, offer.pack)
        yield Order(*channel.line, instance.starts[period], due, quantity, band.price)


def _entries(table: Floats) -> Iterator[tuple[int, int, float]]:
    """Row, period and quantity, by period."""
    periods, rows = np.nonzero(table.T > NOISE)
    return zip(rows.tolist(), periods.tolist(), table[rows, periods].tolist(), strict=True)


def _exact(amount: float, step: Fraction, times: Fraction | None = None) -> Decimal:
    if step == 1 and times is None:
        return Decimal(round(amount))
    return to_decimal(round(amount / float(step)) * step * (times or 1))


def from_plan(instance: Instance, plan: Plan) -> Draft:
    """The plan's decisions, less any for which this instance has no place."""
    draft = Draft.empty(instance)
    period_of = {day: period for period, day in enumerate(instance.starts)}
    activity_of = {_key(instance, n): n for n in reversed(range(len(instance.activities)))}
    runs = [
        *(((b.item, b.site), b.start_date, b.quantity) for b in plan.production),
        *(((s.item, s.to_site, s.from_site), s.ship_date, s.quantity) for s in plan.shipments),
        *(
            ((use.component, use.site, use.parent, use.alternate), use.date, use.quantity)
            for use in plan.substitutions
        ),
    ]
    for key, day, quantity in runs:
        if key in activity_of and day in period_of:
            row = instance.activities[activity_of[key]].row
            each = row.approval.quantity if isinstance(row, Swap) else 1
            draft.run[activity_of[key], period_of[day]] += float(quantity / each)
    for order in plan.orders:
        if order.line in instance.channel_of and order.order_date in period_of:
            slot = instance.channel_of[order.line], period_of[order.order_date]
            draft.buy[slot] = float(order.quantity)
    for bought in plan.emergency:
        place = Place(bought.item, bought.site)
        if place in instance.node_of and bought.date in period_of:
            draft.rush[instance.node_of[place], period_of[bought.date]] += float(bought.quantity)
    draft.run[instance.run_arrival == NEVER] = 0
    draft.buy[instance.buy_arrival == NEVER] = 0
    return draft


def _key(instance: Instance, number: int) -> tuple[str, ...]:
    activity = instance.activities[number]
    place = instance.nodes[activity.node].place
    match activity.row:
        case Lane(from_site=origin):
            return *place, origin
        case Swap(parent=parent, approval=approval):
            return *place, parent, approval.alternate
    return place
