"""An offer's findings as terms, with their scope, dates and evidence."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from contracts.domain.terms import Doubt, Scope, Term
from contracts.domain.text import Cell, DocumentText, Evidence, Span
from contracts.extraction.dates import parse_date
from contracts.extraction.price_lists import vocabulary
from contracts.extraction.price_lists.context import Context
from contracts.extraction.price_lists.findings import Finding, quoted
from contracts.extraction.price_lists.groups import Group
from contracts.extraction.price_lists.limits import incoterm_in
from contracts.extraction.price_lists.offer_limits import limit_findings
from contracts.extraction.price_lists.offers import ON_PRICE, Offer
from contracts.extraction.price_lists.points import PointReader, remarked_tier
from contracts.extraction.price_lists.remarks import READER, Caption
from contracts.extraction.price_lists.tiers import price_finding
from contracts.extraction.price_lists.vocabulary import Role, wording
from contracts.extraction.prose.periods import Period

_DATED = (Role.STARTS, Role.ENDS, Role.PERIOD)
_SURE, _GUESSED_PARTS, _DOUBTED = 0.97, 0.8, 0.4


@dataclass(slots=True)
class TermMaker:
    """Reads the offers of one group of columns."""

    document: DocumentText
    group: Group
    context: Context
    caption: Caption
    day_first: bool | None
    _evidence: dict[Span, Evidence] = field(default_factory=dict)

    def terms(self, offer: Offer) -> Iterator[Term]:
        scope, period = self.scope(offer), self._period(offer)
        cells = (
            *offer.naming[:1],
            self.group.supplier,
            *map(offer.cells.get, (Role.SUPPLIER, *_DATED)),
        )
        cited = (*(cell.span for cell in cells if cell), *self.caption.spans)
        for year, finding in self._prices(offer):
            if not (finding.value or offer.naming or finding.doubt is Doubt.REDACTED):
                continue  # the boxes of a form: no part, and no figure
            yield self._term(finding, scope, _whole_year(year) if year else period, cited)
        for finding in limit_findings(offer, self.group, self.context):
            yield self._term(finding, scope, period, cited)

    def delivery_terms(self) -> list[Term]:
        """From a heading such as "Unit price FOB Shenzhen"."""
        cells = (cell for column in self.group.all(Role.PRICE) for cell in column.cells)
        found = {finding.value: finding for cell in cells for finding in incoterm_in(cell)}
        return [self._term(each, Scope(), Period(), ()) for each in found.values()]

    def scope(self, offer: Offer) -> Scope:
        supplier = self.group.supplier or offer.cells.get(Role.SUPPLIER)
        places = self.caption.places
        if site := offer.cells.get(Role.SITE):
            places = () if vocabulary.EVERYWHERE.match(wording(site.text)) else (site.text,)
        names = offer.codes or tuple(filter(None, [offer.description]))
        if names and vocabulary.EVERY_PART.match(wording(names[0])):
            names = ()
        return Scope(
            supplier=" ".join(supplier.text.split()) if supplier else None,
            parts=names[:1] or self.caption.parts,
            places=places,
            also_called=names[1:],
            description=offer.description if offer.codes and names else "",
        )

    def _term(
        self, finding: Finding, scope: Scope, period: Period, cited: tuple[Span, ...]
    ) -> Term:
        if period.unclear:
            finding = finding.doubted("The dates for which it holds are ambiguous or unclear.")
        evidence = tuple(map(self._cite, dict.fromkeys((*finding.spans, *cited))))
        guessed = any(each.guessed for each in self.group.naming)
        return Term(
            finding.field,
            finding.value,
            evidence,
            as_written=evidence[0].quote,
            scope=scope,
            starts=period.starts,
            ends=period.ends,
            season=period.season,
            confidence=_DOUBTED if finding.doubt else _GUESSED_PARTS if guessed else _SURE,
            doubt=finding.doubt,
            reason=finding.reason,
            alternatives=finding.alternatives,
            reader=READER,
        )

    def _cite(self, span: Span) -> Evidence:
        if span not in self._evidence:
            self._evidence[span] = self.document.evidence(span)
        return self._evidence[span]

    def _period(self, offer: Offer) -> Period:
        first, last, named = map(offer.cells.get, _DATED)
        if named:
            year = re.fullmatch(r"20\d\d", named.text)
            return _whole_year(int(year[0])) if year else Period(unclear=True)
        if not (first or last):
            return self.caption.period
        cells = [cell if cell and not _is_open_ended(cell) else None for cell in (first, last)]
        starts, ends = (parse_date(cell.text, self.day_first) if cell else None for cell in cells)
        return Period(starts, ends, unclear=(starts, ends).count(None) > cells.count(None))

    def _prices(self, offer: Offer) -> Iterator[tuple[int | None, Finding]]:
        """A year in the heading dates a price only where other columns are for other years."""
        columns = self.group.all(Role.PRICE)
        years = list(dict.fromkeys(column.heading.year for column in columns)) or [None]
        reader = PointReader(offer, self.group, self.context)
        for year in years:
            if points := reader.read([each for each in columns if each.heading.year == year]):
                finding = price_finding(points, variants=len(offer.variants) > 1)
                for note in filter(_may_change_the_price, offer.notes):
                    finding = finding._replace(spans=(*finding.spans, note.span))
                    finding = finding.doubted(
                        f"A remark may change the price: {quoted(note.text)}."
                    )
                yield year if len(years) > 1 else None, finding


def _whole_year(year: int) -> Period:
    return Period(dt.date(year, 1, 1), dt.date(year, 12, 31))


def _may_change_the_price(note: Cell) -> bool:
    words = wording(note.text[:200])
    is_extra = vocabulary.EXTRAS.match(words) and not re.search(
        r" (?:price|each|per|percent) ", words
    )
    return bool(ON_PRICE.search(note.text)) and not (is_extra or remarked_tier(note))


def _is_open_ended(cell: Cell) -> bool:
    return "9999" in cell.text or not any(map(str.isdigit, cell.text))
