"""Which words of a sentence belong to which of its values."""

from collections.abc import Sequence
from itertools import pairwise

from contracts.extraction.sentences import Sentence

# From the firmest break to the weakest.
_SEPARATORS = ("semicolon enumerator", "but except", "and", "if", "comma")


def stretches(sentence: Sentence, values: Sequence[int], qualifiers: str) -> dict[int, range]:
    """Cut the sentence between its values. `qualifiers` are what may stand before or after each."""
    ordered = sorted(set(values))
    fronted = bool(ordered) and sentence.has(qualifiers, sentence.own, ordered[0])
    cuts = [_cut(sentence, left, right, fronted) for left, right in pairwise(ordered)]
    edges = pairwise([0, *cuts, len(sentence)])
    return {value: range(*edge) for value, edge in zip(ordered, edges, strict=False)}


def _cut(sentence: Sentence, left: int, right: int, fronted: bool) -> int:
    for names in _SEPARATORS:
        places = [i for i in sentence.indices(names, left + 1, right) if _separates(sentence, i)]
        if places:
            return places[0] if fronted else places[-1]
    if not fronted:
        return right
    per = sentence.skip(left + 1, "per per_unit goods_unit")
    return per + (sentence.at(per - 1, "per") and sentence.at(per, "count") and per < right)


def _separates(sentence: Sentence, index: int) -> bool:
    """Not the "and" of "between May and June", nor the "but" of "100 but under 500"."""
    if (
        sentence.at(index, "and but")
        and sentence.at(index - 1, "count")
        and sentence.at(index + 1, "below most")
        and sentence.at(index + 2, "count")
    ):
        return False
    joins_like = any(
        sentence.at(index - 1, kind) and sentence.at(index + 1, kind)
        for kind in ("date", "code", "part", "site")
    )
    return not joins_like and sentence.depths[index] <= sentence.at(index, "open")
