"""Duties that limit a plan without naming a field: exclusivity, rationing, passed-on costs."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from contracts.domain.values import Field
from contracts.extraction.sentences import Sentence


class _Duty(NamedTuple):
    field: Field
    beside: str  # concepts of which the sentence must have one
    unless: str  # concepts of which it must have none
    patterns: tuple[str, ...]


def _duty(field: Field, beside: str, *patterns: str, unless: str = "") -> _Duty:
    return _Duty(field, beside, f"example insurance tamper {unless}", patterns)


_AMOUNT = "count|money|percent|blank"
_PAPER = "exhibit|elsewhere|price_list"
_WINDOW = "per_week|per_month|per_quarter|per_year"
_TARGETS = "'quota|'quotas|'objectives|'targets|'target|'goals|'minimums|commitment"
_ADJUSTED = "'adjusted|'increased|'decreased|'revised|'renegotiated|'escalated|'adjustment"
_MAKING = "'batch|'manufacturing|'tolling|'processing|'conversion|'supply|'unit|'production"
_DUTIES = (
    _duty(
        Field.LEAD_TIME,
        "order",
        "deliver ~14 'day after ~6 order",
        "takes_time ~3 least duration|blank for|to make|deliver|delivery|'production",
        "deliver|delivery ~20 least|below|within ~1 duration|blank after ~4 order",
        unless="pay cancel ending remedy inspect notify forecast shelf_life",
    ),
    _duty(
        Field.MOQ,
        "must may is",
        f"refuse ~2 order ~12 below {_AMOUNT}",
        "refuse ~2 order ~8 moq",
        f"not ~2 must ~6 'run|'runs|pack|'campaign ~6 below {_AMOUNT}",
        "order is 'subject_to ~5 'minimums",
        unless="duration shelf_life remedy stock",
    ),
    _duty(
        Field.ORDER_MULTIPLE,
        "order",
        "not ~2 'partial|'broken|'split pack",
        "'partial|'broken|'split pack ~2 not|refuse",
        "pack_size and article? 'multiple|multiple",
        "'round|'rounded|'rounds ~8 'nearest|'next ~2 pack|pack_size",
    ),
    _duty(
        Field.COMMITMENT,
        "must fail",
        f"must|fail ~2 reach|'meet|buy ~3 {_TARGETS}",
        f"fail to reach|'meet|buy ~3 {_TARGETS}",
        f"{_TARGETS} for|of buy",
        f"must buy ~8 'aggregate|'value|'worth ~4 {_AMOUNT} ~2 {_WINDOW}|numbered_year|'in",
        "must buy ~12 'total|'entire|'all ~2 requirements",
        "must is ~3 'sole|'exclusive ~2 supplier|'source of|for",
        "must not buy|'obtain article? goods 'from ~2 'third|'other|'anyone",
        "buyer must buy 'all of? article? ~2 make|capacity",
        f"must place ~2 special of|for least? {_AMOUNT}",
        unless="remedy quality makeup notify inspect",
    ),
    _duty(Field.COMMITMENT, "if", f"buy ~8 below article {_TARGETS}"),
    _duty(
        Field.COMMITMENT,
        "forecast",
        "forecast ~10 'cancellable|'cancelable|'irrevocable|'frozen",
        "forecast ~4 'represent|'represents|'constitute|'constitutes article ~3 must|'obligation",
        "must buy ~12 forecast",
        "forecast ~6 must|is ~2 'treated|'deemed|'considered|'constitute ~3 order",
        unless="non_binding not makeup",
    ),
    _duty(
        Field.COMMITMENT,
        "forecast",
        "not ~2 'reduce|'decrease|cancel|alter ~8 binding|'frozen",
        unless="non_binding",
    ),
    _duty(
        Field.CAPACITY,
        "must may",
        f"must 'reserve|'dedicate ~4 {_AMOUNT} ~3 {_WINDOW}",
        "may|must 'apportion|'prorate|'allocate ~4 goods|deliver ~2 'among|'between",
        f"'nominations|order must? most ~6 commitment|capacity|{_PAPER}",
        "order|quantity_word ~6 alter|move|'differ ~4 forecast ~5 percent|blank",
        "'shortage|'shortages ~24 'priority|'proportionate|'proportional|'pro_rata",
        f"must ~8 deliver|make|capacity ~8 most {_AMOUNT} ~4 {_WINDOW}",
        unless="price fee",
    ),
    _duty(
        Field.ORDER_INTERVAL,
        "order",
        "order ~2 often ~2 once every duration|blank",
        unless="forecast",
    ),
    _duty(
        Field.PRICE,
        "must may is",
        f"price ~3 must|may is ~4 {_ADJUSTED} ~8 cost|formula|makeup",
        "move ~3 cost of ~1 makeup ~4 'passed",
        f"{_MAKING} 'fee|'fees ~3 stated ~3 {_PAPER}",
        f"goods ~6 must pay ~2 quantity_word|payment_for ~2 in {_PAPER}",
        "goods must is cost ~14 'less|'minus percent|blank",
        "must pay ~3 'fee of money|blank per|for ~1 goods_unit|pack|goods",
        "goods must is deliver ~3 at ~3 'cost",
        "must ~1 agreed_later ~4 price of|for ~2 goods",
        unless="remedy ending other_price deductions late cancel",
    ),
    _duty(
        Field.PRICE,
        "goods",
        "'cost|price for|of ~2 goods ~2 is percent|blank of ~2 other_price|price_list",
        unless="remedy ending",
    ),
    _duty(Field.PRICE, "must", "price ~8 'higher|most|'favorable ~8 'other ~1 buyer|special"),
    _duty(
        Field.REBATE,
        "buy",
        f"buy ~4 {_AMOUNT} ~3 {_WINDOW} ~3 supplier must pay|credit ~2 percent|blank|money",
        "'free goods ~4 percent|blank ~6 buy",
        unless="fail below shortfall late remedy",
    ),
    _duty(
        Field.SUBSTITUTION,
        "consent",
        "only makeup ~1 consent ~8 may|must is 'used",
        "must 'use only ~1 makeup ~4 consent",
    ),
    _duty(
        Field.PENALTY,
        "order delivery",
        f"fee|compensate of {_AMOUNT} ~4 alter|cancel ~4 order",
        f"late delivery ~6 deductions|compensate ~2 {_AMOUNT}",
        unless="interest remedy",
    ),
    _duty(
        Field.PENALTY,
        "late fail",
        "delivery|deliver ~2 late ~12 may|must 'withhold|'retain|'offset percent|money|blank",
        "fail ~2 deliver|delivery ~20 'recover ~5 shortfall|'difference|cost",
        "must 'bear|'absorb ~16 'cover|'freight ~8 late|fail",
        unless="interest remedy",
    ),
)


def duties_in(sentence: Sentence, absent: Collection[Field]) -> Iterator[Field]:
    """`absent` are the fields that the document has not given anywhere."""
    for field, beside, unless, patterns in _DUTIES:
        possible = field in absent and sentence.has(beside) and not sentence.has(unless)
        if possible and sentence.says(*patterns):
            yield field
