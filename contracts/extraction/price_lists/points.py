"""Each price of an offer, with the quantity, currency and basis that go with it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from contracts.domain.text import Cell, Span
from contracts.extraction.money import currency_in
from contracts.extraction.price_lists import vocabulary
from contracts.extraction.price_lists.bands import Band, read_band
from contracts.extraction.price_lists.bases import Basis, selling_unit
from contracts.extraction.price_lists.context import Context, Said, currency_of
from contracts.extraction.price_lists.findings import quoted
from contracts.extraction.price_lists.groups import Group
from contracts.extraction.price_lists.layout import Cells, Column
from contracts.extraction.price_lists.offers import Offer
from contracts.extraction.price_lists.price_cells import Printed, read_prices, read_sum
from contracts.extraction.price_lists.vocabulary import Role, wording
from contracts.ingest.grids.numbers import DecimalMark

_DOLLARS = frozenset({"USD", "CAD", "AUD", "NZD", "MXN", "SGD", "HKD", "TWD"})
_SHARING_A_SIGN = {"USD": _DOLLARS, "JPY": frozenset({"JPY", "CNY"})}


class Point(NamedTuple):
    amounts: tuple[Decimal, ...]  # none: no figure; two: an ambiguous one
    cell: Cell
    band: Band | None
    bound: bool  # the band is a tier's, not just what was asked for
    currency: str | None
    basis: Basis
    spans: tuple[Span, ...]  # the price's cell, then the band's
    support: tuple[Span, ...]  # headings, and where the currency and basis are said
    doubt: str = ""


@dataclass(slots=True)
class PointReader:
    offer: Offer
    group: Group
    context: Context
    points: list[Point] = field(default_factory=list)

    def read(self, row: Cells, columns: Sequence[Column]) -> None:
        """Only the columns of the highest standing that this row fills are read."""
        filled = [each for each in columns if _is_filled(row[each.place])]
        if any(each.heading.serial or each.heading.band for each in filled):
            filled = [each for each in filled if each.heading.serial or each.heading.band]
        best = (
            max((each.heading.standing for each in filled), default=0) if len(filled) > 1 else None
        )
        seen = set()
        for column in filled:
            cell = row[column.place]
            if best in {None, column.heading.standing} and cell.span not in seen:
                seen.add(cell.span)
                self.points += self._points(row, column)
        if not filled:
            self._derive(row)

    def add_remark(self, cell: Cell, printed: Printed, column: Column) -> None:
        """A remark such as "£15 per 1000" is a further tier."""
        count = printed.basis.count if printed.basis else Decimal(1)
        amounts = self.context.amounts(cell, column.place, printed.digits, DecimalMark.POINT)
        first = self.points[0]
        each = tuple(amount / count * first.basis.count for amount in amounts)
        point = first._replace(
            amounts=each,
            cell=cell,
            band=Band(count, marked=True),
            bound=True,
            spans=(cell.span,),
            currency=printed.currency or first.currency,
        )
        self.points.append(point)

    def _points(self, row: Cells, column: Column) -> Iterator[Point]:
        cell = row[column.place]
        row_band, band_spans, bound, band_doubt = self._band(row, column)
        for printed in read_prices(cell) or (Printed(""),):
            currency, clash = self._currency(row, column, printed)
            basis = self._basis(cell, column, printed)
            code = currency.value if currency else None
            amounts = self.context.amounts(
                cell, column.place, printed.digits, _usual(printed, code, self.context)
            )
            if printed.stored:
                amounts = self.context.amounts(
                    Cell(cell.span, "", is_number=True), 0, printed.digits, None
                )
            said = [each.span for each in (currency, basis) if each]
            point = Point(
                tuple(amount for amount in amounts if amount),
                cell,
                printed.band or row_band,
                bound or printed.band is not None,
                code,
                basis.value if basis else Basis(),
                (cell.span, *(() if printed.band else band_spans)),
                (*(each.span for each in column.cells), *said),
            )
            yield point._replace(
                doubt=band_doubt or clash or self._doubt(row, column, point, basis is None)
            )

    def _band(self, row: Cells, column: Column) -> tuple[Band | None, tuple[Span, ...], bool, str]:
        """The band, its cells, whether it bounds a tier, and what is wrong with it."""
        if band := column.heading.band:
            return band, (column.cells[0].span,), True, ""
        serial = column.heading.serial
        for role in (Role.FROM, Role.QUANTITY, Role.MOQ, Role.TO):
            candidates = self.group.all(role)
            paired = [each for each in candidates if each.heading.serial == serial]
            source = next(
                (each for each in paired or candidates if _is_filled(row[each.place])), None
            )
            if source is None:
                continue
            cell = row[source.place]
            band = read_band(cell.text.partition(", ")[0], self.context.mark_of(cell, source.place))
            if band is None and role is Role.FROM:
                return (
                    None,
                    (cell.span,),
                    True,
                    f"The quantity {quoted(cell.text)} is not understood.",
                )
            if band is None:
                continue
            spans = (cell.span, *(each.span for each in source.cells))
            if role is Role.TO:
                return Band(None, band.high or band.low, marked=True), spans, True, ""
            band, upper = self._with_upper_bound(row, band)
            return band, (*spans, *upper), role is Role.FROM or band.marked, ""
        return None, (), False, ""

    def _with_upper_bound(self, row: Cells, band: Band) -> tuple[Band, tuple[Span, ...]]:
        for column in self.group.all(Role.TO)[:1]:
            cell = row[column.place]
            upper = read_band(cell.text, self.context.mark_of(cell, column.place))
            if upper and upper.low and not upper.marked:
                return band._replace(high=upper.low), (cell.span,)
        return band, ()

    def _currency(
        self, row: Cells, column: Column, printed: Printed
    ) -> tuple[Said[str] | None, str]:
        cell = row[column.place]
        beside = [
            each
            for each in row[max(0, column.place - 1) : column.place]
            if 0 < len(each.text) <= 3 and not each.text.isalnum()
        ]
        own = self.offer.cells.get(Role.CURRENCY)
        named = own and (
            currency_in(own.text) or (re.fullmatch("[A-Za-z]{3}", own.text) and own.text.upper())
        )
        found = [
            (printed.currency, cell),
            (named, own),
            (column.heading.currency, column.cells[-1] if column.cells else None),
            (currency_of(cell) if cell.number_format else None, cell),
            *((currency_in(each.text), each) for each in beside),
        ]
        said = [Said(code, where.span) for code, where in found if code and where]
        if not said:
            return self.context.currency, ""
        first = said[0]
        # A bare "$" is whichever dollar the list names.
        signed = not any(where and first.value[:2] in where.text.upper() for _, where in found)
        for other in [*said[1:], self.context.currency] if signed else ():
            if (
                other
                and other.value != first.value
                and other.value in _SHARING_A_SIGN.get(first.value, ())
            ):
                return other, ""
        if printed.currency and named and printed.currency != named:
            return first, f"The price is in {printed.currency}, but its row says {named}."
        return first, ""

    def _basis(self, cell: Cell, column: Column, printed: Printed) -> Said[Basis] | None:
        own = self.offer.cells.get(Role.UNIT)
        found = [
            (printed.basis, cell),
            (own and selling_unit(own.text), own),
            (column.heading.basis, column.cells[-1] if column.cells else None),
        ]
        said = [Said(basis, where.span) for basis, where in found if basis and where]
        if self.context.basis and not (printed.basis or column.heading.basis):
            said.append(self.context.basis)
        if not said:
            return None
        counted = next((each for each in said if each.value.count != 1), said[0])
        if printed.basis:
            counted = said[0]
        unit = counted.value.unit or next(
            (each.value.unit for each in said if each.value.unit), None
        )
        return Said(Basis(counted.value.count, unit), counted.span)

    def _doubt(self, row: Cells, column: Column, point: Point, bare: bool) -> str:
        heading, group = column.heading, self.group
        if column.guessed:
            return "No heading says whether this is the price of one unit."
        if heading.lead_time:
            return "The price depends on the lead time that is chosen."
        if (
            heading.band
            and not heading.band.marked
            and sum(bool(each.heading.band) for each in group.all(Role.PRICE)) == 1
        ):
            return f"The heading {quoted(column.cells[0].text)} may mean each, or all of them."
        if "{" in point.cell.formula and re.search(r"[*/]", point.cell.formula):
            return "A formula changes the prices that it looks up."
        for discount in group.all(Role.DISCOUNT) if heading.standing <= 0 else ():
            if re.search("[1-9]", row[discount.place].text):
                return (
                    f"A discount of {quoted(row[discount.place].text)} may still have to be taken "
                    "off."
                )
        if bare and not vocabulary.PER_ONE.match(heading.words):
            for pack in group.all(Role.PACK):
                if (
                    re.search(r"[2-9]|\d\d", row[pack.place].text)
                    and Role.QUANTITY not in group.columns
                ):
                    return "The list does not say whether the price is for one piece or one pack."
        return self._against_total(row, point) if len(group.all(Role.PRICE)) == 1 else ""

    def _against_total(self, row: Cells, point: Point) -> str:
        """A line total can show that a price is for a hundred or a thousand, and not say so."""
        line = self._line(row)
        if line and point.amounts and line[1]:
            ratio = point.amounts[0] / point.basis.count * line[0] / line[1]
            for count in (100, 1000):
                if abs(ratio / count - 1) < Decimal("0.02"):
                    return f"The line's total suggests that the price is for {count:,}."
        return ""

    def _line(self, row: Cells) -> tuple[Decimal, Decimal] | None:
        """The quantity asked for and the total for it."""
        quantity, total = self.group.first(Role.QUANTITY), self.group.first(Role.TOTAL)
        if not quantity or not total:
            return None
        band = read_band(
            row[quantity.place].text, self.context.mark_of(row[quantity.place], quantity.place)
        )
        printed = read_sum(row[total.place].text)
        amounts = printed and self.context.amounts(
            row[total.place], total.place, printed.digits, DecimalMark.POINT
        )
        return (band.low, amounts[0]) if band and band.low and amounts else None

    def _derive(self, row: Cells) -> None:
        """With a total and no price, the price can only be worked out, so it is asked about."""
        line = self._line(row)
        if line and line[1]:
            quantity, total = self.group.all(Role.QUANTITY)[0], self.group.all(Role.TOTAL)[0]
            currency, _ = self._currency(row, total, read_sum(row[total.place].text) or Printed(""))
            spans = (row[total.place].span, row[quantity.place].span)
            self.points.append(
                Point(
                    (round(line[1] / line[0], 8).normalize(),),
                    row[total.place],
                    Band(line[0]),
                    False,
                    currency and currency.value,
                    Basis(),
                    spans,
                    tuple(each.span for each in total.cells),
                    "The line gives only a total, so its unit price is worked out.",
                )
            )


def _is_filled(cell: Cell) -> bool:
    if "{" in cell.formula or cell.is_number or cell.text[:1].isdigit():
        return True
    return bool(cell.text) and (
        "*" in cell.text
        or "__" in cell.text
        or not (vocabulary.NOTHING.match(wording(cell.text[:20])) or cell.text.startswith("="))
    )


def _usual(printed: Printed, currency: str | None, context: Context) -> DecimalMark | None:
    """How to take "1,250" or "1.250" when nothing else in the list settles it."""
    if currency in vocabulary.COMMA_CURRENCIES:
        return None
    return (
        DecimalMark.POINT
        if "." in printed.digits or printed.currency or not context.sheet
        else None
    )
