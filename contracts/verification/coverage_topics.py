"""The sweep's widest net: words that bind someone on a field's topic, whatever else they say.

Real sentences are long, and a "not", a tax or an insurer at one end says nothing about the other.
So a topic is ruled out only by what stands within the words that raise it, or just before them.
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from contracts.domain.values import Field
from contracts.extraction.patterns import match
from contracts.extraction.sentences import Sentence
from contracts.extraction.vocabulary import concepts


class _Topic(NamedTuple):
    field: Field
    cue: frozenset[str]  # a sentence with none of these concepts is passed over quickly
    patterns: tuple[str, ...]
    unless: str  # concepts that rule a match out
    beside: str  # a pattern that must stand somewhere in the sentence


def _topic(field: Field, cue: str, *patterns: str, unless: str = "", beside: str = "") -> _Topic:
    return _Topic(field, concepts(cue), patterns, f"example {unless}", beside)


_LOOK_BACK = 5
_FIGURES_OF_A_TABLE = 3
_PAPER = "exhibit|elsewhere|price_list"
_WINDOW = "per_week|per_month|per_quarter|per_year|per_term|numbered_year"
_AMOUNT = "count|money|percent|blank"
_TIME = "duration|blank"
_GOODS = "goods|goods_unit|pack|quantity_word"
_TRADE = "order|buy|deliver|delivery|make"
_SET = "stated|'set|'supplied|'provided|'included|'enumerated|'determined|'agreed"
_OTHER_ACTS = "pay notify cancel ending remedy inspect alter move late fail stock shelf_life"
_NO_COMMITMENT = ("'on|'in ~1 'advertising|'marketing|'promotion|'training", "~3 per_order")
_NAMES = {
    Field.LEAD_TIME: "lead_time",
    Field.MOQ: "moq",
    Field.COMMITMENT: "commitment minimum_quantity",
    Field.ORDER_MULTIPLE: "pack_size",
    Field.CAPACITY: "capacity",
    Field.PRICE: "price price_list",
    Field.INCOTERM: "shipping_terms",
    Field.REBATE: "rebate",
}


def _by_name(field: Field, names: str) -> Iterator[_Topic]:
    """The field is named, and its value is somewhere else, blanked out or yet to be set."""
    name = "|".join(names.split())
    yield _topic(
        field,
        names,
        f"{name} ~12 {_SET} ~5 {_PAPER}",
        f"{name} quote? close? means ~40 {_PAPER}|blank|agreed_later",
        f"{name} ~4 is|must ~2 blank",
        f"{name} ~8 must|may is ~1 {_SET} ~1 by|'from_time_to_time",
        unless="not remedy ending other_price deductions tax liability",
    )


_TOPICS = (
    *(topic for field, names in _NAMES.items() for topic in _by_name(field, names)),
    _topic(
        Field.LEAD_TIME,
        "before",
        f"order ~16 least|most|within|{_TIME} ~8 before ~6 delivery|deliver",
        unless=f"{_OTHER_ACTS} acknowledge notice",
        beside="must ~3 place|order|deliver|is",
    ),
    _topic(
        Field.LEAD_TIME,
        "deliver",
        f"deliver ~14 within|'in ~3 {_TIME} after ~8 order",
        "deliver ~8 'next|'same|'following ~1 'day|'week|'month",
        "'same|'next ~2 'day deliver",
        unless=f"{_OTHER_ACTS} document",
        beside="order",
    ),
    _topic(
        Field.LEAD_TIME,
        "order",
        f"order ~10 delivery ~12 least|before|below ~3 {_TIME} after",
        "order for article 'second|'third|'fourth|'next ~1 'month|'quarter after",
        unless=_OTHER_ACTS,
        beside="must|may",
    ),
    _topic(
        Field.LEAD_TIME,
        "lead_time",
        "must ~2 place|deliver ~12 stated|within|'observe ~3 lead_time",
        "must 'observe|'respect|'allow|'honor|'honour|'comply|'meet ~4 lead_time",
        unless="cancel stock",
    ),
    _topic(
        Field.LEAD_TIME,
        "order",
        "order ~3 must ~1 place|receipt|'due ~4 before",
        "order ~6 must ~1 place|receipt 'by ~8 'preceding|'prior|'previous",
        "must place ~3 order ~8 deliver|delivery 'in|'during ~1 'following|'next|numbered_year",
        unless=f"{_OTHER_ACTS} not",
    ),
    _topic(
        Field.LEAD_TIME,
        "deliver delivery",
        f"must ~2 deliver article? goods ~6 within ~1 {_TIME} after",
        f"goods|order ~2 must is deliver ~6 within ~1 {_TIME} after",
        f"deliver|delivery ~8 within ~4 'days|'weeks|time_word ~2 {_SET} ~8 {_PAPER}|order",
        unless=f"{_OTHER_ACTS} document buyer",
    ),
    _topic(
        Field.LEAD_TIME,
        "delivery",
        f"delivery ~6 least|below|before ~1 {_TIME} after ~6 order",
        unless="pay notify cancel ending remedy inspect shelf_life",
    ),
    _topic(
        Field.LEAD_TIME,
        "notice",
        f"must place ~4 {_TIME} ~3 notice of ~2 requirements|order|delivery",
        unless=_OTHER_ACTS,
    ),
    _topic(
        Field.MOQ,
        "below",
        f"not ~4 order ~5 below ~4 {_GOODS}|{_AMOUNT}|{_PAPER}",
        f"order ~2 below ~1 {_GOODS}|{_AMOUNT} ~8 refuse|fee|compensate|consent",
        f"refuse|fee|compensate ~7 order ~2 below ~1 {_GOODS}|{_AMOUNT}",
        unless="duration fail forecast commitment",
    ),
    _topic(
        Field.MOQ,
        "moq least",
        "must|may|'subject_to ~8 moq",
        f"order|per_order ~4 must ~5 least ~2 {_AMOUNT} ~2 {_GOODS}",
        unless="not none makeup stock",
    ),
    _topic(
        Field.ORDER_MULTIPLE,
        "multiple whole pack_size",
        f"{_TRADE} ~12 whole|'integral|'even|'exact multiple",
        "order must is ~5 whole pack|pack_size",
        f"{_TRADE} ~12 'in ~2 multiple",
        f"{_TRADE} ~8 'in ~2 whole ~2 pack|pack_size",
        f"{_TRADE} ~8 'in|stated|'equal ~3 pack_size",
        unless="duration ending pay",
        beside="must|may|only",
    ),
    _topic(
        Field.COMMITMENT,
        "commitment minimum_quantity least",
        "must|fail ~2 buy|reach|'meet|'maintain|'satisfy ~6 commitment|minimum_quantity",
        f"must|fail ~2 buy|reach|'meet|'sell ~6 least ~10 {_WINDOW}",
        f"least ~3 buy|'sales ~3 requirements|quantity_word|'targets ~10 {_PAPER}|{_WINDOW}",
        "must|fail ~1 reach|'meet|'satisfy ~1 least ~2 requirements|'targets|'levels|'sales",
        unless="not none stock insurance duration per_order quality makeup",
    ),
    _topic(
        Field.COMMITMENT,
        "buy",
        "must buy ~5 'exclusively|'solely|'only 'from supplier",
        "must buy article? goods 'exclusively|'solely",
        f"must buy ~8 {_WINDOW}|'annual quantity_word",
        unless="not makeup",
    ),
    _topic(
        Field.COMMITMENT,
        "forecast",
        "forecast ~24 must|is ~3 binding",
        "forecast ~8 must|is ~4 'firm_order|'firm_orders|'binding_order|'firm_purchase_order",
        "order|buy ~8 must ~4 least|'between percent|blank ~10 forecast",
        f"'first {_TIME} ~16 must|is|'constitute|'constitutes ~4 binding",
        unless="not non_binding acknowledge",
    ),
    _topic(
        Field.COMMITMENT,
        "requirements",
        "must ~3 buy|'obtain ~8 'all|percent|blank|'exclusively ~6 requirements",
        unless="not",
    ),
    _topic(
        Field.CAPACITY,
        "above most forecast",
        "order|buy ~8 'between percent|blank and percent|blank ~6 forecast",
        f"{_TRADE}|{_GOODS} ~10 above|most ~2 percent|blank ~10 forecast",
        f"not ~3 must|'obligation ~2 {_TRADE}|acknowledge ~12 above",
        f"most ~2 {_WINDOW}? ~1 quantity_word ~12 {_SET} ~5 {_PAPER}",
        unless="price stock remedy fee liability duration",
        beside=f"{_GOODS}|order",
    ),
    _topic(
        Field.CAPACITY,
        "capacity",
        f"capacity ~8 {_AMOUNT} ~4 {_WINDOW}",
        "'shortage|'shortages|shortfall ~30 must ~1 'allocate",
    ),
    _topic(
        Field.PRICE,
        "price price_list discount",
        "price ~10 stated|of|'on ~5 price_list",
        f"price is ~2 {_SET} ~5 {_PAPER}",
        "discount of ~1 percent|blank ~6 price|price_list",
        "price ~3 must is ~2 'cost|formula",
        unless="remedy ending other_price deductions late credit",
    ),
    _topic(
        Field.PRICE,
        "pay",
        f"must pay ~4 quantity_word|cost|payment_for ~1 {_SET} ~2 {_PAPER}",
        f"must pay ~2 for ~2 {_GOODS} ~2 {_SET}|at ~5 {_PAPER}|blank|money",
        unless="remedy ending cancel late fail",
        beside=_GOODS,
    ),
    _topic(
        Field.PRICE,
        "percent blank money",
        "buy|deliver ~6 at ~2 percent|blank 'off|below|of|discount ~5 price|price_list|other_price",
        "per goods_unit cost ~3 to|is|of blank|money",
        unless="remedy ending stock",
    ),
    _topic(
        Field.INCOTERM,
        "blank",
        "deliver|delivery must? is? 'made? blank ~5 place_word|us_place",
        unless="remedy",
    ),
    _topic(
        Field.INCOTERM,
        "incoterms",
        "blank ~10 'incoterms|'incoterm",
        "deliver|delivery|shipping_terms ~12 'incoterms|'incoterm",
        unless="means remedy",
    ),
    _topic(
        Field.PENALTY,
        "penalty",
        f"penalty ~10 {_AMOUNT}",
        "must ~1 compensate ~8 penalty",
        unless="not tax liability interest commitment",
        beside=f"{_TRADE}|commitment|forecast|shortfall",
    ),
    _topic(
        Field.PENALTY,
        "fail below late not",
        f"fail ~4 {_TRADE}|commitment ~20 must ~3 compensate|'bear",
        f"deliver ~3 fail|below ~20 must ~3 compensate ~3 {_AMOUNT}",
        f"must compensate for ~3 {_GOODS}|capacity relative ~2 not|fail ~1 buy|'use",
        unless="remedy ending liability tax",
    ),
    _topic(
        Field.REBATE,
        "credit",
        "must|may earn ~2 credit ~3 percent|blank|money ~5 buy|'sales",
        "must credit ~12 cumulative|total|per_year ~1 buy ~8 tier|above|reach",
        unless="remedy ending fail late stock",
    ),
    _topic(
        Field.ORDER_INTERVAL,
        "order",
        f"may ~2 place only|most count order? ~2 {_WINDOW}",
        f"order must is ~3 place 'on? article? only? {_WINDOW}",
        unless="forecast least",
    ),
    _topic(
        Field.SUBSTITUTION,
        "substitute alternate",
        "substitute|alternate ~1 for|of part|code|goods|makeup ~4 takes_time|without ~5 consent",
        "may deliver|'use ~3 alternate goods|makeup",
        unless="remedy ending liability fail",
    ),
    _topic(
        Field.SUBSTITUTION,
        "makeup alter",
        "not ~4 alter|substitute ~12 makeup ~24 without",
        "alter|substitute ~8 makeup ~24 must|without ~3 consent",
        "must ~3 makeup only 'from|'with ~5 makeup|consent",
        "must ~6 notice|notify ~5 alter 'affecting|'to|'in|'of article? makeup|'form",
        unless="remedy price tamper liability pay",
    ),
)
_DEPARTURE = "'higher|'longer|'larger|'greater|'different"
_DEPARTURES = (
    _topic(Field.LEAD_TIME, "lead_time", f"{_DEPARTURE} lead_time", unless="not"),
    _topic(
        Field.MOQ,
        "moq commitment minimum_quantity",
        f"{_DEPARTURE} moq|minimum_quantity",
        f"{_GOODS} ~6 {_DEPARTURE} commitment",
        unless="not",
    ),
)


def topics_in(sentence: Sentence, absent: Collection[Field]) -> Iterator[Field]:
    """`absent` are the fields that the document has not given anywhere."""
    present = sentence.concepts
    for topic in _TOPICS:
        if not topic.cue.isdisjoint(present) and topic.field in absent and _raises(sentence, topic):
            yield topic.field
    if Field.PRICE in absent and _is_a_flattened_price_table(sentence):
        yield Field.PRICE
    if Field.INCOTERM in absent and _blanks_an_incoterm(sentence):
        yield Field.INCOTERM


def departures_in(sentence: Sentence) -> Iterator[Field]:
    """Fields whose usual value does not always hold, which matters even where one was read."""
    for topic in _DEPARTURES:
        if not topic.cue.isdisjoint(sentence.concepts) and _raises(sentence, topic):
            yield topic.field


def _raises(sentence: Sentence, topic: _Topic) -> bool:
    for pattern in filter(sentence.says, topic.patterns):
        for first in range(len(sentence)):
            stop = match(sentence.phrases, first, pattern)
            if stop is None or stop <= sentence.own:
                continue
            if topic.field is Field.COMMITMENT and sentence.reads(stop, *_NO_COMMITMENT):
                continue
            if not sentence.has(topic.unless, max(0, first - _LOOK_BACK), stop):
                return not topic.beside or sentence.says(topic.beside)
    return False


def _is_a_flattened_price_table(sentence: Sentence) -> bool:
    """Sums of money in a row, with no verb, under words about prices."""
    if sentence.has_verb or len(list(sentence.indices("money blank"))) < _FIGURES_OF_A_TABLE:
        return False
    names = "price price_list other_price"
    return any(words.has(names) for words in (sentence, *sentence.captions[:2]))


def _blanks_an_incoterm(sentence: Sentence) -> bool:
    """In "[***] Incoterms 2020" the word is parsed as the unit of a redacted quantity."""
    return any("incoterm" in sentence.word(index) for index in sentence.indices("count"))
