"""Unit prices, each with the band of quantities that it is for."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from contracts.domain.terms import Doubt
from contracts.domain.text import Span
from contracts.domain.values import Field, Price, Tier, Window
from contracts.extraction.prose.bases import Basis, basis_at, stated_basis
from contracts.extraction.prose.findings import (
    CAPTIONED,
    FRAMED,
    IMPLIED,
    NAMED,
    UNSURE,
    Finding,
    Role,
    stated,
)
from contracts.extraction.prose.frames import WINDOWS, Bound, Frame
from contracts.extraction.prose.stretches import stretches
from contracts.extraction.sentences import Sentence
from contracts.extraction.units import UNITS

_OTHER_SUMS = (
    "fee penalty rebate insurance liability tax interest other_price discount total credit"
)
_ONE_OFF = (
    "'lump_sum|'nonrecurring|'installments|'instalments|'closing|'project|'study|'molds|'moulds",
    "'one_time|'flat|'upfront|'tooling|'mold|'mould|'entire|'whole|total ~2 price|order|pack",
    "'one '-? 'off",
    "price for|of ~2 fee|'development|'validation|'installation|'license|'licence|'assets",
)
_OF_ONE_UNIT = re.compile(r"\b(?:unit|piece) (?:price|cost|rate)", re.IGNORECASE)
_NO_BAND = (
    "pack of|open count?",
    "per goods_unit|pack of|open|'containing count?",
    "per",
    "tier '#?",
)
_PART_OF_A_SUM = "'plus|'minus|'less|'times|'multiplied_by ~4"
_LARGE_SUM = 5000
_PREDICATE = "is|of|at|to|colon|price|move|comma|and approximately|article|open|only*"


def read_prices(
    sentence: Sentence, taken: Collection[int], settled: Mapping[int, Role]
) -> Iterator[Finding]:
    """`taken` are the measures that other fields have claimed, which are no bands."""
    free = [i for i in sentence.indices("money blank count", sentence.own) if i not in taken]
    priced = {index: sure for index in free if (sure := _as_price(Frame(sentence, index)))}
    priced |= {index: sure for index, (field, sure) in settled.items() if field is Field.PRICE}
    bases = {index: basis_at(sentence, index + 1) for index in free if sentence.at(index, "money")}
    units = {basis.unit for index, basis in bases.items() if basis and index in priced}
    # A second sum for the same unit must not be lost, or the first would pass for the only tier.
    twins = (i for i, basis in bases.items() if basis and basis.unit in units and i not in priced)
    priced |= {i: IMPLIED for i in twins if _is_another_tier(Frame(sentence, i))}
    for index, stretch in stretches(sentence, list(priced), "count").items():
        counts = (Frame(sentence, i) for i in free if i in stretch and i not in priced)
        bands = [frame for frame in counts if _is_band(frame)]
        yield _Quote(Frame(sentence, index), bands, stretch).finding(priced[index])


def _is_another_tier(frame: Frame) -> bool:
    return frame.led_by("and|comma|semicolon|but at?") and not frame.is_idle


def _as_price(frame: Frame) -> float:
    """How sure we are that this sum is what one unit of the goods costs; 0 if it is not."""
    sentence = frame.sentence
    basis, topic = basis_at(sentence, frame.index + 1), frame.before(f"price {_OTHER_SUMS}")
    recurs = basis is None and sentence.at(frame.index + 1, f"{WINDOWS} per_other per_order")
    if frame.is_idle or recurs or (frame.conditional and not frame.led_by("is|at")):
        return 0
    named = sentence.at(topic, "price")
    if not frame.is_a("money"):
        return NAMED if named and _is_bare_price(frame, basis) else 0
    if _is_another_sum(frame, topic, basis):
        return 0
    if named and (basis or frame.is_change or frame.led_by(_PREDICATE) or not sentence.has_verb):
        return NAMED
    headed = any(words.has("price price_list") for words in sentence.captions[:2])
    if basis and basis.known:
        traded = sentence.has("buy deliver cost order goods part code count")
        return FRAMED if traded or headed or not sentence.has_verb else IMPLIED
    if not sentence.has_verb and (headed or sentence.has("price") or _follows_a_band(frame)):
        return CAPTIONED
    return (
        CAPTIONED
        if frame.led_by("part|code|goods|goods_unit ~3 'costs|'cost|'priced|'sold at?")
        else 0
    )


def _is_bare_price(frame: Frame, basis: Basis | None) -> bool:
    """As in "the unit price is [***]", or "is 12.00 per unit" with no currency."""
    if frame.measure.unit or not frame.led_by("is|of|at approximately?"):
        return False
    if frame.is_a("blank"):
        return basis is not None or not frame.followed_by("before|notice|'after")
    decimal = "." in frame.sentence.word(frame.index)
    return (decimal or basis is not None) and not frame.sentence.has("money")


def _is_another_sum(frame: Frame, topic: int, basis: Basis | None) -> bool:
    sentence = frame.sentence
    if sentence.at(topic, "price"):
        if sentence.at(topic - 1, "total") and basis is None:
            return True
    elif topic >= 0:
        is_predicate = basis and frame.led_by("is") and frame.under("price")
        return not is_predicate
    elif frame.in_limb("fail late shortfall cancel penalty rebate"):
        return True
    after = basis.stop if basis else frame.index + 1
    if frame.led_by("'+|'plus|'additional|'extra article?"):
        return True
    if sentence.reads(
        after,
        "'fee|'charge|penalty|rebate|discount|credit|other_price|insurance",
        "~1 'fee|'surcharge",
    ):
        return True
    return basis is None and frame.near_bound is not None and frame.under("order buy")


def _follows_a_band(frame: Frame) -> bool:
    place = frame.before("count")
    band = Frame(frame.sentence, place)
    return place >= 0 and (band.measure.low is not None or band.near_bound is not None)


def _is_band(frame: Frame) -> bool:
    measure = frame.measure
    if not frame.is_a("count") or measure.amount is None or frame.is_idle:
        return False
    if frame.led_by(*_NO_BAND) and not frame.led_by("'for_each"):
        return False
    if measure.low is not None or frame.near_bound or measure.unit in UNITS.values():
        return True
    opens_row = frame.index == frame.sentence.own and frame.followed_by("colon|at|money")
    return measure.unit is None and (
        opens_row or frame.led_by("from|at|order|quantity_word of|colon?")
    )


@dataclass(frozen=True)
class _Quote:
    """One printed price, and the quantities in its stretch of the sentence."""

    frame: Frame
    bands: list[Frame]
    stretch: range

    def finding(self, confidence: float) -> Finding:
        sentence, index, measure = self.frame.sentence, self.frame.index, self.frame.measure
        own = basis_at(sentence, index + 1)
        basis = own or stated_basis(sentence, index)
        value, rival = (self._price(amount, basis) for amount in (measure.amount, measure.rival))
        stop = own.stop if own else index + 1
        uses = (*range(index + 1, stop), *(band.index for band in self.bands))
        finding = stated(Field.PRICE, index, value, rival, confidence)
        finding = replace(finding, words=self._words(stop), uses=uses)
        if confidence <= UNSURE:
            return finding.doubted(Doubt.UNCLEAR, "may be a sum for something other than the goods")
        if basis is None and self._may_be_a_lump_sum():
            return finding.doubted(Doubt.UNCLEAR, "may be one sum in all, not the price of a unit")
        return self._with_doubts(finding)

    def _may_be_a_lump_sum(self) -> bool:
        """Nothing says that it buys one unit, and its words or its size say otherwise."""
        sentence, amount = self.frame.sentence, self.frame.measure.amount
        near = (words for words in (sentence, *sentence.captions[:1]) if len(words))
        if any(_OF_ONE_UNIT.search(words.printed(0, len(words))) for words in near):
            return False
        if amount is None or sentence.says("price|cost of|for 'each|'one"):
            return False
        tiered = any(band.measure.low is not None or band.near_bound for band in self.bands)
        for_so_many = bool(self.bands) and self.frame.followed_by("for article? count")
        return not tiered and (amount >= _LARGE_SUM or for_so_many or sentence.says(*_ONE_OFF))

    def _words(self, stop: int) -> Span:
        first = self.frame.index
        for band in self.bands:
            first = min(first, band.index - band.led_by("least|most|above|below|from"))
            stop = max(stop, band.index + 1 + band.followed_by("or_more|or_less"))
        return self.frame.sentence.span_of(max(first, self.frame.sentence.own), stop)

    def _price(self, amount: Decimal | None, basis: Basis | None) -> Price | None:
        if amount is None:
            return None
        low, high = self._edges()
        size = basis.size if basis else Decimal(1)
        banded = next(filter(None, (band.measure.unit for band in self.bands)), None)
        unit = basis.unit if basis else banded
        return Price((Tier(low, amount / size),), self.frame.measure.unit, unit, size, high)

    def _edges(self) -> tuple[Decimal, Decimal | None]:
        low, high = Decimal(0), None
        for band in self.bands:
            amount = band.measure.amount or Decimal(0)
            if band.measure.low is not None:
                low, high = band.measure.low, amount
            elif band.led_by("below") or band.near_bound is Bound.MOST:
                high = amount - band.led_by("below")
            else:
                low = amount + band.led_by("above")
        return low, high

    def _with_doubts(self, finding: Finding) -> Finding:
        frame, bands = self.frame, self.bands
        if frame.is_step or frame.led_by("least|most|above|below of?", _PART_OF_A_SUM):
            return replace(finding, value=None).doubted(
                Doubt.FORMULA, "is only bounded, or is a change"
            )
        if frame.measure.low is not None and not frame.is_change:
            return finding.doubted(Doubt.UNCLEAR, "is given as a range")
        if any(
            band.led_by("incremental", "'each|'every|'those|'all? goods_unit above")
            for band in bands
        ):
            return finding.doubted(Doubt.FORMULA, "applies to only some of the units in an order")
        if bands and self._counts_over_time():
            return finding.doubted(Doubt.FORMULA, "depends on volume over time, not on one order")
        unit = finding.value.unit if isinstance(finding.value, Price) else None
        if len(bands) > 2 or any(
            b.measure.unit not in (None, unit) or b.measure.rival for b in bands
        ):
            return finding.doubted(Doubt.UNCLEAR, "has a band of quantities that cannot be read")
        return finding

    def _counts_over_time(self) -> bool:
        sentence = self.frame.sentence
        if any(isinstance(band.extent, Window) for band in self.bands):
            return True
        return sentence.has("cumulative") or sentence.captioned(f"cumulative {WINDOWS}")
