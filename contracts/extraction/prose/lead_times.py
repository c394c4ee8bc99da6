"""Lead times, told from the many other lengths of time in a contract.

Most never say "lead time". They are known by the two events that they lie between: an order, and
the delivery of goods.
"""

from contracts.extraction.prose.findings import CAPTIONED, FRAMED, IMPLIED, NAMED, UNSURE
from contracts.extraction.prose.frames import Frame
from contracts.extraction.sentences import Sentence

_OTHER_ACTS = "acknowledge pay notify inspect cancel ending remedy validity"
_OTHER_SUBJECTS = "shelf_life stock forecast cancel ending remedy penalty"
_OTHER_EVENTS = f"notice agreement request late inspect {_OTHER_SUBJECTS}"
_EVENTS = f"order delivery deliver goods deposit pay date document {_OTHER_EVENTS}"
_EVENT_REACH = 12
_NAME_FOLLOWS = (
    "of|plain|least|most|make|open|or_more|or_less|delivery|order|before* aro",
    "of|plain|least|most|make|open|or_more|or_less|delivery|order|before* lead_time",
)
_LINKS_TO_NAME = (
    "is|of|to|at|for|open|colon|comma|must|move|lead_time|within|and|by "
    "least|most|approximately|article|plain|above|below|not*"
)
_TIME_TO_DELIVER = (
    "'between ~4 order ~4 delivery|deliver|receipt",
    "after ~6 order ~2 to ~2 deliver|delivery",
    "to|for deliver|make|delivery",
    "after ~6 order 'in relative to deliver",
    "for ~1 and deliver|delivery",
)
_GRANTS_TIME = "takes_time article? supplier|'company? least|most|approximately*"
_FROM_ITS_DATE = ("after 'the 'date 'thereof", "after 'its 'date|'issue|'issuance|'placement")
_FOR_HOW_LONG = "deliver ~6 'for article|abstract|of|least*"
_DEADLINE = (
    "within|is|in least|most|approximately|article|abstract|of*",
    "delivery|least|most",
)


def as_lead_time(frame: Frame) -> float:
    """How sure we are that this length of time is a lead time; 0 if it is none."""
    if sure := _named(frame) or _time_to_deliver(frame):
        return sure
    if frame.followed_by("~2 notice"):
        return _notice_of_an_order(frame)
    if frame.sentence.at(_anchor(frame), "before"):
        return _ordered_ahead(frame)
    return _delivered_after(frame)


def _anchor(frame: Frame) -> int:
    """The "before" or "after" that ties it to an event."""
    sentence, position = frame.sentence, frame.index + 1
    if sentence.at(position, "open"):
        position = max(position, sentence.find("close", position))
    position = sentence.skip(position, "or_more or_less close least most")
    position += sentence.word(position) in ("period", "time")
    return position if sentence.at(position, "before after") else -1


def _event(frame: Frame) -> int:
    """What it runs to or from."""
    sentence, anchor = frame.sentence, _anchor(frame)
    if anchor < 0:
        return -1
    ending = sentence.find("comma semicolon must", anchor)
    stop = min(anchor + _EVENT_REACH, len(sentence) if ending < 0 else ending)
    event = sentence.find(_EVENTS, anchor + 1, stop)
    if sentence.at(event, "request") and not sentence.word(event).startswith("request"):
        event = sentence.find(_EVENTS, event + 1, stop)
    if event >= 0 and sentence.reads(event, "pay|goods|document|request by? buyer? order|delivery"):
        return sentence.find("order delivery", event + 1)
    accepted = sentence.find("acknowledge receipt", anchor + 1, stop)
    return accepted if event in (-1, accepted) else event


def _named(frame: Frame) -> float:
    sentence = frame.sentence
    if frame.followed_by(*_NAME_FOLLOWS) and not frame.followed_by("lead_time is ~2 duration"):
        return NAMED
    name = frame.before("lead_time")
    if name < 0 and not frame.under(f"deliver {_OTHER_ACTS}"):
        name = sentence.rfind("lead_time", 0, frame.start)
    if name < 0 or sentence.leads_to(name, "'long") or _other_duty_between(frame, name):
        return 0
    if frame.followed_by("~2 notice|shelf_life|stock") or sentence.at(_event(frame), _OTHER_EVENTS):
        return 0
    if sentence.at(_anchor(frame), "after") and frame.followed_by("~9 consent|deposit|pay"):
        return NAMED if sentence.at(_event(frame), "order") else UNSURE
    listed = sentence.has("duration blank", name, frame.index)
    return NAMED if listed or frame.is_change or frame.led_by(_LINKS_TO_NAME) else 0


def _other_duty_between(frame: Frame, name: int) -> bool:
    sentence = frame.sentence
    return any(
        sentence.at(act - 1, "must may is and comma semicolon") or sentence.at(act + 1, "is within")
        for act in sentence.indices(f"{_OTHER_ACTS} {_OTHER_SUBJECTS}", name, frame.index)
    )


def _time_to_deliver(frame: Frame) -> float:
    """As in "Supplier needs four weeks to fill an order"."""
    granted = frame.led_by(_GRANTS_TIME, "is least?") and frame.followed_by(*_TIME_TO_DELIVER)
    granted = granted or frame.led_by("order|delivery ~8 'take|'takes least|most|approximately*")
    other = frame.in_limb("remedy document ending shortfall")
    return (
        FRAMED if granted and not other and not frame.followed_by("to deliver ~2 order for") else 0
    )


def _ordered_ahead(frame: Frame) -> float:
    """As in "Buyer shall place each order at least 90 days before the delivery date"."""
    sentence, event = frame.sentence, _event(frame)
    if not _it_is_the_order_that_is_early(frame):
        return 0
    if sentence.at(event, "delivery deliver goods"):
        return FRAMED
    if event >= 0:
        return 0
    if sentence.word(_anchor(frame)) in ("in advance", "ahead", "beforehand"):
        return FRAMED
    if frame.followed_by(
        "or_more? before ~6 abstract|requirements|make|per_month|per_quarter|same_window"
    ):
        return IMPLIED if sentence.has("delivery deliver", frame.index) else UNSURE
    return 0


def _it_is_the_order_that_is_early(frame: Frame) -> bool:
    """Not a forecast, a payment, a notice, or a change to an order."""
    sentence = frame.sentence
    if sentence.outside_brackets("alter move cancel ending remedy", frame.start, frame.index):
        return False
    if frame.led_by("deliver ~8 above|most") and not frame.under("place"):
        return False  # how early the goods may come
    if frame.conditional and sentence.has("alter move cancel", 0, frame.index):
        return False
    things = "order forecast pay notify notice inspect acknowledge document"
    if not frame.under("must may place receipt order"):  # the time opens the sentence
        return sentence.at(sentence.find(things, sentence.find("must", frame.index)), "order")
    head = sentence.find(things, max(frame.before("must may"), frame.start), frame.index)
    if head < 0:
        head = sentence.find(things, frame.start, frame.index)
    if head < 0:
        return sentence.has("order", 0, frame.index) or frame.followed_by("~5 comma ~2 order")
    if sentence.at(head, "acknowledge"):
        return frame.under("order") and sentence.has("place receipt delivery", head, frame.index)
    return sentence.at(head, "order")


def _notice_of_an_order(frame: Frame) -> float:
    """As in "Buyer shall give 15 days' notice of each order"."""
    sentence = frame.sentence
    if sentence.captioned("lead_time") and not sentence.has("alter move cancel"):
        return IMPLIED
    if sentence.has("cancel ending remedy inspect alter move price forecast pay late agreement"):
        return 0
    from_supplier = frame.led_by("supplier must place|notify ~6")
    if from_supplier or not frame.in_limb("order delivery"):
        return 0
    of_an_order = frame.followed_by("~2 notice ~3 order") or frame.led_by("order ~8")
    to_supplier = frame.led_by("place supplier least?") and frame.followed_by(
        "~2 notice ~3 delivery"
    )
    return IMPLIED if of_an_order or to_supplier else UNSURE


def _delivered_after(frame: Frame) -> float:
    """As in "Supplier shall ship within four weeks of receiving the order"."""
    sentence, event = frame.sentence, _event(frame)
    delivers = _goods_are_delivered(frame)
    if delivers is None or frame.led_by(_FOR_HOW_LONG):
        return 0
    about_orders = sentence.has("order") or sentence.captioned("order lead_time delivery")
    if sentence.at(event, "order acknowledge") or (sentence.at(event, "receipt") and about_orders):
        return FRAMED if delivers else CAPTIONED * sentence.captioned("lead_time delivery")
    if delivers and frame.followed_by("after ~4 'award"):
        return FRAMED
    if delivers and frame.under("order") and frame.followed_by(*_FROM_ITS_DATE):
        return FRAMED
    if delivers and sentence.at(event, "deposit pay request") and about_orders:
        return UNSURE
    return _unanchored(frame, delivers) if _anchor(frame) < 0 else 0


def _unanchored(frame: Frame, delivers: bool) -> float:
    sentence = frame.sentence
    if frame.followed_by("of|or_more|plain* late|stock|shelf_life|validity|pay|forecast"):
        return 0
    if frame.followed_by("per_week|per_month|per_quarter|per_year", "above|most|least count"):
        return 0
    if frame.led_by("every|for|by least|most|article*") or frame.under("means"):
        return 0
    if sentence.captioned("lead_time"):
        return CAPTIONED
    if delivers and frame.led_by(*_DEADLINE):
        if sentence.has("late fail ending notice request remedy agreement") or frame.led_by(
            "'use ~4"
        ):
            return 0
        return FRAMED if frame.under("order") else IMPLIED
    bare = not sentence.has_verb and sentence.own == 0
    return CAPTIONED if bare and sentence.captioned("delivery") else 0


def _goods_are_delivered(frame: Frame) -> bool | None:
    """True if goods are delivered in this time, False if nothing is said, None for another act."""
    sentence = frame.sentence
    acts = f"deliver make {_OTHER_ACTS}"
    first, stop = _words_of_the_act(frame, acts)
    modal = max(first, sentence.rfind("must may", first, stop))
    verbs = [index for index in sentence.indices(acts, modal, stop) if _is_verb(sentence, index)]
    act = verbs[-1] if verbs else sentence.rfind("delivery", first, stop)
    if act < 0:
        return (
            None
            if sentence.has(f"{_OTHER_ACTS} {_OTHER_SUBJECTS} document", first, stop)
            else False
        )
    if sentence.word(act) == "due" and sentence.leads_to(act, "delivery|goods must? is"):
        return True
    delivers = sentence.at(act, "deliver delivery make") and not _is_of_other_things(frame, act)
    return delivers or None


def _words_of_the_act(frame: Frame, acts: str) -> tuple[int, int]:
    """They stand after the last deadline and before this one, or after one that opens a limb."""
    sentence, index = frame.sentence, frame.index
    modal = sentence.find("must may", index, frame.limb.stop)
    if modal >= 0 and not frame.under("must may is deliver delivery"):
        return modal, min(modal + 8, frame.limb.stop)
    first = max(frame.start, sentence.rfind("duration", 0, index) + 1)
    return (first if sentence.has(f"delivery {acts}", first, index) else frame.start), index


def _is_verb(sentence: Sentence, index: int) -> bool:
    """Not "the accepted order", or a verb in an aside."""
    participle = sentence.word(index).endswith("ed") and sentence.at(index + 1, "order")
    return not (participle or sentence.at(index - 1, "article of") or sentence.depths[index])


def _is_of_other_things(frame: Frame, act: int) -> bool:
    """Papers, replacements and returns are delivered too."""
    sentence = frame.sentence
    things = "goods order part document notice remedy pay"
    thing = sentence.find(things, act + 1, frame.index if act < frame.index else act + 6)
    if thing < 0 or sentence.at(act - 1, "is") or sentence.at(act, "delivery"):
        thing = sentence.find(f"{things} delivery", frame.start, act + 1)
    if sentence.at(thing, "document notice remedy pay") or frame.under("shelf_life cancel ending"):
        return True
    collects = sentence.at(act - 1, "must") and sentence.word(act) == "pick up"
    goes_back = collects or sentence.leads_to(act + 1, "buyer must deliver")
    return goes_back or (thing >= 0 and sentence.reads(thing, "order document"))
