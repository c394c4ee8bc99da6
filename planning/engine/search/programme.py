"""A linear programme, put together from blocks of columns and rows, and solved by HiGHS."""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from planning.engine.budget import Budget
from planning.engine.instance.parts import Flags, Floats, Ints

ABSENT = -1  # in a table of column or row numbers

_PIVOTS_BETWEEN_PAUSES = 4_000  # a pause is the chance to notice a cancellation
_MOST_PIVOTS_PER_ROW = 4
_LONGEST_PATH = 300  # a starting basis that is cut short is still a basis
_DEVEX = 1  # exact edge weights would cost more to set up than a warm start saves
_PAUSED = highspy.HighsModelStatus.kIterationLimit


def _nothing() -> Floats:
    return np.zeros(0)


class Outcome(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    UNFINISHED = auto()


@dataclass(frozen=True, slots=True)
class Answer:
    outcome: Outcome
    values: Floats = field(default_factory=_nothing)
    duals: Floats = field(default_factory=_nothing)
    reduced: Floats = field(default_factory=_nothing)
    objective: float = 0.0

    def at(self, columns: Ints) -> Floats:
        return np.append(self.values, 0.0)[columns]

    def duals_at(self, rows: Ints) -> Floats:
        return np.append(self.duals, 0.0)[rows]


class Programme:
    """Columns are not negative. After the first solve it takes only cuts, costs and bounds."""

    def __init__(self) -> None:
        self.upper, self.lower = np.zeros(0), np.zeros(0)
        self.row_lower, self.row_upper = np.zeros(0), np.zeros(0)
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self._supplies: list[tuple[Ints, Ints]] = []
        self._in_stock = np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64)
        self._highs: Any = None  # its published types leave out most of its methods
        self._sent_rows, self._sent_costs, self._sent_upper = (
            np.zeros((2, 0)),
            _nothing(),
            _nothing(),
        )

    def columns(self, present: Flags, upper: ArrayLike = np.inf) -> Ints:
        """Adds one for each true cell, and returns a table of their numbers."""
        table = _numbered(present, len(self.upper))
        self.upper = np.append(self.upper, np.broadcast_to(upper, present.shape)[present])
        self.lower = np.zeros_like(self.upper)
        return table

    def rows(self, present: Flags, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Ints:
        table = _numbered(present, len(self.row_upper))
        self.row_lower = np.append(self.row_lower, np.broadcast_to(lower, present.shape)[present])
        self.row_upper = np.append(self.row_upper, np.broadcast_to(upper, present.shape)[present])
        return table

    def put(self, rows: ArrayLike, columns: ArrayLike, weights: ArrayLike) -> None:
        """Adds to the matrix wherever both the row and the column are present."""
        row, column, weight = np.broadcast_arrays(rows, columns, weights)
        kept = (row != ABSENT) & (column != ABSENT)
        self._entries.append((row[kept], column[kept], weight[kept].astype(float)))

    def supply(self, rows: Ints, columns: Ints) -> None:
        """Each column brings one unit to its row, which is a balance of stock."""
        kept = (rows != ABSENT) & (columns != ABSENT)
        self._supplies.append((rows[kept], columns[kept]))
        self.put(rows, columns, 1)

    def in_stock(self, rows: Ints, columns: Ints) -> None:
        """A guess to start from: these balances need no supply, and close with these columns."""
        self._in_stock = rows, columns

    def vector(self, *blocks: tuple[Ints, ArrayLike]) -> Floats:
        """A value for every column, from tables of column numbers and of their values."""
        total = np.zeros(len(self.upper))
        for columns, values in blocks:
            present = columns != ABSENT
            total[columns[present]] += np.broadcast_to(values, columns.shape)[present]
        return total

    def cut(self, weights: Floats, least: float) -> None:
        """Adds a row to a programme that has been solved."""
        columns = np.flatnonzero(weights).astype(np.int32)
        self._highs.addRow(least, np.inf, len(columns), columns, weights[columns])
        self.rows(np.array([True]), lower=least)
        self._sent_rows = np.column_stack([self._sent_rows, [least, np.inf]])

    def solve(self, costs: Floats, budget: Budget) -> Answer:
        if not len(costs):
            feasible = (self.row_lower <= 0).all() and (self.row_upper >= 0).all()
            outcome = Outcome.OPTIMAL if feasible else Outcome.INFEASIBLE
            return Answer(outcome, duals=np.zeros_like(self.row_lower))
        if not budget.seconds_left:
            return Answer(Outcome.UNFINISHED)
        highs = self._updated(costs)
        highs.setOptionValue("time_limit", highs.getRunTime() + budget.seconds_left)
        self._pivot(budget)
        if highs.getModelStatus() not in _OUTCOMES and budget.seconds_left:
            highs.clearSolver()  # it is stuck, or in numerical trouble: presolve and start afresh
            self._pivot(budget)
        outcome = _OUTCOMES.get(highs.getModelStatus(), Outcome.UNFINISHED)
        if outcome is not Outcome.OPTIMAL:
            return Answer(outcome)
        found = highs.getSolution()
        values = np.maximum(np.array(found.col_value), 0)
        duals, reduced = np.array(found.row_dual), np.array(found.col_dual)
        return Answer(outcome, values, duals, reduced, highs.getObjectiveValue())

    def bound_without(self, rows: Ints, duals: Floats, costs: Floats, budget: Budget) -> float:
        """A bound on the optimum, from a programme in which these rows are priced, not kept."""
        price = np.zeros(len(self.row_lower))
        price[rows] = np.where(np.isfinite(self._sides(rows, duals)), duals, 0.0)
        is_kept = ~np.isin(np.arange(len(price)), rows)
        number = _numbered(is_kept, 0)
        rest = Programme()
        rest.lower, rest.upper = self.lower, self.upper
        rest.rows(is_kept, self.row_lower, self.row_upper)
        rest._entries = [_among(number, *entries) for entries in self._entries]
        rest._supplies = [_among(number, *supplies) for supplies in self._supplies]
        rest._in_stock = _among(number, *self._in_stock)
        priced = costs - self._matrix().T @ price
        answer = rest.solve(np.where(np.abs(priced) < 1e-10, 0.0, priced), budget)
        if answer.outcome is not Outcome.OPTIMAL:
            return -np.inf
        paid = np.flatnonzero(price)
        return answer.objective + float(price[paid] @ self._sides(paid, price[paid]))

    def _sides(self, rows: Ints, duals: Floats) -> Floats:
        return np.where(duals > 0, self.row_lower[rows], self.row_upper[rows])

    def _matrix(self) -> sparse.csc_array:
        rows, columns, weights = map(np.concatenate, zip(*self._entries, strict=True))
        shape = len(self.row_lower), len(self.upper)
        return sparse.csc_array((weights, (rows, columns)), shape=shape)

    def _pivot(self, budget: Budget) -> None:
        for _ in range(1 + _MOST_PIVOTS_PER_ROW * len(self.row_lower) // _PIVOTS_BETWEEN_PAUSES):
            self._highs.run()
            if self._highs.getModelStatus() != _PAUSED or not budget.seconds_left:
                return

    def _updated(self, costs: Floats) -> Any:
        rows = np.array([self.row_lower, self.row_upper])
        if self._highs is None:
            self._highs = self._loaded(costs)
        else:
            every = np.arange(len(costs), dtype=np.int32)
            self._highs.changeColsCost(len(costs), every, costs)
            self._highs.changeColsBounds(len(costs), every, self.lower, self.upper)
            changed = np.flatnonzero((rows != self._sent_rows).any(axis=0)).astype(np.int32)
            self._highs.changeRowsBounds(len(changed), changed, *rows[:, changed])
            # After a change of costs, the last basis is a far worse start than a new guess.
            if (costs != self._sent_costs).any() or (self.upper > self._sent_upper).any():
                self._highs.clearSolver()
                self._highs.setBasis(self._cheapest_supplies(self._matrix(), costs))
        self._sent_rows, self._sent_costs, self._sent_upper = rows, costs, self.upper.copy()
        return self._highs

    def _loaded(self, costs: Floats) -> Any:
        matrix = self._matrix()
        height, width = matrix.shape
        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("simplex_iteration_limit", _PIVOTS_BETWEEN_PAUSES)
        highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
        highs.passModel(
            *(width, height, matrix.nnz, highspy.MatrixFormat.kColwise, highspy.ObjSense.kMinimize),
            *(0.0, costs, self.lower, self.upper, self.row_lower, self.row_upper),
            *(matrix.indptr, matrix.indices, matrix.data, np.zeros(width, dtype=np.int32)),
        )
        highs.setBasis(self._cheapest_supplies(matrix, costs))
        return highs

    def _cheapest_supplies(self, matrix: sparse.csc_array, costs: Floats) -> highspy.HighsBasis:
        """A basis that fills each balance from its cheapest source, as if capacity were endless.

        The simplex method then has only the capacities left to put right.
        """
        fills = np.full(len(costs), ABSENT)
        for rows, columns in self._supplies:
            fills[columns] = rows
        rows, columns = self._in_stock
        fills[np.isin(fills, rows)] = ABSENT
        fills[columns], sign = rows, np.ones(len(costs))
        sign[columns] = -1  # it takes from its row, whose worth follows from the next period's
        columns = np.flatnonzero((fills != ABSENT) & (self.upper > self.lower))
        rows, is_balance = fills[columns], np.isin(np.arange(matrix.shape[0]), fills)
        signed = (matrix[:, columns] * sign[columns]).T.tocsr()
        takes, own_cost = -signed.minimum(0), (costs * sign)[columns]
        worth, chosen = np.where(is_balance, np.inf, 0.0), np.full(len(is_balance), ABSENT)
        for _ in range(_LONGEST_PATH):
            offered = own_cost + takes @ worth
            better = np.flatnonzero(offered + 1e-12 * (1 + np.abs(offered)) < worth[rows])
            if not len(better):
                break
            better = better[np.argsort(-offered[better], kind="stable")]
            worth[rows[better]], chosen[rows[better]] = offered[better], columns[better]
        status = np.array(
            [highspy.HighsBasisStatus.kLower, highspy.HighsBasisStatus.kBasic], object
        )
        basis = highspy.HighsBasis()
        basis.col_status = status[np.isin(np.arange(len(costs)), chosen).astype(int)].tolist()
        basis.row_status = status[(chosen == ABSENT).astype(int)].tolist()
        basis.valid, basis.alien = True, False
        return basis


_OUTCOMES = {
    highspy.HighsModelStatus.kOptimal: Outcome.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Outcome.INFEASIBLE,
}


def _numbered(present: Flags, first: int) -> Ints:
    table = np.full(present.shape, ABSENT)
    table[present] = first + np.arange(np.count_nonzero(present))
    return table


def _among(number: Ints, rows: Ints, *beside: Any) -> Any:
    """The entries whose rows have a new number, under that number."""
    kept = number[rows] != ABSENT
    return number[rows[kept]], *(array[kept] for array in beside)
