"""The constraints that the supply network imposes: one function for each."""

import math
from collections import defaultdict

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from planning.engine.draft import NOISE, levels_of
from planning.engine.exact.goals import Consequences
from planning.engine.exact.linear import Term
from planning.engine.exact.variables import Stock, Variables
from planning.engine.instance.parts import Floats


def keep_the_network(variables: Variables, into: Consequences) -> None:
    levels = levels_of(variables.instance, variables.scope.base)
    for node, stock in variables.stocks.items():
        stock_carries_over(variables, stock)
        only_customers_wait(variables, node, stock)
        safety_stock_is_kept_or_reported(variables, node, stock, into)
        emergency_buys_never_fill_safety_stock(variables, node, stock)
        nothing_is_made_or_moved_in_vain(variables, node, stock)
    resources_lanes_and_approvals_hold(variables)
    for lanes in variables.instance.loops:
        nothing_goes_on_a_round_trip(variables, lanes, levels)


def stock_carries_over(variables: Variables, stock: Stock) -> None:
    carried: LinearExpr | int = 0
    for period, on_hand in stock.on_hand.items():
        terms = stock.moves.get(period, [])
        weights = [weight // stock.grain for weight, _ in terms]
        moved = LinearExpr.weighted_sum([count for _, count in terms], weights)
        closing = on_hand - stock.owed.get(period, 0) - stock.grains(stock.settled[period])
        variables.linear.model.add(closing == carried + moved)
        carried = closing


def only_customers_wait(variables: Variables, node: int, stock: Stock) -> None:
    """Backlog grows by no more than demand, so nothing is made or shipped from it."""
    instance, linear = variables.instance, variables.linear
    before = -min(stock.settled[stock.first - 1], 0) if stock.first else 0
    waiting: IntVar | int = stock.grains(before)
    for period, owed in stock.owed.items():
        linear.model.add(owed <= waiting + stock.grains(instance.demand[node, period]))
        waiting = owed
        if node in instance.uses or instance.safety[node]:
            late = linear.boolean()
            linear.model.add(owed == 0).only_enforce_if(~late)
            linear.model.add(stock.on_hand[period] == 0).only_enforce_if(late)


def safety_stock_is_kept_or_reported(
    variables: Variables, node: int, stock: Stock, into: Consequences
) -> None:
    if safety := math.ceil(variables.instance.nodes[node].safety / stock.grain):
        for on_hand in stock.on_hand.values():
            short = variables.linear.integer(safety)
            variables.linear.model.add(on_hand + short >= safety)
            into.safety_shortfall.append((stock.grain, short))


def emergency_buys_never_fill_safety_stock(variables: Variables, node: int, stock: Stock) -> None:
    found, model = variables.instance.nodes[node], variables.linear.model
    for period, on_hand in stock.on_hand.items() if found.safety else ():
        if (steps := variables.rush.get((node, period))) is not None:
            bought = variables.linear.boolean()
            model.add(steps == 0).only_enforce_if(~bought)
            model.add(on_hand < math.ceil(found.step / stock.grain)).only_enforce_if(bought)


def nothing_is_made_or_moved_in_vain(variables: Variables, node: int, stock: Stock) -> None:
    """Some time after each batch or shipment lands, stock is down to the safety stock."""
    instance, linear = variables.instance, variables.linear
    found = instance.nodes[node]
    low = math.ceil((found.safety + found.step) / stock.grain)
    were_low = [t for t in range(stock.first) if stock.grains(stock.settled[t]) < low]
    landings = _landings(variables, node, after=max(were_low, default=-1))
    if not landings:
        return
    # Between two deliveries from outside, stock is lowest just before the second.
    delivered = {*np.flatnonzero(instance.receipts[node]).tolist(), instance.periods}
    for channel in instance.channels_into.get(node, ()):
        delivered.update(instance.channels[channel].arrival)
    is_low = {t - 1: linear.boolean() for t in sorted(delivered) if t - 1 in stock.on_hand}
    for period, literal in is_low.items():
        linear.model.add(stock.on_hand[period] < low).only_enforce_if(literal)
    for lands, runs in landings.items():
        later = [~literal for period, literal in is_low.items() if period >= lands]
        linear.model.add(sum(runs) == 0).only_enforce_if(later)
    is_bought = node in instance.channels_into
    if len(is_low) == 1 and not is_bought and stock.grains(stock.settled[-1]) < low:
        linear.model.add_bool_or(is_low.values())  # implied, and it tightens the relaxation


def _landings(variables: Variables, node: int, after: int) -> dict[int, list[IntVar]]:
    instance, landings = variables.instance, defaultdict(list)
    for number in instance.supplies.get(node, ()):
        for period, lands in enumerate(instance.activities[number].arrival):
            wanted = lands > after and not instance.is_swap[number]
            if wanted and (steps := variables.run(number, period)) is not None:
                landings[lands].append(steps)
    return landings


def resources_lanes_and_approvals_hold(variables: Variables) -> None:
    instance = variables.instance
    touched = {
        (number, period if instance.limits[number].each_period else None)
        for activity, period in variables.runs
        for number in instance.limits_on.get(activity, ())
    }
    for number, period in sorted(touched):
        limit = instance.limits[number]
        terms: list[Term] = [
            (load * instance.activities[activity].step, steps)
            for activity, load in limit.loads
            for when in (range(instance.periods) if period is None else [period])
            if (steps := variables.run(activity, when)) is not None
        ]
        variables.linear.at_most(terms, limit.capacity)


def nothing_goes_on_a_round_trip(variables: Variables, lanes: list[int], levels: Floats) -> None:
    """Follows what leaves each site, through spare stock and onward lanes, and bars its return."""
    instance, linear = variables.instance, variables.linear
    nodes = sorted({instance.activities[lane].node for lane in lanes})
    if variables.stocks.keys().isdisjoint(nodes):
        return
    legs = [
        (activity.inputs[0][0], period, activity.node, lands, used)
        for lane in lanes
        for activity in [instance.activities[lane]]
        for period, lands in enumerate(activity.arrival)
        if (used := variables.started(lane, period)) is not None
    ]
    homes = sorted({leg[0] for leg in legs} & {leg[2] for leg in legs})
    legs += [
        (node, period, node, period + 1, _has_spare_stock(variables, node, period, levels))
        for node in homes
        for period in range(instance.periods - 1)
    ]
    for home in homes:
        reached: dict[tuple[int, int], IntVar] = defaultdict(linear.boolean)
        for start, leaves, end, lands, used in legs:
            if (start, end) != (home, home):
                away = [] if start == home else [~reached[start, leaves]]
                onward = [] if end == home else [reached[end, lands]]
                linear.model.add_bool_or(~used, *away, *onward)


def _has_spare_stock(variables: Variables, node: int, period: int, levels: Floats) -> IntVar:
    found, stock = variables.instance.nodes[node], variables.stocks.get(node)
    if stock is None or period not in stock.on_hand:
        spare = levels[node, period] + NOISE >= found.safety + found.step
        return variables.linear.constant(int(spare))
    literal, low = variables.linear.boolean(), math.ceil((found.safety + found.step) / stock.grain)
    variables.linear.model.add(stock.on_hand[period] < low).only_enforce_if(~literal)
    return literal
