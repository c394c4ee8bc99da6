"""Quantities that bind: minimum orders, multiples, caps and commitments."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from contracts.domain.terms import Doubt
from contracts.domain.values import Field, Quantity, Value, Volume, Window
from contracts.extraction.numbers import Dimension, Measure
from contracts.extraction.prose.findings import (
    CAPTIONED,
    FRAMED,
    IMPLIED,
    NAMED,
    UNSURE,
    Finding,
    stated,
)
from contracts.extraction.prose.frames import Bound, Extent, Frame, actor_of, extent_at
from contracts.extraction.sentences import Sentence
from contracts.extraction.units import UNITS

_Reading = tuple[Field, float] | None
_NAMES = "moq minimum_quantity commitment capacity"
_TRADE = "buy order deliver delivery make"
_DECOYS = "insurance liability stock fee quality tax penalty rebate shelf_life cancel interest remedy discount"
_NOT_GOODS = "abstract document supplier buyer place_word inspect fee remedy"


def read_volumes(sentence: Sentence) -> Iterator[Finding]:
    for index in sentence.indices("count money percent blank", sentence.own):
        frame = Frame(sentence, index)
        if frame.is_former or frame.is_example or not _can_be_volume(frame):
            continue
        if reading := _multiple(frame) or _in_condition(frame) or _by_role(frame):
            yield _finding(frame, *reading)
            if reading[0] is Field.MOQ and _is_also_the_multiple(frame):
                yield _finding(frame, Field.ORDER_MULTIPLE, FRAMED)


def quantity_of(measure: Measure, amount: Decimal | None) -> Quantity | None:
    if amount is None or measure.dimension is Dimension.PERCENT:
        return None
    if measure.dimension is Dimension.MONEY:
        return Quantity(amount, currency=measure.unit)
    return Quantity(amount, measure.unit)


def _can_be_volume(frame: Frame) -> bool:
    sentence, index, measure = frame.sentence, frame.index, frame.measure
    if measure.dimension is Dimension.MONEY:
        priced = sentence.at(index + 1, "per_unit") or (
            sentence.at(index + 1, "per")
            and sentence.has("goods_unit goods count", index + 2, index + 4)
        )
        return not priced and frame.before("price cost") <= frame.before(f"{_NAMES} least most buy")
    if measure.dimension is Dimension.PERCENT:
        share = sentence.has(
            "forecast requirements goods capacity commitment cumulative total", index, index + 12
        )
        return share or frame.before("forecast") >= 0
    if sentence.at(index - 1, "per") and sentence.at(index - 2, "money"):
        return False
    if sentence.at(index, "blank") and frame.follows("before lead_time notice", 2):
        return False
    if measure.unit:
        return (
            measure.unit in UNITS.values()
            or sentence.word(index).split()[-1] not in _counted_otherwise()
        )
    if sentence.word(index) == "one" or sentence.at(index + 1, "order " + _NOT_GOODS):
        return False
    introduced = frame.preceded_by(
        f"is of to at least most above below colon multiple move buy {_NAMES} pack_size and",
        "article approximately open",
    )
    return introduced and not (sentence.at(index - 1, "of") and sentence.at(index + 1, "is"))


def _counted_otherwise() -> frozenset[str]:
    return frozenset(
        [
            "times",
            "copies",
            "days",
            "hours",
            "locations",
            "destinations",
            "representatives",
            "employees",
            "persons",
            "people",
            "members",
            "customers",
            "sites",
            "shares",
            "visits",
            "audits",
            "meetings",
            "calls",
            "deliveries",
            "shipments",
            "installments",
            "instalments",
            "suppliers",
            "sources",
            "arbitrators",
            "years",
            "months",
            "weeks",
            "quarters",
            "periods",
            "points",
            "degrees",
            "miles",
            "occasions",
        ]
    )


def _multiple(frame: Frame) -> _Reading:
    sentence, index = frame.sentence, frame.index
    if frame.measure.dimension is Dimension.PERCENT or frame.in_limb("ending insurance"):
        return None
    name = frame.before("multiple pack_size")
    sized = (
        name >= 0
        and not sentence.has(f"count money {_NAMES} price", name + 1, index)
        and (index - name < 4 or frame.preceded_by("is to open"))
    )
    if sized or frame.follows("multiple", 1):
        if sentence.at(name - 1, "least most"):
            return None
        plain = sentence.at(name, "multiple") or sentence.has("order buy") or not sentence.has_verb
        return Field.ORDER_MULTIPLE, NAMED if plain else IMPLIED
    pack = sentence.skip(index - 1, "of open goods is", -1)
    packed = sentence.at(pack, "pack") and pack < index - 1 and not sentence.at(pack, "measure")
    opener = sentence.skip(pack - 1, "plain article whole", -1)
    whole = sentence.has("whole", opener, pack) or sentence.word(opener) in ("in", "by")
    if (
        packed
        and whole
        and (sentence.has("order buy deliver") or sentence.captioned("order moq multiple"))
    ):
        return Field.ORDER_MULTIPLE, FRAMED if sentence.has("order buy only whole") else IMPLIED
    if (
        frame.follows("pack", 1)
        and sentence.at(index - 1, "in whole")
        and sentence.has("order buy")
    ):
        return Field.ORDER_MULTIPLE, FRAMED
    return None


def _is_also_the_multiple(frame: Frame) -> bool:
    """ "500 units or multiples thereof"."""
    sentence = frame.sentence
    name = sentence.find("multiple", frame.index, frame.end)
    return name >= 0 and sentence.word(name + 1) in ("thereof", "that", "it", "this")


def _in_condition(frame: Frame) -> _Reading:
    """A threshold under "if" sets nothing, unless falling short of it or passing it is a fault."""
    if not frame.conditional or _is_decoy(frame):
        return None
    short = frame.near_bound is Bound.BELOW or frame.before("fail") >= 0
    if (
        short
        and frame.before("buy order") >= 0
        and frame.before("deliver") < frame.before("fail buy")
    ):
        if isinstance(frame.extent, Window) or frame.sentence.has("commitment per_term"):
            return Field.COMMITMENT, UNSURE
        return (Field.MOQ, UNSURE) if frame.measure.dimension is not Dimension.PERCENT else None
    over_forecast = frame.near_bound in (Bound.ABOVE, Bound.MOST) and frame.in_limb(
        "forecast capacity"
    )
    return (Field.CAPACITY, UNSURE) if over_forecast and frame.in_limb("order buy") else None


def _is_decoy(frame: Frame) -> bool:
    sentence = frame.sentence
    subject = frame.before(f"{_NAMES} {_TRADE}")
    other = max(
        (
            i
            for i in sentence.indices(_DECOYS, frame.start, frame.index)
            if not sentence.depths[i] and not sentence.at(i, "refuse")
        ),
        default=-1,
    )
    if other > subject and not (
        sentence.at(subject, _NAMES)
        and frame.preceded_by("is")
        and not sentence.at(other, "fee penalty insurance")
    ):
        return True
    if frame.measure.dimension is Dimension.MONEY and frame.in_limb(
        "insurance liability penalty rebate interest"
    ):
        return True
    object_ = sentence.skip(frame.index + 1, "of in article for")
    return (
        sentence.at(object_, "stock insurance quality fee") and sentence.word(object_) != "free"
    ) or (
        frame.before("non_binding") >= 0
        and frame.measure.dimension is not Dimension.PERCENT
        and frame.before("capacity moq") < 0
    )


def _by_role(frame: Frame) -> _Reading:
    if frame.conditional or _is_decoy(frame):
        return None
    if frame.measure.dimension is Dimension.PERCENT:
        return _share(frame)
    name = _name(frame)
    if name >= 0 and (reading := _named(frame, name)):
        return reading
    if _qualifies_another_value(frame) or frame.before("forecast") > frame.before(
        "buy order deliver"
    ):
        return None
    match frame.bound:
        case Bound.LEAST:
            return _floor(frame)
        case Bound.MOST:
            return _ceiling(frame)
        case None:
            return _exact(frame)
        case _:
            return _threshold(frame)


def _name(frame: Frame) -> int:
    """The name of a field that stands right after it, or before it with no other value between."""
    sentence, index = frame.sentence, frame.index
    after = sentence.skip(index + 1, "open article quote")
    if sentence.at(after, _NAMES) and not sentence.at(after + 1, "is of measure"):
        return after
    name = frame.before(f"{_NAMES} price lead_time")
    if name < 0 and frame.before(_TRADE) < 0:
        name = sentence.rfind(f"{_NAMES} price lead_time", 0, frame.start)
    earlier = sentence.rfind("count money", name, index)
    if earlier >= 0 and sentence.has("must may", earlier, index):
        return -1
    return name if sentence.at(name, _NAMES) else -1


def _named(frame: Frame, name: int) -> _Reading:
    sentence, extent = frame.sentence, frame.extent
    if frame.sentence.depths[frame.index] > sentence.depths[name] and sentence.has(
        "count money", name, frame.index
    ):
        return None
    if sentence.at(name, "capacity"):
        known = (
            frame.measure.unit in UNITS.values()
            or extent is not None
            or sentence.at(frame.index, "blank")
        )
        return (Field.CAPACITY, NAMED) if known and not frame.in_limb("fee") else None
    if frame.near_bound is Bound.MOST or frame.before("most") > name:
        return None
    if extent is Extent.ORDER:
        return Field.MOQ, NAMED
    if extent is not None or sentence.at(name, "commitment"):
        return Field.COMMITMENT, NAMED
    if sentence.at(name, "minimum_quantity"):
        return _floor(frame) or (Field.MOQ, IMPLIED)
    return (Field.COMMITMENT, IMPLIED) if frame.follows("per_term") else (Field.MOQ, NAMED)


def _qualifies_another_value(frame: Frame) -> bool:
    """The 500 of "for orders of 500 or more, the price is $11" bounds nothing."""
    sentence = frame.sentence
    if frame.in_limb("refuse") or (
        frame.before("must") >= 0
        and frame.before("buy order") >= 0
        and frame.before("price cost lead_time") < 0
        and frame.before("for") < frame.before("must") + 3
    ):
        return False
    others = (i for i in sentence.indices("money percent duration") if i != frame.index)
    return (
        any(extent_at(sentence, i) is None for i in others) and frame.before("must may") < 0
    ) or sentence.has("price lead_time discount", frame.start, frame.index)


def _floor(frame: Frame) -> _Reading:
    sentence, extent = frame.sentence, frame.extent
    bought = frame.before("buy order") >= 0 or sentence.has("order buy", frame.index, frame.end)
    if extent is Extent.ORDER and (
        bought
        or frame.in_limb("delivery deliver")
        or not sentence.has_verb
        or sentence.captioned("moq order")
    ):
        return Field.MOQ, FRAMED
    if _supplier_acts(frame) and not frame.negated:
        return (Field.CAPACITY, UNSURE) if isinstance(extent, Window) else None
    committed = (
        bought
        or sentence.captioned("commitment commitment_caption")
        or (
            frame.before("must") >= 0
            and sentence.at(frame.before("must") - 1, "buyer")
            and frame.measure.unit in UNITS.values()
        )
    )
    if committed and (extent is not None or frame.follows("per_term", 12)):
        return Field.COMMITMENT, FRAMED
    if sentence.captioned("moq"):
        return Field.MOQ, CAPTIONED
    if not bought:
        return (
            (Field.MOQ, IMPLIED)
            if frame.in_limb("delivery deliver") and frame.measure.unit in UNITS.values()
            else None
        )
    act = frame.before("buy order")
    if sentence.at(act - 1, "must") or (not sentence.at(act, "order") and act >= 0):
        whole_term = _spans_the_term(frame) or sentence.captioned("commitment commitment_caption")
        return (
            (Field.COMMITMENT, FRAMED)
            if whole_term
            else (Field.MOQ if sentence.at(act, "order") else Field.COMMITMENT, UNSURE)
        )
    return Field.MOQ, FRAMED


def _spans_the_term(frame: Frame) -> bool:
    return frame.sentence.has("per_term date duration numbered_year total")


def _supplier_acts(frame: Frame) -> bool:
    act = frame.before("buy deliver make")
    return (
        frame.sentence.at(act, "deliver make")
        and frame.sentence.has("must", frame.start, act)
        and not frame.sentence.has("buy order", frame.start, act)
        and not frame.sentence.at(act - 1, "is")
    )


def _ceiling(frame: Frame) -> _Reading:
    sentence = frame.sentence
    traded = frame.in_limb(_TRADE) or sentence.captioned("capacity")
    if not traded or (frame.measure.dimension is Dimension.MONEY and frame.in_limb("pay cost")):
        return None
    if isinstance(frame.extent, Window):
        return Field.CAPACITY, FRAMED
    counted = frame.measure.unit in UNITS.values() or sentence.at(frame.index, "blank")
    return (
        (Field.CAPACITY, UNSURE if not sentence.has("per_term") else IMPLIED) if counted else None
    )


def _exact(frame: Frame) -> _Reading:
    """ "Buyer agrees to purchase 30,000 lbs", and a bare value under a caption."""
    sentence, extent = frame.sentence, frame.extent
    counted = frame.measure.unit is not None and frame.measure.dimension is Dimension.COUNT
    act = frame.before("buy")
    promised = (
        act >= 0
        and sentence.has("must", act - 3, act)
        and not frame.negated
        and actor_of(sentence, act) != "supplier"
    )
    near = sentence.own > act or frame.index - act < 9
    if (
        promised
        and near
        and (counted or frame.follows("of goods", 2) or isinstance(extent, Window))
    ):
        return (Field.MOQ, UNSURE) if extent is Extent.ORDER else (Field.COMMITMENT, IMPLIED)
    if (
        counted
        and isinstance(extent, Window)
        and frame.before("deliver make") >= 0
        and frame.before("may") >= 0
    ):
        return Field.CAPACITY, IMPLIED
    if sentence.has("money", frame.index + 1) or not (counted or not sentence.has_verb):
        return None
    if sentence.captioned("moq") and not isinstance(extent, Window):
        return Field.MOQ, CAPTIONED if not sentence.has_verb or sentence.has("order") else UNSURE
    for concept, field in (
        ("capacity", Field.CAPACITY),
        ("commitment commitment_caption", Field.COMMITMENT),
    ):
        if sentence.captioned(concept) and (isinstance(extent, Window) or not sentence.has_verb):
            return field, CAPTIONED
    return (Field.ORDER_MULTIPLE, CAPTIONED) if sentence.captioned("multiple pack_size") else None


def _threshold(frame: Frame) -> _Reading:
    """ "Orders below 100 units carry a surcharge": a limit, though nothing forbids passing it."""
    if frame.before("order") < 0 or frame.measure.unit is None:
        return None
    if frame.bound is Bound.BELOW:
        return Field.MOQ, UNSURE
    return (Field.CAPACITY, UNSURE) if isinstance(frame.extent, Window) else None


def _share(frame: Frame) -> _Reading:
    """A percentage of a forecast, of requirements or of another volume."""
    if frame.in_limb("price discount quality"):
        return None
    if frame.sentence.at(_name(frame), "commitment minimum_quantity moq"):
        return Field.COMMITMENT, UNSURE
    if not frame.in_limb(f"{_TRADE} capacity"):
        return None
    if (
        frame.bound in (Bound.MOST, Bound.ABOVE)
        or frame.in_limb("capacity")
        or (_supplier_acts(frame) and frame.in_limb("forecast"))
    ):
        return Field.CAPACITY, UNSURE
    bought = frame.before("buy order") >= 0 and not _supplier_acts(frame)
    return (Field.COMMITMENT, UNSURE) if bought and frame.in_limb("must") else None


def _finding(frame: Frame, field: Field, confidence: float) -> Finding:
    measure = frame.measure
    if measure.dimension is Dimension.PERCENT and measure.amount is not None:
        finding = Finding(field, frame.index, None, UNSURE)
        return finding.doubted(Doubt.FORMULA, "is a percentage of another quantity")
    value, rival = (_value(frame, field, amount) for amount in (measure.amount, measure.rival))
    if value is None and measure.amount is not None:
        finding = Finding(field, frame.index, None, UNSURE)
        return finding.doubted(Doubt.UNCLEAR, "is not counted by the week, month, quarter or year")
    finding = stated(field, frame.index, value, rival, confidence)
    if frame.is_step:
        return replace(finding, value=None).doubted(
            Doubt.FORMULA, "is given as a change to another"
        )
    if measure.low is not None and not frame.is_change:
        return finding.doubted(Doubt.UNCLEAR, "is given as a range")
    if (
        measure.amount
        and measure.amount.as_tuple().exponent == -3
        and measure.unit in (None, "unit")
    ):
        return finding.doubted(Doubt.UNCLEAR, "has a point that may mark thousands")
    if isinstance(value, Volume) and frame.in_limb("rolling numbered_year"):
        return finding.doubted(
            Doubt.UNCLEAR, "is counted over a period that is not on the calendar"
        )
    if confidence <= UNSURE:
        return finding.doubted(Doubt.UNCLEAR, "is not stated plainly enough to plan on")
    return finding


def _value(frame: Frame, field: Field, amount: Decimal | None) -> Value | None:
    quantity = quantity_of(frame.measure, amount)
    if quantity is None or field in (Field.MOQ, Field.ORDER_MULTIPLE):
        return quantity
    sentence, window = frame.sentence, frame.extent
    if window is None and sentence.captions:
        caption = sentence.captions[0]
        window = next(filter(None, (extent_at(caption, i) for i in range(len(caption)))), None)
    if window is None and (field is Field.COMMITMENT or sentence.has("per_term")):
        window = Window.TERM
    if not isinstance(window, Window):
        return None
    act = frame.before("buy order deliver delivery make")
    on_orders = (
        field is Field.CAPACITY and sentence.at(act, "buy order") and not frame.in_limb("delivery")
    )
    return Volume(quantity, window, by_order_date=on_orders, shared=frame.in_limb("shared"))


def read_no_minimum(sentence: Sentence) -> Iterator[Finding]:
    """Only words clear an MOQ: "no minimum order applies", "MOQ: none", "in any quantity"."""
    zero = Quantity(Decimal(0))
    for index in sentence.indices("moq minimum_quantity least any_quantity", sentence.own):
        limb = sentence.limb_at(index)
        if sentence.has("count money blank percent", limb.first, limb.stop) and not sentence.has(
            "price lead_time", limb.first, limb.stop
        ):
            continue
        if sentence.at(index, "any_quantity"):
            free = sentence.has("may acknowledge", limb.first, limb.stop) or sentence.captioned(
                "moq"
            )
            if free and sentence.has("order buy") and not sentence.has("not above cancel remedy"):
                yield Finding(Field.MOQ, index, zero, FRAMED)
                return
        elif (negation := _clears_minimum(sentence, index)) >= 0:
            words = sentence.span_of(min(index, negation), max(index, negation) + 1)
            yield Finding(Field.MOQ, index, zero, NAMED, words)
            return
    if (
        sentence.captioned("moq")
        and sentence.at(sentence.own, "none")
        and len(sentence) - sentence.own <= 3
    ):
        yield Finding(Field.MOQ, sentence.own, zero, CAPTIONED)


def _clears_minimum(sentence: Sentence, name: int) -> int:
    """The word that negates the minimum at `name`."""
    if not sentence.at(name, "moq"):
        on_orders = sentence.has("order per_order") or sentence.captioned("moq")
        if not on_orders or sentence.word(name).split()[0] not in ("minimum", "minimums"):
            return -1
    if any(isinstance(extent_at(sentence, i), Window) for i in range(len(sentence))):
        return -1
    before = name - 1
    while (
        sentence.at(before, "article is must if to") and sentence.word(before) != "the"
    ) or sentence.word(before) in ("impose", "imposes", "require", "requires", "set"):
        before -= 1
    if sentence.at(before, "not") or sentence.word(before) in ("without", "waives"):
        return before
    after = sentence.skip(name + 1, "is must for part article colon amend")
    return after if sentence.at(after, "none") else -1
