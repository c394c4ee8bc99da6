"""One price list in each format that suppliers send, and what is read from it, as short text."""

import csv
import io

from contracts.domain.values import Price
from contracts.domain.wording import describe
from contracts.ingest import ingest
from contracts.reading import read_document
from tests.support.documents import placed_pdf
from tests.support.sheets import workbook

FORMATS = ("csv", "xlsx", "txt", "pdf")


def cells_of(listing):
    """Rows with " | " between cells. A line with none runs across the table."""
    lines = [line.strip() for line in listing.strip().splitlines()]
    return [[cell.strip().replace("¦", "|") for cell in line.split("|")] for line in lines]


def saved_as(kind, listing):
    rows = cells_of(listing)
    if kind == "xlsx":
        return workbook({"Sheet1": [[cell or None for cell in row] for row in rows]})
    if kind == "csv":
        csv.writer(buffer := io.StringIO()).writerows(rows)
        return buffer.getvalue().encode()
    widths = [
        max(len(row[place]) for row in rows if len(row) > max(place, 1)) + 4
        for place in range(max(map(len, rows)))
    ]
    if kind == "txt":
        return "\n".join("".join(map(str.ljust, row, widths)).rstrip() for row in rows).encode()
    marks = [
        (40 + 6 * sum(widths[:place]), 60 + 15 * number, cell)
        for number, row in enumerate(rows)
        for place, cell in enumerate(row)
    ]
    return placed_pdf(marks, size=(max(600, 80 + 6 * sum(widths)), 800))


def terms_in(name, data):
    return read_document(ingest(name, data, render=False).document).terms


def summary(terms):
    """Lines such as "A-1 moq 100 units". A gated term ends in a question mark."""
    return sorted({_line(term) for term in terms})


def read(listing, kind="csv"):
    return summary(terms_in(f"list.{kind}", saved_as(kind, listing)))


def _line(term):
    scope = term.scope
    about = [scope.supplier, *scope.parts, *scope.places, term.starts, term.ends, term.field]
    return " ".join([*map(str, filter(None, about)), _value(term.value) if term.verified else "?"])


def _value(value):
    if not isinstance(value, Price):
        return describe(value)
    tiers = [f"{low.normalize():f}:{price.normalize():f}" for low, price in value.tiers]
    unit = value.unit not in (None, "unit") and f"per {value.unit}"
    return " ".join(filter(None, [*tiers, value.currency, unit, value.most and f"to {value.most}"]))
