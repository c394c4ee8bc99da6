"""Rows that name a part and a sum of money, with no header to say what the sum is."""

import re
from collections.abc import Iterator
from decimal import Decimal

from contracts.domain.terms import Doubt, Scope, Term
from contracts.domain.text import Cell, DocumentText, Span
from contracts.domain.values import Field, Price, Tier
from contracts.extraction.money import parse_money
from contracts.extraction.price_lists.columns import Cells, distinct, is_code, piece_of
from contracts.extraction.price_lists.headings import SUM_OF_MONEY
from contracts.extraction.price_lists.remarks import READER

_JUST_ONE = re.compile(r"(?:qty|quantity)\.?:? ?1|1 ?(?:pc|ea|each)", re.IGNORECASE)
_UNLABELLED = "No heading says whether this is the price of one unit."
_FEWEST_CELLS = 3
_LONE_ROW = re.compile(r"^\S.{2,60}?   .{1,200}$", re.MULTILINE)
_RUN = re.compile(r"\S+(?: \S+)*")
_DRAWING = re.compile(r"\S.{0,60}\.(?:ste?p|stl|ige?s|dxf|dwg|sldprt|3mf|obj|zip)", re.IGNORECASE)


def lone_rows(document: DocumentText) -> Iterator[Cells]:
    """A printed web page sets its rows among menus, so they make no table."""
    for clause in document.clauses:
        for line in () if clause.quoted else _LONE_ROW.finditer(document.quote(clause.span)):
            whole = Cell(Span(*(clause.span.start + at for at in line.span())), line[0])
            yield [piece_of(whole, *run.span()) for run in _RUN.finditer(line[0])]


def unlabelled_price(document: DocumentText, row: Cells) -> Iterator[Term]:
    """At a quantity of one, a unit price and a total are the same. Any other is asked about."""
    cells = distinct(row)
    if len(cells) < _FEWEST_CELLS or not (
        is_code(cells[0].text) or _DRAWING.fullmatch(cells[0].text)
    ):
        return
    sums = [(cell, parse_money(cell.text)) for cell in cells[1:] if SUM_OF_MONEY.search(cell.text)]
    prices = {
        cell.span: Price((Tier(Decimal(0), found[0]),), found[1])
        for cell, found in sums
        if found and found[0]
    }
    if not prices:
        return
    ones = [cell for cell in cells if _JUST_ONE.fullmatch(cell.text)]
    first, *others = dict.fromkeys(prices.values())
    sure = bool(ones) and not others
    evidence = tuple(map(document.evidence, (*prices, *(cell.span for cell in (*ones, cells[0])))))
    yield Term(
        Field.PRICE,
        first,
        evidence,
        as_written=evidence[0].quote,
        scope=Scope(parts=(cells[0].text,)),
        confidence=0.7 if sure else 0.4,
        doubt=None if sure else Doubt.UNCLEAR,
        reason="" if sure else _UNLABELLED,
        alternatives=tuple(others),
        reader=READER,
    )
