"""Writes laid-out pages into a draft, noting the offsets of every word."""

import re
from collections.abc import Sequence
from itertools import pairwise

from contracts.domain.text import Cell, Span, Table, Word
from contracts.ingest.characters import Hyphenation
from contracts.ingest.draft import Block, Draft
from contracts.ingest.pdf.layout import Item, PrintedLine
from contracts.ingest.pdf.marks import Token, is_wide
from contracts.ingest.pdf.ruled import RuledCell, RuledTable
from contracts.ingest.structure.blocks import find_blocks
from contracts.ingest.structure.furniture import body_of, find_furniture
from contracts.ingest.structure.lines import Line, Run, is_rule
from contracts.ingest.structure.markers import read_marker
from contracts.ingest.structure.prose_tables import as_paragraphs

_WIDE_SPACE = "   "
_CONTINUED = re.compile(r"(?i).{0,80}\bcont(?:inued|'d|\.)(?: (?:on|from) .{0,20})?[).]{0,2}")


class Assembly:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._pages: list[list[Line | Table]] = []
        self.words: list[Word] = []

    def add_page(self, items: Sequence[Item]) -> Span:
        start = self._draft.length
        written: list[Line | Table] = []
        for item in items:
            if isinstance(item, RuledTable):
                written.append(self._write_table(item))
            elif item.tokens and not is_rule((line := self._write_line(item)).text):
                written.append(line)
        self._pages.append(written)
        return Span(start, self._draft.write("\n").end)

    def finish(self) -> None:
        lines = [list(map(_as_line, page)) for page in self._pages]
        furniture = find_furniture(lines)
        self._draft.skipped += [
            item.span for page in self._pages for item in page if id(item) in furniture
        ]
        body: list[Line | Table] = []
        for page in self._pages:
            rest = self._carried_on(body, body_of(page, furniture, is_first=not body))
            body += rest
        blocks: list[Block] = []
        ruled = {id(item) for item in body if isinstance(item, Table)}
        for block in find_blocks(body):
            paragraphs = (
                as_paragraphs(block) if isinstance(block, Table) and id(block) in ruled else []
            )
            blocks += paragraphs or [block]
        self._draft.blocks += blocks

    def _carried_on(self, body: list[Line | Table], page: list[Line | Table]) -> list[Line | Table]:
        """If the page opens with the rest of the table that ends `body`, join the two there."""
        after = int(bool(body) and _says_continued(body[-1]))
        before = int(bool(page) and _says_continued(page[0]))
        if len(body) <= after or len(page) <= before:
            return page
        first, rest = body[-1 - after], page[before]
        if not (isinstance(first, Table) and isinstance(rest, Table)):
            return page
        if not (whole := _joined(first, rest)):
            return page
        self._draft.skipped += [note.span for note in (*body[len(body) - after :], *page[:before])]
        body[-1 - after :] = [whole]
        return page[before + 1 :]

    def _write_line(self, printed: PrintedLine) -> Line:
        if printed.gap and self._draft.length:
            self._draft.write("\n")
        start = self._draft.length
        text, runs = self._spell(printed.tokens, printed.unit)
        self._draft.write(text + "\n")
        return Line(
            text,
            runs,
            start,
            gap=printed.gap,
            full=printed.full,
            bold=all(token.bold for token in printed.tokens),
            in_margin=printed.in_margin,
            opens_page=printed.opens_column,
        )

    def _spell(self, tokens: Sequence[Token], unit: float) -> tuple[str, tuple[Run, ...]]:
        """The text of a line that is about to be written, and its runs. Notes its words."""
        offset, text = self._draft.length, ""
        runs: list[Run] = []
        opener, run_start = tokens[0], 0
        last = opener
        for token in tokens:
            if text and not token.joins:
                if is_wide(last, token):
                    runs.append(Run(run_start, len(text), opener.left / unit, last.right / unit))
                    text += _WIDE_SPACE
                    opener, run_start = token, len(text)
                else:
                    text += " "
            start = offset + len(text)
            text += token.text
            self.words.append(
                Word(start, offset + len(text), token.page, *token.box, token.confidence)
            )
            last = last if token.joins else token
        return text, (*runs, Run(run_start, len(text), opener.left / unit, last.right / unit))

    def _write_table(self, table: RuledTable) -> Table:
        start = self._draft.write("\n").end
        cells: dict[RuledCell, Cell] = {}
        for row in table.rows:
            for index, cell in enumerate(row):
                if cell not in cells:
                    cells[cell] = self._write_cell(cell)
                self._draft.write("\n" if index == len(row) - 1 else "\t")
        rows = tuple(tuple(cells[cell] for cell in row) for row in table.rows)
        return Table(Span(start, self._draft.length - 1), rows)

    def _write_cell(self, cell: RuledCell) -> Cell:
        start = self._draft.length
        pieces = []
        for index, tokens in enumerate(cell.lines):
            if index:
                self._draft.write("\n")
            pieces.append(self._spell(tokens, 1)[0])
            self._draft.write(pieces[-1])
        return Cell(Span(start, self._draft.length), "\n".join(pieces))


def _as_line(item: Line | Table) -> Line:
    """In the search for furniture, a table counts as one unfinished line that never recurs."""
    if isinstance(item, Line):
        return item
    return Line(f"table{item.span.start}", (Run(0, 0, 0, 0),), item.span.start, gap=True)


def _says_continued(item: Line | Table) -> bool:
    return isinstance(item, Line) and bool(_CONTINUED.fullmatch(item.text))


def _joined(first: Table, rest: Table) -> Table | None:
    if len(first.rows[0]) != len(rest.rows[0]):
        return None
    repeated = 0
    for header, row in zip(first.rows, rest.rows, strict=False):
        if [cell.text.split() for cell in header] != [cell.text.split() for cell in row]:
            break
        repeated += 1
    opening = {cell for cell in rest.rows[0] if cell.text}
    is_new_header = len(opening) > 1 and not _has_figures(rest.rows[0])
    if not repeated and is_new_header and _has_figures(first.rows[-1]):
        return None
    return Table(Span(first.span.start, rest.span.end), first.rows + rest.rows[repeated:])


def _has_figures(row: Sequence[Cell]) -> bool:
    return any(re.search(r"[\d*]", cell.text) for cell in row)


def mend_hyphens(pages: Sequence[Sequence[Item]]) -> None:
    """Move the second half of each broken word up to its first. It keeps its own box."""
    lines = [item for page in pages for item in page if isinstance(item, PrintedLine)]
    hyphenation = Hyphenation(token.text for line in lines for token in line.tokens)
    body = [line for line in lines if not line.in_margin]
    turns = [pair for pair in pairwise(body) if pair[0].tokens[0].page < pair[1].tokens[0].page]
    for line, following in (*turns, *pairwise(lines)):
        if not (line.tokens and following.tokens) or not _is_broken(line, following):
            continue
        head, tail = line.tokens[-1], following.tokens[0]
        if not hyphenation.keeps_hyphen(head.text[:-1], tail.text):
            line.tokens[-1] = head._replace(text=head.text[:-1])
        line.tokens.append(following.tokens.pop(0)._replace(joins=True))
        following.gap &= head.page != tail.page


def _is_broken(line: PrintedLine, following: PrintedLine) -> bool:
    head, tail = line.tokens[-1], following.tokens[0]
    if not (head.text.endswith("-") and head.text[-2:-1].isalpha() and tail.text[0].isalnum()):
        return False
    is_next = not following.gap or following.opens_column
    if head.page != tail.page:
        is_next = tail.text[0].islower()
    return is_next and line.is_plain and following.is_plain and not read_marker(tail.text)
