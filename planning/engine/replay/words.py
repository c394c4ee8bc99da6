"""Dates, quantities and terms inside a sentence."""

import datetime as dt
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache

from contracts.domain import wording
from contracts.domain.rules import DateRange, Origin
from contracts.domain.wording import counted, money, number

_CENT = Decimal("0.01")
_FINEST = Decimal("0.000001")

day = lru_cache(maxsize=4096)(wording.day)


def during(window: DateRange) -> str:
    """A window as a buyer names it: "in March 2027", "in Q1 2027", "in the week of 4 Jan 2027"."""
    first, last = window
    if first == dt.date.min or last == dt.date.max:
        return "over the agreement's term"
    days = (last - first).days + 1
    if days == 7 and first.weekday() == 0:
        return f"in the week of {day(first)}"
    if first.day == 1 and first.year == last.year and (last + dt.timedelta(days=1)).day == 1:
        months = last.month - first.month + 1
        if months == 1:
            return f"in {first:%B %Y}"
        if months == 3 and first.month % 3 == 1:
            return f"in Q{last.month // 3} {first.year}"
        if months == 12:
            return f"in {first.year}"
    return f"from {day(first)} to {day(last)}"


def figure(quantity: Decimal) -> str:
    """A quantity without the endless digits that scrap leaves."""
    return number(quantity.quantize(_FINEST))


def units(quantity: Decimal, unit: str) -> str:
    return counted(quantity.quantize(_FINEST), "unit" if unit == "ea" else unit)


def cents(amount: Decimal, currency: str) -> str:
    return money(amount.quantize(_CENT, ROUND_HALF_UP), currency)


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:].rstrip('.')}."


def term(origin: Origin) -> str:
    """A term in mid-sentence: "the MOQ of 100 units"."""
    text = origin.text.rstrip(".")
    return text if text[1:2].isupper() else text[:1].lower() + text[1:]
