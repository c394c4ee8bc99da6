"""What qualifies a value: a volume to reach first, an exception, an approval or a formula."""

from collections.abc import Collection, Sequence

from contracts.domain.terms import Doubt
from contracts.domain.values import Field, Volume, Window
from contracts.extraction.prose.findings import Finding, excerpt
from contracts.extraction.prose.frames import Bound, Frame
from contracts.extraction.prose.volumes import quantity_of
from contracts.extraction.sentences import Limb, Mood, Sentence

_TIMED = (Field.LEAD_TIME, Field.ORDER_INTERVAL)
_PLAIN_WORDS = """if except article order buy place deliver delivery is in for to from at and comma since until before after date part site
    code goods relative of place_word idiom harmless buyer supplier section exhibit stated here per_year season open close"""
_FIELD_WORDS = {
    Field.LEAD_TIME: "lead_time delivery deliver",
    Field.ORDER_INTERVAL: "interval",
    Field.MOQ: "moq minimum_quantity least",
    Field.ORDER_MULTIPLE: "multiple",
    Field.CAPACITY: "capacity most",
    Field.COMMITMENT: "commitment least",
    Field.PRICE: "price",
}


def volume_to_reach(
    sentence: Sentence, finding: Finding, stretch: range, taken: Collection[int]
) -> tuple[int, Volume] | None:
    """The 600 of "once 600 units have been ordered in a quarter", and where it stands."""
    if finding.field is not Field.MOQ:
        return None
    for index in sentence.indices("count money", stretch.start, stretch.stop):
        frame = Frame(sentence, index)
        quantity = quantity_of(frame.measure, frame.measure.amount)
        rising = frame.near_bound not in (Bound.BELOW, Bound.MOST) and not frame.measure.rival
        if (
            index not in taken
            and frame.conditional
            and quantity
            and rising
            and isinstance(frame.extent, Window)
        ):
            amount = quantity.amount + (frame.near_bound is Bound.ABOVE)
            counted = quantity_of(frame.measure, amount) or quantity
            return index, Volume(counted, frame.extent, by_order_date=True)
    return None


def with_conditions(
    sentence: Sentence, finding: Finding, stretch: range, understood: Collection[int]
) -> Finding:
    """Doubt a finding whose sentence holds a condition that we could not turn into data.

    `understood` are the measures that became a value, a band or a volume to reach.
    """
    if finding.field not in _FIELD_WORDS:
        return finding
    own = sentence.limb_at(finding.index)
    for limb in sentence.limbs:
        if (
            limb.mood is not Mood.MAIN
            and limb != own
            and _bears_on(sentence, limb, own)
            and not _is_understood(sentence, limb, understood)
        ):
            approval = sentence.has("consent", limb.first, limb.stop)
            doubt = Doubt.OUTSIDE_APPROVAL if approval else Doubt.CARVE_OUT
            finding = finding.doubted(
                doubt, f"holds only {excerpt(sentence, limb.first, limb.stop)}"
            )
    first, stop = max(own.first, stretch.start), min(own.stop, stretch.stop)
    for index in sentence.indices("except if", first, stop):
        if sentence.depths[index] and sentence.at(index, "except"):
            finding = finding.doubted(
                Doubt.CARVE_OUT, f"holds only {excerpt(sentence, index, stop)}"
            )
    return _with_qualifiers(sentence, finding, stretch, understood)


def _bears_on(sentence: Sentence, limb: Limb, own: Limb) -> bool:
    """A condition bears on the clause next to it, not on one beyond another main clause."""
    low, high = sorted((limb.first, own.first))
    between = [other for other in sentence.limbs if low < other.first < high]
    return not any(other.mood is Mood.MAIN and other.stop - other.first > 3 for other in between)


def _is_understood(sentence: Sentence, limb: Limb, understood: Collection[int]) -> bool:
    inside = range(limb.first, limb.stop)
    if any(index in understood for index in inside):
        return not any(
            i not in understood
            for i in sentence.indices("count money percent", limb.first, limb.stop)
        ) and not sentence.has("consent not", limb.first + 1, limb.stop)
    if sentence.has("ending", limb.first, limb.stop) and len(inside) < 10:
        return True
    anchored = sentence.has("date section", limb.first, limb.stop) or (
        limb.mood is Mood.CONDITION and sentence.has("part site code order", limb.first, limb.stop)
    )
    strange = [i for i in inside if not sentence.at(i, _PLAIN_WORDS) and sentence.word(i).isalpha()]
    return (
        anchored
        and not strange
        and not (limb.mood is Mood.EXCEPTION and sentence.has("date", limb.first, limb.stop))
    )


def _with_qualifiers(
    sentence: Sentence, finding: Finding, stretch: range, understood: Collection[int]
) -> Finding:
    limb = sentence.limb_at(finding.index)
    if (formula := sentence.find("formula", limb.first, limb.stop)) >= 0 and not (
        finding.field in _TIMED and sentence.word(formula) in ("calculated", "computed")
    ):
        return finding.doubted(
            Doubt.FORMULA, f"is part of a formula: {excerpt(sentence, formula, limb.stop)}"
        )
    special = sentence.find("special optional", stretch.start, stretch.stop)
    if special < 0 and not sentence.has("date"):
        special = sentence.find("season", stretch.start, stretch.stop)
    if special >= 0:
        return finding.doubted(
            Doubt.CARVE_OUT, f"is only for {excerpt(sentence, special, special + 2)}"
        )
    if finding.field in _TIMED:
        loose = [
            i
            for i in sentence.indices("count money percent", stretch.start, stretch.stop)
            if (i not in understood and Frame(sentence, i).near_bound)
            or (
                i not in understood
                and sentence.at(i, "count")
                and Frame(sentence, i).measure.unit
                and not sentence.has("price money")
            )
        ]
        if loose:
            return finding.doubted(
                Doubt.CARVE_OUT,
                f"depends on the size of the order: {excerpt(sentence, loose[0], loose[0] + 1)}",
            )
        if (change := sentence.find("adjustable", finding.index)) >= 0:
            return finding.doubted(
                Doubt.CARVE_OUT, f"can change: {excerpt(sentence, change, len(sentence))}"
            )
    return finding


def rider_on(field: Field, later: Sequence[Sentence]) -> Sentence | None:
    """A later sentence of the clause that takes back what was just said."""
    names = _FIELD_WORDS.get(field)
    for sentence in later if names else ():
        assert names
        refers = sentence.has(names) or any(
            sentence.word(i + 1)
            in ("period", "time", "limit", "figure", "does", "shall", "will", "may")
            for i in sentence.indices("anaphor")
        )
        if field is Field.PRICE:
            if refers and sentence.has("formula") and sentence.has("move"):
                return sentence
        elif refers and sentence.has("adjustable") and not sentence.has("ending price pay remedy"):
            return sentence
    return None
