"""What a price buys: "each", "per kg", "per 1,000 units", "/M"."""

from decimal import Decimal
from typing import NamedTuple

from contracts.extraction.sentences import Sentence
from contracts.extraction.tokens import tokenize
from contracts.extraction.units import UNITS, singular, unit_at

_SIZES = {"thousand": 1000, "hundred": 100, "m": 1000, "k": 1000, "c": 100, "dozen": 12}
_UNIT_REACH = 3
_ONE = Decimal(1)


class Basis(NamedTuple):
    unit: str
    size: Decimal  # how many of the unit the printed price buys
    stop: int
    known: bool = True  # a unit of goods that we know


def basis_at(sentence: Sentence, index: int) -> Basis | None:
    index += sentence.word(index) == "net"
    if sentence.word(index) in ("per batch", "per lot"):
        return Basis(sentence.word(index).removeprefix("per "), _ONE, index + 1)
    if sentence.at(index, "per_unit"):
        return _each(sentence, index)
    if not sentence.at(index, "per") or sentence.word(index) == "the" or index + 1 >= len(sentence):
        return None
    word, measure = sentence.word(index + 1), sentence.phrases[index + 1].measure
    if measure and measure.amount and sentence.at(index + 1, "count"):
        return Basis(measure.unit or "unit", measure.amount, index + 2)
    if word in _SIZES:
        named = UNITS.get(sentence.word(index + 2))
        return Basis(named or "unit", Decimal(_SIZES[word]), index + 2 + bool(named))
    if basis := _unit_from(sentence, index + 1):
        return basis
    names_a_thing = word.isalpha() and not sentence.at(index + 1, "abstract article")
    if sentence.word(index) in ("per", "/") and names_a_thing:
        return Basis(singular(word), _ONE, index + 2, known=False)
    return None


def _each(sentence: Sentence, index: int) -> Basis | None:
    """Not the "each" of "$500,000 each accident"."""
    following = index + 1
    if sentence.at(following, "goods_unit") and sentence.word(index) == "each":
        return _unit_from(sentence, following)
    unknown = sentence.word(following).isalpha() and not sentence.phrases[following].concepts
    counts_other = unknown and sentence.printed(following).islower()
    return None if counts_other else Basis("unit", _ONE, following)


def _unit_from(sentence: Sentence, first: int) -> Basis | None:
    """The unit in "kg", "metric ton" or "finished Product unit"."""
    for place in range(first, min(first + _UNIT_REACH, len(sentence))):
        if not sentence.word(place).isalnum() or sentence.at(place, "for of and in to"):
            break
        if found := unit_at(tokenize(f"{sentence.word(place)} {sentence.word(place + 1)}"), 0):
            return Basis(found[0], _ONE, place + found[1])
    return Basis("unit", _ONE, first + 1) if sentence.at(first, "goods part") else None


def stated_basis(sentence: Sentence, price: int) -> Basis | None:
    """The basis in "the price per kg is $5", or in a heading."""
    for words in (sentence, *sentence.captions[:2]):
        stop = price if words is sentence else len(words)
        for index in words.indices("per per_order", words.find("price cost currency"), stop):
            basis = basis_at(words, index) if words.word(index).startswith(("per", "/")) else None
            if basis and basis.known and not words.at(index - 1, "count"):  # "6/6" is no basis
                return basis
    return None
