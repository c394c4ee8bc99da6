"""Text whose cells are separated by commas, semicolons, tabs or bars."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

from contracts.domain.errors import BadInputError
from contracts.ingest.decoding import Decoded
from contracts.ingest.grids.model import Grid, GridCell, rectangle

_DELIMITERS = "\t;,|"  # ties go to the one that is least likely inside a cell
_SAMPLE = 100_000
_DECLARATION = re.compile(r'"?sep=(.)"?[^\r\n]{0,99}(?=[\r\n])', re.IGNORECASE)
_TEXT_GUARD = re.compile(r"""="([^"]*)"|'('*\s*[=+\-@].*)""", re.DOTALL)


def read_delimited(decoded: Decoded) -> Grid:
    text = decoded.text
    if declared := _DECLARATION.match(text):
        text = text[declared.end() :]
    delimiter = declared[1] if declared else find_delimiter(text)
    cell = lru_cache(maxsize=100_000)(_cell)  # a long table repeats few values
    rows = rectangle(list(map(cell, record)) for record in _records(text, delimiter))
    notices = (
        (f"its encoding is not marked, and was taken to be {decoded.encoding}",)
        if decoded.guessed
        else ()
    )
    return Grid("", rows, delimiter=delimiter, notices=notices)


def find_delimiter(text: str) -> str:
    """The separator that gives the most lines the same number of cells."""
    sample = text[:_SAMPLE]
    candidates = f",{_DELIMITERS}"  # the comma comes first for a text with no separator at all
    return max(candidates, key=lambda delimiter: _regularity(sample, delimiter))


def _regularity(sample: str, delimiter: str) -> tuple[float, int]:
    lines = io.StringIO(sample, newline="")
    records = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    widths = Counter(len(record) for record in records if len(record) > 1)
    if not widths:
        return 0, 0
    # A wrong separator leaves the right one's quotation marks, or the right one, in the cells.
    stray = sum(any('"' in cell or "\t" in cell for cell in record) for record in records)
    regular = max(widths.values())
    score = regular + (widths.total() - regular) / 2 - stray / 4
    return score, -_DELIMITERS.index(delimiter)


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    # The sentinel comes out as a record of its own unless a quotation mark is still open.
    lines = io.StringIO(text + "\n\x00", newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    row = 0
    try:
        for row, record in enumerate(reader, 1):
            if record == ["\x00"]:
                return
            if record and record[-1].endswith("\x00"):
                raise BadInputError(f"row {row} opens a quotation mark that is never closed")
            yield record
    except csv.Error as error:
        cause = "has an overlong cell, or a quotation mark that is never closed"
        raise BadInputError(f"row {row + 1} {cause}") from error


def _cell(field: str) -> GridCell:
    """Undo the two ways of keeping text from being taken for a number or a formula."""
    text = field.strip()
    if guarded := _TEXT_GUARD.fullmatch(text):
        text = guarded[1] or guarded[2] or ""
    return GridCell(text)
