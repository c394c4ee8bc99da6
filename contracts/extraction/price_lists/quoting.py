"""The currency and the basis of one price, from the nearest words that give them."""

import re
from decimal import Decimal

from contracts.domain.text import Cell
from contracts.extraction.money import currency_in
from contracts.extraction.price_lists import vocabulary
from contracts.extraction.price_lists.bases import Basis
from contracts.extraction.price_lists.columns import Cells, Column
from contracts.extraction.price_lists.context import Context, Said, currency_of
from contracts.extraction.price_lists.offers import Offer
from contracts.extraction.price_lists.price_cells import Printed
from contracts.extraction.price_lists.vocabulary import Role

_SHARING_A_SIGN = {"USD": vocabulary.DOLLARS, "JPY": frozenset({"JPY", "CNY"})}


def currency_for(
    printed: Printed, row: Cells, column: Column, offer: Offer, context: Context
) -> tuple[Said[str] | None, str]:
    """The currency, and what is wrong with it."""
    cell, own = row[column.place], offer.cells.get(Role.CURRENCY)
    named = _code_in(own) if own else None
    before = row[column.place - 1] if column.place else cell
    sources = [
        (printed.currency, cell),
        (named, own),
        *((column.heading.currency, each) for each in column.cells if currency_of(each)),
        (currency_of(cell) if cell.number_format else None, cell),
        (currency_of(before) if len(before.text) == 1 else None, before),  # a sign set apart
    ]
    found = [(Said(code, where.span), where) for code, where in sources if code and where]
    if not found:
        return context.currency, ""
    first, where = found[0]
    if first.value[:2] not in where.text.upper():  # a bare "$" is whichever dollar is named
        for other in (*(said for said, _ in found), context.currency):
            if other and other.value in _SHARING_A_SIGN.get(first.value, frozenset()) - {
                first.value
            }:
                return other, ""
    if named and named != first.value:
        return first, f"The price is in {first.value}, but its row says {named}."
    return first, ""


def _code_in(cell: Cell) -> str | None:
    return (
        cell.text.upper()
        if re.fullmatch("[A-Za-z]{3}", cell.text) and not currency_in(cell.text)
        else currency_in(cell.text)
    )


def bases_for(
    printed: Printed, cell: Cell, column: Column, offer: Offer, context: Context
) -> list[Said[Basis]]:
    """All that is said of the basis, the nearest first."""
    if printed.basis:
        return [Said(printed.basis, cell.span)]
    said = offer.bases
    if column.heading.basis:
        return [*said, Said(column.heading.basis, column.cells[-1].span)]
    return [*said, context.basis] if context.basis and Role.PER not in offer.cells else said


def combined(bases: list[Said[Basis]]) -> Basis:
    """A row may give the unit in one column, and how many of it a price buys in another."""
    sizes = [each.value.size for each in bases if each.value.size != 1]
    units = [each.value.unit for each in bases if each.value.unit]
    return Basis(sizes[0] if sizes else Decimal(1), units[0] if units else None)
