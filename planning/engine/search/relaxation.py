"""The whole problem as a linear programme: no MOQ, multiple, interval or setup, best prices.

It keeps lead times, caps, commitments and capacities, so it shapes the network plan around what
suppliers can really deliver. Every valid plan is a solution of it, so it also gives bounds.
"""

from dataclasses import dataclass

import numpy as np

from planning.engine.budget import Budget
from planning.engine.draft import NOISE, Draft, levels_of
from planning.engine.instance.parts import NEVER, Flags, Floats
from planning.engine.search.echelons import Echelons
from planning.engine.search.ledger import Ledger
from planning.engine.search.programme import ABSENT, Answer, Outcome, Programme
from planning.engine.search.tidying import downstream_first

MOST_BUNDLES = 32  # groups of nodes, each with a column for what its lot sizes add to the cost
_FAULT, _UNSERVED, _SHORTFALL = 500, 50, 2  # times the cost of the dearest unit
_EMERGENCY = 10  # times its own cost
_SLACK = 1e-9  # relative, on a total that is held to its least
_TRACE = 1e-5  # the simplex method's own tolerance leaves less than this


@dataclass(frozen=True, slots=True)
class Sketch:
    """A fractional plan."""

    draft: Draft
    floors: Floats  # the safety stock that it keeps, or the backlog that it runs as a negative


class Relaxation:
    def __init__(self, ledger: Ledger) -> None:
        self.instance, self.prices, self._ledger = ledger.instance, ledger.prices, ledger
        self.programme = programme = Programme()
        instance = self.instance
        everywhere = np.ones(instance.demand.shape, dtype=bool)
        self.run = programme.columns(instance.ceilings.activity > 0, instance.ceilings.activity)
        self.buy = programme.columns(instance.buy_arrival != NEVER, self.prices.largest)
        self.stock = programme.columns(everywhere)
        self.rush = programme.columns(everywhere)
        self.owed = programme.columns(everywhere & instance.may_be_late[:, None])
        self.short = programme.columns(everywhere & (instance.safety > 0)[:, None])
        self.unmet = programme.columns(self.prices.is_commitment)
        self.premiums = programme.columns(np.ones(MOST_BUNDLES, dtype=bool))
        self._stock_carries_over()
        self._only_customers_wait()
        self._safety_stock_is_kept_or_reported()
        self._limits_hold()
        self._caps_and_commitments_hold()

        last = np.arange(instance.periods) == instance.periods - 1
        lacking = ~instance.has_emergency[:, None]
        self.faults = programme.vector((self.rush, lacking), (self.unmet, self.prices.is_firm))
        self.unserved = programme.vector((self.owed, last))
        self.shortfall = programme.vector((self.short, 1))
        self.emergency = programme.vector((self.rush, instance.emergency_cost[:, None]))
        self.costs = self._costs()
        self._totals = [self._total(rank) for rank in (self.unserved, self.shortfall)]
        self._dearest = self._dearest_unit()
        self.fault_price = _FAULT * self._dearest

    def solve(self, costs: Floats, budget: Budget) -> Answer:
        """A fault costs so much that there is one only if the bounds leave no other way."""
        return self.programme.solve(costs + self.fault_price * self.faults, budget)

    def has_faults(self, answer: Answer) -> bool:
        return bool(answer.values @ self.faults > _TRACE)

    def is_infeasible(self, budget: Budget) -> bool:
        """True only if it is proven."""
        self.hold(np.inf, np.inf)
        answer = self.programme.solve(self.faults, budget)
        return answer.outcome is Outcome.OPTIMAL and answer.objective > 10 * _TRACE

    def serve_first(self, budget: Budget) -> tuple[float, float] | None:
        """Finds the least backlog at the end, then the least shortfall, and holds plans to them.

        Safety stock gets what is left once demand has had the fewest emergency buys. The ranks
        are weights on top of the costs, which keeps each solution close to the next.
        """
        upper, has_safety = self.programme.upper, self.shortfall.any()
        if not has_safety and not self.unserved.any():
            return 0.0, 0.0
        costs = self.costs + _UNSERVED * self._dearest * self.unserved
        answer = self.solve(costs + _EMERGENCY * self.emergency * has_safety, budget)
        if has_safety and answer.outcome is Outcome.OPTIMAL:
            upper[self.rush] = answer.values[self.rush] * (1 + _SLACK)
            answer = self.solve(costs + _SHORTFALL * self._dearest * self.shortfall, budget)
            upper[self.rush] = np.inf
        if answer.outcome is not Outcome.OPTIMAL:
            return None
        ranked = self.unserved + self.shortfall > 0
        upper[ranked] = answer.values[ranked] * (1 + _SLACK)
        return float(answer.values @ self.unserved), float(answer.values @ self.shortfall)

    def hold(self, unserved: float, shortfall: float) -> None:
        """Allows every plan that serves at least this well in total, and no other."""
        ranks = self.unserved, self.shortfall
        for row, rank, most in zip(self._totals, ranks, (unserved, shortfall), strict=True):
            self.programme.upper[rank > 0] = np.inf if most else 0.0
            if most and row != ABSENT:
                self.programme.row_upper[row] = most * (1 + _SLACK) + _TRACE

    def fix_orders(self, buy: Floats) -> None:
        columns, quantities = self.buy[self.buy != ABSENT], buy[self.buy != ABSENT]
        self.programme.lower[columns] = self.programme.upper[columns] = quantities

    def setup_charges(self, run: Floats, is_open: Flags) -> Floats:
        """A period without a setup stays possible, at a price that only a real need will pay."""
        small_batch = np.maximum(run.mean(axis=1) / 20, self.instance.run_step)
        charge = (self.instance.setup_cost / small_batch)[:, None] * ~is_open
        return self.programme.vector((self.run, charge))

    def at_prices_paid(self, draft: Draft) -> Floats:
        """Costs in which each channel charges what its orders in the draft really came to.

        That takes in order costs, dearer tiers and the holding of lots. A channel that went
        unused is priced at its dearest tier.
        """
        instance, prices, bought = self.instance, self.prices, draft.buy.sum(axis=1)
        premium = ((prices.unit_prices(draft.buy)[0] - prices.cheapest) * draft.buy).sum(axis=1)
        premium += instance.order_cost * np.count_nonzero(draft.buy, axis=1)
        spare = (levels_of(instance, draft) - instance.safety[:, None]).clip(min=0).sum(axis=1)
        at_node = np.bincount(instance.buy_node, bought, len(spare))
        holding = (instance.holding * spare / np.maximum(at_node, instance.step))[instance.buy_node]
        each = np.minimum(premium / np.maximum(bought, NOISE) + holding, prices.dearest.max(axis=1))
        extra = np.where((bought > 0)[:, None], each[:, None], prices.dearest - prices.cheapest)
        return self.costs + self.programme.vector((self.buy, extra))

    def sketch(self, answer: Answer) -> Sketch:
        tables = (answer.at(columns) for columns in (self.run, self.buy, self.rush))
        draft = Draft(*(np.where(table > _TRACE / 10, table, 0.0) for table in tables))
        levels = answer.at(self.stock) - answer.at(self.owed)
        return Sketch(draft, np.minimum(levels, self.instance.safety[:, None]))

    def _total(self, rank: Floats) -> int:
        row = self.programme.rows(np.array([rank.any()]))
        self.programme.put(row, np.flatnonzero(rank), rank[rank != 0])
        return int(row[0])

    def _stock_carries_over(self) -> None:
        instance, programme = self.instance, self.programme
        net = instance.demand - instance.receipts
        self.balance = balance = programme.rows(np.ones(net.shape, dtype=bool), net, net)
        programme.put(balance, self.stock, -1)
        programme.supply(balance[:, 1:], self.stock[:, :-1])
        programme.put(balance, self.owed, 1)
        programme.put(balance[:, 1:], self.owed[:, :-1], -1)
        programme.supply(balance, self.rush)
        programme.supply(balance[instance.buy_node[:, None], instance.buy_arrival], self.buy)
        programme.supply(balance[instance.run_node[:, None], instance.run_arrival], self.run)
        need = Echelons(instance, Draft.empty(instance), with_safety=False).need
        lasts = (np.cumsum(need, axis=1) == 0) & need.any(axis=1, keepdims=True)
        lasts &= np.cumsum(instance.receipts, axis=1) > 0
        programme.in_stock(balance[lasts], self.stock[lasts])
        recipe = instance.recipe.tocoo()
        programme.put(balance[recipe.row], self.run[recipe.col], -recipe.data[:, None])

    def _only_customers_wait(self) -> None:
        """No more is owed than was demanded, and what is only owed cannot be used."""
        instance, programme = self.instance, self.programme
        rows = programme.rows(self.owed != ABSENT, upper=instance.demand)
        programme.put(rows, self.owed, 1)
        programme.put(rows[:, 1:], self.owed[:, :-1], -1)

    def _safety_stock_is_kept_or_reported(self) -> None:
        rows = self.programme.rows(self.short != ABSENT, lower=self.instance.safety[:, None])
        self.programme.put(rows, self.stock, 1)
        self.programme.put(rows, self.short, 1)

    def _limits_hold(self) -> None:
        """A limit on one activity alone is in its ceiling already."""
        instance, programme, ledger = self.instance, self.programme, self._ledger
        shared = np.diff(instance.loads.indptr) > 1
        present = np.repeat((shared & ledger.each_period)[:, None], instance.periods, axis=1)
        present[~ledger.each_period, 0] = True
        rows = programme.rows(present, upper=ledger.capacity[:, None])
        rows[~ledger.each_period] = rows[~ledger.each_period, :1]
        loads = instance.loads.tocoo()
        programme.put(rows[loads.row], self.run[loads.col], loads.data[:, None])

    def _caps_and_commitments_hold(self) -> None:
        """Money is counted at whichever price is the kinder to the plan."""
        prices, programme = self.prices, self.programme
        lower = np.where(prices.is_commitment, prices.amount, -np.inf)
        self.quotas = rows = programme.rows(
            ~prices.is_rebate, lower, np.where(prices.is_cap, prices.amount, np.inf)
        )
        quota, cell = prices.counted.tocoo().coords
        price = np.where(
            prices.is_cap[quota], prices.cheapest.flat[cell], prices.dearest.flat[cell]
        )
        programme.put(rows[quota], self.buy.flat[cell], np.where(prices.in_money[quota], price, 1))
        programme.put(rows, self.unmet, 1)

    def _costs(self) -> Floats:
        instance, prices = self.instance, self.prices
        back = (prices.counted.T @ (prices.rate * prices.is_rebate)).reshape(self.buy.shape)
        return self.emergency + self.programme.vector(
            (self.run, instance.run_cost[:, None]),
            (self.buy, prices.cheapest * (1 - back.clip(max=1))),
            (self.stock, instance.holding[:, None]),
            (self.owed, instance.backlog_cost[:, None]),
            (self.unmet, prices.rate),
            (self.premiums, 1),
        )

    def _dearest_unit(self) -> float:
        """At least what one more unit of anything could cost, with all that goes into it."""
        instance = self.instance
        own = instance.emergency_cost.copy()
        np.maximum.at(own, instance.buy_node, self.prices.dearest.max(axis=1, initial=0))
        worth = own + (instance.holding + instance.backlog_cost) * instance.periods
        for node in reversed(downstream_first(instance)):
            for activity in (instance.activities[n] for n in instance.supplies.get(node, ())):
                inputs = sum(float(each) * worth[source] for source, each in activity.inputs)
                worth[node] = max(worth[node], float(activity.unit_cost) + inputs)
        return float(max(worth.max(initial=0), self.prices.rate.max(initial=0), 1e-3))
