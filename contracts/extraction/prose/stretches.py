"""Which words of a sentence belong to which of its values."""

from collections.abc import Sequence
from itertools import pairwise

from contracts.extraction.patterns import match
from contracts.extraction.sentences import Sentence

# From the firmest break to the weakest.
_SEPARATORS = ("semicolon enumerator", "but except", "and", "if", "comma")
_NO_BREAK = (
    "count and|but below|most count",
    "date and|comma date",
    "code|part|site and|comma code|part|site",
)
_BASES = ("per goods_unit|count", "per_unit")


def stretches(sentence: Sentence, values: Sequence[int], qualifiers: str) -> dict[int, range]:
    """Cut the sentence between its values. `qualifiers` may stand before each, or after each."""
    ordered = sorted(set(values))
    fronted = bool(ordered) and sentence.has(qualifiers, sentence.own, ordered[0])
    if is_listing(sentence, ordered):
        cuts = [_past_basis(sentence, left) for left in ordered[:-1]]
    else:
        cuts = [_cut(sentence, left, right, fronted) for left, right in pairwise(ordered)]
    edges = pairwise([0, *cuts, len(sentence)])
    return {value: range(*edge) for value, edge in zip(ordered, edges, strict=False)}


def is_listing(sentence: Sentence, values: Sequence[int]) -> bool:
    """Rows of a price list, run together or not: names, each followed by its price."""
    if sentence.has_verb or not values or not all(sentence.at(i, "money") for i in values):
        return False
    lead = range(sentence.own, values[0])
    named = any(sentence.at(i, "code") or not sentence.phrases[i].concepts for i in lead)
    return named and not sentence.has("price cost lead_time moq order buy not must", sentence.own)


def _past_basis(sentence: Sentence, value: int) -> int:
    ends = (match(sentence.phrases, value + 1, basis) for basis in _BASES)
    return next(filter(None, ends), value + 1)


def _cut(sentence: Sentence, left: int, right: int, fronted: bool) -> int:
    for names in _SEPARATORS:
        places = [
            place
            for place in sentence.outside_brackets(names, left + 1, right)
            if not sentence.reads(place - 1, *_NO_BREAK)
        ]
        if places:
            return places[0] if fronted else places[-1]
    if sentence.depths[right] > sentence.depths[left]:
        return sentence.rfind("open", left, right)
    return min(right, _past_basis(sentence, left)) if fronted else right
