"""Periods, durations and calendar windows."""

import datetime as dt
import math
from bisect import bisect_left, bisect_right
from calendar import SATURDAY, monthrange
from collections.abc import Container, Iterator

from contracts.domain.rules import DateRange
from contracts.domain.values import Duration, TimeUnit, Window
from planning.domain.master import Period, Settings

DAY = dt.timedelta(days=1)
_DAYS_IN_PART_OF_A_MONTH = 30
_MONTHS_IN = {Window.MONTH: 1, Window.QUARTER: 3, Window.YEAR: 12}


class Periods:
    """The plan's periods, numbered from 0."""

    def __init__(self, settings: Settings) -> None:
        *self.starts, after = (_start_of(settings, n) for n in range(settings.periods + 1))
        self.last_day = after - DAY
        self.starting_on = {day: period for period, day in enumerate(self.starts)}

    def __len__(self) -> int:
        return len(self.starts)

    def holding(self, day: dt.date) -> int | None:
        """The period in which demand on this day is due; overdue demand is due at once."""
        return None if day > self.last_day else max(bisect_right(self.starts, day) - 1, 0)

    def usable(self, arrival: dt.date) -> int | None:
        """The first period that starts on or after the arrival."""
        return None if arrival > self.starts[-1] else bisect_left(self.starts, arrival)


def _start_of(settings: Settings, period: int) -> dt.date:
    if settings.period is Period.MONTH:
        return _months_after(settings.start, period)
    return settings.start + DAY * period * (7 if settings.period is Period.WEEK else 1)


def _months_after(day: dt.date, months: int) -> dt.date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return dt.date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def after(day: dt.date, duration: Duration, holidays: Container[dt.date] = ()) -> dt.date:
    """The day on which the duration has run. Part of a day counts as a whole one."""
    match duration.unit:
        case TimeUnit.DAY:
            return day + DAY * math.ceil(duration.amount)
        case TimeUnit.WEEK:
            return day + DAY * math.ceil(duration.amount * 7)
        case TimeUnit.MONTH:
            months, part = divmod(duration.amount, 1)
            days = math.ceil(part * _DAYS_IN_PART_OF_A_MONTH)
            return _months_after(day, int(months)) + DAY * days
        case TimeUnit.BUSINESS_DAY:
            for _ in range(math.ceil(duration.amount)):
                day += DAY
                while day.weekday() >= SATURDAY or day in holidays:
                    day += DAY
            return day


def window_of(day: dt.date, per: Window, term: DateRange) -> DateRange | None:
    """The calendar window that holds the day. Weeks run from Monday."""
    if per is Window.TERM:
        return term if term.holds(day) else None
    if per is Window.WEEK:
        monday = day - DAY * day.weekday()
        return DateRange(monday, monday + DAY * 6)
    months = _MONTHS_IN[per]
    first = dt.date(day.year, day.month - (day.month - 1) % months, 1)
    return DateRange(first, _months_after(first, months) - DAY)


def windows_in(span: DateRange, per: Window, term: DateRange) -> Iterator[DateRange]:
    """Every window that shares a day with the span."""
    day = max(span.first, term.first) if per is Window.TERM else span.first
    while day <= span.last and (window := window_of(day, per, term)):
        yield window
        if window.last >= span.last:
            return
        day = window.last + DAY


def overlap(one: DateRange, other: DateRange) -> bool:
    return one.first <= other.last and other.first <= one.last
