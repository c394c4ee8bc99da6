"""When a value holds: from a date, until one, or in the same season of every year."""

from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from contracts.domain.terms import Season
from contracts.extraction.dates import DateMention
from contracts.extraction.sentences import Sentence

_DAY = timedelta(days=1)
_LEAP_YEAR = 2000


@dataclass(frozen=True, slots=True)
class Period:
    starts: date | None = None
    ends: date | None = None
    season: Season | None = None
    unclear: bool = False  # a date stands there, and its part in the sentence is not known

    def __bool__(self) -> bool:
        return bool(self.starts or self.ends or self.season or self.unclear)


def period_in(sentence: Sentence, stretch: range, today: date | None = None) -> Period:
    """`today` is the document's own date, which gives "from 1 October" its year."""
    places = [
        i
        for i in sentence.indices("date", stretch.start, stretch.stop)
        if sentence.word(i - 1) != "dated"
    ]
    dates = [found for i in places if (found := sentence.phrases[i].date)]
    if not dates:
        return Period()
    if any(found.ambiguous for found in dates):
        return Period(unclear=True)
    if len(dates) == 1:
        return _from_one(sentence, places[0], dates[0], today)
    if len(dates) == 2 and _is_range(sentence, *places):
        return _between(*dates)
    months = [found.month for found in dates]
    in_a_row = all((later - earlier) % 12 == 1 for earlier, later in pairwise(months))
    return (
        _between(dates[0], dates[-1])
        if in_a_row and not any(d.day for d in dates)
        else Period(unclear=True)
    )


def _is_range(sentence: Sentence, first: int, second: int) -> bool:
    opener = sentence.skip(first - 1, "article", -1)
    return sentence.word(opener) == "between" or sentence.has("until before", first + 1, second)


def _between(first: DateMention, last: DateMention) -> Period:
    if first.year is None and last.year is None:
        opens, closes = first.earliest(_LEAP_YEAR) or date.min, last.latest(_LEAP_YEAR) or date.max
        return Period(season=Season((opens.month, opens.day), (closes.month, closes.day)))
    wraps = first.month > last.month
    starts = first.earliest((last.year or 0) - wraps)
    ends = last.latest((first.year or 0) + wraps)
    return Period(starts, ends) if starts and ends and starts <= ends else Period(unclear=True)


def _from_one(sentence: Sentence, index: int, found: DateMention, today: date | None) -> Period:
    opener = sentence.skip(index - 1, "article open", -1)
    while sentence.word(opener) in (
        "calendar",
        "year",
        "month",
        "of",
        "end",
        ":",
    ) and not sentence.at(opener, "since"):
        opener = sentence.skip(opener - 1, "article", -1)
    if sentence.word(opener) == "on" and sentence.word(opener - 1) in (
        "effect",
        "force",
        "effective",
    ):
        return _bounded(found, today, starts=0)
    if sentence.at(opener, "since") or sentence.at(index + 1, "or_more"):
        return _bounded(found, today, starts=0)
    if sentence.at(opener, "before"):
        return _bounded(found, today, ends=-1)
    if sentence.at(opener, "until by within") and not sentence.at(opener, "colon"):
        return _bounded(found, today, ends=0)
    if sentence.at(opener, "after"):
        return _bounded(found, today, starts=1)
    if found.day is None:
        return _between(found, found)
    return (
        _bounded(found, today, starts=0)
        if sentence.has("move") and sentence.word(opener) == "on"
        else Period(unclear=True)
    )


def _bounded(
    found: DateMention, today: date | None, starts: int | None = None, ends: int | None = None
) -> Period:
    """`starts` or `ends` counts days from the date: "after 1 May" starts one day later."""
    year = found.year
    if year is None and today:
        year = today.year + ((found.latest(today.year) or today) < today)
    first, last = found.earliest(year), found.latest(year)
    if first is None or last is None:
        return Period(unclear=True)
    if starts is not None:
        return Period(starts=last + _DAY if starts else first)
    return Period(ends=first - _DAY if ends else last)
