"""Each price of an offer, with the quantity, currency and basis that go with it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from contracts.domain.text import Cell, Span
from contracts.extraction.price_lists import vocabulary
from contracts.extraction.price_lists.bands import Band, read_band
from contracts.extraction.price_lists.bases import Basis
from contracts.extraction.price_lists.columns import Cells, Column
from contracts.extraction.price_lists.context import Context
from contracts.extraction.price_lists.findings import quoted
from contracts.extraction.price_lists.groups import Group
from contracts.extraction.price_lists.offers import Offer
from contracts.extraction.price_lists.price_cells import Printed, read_prices, read_sum
from contracts.extraction.price_lists.price_doubts import column_doubt, row_doubt, total_doubt
from contracts.extraction.price_lists.quoting import bases_for, combined, currency_for
from contracts.extraction.price_lists.vocabulary import Role, wording
from contracts.extraction.units import unit_of
from contracts.ingest.grids.numbers import DecimalMark, readings


class Reach(NamedTuple):
    """The quantities that a price is for."""

    band: Band | None = None
    spans: tuple[Span, ...] = ()
    bounds_a_tier: bool = False  # otherwise it is only what was asked for
    doubt: str = ""


class Point(NamedTuple):
    amounts: tuple[Decimal, ...]  # as printed; none: no figure; two: an ambiguous one
    cell: Cell
    reach: Reach
    currency: str | None
    basis: Basis
    support: tuple[Span, ...]  # headings, and where the currency and the basis are said
    doubt: str = ""
    headed: bool = False  # its band is its column's heading


@dataclass(frozen=True, slots=True)
class PointReader:
    offer: Offer
    group: Group
    context: Context

    def read(self, columns: Sequence[Column]) -> list[Point]:
        points: list[Point] = []
        for row in self.offer.rows:
            chosen = self._chosen(row, columns)
            points += [point for column in chosen for point in self._points(row, column)]
            points += [] if chosen else self._from_total(row)
        remarked = [(note, tier) for note in self.offer.notes if (tier := remarked_tier(note))]
        return points and points + [self._from_remark(*each, points[0]) for each in remarked]

    def _chosen(self, row: Cells, columns: Sequence[Column]) -> list[Column]:
        """Of the price columns that this row fills, those of the highest standing."""
        filled = list(
            {row[each.place].span: each for each in columns if _is_filled(row[each.place])}.values()
        )
        filled = [
            each for each in filled if not (each.heading.serial and self._is_unused(row, each))
        ]
        if len(filled) < 2:
            return filled
        tiers = [each for each in filled if each.heading.serial or each.heading.band]
        if len(tiers) == 1 and _is_for_a_batch(tiers[0], columns):
            return [each for each in filled if each not in tiers]
        if tiers and Role.QUANTITY in self.group.columns:
            # The other is the price at the quantity that was asked for.
            filled = [each for each in filled if each in tiers or each.heading.puzzling]
        ranks = [each.heading.standing[: 1 if tiers else 2] for each in filled]
        return [each for each, rank in zip(filled, ranks, strict=True) if rank == max(ranks)]

    def _is_unused(self, row: Cells, column: Column) -> bool:
        """An export fills its spare tiers with zeros."""
        count = _partner(column, [*self.group.all(Role.FROM), *self.group.all(Role.QUANTITY)])
        texts = row[column.place].text + (row[count.place].text if count else "1")
        return column.heading.serial != "1" and "0" in texts and not re.search("[1-9]", texts)

    def _points(self, row: Cells, column: Column) -> Iterator[Point]:
        cell, reach = row[column.place], self._reach(row, column)
        doubt = reach.doubt or column_doubt(column, self.group)
        for printed in read_prices(cell) or (Printed(""),):
            currency, clash = currency_for(printed, row, column, self.offer, self.context)
            bases = bases_for(printed, cell, column, self.offer, self.context)
            code, basis = currency.value if currency else None, combined(bases)
            amounts = self._amounts(printed, cell, column, code)
            said = [each.span for each in (currency, *bases) if each]
            bare = not (bases or reach.bounds_a_tier)
            yield Point(
                amounts,
                cell,
                Reach(printed.band, (), True) if printed.band else reach,
                code,
                basis,
                (*(each.span for each in column.cells), *said),
                doubt
                or clash
                or row_doubt(row, column, self.group, bare=bare)
                or total_doubt(amounts, basis, self._line(row)),
                headed=column.heading.band is not None,
            )

    def _amounts(
        self, printed: Printed, cell: Cell, column: Column, currency: str | None
    ) -> tuple[Decimal, ...]:
        """Where the list settles nothing, 1.250 has decimals and $1,250 has thousands."""
        if printed.stored:
            return tuple(filter(None, readings(printed.digits)[:1]))
        anglo = "." in printed.digits or printed.currency or not self.context.sheet
        usual = DecimalMark.POINT if anglo and currency not in vocabulary.COMMA_CURRENCIES else None
        return tuple(filter(None, self.context.amounts(cell, column.place, printed.digits, usual)))

    def _reach(self, row: Cells, column: Column) -> Reach:
        if column.heading.band:
            return Reach(column.heading.band, (column.cells[0].span,), True)
        for role in (Role.FROM, Role.QUANTITY, Role.MOQ, Role.TO):
            source = _partner(column, self.group.all(role))
            if source is None or self._is_base_price(column, source):
                continue
            if not _is_filled(cell := row[source.place]) or not re.search(r"\d", cell.text):
                if (
                    column.heading.serial
                    and source.heading.serial
                    and len(self.group.all(role)) > 1
                ):
                    return Reach(doubt="One tier has a price and no quantity.")
                if not _is_filled(cell):
                    continue
            band, spans = (
                self._band(row, source),
                (cell.span, *(each.span for each in source.cells)),
            )
            if band is None and role is Role.FROM and unit_of(cell.text) != "unit":
                return Reach(
                    None, spans, True, f"The quantity {quoted(cell.text)} is not understood."
                )
            if band and role is Role.TO:
                return Reach(Band(None, band.high or band.low, marked=True), spans, True)
            if band:
                reach = Reach(band, spans, role is Role.FROM or band.marked)
                if vocabulary.ACCUMULATED.match(source.heading.words) and len(self.offer.rows) > 1:
                    return reach._replace(
                        doubt="The tiers go by volume over time, not by order line."
                    )
                return self._with_upper_bound(row, column, reach, band)
        return Reach()

    def _is_base_price(self, column: Column, source: Column) -> bool:
        """It stands before a break's quantity, which has a price of its own after it."""
        later = any(each.place > source.place for each in self.group.all(Role.PRICE))
        is_lone_break = source.role is Role.FROM and len(self.group.all(Role.FROM)) == 1
        return (
            is_lone_break
            and column.place < source.place
            and later
            and "break" in source.heading.words
        )

    def _with_upper_bound(self, row: Cells, column: Column, reach: Reach, band: Band) -> Reach:
        source = _partner(column, self.group.all(Role.TO))
        upper = self._band(row, source) if source else None
        if source is None or upper is None or upper.marked or not upper.low:
            return reach
        spans = (*reach.spans, row[source.place].span)
        return reach._replace(band=band._replace(high=upper.low), spans=spans)

    def _band(self, row: Cells, column: Column) -> Band | None:
        cell = row[column.place]
        return read_band(cell.text.partition(", ")[0], self.context.mark_of(cell, column.place))

    def _line(self, row: Cells) -> tuple[Decimal, Decimal] | None:
        """The quantity that was asked for, and the total for it."""
        quantity, total = self.group.first(Role.QUANTITY), self.group.first(Role.TOTAL)
        printed = read_sum(row[total.place].text) if total else None
        if not (quantity and total and printed):
            return None
        band = self._band(row, quantity)
        amounts = self.context.amounts(
            row[total.place], total.place, printed.digits, DecimalMark.POINT
        )
        return (band.low, amounts[0]) if band and band.low and any(amounts) else None

    def _from_total(self, row: Cells) -> Iterator[Point]:
        if line := self._line(row):
            count, amount = line
            quantity, total = self.group.all(Role.QUANTITY)[0], self.group.all(Role.TOTAL)[0]
            printed = read_sum(row[total.place].text) or Printed("")
            currency, _ = currency_for(printed, row, total, self.offer, self.context)
            yield Point(
                (Decimal(f"{amount / count:.8g}"),),
                row[total.place],
                Reach(Band(count), (row[quantity.place].span,)),
                currency.value if currency else None,
                Basis(),
                tuple(each.span for each in total.cells),
                ""
                if count == 1
                else "The line gives only a total, so its unit price is worked out.",
            )

    def _from_remark(self, note: Cell, printed: Printed, first: Point) -> Point:
        size = printed.basis.size if printed.basis else Decimal(1)
        amounts = self.context.amounts(note, -1, printed.digits, DecimalMark.POINT)
        return first._replace(
            amounts=tuple(amount / size * first.basis.size for amount in amounts if amount),
            cell=note,
            reach=Reach(Band(size, marked=True), (), True),
            currency=printed.currency,
        )


def remarked_tier(note: Cell) -> Printed | None:
    """A remark such as "£15 per 1000" is a further tier."""
    printed = read_sum(note.text)
    counted = printed and printed.currency and printed.basis and printed.basis.size > 1
    return printed if counted else None


def _is_for_a_batch(column: Column, prices: Sequence[Column]) -> bool:
    """As "Price for 10 boards" is, where no other heading is a tier."""
    band = column.heading.band
    alone = sum(each.heading.band is not None for each in prices) == 1
    return bool(band and alone and not band.marked and " for " in column.heading.words)


def _partner(price: Column, candidates: Sequence[Column]) -> Column | None:
    """The column with the price's own number, or else the nearest on its left."""
    same = [
        each for each in candidates if each.heading.serial == price.heading.serial
    ] or candidates
    repeated = [each for each in same if each.label == same[0].label and each.place < price.place]
    return repeated[-1] if repeated else next(iter(same), None)


def _is_filled(cell: Cell) -> bool:
    if "{" in cell.formula or cell.text[:1].isdigit() or "**" in cell.text or "__" in cell.text:
        return True
    return not vocabulary.NOTHING.match(wording(cell.text[:20])) or "[" in cell.text
