"""One figure of a schedule as a term: its value, its dates, and why it may be in doubt."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from contracts.domain.terms import Doubt, Scope, Term
from contracts.domain.text import Cell, DocumentText, Table
from contracts.domain.values import Field, Price, Quantity, Tier, Value, Volume, Window
from contracts.extraction.dates import add_months, find_dates, period_at
from contracts.extraction.durations import parse_duration
from contracts.extraction.measures import measure_at
from contracts.extraction.money import currency_in
from contracts.extraction.numbers import Dimension
from contracts.extraction.price_lists.bases import Basis, basis_in
from contracts.extraction.price_lists.findings import quoted
from contracts.extraction.price_lists.headings import read_heading
from contracts.extraction.price_lists.remarks import READER, Caption
from contracts.extraction.price_lists.vocabulary import Role
from contracts.extraction.prose.findings import CAPTIONED, UNSURE
from contracts.extraction.schedules.meanings import Figure, caption_of
from contracts.extraction.schedules.pieces import YEAR
from contracts.extraction.tokens import Kind, tokenize
from contracts.extraction.units import unit_at

VOLUMES = (Field.COMMITMENT, Field.CAPACITY)
_MONTHS = {Window.MONTH: 1, Window.QUARTER: 3, Window.YEAR: 12}
_NOT_BY_THE_CALENDAR = re.compile(
    r"\b(?:fiscal|fy|contract|rolling|agreement) ?(?:year|quarter|\d)", re.I
)
_ONWARD = re.compile(r"thereafter|beyond|after", re.I)
_SCALED = re.compile(r"\b000'?s?\b(?<!,000)|thousands|millions", re.I)
_LONGEST_QUOTE = 80


def doubted(term: Term, reason: str, doubt: Doubt = Doubt.UNCLEAR) -> Term:
    return replace(term, doubt=doubt, reason=reason, confidence=UNSURE)


@dataclass(frozen=True, slots=True)
class FigureReader:
    document: DocumentText
    table: Table
    caption: Caption
    dollar: str

    def term(self, figure: Figure) -> Term:
        if figure.field in (Field.PENALTY, Field.REBATE):
            reason = f"The schedule sets a {figure.field.value}, which a legal reviewer must read."
            return doubted(self._bare(figure), reason, Doubt.LEGAL)
        if any(token.kind is Kind.BLANK for token in tokenize(figure.cell.text)):
            reason = "The schedule's figures are redacted."
            return doubted(self._bare(figure), reason, Doubt.REDACTED)
        if figure.uncut:
            reason = "The rows of this schedule run together, and could not be told apart."
            return doubted(self._bare(figure), reason)
        label = " ".join(cell.text for cell in figure.labels)
        term, spanned = self._bare(figure), None
        if figure.periods:
            starts, ends, spanned = dates_of(figure.periods)
            term = replace(term, starts=starts, ends=ends)
        term = replace(term, value=_value(figure, label, figure.window or spanned, self.dollar))
        captions = map(self.document.quote, caption_of(self.document, self.table))
        problem = self._misfit() or _problem(figure, term, " ".join([label, *captions]), spanned)
        return doubted(term, problem) if problem else term

    def _bare(self, figure: Figure) -> Term:
        """All but the value."""
        names = [] if figure.uncut else [" ".join(cell.text.split()) for cell in figure.names]
        cells = (figure.cell, *figure.labels, *figure.names, *figure.periods)
        spans = [cell.span for cell in cells if cell.span.end > cell.span.start]
        spans += (*caption_of(self.document, self.table), *self.caption.spans)
        return Term(
            figure.field,
            None,
            tuple(map(self.document.evidence, dict.fromkeys(spans))),
            as_written=figure.cell.text[:_LONGEST_QUOTE],
            scope=Scope(
                parts=tuple(names[:1]) or self.caption.parts,
                places=self.caption.places,
                description=" ".join(names[1:]),
            ),
            starts=self.caption.period.starts,
            ends=self.caption.period.ends,
            confidence=CAPTIONED,
            reader=READER,
        )

    def _misfit(self) -> str:
        if self.table.quoted:
            return "The table stands in an earlier message that is quoted."
        roles = {read_heading(cell.text).role for cell in self.table.rows[0]}
        if roles & {Role.SUPPLIER, Role.SITE}:
            return "The schedule's figures may differ by supplier or site."
        return ""


def _problem(figure: Figure, term: Term, above: str, spanned: Window | None) -> str:
    is_volume = figure.field in VOLUMES
    if figure.periods and not term.starts:
        return f"The schedule gives no dates for {quoted(figure.periods[0].text)}."
    if is_volume and ((figure.periods and not spanned) or _is_fiscal(figure, above)):
        return "The schedule does not count by calendar years, quarters or months."
    if term.value is None:
        return f"The schedule says {quoted(figure.cell.text)}, which is not enough to plan with."
    if _SCALED.search(above) or any(read_heading(cell.text).puzzling for cell in figure.labels):
        return "A heading may change what the schedule's figures mean."
    if figure.field is Field.PRICE and any(read_heading(c.text).payable < 0 for c in figure.labels):
        return "The schedule gives a list price, which may not be the one that is paid."
    return ""


def _is_fiscal(figure: Figure, above: str) -> bool:
    """Printed dates settle what a "Contract Year" is."""
    periods = " ".join(cell.text for cell in figure.periods)
    return bool(_NOT_BY_THE_CALENDAR.search(periods or above)) and not find_dates(tokenize(periods))


def dates_of(periods: Sequence[Cell]) -> tuple[date | None, date | None, Window | None]:
    """Its first and last day, and the calendar window that it is, if it is one."""
    said = " ".join(cell.text for cell in periods)
    tokens, years = tokenize(said), re.findall(rf"(?<!\d){YEAR}(?!\d)", said)
    found = find_dates(tokens) or list(filter(None, (period_at(tokens, at) for at in range(2))))[:1]
    year = int(years[-1]) if years else None
    if found:
        starts, ends = found[0].earliest(year), found[-1].latest(year)
    elif len(years) == 1 and year and not re.search(r"quarter|month", said, re.I):
        starts, ends = date(year, 1, 1), date(year, 12, 31)
    else:
        return None, None, None
    if not (starts and ends and starts < ends):
        return None, None, None
    windows = (
        window
        for window, months in _MONTHS.items()
        if (starts.day, (starts.month - 1) % months) == (1, 0)
        and add_months(starts, months) - timedelta(days=1) == ends
    )
    return starts, None if _ONWARD.search(said) else ends, next(windows, None)


def _value(figure: Figure, label: str, window: Window | None, dollar: str) -> Value | None:
    text = figure.cell.text
    if figure.field is Field.LEAD_TIME:
        return parse_duration(text)
    measure = measure_at(tokens, 0) if (tokens := tokenize(text)) else None
    if not measure or measure.amount is None or measure.low is not None:
        return None
    if measure.dimension not in (Dimension.MONEY, Dimension.COUNT):
        return None
    is_sum = measure.dimension is Dimension.MONEY
    currency = measure.unit if is_sum else None if measure.unit else currency_in(label)
    currency = dollar if currency == "USD" and text.startswith("$") else currency
    if figure.field is Field.PRICE:
        size, unit = basis_in(text, any_unit=True) or basis_in(label, any_unit=True) or Basis()
        return Price((Tier(Decimal(0), measure.amount / size),), currency, unit, size)
    quantity = Quantity(
        measure.amount, None if currency else measure.unit or _unit(label), currency
    )
    if figure.field in VOLUMES:
        return Volume(quantity, window) if window else None
    return quantity


def _unit(label: str) -> str | None:
    tokens = tokenize(label)
    return next((found[0] for at in range(len(tokens)) if (found := unit_at(tokens, at))), None)
