"""Whether a term's parts, places and dates are those that its words and headings give."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from functools import lru_cache

from contracts.domain.terms import Term
from contracts.extraction.dates import DateMention, find_dates, period_at
from contracts.extraction.tokens import tokenize

_PART = re.compile(
    r"(?<!CFR )\b(?:part|sku|p/n)s?\s+(?:no\.?\s*|number\s+)?#?\s*"
    r"((?=[\w./-]*\d)\w[\w./-]{2,}\w)(?!\s*(?:units|pcs|days))",
    re.I,
)
_SITE = re.compile(
    r"\b(?:site|plant|(?:shipped|delivered|deliveries|shipments)\s+to)\s+([A-Z]{1,5}-\d+)\b"
)
_DAY = timedelta(days=1)
_LEAP_YEAR = 2000


def is_printed(name: str, texts: Iterable[str]) -> bool:
    """As whole words: 8832 is not printed in 88321."""
    wanted = " ".join(name.casefold().split())
    for text in texts:
        if text == name:
            return True
        plain = " ".join(text.casefold().split())
        if wanted in plain and re.search(rf"(?<![^\W_]){re.escape(wanted)}(?![^\W_])", plain):
            return True
    return False


def names_of(term: Term) -> tuple[str, ...]:
    return (*term.scope.parts, *term.scope.places, *filter(None, [term.scope.supplier]))


def unheeded(
    term: Term, sentence: str, earlier: str, headings: Sequence[str], *, several: bool
) -> str | None:
    """A part or site that the nearest words to name one name, and that the term's scope lacks.

    Where a sentence has `several` figures, a name in it may belong to another of them.
    """
    for pattern, own in ((_PART, term.scope.parts), (_SITE, term.scope.places)):
        for words in (sentence, *headings):
            named = pattern.findall(words)
            heeded = any(is_printed(name, [words, earlier]) for name in own)
            if heeded or (named and several and words is sentence):
                break
            if named:
                return str(named[0])
    return None


@lru_cache(maxsize=4096)
def _dates_in(words: str) -> tuple[DateMention, ...]:
    tokens = tokenize(words)
    periods = filter(None, (period_at(tokens, index) for index in range(len(tokens))))
    return (*find_dates(tokens, True), *find_dates(tokens, False), *periods)


def _days(words: str, year: int) -> Iterator[date]:
    for found in _dates_in(words):
        yield from filter(None, (found.earliest(year), found.latest(year)))
    if str(year) in words:
        yield from (date(year, 1, 1), date(year, 12, 31))


def dates_stand(term: Term, quotes: Sequence[str]) -> bool:
    """ "After 30 April" starts on 1 May, and "before 1 May" ends on 30 April."""
    words = " ; ".join(quotes)
    for day, step, turn in (
        (term.starts, -_DAY, "after|following"),
        (term.ends, _DAY, "before|prior|preced"),
    ):
        if day is not None:
            printed = set(_days(words, day.year))
            if day not in printed and not (re.search(turn, words, re.I) and day + step in printed):
                return False
    points = {(day.month, day.day) for day in _days(words, _LEAP_YEAR)} if term.season else set()
    return term.season is None or {term.season.first, term.season.last} <= points
