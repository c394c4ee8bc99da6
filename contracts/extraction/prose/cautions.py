"""Values that are put as a term would be, in words that may be about something else."""

from typing import NamedTuple

from contracts.domain.terms import Doubt
from contracts.domain.values import Field
from contracts.extraction.prose.findings import Finding
from contracts.extraction.sentences import Sentence


class _Caution(NamedTuple):
    problem: str  # completes "The lead time ..."
    leads: tuple[str, ...] = ()  # patterns that end just before the value
    follows: tuple[str, ...] = ()  # patterns that start just after it


_OTHER_GOODS = "may be for something other than the goods that are ordered"
_NOT_GOODS = "'manuals|'repair|'repairs|'samples|'tooling|'training|'literature"
_OWN_PURCHASES = (
    "'long lead_time 'components|'materials|'items|'parts ~3",
    "place order for 'raw_materials|'raw_material|'packaging ~3",
    "supplier must place? order ~8",
)
_SOME_DELIVERIES = (
    "goods|order ~4 'calling|'requiring ~40",
    "'on|'under goods ~1 for deliver|delivery",
    "'companies|'offerors|'bidders 'offering",
    "'evaluation of ~3",
    "'involving",
)
_SOME_OFFERS = (
    "us_place ~1 'offer|'offers|'bids|'proposals",
    "us_place 'shipments|'deliveries|'contracts",
    "~4 'award|'evaluated",
    "us_place and '/ and",
    "us_place 'basis may",
)
_CITED = ("'far|'dfars ~5", "'cargo|'cargoes comma?", "open percent")
_NAMES_A_THING = ("~1 'legend|'cargo", "'terms comma", "~3 means")
_OTHER_STARTS = (
    "after 'the 'later|'latest|'last of|to",
    "after article 'date|'dates stated|request 'in ~2 order",
    "after ~6 order and ~4 makeup|deposit|'api|'artwork",
)
_GIVEN_AWAY = ("~3 'free_of_charge|'at_no_charge|'at_no_cost", "~3 'as|'for 'samples|'testing")
_ADDED_TO = ("'+ money", "~3 'plus money|blank", "~3 'plus ~2 'cost|'costs of ~1 goods|makeup")
_OTHER_DELIVERIES = (
    "deliver article? 'backordered|'tooling|'samples ~4",
    "deliver article 'balance|'remainder of ~6",
    "deliver article 'executed|'signed ~4",
    "place ~1 'final|'last order ~2",
)
_BY_THE_FORECAST = (
    "~5 for quantity_word|order 'within|above|'outside ~1 forecast",
    "~5 for article 'excess",
)
_NOT_THE_BUYERS_DUTY = (
    "supplier must buy ~2",
    "buyer 'purchased|'bought|'ordered least",
    "'efforts|'endeavours|'endeavors to buy|reach ~4",
)
_WITH_OTHERS = ("~3 'from ~1 'third|'other|'another", "~2 'outside article 'territory")
_NOT_A_SALE = (
    f"{_NOT_GOODS}|'manual must|may|is* buy|price|cost ~2",
    "'shares ~6",
    "must|may ~1 'repurchase|'buy_back ~8",
    "not 'returned ~5",
)
_CAUTIONS = {
    Field.LEAD_TIME: (
        _Caution("may be for what the supplier itself buys", _OWN_PURCHASES),
        _Caution(
            "may be that of the supplier's own suppliers",
            ("'its|'their 'suppliers|'vendors|'subcontractors ~6 lead_time ~4",),
        ),
        _Caution("may be the time to collect the goods", ("must 'take_delivery|'take ~3 within",)),
        _Caution(
            "may be the latest date that an order can ask for",
            ("'delivery_dates|'delivery_date 'in|stated ~3 order must is 'no_more_than|most",),
        ),
        _Caution("has another beside it", follows=("before|after ~4 comma 'or duration|blank",)),
        _Caution("may run from something other than the order", follows=_OTHER_STARTS),
        _Caution(_OTHER_GOODS, _OTHER_DELIVERIES),
        _Caution("is for some of the quantity only", follows=_BY_THE_FORECAST),
    ),
    Field.MOQ: (
        _Caution("may be for part of an order only", ("'partial delivery ~3",)),
        _Caution(_OTHER_GOODS, ("must inspect|'sample|'retain ~4",), _GIVEN_AWAY),
    ),
    Field.ORDER_MULTIPLE: (
        _Caution(_OTHER_GOODS, ("credit|fee|insurance ~5 multiple of?",)),
        _Caution("may be for forecasts only", ("forecast must is stated multiple|in ~1",)),
    ),
    Field.COMMITMENT: (
        _Caution(
            "may be only an estimate",
            ("'estimates|'expects|'anticipates|'believes|'projects 'that ~8",),
        ),
        _Caution(_OTHER_GOODS, follows=(f"{_NOT_GOODS}|'shares",)),
        _Caution("may not bind the buyer", _NOT_THE_BUYERS_DUTY),
        _Caution("has something taken off it", follows=("~2 comma? 'less|'minus article",)),
        _Caution("starts with an event", ("'following|'upon|'after ~2 consent ~2 comma ~6",)),
    ),
    Field.CAPACITY: (
        _Caution(_OTHER_GOODS, follows=_GIVEN_AWAY),
        _Caution("may be about trade with others", follows=_WITH_OTHERS),
        _Caution(
            "may be a capacity to use or hold the goods",
            ("capacity to 'consume|'use|'store|'receive ~2",),
        ),
    ),
    Field.PRICE: (
        _Caution(_OTHER_GOODS, _NOT_A_SALE),
        _Caution("may be only an estimate", ("'estimated|'provisional|'preliminary price ~2",)),
        _Caution("may hold for one purchase only", ("'one_time|'spot ~2 price ~3",)),
        _Caution("may have another sum added to it", follows=_ADDED_TO),
        _Caution("may be the buyer's price to others", ("buyer must|may ~1 'sell|'resell ~8",)),
    ),
    Field.INCOTERM: (
        _Caution("may only say how goods are valued", ("percent of article",), ("'value",)),
        _Caution("is named as one case among others", _SOME_DELIVERIES, _SOME_OFFERS),
        _Caution("may be part of a title or of a market's name", _CITED, _NAMES_A_THING),
        _Caution(
            _OTHER_GOODS,
            (f"{_NOT_GOODS} must is deliver", f"deliver article? {_NOT_GOODS}", "deductions ~16"),
        ),
    ),
    Field.SUBSTITUTION: (
        _Caution("may be an exchange under warranty", follows=("article? 'defective|'damaged",)),
        _Caution(_OTHER_GOODS, follows=("~2 'personnel|'manager|'machinery|'circumstances",)),
        _Caution("may be a change to the list of products", follows=("article goods 'listed",)),
    ),
}


def with_cautions(sentence: Sentence, finding: Finding) -> Finding:
    for problem, leads, follows in _CAUTIONS.get(finding.field, ()):
        if sentence.leads_to(finding.index, *leads) or sentence.reads(finding.index + 1, *follows):
            return finding.doubted(Doubt.UNCLEAR, problem)
    counts = (sentence.word(index) for index in sentence.indices("count", 0, finding.index))
    if finding.field is Field.PRICE and any(count.endswith(" shares") for count in counts):
        return finding.doubted(Doubt.UNCLEAR, _OTHER_GOODS)
    return finding
