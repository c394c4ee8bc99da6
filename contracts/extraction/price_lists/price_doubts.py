"""Why a figure in a price column may not be the price of one unit. A blank means no doubt."""

import re
from collections.abc import Sequence
from decimal import Decimal

from contracts.extraction.price_lists import vocabulary
from contracts.extraction.price_lists.bases import Basis
from contracts.extraction.price_lists.columns import Cells, Column
from contracts.extraction.price_lists.findings import quoted
from contracts.extraction.price_lists.groups import Group
from contracts.extraction.price_lists.vocabulary import Role

_ROUNDING = Decimal("0.02")
_SEVERAL = re.compile(r"[2-9]|\d\d")


def column_doubt(column: Column, group: Group) -> str:
    heading = column.heading
    tiers = sum(each.heading.band is not None for each in group.all(Role.PRICE))
    if column.guessed:
        return "No heading says whether this is the price of one unit."
    if heading.lead_time:
        return "The price depends on the lead time that is chosen."
    if heading.puzzling:
        return f"The heading {quoted(column.label)} may change what the figure means."
    if heading.band and not heading.band.marked and tiers == 1:
        return f"The heading {quoted(column.label)} may mean each, or all of them."
    if heading.band and vocabulary.ACCUMULATED.match(heading.words):
        return "The tiers go by volume over time, not by order line."
    return ""


def row_doubt(row: Cells, column: Column, group: Group, *, bare: bool) -> str:
    """`bare`: nothing says what one price buys."""
    formula = row[column.place].formula
    if "{" in formula and re.search(r"[*/]", formula):
        return "A formula changes the prices that it looks up."
    for discount in group.all(Role.DISCOUNT) if column.heading.payable <= 0 else ():
        if re.search("[1-9]", text := row[discount.place].text):
            return f"A discount of {quoted(text)} may still have to be taken off."
    counted = Role.QUANTITY in group.columns or Role.MOQ in group.columns
    packed = any(_SEVERAL.search(row[pack.place].text) for pack in group.all(Role.PACK))
    if packed and bare and not counted and not vocabulary.PER_ONE.match(column.heading.words):
        return "The list does not say whether the price is for one piece or one pack."
    return ""


def total_doubt(
    amounts: Sequence[Decimal], basis: Basis, line: tuple[Decimal, Decimal] | None
) -> str:
    """A line's quantity and total can show that its price is for a hundred or a thousand."""
    if line and amounts:
        quantity, total = line
        ratio = amounts[0] / basis.size * quantity / total
        for size in (100, 1000):
            if abs(ratio / size - 1) < _ROUNDING:
                return f"The line's total suggests that the price is for {size:,}."
    return ""
