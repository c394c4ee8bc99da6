"""What qualifies a value: a volume to reach first, an exception, an approval or a formula."""

from collections.abc import Collection, Sequence

from contracts.domain.terms import Doubt
from contracts.domain.values import Field, Volume, Window
from contracts.extraction.prose.findings import Finding, excerpt
from contracts.extraction.prose.frames import Bound, Frame
from contracts.extraction.prose.volumes import quantity_of
from contracts.extraction.sentences import Limb, Mood, Sentence
from contracts.extraction.units import UNITS

_TIMED = (Field.LEAD_TIME, Field.ORDER_INTERVAL)
# A condition made of these alone says when, where or for what, and we hold all three as data.
_PLAIN = """if except article order buy place deliver delivery is in for to from at and comma since
    until before after date part site code goods relative of place_word idiom harmless buyer
    supplier section stated here per_year season open close"""
_TOPICS = {
    Field.LEAD_TIME: "lead_time delivery deliver",
    Field.ORDER_INTERVAL: "interval",
    Field.MOQ: "moq minimum_quantity least",
    Field.ORDER_MULTIPLE: "multiple",
    Field.CAPACITY: "capacity most",
    Field.COMMITMENT: "commitment least",
    Field.PRICE: "price",
}
_REFERS_BACK = "anaphor time_word|'limit|'figure|adjustable|must|may"
# The buyer can always ask for less than it is owed, and the parties can always agree.
_LEFT_TO_THE_BUYER = (
    "except ~5 is stated|request ~4 order|buyer",
    "except article? buyer|order stated|request|'specifies|'states",
    "except ~6 'agree|'agrees|'agreed|'agrees_to|'agree_to",
)
_OR_ANOTHER = ("~8 'or 'such|'any|'a 'other|'longer|'greater|'higher|'different|'lower",)
_FOR_A_WHILE = ("'first|'next|'initial duration", "'for|'during 'the duration")
_MAKES_AN_EXCEPTION = (
    "'exception|'exceptions|'waiver ~10 consent",
    "anaphor ~2 must? 'not_apply|'does_not_apply|'shall_not_apply",
)
_FOR_SOME_ONLY = "for ~6 only comma"
_SHORT_LIMB = 3
_FORCE_MAJEURE_REACH = 10


def volume_to_reach(
    sentence: Sentence, stretch: range, taken: Collection[int]
) -> tuple[int, Volume] | None:
    """The 600 of "once 600 units have been ordered in a quarter", and where it stands."""
    for index in sentence.indices("count money", stretch.start, stretch.stop):
        frame = Frame(sentence, index)
        amount, window = frame.measure.amount, frame.extent
        falling = frame.near_bound in (Bound.BELOW, Bound.MOST) or frame.under("previous")
        if index in taken or amount is None or falling or frame.measure.rival:
            continue
        quantity = quantity_of(frame.measure, amount + (frame.near_bound is Bound.ABOVE))
        if frame.conditional and quantity and isinstance(window, Window):
            return index, Volume(quantity, window, by_order_date=True)
    return None


def with_conditions(
    sentence: Sentence, finding: Finding, stretch: range, understood: Collection[int]
) -> Finding:
    """Doubt a finding whose sentence holds a condition that we could not turn into data.

    `understood` are the measures that became a value, a band or a volume to reach.
    """
    if finding.field not in _TOPICS:
        return finding
    own = sentence.limb_at(finding.index)
    for limb in sentence.limbs:
        qualifies = limb.mood is not Mood.MAIN and limb != own and _bears_on(sentence, limb, own)
        if qualifies and not _is_understood(sentence, limb, understood):
            approval = sentence.has("consent", limb.first, limb.stop)
            doubt = Doubt.OUTSIDE_APPROVAL if approval else Doubt.CARVE_OUT
            finding = finding.doubted(
                doubt, f"holds only {excerpt(sentence, limb.first, limb.stop)}"
            )
    for index in sentence.indices(
        "except", max(own.first, stretch.start), min(own.stop, stretch.stop)
    ):
        if sentence.depths[index]:
            finding = finding.doubted(
                Doubt.CARVE_OUT, f"holds only {excerpt(sentence, index, own.stop)}"
            )
    return _with_qualifiers(sentence, finding, stretch, understood)


def _bears_on(sentence: Sentence, limb: Limb, own: Limb) -> bool:
    """A condition bears on the clause next to it, not on one beyond another main clause."""
    low, high = sorted((limb.first, own.first))
    return not any(
        other.mood is Mood.MAIN and other.stop - other.first > _SHORT_LIMB
        for other in sentence.limbs
        if low < other.first < high
    )


def _is_understood(sentence: Sentence, limb: Limb, understood: Collection[int]) -> bool:
    first, stop = limb.first, limb.stop
    if first in understood and stop - first <= _SHORT_LIMB:  # "MOQ: not applicable"
        return True
    measures = list(sentence.indices("measure", first, stop))
    if any(index in understood for index in measures):
        loose = any(i not in understood and not sentence.at(i, "duration") for i in measures)
        return not loose and not sentence.has("consent not", first + 1, stop)
    if limb.mood is Mood.EXCEPTION and sentence.reads(first, *_LEFT_TO_THE_BUYER):
        return True
    if sentence.has("ending", first, stop) and stop - first < _FORCE_MAJEURE_REACH:
        return True
    if any(
        sentence.word(i)[0].isalnum() and not sentence.at(i, _PLAIN) for i in range(first, stop)
    ):
        return False
    if limb.mood is Mood.EXCEPTION:  # it must go on to say what holds instead
        instead = any(index >= stop for index in understood) and len(understood) > 1
        return sentence.has("section", first, stop) or instead
    return sentence.has("date section part site code order", first, stop)


def is_optional(sentence: Sentence, finding: Finding) -> bool:
    """A rush service is there to be asked for. A plan does without it."""
    limb = sentence.limb_at(finding.index)
    rivals = [
        i for i in sentence.indices("duration money", limb.first, limb.stop) if i != finding.index
    ]
    return not rivals and sentence.has("optional", limb.first, limb.stop)


def _with_qualifiers(
    sentence: Sentence, finding: Finding, stretch: range, understood: Collection[int]
) -> Finding:
    limb, timed = sentence.limb_at(finding.index), finding.field in _TIMED
    for formula in sentence.indices("formula", limb.first, limb.stop):
        if not (timed and sentence.word(formula) in ("calculated", "computed")):
            return finding.doubted(
                Doubt.FORMULA, f"is worked out: {excerpt(sentence, formula, limb.stop)}"
            )
    if problem := _not_asserted(sentence, finding, stretch):
        return finding.doubted(Doubt.UNCLEAR, problem)
    if finding.field is Field.PRICE and (change := _price_rider(sentence, finding)) >= 0:
        return finding.doubted(
            Doubt.FORMULA, f"is changed by {excerpt(sentence, change, change + 3)}"
        )
    kinds = "special optional" if sentence.has("date") else "special optional season"
    for special in sentence.indices(kinds, stretch.start, stretch.stop):
        if not (special > finding.index and sentence.leads_to(special, "before|after article?")):
            words = excerpt(sentence, special, special + 2)
            return finding.doubted(Doubt.CARVE_OUT, f"is only for {words}")
    for index in sentence.indices("count money percent", stretch.start, stretch.stop):
        if index not in understood and _narrows(Frame(sentence, index), finding):
            return finding.doubted(
                Doubt.CARVE_OUT, f"depends on {excerpt(sentence, index, index + 1)}"
            )
    loosening = "adjustable late" if sentence.says("but ~8 may ~3 late") else "adjustable"
    if timed and (change := sentence.find(loosening, finding.index)) >= 0:
        return finding.doubted(
            Doubt.CARVE_OUT, f"can change: {excerpt(sentence, change, len(sentence))}"
        )
    return finding


def _not_asserted(sentence: Sentence, finding: Finding, stretch: range) -> str:
    """Why the value is mentioned and yet may not simply hold."""
    index, limb = finding.index, sentence.limb_at(finding.index)
    denied = sentence.at(index, "measure") and sentence.leads_to(index, "is not")
    if denied or sentence.has("tentative", limb.first, index):
        return "is mentioned, but not stated to hold"
    if sentence.reads(index + 1, *_OR_ANOTHER) and not sentence.says(
        "'agree|'agreed|'agrees|harmless"
    ):
        return "may be replaced by another"
    if sentence.reads(sentence.own, _FOR_SOME_ONLY) and not sentence.has("part site code date"):
        return f"is only {excerpt(sentence, sentence.own, sentence.find('only'))}"
    if finding.field is not Field.COMMITMENT:
        for place in stretch:
            if sentence.at(place, "numbered_year") or sentence.reads(place, *_FOR_A_WHILE):
                return f"is only for {excerpt(sentence, place, place + 2)}"
    return ""


def _price_rider(sentence: Sentence, finding: Finding) -> int:
    """A discount, a surcharge or a percentage that changes the price that is stated."""
    if sentence.has("tax") and not sentence.has("discount surcharge move"):
        return -1
    shares = (
        i for i in sentence.indices("percent") if sentence.leads_to(i, "move|'less|'plus|'minus ~3")
    )
    return max(next(shares, -1), sentence.find("discount surcharge", finding.index))


def _narrows(frame: Frame, finding: Finding) -> bool:
    """A threshold beside the value that nothing accounts for limits when the value holds."""
    if (
        frame.measure.amount == 1
        or frame.is_idle
        or frame.under("quality")
        or frame.led_by("'/ '-")
    ):
        return False
    if frame.near_bound or frame.measure.low is not None:
        return frame.is_a("money") or frame.measure.unit in (None, *UNITS.values())
    sized = frame.led_by("for ~3") and frame.measure.unit in UNITS.values()
    return sized and finding.field in _TIMED


def rider_on(field: Field, later: Sequence[Sentence]) -> Sentence | None:
    """A later sentence of the clause that takes back what was just said."""
    if field is Field.SUBSTITUTION:
        return next((sentence for sentence in later if sentence.says(*_MAKES_AN_EXCEPTION)), None)
    for sentence in later if field in _TOPICS else ():
        if not (sentence.has(_TOPICS[field]) or sentence.says(_REFERS_BACK)):
            continue
        if field is Field.PRICE:
            if (sentence.has("formula") and sentence.has("move")) or sentence.says(
                "anaphor ~1 except"
            ):
                return sentence
        elif sentence.has("adjustable") and not sentence.has("ending price pay remedy"):
            return sentence
    return None
