"""The windows that caps and commitments count over: contract years, and changes in mid-window."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

from dateutil.relativedelta import relativedelta

from contracts.domain.codec import fingerprint
from contracts.domain.rules import CapRule, CommitmentRule, DateRange, Rule
from contracts.domain.values import Window
from contracts.verification.claims import DAY, Claim, joined, overlap
from contracts.verification.context import sentence_text

_CONTRACT_YEAR = re.compile(
    r"\b(?:contract|agreement|supply)\s+year|year\s+of\s+the\s+term|anniversary", re.I
)
_IS_THE_CALENDAR_YEAR = re.compile(
    r"year[\"”]?\s+(?:shall\s+)?means?[^.]{0,40}calendar\s+year", re.I
)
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


def by_contract_year(rule: CapRule | CommitmentRule, claim: Claim, span: DateRange) -> list[Rule]:
    """A contract year runs from the agreement's anniversary, so each is a window of its own."""
    paper = claim.paper
    if rule.per is not Window.YEAR or paper is None or paper.root.dates.first == date.min:
        return [rule]
    began, document = paper.root.dates.first, paper.reading.document
    of_the_contract = _CONTRACT_YEAR.search(sentence_text(document, claim.term))
    if (
        not of_the_contract
        or began.timetuple().tm_yday == 1
        or _IS_THE_CALENDAR_YEAR.search(document.text)
    ):
        return [rule]
    starts = [began + relativedelta(years=n) for n in range(span.last.year - began.year + 2)]
    years = (DateRange(first, following - DAY) for first, following in pairwise(starts))
    return [
        replace(
            rule,
            origin=replace(rule.origin, key=fingerprint(rule.origin.key, year.first)),
            per=Window.TERM,
            term=year,
        )
        for year in years
        if overlap(year, span)
    ]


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
