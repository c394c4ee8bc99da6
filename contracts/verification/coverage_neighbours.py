"""The sweep's last net: the makings of a term stand near each other, in any order, with a duty.

It knows no constructions, so it also catches those that nobody foresaw.
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from contracts.domain.values import Field
from contracts.extraction.sentences import Sentence


class _Makings(NamedTuple):
    """Near a `core` concept stands each pattern of `needs`, and no concept of `unless`."""

    field: Field
    core: str
    needs: tuple[str, ...]
    unless: str


_REACH = 18
_BOILERPLATE = "example ending remedy insurance liability tamper interest"
_WINDOW = "per_month|per_quarter|per_year|per_term|numbered_year"
_PAID_FOR_GOODS = "'tolling|'manufacturing|'processing|'supply|'batch|'production|'conversion"
_SHARE = "percent|blank"
_MAKINGS = (
    _Makings(
        Field.LEAD_TIME,
        "duration",
        ("deliver|delivery", "duration after ~4 order"),
        """pay notify notice cancel inspect document late fail alter move refuse shelf_life
        within stock""",
    ),
    _Makings(
        Field.LEAD_TIME,
        "duration",
        ("order", "takes_time ~4 duration to ~3 deliver|make"),
        "pay notify cancel inspect document",
    ),
    _Makings(
        Field.MOQ,
        "order",
        ("order ~8 article 'minimum|'minimums",),
        "duration stock shelf_life not forecast document",
    ),
    _Makings(
        Field.ORDER_MULTIPLE,
        "pack",
        ("order|buy|deliver ~2 only 'by|'in article? pack",),
        "",
    ),
    _Makings(
        Field.COMMITMENT,
        "buy",
        (
            "must|'guarantees ~3 buy|above",
            "least|above ~3 count|money|blank|percent|'those",
            _WINDOW,
        ),
        "not may stock fee pay price forecast capacity duration most order",
    ),
    _Makings(
        Field.COMMITMENT,
        "buy",
        ("must buy ~1 'entire|'all ~2 capacity|requirements",),
        "not makeup",
    ),
    _Makings(
        Field.COMMITMENT,
        "forecast",
        ("is|'as|'constitute|'constitutes|'become|'becomes ~2 binding|commitment|'commitment",),
        "non_binding not",
    ),
    _Makings(
        Field.COMMITMENT,
        "forecast",
        ("must is? ~2 article 'commitment|'obligation to buy",),
        "non_binding",
    ),
    _Makings(
        Field.CAPACITY,
        "forecast",
        (
            f"above|most|least ~3 {_SHARE}|forecast",
            "order|deliver|make|'make|acknowledge|consent",
        ),
        "price pay stock makeup duration fee buy cancel notify",
    ),
    _Makings(
        Field.CAPACITY,
        "formula",
        ("'shortage|'shortages|shortfall", "'pro_rata ~1 'share|'portion|'basis", "goods"),
        "pay price",
    ),
    _Makings(
        Field.PRICE,
        "money blank",
        ("money|blank per ~1 goods_unit|pack|goods", f"price|{_PAID_FOR_GOODS}"),
        "stock late fail cancel shortfall penalty rebate credit tax other_price per_month",
    ),
    _Makings(
        Field.PRICE,
        "price",
        ("deliver|buy ~8 at ~2 price", "'lowest|'best|formula|current|discount|exhibit"),
        "other_price stock makeup",
    ),
    _Makings(Field.PRICE, "price", ("amend", "exhibit", "stated|'lists|'new ~2 price"), "not"),
    _Makings(
        Field.REBATE,
        "percent blank",
        ("buy", "above|reach", _WINDOW, f"must pay|credit ~2 {_SHARE}"),
        "fail below shortfall late price fee forecast",
    ),
    _Makings(
        Field.REBATE,
        "earn",
        ("earn ~4 'incentive|'incentives|'bonus", "exhibit|percent|blank|money"),
        "not",
    ),
    _Makings(
        Field.SUBSTITUTION,
        "makeup",
        (
            "must|may",
            "substitute|alternate|'change|'changes|'modify|'alter ~4 makeup",
            "not|only|without|notice|consent",
        ),
        "price pay cost stock tax order fee",
    ),
)


def neighbours_in(sentence: Sentence, absent: Collection[Field]) -> Iterator[Field]:
    """`absent` are the fields that the document has not given anywhere."""
    for makings in _MAKINGS:
        if makings.field in absent and sentence.has(makings.core) and _gathered(sentence, makings):
            yield makings.field


def _gathered(sentence: Sentence, makings: _Makings) -> bool:
    if not all(map(sentence.says, makings.needs)):
        return False
    for index in sentence.indices(makings.core, sentence.own):
        phrases = sentence.phrases[max(0, index - _REACH) : index + _REACH]
        near = Sentence(sentence.text, phrases, sentence.clause)
        ruled_out = near.has(makings.unless) or _is_boilerplate(near)
        if not ruled_out and all(map(near.says, makings.needs)):
            return True
    return False


def _is_boilerplate(near: Sentence) -> bool:
    """A rejected order, a shortage and a replaced exhibit are no warranty claims."""
    return any(
        not (near.at(index, "refuse alter") or near.word(index).startswith("shortage"))
        for index in near.indices(_BOILERPLATE)
    )
