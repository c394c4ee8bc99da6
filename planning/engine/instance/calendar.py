"""Date arithmetic for the model. The replay has its own, so that each checks the other."""

import datetime as dt
import math
from collections.abc import Iterator
from functools import cache

import numpy as np
from dateutil.relativedelta import relativedelta

from contracts.domain.rules import DateRange, Rule
from contracts.domain.values import Duration, TimeUnit, Window
from planning.domain.horizon import Horizon
from planning.domain.master import MasterData
from planning.engine.instance.parts import NEVER

_DAY = dt.timedelta(days=1)
_DAYS_IN = {TimeUnit.DAY: 1, TimeUnit.WEEK: 7}
_DAYS_IN_A_MONTH = 30  # for the fraction in "1.5 months"
_MONTHS_IN = {Window.MONTH: 1, Window.QUARTER: 3, Window.YEAR: 12}


class Calendar:
    """Thousands of rules share a few durations and dates, so answers are kept."""

    def __init__(self, master: MasterData) -> None:
        self.horizon = Horizon.of(master.settings)
        self.starts = self.horizon.starts
        self._holidays = master.holidays
        self.after = cache(self._after)
        self.landing = cache(self._landing)
        self.usable = cache(self._usable)
        self.due_in = cache(self.horizon.period_holding)
        self.window_of = cache(_window_of)
        self._within = cache(self._periods_within)

    def in_force(self, rule: Rule) -> tuple[bool, ...]:
        return self._within(rule.dates)

    def windows(self, per: Window, term: DateRange) -> Iterator[DateRange]:
        """Those that share a day with the horizon."""
        day = max(self.starts[0], term.first) if per is Window.TERM else self.starts[0]
        while day <= self.horizon.last_day and (window := self.window_of(day, per, term)):
            yield window
            day = min(window.last, self.horizon.last_day) + _DAY

    def _periods_within(self, ranges: tuple[DateRange, ...]) -> tuple[bool, ...]:
        return tuple(any(dates.holds(day) for dates in ranges) for day in self.starts)

    def _usable(self, arrival: dt.date) -> int:
        period = self.horizon.usable_from(arrival)
        return NEVER if period is None else period

    def _landing(self, days: int) -> tuple[int, ...]:
        """When what takes so many days is usable, by the period in which it starts."""
        return tuple(self.usable(day + _DAY * days) for day in self.starts)

    def _after(self, day: dt.date, duration: Duration, supplier: str) -> dt.date:
        if duration.unit in _DAYS_IN:
            return day + _DAY * math.ceil(duration.amount * _DAYS_IN[duration.unit])
        if duration.unit is TimeUnit.MONTH:
            days = math.ceil(duration.amount % 1 * _DAYS_IN_A_MONTH)
            return day + relativedelta(months=int(duration.amount), days=days)
        if not duration.amount:
            return day
        closed = [row.date for row in self._holidays if row.supplier in ("", supplier)]
        due = np.busday_offset(day, math.ceil(duration.amount), roll="backward", holidays=closed)
        return dt.date.fromisoformat(str(due))


def _window_of(day: dt.date, per: Window, term: DateRange) -> DateRange | None:
    if per is Window.TERM:
        return term if term.holds(day) else None
    if per is Window.WEEK:
        monday = day - _DAY * day.weekday()
        return DateRange(monday, monday + 6 * _DAY)
    months = _MONTHS_IN[per]
    first = dt.date(day.year, (day.month - 1) // months * months + 1, 1)
    return DateRange(first, first + relativedelta(months=months, days=-1))
