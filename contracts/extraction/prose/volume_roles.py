"""The part that a quantity plays: a minimum order, a multiple, a cap or a commitment."""

from contracts.domain.values import Field, Window
from contracts.extraction.prose.findings import CAPTIONED, FRAMED, IMPLIED, NAMED, UNSURE, Role
from contracts.extraction.prose.frames import Bound, Extent, Frame, actor_of, extent_at
from contracts.extraction.units import UNITS

NAMES = "moq minimum_quantity commitment capacity"
_TRADE = "buy order deliver delivery make"
_DECOYS = """insurance liability stock fee quality tax penalty rebate shelf_life cancel interest
    remedy discount"""
_COMMITMENTS = "commitment commitment_caption"
_SIZE_OF_A_PACK = (
    "multiple|pack_size ~2",
    "multiple|pack_size for|of ~4 is|to",
    "multiple whole? pack of|open",
)
_IN_WHOLE_PACKS = (
    "whole 'master|'standard|'factory? pack goods? of|open",
    "'in|'by article|plain|whole* pack of|open",
)
_BOUGHT_AT = "of ~6 at article price of"
_PROMISE_REACH = 9
_LONGEST_CAPTION = 9


def role_of(frame: Frame) -> Role | None:
    if role := _multiple(frame):
        return role
    if _is_decoy(frame):
        return None
    if frame.conditional:
        return _in_a_condition(frame)
    if frame.is_a("percent"):
        return _share(frame)
    name = _name(frame)
    if name >= 0 and (role := _named(frame, name)):
        return role
    if frame.bound is None and _counts_goods(frame) and frame.followed_by(_BOUGHT_AT):
        return Field.COMMITMENT, IMPLIED if _is_promised(frame) else UNSURE
    if frame.under("means") or _is_a_band(frame):
        return None
    if frame.before("forecast") > frame.before("buy order deliver"):
        return None
    by_bound = {Bound.LEAST: _floor, Bound.MOST: _ceiling, None: _exact}
    return by_bound.get(frame.bound, _threshold)(frame)


def _counts_goods(frame: Frame) -> bool:
    return frame.measure.unit in UNITS.values() or frame.is_a("blank")


def _multiple(frame: Frame) -> Role | None:
    sentence = frame.sentence
    if frame.is_a("percent") or frame.in_limb("ending insurance"):
        return None
    if frame.led_by(*_SIZE_OF_A_PACK) or frame.followed_by("multiple"):
        name = frame.before("multiple pack_size")
        if sentence.at(name - 1, "least most") or (
            sentence.has("count money", name, frame.index) and name >= 0
        ):
            return None
        plain = sentence.has("multiple order buy") or not sentence.has_verb
        return Field.ORDER_MULTIPLE, NAMED if plain else IMPLIED
    ordered = sentence.has("order buy") or sentence.captioned("order moq multiple")
    if frame.led_by(*_IN_WHOLE_PACKS) or (frame.led_by("'in|whole") and frame.followed_by("pack")):
        if ordered or sentence.has("only whole not"):
            return Field.ORDER_MULTIPLE, FRAMED
        return (Field.ORDER_MULTIPLE, IMPLIED) if sentence.has("deliver") else None
    return None


def _is_decoy(frame: Frame) -> bool:
    """Whether something other than goods bought or sold is the nearest thing that it measures."""
    sentence = frame.sentence
    subject, other = frame.before(f"{NAMES} {_TRADE}"), frame.before(_DECOYS)
    if other > subject and not sentence.at(other, "refuse"):
        predicate = sentence.at(subject, NAMES) and frame.led_by("is")
        if not predicate or sentence.at(other, "fee penalty insurance"):
            return True
    if frame.is_a("money") and frame.in_limb("insurance liability penalty rebate interest fee"):
        return not frame.under("moq commitment")
    if frame.followed_by("of|in|for|article* stock|insurance|quality|fee"):
        return True
    estimated = frame.under("non_binding") and not frame.under("capacity moq must")
    return estimated and not frame.is_a("percent")


def _in_a_condition(frame: Frame) -> Role | None:
    """A threshold under "if" sets nothing, unless falling short of it or passing it is a fault."""
    if frame.sentence.has("refuse", 0, frame.limb.first) and frame.sentence.has("order"):
        if frame.led_by("above") and isinstance(frame.extent, Window):
            return Field.CAPACITY, IMPLIED
        if frame.led_by("below") and frame.extent in (None, Extent.ORDER):
            return (Field.MOQ, IMPLIED) if _counts_goods(frame) else None
    if frame.sentence.word(frame.limb.first) == "to the extent" and frame.under("below most"):
        return (Field.CAPACITY, UNSURE) if _counts_goods(frame) and frame.under("order") else None
    if frame.led_by("below") and frame.followed_by("comma ~3 not ~2 deliver|acknowledge"):
        return Field.MOQ, IMPLIED
    short = frame.near_bound is Bound.BELOW or frame.under("fail")
    if short and frame.under(f"buy order {NAMES}") and not frame.led_by("fail to deliver|make ~12"):
        over_time = isinstance(frame.extent, Window) or frame.sentence.has("commitment per_term")
        if over_time or frame.is_a("percent"):
            return (Field.COMMITMENT, UNSURE) if over_time or frame.in_limb("forecast") else None
        return (Field.MOQ, UNSURE) if not frame.sentence.has("price") else None
    passed = frame.near_bound in (Bound.ABOVE, Bound.MOST) and frame.in_limb("forecast capacity")
    return (Field.CAPACITY, UNSURE) if passed and frame.in_limb("order buy goods") else None


def _name(frame: Frame) -> int:
    """The name of a field that stands right after it, or before it with no other duty between."""
    sentence = frame.sentence
    after = sentence.skip(frame.index + 1, "open article quote is")
    if sentence.at(after, NAMES) and not sentence.at(after + 1, "is of measure"):
        return after
    name = frame.before(f"{NAMES} price lead_time")
    if name < 0 and not frame.under(_TRADE):
        name = sentence.rfind(f"{NAMES} price lead_time", 0, frame.start)
    earlier = sentence.rfind("count money", name, frame.index)
    if earlier >= 0 and sentence.has("must may", earlier, frame.index):
        return -1
    return name if sentence.at(name, NAMES) else -1


def _named(frame: Frame, name: int) -> Role | None:
    sentence, extent = frame.sentence, frame.extent
    in_aside = sentence.depths[frame.index] > sentence.depths[name]
    if in_aside and sentence.has("count money", name, frame.index):
        return None
    if sentence.at(name, "capacity"):
        measured = _counts_goods(frame) or (isinstance(extent, Window) and frame.is_a("count"))
        return (Field.CAPACITY, NAMED) if measured else None
    if frame.near_bound is Bound.MOST or frame.before("most") > name:
        return None
    if extent is Extent.ORDER:
        return Field.MOQ, NAMED
    if extent is not None or sentence.at(name, "commitment"):
        return Field.COMMITMENT, NAMED
    if sentence.at(name, "minimum_quantity") and not sentence.leads_to(name, "'in"):
        return _floor(frame) or (Field.MOQ, IMPLIED)
    return (Field.COMMITMENT, IMPLIED) if frame.followed_by("~3 per_term") else (Field.MOQ, NAMED)


def _is_a_band(frame: Frame) -> bool:
    """The 500 of "for orders of 500 or more, the price is $11" bounds nothing."""
    sentence = frame.sentence
    if (
        isinstance(frame.extent, Window)
        and not frame.followed_by("~5 money")
        and frame.led_by("comma|semicolon|and least|most")
    ):
        return False
    others = [
        index
        for index in sentence.indices("money percent duration", frame.limb.first, frame.limb.stop)
        if index != frame.index and extent_at(sentence, index) is None
    ]
    if frame.led_by("for|'on article? order|delivery|goods ~4") and others:
        return True
    if frame.is_a("money") and frame.led_by("total|cumulative ~2 least"):
        return False
    if frame.under("must may") or frame.in_limb("refuse"):
        return frame.before("price lead_time discount") > frame.before("buy order must")
    return bool(others) or frame.under("price lead_time discount")


def _supplier_acts(frame: Frame) -> bool:
    """As in "shall supply", but not "shall be delivered" or "shall order for delivery"."""
    sentence, act = frame.sentence, frame.before("buy deliver make")
    if not sentence.at(act, "deliver make") or sentence.at(act - 1, "is"):
        return False
    return sentence.has("must", frame.start, act) and not sentence.has(
        "buy order", frame.start, act
    )


def _floor(frame: Frame) -> Role | None:
    sentence, extent = frame.sentence, frame.extent
    bought = frame.under("buy order") or sentence.has("order buy", frame.index, frame.end)
    shipped = frame.in_limb("delivery deliver")
    if extent is Extent.ORDER:
        about_orders = bought or shipped or not sentence.has_verb or sentence.captioned("moq order")
        return (Field.MOQ, FRAMED) if about_orders else None
    if _supplier_acts(frame) and not frame.negated:
        return (Field.CAPACITY, UNSURE) if isinstance(extent, Window) else None
    buyer_must = frame.led_by("buyer must ~6") and _counts_goods(frame)
    committed = bought or buyer_must or sentence.captioned(_COMMITMENTS)
    if committed and (extent is not None or frame.followed_by("~12 per_term")):
        return Field.COMMITMENT, FRAMED
    if sentence.captioned("moq"):
        return Field.MOQ, CAPTIONED
    if bought:
        return _floor_with_no_window(frame)
    return (Field.MOQ, IMPLIED) if frame.under("delivery") and _counts_goods(frame) else None


def _floor_with_no_window(frame: Frame) -> Role | None:
    """An order must be so large; a buyer who must order so much may have the whole term for it."""
    sentence, act = frame.sentence, frame.before("buy order")
    if act < 0 or (sentence.at(act, "order") and not sentence.at(act - 1, "must")):
        return Field.MOQ, FRAMED
    if sentence.has("per_term date duration numbered_year total") or sentence.captioned(
        _COMMITMENTS
    ):
        return Field.COMMITMENT, FRAMED
    return (Field.MOQ, UNSURE) if sentence.at(act, "order") else (Field.COMMITMENT, IMPLIED)


def _ceiling(frame: Frame) -> Role | None:
    traded = frame.in_limb(f"{_TRADE} supplier buyer") or frame.sentence.captioned("capacity")
    recurs = isinstance(frame.extent, Window) and _counts_goods(frame)
    if not (traded or recurs) or (frame.is_a("money") and frame.in_limb("pay cost")):
        return None
    if isinstance(frame.extent, Window):
        return Field.CAPACITY, FRAMED
    if not _counts_goods(frame):
        return None
    return Field.CAPACITY, IMPLIED if frame.sentence.has("per_term") else UNSURE


def _exact(frame: Frame) -> Role | None:
    """As in "Buyer agrees to purchase 30,000 lbs", or a bare value under a caption."""
    sentence, windowed = frame.sentence, isinstance(frame.extent, Window)
    counted = frame.is_a("count") and frame.measure.unit is not None
    if _is_promised(frame) and (counted or windowed or frame.followed_by("of goods")):
        return (Field.MOQ, UNSURE) if frame.extent is Extent.ORDER else (Field.COMMITMENT, IMPLIED)
    if counted and windowed and frame.under("deliver make") and frame.under("may"):
        return Field.CAPACITY, IMPLIED
    if counted and frame.led_by("order 'start|'starts|'begin|'begins at|from"):
        return Field.MOQ, FRAMED
    if sentence.has("money", frame.index + 1) or (sentence.has_verb and not counted):
        return None
    return _by_caption(frame, windowed)


def _is_promised(frame: Frame) -> bool:
    sentence = frame.sentence
    acts = (frame.before("buy"), sentence.find("buy", sentence.find("must"), sentence.own))
    act = next((act for act in acts if act >= 0 and sentence.leads_to(act, "must ~2")), -1)
    if act < 0 or frame.negated:
        return False
    near = act < sentence.own or frame.index - act < _PROMISE_REACH
    return near and actor_of(sentence, act) != "supplier"


def _by_caption(frame: Frame, windowed: bool) -> Role | None:
    sentence, bare = frame.sentence, not frame.sentence.has_verb
    if sentence.captions and len(sentence.captions[0]) > _LONGEST_CAPTION:
        return None  # the flattened header of a table names many things
    if sentence.captioned("moq") and not windowed:
        return Field.MOQ, CAPTIONED if bare or sentence.has("order") else UNSURE
    if sentence.captioned("capacity") and (windowed or bare):
        return Field.CAPACITY, CAPTIONED
    if sentence.captioned(f"moq {_COMMITMENTS}") and (windowed or bare):
        return Field.COMMITMENT, CAPTIONED
    return (Field.ORDER_MULTIPLE, CAPTIONED) if sentence.captioned("multiple pack_size") else None


def _threshold(frame: Frame) -> Role | None:
    """As in "orders below 100 units carry a surcharge": a limit, though nothing forbids it."""
    if not frame.under("order buy deliver delivery") or frame.measure.unit is None:
        return None
    if frame.bound is Bound.BELOW:
        return (Field.MOQ, UNSURE) if frame.under("order") else None
    limits = isinstance(frame.extent, Window) and not frame.sentence.has("percent rebate")
    return (Field.CAPACITY, UNSURE) if limits else None


def _share(frame: Frame) -> Role | None:
    """A percentage of a forecast, of requirements or of another volume."""
    if frame.under("price discount quality") or frame.led_by("'/ '-"):
        return None
    if frame.sentence.at(_name(frame), "commitment minimum_quantity moq"):
        return Field.COMMITMENT, UNSURE
    if not frame.in_limb(f"{_TRADE} capacity"):
        return None
    supplied = _supplier_acts(frame) or frame.under("acknowledge")
    if frame.bound in (Bound.MOST, Bound.ABOVE) or frame.in_limb("capacity"):
        return Field.CAPACITY, UNSURE
    if supplied:
        return (Field.CAPACITY, UNSURE) if frame.in_limb("forecast") else None
    return (
        (Field.COMMITMENT, UNSURE) if frame.under("buy order") and frame.in_limb("must") else None
    )
