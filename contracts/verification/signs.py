"""Words that limit a plan, though they give no field a value: they are always asked about."""

from collections.abc import Iterator, Mapping

from contracts.domain.values import Field
from contracts.extraction.sentences import Sentence

_ANOTHER = "'higher|'longer|'larger|'greater|'different"
_DEPARTURES = {
    Field.LEAD_TIME: (f"{_ANOTHER} lead_time",),
    Field.MOQ: (
        f"{_ANOTHER} moq|minimum_quantity",
        f"goods|goods_unit|pack|quantity_word ~6 {_ANOTHER} commitment",
    ),
}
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


def departures_in(sentence: Sentence) -> Iterator[Field]:
    """Fields whose usual value does not always hold, which matters even where one was read."""
    for field, patterns in _DEPARTURES.items():
        denied = (f"not|example ~5 {pattern}" for pattern in patterns)
        if sentence.says(*patterns) and not sentence.says(*denied):
            yield field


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
