"""Lead times and order intervals, told from the many other lengths of time in a contract."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from contracts.domain.terms import Doubt
from contracts.domain.values import Duration, Field, TimeUnit, Window
from contracts.extraction.durations import as_duration
from contracts.extraction.prose.findings import (
    CAPTIONED,
    FRAMED,
    IMPLIED,
    NAMED,
    UNSURE,
    Finding,
    stated,
)
from contracts.extraction.prose.frames import Frame, extent_at
from contracts.extraction.sentences import Sentence

_Reading = tuple[Field, float] | None
_OTHER_ACTS = "acknowledge pay notify inspect cancel ending remedy validity"
_OTHER_SUBJECTS = "shelf_life stock forecast cancel ending remedy penalty"
_EVENTS = (
    "order delivery deliver deposit pay notice agreement date document request late "
    + _OTHER_SUBJECTS
    + " inspect goods"
)
_EVENT_REACH = 12
_ONE_WINDOW = {
    Window.WEEK: Duration(Decimal(1), TimeUnit.WEEK),
    Window.MONTH: Duration(Decimal(1), TimeUnit.MONTH),
    Window.QUARTER: Duration(Decimal(3), TimeUnit.MONTH),
    Window.YEAR: Duration(Decimal(12), TimeUnit.MONTH),
}


def read_timing(sentence: Sentence) -> Iterator[Finding]:
    for index in sentence.indices("duration blank", sentence.own):
        frame = Frame(sentence, index)
        if frame.is_former or frame.is_example or not _can_be_time(frame):
            continue
        if reading := _interval(frame) or _named(frame) or _framed(frame):
            yield _finding(frame, *reading)
    yield from _one_order_a_window(sentence)
    yield from _unitless(sentence)


def _can_be_time(frame: Frame) -> bool:
    sentence, index = frame.sentence, frame.index
    if sentence.at(index, "blank"):
        timed = frame.follows("before lead_time aro notice interval", 2) or sentence.at(
            index - 1, "within"
        )
        return (
            timed
            or (
                frame.preceded_by("is of", "least most approximately")
                and frame.before("lead_time interval") >= 0
            )
            or (sentence.at(index + 1, "after") and not sentence.at(index + 1, "of from"))
        )
    is_period = sentence.word(index + 1) in ("period", "term") and not frame.follows(
        "after before", 2
    )
    return not (
        sentence.word(index - 1) in ("first", "last", "next")
        or (is_period and frame.before("lead_time interval") < 0)
    )


def _finding(frame: Frame, field: Field, confidence: float) -> Finding:
    measure = replace(frame.measure, low=None) if frame.is_change else frame.measure
    rival = as_duration(replace(measure, amount=measure.rival))
    finding = stated(field, frame.index, as_duration(measure), rival, confidence)
    if frame.is_step:
        return replace(finding, value=None).doubted(
            Doubt.FORMULA, "is given as a change to another"
        )
    if confidence <= UNSURE:
        return finding.doubted(Doubt.UNCLEAR, "does not plainly run from the order to delivery")
    if frame.conditional and frame.before("fail not late") >= 0:
        return finding.doubted(Doubt.UNCLEAR, "appears only in a condition")
    return finding


def _interval(frame: Frame) -> _Reading:
    sentence, index = frame.sentence, frame.index
    if not (sentence.has("order interval") or sentence.captioned("order interval")):
        return None
    if frame.before("forecast pay document inspect") > frame.before("order interval"):
        return None
    topic = frame.before("interval lead_time")
    if frame.follows("interval", 5) or sentence.at(topic, "interval"):
        return Field.ORDER_INTERVAL, NAMED
    anchor = sentence.skip(index + 2, "article of") if sentence.at(index + 1, "after") else -1
    other_order = (
        sentence.has("previous", anchor, anchor + 3)
        or sentence.word(index + 2) == "each other"
        or sentence.word(index + 1) == "of each other"
    )
    if anchor >= 0 and other_order and frame.before("order") >= 0 and frame.before("deliver") < 0:
        return Field.ORDER_INTERVAL, FRAMED
    repeated = frame.preceded_by("every", "rolling article") or frame.preceded_by("in", "article")
    single = any(
        sentence.word(i) in ("one", "1", "one ( 1 )", "a single") or sentence.at(i, "once often")
        for i in range(frame.start, index)
    )
    if repeated and single and frame.before("order") >= 0:
        return Field.ORDER_INTERVAL, FRAMED
    if (
        sentence.captioned("interval")
        and not frame.follows("before")
        and frame.before("deliver lead_time " + _OTHER_ACTS) < 0
    ):
        return Field.ORDER_INTERVAL, CAPTIONED
    return None


def _named(frame: Frame) -> _Reading:
    sentence, index = frame.sentence, frame.index
    following = sentence.skip(
        index + 1, "of plain least most make open or_more or_less delivery order"
    )
    if sentence.at(following, "aro") or (
        sentence.at(following, "lead_time") and not sentence.at(following + 1, "is")
    ):
        return Field.LEAD_TIME, NAMED
    name = frame.before("lead_time")
    if name < 0 and frame.before(f"deliver order {_OTHER_ACTS}") < 0:
        name = sentence.rfind("lead_time", 0, frame.start)
    if name < 0 or _other_business(frame, name) or frame.follows("notice shelf_life stock", 3):
        return None
    last_measure = sentence.rfind("duration blank", name, index)
    linked = (
        last_measure >= 0
        or frame.preceded_by(
            "is of to at for open colon comma must move lead_time within",
            "least most approximately article plain above below not",
        )
        or frame.is_change
    )
    if not linked or sentence.at(_event(frame), "notice agreement request late " + _OTHER_SUBJECTS):
        return None
    if sentence.at(name - 1, "above") or sentence.word(name - 1) == "long":
        return Field.LEAD_TIME, UNSURE
    return Field.LEAD_TIME, NAMED


def _other_business(frame: Frame, name: int) -> bool:
    """Whether another duty stands between the words "lead time" and this length of time."""
    sentence = frame.sentence
    for act in sentence.indices(f"{_OTHER_ACTS} {_OTHER_SUBJECTS}", name, frame.index):
        if sentence.at(act - 1, "must may is and comma semicolon") or sentence.at(
            act + 1, "is within"
        ):
            return True
    return False


def _framed(frame: Frame) -> _Reading:
    sentence = frame.sentence
    anchor = _anchor(frame)
    if frame.follows("notice", 3):
        confidence = _order_notice(frame)
    elif sentence.at(anchor, "before"):
        confidence = _ordered_ahead(frame)
    else:
        confidence = _delivered_after(frame)
    return (Field.LEAD_TIME, confidence) if confidence else None


def _anchor(frame: Frame) -> int:
    """The "before" or "after" that ties it to an event."""
    sentence = frame.sentence
    position = sentence.past_brackets(frame.index + 1)
    position = sentence.skip(position, "or_more or_less close least most")
    position += sentence.word(position) in ("period", "time")
    return position if sentence.at(position, "before after") else -1


def _event(frame: Frame) -> int:
    """What it runs to or from."""
    sentence, anchor = frame.sentence, _anchor(frame)
    if anchor < 0:
        return -1
    comma = sentence.find("comma semicolon must", anchor)
    stop = min(anchor + _EVENT_REACH, len(sentence) if comma < 0 else comma)
    event = sentence.find(_EVENTS, anchor + 1, stop)
    if sentence.at(event, "pay goods document request") and sentence.at(
        event + 1, "order delivery"
    ):
        return event + 1
    if event < 0 or sentence.at(event, "document"):
        accepted = sentence.find("acknowledge receipt", anchor + 1, stop)
        return accepted if accepted >= 0 and event in (-1, accepted) else event
    return event


def _ordered_ahead(frame: Frame) -> float:
    """ "Buyer shall place each order at least 90 days before the delivery date"."""
    sentence, event = frame.sentence, _event(frame)
    ordered = frame.before("order")
    if ordered < 0:
        ordered = (
            sentence.find("order", frame.index + 1, frame.limb.stop)
            if frame.before("must may") < 0
            else -1
        )
    if ordered < 0 and frame.before("place receipt") >= 0:
        ordered = sentence.rfind("order", 0, frame.index)
    if ordered < 0 or frame.before("cancel ending remedy") >= 0 or _changes_an_order(frame):
        return 0
    if not _is_about_orders(frame, ordered):
        return 0
    if sentence.at(event, "delivery deliver goods"):
        return FRAMED
    if event < 0 and sentence.word(_anchor(frame)) in ("in advance", "ahead", "beforehand"):
        return FRAMED
    if event < 0 and sentence.has(
        "abstract requirements make per_month per_quarter", frame.index + 1, frame.index + 9
    ):
        return IMPLIED if sentence.has("delivery deliver", frame.index) else UNSURE
    return 0


def _changes_an_order(frame: Frame) -> bool:
    sentence = frame.sentence
    first = frame.start if not frame.conditional and frame.limb.first == frame.start == 0 else 0
    return any(
        not sentence.depths[i] for i in sentence.indices("alter move cancel", first, frame.index)
    )


def _is_about_orders(frame: Frame, ordered: int) -> bool:
    """Whether it is the order that must come early, not a forecast, a payment or a notice."""
    sentence = frame.sentence
    modal = frame.before("must may")
    head = sentence.find(
        "order forecast pay notify notice inspect acknowledge document",
        max(modal, frame.start),
        frame.index,
    )
    if head < 0:
        head = sentence.find("order forecast pay notice document", frame.start, frame.index)
    if sentence.at(head, "acknowledge"):
        return sentence.has("place receipt", head, frame.index) or sentence.has(
            "delivery", head, frame.index
        )
    return head < 0 or sentence.at(head, "order") or ordered > frame.index


def _order_notice(frame: Frame) -> float:
    """ "Supplier needs 15 days' notice of each delivery"."""
    sentence = frame.sentence
    if sentence.has(
        "cancel ending remedy inspect alter move price forecast pay late agreement"
    ) and not sentence.captioned("lead_time"):
        return 0
    if sentence.has("order") or sentence.captioned("lead_time order"):
        return IMPLIED
    by_supplier = (
        sentence.at(frame.before("must") - 1, "supplier")
        and frame.before("place notify") >= 0
        and not sentence.at(frame.before("place") - 1, "is")
    )
    return UNSURE if sentence.has("delivery") and not by_supplier else 0


def _delivered_after(frame: Frame) -> float:
    """ "Supplier shall ship within four weeks of receiving the order"."""
    sentence, event = frame.sentence, _event(frame)
    acts = _act(frame)
    if acts is None:
        return 0
    from_order = sentence.at(event, "order") or (
        sentence.at(event, "acknowledge receipt")
        and (
            sentence.has("order")
            or sentence.at(event, "acknowledge")
            or sentence.captioned("order lead_time delivery")
        )
    )
    if from_order:
        return FRAMED if acts else CAPTIONED * sentence.captioned("lead_time delivery")
    if sentence.at(event, "deposit pay") and sentence.has("order deposit") and acts:
        return UNSURE
    if _anchor(frame) >= 0 and not sentence.at(_anchor(frame) + 1, "date"):
        return 0
    return _unanchored(frame, acts)


def _unanchored(frame: Frame, acts: bool) -> float:
    sentence = frame.sentence
    if frame.follows("late stock shelf_life validity pay forecast", 3) or frame.preceded_by(
        "every for by"
    ):
        return 0
    if sentence.captioned("lead_time"):
        return CAPTIONED
    timed = frame.preceded_by(
        "within is in", "least most approximately article abstract of"
    ) or sentence.word(frame.index - 1) in ("allow", "delivery")
    if acts and timed and not sentence.has("late fail ending notice request remedy agreement"):
        return FRAMED if sentence.has("order", 0, frame.index) else IMPLIED
    return (
        CAPTIONED
        if not sentence.has_verb and sentence.captioned("delivery") and sentence.own == 0
        else 0
    )


def _act(frame: Frame) -> bool | None:
    """True if goods are delivered in this time, False if nothing is said, None for another act."""
    sentence, index = frame.sentence, frame.index
    first, stop = max(frame.start, sentence.rfind("duration", 0, index) + 1), index
    if not sentence.has(f"deliver delivery make {_OTHER_ACTS}", first, index):
        first = frame.start
    if frame.before("must may is deliver delivery") < 0 and sentence.has(
        "must may", index, frame.limb.stop
    ):
        first = sentence.find("must may", index)
        stop = min(first + 8, frame.limb.stop)
    modal = sentence.rfind("must may", first, stop)
    acts = [
        i
        for i in sentence.indices(f"deliver make {_OTHER_ACTS}", max(first, modal), stop)
        if _is_verb(sentence, i)
    ]
    act = acts[-1] if acts else sentence.rfind("delivery", first, stop)
    if act < 0:
        return (
            None
            if sentence.has(f"{_OTHER_ACTS} {_OTHER_SUBJECTS} document", first, stop)
            else False
        )
    if not sentence.at(act, "deliver delivery make") or _handles_other_things(frame, act):
        return None
    return True


def _is_verb(sentence: Sentence, index: int) -> bool:
    """Not "the accepted order" or "as confirmed"."""
    modifies = sentence.at(index - 1, "article of") or (
        sentence.at(index + 1, "order") and sentence.word(index).endswith("ed")
    )
    return not modifies and not sentence.depths[index]


def _handles_other_things(frame: Frame, act: int) -> bool:
    sentence = frame.sentence
    stop = max(frame.index, act + 6)
    thing = sentence.find("goods order part document notice remedy pay", act + 1, stop)
    if thing < 0 or sentence.at(act - 1, "is") or sentence.at(act, "delivery"):
        thing = sentence.find(
            "goods order part delivery document notice remedy pay", frame.start, act + 1
        )
    other = sentence.at(thing, "document notice remedy pay") and not sentence.at(thing, "delivery")
    return (
        other
        or (sentence.at(thing, "order") and sentence.at(thing + 1, "acknowledge document"))
        or sentence.has("shelf_life cancel ending", frame.start, frame.index)
        or (
            sentence.at(frame.before("must may") - 1, "buyer")
            and sentence.at(act, "deliver")
            and sentence.has("supplier", act, frame.index)
        )
    )


def _one_order_a_window(sentence: Sentence) -> Iterator[Finding]:
    """ "No more than one order a month", "may order only once per week"."""
    if not (sentence.has("order") and sentence.has("most only above often")):
        return
    for index in range(sentence.own, len(sentence)):
        one_order = sentence.word(index) in ("one", "1", "one ( 1 )", "a single") and sentence.has(
            "order", index + 1, index + 3
        )
        once = sentence.at(index, "once often") and sentence.at(
            sentence.rfind("order forecast inspect document price", 0, index), "order"
        )
        if not (one_order or once):
            continue
        for place in range(index + 1, min(index + 8, len(sentence))):
            window = None if sentence.at(place, "duration") else extent_at(sentence, place)
            if isinstance(window, Window):
                words = sentence.span_of(index, place + 1)
                yield Finding(Field.ORDER_INTERVAL, index, _ONE_WINDOW[window], IMPLIED, words)
                return


def _unitless(sentence: Sentence) -> Iterator[Finding]:
    """ "Lead time (days): 28", and "Lead time: 28", which does not say of what."""
    for name in sentence.indices("lead_time", sentence.own):
        bracket = sentence.past_brackets(name + 1)
        index = sentence.skip(bracket + 2 * (sentence.word(bracket) == "in"), "is of colon")
        measure = sentence.phrases[index].measure if sentence.at(index, "count") else None
        if measure and measure.unit is None and not sentence.has("duration", index):
            span = sentence.span_of(name, index + 1)
            unit = next(
                (u for u in TimeUnit if f"{u}s" in map(sentence.word, range(name, index))), None
            )
            if (
                "working" in sentence.printed(name, index).lower()
                or "business" in sentence.printed(name, index).lower()
            ):
                unit = TimeUnit.BUSINESS_DAY
            value = as_duration(replace(measure, unit=unit))
            finding = Finding(Field.LEAD_TIME, index, value, NAMED, span)
            yield finding if value else finding.doubted(Doubt.UNCLEAR, "has no unit of time")
