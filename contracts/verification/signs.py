"""Loose signs that a sentence sets a term, though it states no value that we can read."""

from collections.abc import Iterator

from contracts.domain.values import Field
from contracts.extraction.sentences import Mood, Sentence

_CAPTIONS = {
    Field.LEAD_TIME: "lead_time",
    Field.ORDER_INTERVAL: "interval",
    Field.MOQ: "moq",
    Field.COMMITMENT: "commitment",
    Field.ORDER_MULTIPLE: "multiple pack_size",
    Field.CAPACITY: "capacity",
    Field.PENALTY: "penalty",
    Field.REBATE: "rebate",
    Field.SUBSTITUTION: "substitute substitution_caption",
}
_FAULT = "late|shortfall|cancel"
_SIGNS = {
    Field.MOQ: (
        "must|may|'subject_to ~8 moq",
        "moq ~6 must|may|'apply|'applies",
        "order ~4 must ~6 least ~3 quantity_word|pack",
    ),
    Field.COMMITMENT: (
        "must ~14 commitment",
        "commitment ~8 must|is",
        "must ~2 buy ~10 least ~4 quantity_word|minimum_quantity|percent|blank",
        "must ~2 buy ~8 minimum_quantity",
    ),
    Field.CAPACITY: (
        "must 'reserve|'maintain|'dedicate|'guarantee ~5 capacity",
        "not must|'obligated|'obligation ~3 deliver|make|acknowledge ~10 above ~6 forecast",
    ),
    Field.PRICE: (
        "price ~5 must|may is move ~12 cost|formula|percent",
        "may move article? price ~14 cost|formula|percent|blank",
        "must cost ~3 formula",
        "must cost ~3 blank per|per_unit|per_order",
        "payment_for for ~3 is stated ~2 exhibit|elsewhere",
    ),
    Field.PENALTY: (
        f"{_FAULT} ~12 must|may|earn ~3 compensate ~8 percent|money|blank|cost|freight|shortfall",
        f"must|may ~2 compensate|'bear|'absorb ~6 cost|freight|percent|money|blank ~10 {_FAULT}",
        "is|must|'as|'constitute ~2 'liquidated_damages",
    ),
    Field.SUBSTITUTION: (
        "alter|substitute ~5 makeup ~10 must ~10 consent|elsewhere|notice|substitution_caption",
        "not ~2 'use ~4 except|'other ~8 makeup",
        "must 'only? 'use|buy ~6 'only|'approved ~4 makeup",
    ),
    Field.REBATE: ("must|may|earn ~6 rebate ~10 buy|quantity_word|per_year|per_quarter",),
}
_DENIALS = "not none non_binding"
_LONGEST_CAPTION = 5
_CLOSED = ("place_word|supplier ~2 closure ~3 date", "not order ~3 acknowledge|place ~3 date")
_ON_A_WEEKDAY = "order ~3 must|may|only ~4 'on ~3 weekday"


def signs_in(sentence: Sentence) -> Iterator[Field]:
    if sentence.has("must may is", sentence.own) and not sentence.has("example means"):
        yield from (field for field, names in _CAPTIONS.items() if _announces(sentence, names))
        yield from (field for field, signs in _SIGNS.items() if _shows(sentence, field, signs))


def _announces(sentence: Sentence, names: str) -> bool:
    """A duty under the short caption of a field."""
    if not sentence.captioned(names) or len(sentence.captions[0]) > _LONGEST_CAPTION:
        return False
    denied = sentence.has(_DENIALS) and not sentence.has("consent")
    return sentence.has("must may") and not denied and not sentence.captioned("forecast not none")


def _shows(sentence: Sentence, field: Field, signs: tuple[str, ...]) -> bool:
    """In a main clause that does not deny it. A cap and a ban are denials by nature."""
    if not sentence.says(*signs) or sentence.has("interest tax insurance tamper"):
        return False
    if field in (Field.CAPACITY, Field.SUBSTITUTION):
        return True
    return any(
        sentence.reads(index, *signs)
        for limb in sentence.limbs
        if (limb.mood is Mood.MAIN or field is Field.PENALTY)
        and not sentence.has(_DENIALS, limb.first, limb.stop)
        for index in range(limb.first, limb.stop)
    )


def sets_order_days(sentence: Sentence) -> bool:
    """Days on which orders must, or cannot, be placed. No field holds that, so a person must."""
    return sentence.says(*_CLOSED, _ON_A_WEEKDAY)
