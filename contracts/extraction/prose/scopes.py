"""Which parts and places a value is for, as printed in its sentence, its clause or its headings."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from contracts.domain.text import Span
from contracts.extraction.prose.stretches import is_listing
from contracts.extraction.sentences import Sentence
from contracts.extraction.tokens import words

_TOPICS = "moq lead_time price capacity commitment multiple pack_size minimum_quantity"
_TOPIC = _TOPICS.replace(" ", "|")
_AFTER_A_VALUE = "per per_unit goods_unit per_order per_week per_month per_quarter per_year aro"
_ENDS_A_NAME = """must may is measure comma semicolon colon open close if except for of to from in
    at by with and but relative stated deliver after before per per_order per_week per_month
    per_quarter per_year per_term move date part site"""
_GENERIC = "goods goods_unit plain article supplier buyer order delivery quote make whole shared"
_NOT_A_NAME = f"""abstract agreement pay fee exhibit section special optional season numbered_year
    place_word idiom harmless least most above below same_window order not {_TOPICS}"""
_INTRODUCES_A_CODE = (
    f"for|of|in|semicolon|comma|and|colon|buy|deliver|{_TOPIC} article|quote|goods*"
)
_INTRODUCES_A_PLACE = (
    "place_word",
    "deliver|delivery|order|buy ~3 to|at article?",
    "count|duration|per_month|per_order|part|code to|at article?",
)
_NO_PART = ("open quote?", "supplier colon?", "'no '.?", "'#|'ref|'iso|'under")
_TITLE_WORDS = words(
    "agreement addendum amendment contract quotation quote list tender ref reference"
)
_CLAUSE_NUMBER = re.compile(r"[A-Z]\d+(?:\.\d+)*")
_CELL_BREAK = re.compile(r"\s{2,}|\t|\s?[|:]|\s-\s")
_LONGEST_NAME = 5


class Mention(NamedTuple):
    at: int
    is_place: bool
    names: tuple[Span, ...]
    coded: bool = True  # by a code, not only by words


def mentions_in(
    sentence: Sentence, stretches: Mapping[int, range], places: Sequence[str]
) -> list[Mention]:
    """`places` are the sites that the document is known to cover, which no code then hides."""
    if is_listing(sentence, list(stretches)):
        return [_row_name(sentence, value, stretch) for value, stretch in stretches.items()]
    found = [*_coded(sentence, places), *_named_places(sentence)]
    in_words = [
        name
        for name in _named_parts(sentence, list(stretches))
        if not any(name.at <= other.at < name.at + _LONGEST_NAME for other in found)
    ]
    return sorted([*found, *in_words])


def mentions_in_heading(
    heading: Sentence, places: Sequence[str], titled: bool | None = None
) -> list[Mention]:
    """A code in a document's title is its reference number, unless "for" comes before it."""
    if titled is None:
        titled = any(word in _TITLE_WORDS for p in heading.phrases for word in p.text.split())
    found = [*_coded(heading, places, anywhere=not titled), *_named_places(heading)]
    numbered = len(heading) > 2 and _CLAUSE_NUMBER.fullmatch(heading.printed(0))
    return sorted(mention for mention in found if mention.at or not numbered)


def _row_name(sentence: Sentence, value: int, stretch: range) -> Mention:
    """The first cell of a price list's row."""
    first = sentence.skip(max(stretch.start, sentence.own), "comma semicolon and enumerator")
    phrase = sentence.phrases[min(first, value)]
    if phrase.names or "code" in phrase.concepts:
        return Mention(first, False, phrase.names or (phrase.span,))
    row = sentence.span_of(min(first, value - 1), value)
    cut = _CELL_BREAK.search(sentence.text, *row)
    return Mention(first, False, (Span(row.start, cut.start() if cut else row.end),))


def _coded(sentence: Sentence, places: Sequence[str], anywhere: bool = False) -> Iterator[Mention]:
    last: Mention | None = None
    for index in sentence.indices("part site code"):
        phrase = sentence.phrases[index]
        if phrase.names:
            last = Mention(index, sentence.at(index, "site"), phrase.names)
        elif last and index - 1 > sentence.skip(index - 1, "and comma", -1) == last.at:
            last = Mention(index, last.is_place, (phrase.span,))
        elif sentence.leads_to(index, *_NO_PART) or sentence.reads(index + 1, "open part"):
            continue
        elif _is_place(sentence, index, places):
            last = Mention(index, True, (phrase.span,))
        elif (
            anywhere
            or sentence.skip(sentence.own, "article goods") == index
            or sentence.leads_to(index, _INTRODUCES_A_CODE)
        ):
            last = Mention(index, False, (phrase.span,))
        else:
            continue
        yield last


def _is_place(sentence: Sentence, index: int, places: Sequence[str]) -> bool:
    if sentence.printed(index) in places or sentence.at(index + 1, "place_word"):
        return True
    return sentence.leads_to(index, *_INTRODUCES_A_PLACE)


def _named_places(sentence: Sentence) -> Iterator[Mention]:
    """As in "the Monterrey plant", or "deliveries to Mexico"."""
    for index in sentence.indices("to at for in"):
        first = stop = sentence.skip(index + 1, "article buyer")
        while stop < len(sentence) and _is_proper(sentence, stop):
            stop += 1
        shipped = sentence.leads_to(
            index + 1, "delivery|'delivered|'shipped to|in", "duration to", "place_word in"
        )
        if stop > first and (shipped or sentence.at(stop, "place_word")):
            yield Mention(first, True, (sentence.span_of(first, stop),), coded=False)


def _is_proper(sentence: Sentence, index: int) -> bool:
    return not sentence.phrases[index].concepts and sentence.printed(index)[0].isupper()


def _named_parts(sentence: Sentence, values: Sequence[int]) -> Iterator[Mention]:
    """Goods named in words: "the MOQ for steel brackets", "500 units of resin", "Castings: ..."."""
    openers = {sentence.own, *(index + 1 for index in sentence.indices(_TOPICS))}
    openers |= {
        i for i in sentence.indices("for") if sentence.at(i - 1, "order and semicolon comma")
    }
    for index in values:
        after = sentence.skip(index + 1, _AFTER_A_VALUE)
        if sentence.at(after, "for") or sentence.at(index, "count"):
            openers.add(after)
    for opener in sorted(openers):
        if sentence.at(opener, "for of") and (found := _name_at(sentence, opener + 1)):
            yield found[0]
    if values and (found := _name_at(sentence, sentence.own)):
        passive = "must|may|is* is deliver|order"
        if sentence.reads(found[1], passive, f"'has|'have|colon article? {_TOPIC}"):
            yield found[0]


def _name_at(sentence: Sentence, index: int) -> tuple[Mention, int] | None:
    first = stop = sentence.skip(index, "article")
    while (
        stop < min(len(sentence), first + _LONGEST_NAME)
        and sentence.word(stop)[0].isalnum()
        and not sentence.at(stop, _ENDS_A_NAME)
    ):
        stop += 1
    if all(sentence.at(place, _GENERIC) for place in range(first, stop)):
        return None
    if sentence.has(_NOT_A_NAME, first, stop) or sentence.at(first, "supplier buyer delivery"):
        return None
    return Mention(first, False, (sentence.span_of(first, stop),), coded=False), stop
