"""Linear constraints with rational coefficients, scaled to the integers that CP-SAT takes.

Scaling is exact whenever the result fits in 64 bits. When it does not, a constraint is rounded
to its safe side and a goal downwards, and `exact` records that no proof may be claimed.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from planning.engine.instance.numbers import common_divisor

Number = Fraction | int
Term = tuple[Number, IntVar]

_LARGEST_SUM = 2**60
_LARGEST_VALUE = 10**15


class TooLargeError(Exception):
    """The model does not fit in 64 bits."""


@dataclass(frozen=True, slots=True)
class Goal:
    """A sum to minimise. Its scaled value over `scale` is never above the true one."""

    terms: Sequence[Term]
    scaled: LinearExpr
    scale: Number


class Linear:
    def __init__(self) -> None:
        self.model = CpModel()
        self.exact = True
        self._most: dict[int, int] = {}

    def integer(self, most: int, least: int = 0) -> IntVar:
        if most > _LARGEST_SUM // 64:
            raise TooLargeError
        variable = self.model.new_int_var(least, most, "")
        self._most[variable.index] = most
        return variable

    def boolean(self) -> IntVar:
        return self.integer(1)

    def constant(self, value: int) -> IntVar:
        return self.integer(value, value)

    def most(self, variable: IntVar) -> int:
        return self._most[variable.index]

    def grain(self, amounts: Iterable[Number], largest: float) -> Fraction:
        """The coarsest step that counts all the amounts exactly, if `largest` then fits."""
        step = Fraction(0)
        for amount in set(amounts):
            step = common_divisor(step, Fraction(amount)) if amount else step
        if not step or largest / step <= _LARGEST_VALUE:
            return step or Fraction(1)
        self.exact = False
        return Fraction(10) ** math.ceil(math.log10(largest / _LARGEST_VALUE))

    def at_most(self, terms: Sequence[Term], limit: Number) -> None:
        scale, exact = self._scale(terms)
        self.exact &= exact
        weights = [math.ceil(weight * scale) for weight, _ in terms]
        ceiling = min(max(math.floor(limit * scale), -2 * _LARGEST_SUM), 2 * _LARGEST_SUM)
        self.model.add(LinearExpr.weighted_sum([v for _, v in terms], weights) <= ceiling)

    def at_least(self, terms: Sequence[Term], limit: Number) -> None:
        self.at_most(negated(terms), -limit)

    def goal(self, terms: Sequence[Term]) -> Goal:
        terms = [term for term in terms if term[0]]
        scale, _ = self._scale(terms)
        weights = [math.floor(weight * scale) for weight, _ in terms]
        return Goal(terms, LinearExpr.weighted_sum([v for _, v in terms], weights), scale)

    def _scale(self, terms: Sequence[Term]) -> tuple[Number, bool]:
        scale = math.lcm(*{weight.denominator for weight, _ in terms})
        reach = sum(abs(float(weight)) * max(self.most(v), 1) for weight, v in terms)
        room = _LARGEST_SUM / reach if reach else math.inf
        if scale <= room:
            return scale, True
        return Fraction(10) ** math.floor(math.log10(room)), False


def negated(terms: Iterable[Term]) -> list[Term]:
    return [(-weight, variable) for weight, variable in terms]
