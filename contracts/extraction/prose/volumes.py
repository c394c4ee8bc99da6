"""Findings from quantities: minimum orders, multiples, caps and commitments."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from contracts.domain.terms import Doubt
from contracts.domain.values import Field, Quantity, Value, Volume, Window
from contracts.extraction.numbers import Dimension, Measure
from contracts.extraction.prose.findings import (
    CAPTIONED,
    FRAMED,
    NAMED,
    UNSURE,
    Finding,
    Role,
    stated,
)
from contracts.extraction.prose.frames import WINDOWS, Frame, window_in
from contracts.extraction.prose.volume_roles import NAMES, role_of
from contracts.extraction.sentences import Sentence
from contracts.extraction.tokens import words
from contracts.extraction.units import UNITS

_FIELDS = (Field.MOQ, Field.ORDER_MULTIPLE, Field.CAPACITY, Field.COMMITMENT)
_NOT_GOODS = words(
    """time copy day hour location destination representative employee person member customer site
    share visit audit meeting call delivery shipment installment instalment supplier source
    arbitrator year month week quarter period point degree mile occasion example minute facility"""
)
_INTRODUCED = (
    "is|of|to|at|least|most|above|below|colon|multiple|move|buy|and|moq|minimum_quantity"
    "|commitment|capacity|pack_size article|approximately|open|only*"
)
_NAMED_BLANK = "moq|minimum_quantity|commitment|capacity|multiple|pack_size ~6 is|of|to least|most?"
_CLEARED_BEFORE = (
    "not|'without|'waives article|is|must|if|to|'impose|'imposes|'require|'requires|'set|'have*"
)
_OFF_THE_CALENDAR = words("fiscal consecutive successive crop model")
_ZERO = Quantity(Decimal(0))


def read_volumes(sentence: Sentence, settled: Mapping[int, Role]) -> Iterator[Finding]:
    for index in sentence.indices("count money percent blank", sentence.own):
        frame = Frame(sentence, index)
        if frame.is_idle or _restates_a_pack(frame):
            continue
        role = (settled.get(index) or role_of(frame)) if _can_be_a_volume(frame) else None
        if role and role[0] in _FIELDS:
            yield _finding(frame, *role)
            if role[0] is Field.MOQ and frame.followed_by("~6 multiple 'thereof|'that|'it|'this"):
                yield _finding(frame, Field.ORDER_MULTIPLE, FRAMED)


def quantity_of(measure: Measure, amount: Decimal | None) -> Quantity | None:
    if amount is None or measure.dimension is Dimension.PERCENT:
        return None
    if measure.dimension is Dimension.MONEY:
        return Quantity(amount, currency=measure.unit)
    return Quantity(amount, measure.unit)


def _restates_a_pack(frame: Frame) -> bool:
    """Of "one reel of 2,500 units" we keep the units; of "two reels of 2,500", the reels."""
    sentence, index = frame.sentence, frame.index
    outer = next((i for i in (index, index - 2) if sentence.reads(i, "count of count")), None)
    packs = Frame(sentence, outer).measure if outer is not None else None
    if packs is None or packs.unit in (None, "unit"):
        return False
    return (outer == index) == (packs.amount == 1)


def _can_be_a_volume(frame: Frame) -> bool:
    if frame.is_a("money"):
        priced = frame.followed_by("per_unit", "per ~1 goods_unit|goods|count")
        spend = frame.led_by("total|cumulative price|cost of least")
        return not priced and (
            spend or frame.before("price cost") <= frame.before(f"{NAMES} least most buy")
        )
    if frame.is_a("percent"):
        of_a_volume = "~10 forecast|requirements|quantity_word|capacity|commitment|minimum_quantity"
        return frame.followed_by(of_a_volume, "of ~2 goods") or frame.under("forecast")
    if frame.led_by("money per", "price|cost per"):
        return False
    if frame.is_a("blank"):
        return _blank_is_a_volume(frame)
    if unit := frame.measure.unit:
        known = unit.split()[-1] in UNITS
        return known or (
            unit not in _NOT_GOODS and frame.led_by(_INTRODUCED, "buy|deliver|make ~3")
        )
    if frame.sentence.word(frame.index) == "one":
        return False
    counts_other = frame.followed_by("order|abstract|document|supplier|buyer|inspect|fee|remedy")
    return frame.led_by(_INTRODUCED) and not counts_other


def _blank_is_a_volume(frame: Frame) -> bool:
    """A redaction may hide the unit too. It must then be named, bought or counted in a window."""
    if frame.followed_by("of? before|lead_time|notice|abstract", "'after|'following|'from|or_more"):
        return False
    if frame.followed_by(
        "~2 goods|goods_unit|forecast|per_week|per_month|per_quarter|per_year|per_order"
    ):
        return frame.led_by(_INTRODUCED)
    return frame.led_by(
        _NAMED_BLANK,
        "multiple",
        "quantity_word ~4 above|most|least",
        "order must is for? least",
        "must buy article? least? of?",
        "capacity to deliver|make",
    )


def _finding(frame: Frame, field: Field, confidence: float) -> Finding:
    measure = frame.measure
    value, rival = (_value(frame, field, amount) for amount in (measure.amount, measure.rival))
    if value is None and measure.amount is not None:
        finding = Finding(field, frame.index, None, UNSURE)
        if frame.is_a("percent"):
            return finding.doubted(Doubt.FORMULA, "is a percentage of another quantity")
        return finding.doubted(Doubt.UNCLEAR, "is not counted by the week, month, quarter or year")
    finding = stated(field, frame.index, value, rival, confidence)
    if frame.is_step:
        return replace(finding, value=None).doubted(Doubt.FORMULA, "is a change to another")
    problem = _problem(frame, value, confidence)
    return finding.doubted(Doubt.UNCLEAR, problem) if problem else finding


def _problem(frame: Frame, value: Value | None, confidence: float) -> str:
    measure = frame.measure
    if measure.low is not None and not frame.is_change:
        return "is given as a range"
    counted_per = frame.sentence.phrases[frame.index + 2 :][:1] if frame.followed_by("'per") else ()
    if any(not phrase.concepts for phrase in counted_per):
        return "is counted per something that we do not know"
    if frame.led_by("count|'a") and frame.followed_by("pack"):
        return "seems to be the size of a pack, not a count of them"
    three_places = measure.amount is not None and measure.amount.as_tuple().exponent == -3
    if three_places and measure.amount and measure.amount >= 1 and frame.is_a("count"):
        return "has a point that may mark thousands"
    if isinstance(value, Volume) and measure.unit is None and frame.led_by("commitment|capacity"):
        return "has no unit, and may be the number of a page"
    if isinstance(value, Volume) and _is_off_the_calendar(frame):
        return "is counted over a period that is not on the calendar"
    return "is not stated plainly enough to plan on" if confidence <= UNSURE else ""


def _is_off_the_calendar(frame: Frame) -> bool:
    sentence = frame.sentence
    windows = sentence.indices(f"{WINDOWS} duration", frame.start, frame.limb.stop)
    if any(_OFF_THE_CALENDAR.intersection(sentence.word(i).split()) for i in windows):
        return True
    return frame.in_limb("rolling numbered_year") or sentence.captioned("numbered_year")


def _value(frame: Frame, field: Field, amount: Decimal | None) -> Value | None:
    quantity = quantity_of(frame.measure, amount)
    if quantity is None or field in (Field.MOQ, Field.ORDER_MULTIPLE):
        return quantity
    sentence = frame.sentence
    window = frame.extent or (window_in(sentence.captions[0]) if sentence.captions else None)
    recurs = frame.followed_by("~2 'each|'every|'per") and not frame.followed_by(
        "~4 goods", "at money"
    )
    if window is None and not recurs and (field is Field.COMMITMENT or sentence.has("per_term")):
        window = Window.TERM
    if not isinstance(window, Window):
        return None
    ordered = sentence.at(frame.before("buy order deliver delivery make"), "buy order")
    on_orders = field is Field.CAPACITY and ordered and not frame.in_limb("delivery")
    return Volume(quantity, window, by_order_date=on_orders, shared=frame.in_limb("shared"))


def read_no_minimum(sentence: Sentence) -> Iterator[Finding]:
    """Only words clear an MOQ: "no minimum order applies", "MOQ: none", "in any quantity"."""
    about_orders = sentence.has("order buy per_order") or sentence.captioned("moq")
    for index in sentence.indices("moq minimum_quantity least any_quantity none", sentence.own):
        if sentence.at(index, "any_quantity"):
            free = sentence.has("may acknowledge") or sentence.captioned("moq")
            free = free and not sentence.leads_to(index, "of|compensate")
            cleared = free and about_orders and not sentence.has("not above cancel remedy")
        elif sentence.at(index, "none"):
            cleared = sentence.captioned("moq") and len(sentence) - sentence.own <= 2
        else:
            cleared = _is_negated_minimum(sentence, index)
        if cleared:
            limb = sentence.limb_at(index)
            confidence = NAMED if sentence.at(index, "moq") else CAPTIONED
            denials = tuple(sentence.indices("none", index))
            stop = max([limb.stop, *(denial + 1 for denial in denials)])
            span = sentence.span_of(max(limb.first, sentence.own), stop)
            yield Finding(Field.MOQ, index, _ZERO, confidence, span, uses=denials)
            return


def _is_negated_minimum(sentence: Sentence, name: int) -> bool:
    if not sentence.at(name, "moq"):
        on_orders = sentence.has("order per_order") or sentence.captioned("moq")
        if not (on_orders and sentence.word(name).startswith("minimum")):
            return False
    if window_in(sentence) or sentence.reads(name + 1, "~3 count|money|blank|percent"):
        return False
    if sentence.reads(name + 1, "is|must|for|part|code|article|amend|goods* none"):
        return True
    return sentence.leads_to(name, _CLEARED_BEFORE) and sentence.word(name - 1) != "the"
