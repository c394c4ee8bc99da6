"""The paragraphs and tables of a word processor or a web page, as they follow one another."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from contracts.ingest.draft import Draft
from contracts.ingest.grids import GridCell, Merge
from contracts.ingest.plain import write_plain
from contracts.ingest.structure.prose_tables import as_paragraphs
from contracts.ingest.writing import write_grid, write_paragraph, write_skipped

_LONGEST_TABBED_ROW = 200
_SIGNS = ("$", "US$", "£")  # those that are never written after their amount


@dataclass(slots=True)
class Inline:
    """A paragraph as it is gathered from its runs."""

    pieces: list[str] = field(default_factory=list)
    struck: list[str] = field(default_factory=list)
    has_light_type: bool = False

    @property
    def text(self) -> str:
        return "".join(self.pieces)

    def add(self, text: str, *, bold: bool = False, struck: bool = False) -> None:
        """Struck text is kept apart: an edit may stand in the middle of a number."""
        (self.struck if struck else self.pieces).append(text)
        self.has_light_type |= bool(text.strip()) and not (bold or struck)


class Flow:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self._tabbed: list[str] = []
        self._quoted = False

    def paragraph(self, inline: Inline, *, level: int | None = None, quoted: bool = False) -> None:
        text = inline.text.rstrip()
        is_row = "\t" in text.lstrip() and len(text) < _LONGEST_TABBED_ROW and level is None
        if not is_row or quoted != self._quoted:
            self.flush()
        self._quoted = quoted
        if is_row:
            self._tabbed.append(text)
        elif "\n" in text.strip() and level is None:
            write_plain(self.draft, text.strip() + "\n\n", quoted=quoted, typed=False)
        else:
            bold = not inline.has_light_type
            write_paragraph(self.draft, text, level=level, bold=bold, quoted=quoted)
        self.struck_out(inline.struck)

    def table(
        self, rows: Sequence[Sequence[str]], merges: Iterable[Merge], *, quoted: bool = False
    ) -> None:
        self.flush()
        cells = [[GridCell(text) for text in _with_signs_attached(row)] for row in rows]
        if table := write_grid(self.draft, cells, merges):
            self.draft.blocks += as_paragraphs(table, quoted=quoted) or [
                replace(table, quoted=quoted)
            ]

    def struck_out(self, pieces: Sequence[str]) -> None:
        if text := " ".join(" ".join(pieces).split()):
            self.flush()
            write_skipped(self.draft, f"[Struck out: {text}]")
            self.draft.notice("Text that is struck out or deleted was not read.")

    def flush(self) -> None:
        """Short paragraphs with tabs in them may be the rows of a table."""
        if self._tabbed:
            text = "\n".join(self._tabbed) + "\n\n"
            write_plain(self.draft, text, quoted=self._quoted, typed=False)
            self._tabbed = []


def _with_signs_attached(row: Sequence[str]) -> list[str]:
    """Accountants give the currency sign a cell of its own."""
    texts = [text.strip() for text in row]
    for index, (sign, amount) in enumerate(pairwise(texts.copy())):
        if sign in _SIGNS and amount[:1].isdigit():
            texts[index : index + 2] = "", sign + amount
    return texts
