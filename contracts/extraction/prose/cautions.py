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
        _Caution(_OTHER_GOODS, ("deliver article? 'backordered|'tooling|'samples ~4",)),
    ),
    Field.MOQ: (_Caution("may be for part of an order only", ("'partial delivery ~3",)),),
    Field.ORDER_MULTIPLE: (_Caution(_OTHER_GOODS, ("credit|fee|insurance ~5 multiple of?",)),),
    Field.COMMITMENT: (
        _Caution(
            "may be only an estimate",
            ("'estimates|'expects|'anticipates|'believes|'projects 'that ~8",),
        ),
        _Caution(_OTHER_GOODS, follows=(f"{_NOT_GOODS}|'shares",)),
    ),
    Field.CAPACITY: (
        _Caution(
            "may be a capacity to use or hold the goods",
            ("capacity to 'consume|'use|'store|'receive ~2",),
        ),
    ),
    Field.PRICE: (
        _Caution(_OTHER_GOODS, (f"{_NOT_GOODS} must|may|is* buy|price|cost ~2", "'shares ~6")),
    ),
    Field.INCOTERM: (
        _Caution("may only say how goods are valued", ("percent of article",), ("'value",)),
        _Caution(
            _OTHER_GOODS,
            (f"{_NOT_GOODS} must is deliver", f"deliver article? {_NOT_GOODS}", "deductions ~16"),
        ),
    ),
    Field.SUBSTITUTION: (
        _Caution("may be an exchange under warranty", follows=("article? 'defective|'damaged",)),
        _Caution(_OTHER_GOODS, follows=("~2 'personnel|'manager|'machinery|'circumstances",)),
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
