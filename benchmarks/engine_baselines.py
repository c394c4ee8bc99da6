"""What the engine is compared with: lot-for-lot MRP, and the whole model in one piece."""

import datetime as dt
import math
from collections import defaultdict
from dataclasses import replace

import numpy as np
from ortools.math_opt.python import mathopt  # type: ignore[import-untyped]

from planning.domain.plan import Plan
from planning.domain.problem import Problem, SolveOptions
from planning.engine import exact
from planning.engine.budget import Budget
from planning.engine.draft import NOISE, Draft, flow_before_buying, to_plan
from planning.engine.instance import Instance
from planning.engine.instance.parts import NEVER, Kind, Slot
from planning.engine.search.ledger import Ledger
from planning.engine.search.tidying import Tidier

_SOLVERS = {"scip": mathopt.SolverType.GSCIP, "highs": mathopt.SolverType.HIGHS}


class NotModelledError(Exception):
    pass


def lot_for_lot(problem: Problem) -> Plan | None:
    """Everything just in time, blind to resources and lanes. Orders keep their size and cap."""
    lanes = tuple(replace(lane, capacity=None) for lane in problem.master.lanes)
    instance = Instance(replace(problem, master=replace(problem.master, resources=(), lanes=lanes)))
    tidier = Tidier(Ledger(instance))
    floors = np.broadcast_to(instance.safety[:, None], instance.demand.shape)
    draft = tidier.make_whole(Draft.empty(instance), floors)
    levels = np.cumsum(flow_before_buying(instance, draft.run), axis=1) - floors
    for node in instance.channels_into:
        supplied = 0.0
        for period, level in enumerate(levels[node]):
            if (short := -level - supplied) > NOISE:
                supplied += max(_order_just_in_time(instance, draft, node, period, short), short)
    return to_plan(instance, tidier.settle(draft))


def _order_just_in_time(
    instance: Instance, draft: Draft, node: int, period: int, short: float
) -> float:
    """The smallest order that covers the shortage, from the supplier that charges least for it."""
    choices = []
    for number in instance.channels_into[node]:
        channel = instance.channels[number]
        for slot in (Slot(number, t) for t, lands in enumerate(channel.arrival) if lands == period):
            offer = channel.offers[slot.period]
            assert offer
            packs = max(math.ceil(short / offer.pack), offer.bands[0].fewest)
            band, quantity = offer.band_of(packs), float(packs * offer.pack)
            if band and quantity <= _room(instance, draft, slot):
                choices.append((band.price, quantity, slot))
    if not choices:
        return 0.0
    _, quantity, slot = min(choices)
    draft.buy[slot] = quantity
    return quantity


def _room(instance: Instance, draft: Draft, slot: Slot) -> float:
    quotas = (instance.quotas[number] for number in instance.quotas_on.get(slot.channel, ()))
    caps = (
        cap for cap in quotas if cap.kind is Kind.CAP and not cap.in_money and slot in cap.slots
    )
    left = (float(cap.amount) - sum(draft.buy[other] for other in cap.slots) for cap in caps)
    return min(left, default=math.inf)


def one_piece_cp_sat(problem: Problem, seconds: float) -> tuple[Plan | None, float | None]:
    instance, budget = Instance(problem), Budget(SolveOptions(time_limit=seconds))
    result = exact.optimise(instance, budget, exact.Effort(math.inf, budget.workers))
    plan = to_plan(instance, result.draft) if result.draft else None
    return plan, None if result.bound is None else float(result.bound)


def one_piece_milp(problem: Problem, solver: str, seconds: float) -> tuple[float | None, float]:
    """The cost and the bound, with whole orders but continuous production and shipments."""
    instance = Instance(problem)
    plain_caps = all(quota.kind is Kind.CAP and not quota.in_money for quota in instance.quotas)
    extras = instance.safety, instance.may_be_late, instance.setup_cost, instance.is_swap
    if not plain_caps or instance.spacings or instance.conditions or any(map(np.any, extras)):
        raise NotModelledError("it models only MOQs, multiples, tiers, caps and capacities")
    limit = mathopt.SolveParameters(time_limit=dt.timedelta(seconds=seconds))
    result = mathopt.solve(_Milp(instance).model, _SOLVERS[solver], params=limit)
    cost = result.objective_value() if result.has_primal_feasible_solution() else None
    return cost, result.best_objective_bound()


class _Milp:
    def __init__(self, instance: Instance) -> None:
        self.model, self._instance = mathopt.Model(), instance
        self._flows: dict[tuple[int, int], list[mathopt.LinearTypes]] = defaultdict(list)
        self._runs()
        self._orders()
        self._stock()

    def _variable(
        self, cost: float, most: float = math.inf, whole: bool = False
    ) -> mathopt.Variable:
        variable = self.model.add_variable(lb=0, ub=most, is_integer=whole)
        self.model.objective.set_linear_coefficient(variable, cost)
        return variable

    def _runs(self) -> None:
        instance, runs = self._instance, {}
        for number, period in np.argwhere(instance.run_arrival != NEVER).tolist():
            activity = instance.activities[number]
            runs[number, period] = run = self._variable(float(activity.unit_cost))
            self._flows[activity.node, activity.arrival[period]].append(run)
            for node, each in activity.inputs:
                self._flows[node, period].append(-float(each) * run)
        for limit in instance.limits:
            for t in range(instance.periods):
                if load := [float(each) * runs[a, t] for a, each in limit.loads if (a, t) in runs]:
                    self.model.add_linear_constraint(
                        mathopt.fast_sum(load) <= float(limit.capacity)
                    )

    def _orders(self) -> None:
        instance, add, ordered = self._instance, self.model.add_linear_constraint, defaultdict(list)
        for number, period in np.argwhere(instance.buy_arrival != NEVER).tolist():
            channel = instance.channels[number]
            offer, tiers = channel.offers[period], []
            assert offer
            for band in offer.bands:
                tiers.append(taken := self._variable(float(channel.order_cost), 1, whole=True))
                packs = self._variable(float(band.price) * float(offer.pack), band.most, whole=True)
                add(packs >= band.fewest * taken)
                add(packs <= band.most * taken)
                ordered[number, period].append(float(offer.pack) * packs)
            add(mathopt.fast_sum(tiers) <= 1)
            self._flows[channel.node, channel.arrival[period]] += ordered[number, period]
        for cap in instance.quotas:
            add(
                mathopt.fast_sum(q for slot in cap.slots for q in ordered[slot])
                <= float(cap.amount)
            )

    def _stock(self) -> None:
        instance = self._instance
        for number, node in enumerate(instance.nodes):
            opening: mathopt.LinearTypes = 0.0
            for period, net in enumerate(
                (instance.receipts[number] - instance.demand[number]).tolist()
            ):
                flows, closing = self._flows[number, period], self._variable(float(node.holding))
                if node.emergency is not None:
                    flows.append(self._variable(float(node.emergency)))
                self.model.add_linear_constraint(closing == opening + net + mathopt.fast_sum(flows))
                opening = closing
