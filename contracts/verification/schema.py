"""The first layer of verification: is this a possible term, in units that make sense?"""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise

from contracts.domain.terms import Doubt, Term
from contracts.domain.values import (
    INCOTERM_CODES,
    VALUE_TYPES,
    Duration,
    Field,
    Incoterm,
    Price,
    Quantity,
    TimeUnit,
    Value,
    Volume,
)
from contracts.domain.wording import FIELD_NAMES
from contracts.verification.faults import Fault

_CURRENCY = re.compile(r"[A-Z]{3}")
_LARGEST = Decimal(10) ** 12
# Five years: no order waits longer, and a misread date or code often does.
_LONGEST = {
    TimeUnit.DAY: 1_830,
    TimeUnit.BUSINESS_DAY: 1_305,
    TimeUnit.WEEK: 261,
    TimeUnit.MONTH: 60,
}
_NOT_GOODS = frozenset(
    {"hour", "day", "business_day", "week", "month", "quarter", "year", "percent", "%"}
)
_LEAP_YEAR = 2000


def schema_fault(term: Term) -> Fault | None:
    problem = next(_problems(term), None)
    return Fault(Doubt.INVALID, f"The {FIELD_NAMES[term.field]} {problem}.") if problem else None


def _problems(term: Term) -> Iterator[str]:
    if term.value is None and term.verified:
        yield "has no value"
    if term.verified and term.field in (Field.PENALTY, Field.REBATE):
        yield "can be set only by a legal reviewer"
    for value in filter(None, (term.value, *term.alternatives)):
        if isinstance(value, VALUE_TYPES[term.field]):
            yield from _value_problems(term.field, value)
        else:
            yield "has a value of the wrong kind"
    if term.after_volume:
        yield from _value_problems(Field.COMMITMENT, term.after_volume)
    if term.starts and term.ends and term.ends < term.starts:
        yield "ends before it starts"
    if term.season and not (_is_day(term.season.first) and _is_day(term.season.last)):
        yield "has a season that is not on the calendar"
    if not 0 <= term.confidence <= 1:
        yield "has a confidence outside 0 to 1"


def _is_day(point: tuple[int, int]) -> bool:
    try:
        date(_LEAP_YEAR, *point)
    except ValueError:
        return False
    return True


def _value_problems(field: Field, value: Value) -> Iterator[str]:
    match value:
        case Quantity():
            yield from _quantity_problems(value, may_be_zero=field is Field.MOQ)
        case Volume():
            yield from _quantity_problems(value.quantity, may_be_zero=True)
        case Duration():
            if not _in_range(value.amount) or value.amount > _LONGEST[value.unit]:
                yield "is negative or longer than five years"
            elif value.shortest is not None and not 0 <= value.shortest <= value.amount:
                yield "is a range that runs backwards"
        case Price():
            yield from _price_problems(value)
        case Incoterm() if value.code not in INCOTERM_CODES:
            yield f'"{value.code}" is no Incoterm'


def _in_range(amount: Decimal) -> bool:
    return amount.is_finite() and 0 <= amount < _LARGEST


def _quantity_problems(quantity: Quantity, *, may_be_zero: bool) -> Iterator[str]:
    if not _in_range(quantity.amount) or not (quantity.amount or may_be_zero):
        yield "is not a usable amount"
    if quantity.unit and quantity.currency:
        yield "is in both goods and money"
    if quantity.unit in _NOT_GOODS:
        yield f"is counted in {quantity.unit}s, not in goods"
    if quantity.currency and not _CURRENCY.fullmatch(quantity.currency):
        yield f'is in "{quantity.currency}", which is no currency code'


def _price_problems(price: Price) -> Iterator[str]:
    if not price.tiers or not all(
        _in_range(t.price) and t.price and _in_range(t.threshold) for t in price.tiers
    ):
        yield "is missing, zero or negative"
    elif any(lower.threshold >= upper.threshold for lower, upper in pairwise(price.tiers)):
        yield "has tiers that do not rise"
    elif price.most is not None and price.most < price.tiers[-1].threshold:
        yield "has a last band that ends before it starts"
    if price.currency and not _CURRENCY.fullmatch(price.currency):
        yield f'is in "{price.currency}", which is no currency code'
    if price.unit in _NOT_GOODS or not (_in_range(price.quoted_per) and price.quoted_per):
        yield "is not for a quantity of goods"
