"""Caps and commitments that change in the middle of a calendar window."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from datetime import date

from dateutil.relativedelta import relativedelta

from contracts.domain.rules import CapRule, CommitmentRule, DateRange, Rule
from contracts.domain.values import Window
from contracts.verification.claims import DAY, joined

_ALWAYS = DateRange()
_MONTHS_IN = {Window.MONTH: 1, Window.QUARTER: 3, Window.YEAR: 12}


def window_holding(day: date, per: Window, term: DateRange = _ALWAYS) -> DateRange:
    if per is Window.TERM:
        return term
    if per is Window.WEEK:
        monday = day - DAY * day.weekday()
        return DateRange(monday, monday + DAY * 6)
    first = date(day.year, day.month - (day.month - 1) % _MONTHS_IN[per], 1)
    return DateRange(first, first + relativedelta(months=_MONTHS_IN[per], days=-1))


def across_changes(rules: Sequence[Rule]) -> tuple[Rule, ...]:
    """A rule counts only the orders of its own dates, so a change would start the count afresh.

    The larger of two caps therefore also counts the orders of the smaller, and the larger of two
    commitments takes the whole of a window that they share.
    """
    series: dict[Hashable, list[CapRule | CommitmentRule]] = defaultdict(list)
    others: list[Rule] = []
    for rule in rules:
        if isinstance(rule, CapRule | CommitmentRule):
            series[rule.kind, rule.lines, rule.per, rule.in_money, rule.term].append(rule)
        else:
            others.append(rule)
    for own in series.values():
        own.sort(key=lambda rule: (rule.amount, rule.dates))
        others += _caps(own) if isinstance(own[0], CapRule) else _commitments(own)
    return tuple(others)


def _caps(rising: list[CapRule | CommitmentRule]) -> list[Rule]:
    return [
        replace(rule, dates=joined([d for smaller in rising[: place + 1] for d in smaller.dates]))
        for place, rule in enumerate(rising)
    ]


def _commitments(rising: list[CapRule | CommitmentRule]) -> list[Rule]:
    kept: list[CapRule | CommitmentRule] = []
    for rule in reversed(rising):
        dates = list(rule.dates)
        for place, larger in enumerate(kept):
            windows = [_whole_windows(own, rule) for own in larger.dates]
            shared = [
                DateRange(max(w.first, d.first), min(w.last, d.last))
                for w in windows
                for d in dates
            ]
            gained = [one for one in shared if one.first <= one.last]
            kept[place] = replace(larger, dates=joined([*larger.dates, *gained]))
            for window in windows:
                dates = [rest for one in dates for rest in _without(one, window)]
        if dates:
            kept.append(replace(rule, dates=tuple(dates)))
    return list(kept)


def _whole_windows(dates: DateRange, rule: CapRule | CommitmentRule) -> DateRange:
    first, last = dates
    return DateRange(
        first if first == date.min else window_holding(first, rule.per, rule.term).first,
        last if last.year == date.max.year else window_holding(last, rule.per, rule.term).last,
    )


def _without(dates: DateRange, other: DateRange) -> list[DateRange]:
    before = (
        [DateRange(dates.first, min(dates.last, other.first - DAY))]
        if dates.first < other.first
        else []
    )
    after = (
        [DateRange(max(dates.first, other.last + DAY), dates.last)]
        if dates.last > other.last
        else []
    )
    return before + after
