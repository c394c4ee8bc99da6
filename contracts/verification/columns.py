"""The sweep's net for price lists: a column whose unknown heading looks like a field."""

import re
from collections.abc import Iterator

from contracts.domain.text import Span, Table
from contracts.domain.values import Field
from contracts.extraction.price_lists.headings import read_heading

# Looser than the table reader's headings: any part of a word, in several languages.
_HEADINGS = {
    Field.PRICE: re.compile(r"pri[cxjs]|prei?s|pre[cçz]|cost|[cц]ена|cena|单价|単価|价格", re.I),
    Field.MOQ: re.compile(r"moq|min\w{0,6}\W{0,2}(?:ord|buy|pur|q)|mindest|起订", re.I),
    Field.LEAD_TIME: re.compile(
        r"lead\W?t|deliv\w{0,4}\W?(?:time|days|weeks)|lieferz|délai|交期", re.I
    ),
}
_OTHER_COLUMNS = re.compile(
    r"retail|msrp|total|\bext|cent(?:er|re)|code|list|\bid\b|group|date", re.I
)
_FIGURE = re.compile(r"\W{0,4}(?:[A-Z]{3} ?)?[\d.,]{0,12}[1-9]")
_HEAD_ROWS = 12
_LONGEST_HEADING = 40
_ROWS_TRIED = 50


def unread_columns(table: Table, absent: set[Field]) -> Iterator[tuple[Field, Span]]:
    """One heading for each of the `absent` fields that has a column of figures."""
    for field in sorted(_HEADINGS.keys() & absent):
        headings = (
            cell.span
            for place, row in enumerate(table.rows[:_HEAD_ROWS])
            for column, cell in enumerate(row)
            if len(cell.text) <= _LONGEST_HEADING
            and _HEADINGS[field].search(cell.text)
            and not _OTHER_COLUMNS.search(cell.text)
            and not cell.text[:1].isdigit()
            and read_heading(cell.text).role is None
            and _heads_figures(table, place, column)
        )
        if span := next(headings, None):
            yield field, span


def _heads_figures(table: Table, place: int, column: int) -> bool:
    below = [row[column].text for row in table.rows[place + 1 :][:_ROWS_TRIED] if row[column].text]
    return 2 * sum(bool(_FIGURE.match(text)) for text in below) > len(below)
