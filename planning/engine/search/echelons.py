"""What each node must have received by each period, whatever the plan.

Demand is passed back through each node's main supply, netting stock on the way. A plan can get
by with less only by `outside` supply (an emergency buy, another lane, an alternate) or by a
`lack` (backlog, missing safety stock), there or further downstream. So in every plan

    main supply so far + outside supply so far + lack >= need

and both escapes are linear in the relaxation's columns.
"""

import numpy as np
from scipy import sparse

from planning.engine.draft import Draft, arrivals, deliveries
from planning.engine.instance import Instance
from planning.engine.instance.parts import NEVER, Flags, Floats
from planning.engine.search.tidying import downstream_first


class Echelons:
    def __init__(self, instance: Instance, typical: Draft, *, with_safety: bool = True) -> None:
        self._instance = instance
        self.main = self._main_activities(typical)  # by node; where absent, it is the orders
        self.is_main_run = np.isin(np.arange(len(instance.activities)), list(self.main.values()))
        self.is_main_buy = ~np.isin(instance.buy_node, list(self.main))
        self._passed_back = self._links()
        own = np.cumsum(instance.demand - instance.receipts, axis=1)
        own += instance.safety[:, None] * with_safety
        self.need = np.zeros_like(own)
        while not np.array_equal(need := (own + self._back(self.need)).clip(min=0), self.need):
            self.need = need

    def has_outside_supply(self) -> Flags:
        """By node: whether it, or anything downstream of it, can have any."""
        instance = self._instance
        can = instance.has_emergency.copy()
        can[instance.run_node[~self.is_main_run]] = True
        can[instance.buy_node[~self.is_main_buy]] = True
        return self.or_downstream(can)

    def or_downstream(self, flags: Flags) -> Flags:
        table = np.outer(flags, np.ones(self._instance.periods))
        found: Flags = self.with_downstream(table).sum(axis=1) > 0
        return found

    def unavoidable(self) -> Floats:
        """What orders must deliver in each period, to nodes with no escape downstream."""
        is_exempt = self.has_outside_supply() | self.or_downstream(self._instance.may_be_late)
        is_exempt[list(self.main)] = True  # its need is met by runs
        due = np.diff(np.maximum.accumulate(self.need, axis=1), axis=1, prepend=0)
        return np.where(is_exempt[:, None], 0.0, due)

    def supplies(self, draft: Draft) -> tuple[Floats, Floats]:
        """Main supply, and outside supply there or downstream, arriving by node and period."""
        instance = self._instance

        def landing(run: Floats, buy: Floats) -> Floats:
            made = arrivals(instance, run, instance.run_node, instance.run_arrival)
            return made + deliveries(instance, buy)

        main = landing(draft.run * self.is_main_run[:, None], draft.buy * self.is_main_buy[:, None])
        outside = np.cumsum(landing(draft.run, draft.buy) - main + draft.rush, axis=1)
        return main, np.diff(self.with_downstream(outside), axis=1, prepend=0)

    def with_downstream(self, table: Floats) -> Floats:
        """Adds to each node's quantity what the same quantity downstream of it contains."""
        total, more = table.copy(), table
        while (more := self._back(more)).any():
            total += more
        return total

    def with_upstream(self, prices: Floats) -> Floats:
        """Adds to each node's price the prices of what it contains: the transpose of the above."""
        total, more = prices.flatten(), prices.ravel()
        while (more := self._passed_back.T @ more).any():
            total += more
        return total.reshape(prices.shape)

    def _back(self, table: Floats) -> Floats:
        passed: Floats = self._passed_back @ table.ravel()
        return passed.reshape(table.shape)

    def _main_activities(self, typical: Draft) -> dict[int, int]:
        instance, main = self._instance, {}
        place = {node: number for number, node in enumerate(downstream_first(instance))}
        flow, bought = typical.run.sum(axis=1), deliveries(instance, typical.buy).sum(axis=1)
        for node, supplies in instance.supplies.items():
            onward = [
                supply
                for supply in supplies
                if not instance.is_swap[supply]
                and all(
                    place[source] > place[node] for source, _ in instance.activities[supply].inputs
                )
            ]
            if onward and flow[busiest := max(onward, key=flow.__getitem__)] >= bought[node]:
                main[node] = busiest
        return main

    def _links(self) -> sparse.csr_array:
        """From an input in the period of a start, to the output in the last that it must cover."""
        instance, periods = self._instance, self._instance.periods
        following = np.pad(instance.run_arrival[:, 1:], ((0, 0), (0, 1)), constant_values=NEVER)
        covered = np.where(following == NEVER, periods, following) - 1
        recipe = instance.recipe.tocoo()
        kept = self.is_main_run[recipe.col]
        source, activity, each = recipe.row[kept], recipe.col[kept], recipe.data[kept]
        rows = source[:, None] * periods + np.arange(periods)
        columns = instance.run_node[activity, None] * periods + covered[activity]
        entries = np.repeat(each, periods), (rows.ravel(), columns.ravel())
        return sparse.csr_array(entries, shape=(instance.demand.size,) * 2)
