"""A Lagrangian lower bound on the cost of any plan.

The relaxation buys at the best tier, in any quantity, just in time. A real plan pays a premium:
order costs, setups and dearer tiers, or else the holding of large lots. For any prices on a
node's supply, surplus and escapes (see `echelons`), a dynamic programme finds the least that
the premium and those prices can come to. Taking the same prices off the relaxation's costs, and
adding these floors, bounds the true cost from below. The prices start from the relaxation's
duals and move along subgradients. They decide how tight the bound is, never whether it holds.
"""

from dataclasses import dataclass

import numpy as np

from planning.engine.budget import Budget
from planning.engine.instance.parts import NEVER, Floats, Ints
from planning.engine.search import cover
from planning.engine.search.echelons import Echelons
from planning.engine.search.programme import Answer, Outcome
from planning.engine.search.relaxation import Relaxation

_FEWEST_CELLS, _MOST_CELLS, _CELLS_IN_ALL = 700, 6_000, 100_000
_ESCAPE = 0.2  # of a unit's worth: dearer than most premiums, yet little is lost where it is forced
_ROUNDING = 1e-7  # of the bound, given up to the simplex method's tolerances


@dataclass(slots=True)
class _Tables:
    """Prices, or the quantities that they are paid on. Rows are nodes, activities or channels."""

    surplus: Floats
    outside: Floats
    lack: Floats
    run: Floats
    buy: Floats

    def parts(self) -> tuple[Floats, ...]:
        return self.surplus, self.outside, self.lack, self.run, self.buy


class Bound:
    def __init__(self, relaxation: Relaxation, optimum: Answer) -> None:
        """`optimum` solves the relaxation at its own costs."""
        self._relaxation, self._instance = relaxation, relaxation.instance
        self.value = optimum.objective - abs(optimum.objective) * _ROUNDING
        self._echelons = Echelons(self._instance, relaxation.sketch(optimum).draft)
        self._options = {
            node: options
            for node in np.flatnonzero(self._echelons.need.any(axis=1)).tolist()
            if (options := self._options_of(node)) is not None
        }
        self._worth = optimum.duals_at(relaxation.balance).clip(min=0)
        self._prices = self._first_prices(optimum)
        spend = np.median(self._worth, axis=1) * self._echelons.need.max(axis=1)
        share = spend / (spend[list(self._options)].sum() or 1)
        self._cells = (share * _CELLS_IN_ALL).clip(_FEWEST_CELLS, _MOST_CELLS).astype(int)
        self._optimum = optimum

    def tighten(self, best_cost: float, budget: Budget) -> None:
        prices = self._prices
        floors, wanted = self._covers(prices, budget)
        paid = self._by_node(prices, self._quantities(self._optimum))
        self.debug = floors, paid
        answer = self._relaxation.solve(self._relaxation.costs - self._discounts(prices), budget)
        if answer.outcome is Outcome.OPTIMAL:
            value = answer.objective + floors.sum() + (prices.surplus * self._echelons.need).sum()
            self.last = value
            self.used, self.wanted = self._quantities(answer), wanted
            self.value = max(self.value, value - abs(value) * _ROUNDING)

    def _options_of(self, node: int) -> tuple[Floats, Ints, Ints] | None:
        """The ways to get main supply, each with its activity or channel and its period."""
        instance, rows = self._instance, []
        if (main := self._echelons.main.get(node)) is not None:
            step, setup = instance.run_step[main], instance.setup_cost[main]
            for period, most in enumerate(
                instance.ceilings.activity[main].tolist() if setup else ()
            ):
                if most:
                    lands = instance.run_arrival[main, period]
                    rows.append((lands, setup, step, most, step, 0.0, main, period))
        prices = self._relaxation.prices
        for channel in instance.channels_into.get(node, ()) if main is None else ():
            fixed = instance.order_cost[channel]
            for period, lands in enumerate(instance.channels[channel].arrival):
                if lands != NEVER:
                    offer, best = prices.offer_at[channel, period], prices.cheapest[channel, period]
                    pack = prices.pack[offer]
                    rows += [
                        (
                            lands,
                            fixed,
                            b.fewest * pack,
                            b.most * pack,
                            pack,
                            float(b.price) - best,
                            channel,
                            period,
                        )
                        for b in prices.offers[offer].bands
                    ]
        if not rows:
            return None
        table = np.array(sorted(rows))
        return table[:, :-2], table[:, -2].astype(np.int64), table[:, -1].astype(np.int64)

    def _first_prices(self, optimum: Answer) -> _Tables:
        """Shares of the reduced costs, so that the relaxation's optimum stays nearly optimal."""
        instance, relaxation, worth = self._instance, self._relaxation, self._worth
        reduced = optimum.reduced.clip(min=0) * 0.97
        has_cover = np.isin(np.arange(len(instance.nodes)), list(self._options))[:, None]
        idle = np.append(reduced, 0)[relaxation.stock]
        idle[:, :-1] = np.minimum(idle[:, :-1], 0.97 * instance.holding[:, None])
        surplus = np.zeros_like(idle)
        for _ in instance.nodes:  # a node's own share is what its components leave of it
            inside = self._echelons.with_upstream(surplus) - surplus
            if np.array_equal(own := (idle - inside).clip(min=0) * has_cover, surplus):
                break
            surplus = own
        escape = _ESCAPE * np.median(worth, axis=1, keepdims=True) * has_cover * np.ones_like(worth)
        run = np.append(reduced, 0)[relaxation.run] * self._echelons.is_main_run[:, None]
        buy = np.append(reduced, 0)[relaxation.buy] * self._echelons.is_main_buy[:, None]
        run, buy = run * has_cover[instance.run_node], buy * has_cover[instance.buy_node]
        return _Tables(surplus, escape, escape.copy(), run, buy)

    def _covers(self, prices: _Tables, budget: Budget) -> tuple[Floats, _Tables]:
        floors = np.zeros(len(self._instance.nodes))
        wanted = _Tables(*map(np.zeros_like, prices.parts()))

        def cover_node(node: int) -> None:
            if not budget.seconds_left:
                return
            options, *at = self._options[node]
            is_made, options = node in self._echelons.main, options.copy()
            options[:, cover.EACH] += (prices.run if is_made else prices.buy)[tuple(at)]
            columns = self._echelons.need, prices.surplus, prices.outside, prices.lack
            periods = np.column_stack([table[node] for table in columns])
            found = cover.cheapest_cover(options, periods, self._cells[node])
            floors[node], wanted.outside[node] = max(found.cost, 0), found.outside
            wanted.surplus[node], wanted.lack[node] = (
                found.balance.clip(min=0),
                (-found.balance).clip(min=0),
            )
            np.add.at(wanted.run if is_made else wanted.buy, tuple(at), found.ordered)

        budget.map(cover_node, self._options)
        return floors, wanted

    def _quantities(self, answer: Answer) -> _Tables:
        relaxation, echelons = self._relaxation, self._echelons
        draft = relaxation.sketch(answer).draft
        main, outside = echelons.supplies(draft)
        lack = echelons.with_downstream(answer.at(relaxation.owed) + answer.at(relaxation.short))
        surplus = np.cumsum(main + outside, axis=1) + lack - echelons.need
        return _Tables(surplus, outside, lack, draft.run, draft.buy)

    def _by_node(self, prices: _Tables, quantities: _Tables) -> Floats:
        instance, every = self._instance, np.arange(len(self._instance.nodes))
        total = np.zeros(len(every))
        owners = every, every, every, instance.run_node, instance.buy_node
        for nodes, price, quantity in zip(owners, prices.parts(), quantities.parts(), strict=True):
            np.add.at(total, nodes, (price * quantity).sum(axis=1))
        return total

    def _discounts(self, prices: _Tables) -> Floats:
        """What the prices come to for a unit of each of the relaxation's columns."""
        instance, relaxation, echelons = self._instance, self._relaxation, self._echelons
        main = _from_then_on(prices.surplus)
        on_total = -np.diff(main + prices.outside, axis=1, append=0)
        outside = _from_then_on(echelons.with_upstream(on_total))
        lack = echelons.with_upstream(prices.lack + prices.surplus)
        made = instance.run_node[:, None], instance.run_arrival
        bought = instance.buy_node[:, None], instance.buy_arrival
        return relaxation.programme.vector(
            (
                relaxation.run,
                np.where(echelons.is_main_run[:, None], main[made] + prices.run, outside[made]),
            ),
            (
                relaxation.buy,
                np.where(echelons.is_main_buy[:, None], main[bought] + prices.buy, outside[bought]),
            ),
            (relaxation.rush, outside),
            (relaxation.owed, lack),
            (relaxation.short, lack),
        )


def _from_then_on(table: Floats) -> Floats:
    return np.cumsum(table[:, ::-1], axis=1)[:, ::-1]
