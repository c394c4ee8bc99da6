"""The conservative merge of Class A values: a value that is at least as strict as each."""

import math
from calendar import SATURDAY
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from dateutil.relativedelta import relativedelta

from contracts.domain.values import Duration, Field, Quantity, TimeUnit, Value, Volume
from contracts.verification.claims import DAY

_DAYS_IN = {TimeUnit.DAY: 1, TimeUnit.WEEK: 7}
_DAYS_IN_A_MONTH = 30


@dataclass(frozen=True, slots=True)
class Calendar:
    order_days: tuple[date, ...]  # the days on which the plan may order
    last_day: date
    holidays: frozenset[tuple[date, str]] = frozenset()  # with a supplier, or blank for all
    _days: dict[tuple[Duration, str], tuple[int, ...]] = field(default_factory=dict, compare=False)

    def days(self, duration: Duration, supplier: str) -> tuple[int, ...]:
        """How many calendar days the duration takes, from each order day."""
        if (duration, supplier) not in self._days:
            ends = ((day, self._after(day, duration, supplier)) for day in self.order_days)
            self._days[duration, supplier] = tuple((end - day).days for day, end in ends)
        return self._days[duration, supplier]

    def _after(self, day: date, duration: Duration, supplier: str) -> date:
        if duration.unit in _DAYS_IN:
            return day + timedelta(math.ceil(duration.amount * _DAYS_IN[duration.unit]))
        if duration.unit is TimeUnit.MONTH:
            months, part = divmod(duration.amount, 1)
            return day + relativedelta(months=int(months), days=math.ceil(part * _DAYS_IN_A_MONTH))
        left = math.ceil(duration.amount)
        while left:
            day += DAY
            closed = (day, "") in self.holidays or (day, supplier) in self.holidays
            left -= day.weekday() < SATURDAY and not closed
        return day


def strictest(field: Field, values: Sequence[Value], calendar: Calendar, supplier: str) -> Value:
    """Merge values of one field that are already in the same units."""
    if durations := [value for value in values if isinstance(value, Duration)]:
        return _longest(durations, calendar, supplier)
    if caps := [value for value in values if isinstance(value, Volume)]:
        return min(caps, key=lambda cap: cap.quantity.amount)
    quantities = [value for value in values if isinstance(value, Quantity)]
    if field is Field.ORDER_MULTIPLE:
        return Quantity(_common_multiple([quantity.amount for quantity in quantities]))
    return max(quantities, key=lambda quantity: quantity.amount)


def alike(one: Value, other: Value, calendar: Calendar, supplier: str) -> bool:
    """Whether two measured values bind a plan in the same way: 28 days are 4 weeks."""
    if isinstance(one, Duration) and isinstance(other, Duration) and one != other:
        return calendar.days(one, supplier) == calendar.days(other, supplier)
    return one == other


def _longest(durations: list[Duration], calendar: Calendar, supplier: str) -> Duration:
    """A month and 30 days take turns at being the longer. Then only a count of days is safe."""
    days = [calendar.days(duration, supplier) for duration in durations]
    longest = tuple(map(max, zip(*days, strict=True)))
    if longest in days:
        return durations[days.index(longest)]
    return Duration(Decimal(max(longest)), TimeUnit.DAY)


def _common_multiple(amounts: list[Decimal]) -> Decimal:
    sizes = [Fraction(amount) for amount in amounts if amount]
    if not sizes:
        return Decimal(0)
    top = math.lcm(*(size.numerator for size in sizes))
    return Decimal(top) / math.gcd(*(size.denominator for size in sizes))
