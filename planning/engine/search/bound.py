"""A Lagrangian lower bound on the cost of any plan.

The relaxation buys at the best tier, in any quantity, just in time. A real plan pays a premium:
order costs, setups and dearer tiers, or else the holding of large lots. For any prices on a
node's supply, surplus and escapes (see `echelons`), a dynamic programme finds the least that the
premium and those prices can come to together. That is an inequality which every plan obeys, and
it goes into the relaxation as a cut. The prices start from the relaxation's duals. They decide
how tight the bound is, never whether it holds.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from planning.engine.budget import Budget
from planning.engine.draft import NOISE
from planning.engine.instance.parts import NEVER, Flags, Floats, Ints
from planning.engine.search import cover
from planning.engine.search.echelons import Echelons
from planning.engine.search.programme import ABSENT, Answer, Outcome
from planning.engine.search.relaxation import Relaxation

_FEWEST_CELLS, _MOST_CELLS, _CELLS_IN_ALL = 700, 6_000, 100_000
# An escape's price, as a share of a unit's worth. Where the relaxation uses it, that much of the
# bound is lost; where it does not, a high price keeps the covers from using it.
_IF_USED, _IF_UNUSED, _IF_IMPOSSIBLE = 0.2, 0.8, 50.0
_RARELY = 0.002  # of the need
_SHARE = 0.97  # of a reduced cost: all of it would leave the relaxation with no preferences
_FIRST_STEP, _DAMPING, _SMOOTHING = 1.0, 0.85, 3.0
_CUT_ENTRIES = 600_000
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
        self._step, every = _FIRST_STEP, np.arange(len(self._instance.nodes))
        self._owners = every, every, every, self._instance.run_node, self._instance.buy_node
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
        self._bundles = _bundles(
            {node: share[node] for node in self._options}, self._most_bundles()
        )
        self.optimum = optimum  # of the relaxation with its cuts

    def tighten(self, budget: Budget) -> bool:
        """One round of cuts. False if the relaxation could not be solved again in time."""
        relaxation, prices = self._relaxation, self._prices
        floors, wanted = self._covers(prices, budget)
        gains = floors - self._by_node(prices, self._quantities(self.optimum))
        premiums = self.optimum.at(relaxation.premiums)
        for number, bundle in enumerate(self._bundles):
            nodes = [node for node in bundle if gains[node] > 0]
            if gains[nodes].sum() > premiums[number] * (1 + _ROUNDING) and budget.seconds_left:
                own = self._only(nodes, prices)
                weights = self._discounts(own) * (relaxation.faults == 0)
                weights[relaxation.premiums[number]] = 1
                least = floors[nodes].sum() + (own.surplus * self._echelons.need).sum()
                relaxation.programme.cut(weights, least * (1 - _ROUNDING))
        answer = relaxation.solve(relaxation.costs, budget)
        if answer.outcome is not Outcome.OPTIMAL:
            return False
        self.optimum = answer
        self.value = max(self.value, answer.objective - abs(answer.objective) * _ROUNDING)
        self._move_prices(wanted, self._quantities(answer))
        return True

    def tighten_once(self, budget: Budget) -> None:
        """For a large relaxation, which dense cuts would choke: the prices go into its costs.

        The bought parts' balances are priced too, which leaves only the network to be solved.
        """
        instance, relaxation, optimum = self._instance, self._relaxation, self.optimum
        is_part = (instance.safety == 0) & ~instance.may_be_late
        is_part[instance.run_node] = False
        self._keep_within_reduced_costs(is_part)
        floors, _ = self._covers(self._prices, budget)
        gains = floors - self._by_node(self._prices, self._quantities(optimum))
        nodes = np.flatnonzero(gains > 0).tolist()
        prices = self._only(nodes, self._prices)
        worth = optimum.duals_at(relaxation.balance) - _from_then_on(prices.surplus)
        quotas = relaxation.quotas[relaxation.quotas != ABSENT]
        rows = np.append(relaxation.balance[is_part], quotas)
        duals = np.append(worth[is_part], optimum.duals[quotas])
        costs = (
            relaxation.costs + relaxation.fault_price * relaxation.faults - self._discounts(prices)
        )
        value = relaxation.programme.bound_without(rows, duals, costs, budget)
        value += floors[nodes].sum() + (prices.surplus * self._echelons.need).sum()
        self.value = max(self.value, float(value - abs(value) * _ROUNDING))

    def _keep_within_reduced_costs(self, is_part: Flags) -> None:
        """With no balance to hold it back, a part's emergency buy must not come to pay.

        So it stays cheap in a period that needs it. What is left over from then is made dear.
        """
        prices, reduced = self._prices, self.optimum.reduced.clip(min=0) * _SHARE
        idle, rush = reduced[self._relaxation.stock], reduced[self._relaxation.rush]
        withheld = (prices.outside - rush).clip(min=0) * is_part[:, None]
        prices.outside -= withheld
        dearer = np.minimum(prices.surplus + withheld, idle)
        prices.surplus = np.where(is_part[:, None], dearer, prices.surplus)

    def _move_prices(self, wanted: _Tables, used: _Tables) -> None:
        """Along the subgradient: dearer where the covers take more than the relaxation gives."""
        self._step *= _DAMPING
        for price, more, less in zip(
            self._prices.parts(), wanted.parts(), used.parts(), strict=True
        ):
            more, less = (gaussian_filter1d(table, _SMOOTHING, axis=1) for table in (more, less))
            scale = more + less + 0.1 * (more + less).mean(axis=1, keepdims=True) + NOISE
            price *= np.exp(self._step * (more - less) / scale)

    def _most_bundles(self) -> int:
        """A cut can touch nearly every column, so a large relaxation bears only a few."""
        columns = len(self._relaxation.costs)
        return min(max(_CUT_ENTRIES // columns, 1), len(self._relaxation.premiums))

    def _only(self, nodes: list[int], prices: _Tables) -> _Tables:
        pairs = zip(prices.parts(), self._owners, strict=True)
        return _Tables(*(price * np.isin(owner, nodes)[:, None] for price, owner in pairs))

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
        reduced = optimum.reduced.clip(min=0) * _SHARE
        has_cover = np.isin(np.arange(len(instance.nodes)), list(self._options))[:, None]
        idle = np.append(reduced, 0)[relaxation.stock]
        idle[:, :-1] = np.minimum(idle[:, :-1], _SHARE * instance.holding[:, None])
        surplus = np.zeros_like(idle)
        for _ in instance.nodes:  # a node's own share is what its components leave of it
            inside = self._echelons.with_upstream(surplus) - surplus
            if np.array_equal(own := (idle - inside).clip(min=0) * has_cover, surplus):
                break
            surplus = own
        used, echelons = self._quantities(optimum), self._echelons
        typical = np.median(worth, axis=1, keepdims=True) * has_cover * np.ones_like(worth)
        can_lack = echelons.or_downstream(instance.may_be_late | (instance.safety > 0))
        outside = typical * self._escape_share(used.outside, echelons.has_outside_supply())
        lack = typical * self._escape_share(used.lack, can_lack)
        run = np.append(reduced, 0)[relaxation.run] * self._echelons.is_main_run[:, None]
        buy = np.append(reduced, 0)[relaxation.buy] * self._echelons.is_main_buy[:, None]
        run, buy = run * has_cover[instance.run_node], buy * has_cover[instance.buy_node]
        return _Tables(surplus, outside, lack, run, buy)

    def _escape_share(self, used: Floats, is_possible: Flags) -> Floats:
        is_used = used.sum(axis=1) > _RARELY * self._echelons.need.max(axis=1)
        return np.select([is_used, is_possible], [_IF_USED, _IF_UNUSED], _IF_IMPOSSIBLE)[:, None]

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
        total, owners = np.zeros(len(self._instance.nodes)), self._owners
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


def _bundles(shares: dict[int, float], count: int) -> list[list[int]]:
    """Groups of about equal spend, in which the largest nodes stand alone."""
    bundles: list[list[int]] = [[] for _ in range(count)]
    totals = np.zeros(count)
    for node in sorted(shares, key=lambda node: -shares[node]):
        bundles[totals.argmin()].append(node)
        totals[totals.argmin()] += shares[node] + 1e-12
    return bundles
