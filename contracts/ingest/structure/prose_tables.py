"""Some contracts are laid out as a table: a caption on the left, its clause on the right."""

from contracts.domain.text import Cell, Span, Table
from contracts.ingest.draft import Paragraph
from contracts.ingest.structure.markers import read_marker

_SENTENCE_WORDS = 9


def as_paragraphs(table: Table, *, quoted: bool = False) -> list[Paragraph]:
    """A paragraph for each row, or none if the table holds data."""
    rows = [_own_cells(table, index) for index in range(len(table.rows))]
    labelled = [row[1:] if _is_number(row[0]) and len(row) > 1 else row for row in rows if row]
    if not labelled or max(map(len, labelled)) > 2:
        return []
    sentences = sum(len(row[-1].text.split()) >= _SENTENCE_WORDS for row in labelled)
    figures = sum(len(row) == 2 and any(map(str.isdigit, row[0].text)) for row in labelled)
    is_one_column = max(map(len, labelled)) == 1 and len(table.rows[0]) == 1
    is_numbered = all(read_marker(row[0].text + " A") for row in rows[1:] if row)
    is_prose = sentences * 3 >= len(labelled) and (figures * 2 < len(labelled) or is_numbered)
    if not (is_one_column or is_prose):
        return []
    return [paragraph for row in rows if row for paragraph in _paragraphs(row, quoted)]


def _own_cells(table: Table, index: int) -> list[Cell]:
    above = table.rows[index - 1] if index else ()
    return [cell for cell in dict.fromkeys(table.rows[index]) if cell.text and cell not in above]


def _is_number(cell: Cell) -> bool:
    marker = read_marker(cell.text)
    return marker is not None and marker.end == len(cell.text)


def _paragraphs(row: list[Cell], quoted: bool) -> list[Paragraph]:
    label = row[-2] if len(row) > 1 else None
    if label and len(label.text.split()) >= _SENTENCE_WORDS:
        return [Paragraph(cell.span, quoted=quoted) for cell in row]
    caption_end = label.span.end if label and not _is_number(label) else 0
    span = Span(row[0].span.start, row[-1].span.end)
    return [Paragraph(span, quoted=quoted, caption_end=caption_end)]
