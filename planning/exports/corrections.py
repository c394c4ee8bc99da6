"""Where the ERP's price list disagrees with the contract, and what to enter there instead."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from contracts.domain.rules import DateRange
from contracts.domain.standing import Standing
from contracts.domain.terms import DocumentKind
from contracts.domain.text import Evidence
from contracts.domain.values import Duration, Field, Price, Quantity, TimeUnit, Value, Volume
from contracts.domain.wording import FIELD_NAMES, describe
from planning.domain.master import MasterData
from planning.domain.outcome import Verdict
from planning.exports.workbook import quoted_evidence
from planning.tables.writer import CellValue, Sheet

_SIGNED = frozenset(
    {
        DocumentKind.AGREEMENT,
        DocumentKind.ADDENDUM,
        DocumentKind.EXHIBIT,
        DocumentKind.AWARDED_TENDER,
    }
)
_EXPORT_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
_DAYS_A_WEEK = 7
_HEADINGS = (
    "Supplier",
    "Part",
    "Sites",
    "Term",
    "The ERP says",
    "The contract says",
    "Quantity from",
    "New value",
    "Unit",
    "Valid from",
    "Valid to",
    "Contract",
    "Contract's words",
    "ERP's cell",
)


@dataclass(frozen=True, slots=True)
class Disagreement:
    supplier: str
    item: str
    sites: tuple[str, ...]
    field: Field
    dates: tuple[DateRange, ...]
    listed: Value  # what the price list says
    listed_evidence: tuple[Evidence, ...]
    agreed: Value  # what the contract, or a recorded answer, says
    citation: str
    evidence: tuple[Evidence, ...]


def disagreements(verdict: Verdict, master: MasterData) -> tuple[Disagreement, ...]:
    """Values that differ only in how they are written, such as 28 days and 4 weeks, agree."""
    sizes = {(each.item, each.unit): each.equals for each in master.units}
    sizes |= {
        (each.item, "unit" if each.unit == "ea" else each.unit): Decimal(1) for each in master.items
    }
    unsigned = {each.sha256 for each in verdict.documents if not each.signed}
    return tuple(
        found
        for term in verdict.terms
        for found in _candidates(term, unsigned)
        if _meaning(found.listed, found.item, sizes) != _meaning(found.agreed, found.item, sizes)
    )


def corrections_sheet(found: Iterable[Disagreement]) -> Sheet:
    """A row for each value to enter, so a tiered price has a row for each tier."""
    return Sheet("Corrections", _HEADINGS, (row for each in found for row in _rows(each)))


def _candidates(term: Standing, unsigned: Collection[str]) -> Iterator[Disagreement]:
    line, origin = term.lines[0], term.origin
    about = (
        line.supplier,
        line.item,
        tuple(each.site for each in term.lines),
        term.field,
        term.dates,
    )
    list_won = any(
        each.sha256 in unsigned and each.document.lower().endswith(_EXPORT_SUFFIXES)
        for each in origin.evidence[:1]
    )
    losers = [(each, each.value) for each in term.superseded if each.value is not None]
    if list_won:  # a later list may tighten a signed term
        for loser, value in [pair for pair in losers if pair[0].kind_of_document in _SIGNED][:1]:
            yield Disagreement(
                *about, term.value, origin.evidence, value, loser.citation, loser.evidence
            )
        return
    for loser, value in losers:
        if loser.kind_of_document == DocumentKind.PRICE_LIST:
            yield Disagreement(
                *about, value, loser.evidence, term.value, origin.citation, origin.evidence
            )


def _meaning(value: Value, item: str, sizes: dict[tuple[str, str], Decimal]) -> object:
    def measure(unit: str | None) -> tuple[Decimal, str | None]:
        size = sizes.get((item, unit or ""))
        return (size, None) if size else (Decimal(1), unit)

    match value:
        case Duration():
            return _in_days(value)
        case Quantity():
            size, unit = measure(value.unit)
            return max(value.amount * size, Decimal(1)), unit, value.currency
        case Volume():
            return _meaning(value.quantity, item, sizes), value.per
        case Price():
            size, unit = measure(value.unit)
            # Where the first tier starts is the MOQ's business.
            breaks = [tier.threshold * size for tier in value.tiers[1:]]
            return breaks, [tier.price / size for tier in value.tiers], unit, value.currency
    return value


def _in_days(duration: Duration) -> tuple[Decimal, str]:
    if duration.unit is TimeUnit.WEEK:
        return duration.amount * _DAYS_A_WEEK, TimeUnit.DAY
    return duration.amount, duration.unit


def _entries(value: Value) -> Sequence[tuple[CellValue, CellValue, CellValue]]:
    """The quantity from which it holds, the figure, and its unit."""
    match value:
        case Price():
            unit = f"{value.currency or ''} per {value.unit or 'unit'}".strip()
            return [(tier.threshold, tier.price, unit) for tier in value.tiers]
        case Duration():
            amount, unit = _in_days(value)
            return [(None, amount, f"{unit.replace('_', ' ')}s")]
        case Quantity():
            return [(None, value.amount, value.currency or value.unit or "unit")]
    return [(None, describe(value), None)]


def _rows(found: Disagreement) -> Iterator[Sequence[CellValue]]:
    first, last = found.dates[0].first, found.dates[-1].last
    window = (None if first == date.min else first, None if last == date.max else last)
    for entry in _entries(found.agreed):
        yield (
            found.supplier,
            found.item,
            ", ".join(found.sites),
            FIELD_NAMES[found.field],
            describe(found.listed),
            describe(found.agreed),
            *entry,
            *window,
            found.citation,
            quoted_evidence(found.evidence),
            quoted_evidence(found.listed_evidence[:1]),
        )
