"""Which demand each decision serves, followed through lanes and the bill of materials.

Stock is used first in, first out, and what leaves in one period shares its sources evenly. The
result only describes the plan, so it is worked out in floats, as sparse matrices.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from planning.domain.plan import Batch, DatedQuantity, Plan
from planning.engine.replay.book import Book
from planning.engine.replay.network import Place, approvals_for
from planning.engine.replay.play import Played

MOST_LISTED = 8
_ROWS_AT_ONCE = 2000
_NOTHING = 1e-7
Matrix: TypeAlias = Any


@dataclass(frozen=True, slots=True)
class Pegged:
    largest: tuple[DatedQuantity, ...]  # in order of date
    demands: int
    first: dt.date | None
    last: dt.date | None
    kept: Decimal  # as safety stock where it arrives
    left_over: Decimal  # when the plan ends


class Pegging:
    """A pool is what leaves one item's stock at one site in one period."""

    def __init__(self, book: Book, plan: Plan, played: Played) -> None:
        self._book, self._plan, self._played = book, plan, played
        self._periods = len(book.periods)
        self._places = list(played.stocks.levels)
        self._first_pool = {place: n * self._periods for n, place in enumerate(self._places)}
        self._pools = len(self._places) * self._periods
        self._demand = np.zeros(self._pools)
        for place, row in played.network.demand.items():
            start = self._first_pool[place]
            self._demand[start : start + self._periods] = row

    def results(self) -> Iterator[Pegged]:
        """One for each order, then each emergency buy, then each substitution."""
        plan, moves = self._plan, self._played.network.moves
        draws, takes, swaps = self._draws()
        feeds, kept, left_over = self._first_in_first_out(takes + self._demand)
        own_demand = sparse.diags(self._demand, format="csr")
        direct, onward = feeds[: len(moves)] @ own_demand, feeds[: len(moves)] @ draws
        served = step = direct
        for _ in range(len(self._places) * self._periods):
            if not (step := onward @ step).nnz:
                break
            served = served + step
        bought = len(plan.orders) + len(plan.emergency)
        for start in range(len(moves), len(moves) + bought, _ROWS_AT_ONCE):
            stop = min(start + _ROWS_AT_ONCE, len(moves) + bought)
            rows = feeds[start:stop] @ own_demand + (feeds[start:stop] @ draws) @ served
            yield from self._described(rows, kept[start:stop], left_over[start:stop])
        nothing = [0.0] * len(plan.substitutions)
        yield from self._described(swaps @ served, nothing, nothing)

    def _draws(self) -> tuple[Matrix, Any, Matrix]:
        """How much of each move rests on each pool, the units taken, and each swap's share."""
        moves, book = self._played.network.moves, self._book
        recipes: dict[Place, tuple[Any, Any]] = {}
        pools, amounts = [np.zeros(0, int)], [np.zeros(0)]
        for move in moves:
            made = move.decision
            if isinstance(made, Batch):
                if (made.item, made.site) not in recipes:
                    recipe = book.components.get(made.item, {})
                    found = [self._first_pool[component, made.site] for component in recipe]
                    each = np.array(list(recipe.values()), float)
                    recipes[made.item, made.site] = np.array(found, int), each
                firsts, each = recipes[made.item, made.site]
            else:
                firsts, each = np.array([self._first_pool[made.item, made.from_site]]), np.ones(1)
            pools.append(np.add(firsts, move.leaves))
            amounts.append(each * float(made.quantity))
        rows = np.concatenate(pools)
        columns = np.repeat(np.arange(len(moves)), [len(part) for part in pools[1:]])
        draws = _matrix(np.ones(len(rows)), rows, columns, self._pools, len(moves))
        takes = np.bincount(rows, np.concatenate(amounts), self._pools).astype(float)
        swaps, swapped = self._swaps(takes)
        return draws + swapped, takes, swaps

    def _swaps(self, takes: Any) -> tuple[Matrix, Matrix]:
        """Move each substitution's share of its batch from the component to the alternate."""
        moves, uses, book = self._played.network.moves, self._plan.substitutions, self._book
        batches = {
            (*move.destination, move.leaves): column
            for column, move in enumerate(moves if uses else ())
            if isinstance(move.decision, Batch)
        }
        shares, columns, gains, losses = [], [], [], []
        for use in uses:
            period = book.periods.starting_on[use.date]
            column = batches[use.parent, use.site, period]
            replaced = use.quantity / next(iter(approvals_for(book, use).values())).quantity
            needed = moves[column].decision.quantity * book.components[use.parent][use.component]
            shares.append(float(replaced / needed))
            columns.append(column)
            gains.append(self._first_pool[use.alternate, use.site] + period)
            losses.append(self._first_pool[use.component, use.site] + period)
            takes[gains[-1]] += float(use.quantity)
            takes[losses[-1]] -= float(replaced)
        gained = _matrix(shares, gains, columns, self._pools, len(moves))
        lost = _matrix(shares, losses, columns, self._pools, len(moves))
        return _matrix(shares, range(len(uses)), columns, len(uses), len(moves)), gained - lost

    def _supplies(self) -> dict[Place, list[tuple[int, int, float]]]:
        """Each arrival's period, row and quantity. What was there before the plan has no row."""
        master, periods, plan = self._book.master, self._book.periods, self._plan
        found: dict[Place, list[tuple[int, int, float]]] = defaultdict(list)
        for stock in master.stock:
            found[stock.item, stock.site].append((0, -1, float(stock.on_hand)))
        for placed in master.open_orders:
            if (lands := periods.usable(placed.due_date)) is not None:
                found[placed.item, placed.site].append((lands, -1, float(placed.quantity)))
        arrivals = [
            *((m.destination, m.lands, m.decision.quantity) for m in self._played.network.moves),
            *(((o.item, o.site), periods.usable(o.due_date), o.quantity) for o in plan.orders),
            *(((e.item, e.site), periods.usable(e.date), e.quantity) for e in plan.emergency),
        ]
        for row, (place, period, quantity) in enumerate(arrivals):
            found[place].append((period or 0, row, float(quantity)))
        return found

    def _first_in_first_out(self, leaving: Any) -> tuple[Matrix, list[float], list[float]]:
        """Each arrival's share of each pool, and how much of it is kept back or left over."""
        plan = self._plan
        count = len(self._played.network.moves) + len(plan.orders) + len(plan.emergency)
        shares, rows, pools = [], [], []
        kept, left_over = [0.0] * (count + 1), [0.0] * (count + 1)  # the last is row -1
        for place, supplies in self._supplies().items():
            claims = self._claims(place, leaving)
            pool, wanted = next(claims, (None, 0.0))
            whole = wanted
            for _, row, quantity in sorted(supplies):
                while quantity > _NOTHING and wanted:
                    taken = min(quantity, wanted)
                    if pool is None:
                        kept[row] += taken
                    elif row >= 0:
                        shares.append(taken / whole)
                        rows.append(row)
                        pools.append(pool)
                    quantity, wanted = quantity - taken, wanted - taken
                    if wanted <= _NOTHING:
                        pool, wanted = next(claims, (None, 0.0))
                        whole = wanted
                left_over[row] = quantity
        return _matrix(shares, rows, pools, count, self._pools), kept, left_over

    def _claims(self, place: Place, leaving: Any) -> Iterator[tuple[int | None, float]]:
        """Each pool in turn, and, with no pool, each rise in the safety stock that stays."""
        start, safety = self._first_pool.get(place, 0), self._book.safety.get(place)
        floors = [0.0] * self._periods
        if safety:
            levels = np.array(self._played.stocks.levels[place], float)
            floors = np.minimum.accumulate(levels[::-1])[::-1].clip(0, float(safety)).tolist()
        held = 0.0
        for period, amount in enumerate(leaving[start : start + self._periods].tolist()):
            if amount > _NOTHING:
                yield start + period, amount
            if floors[period] > held:
                yield None, floors[period] - held
                held = floors[period]

    def _described(self, rows: Matrix, kept: list[float], left: list[float]) -> Iterator[Pegged]:
        rows = rows.tocsr()
        rows.data[rows.data < _NOTHING] = 0
        rows.eliminate_zeros()
        # A part that reaches one product by two paths would count that demand twice.
        amounts = np.minimum(rows.data, self._demand[rows.indices])
        periods, starts = rows.indices % self._periods, self._book.periods.starts
        for row, (start, stop) in enumerate(zip(rows.indptr[:-1], rows.indptr[1:], strict=True)):
            top = np.arange(start, stop)
            if len(top) > MOST_LISTED:
                top = start + np.argpartition(-amounts[start:stop], MOST_LISTED)[:MOST_LISTED]
            cells = (periods[top].tolist(), rows.indices[top].tolist(), amounts[top].tolist())
            largest = tuple(
                DatedQuantity(item, site, starts[period], _rounded(amount))
                for period, pool, amount in sorted(zip(*cells, strict=True))
                for item, site in [self._places[pool // self._periods]]
            )
            first = starts[periods[start:stop].min()] if largest else None
            last = starts[periods[start:stop].max()] if largest else None
            rest = _rounded(kept[row]), _rounded(left[row])
            yield Pegged(largest, int(stop - start), first, last, *rest)


def _matrix(values: Any, rows: Any, columns: Any, height: int, width: int) -> Matrix:
    places = np.asarray(rows, int), np.asarray(columns, int)
    return sparse.csr_matrix((np.asarray(values, float), places), shape=(height, width))


def _rounded(amount: float) -> Decimal:
    """To two decimals, or to two figures where that would leave nothing."""
    if _NOTHING < amount < 0.01:
        return Decimal(f"{amount:.2g}")
    return Decimal(f"{amount:.2f}".rstrip("0").rstrip("."))
