"""Loose signs that a sentence sets a term, though it states no value that we can read."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from contracts.domain.values import Field
from contracts.extraction.sentences import Sentence


class _Sign(NamedTuple):
    """Every pattern of `needs` stands somewhere in the sentence, and no pattern of `unless`."""

    field: Field
    needs: tuple[str, ...]
    unless: tuple[str, ...] = ()


_DUTY = "must|may|'subject_to"
_DENIED = "not|none|non_binding"
_AMOUNT = "money|percent|blank"
_WINDOW = "per_month|per_quarter|per_year|per_term|same_window"
_FAULTS = (
    "'late|'delay|'delays|'delayed|'supply_failure|shortfall|cancel",
    "fail to? ~1 buy|order|deliver|reach|'meet|'take",
)
_TRADE = "order|buy|deliver|delivery|least|commitment|goods"
_PAYS = "compensate|discount|'payment|'bear|'absorb"
_NO_FAULT_OF_SUPPLY = (
    "remedy|ending|tamper|'hold_harmless|'indemnify",
    "fail to? pay|notify|acknowledge",
    f"not ~3 {_PAYS}|liability",
)
_OTHER_TIMES = "acknowledge|pay|notify|notice|remedy|document|ending|inspect|cancel|stock|late|fail"
_SIGNS = (
    _Sign(Field.MOQ, ("moq", f"{_DUTY}|'apply|'applies"), (_DENIED, "makeup")),
    _Sign(Field.MOQ, ("order", "minimum_quantity", _DUTY), (_DENIED, _WINDOW, "fail")),
    _Sign(Field.MOQ, ("order ~4 must ~6 least ~3 quantity_word|pack",)),
    _Sign(Field.ORDER_MULTIPLE, ("order|buy", _DUTY, "'in ~2 pack ~1 quantity_word")),
    _Sign(Field.ORDER_MULTIPLE, ("order|buy ~6 multiple", _DUTY), ("duration|ending",)),
    _Sign(Field.COMMITMENT, ("commitment", "must|is"), (_DENIED, "ending|fail")),
    _Sign(
        Field.COMMITMENT,
        ("must buy ~10 least|minimum_quantity", "goods|goods_unit|blank"),
        (_DENIED, "per_order|stock|duration|fee"),
    ),
    _Sign(Field.CAPACITY, ("must 'reserve|'maintain|'dedicate|'guarantee ~5 capacity",)),
    _Sign(
        Field.CAPACITY, ("capacity", "not|most", "deliver|make|order", _DUTY), ("ending|price|fee",)
    ),
    _Sign(
        Field.CAPACITY,
        ("order|quantity_word ~8 above ~4 forecast|binding|capacity", "not|refuse|'efforts", _DUTY),
        ("ending|price|stock|makeup",),
    ),
    _Sign(Field.PRICE, ("price ~14 formula", "must|may|is"), ("ending|remedy|other_price|fail",)),
    _Sign(Field.PRICE, ("price ~5 must|may is move ~12 cost|percent|blank",)),
    _Sign(Field.PRICE, ("may move article? price ~14 cost|percent|blank",), ("notice",)),
    _Sign(Field.PRICE, ("must cost ~3 formula",)),
    _Sign(Field.PRICE, ("must cost ~3 blank per|per_unit|per_order",), ("fee",)),
    _Sign(Field.PRICE, ("must deliver|buy ~4 goods ~3 at 'cost",)),
    _Sign(Field.PRICE, ("payment_for for ~3 is stated ~2 exhibit|elsewhere",)),
    _Sign(
        Field.LEAD_TIME,
        ("deliver|delivery ~6 within ~2 duration ~5 order|'release",),
        (_OTHER_TIMES,),
    ),
    _Sign(
        Field.LEAD_TIME,
        ("deliver|delivery ~6 within ~4 stated ~3 exhibit|elsewhere|order",),
        (_OTHER_TIMES,),
    ),
    *(
        _Sign(Field.PENALTY, (fault, f"must|may|earn ~4 {_PAYS}", _TRADE), _NO_FAULT_OF_SUPPLY)
        for fault in _FAULTS
    ),
    _Sign(
        Field.PENALTY, ("is|must|'as|'constitute ~2 'liquidated_damages",), ("not ~2 liability",)
    ),
    _Sign(Field.REBATE, ("rebate|'bonus", _AMOUNT, f"above|reach|{_WINDOW}"), ("deductions",)),
    _Sign(
        Field.REBATE, ("must|may|earn ~6 rebate ~10 buy|quantity_word",), ("deductions", _DENIED)
    ),
    _Sign(
        Field.SUBSTITUTION,
        (
            "alter|substitute|alternate ~5 makeup",
            "consent|elsewhere|substitution_caption",
            "must|may|without",
        ),
        ("remedy|price", "buyer may|must ~3 alter"),
    ),
    _Sign(Field.SUBSTITUTION, ("not ~2 'use ~4 except|'other ~8 makeup",)),
    _Sign(Field.SUBSTITUTION, ("must 'only? 'use|buy ~6 'only|'approved ~4 makeup",)),
)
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
_LONGEST_CAPTION = 5
_CLOSED = ("place_word|supplier ~2 closure ~3 date", "not order ~3 acknowledge|place ~3 date")
_ON_SET_DAYS = (
    "order ~3 must|may|only ~4 'on ~3 weekday",
    "order ~3 must|may|only ~4 'on ~4 'day|'week of per_month|per_quarter",
)
_WITHDRAWN = (
    "part|code ~2 must|is ~1 'discontinued|'obsolete|'withdrawn|'end_of_life",
    "'last|'final order ~6 date",
)
_DISAPPLIED = ("section ~3 except|none|'suspended", "'waives|'suspends section")
_GUESSES = {
    "price": Field.PRICE,
    "deliver delivery": Field.LEAD_TIME,
    "order part site code": Field.MOQ,
}


def signs_in(sentence: Sentence, wanted: set[Field]) -> Iterator[Field]:
    if sentence.has("example means interest tax insurance tamper"):
        return
    yield from (f for f, names in _CAPTIONS.items() if f in wanted and _announces(sentence, names))
    for field, needs, unless in _SIGNS:
        if field in wanted and all(map(sentence.says, needs)) and not sentence.says(*unless):
            yield field


def _announces(sentence: Sentence, names: str) -> bool:
    """A duty under the short caption of a field."""
    if not sentence.captioned(names) or len(sentence.captions[0]) > _LONGEST_CAPTION:
        return False
    denied = sentence.says(_DENIED) and not sentence.has("consent")
    return sentence.has("must may") and not denied and not sentence.captioned("forecast not none")


def beyond_our_fields(sentence: Sentence) -> Iterator[Field]:
    """Limits that no field can hold, so a person must: set days for orders, a part's last day."""
    if sentence.says(*_CLOSED, *_ON_SET_DAYS):
        yield Field.ORDER_INTERVAL
    if sentence.says(*_WITHDRAWN):
        yield Field.CAPACITY


def disapplied(sentence: Sentence, fields_of: Mapping[str, set[Field]]) -> tuple[str, set[Field]]:
    """The section that a sentence sets aside, and the fields at stake.

    `fields_of` has every section of this document. One that it lacks is in another document.
    """
    index = sentence.find("section")
    if index < 0 or not sentence.says(*_DISAPPLIED) or sentence.leads_to(index, "stated|in|of|if"):
        return "", set()
    name = sentence.phrases[index].names[0]
    own = fields_of.get(sentence.text[name.start : name.end])
    if own is not None and not sentence.reads(index + 1, "of agreement"):
        return sentence.printed(index), own
    guesses = [field for names, field in _GUESSES.items() if sentence.has(names)]
    return sentence.printed(index), set(guesses[:1])
