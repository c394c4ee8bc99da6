"""The sweep's widest net: the fields that the sentence classifier takes a sentence to set."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from contracts.domain.values import Field
from contracts.extraction.learned import topics_of
from contracts.extraction.sentences import Sentence


class _Topic(NamedTuple):
    names: str  # the concepts that name the field
    makings: str  # unnamed, it cannot be set without one of these
    decoys: str = ""  # what shares its words, and so misleads the classifier


_TRADE = "order buy deliver delivery make per_order"
_TOPICS = {
    Field.LEAD_TIME: _Topic(
        "lead_time aro",
        "duration blank before within after time_word",
        "pay notify notice cancel ending remedy inspect document stock shelf_life",
    ),
    Field.ORDER_INTERVAL: _Topic("interval", "order", "above least"),
    Field.MOQ: _Topic("moq", "least below or_more minimum_quantity pack", "quality stock"),
    Field.ORDER_MULTIPLE: _Topic("multiple pack_size", "pack whole"),
    Field.CAPACITY: _Topic("capacity", f"{_TRADE} goods forecast"),
    Field.COMMITMENT: _Topic(
        "commitment minimum_quantity",
        f"{_TRADE} goods least forecast reach",
        "non_binding insurance per_order",
    ),
    Field.PRICE: _Topic(
        "price price_list tier",
        "money blank cost discount fee pay formula payment_for",
        "other_price ending none",
    ),
    Field.SUBSTITUTION: _Topic("substitute", "alter alternate makeup", "tamper liability"),
    Field.INCOTERM: _Topic("shipping_terms", "incoterms blank", "means"),
    Field.PENALTY: _Topic("penalty", "fail shortfall late cancel below not alter", "interest"),
    Field.REBATE: _Topic("rebate", "credit earn compensate", "deductions"),
}
# The likelihood at which we ask, if the field goes unnamed and if it is named. A missed term costs
# more than a needless question, so it is low, unless something else may account for the words.
_UNEXPLAINED = (0.25, 0.15)
_EXPLAINED = (0.7, 0.4)
_LONGEST_CAPTION = 5
_LONGEST_HEADING = 14
_CHANGEABLE = "makeup goods part code alternate"
_BLANKED = "must? is|colon? blank"
_DENIED = "not ~5"
_DISCLAIMED = "must not is 'liable"


def topics_in(sentence: Sentence, wanted: Collection[Field], *, is_read: bool) -> Iterator[Field]:
    """`is_read` says that the sentence has already given some other field."""
    speaks = (
        sentence.has_verb or sentence.has("measure exhibit") or len(sentence) > _LONGEST_CAPTION
    )
    if speaks and not sentence.at(sentence.own, "example"):
        yield from (
            field for field in _TOPICS if field in wanted and _sets(sentence, field, is_read)
        )


def _sets(sentence: Sentence, field: Field, is_read: bool) -> bool:
    names, makings, decoys = _TOPICS[field]
    mentions = list(sentence.indices(names))
    if any(sentence.reads(index + 1, _BLANKED) for index in mentions):
        return True
    if sentence.has("blank") and not sentence.has_verb and _heads_blanks(sentence, field):
        return True
    if field is Field.PENALTY and sentence.says(_DISCLAIMED):
        return False
    if field is Field.SUBSTITUTION and not (mentions or sentence.has(_CHANGEABLE)):
        return False
    named = bool(mentions) or (not is_read and sentence.captioned(names))
    denied = any(sentence.leads_to(index, _DENIED) for index in mentions)
    least = _EXPLAINED if is_read or denied or sentence.has(decoys) else _UNEXPLAINED
    return (named or sentence.has(makings)) and topics_of(sentence)[field] >= least[named]


def _heads_blanks(sentence: Sentence, field: Field) -> bool:
    """Of a redacted schedule only the heading is left to go by."""
    near = (
        words for words in (sentence, *sentence.captions[:2]) if words.has(_TOPICS[field].names)
    )
    return any(len(words) <= _LONGEST_HEADING for words in near)
