"""Draws typeset pages as a PDF, and notes the box of each word as it is drawn."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import pymupdf

from contracts.domain.text import Page, Span, Word
from contracts.ingest.typeset import (
    CELL_PADDING,
    CHARACTER,
    LEADING,
    MARGIN,
    Face,
    SetPage,
    Strip,
    cell_width,
    wrap,
)


class _Type(NamedTuple):
    font: str
    size: float
    grey: float = 0


_TYPES = {
    Face.TYPED: _Type("cour", 9),
    Face.BODY: _Type("helv", 9.5),
    Face.HEADING: _Type("hebo", 9.5),
    Face.FAINT: _Type("helv", 8, grey=0.4),
}
_WORD = re.compile(r"\S+")
_ENCODING = "cp1252"  # what every PDF viewer can show without an embedded font
_BASELINE = 9.0  # points below the top of a line
_CELL_INSET = 2.0


def draw(
    text: str, pages: Sequence[SetPage], on_page: Callable[[int, int], None]
) -> tuple[bytes, tuple[Word, ...]]:
    words: list[Word] = []
    embeds_fonts = False
    with pymupdf.open() as pdf:
        for page in pages:
            canvas = _Canvas(text, page.page)
            top = MARGIN
            for strip in page.strips:
                canvas.draw_strip(strip, top)
                top += strip.lines * LEADING
            canvas.add_to(pdf)
            words += canvas.words
            embeds_fonts |= bool(canvas.foreign)
            on_page(page.page.number, len(pages))
        if embeds_fonts:
            pdf.subset_fonts()
        return pdf.tobytes(garbage=1, deflate=True, no_new_id=True), tuple(words)


@cache
def _font(name: str) -> pymupdf.Font:
    return pymupdf.Font(name)


@cache
def _advance(font: str, character: str) -> float:
    return float(_font(font).text_length(character, fontsize=1))


def _is_western(word: str) -> bool:
    return word.isascii() or word.encode(_ENCODING, "replace").decode(_ENCODING) == word


class _Canvas:
    def __init__(self, text: str, page: Page) -> None:
        self._text = text
        self._page = page
        self._operators: list[str] = []
        self._fonts: set[str] = set()
        self.foreign: list[tuple[float, float, str, _Type]] = []
        self.words: list[Word] = []

    def draw_strip(self, strip: Strip, top: float) -> None:
        if not strip.cells:
            self._draw_line(strip.span, strip.face, MARGIN, top, strip.columns * CHARACTER)
        left, height = MARGIN, strip.lines * LEADING
        for index, cell in enumerate(strip.cells):
            if index and cell is strip.cells[index - 1]:
                continue
            columns = cell_width(strip.cells, strip.widths, index)
            bottom = self._page.height - top - height
            self._operators.append(
                f"{left:.1f} {bottom:.1f} {columns * CHARACTER:.1f} {height:.1f} re S"
            )
            if cell.text and cell.span.start >= strip.span.start:
                room = (columns - 1) * CHARACTER
                for row, line in enumerate(wrap(self._text, cell.span, columns - CELL_PADDING)):
                    y = top + _CELL_INSET + row * LEADING
                    self._draw_line(line, strip.face, left + CHARACTER / 2, y, room)
            left += columns * CHARACTER

    def _draw_line(self, span: Span, face: Face, left: float, top: float, room: float) -> None:
        """Type that is wider than was counted on, such as capitals or Chinese, is set smaller."""
        kind = _TYPES[face]
        placed = list(self._measure(span, kind.font))
        if not placed:
            return
        size = min(kind.size, room / max(placed[-1][2], 0.01))
        kind = kind._replace(size=size)
        page, baseline = self._page, top + _BASELINE
        upper, lower = top / page.height, (top + LEADING) / page.height
        shown = []
        for found, start, end in placed:
            x = left + start * size
            box = x / page.width, upper, (left + end * size) / page.width, lower
            self.words.append(Word(found.start(), found.end(), page.number, *box))
            if _is_western(found[0]):
                code = found[0].encode(_ENCODING).hex()
                shown.append(f"1 0 0 1 {x:.2f} {page.height - baseline:.2f} Tm <{code}> Tj")
            else:
                self.foreign.append((x, baseline, found[0], kind))
        self._fonts.add(kind.font)
        self._operators.append(f"BT {kind.grey} g /{kind.font} {size:.3f} Tf {' '.join(shown)} ET")

    def _measure(self, span: Span, font: str) -> Iterator[tuple[re.Match[str], float, float]]:
        """Each word with its left and right edge, at a size of one point."""
        space = _advance(font, " ")
        x, done = 0.0, span.start
        for found in _WORD.finditer(self._text, span.start, span.end):
            for blank in self._text[done : found.start()]:
                x = (x // (8 * space) + 1) * 8 * space if blank == "\t" else x + space
            width = sum([_advance(font, character) for character in found[0]])
            yield found, x, x + width
            x, done = x + width, found.end()

    def add_to(self, pdf: pymupdf.Document) -> None:
        page = pdf.new_page(width=self._page.width, height=self._page.height)
        for font in sorted(self._fonts):
            page.insert_font(fontname=font)
        contents = pdf.get_new_xref()
        pdf.update_object(contents, "<<>>")
        pdf.update_stream(contents, "\n".join(["q 0.75 G 0.5 w", *self._operators, "Q"]).encode())
        page.set_contents(contents)
        if self.foreign:
            writer = pymupdf.TextWriter(page.rect)
            for x, y, word, kind in self.foreign:
                backwards = any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in word)
                shown = word[::-1] if backwards else word
                writer.append((x, y), shown, font=_font(kind.font), fontsize=kind.size)
            writer.write_text(page)
