"""Which parts and places a value is for, as printed in its sentence, its clause or its headings."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from contracts.domain.text import Span
from contracts.extraction.sentences import Sentence
from contracts.extraction.tokens import words

_TOPICS = "moq lead_time price capacity commitment multiple pack_size minimum_quantity"
_ENDS_A_NAME = """must may is measure comma semicolon colon open close if except for of to from in at by with and relative
    stated deliver after before per per_order per_week per_month per_quarter per_year per_term move date part site"""
_GENERIC = "goods goods_unit plain article supplier buyer order delivery quote make whole"
_NOT_A_NAME = "abstract agreement pay fee exhibit section special optional season numbered_year place_word idiom"
_TITLE_WORDS = words(
    "agreement addendum amendment contract quotation quote list tender ref reference"
)
_LONGEST_NAME = 5


class Mention(NamedTuple):
    index: int
    is_place: bool
    names: tuple[Span, ...]


def mentions_in(
    sentence: Sentence, values: Sequence[int] = (), places: Sequence[str] = ()
) -> list[Mention]:
    """`places` are the sites that the document is known to cover, which no code then hides."""
    found = [*_labelled(sentence, places), *_named_places(sentence)]
    coded = {mention.index for mention in found}
    named = [
        m
        for m in _named_parts(sentence, values)
        if not coded & set(range(m.index, m.index + _LONGEST_NAME))
    ]
    return sorted([*found, *named])


def mentions_in_heading(
    heading: Sentence, places: Sequence[str], titled: bool | None = None
) -> list[Mention]:
    """A code in a document's title is its reference number, unless "for" comes before it."""
    if titled is None:
        titled = any(word in _TITLE_WORDS for p in heading.phrases for word in p.text.split())
    return sorted([*_labelled(heading, places, anywhere=not titled), *_named_places(heading)])


def _labelled(
    sentence: Sentence, places: Sequence[str], anywhere: bool = False
) -> Iterator[Mention]:
    last: Mention | None = None
    for index in sentence.indices("part site code"):
        phrase = sentence.phrases[index]
        if phrase.names:
            last = Mention(index, sentence.at(index, "site"), phrase.names)
            yield last
            continue
        opener = sentence.skip(index - 1, "article quote goods place_word", -1)
        listed = (
            last is not None and sentence.skip(index - 1, "and comma", -1) == last.index < index - 1
        )
        if sentence.at(opener, "open supplier") or sentence.word(opener) in ("no", ".", "#", "ref"):
            continue
        is_place = (
            sentence.printed(index) in places
            or sentence.at(index + 1, "place_word")
            or sentence.has("place_word", opener, index)
            or (
                (sentence.at(opener, "to at") and not sentence.has("is", opener - 2, opener))
                or (sentence.at(opener, "to") and sentence.at(opener - 1, "deliver"))
            )
        )
        if listed and last:
            is_place = last.is_place
        if (
            listed
            or anywhere
            or is_place
            or opener < sentence.own
            or sentence.at(opener, f"for of in semicolon comma and colon buy deliver {_TOPICS}")
        ):
            last = Mention(index, is_place, (phrase.span,))
            yield last


def _named_places(sentence: Sentence) -> Iterator[Mention]:
    """ "The Monterrey plant", "deliveries to Mexico"."""
    for index in sentence.indices("to at for in"):
        first = sentence.skip(index + 1, "article buyer")
        stop = first
        while (
            stop < len(sentence)
            and not sentence.phrases[stop].concepts
            and sentence.printed(stop)[0].isupper()
        ):
            stop += 1
        shipped = sentence.at(index - 1, "delivery") or sentence.word(index - 1) in (
            "delivered",
            "shipped",
        )
        if stop > first and (
            sentence.at(stop, "place_word") or (shipped and sentence.at(index, "to in"))
        ):
            yield Mention(first, True, (sentence.span_of(first, stop),))


def _named_parts(sentence: Sentence, values: Sequence[int]) -> Iterator[Mention]:
    """Goods named in words: "the MOQ for steel brackets", "500 units of resin", "Castings: ..."."""
    openers = {index + 1 for index in sentence.indices(_TOPICS)} | {sentence.own}
    for index in values:
        after = sentence.skip(
            index + 1,
            "per per_unit goods_unit per_order per_week per_month per_quarter per_year aro",
        )
        openers |= {after} if sentence.at(after, "for") or sentence.at(index, "count") else set()
    openers |= {
        i for i in sentence.indices("for") if sentence.at(i - 1, "order and semicolon comma")
    }
    for opener in sorted(openers):
        if sentence.at(opener, "for of") and (name := _name_at(sentence, opener + 1)):
            yield name
    subject = _name_at(sentence, sentence.own)
    if subject and values:
        verb = next(
            i
            for i in range(len(sentence) + 1)
            if i == len(sentence) or sentence.phrases[i].start >= subject.names[0].end
        )
        passive = sentence.at(sentence.skip(verb, "must may is"), "deliver order") and sentence.at(
            sentence.skip(verb, "must may is") - 1, "is"
        )
        has_term = sentence.word(verb) in ("has", "have", ":", "-") and sentence.at(
            sentence.skip(verb + 1, "article"), f"{_TOPICS} measure"
        )
        if passive or has_term:
            yield subject


def _name_at(sentence: Sentence, index: int) -> Mention | None:
    first = stop = sentence.skip(index, "article")
    while (
        stop < min(len(sentence), first + _LONGEST_NAME)
        and not sentence.at(stop, _ENDS_A_NAME)
        and sentence.word(stop)[0].isalnum()
    ):
        stop += 1
    own_words = [i for i in range(first, stop) if not sentence.at(i, _GENERIC)]
    if (
        not own_words
        or sentence.has(f"{_NOT_A_NAME} {_TOPICS} harmless least most", first, stop)
        or sentence.at(first, "supplier buyer order delivery")
    ):
        return None
    return Mention(first, False, (sentence.span_of(first, stop),))
