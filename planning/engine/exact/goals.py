"""What the model minimises, rank by rank."""

from dataclasses import dataclass, field
from fractions import Fraction

from ortools.sat.python.cp_model import IntVar

from planning.engine.exact.linear import Term
from planning.engine.exact.variables import Variables


@dataclass(slots=True)
class Consequences:
    """Terms that the constraints give rise to."""

    broken: list[Term] = field(default_factory=list)  # only where the base is itself invalid
    safety_shortfall: list[Term] = field(default_factory=list)
    adjustments: list[Term] = field(default_factory=list)


def missing(variables: Variables) -> list[Term]:
    nodes = variables.instance.nodes
    rush = variables.rush.items()
    return [(nodes[n].step, steps) for (n, _), steps in rush if nodes[n].emergency is None]


def never_delivered(variables: Variables) -> list[Term]:
    last = variables.instance.periods - 1
    return [(stock.grain, stock.owed[last]) for stock in variables.stocks.values() if stock.owed]


def emergency_cost(variables: Variables) -> list[Term]:
    nodes = variables.instance.nodes
    rush = variables.rush.items()
    return [(nodes[n].step * (nodes[n].emergency or 0), steps) for (n, _), steps in rush]


def cost(variables: Variables) -> list[Term]:
    return [
        *_purchases_and_order_costs(variables),
        *_production_setups_and_transport(variables),
        *_holding_and_backlog(variables),
        *emergency_cost(variables),
    ]


def _purchases_and_order_costs(variables: Variables) -> list[Term]:
    channels = variables.instance.channels
    return [
        term
        for slot, sizes in variables.orders.items()
        for size in sizes
        for term in (size.volume(in_money=True), (channels[slot.channel].order_cost, size.taken))
    ]


def _production_setups_and_transport(variables: Variables) -> list[Term]:
    terms: list[Term] = []
    for (number, period), steps in variables.runs.items():
        activity = variables.instance.activities[number]
        terms.append((activity.unit_cost * activity.step, steps))
        if activity.setup_cost and (started := variables.started(number, period)) is not None:
            terms.append((activity.setup_cost, started))
    return terms


def _holding_and_backlog(variables: Variables) -> list[Term]:
    terms: list[Term] = []
    for number, stock in variables.stocks.items():
        node = variables.instance.nodes[number]
        holding, backlog = node.holding * stock.grain, (node.backlog or 0) * stock.grain
        terms += [(holding, grains) for grains in stock.on_hand.values()]
        terms += [(backlog, grains) for grains in stock.owed.values()]
    return terms


def earliness(variables: Variables) -> list[Term]:
    """Among plans of one cost, the best has the latest decisions, and then the fewest orders."""
    instance = variables.instance
    end, weight = instance.periods, len(variables.orders) + 1
    quantities: list[tuple[Fraction, int, IntVar]] = [
        *((instance.activities[a].step, t, v) for (a, t), v in variables.runs.items()),
        *((instance.nodes[n].step, t, v) for (n, t), v in variables.rush.items()),
        *(
            (size.pack, slot.period, size.packs)
            for slot, sizes in variables.orders.items()
            for size in sizes
        ),
    ]
    return [
        *((step * (end - period) * weight, count) for step, period, count in quantities),
        *((1, size.taken) for sizes in variables.orders.values() for size in sizes),
    ]
