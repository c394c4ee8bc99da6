"""An offer's findings as terms, with their scope, window and evidence."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from contracts.domain.terms import Doubt, Scope, Term
from contracts.domain.text import Cell, DocumentText, Evidence, Span
from contracts.domain.values import Field, Quantity
from contracts.extraction.dates import parse_date
from contracts.extraction.price_lists import vocabulary
from contracts.extraction.price_lists.bases import selling_unit
from contracts.extraction.price_lists.context import Context, Said
from contracts.extraction.price_lists.findings import Finding, quoted
from contracts.extraction.price_lists.groups import Group
from contracts.extraction.price_lists.layout import Column
from contracts.extraction.price_lists.limits import LIMIT_ROLES, Spot, read_limits
from contracts.extraction.price_lists.offers import Offer
from contracts.extraction.price_lists.points import PointReader
from contracts.extraction.price_lists.price_cells import read_sum
from contracts.extraction.price_lists.tiers import price_finding
from contracts.extraction.price_lists.vocabulary import Role, wording

READER = "table"
_SURE, _GUESSED_PARTS, _DOUBTED = 0.97, 0.8, 0.4


@dataclass(slots=True)
class TermMaker:
    """Reads the offers of one group of columns."""

    document: DocumentText
    group: Group
    context: Context
    day_first: bool | None
    _evidence: dict[Span, Evidence] = field(default_factory=dict)

    def terms(self, offer: Offer) -> Iterator[Term]:
        scope = self.scope(offer)
        starts, ends, unclear = self._window(offer)
        naming = [cell.span for cell in offer.naming[:1]]
        dated = [offer.cells[role].span for role in (Role.STARTS, Role.ENDS) if role in offer.cells]
        sure = _GUESSED_PARTS if any(each.guessed for each in self.group.naming) else _SURE
        findings = [*self._prices(offer), *((None, each) for each in self._limits(offer))]
        for year, found in findings:
            finding = found.doubted(Doubt.UNCLEAR, unclear) if unclear else found
            evidence = tuple(map(self._cite, dict.fromkeys([*finding.spans, *naming, *dated])))
            yield Term(
                finding.field,
                finding.value,
                evidence,
                as_written=evidence[0].quote,
                scope=scope,
                starts=dt.date(year, 1, 1) if year else starts,
                ends=dt.date(year, 12, 31) if year else ends,
                confidence=_DOUBTED if finding.doubt else sure,
                doubt=finding.doubt,
                reason=finding.reason,
                alternatives=finding.alternatives,
                reader=READER,
            )

    def scope(self, offer: Offer) -> Scope:
        supplier = self.group.supplier or offer.cells.get(Role.SUPPLIER)
        site = offer.cells.get(Role.SITE)
        everywhere = site is None or vocabulary.EVERYWHERE.match(wording(site.text))
        names = offer.codes or tuple(filter(None, [offer.description]))
        if names and vocabulary.EVERY_PART.match(wording(names[0])):
            names = ()
        return Scope(
            supplier=supplier.text if supplier else None,
            parts=names[:1],
            places=() if site is None or everywhere else (site.text,),
            # ALSO
        )

    def _cite(self, span: Span) -> Evidence:
        if span not in self._evidence:
            self._evidence[span] = self.document.evidence(span)
        return self._evidence[span]

    def _window(self, offer: Offer) -> tuple[dt.date | None, dt.date | None, str]:
        cells = [offer.cells.get(role) for role in (Role.STARTS, Role.ENDS)]
        starts, ends = (parse_date(cell.text, self.day_first) if cell else None for cell in cells)
        unread = [
            cell
            for cell, day in zip(cells, (starts, ends), strict=True)
            if cell and not day and not _is_open_ended(cell)
        ]
        return (
            starts,
            ends,
            f"The date {quoted(unread[0].text)} is ambiguous or not understood." if unread else "",
        )

    def _prices(self, offer: Offer) -> Iterator[tuple[int | None, Finding]]:
        columns = sorted(self.group.all(Role.PRICE), key=lambda column: column.heading.year or 0)
        by_year = [
            (year, list(same)) for year, same in groupby(columns, lambda each: each.heading.year)
        ]
        for year, same in by_year or [(None, [])]:
            reader = PointReader(offer, self.group, self.context)
            for row in offer.rows:
                reader.read(row, same)
            if reader.points:
                self._add_remarked_tiers(reader, offer, same)
                finding = price_finding(reader.points, variants=len(offer.descriptions) > 1)
                yield year if len(by_year) > 1 else None, finding

    def _add_remarked_tiers(
        self, reader: PointReader, offer: Offer, columns: Sequence[Column]
    ) -> None:
        for cell in offer.notes if columns else ():
            printed = read_sum(cell.text)
            if printed and printed.currency and printed.basis and printed.basis.count > 1:
                reader.add_remark(cell, printed, columns[0])

    def _limits(self, offer: Offer) -> list[Finding]:
        own = offer.cells.get(Role.UNIT)
        basis = own and selling_unit(own.text)
        unit = Said(basis.unit, own.span) if own and basis and basis.unit else None
        found: dict[tuple[object, ...], Finding] = {}
        for role in LIMIT_ROLES:
            for column in self.group.all(role):
                cells = {row[column.place].text: row[column.place] for row in reversed(offer.rows)}
                for cell in reversed([cell for cell in cells.values() if cell.text]):
                    for finding in read_limits(Spot(cell, column, self.group, self.context, unit)):
                        found.setdefault(
                            (finding.field, finding.value), _packed(finding, role, unit)
                        )
        findings = _least_minimum(found.values(), offer, self.group)
        return [*_checked_packs(findings, self.group), *self._timed_prices(offer)]

    def _timed_prices(self, offer: Offer) -> Iterator[Finding]:
        timed = [
            (column.heading.lead_time, column.cells[0].span)
            for column in self.group.all(Role.PRICE)
            if column.heading.lead_time
            and any(read_sum(row[column.place].text) for row in offer.rows)
        ]
        if timed:
            first, *others = (duration for duration, _ in timed)
            reason = "Each lead time has its own price, so one must be chosen."
            yield Finding(
                Field.LEAD_TIME,
                first,
                tuple(span for _, span in timed),
                Doubt.UNCLEAR,
                reason,
                tuple(others),
            )


def _is_open_ended(cell: Cell) -> bool:
    return cell.text.startswith(("9999", "2999")) or not any(map(str.isdigit, cell.text))


def _packed(finding: Finding, role: Role, unit: Said[str] | None) -> Finding:
    """A box that is sold by the box holds pieces, not boxes."""
    value = finding.value
    if role is Role.PACK and unit and isinstance(value, Quantity) and value.unit is None:
        return finding._replace(
            value=replace(value, unit="unit" if unit.value in vocabulary.CONTAINERS else unit.value)
        )
    return finding


def _least_minimum(findings: Iterable[Finding], offer: Offer, group: Group) -> list[Finding]:
    """Where each tier has its own MOQ, the part can be had from the least of them."""
    found = list(findings)
    minimums = [
        (each.value.amount, each)
        for each in found
        if each.field is Field.MOQ
        and isinstance(each.value, Quantity)
        and not each.value.currency
        and not each.doubt
    ]
    prices = {tuple(row[each.place].text for each in group.all(Role.PRICE)) for row in offer.rows}
    if len(minimums) < 2 or len(prices) < len(minimums) or len(group.all(Role.MOQ)) > 1:
        return found
    larger = [each for _, each in sorted(minimums, key=lambda pair: pair[0])[1:]]
    return [each for each in found if each not in larger]


def _checked_packs(findings: Sequence[Finding], group: Group) -> Iterator[Finding]:
    """A pack that is larger than the MOQ can evidently be broken."""
    minimum = next((each.value for each in findings if each.field is Field.MOQ), None)
    from_pack = (
        Role.PACK in group.columns
        and not {Role.MULTIPLE, Role.MOQ_AND_MULTIPLE} & group.columns.keys()
    )
    for finding in findings:
        size = finding.value
        if (
            from_pack
            and finding.field is Field.ORDER_MULTIPLE
            and isinstance(size, Quantity)
            and isinstance(minimum, Quantity)
            and size.unit == minimum.unit
            and not minimum.currency
            and minimum.amount % size.amount
        ):
            yield finding.doubted(
                Doubt.UNCLEAR,
                "The MOQ is no multiple of the pack, so whole packs may not be required.",
            )
        else:
            yield finding
