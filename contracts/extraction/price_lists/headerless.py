"""Rows that name a part and a sum of money, with no header to say what the sum is."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import takewhile

from contracts.domain.terms import Doubt, Scope, Term
from contracts.domain.text import Cell, DocumentText, Span
from contracts.domain.values import Field, Price, Tier
from contracts.extraction.money import parse_money
from contracts.extraction.price_lists.columns import Cells, distinct, is_code, piece_of
from contracts.extraction.price_lists.headings import SUM_OF_MONEY
from contracts.extraction.price_lists.offers import DRAWING, is_sum_or_charge
from contracts.extraction.price_lists.price_cells import read_sum
from contracts.extraction.price_lists.remarks import READER

_JUST_ONE = re.compile(r"(?:qty|quantity)\.?:? ?1|1 ?(?:pc|ea|each)", re.IGNORECASE)
_UNLABELLED = "No heading says whether this is the price of one unit."
_FEWEST_CELLS = 3
_LONE_ROW = re.compile(r"^\S.{2,60}?   .{1,200}$", re.MULTILINE)
_RUN = re.compile(r"\S+(?: \S+)*")
_DRAWING_SUFFIX = re.compile(r"\.(?:ste?p|stl|ige?s|dxf|dwg|sldprt|3mf|obj)\b", re.IGNORECASE)
_LONGEST_ENTRY = 1_200  # characters


def lone_rows(document: DocumentText) -> Iterator[Cells]:
    """A printed web page sets its rows among menus, so they make no table."""
    for clause in document.clauses:
        for line in () if clause.quoted else _LONE_ROW.finditer(document.quote(clause.span)):
            whole = Cell(Span(*(clause.span.start + at for at in line.span())), line[0])
            yield [piece_of(whole, *run.span()) for run in _RUN.finditer(line[0])]


def drawing_entries(document: DocumentText) -> Iterator[Cells]:
    """An instant quote names each uploaded file, and gives its price some menus further down."""
    text = document.text
    for suffix in _DRAWING_SUFFIX.finditer(text):
        start = text.rfind("\n", 0, suffix.start()) + 1
        runs = _RUN.finditer(text, max(start, suffix.start() - 200), suffix.end() + _LONGEST_ENTRY)
        name, *rest = [Cell(Span(*run.span()), run[0]) for run in runs if run.end() >= suffix.end()]
        own = takewhile(lambda cell: not (DRAWING.match(cell.text) or is_sum_or_charge(cell)), rest)
        if DRAWING.fullmatch(name.text):
            yield [
                name,
                *(one for one in own if read_sum(one.text) or _JUST_ONE.fullmatch(one.text)),
            ]


def unlabelled_price(document: DocumentText, row: Cells) -> Iterator[Term]:
    """At a quantity of one, a unit price and a total are the same. Any other is asked about."""
    cells = distinct(row)
    is_coded = len(cells) >= _FEWEST_CELLS and is_code(cells[0].text)
    if not (is_coded or (cells and DRAWING.fullmatch(cells[0].text))):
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
