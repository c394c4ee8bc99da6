"""Exact arithmetic on quantities."""

import math
from collections.abc import Iterable
from decimal import Decimal, localcontext
from fractions import Fraction

_DIGITS = 34


def decimals_of(amounts: Iterable[Decimal]) -> int:
    """The most decimal places that any of them needs."""
    broken = (amount.normalize() for amount in amounts if amount != amount.to_integral_value())
    return max((-int(amount.as_tuple().exponent) for amount in broken), default=0)


def common_multiple(one: Fraction, other: Fraction) -> Fraction:
    return one * other / common_divisor(one, other)


def common_divisor(one: Fraction, other: Fraction) -> Fraction:
    top = math.gcd(one.numerator, other.numerator)
    return Fraction(top, math.lcm(one.denominator, other.denominator))


def to_decimal(amount: Fraction) -> Decimal:
    with localcontext(prec=_DIGITS):
        return Decimal(amount.numerator) / amount.denominator
