from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from contracts.domain.values import Duration, TimeUnit
from contracts.domain.wording import describe
from contracts.extraction.dates import parse_date
from contracts.extraction.durations import parse_duration

seeded = settings(derandomize=True, database=None, deadline=None)
days = st.dates(date(1990, 1, 1), date(2060, 12, 31))
FORMS = [
    "%Y-%m-%d",
    "%B %d, %Y",
    "%d %B %Y",
    "%d-%b-%Y",
    "%b. %d, %Y",
    "%d.%m.%Y",
    "%d day of %B, %Y",
]


@seeded
@given(days, st.sampled_from(FORMS))
def test_a_date_reads_back(day, form):
    assert parse_date(day.strftime(form)) == day


@seeded
@given(days, st.booleans())
def test_a_slashed_date_is_never_read_the_wrong_way_round(day, day_first):
    text = day.strftime("%d/%m/%Y" if day_first else "%m/%d/%Y")
    assert parse_date(text, day_first) == day
    assert parse_date(text) in (day, None)


@pytest.mark.parametrize("text", ["February 30, 2026", "2026-13-01", "May 2026", "you may 2"])
def test_what_is_no_whole_date_gives_none(text):
    assert parse_date(text) is None


@seeded
@given(st.integers(1, 200), st.integers(0, 60), st.sampled_from(TimeUnit))
def test_a_duration_reads_back(low, spread, unit):
    duration = Duration(Decimal(low + spread), unit, Decimal(low) if spread else None)
    assert parse_duration(describe(duration)) == duration


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("48 hours", "2 days"),
        ("36 hrs", "2 days"),
        ("5-8 Workdays", "5 to 8 business days"),
        ("a fortnight", "2 weeks"),
        ("one (1) year", "12 months"),
        ("~2 months ARO", "2 months"),
    ],
)
def test_durations_are_given_in_our_units(text, read):
    assert describe(parse_duration(text)) == read


@pytest.mark.parametrize("text", ["9M", "four (5) weeks", "8 days or 3 weeks", "[***] days"])
def test_an_unsure_duration_gives_none(text):
    assert parse_duration(text) is None
