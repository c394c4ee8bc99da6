"""Unit prices, each with the band of quantities that it is for."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from contracts.domain.terms import Doubt
from contracts.domain.text import Span
from contracts.domain.values import Field, Price, Tier, Window
from contracts.extraction.numbers import Measure
from contracts.extraction.prose.findings import CAPTIONED, FRAMED, IMPLIED, NAMED, Finding, stated
from contracts.extraction.prose.frames import Bound, Frame
from contracts.extraction.prose.stretches import stretches
from contracts.extraction.sentences import Sentence
from contracts.extraction.units import UNITS, singular

_OTHER_SUMS = "fee penalty rebate insurance liability tax interest other_price discount total credit moq commitment"
_PER_TIME = "per_week per_month per_quarter per_year per_other per_order"
_BASES = {"thousand": 1000, "hundred": 100, "m": 1000, "k": 1000, "c": 100, "dozen": 12}
_UNIT_REACH = 3


class _Basis(NamedTuple):
    unit: str | None
    count: Decimal  # how many of the unit the printed price buys
    stop: int


def read_prices(sentence: Sentence, taken: Collection[int]) -> Iterator[Finding]:
    """`taken` are the measures that other fields have claimed, which are no bands."""
    frames = [
        Frame(sentence, i)
        for i in sentence.indices("money blank count", sentence.own)
        if i not in taken
    ]
    priced = {frame.index: (frame, sure) for frame in frames if (sure := _is_price(frame))}
    for index, stretch in stretches(sentence, list(priced), "count").items():
        frame, confidence = priced[index]
        basis = _basis(sentence, index + 1)
        bands = [
            Frame(sentence, i)
            for i in sentence.indices("count", max(stretch.start, sentence.own), stretch.stop)
            if i not in taken
            and i not in priced
            and not (basis and index < i < basis.stop)
            and _is_band(sentence, i)
        ]
        yield _finding(frame, confidence, basis, bands, stretch)


def _basis(sentence: Sentence, index: int) -> _Basis | None:
    """The "per 1,000 units" or "each" at `index`."""
    one = Decimal(1)
    index += sentence.word(index) in ("net", "us")
    if sentence.at(index, "per_unit"):
        return _Basis("unit", one, index + 1)
    if not sentence.at(index, "per") or sentence.word(index) == "the":
        return None
    word, measure = (
        sentence.word(index + 1),
        sentence.phrases[index + 1].measure if index + 1 < len(sentence) else None,
    )
    if measure and sentence.at(index + 1, "count") and measure.amount:
        return _Basis(measure.unit or "unit", measure.amount, index + 2)
    if word in _BASES:
        named = UNITS.get(sentence.word(index + 2))
        return _Basis(named or "unit", Decimal(_BASES[word]), index + 2 + bool(named))
    if word in ("metric", "short", "long") and UNITS.get(sentence.word(index + 2)) in (
        "ton",
        "tonne",
    ):
        return _Basis("tonne" if word == "metric" else f"{word} ton", one, index + 3)
    if word in ("square", "cubic") and sentence.word(index + 2) in UNITS:
        return _Basis(f"{word} {UNITS[sentence.word(index + 2)]}", one, index + 3)
    for place in range(index + 1, index + 1 + _UNIT_REACH):
        if sentence.word(place) in UNITS:
            return _Basis(UNITS[sentence.word(place)], one, place + 1)
        if not sentence.word(place).isalpha() or sentence.at(place, "for of and in to"):
            break
    if sentence.at(index + 1, "goods part"):
        return _Basis("unit", one, index + 2)
    named_thing = (
        sentence.word(index) in ("per", "/")
        and word.isalpha()
        and not sentence.at(index + 1, "abstract article")
    )
    return _Basis(singular(word), one, index + 2) if named_thing else None


def _is_price(frame: Frame) -> float:
    sentence, index = frame.sentence, frame.index
    if (
        frame.is_former
        or frame.is_example
        or sentence.at(index + 1, _PER_TIME + " other_price insurance")
    ):
        return 0
    basis = _basis(sentence, index + 1)
    topic = frame.before(f"price {_OTHER_SUMS}")
    if not sentence.at(index, "money"):
        return NAMED if _is_bare_price(frame, topic, basis) else 0
    if _is_another_sum(frame, topic, basis):
        return 0
    of_goods = basis is not None and (basis.unit in UNITS.values() or " " in (basis.unit or ""))
    if sentence.at(topic, "price") and (basis or _is_predicate(frame, topic)):
        return NAMED
    if of_goods:
        traded = (
            sentence.has("buy deliver cost order goods part code count") or not sentence.has_verb
        )
        return FRAMED if traded or _under_price_heading(sentence) else IMPLIED
    listed = not sentence.has_verb and (_under_price_heading(sentence) or _follows_band(frame))
    costs = (
        frame.preceded_by("cost at", "article is")
        and sentence.has("part code goods")
        and not sentence.has("pay must")
    )
    return CAPTIONED if listed or costs else 0


def _is_bare_price(frame: Frame, topic: int, basis: _Basis | None) -> bool:
    """ "The unit price is [***]", or "is 12.00 per unit" with no currency."""
    sentence = frame.sentence
    if not (
        sentence.at(topic, "price")
        and frame.preceded_by("is of at", "approximately")
        and frame.measure.unit is None
    ):
        return False
    if sentence.at(frame.index, "blank"):
        return not frame.follows("before after notice", 1) or basis is not None
    return ("." in sentence.word(frame.index) or basis is not None) and not sentence.has("money")


def _is_another_sum(frame: Frame, topic: int, basis: _Basis | None) -> bool:
    sentence, index = frame.sentence, frame.index
    if sentence.at(topic, "price"):
        if sentence.at(topic - 1, "total") and basis is None:
            return True
    elif (
        topic >= 0
        and not sentence.depths[topic] > sentence.depths[index]
        and not (sentence.at(topic, "moq commitment") and basis)
    ):
        return not (sentence.has("price", frame.start, topic) and frame.preceded_by("is") and basis)
    after = sentence.skip(basis.stop if basis else index + 1, "for in of article")
    extra = sentence.word(index - 1) in ("+", "plus", "additional", "extra") or (
        sentence.at(after, "fee penalty rebate total discount credit")
        and after == (basis.stop if basis else index + 1)
    )
    is_band = basis is None and frame.near_bound is not None and frame.before("order buy") >= 0
    return extra or is_band or (topic < 0 and frame.in_limb("fail late shortfall cancel"))


def _is_predicate(frame: Frame, topic: int) -> bool:
    sentence = frame.sentence
    linked = frame.preceded_by(
        "is of at to colon price move comma and", "approximately article open only"
    )
    return linked or frame.is_change or not sentence.has("must may", topic, frame.index)


def _under_price_heading(sentence: Sentence) -> bool:
    return any(
        caption.has("price price_list") for caption in sentence.captions[:2]
    ) or sentence.has("price", 0, sentence.own)


def _follows_band(frame: Frame) -> bool:
    band = frame.before("count")
    other = Frame(frame.sentence, band) if band >= 0 else None
    return other is not None and (other.measure.low is not None or other.near_bound is not None)


def _is_band(sentence: Sentence, index: int) -> bool:
    frame = Frame(sentence, index)
    measure = frame.measure
    if measure.amount is None or frame.is_former:
        return False
    if sentence.at(index - 1, "of open") and sentence.at(index - 2, "pack"):
        return False
    if measure.low is not None or frame.near_bound or measure.unit in UNITS.values():
        return True
    introduced = (
        frame.preceded_by("from at order goods tier", "of colon")
        or sentence.word(index - 1) == "qty"
    )
    return (
        measure.unit is None
        and sentence.word(index - 1) != "tier"
        and (introduced or (index == sentence.own and sentence.at(index + 1, "colon at money")))
    )


def _edges(bands: list[Frame]) -> tuple[Decimal, Decimal | None]:
    low, high = Decimal(0), None
    for frame in bands:
        amount = frame.measure.amount or Decimal(0)
        if frame.measure.low is not None:
            low, high = frame.measure.low, amount
        elif frame.preceded_by("below") or frame.near_bound is Bound.MOST:
            high = amount - frame.preceded_by("below")
        else:
            low = amount + frame.preceded_by("above")
    return low, high


def _finding(
    frame: Frame, confidence: float, basis: _Basis | None, bands: list[Frame], stretch: range
) -> Finding:
    sentence, measure = frame.sentence, frame.measure
    stop = basis.stop if basis else frame.index + 1
    basis = basis or _stated_basis(frame)
    value, rival = (
        _price(measure, amount, basis, bands) for amount in (measure.amount, measure.rival)
    )
    places = [frame.index, stop - 1, *(band.index for band in bands)]
    first, last = min(places), max(places)
    words = Span(
        sentence.phrases[
            first
            - (
                first != frame.index
                and first > sentence.own
                and sentence.at(first - 1, "least most above below from")
            )
        ].start,
        sentence.phrases[
            last + (last != stop - 1 and sentence.at(last + 1, "or_more or_less"))
        ].end,
    )
    finding = replace(
        stated(Field.PRICE, frame.index, value, rival, confidence),
        words=words,
        uses=tuple(range(frame.index + 1, stop)) + tuple(band.index for band in bands),
    )
    return _with_doubts(finding, frame, bands, stretch)


def _stated_basis(frame: Frame) -> _Basis | None:
    """The basis in "the price per kg is $5", or in a heading."""
    for sentence in (frame.sentence, *frame.sentence.captions[:2]):
        stop = frame.index if sentence is frame.sentence else len(sentence)
        for index in sentence.indices("per", sentence.find("price cost currency"), stop):
            basis = _basis(sentence, index) if sentence.word(index) in ("per", "/") else None
            if basis and basis.unit in UNITS.values():
                return basis
    return None


def _price(
    measure: Measure, amount: Decimal | None, basis: _Basis | None, bands: list[Frame]
) -> Price | None:
    if amount is None:
        return None
    low, high = _edges(bands)
    count = basis.count if basis else Decimal(1)
    unit = (
        basis.unit
        if basis
        else next((band.measure.unit for band in bands if band.measure.unit), None)
    )
    return Price((Tier(low, amount / count),), measure.unit, unit, count, high)


def _with_doubts(finding: Finding, frame: Frame, bands: list[Frame], stretch: range) -> Finding:
    sentence = frame.sentence
    if frame.is_step or (frame.preceded_by("most least above below", "of") and not bands):
        return replace(finding, value=None).doubted(
            Doubt.FORMULA, "is only bounded, or given as a change"
        )
    if frame.measure.low is not None and not frame.is_change:
        return finding.doubted(Doubt.UNCLEAR, "is given as a range")
    if any(sentence.at(band.index - 1, "incremental") for band in bands) or any(
        sentence.at(band.index - 1, "above") and sentence.word(band.index - 2) in ("unit", "units")
        for band in bands
    ):
        return finding.doubted(Doubt.FORMULA, "applies to only some of the units in an order")
    counted_over_time = any(isinstance(band.extent, Window) for band in bands) or any(
        c.has("per_year per_quarter per_month cumulative") for c in sentence.captions[:1]
    )
    if bands and (counted_over_time or sentence.has("cumulative")):
        return finding.doubted(
            Doubt.FORMULA, "depends on volume over time, not on the size of an order"
        )
    unit = finding.value.unit if isinstance(finding.value, Price) else None
    if len(bands) > 2 or any(
        band.measure.unit not in (None, unit) or band.measure.rival for band in bands
    ):
        return finding.doubted(Doubt.UNCLEAR, "has a band of quantities that cannot be read")
    if any(
        Frame(sentence, i).near_bound
        for i in sentence.indices("money", stretch.start, stretch.stop)
        if i != frame.index and i not in finding.uses
    ) and not sentence.has("moq"):
        return finding.doubted(Doubt.FORMULA, "depends on the value of the order")
    return finding
