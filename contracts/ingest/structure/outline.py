"""Gives each paragraph its number and the headings above it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from contracts.domain.text import Clause, Span, Table
from contracts.ingest.draft import Block, Paragraph
from contracts.ingest.structure.markers import (
    Marker,
    Style,
    is_heading,
    is_lead_in,
    read_caption,
    read_marker,
)

_ITEMS = (Style.LETTER, Style.ROMAN, Style.DIGIT, Style.BULLET)
_PREAMBLE = re.compile(r"recitals?|witnesseth|background|preamble|(table of )?contents", re.I)
_DOCUMENT = re.compile(
    r"agreement|contract|addendum|amendment|quot(e|ation)|price list|and conditions|tender|policy",
    re.I,
)
_SIGNATURES = re.compile(r"in witness whereof|signed(?::| (?:for|by|on behalf)\b)", re.I)
_DEEPEST = 12
_OPENING = 400  # characters that hold any number, caption or heading


@dataclass(frozen=True, slots=True)
class _Level:
    style: Style
    shape: str  # levels of one shape are siblings
    label: str = ""
    number: str = ""
    heading: Span | None = None
    clause: Span | None = None  # unless it is only a heading
    capitals: bool = False
    rank: int | None = None  # as the format declares it


def outline(text: str, blocks: Sequence[Block]) -> tuple[tuple[Clause, ...], tuple[Table, ...]]:
    levels = _Outline(text)
    clauses: list[Clause] = []
    tables: list[Table] = []
    for index, block in enumerate(blocks):
        if isinstance(block, Table):
            tables.append(levels.place_table(block))
        elif block.aside:
            clauses.append(Clause(block.span))
        else:
            clauses.append(levels.place(block, is_last=index == len(blocks) - 1))
    return tuple(clauses), tuple(tables)


class _Outline:
    def __init__(self, text: str) -> None:
        self._text = text
        self._open: list[_Level] = []
        self._bare = 0  # how many of the innermost levels are headings with nothing below them yet
        self._is_opening = True  # until the title, a number or a table

    def place_table(self, table: Table) -> Table:
        self._bare, self._is_opening = 0, False
        return replace(table, headings=self._headings())

    def place(self, paragraph: Paragraph, *, is_last: bool) -> Clause:
        start, end = paragraph.span
        opening = self._text[start : min(end, start + _OPENING)]
        marker = self._disambiguate(read_marker(opening))
        heads = paragraph.level is not None or (
            not is_last and is_heading(opening, marker, bold=paragraph.bold)
        )
        body = start + (marker.end if marker else 0)
        caption = Span(body, end) if heads else self._caption(paragraph, body)
        level = self._level(paragraph, marker, opening, heads)
        if _SIGNATURES.match(opening):
            self._open = [above for above in self._open if above.style is Style.TITLE]
        if level:
            level = replace(level, capitals=heads and opening[body - start :].isupper())
            self._close_for(level, marker)
        clause = Clause(
            paragraph.span,
            number=self._number(marker),
            title=" ".join(self._text[slice(*caption)].split()).strip(" .:-–—") if caption else "",
            headings=self._headings(),
            is_heading=heads,
            quoted=paragraph.quoted,
            number_end=body if marker else 0,
            parent=self._open[-1].clause if self._open else None,
        )
        if level and len(self._open) < _DEEPEST:
            named = caption or (paragraph.span if is_lead_in(opening) else None)
            heading = Span(start, named.end) if named else None
            own = None if heads else paragraph.span
            self._open.append(replace(level, number=clause.number, heading=heading, clause=own))
        self._bare = self._bare + 1 if heads else 0
        self._is_opening &= not marker and not (level and level.style is Style.TITLE)
        return clause

    def _headings(self) -> tuple[Span, ...]:
        return tuple(level.heading for level in self._open if level.heading)

    def _caption(self, paragraph: Paragraph, body: int) -> Span | None:
        if paragraph.caption_end > body:
            return Span(body, paragraph.caption_end)
        found = read_caption(self._text[body : min(paragraph.span.end, body + _OPENING)])
        return Span(body + found[0], body + found[1]) if found else None

    def _disambiguate(self, marker: Marker | None) -> Marker | None:
        """After (h), (i) is a letter."""
        if marker and marker.style is Style.ROMAN and len(marker.label) == 1:
            before = chr(ord(marker.label) - 1)
            if any(level.style is Style.LETTER and level.label == before for level in self._open):
                return marker._replace(style=Style.LETTER)
        return marker

    def _level(
        self, paragraph: Paragraph, marker: Marker | None, opening: str, heads: bool
    ) -> _Level | None:
        if marker:
            return _Level(marker.style, _shape(marker), marker.label, rank=paragraph.level)
        if heads and _PREAMBLE.fullmatch(opening.strip(" :.")):
            return _Level(Style.LEAD_IN, Style.LEAD_IN)
        if heads and self._is_opening and _names_a_document(opening):
            return _Level(Style.TITLE, Style.TITLE)
        if heads:
            shape = f"{Style.HEADING} {paragraph.level or _case(opening)}"
            return _Level(Style.HEADING, shape, rank=paragraph.level)
        return _Level(Style.LEAD_IN, Style.LEAD_IN) if is_lead_in(opening) else None

    def _close_for(self, level: _Level, marker: Marker | None) -> None:
        """Close the levels that a new one ends. A heading just above it goes on heading it."""
        fresh = self._open[len(self._open) - min(self._bare, len(self._open)) :]
        if level.style is Style.HEADING and fresh and level.rank is None:
            self._close_sibling_heading(level, fresh)
            return
        ended = next((at for at, above in enumerate(self._open) if _ends(level, above)), None)
        if ended is None:
            return
        kept = [
            above
            for above in self._open[ended:]
            if marker and above in fresh and above.style is Style.HEADING and above.rank is None
        ]
        if level.style is Style.EXHIBIT:
            kept = []
        del self._open[ended:]
        for heading in kept[-1:]:
            self._open = [above for above in self._open if above.shape != heading.shape]
            self._open.append(heading)

    def _close_sibling_heading(self, level: _Level, fresh: list[_Level]) -> None:
        """A heading right below another continues it: "ARTICLE 4", then "PRICES"."""
        if fresh[-1].style in (Style.ARTICLE, Style.EXHIBIT, Style.TITLE, Style.DECIMAL):
            return
        if fresh[-1].shape == level.shape:
            self._open[-1] = replace(fresh[-1], shape=f"{level.shape} above")
            self._open[:-1] = [
                above for above in self._open[:-1] if above.shape != self._open[-1].shape
            ]

    def _number(self, marker: Marker | None) -> str:
        inherited = next((level.number for level in reversed(self._open) if level.number), "")
        if marker is None or marker.style is Style.BULLET:
            return inherited
        if marker.style not in _ITEMS:
            return marker.label
        if not inherited and "(" not in marker.printed:
            return marker.label
        return f"{inherited}({marker.label})"


def _shape(marker: Marker) -> str:
    if marker.style in _ITEMS:
        return f"{marker.style} {marker.label.isupper()} {marker.printed[0] == '('}"
    return marker.style


def _case(text: str) -> str:
    return "capitals" if text.isupper() else "mixed"


def _names_a_document(text: str) -> bool:
    """A heading with a code in it is rather the first of several of its kind."""
    has_code = re.search(r"\d{3}|[A-Z]-\d", re.sub(r"\b(?:19|20)\d\d\b", "", text))
    return bool(_DOCUMENT.search(text)) and not has_code


def _ends(new: _Level, above: _Level) -> bool:
    if above.style is Style.TITLE:
        return False
    if new.rank is not None and above.rank is not None:
        return above.rank >= new.rank
    if new.style is Style.EXHIBIT or (new.style is Style.ARTICLE and above.rank is None):
        return new.style is Style.EXHIBIT or above.style is not Style.EXHIBIT
    if new.style is Style.DECIMAL:
        return _ended_by_number(new.label, above)
    if new.style is Style.HEADING and above.style in (Style.LEAD_IN, *_ITEMS):
        return above.style is Style.LEAD_IN or above.clause is not None
    if new.style is Style.HEADING and above.style is Style.DECIMAL:
        return new.rank is not None or (new.capitals and not above.capitals)
    return above.shape == new.shape


def _ended_by_number(number: str, above: _Level) -> bool:
    if above.style is Style.DECIMAL:
        return not number.startswith(above.label.removesuffix(".0") + ".")
    if above.style is Style.LEAD_IN:
        return above.clause is None or number != "1"
    return above.style in _ITEMS and above.clause is not None
