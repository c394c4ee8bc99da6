"""Folds the branches of a distribution network into the sites that feed them.

Where an item reaches a site by one lane and only sells there, the best that can be done for the
sender is to ship as late as the lane allows. Those shipments can stand as the sender's demand: the
folded problem has a plan exactly when the original has, and it is often a tenth of the size.
"""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from decimal import Decimal

from contracts.domain.catalog import Source
from planning.domain.master import Demand, Lane
from planning.domain.plan import ZERO
from planning.domain.problem import Problem
from planning.engine.replay.dates import DAY, Periods
from planning.engine.replay.network import Place


def folded(problem: Problem) -> Problem | None:
    """None if some lane cannot carry what is needed in time. All demand must be strict."""
    master, periods = problem.master, Periods(problem.master.settings)
    if not (branches := _branches(problem)):
        return problem
    whole = {row.item for row in master.items if row.unit == "ea"}
    needs: dict[Place, list[Decimal]] = defaultdict(lambda: [ZERO] * len(periods))
    receipts: dict[Place, list[Decimal]] = defaultdict(lambda: [ZERO] * len(periods))
    for row in master.demand:
        needs[row.item, row.site][periods.holding(row.date) or 0] += row.quantity
    for stock in master.stock:
        receipts[stock.item, stock.site][0] += stock.on_hand
    for order in master.open_orders:
        if (period := periods.usable(order.due_date)) is not None:
            receipts[order.item, order.site][period] += order.quantity
    for lane in branches:
        if due := needs.pop(end := (lane.item, lane.to_site), None):
            sent = _latest_shipments(lane, periods, due, receipts[end], lane.item in whole)
            if sent is None:
                return None
            start = lane.item, lane.from_site
            needs[start] = [own + more for own, more in zip(needs[start], sent, strict=True)]
    gone = {(lane.item, lane.to_site) for lane in branches}
    tables = replace(
        master,
        lanes=tuple(row for row in master.lanes if (row.item, row.to_site) not in gone),
        stock=tuple(row for row in master.stock if (row.item, row.site) not in gone),
        # A source with no terms supplies nothing, but a sender with no supply is not bad input.
        sources=(*master.sources, *(Source("", *place) for place in needs)),
        demand=tuple(
            Demand(site, item, day, quantity)
            for (item, site), row in needs.items()
            for day, quantity in zip(periods.starts, row, strict=True)
            if quantity
        ),
    )
    return replace(problem, master=tables)


def _branches(problem: Problem) -> list[Lane]:
    """The lanes that can be folded, each before the one that feeds it."""
    master = problem.master
    shared = {site for row in master.lanes if not row.item for site in (row.from_site, row.to_site)}
    busy = shared | {row.site for row in master.production}
    bought = {(line.item, line.site) for rule in problem.rules for line in rule.lines}
    urgent = {row.item for row in master.items if row.emergency_cost is not None}
    inbound = Counter((row.item, row.to_site) for row in master.lanes)
    outbound = Counter((row.item, row.from_site) for row in master.lanes)
    only_way = {
        (row.item, row.to_site): row
        for row in master.lanes
        if inbound[row.item, row.to_site] == 1 and (row.item, row.to_site) not in bought
        if row.to_site not in busy and row.item not in urgent
    }
    found = [lane for end, lane in only_way.items() if not outbound[end]]
    for lane in found:
        outbound[start := (lane.item, lane.from_site)] -= 1
        if start in only_way and not outbound[start]:
            found.append(only_way[start])
    return found


def _latest_shipments(
    lane: Lane, periods: Periods, due: list[Decimal], receipts: list[Decimal], whole: bool
) -> list[Decimal] | None:
    missing, short, covered = [], ZERO, ZERO
    for needed, received in zip(due, receipts, strict=True):
        short += needed - received
        total = max(covered, Decimal(math.ceil(short)) if whole else short)
        missing.append(total - covered)
        covered = total
    most = lane.capacity if lane.capacity is None or not whole else lane.capacity // 1
    sent, waiting = [ZERO] * len(periods), ZERO
    for period in reversed(range(len(periods))):
        lands = periods.usable(periods.starts[period] + DAY * lane.lead_time_days)
        if lands is not None:
            waiting += sum(missing[lands:], ZERO)
            del missing[lands:]
            sent[period] = waiting if most is None else min(waiting, most)
            waiting -= sent[period]
    return None if waiting or any(missing) else sent
