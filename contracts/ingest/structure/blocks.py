"""Joins lines into paragraphs, and sets tables apart."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from contracts.domain.text import Span, Table
from contracts.ingest.draft import Block, Paragraph
from contracts.ingest.structure.aligned import holds_facts, read_table
from contracts.ingest.structure.lines import Line, breaks_off, ends_sentence
from contracts.ingest.structure.markers import (
    Marker,
    Style,
    is_fact,
    is_heading,
    read_caption,
    read_marker,
)

_LIST_END = re.compile(r"[;,] (?:and|or|and/or)$")
_CITES = re.compile(r"(?i)\b(?:sections?|articles?|clauses?|paragraphs?)$")
_PROSE_WORDS = 8
_LONGEST_FACT_LINE = 200


def find_blocks(items: Sequence[Line | Table]) -> list[Block]:
    """`items` is a document's body in reading order, with its furniture taken out."""
    blocks: list[Block] = []
    for _, group in groupby(items, key=type):
        members = list(group)
        blocks += [member for member in members if isinstance(member, Table)]
        blocks += _blocks_of([member for member in members if isinstance(member, Line)])
    return blocks


def _blocks_of(lines: Sequence[Line]) -> Iterator[Block]:
    at = prose_from = 0
    while at < len(lines):
        table, end = read_table(lines, at)
        if table:
            yield from _paragraphs(lines[prose_from:at])
            yield table
            at = prose_from = end
        else:
            at = max(at + 1, end - _PROSE_WORDS)
    yield from _paragraphs(lines[prose_from:])


def _paragraphs(lines: Sequence[Line]) -> Iterator[Paragraph]:
    held: list[Line] = []
    for line in lines:
        if held and not _continues(held, line):
            yield from _finish(held)
            held = []
        held.append(line)
    if held:
        yield from _finish(held)


def _finish(lines: list[Line]) -> Iterator[Paragraph]:
    first = lines[0]
    starts = [first.start]
    ends = [lines[-1].span.end]
    if len(lines) == 1 and len(first.text) < _LONGEST_FACT_LINE and holds_facts(first):
        for before, run in zip(first.runs, first.runs[1:], strict=False):
            if is_fact(first.text_of(run)) and not first.text_of(before).endswith(":"):
                ends.insert(-1, first.start + before.end)
                starts.append(first.start + run.start)
    bold = all(line.bold for line in lines)
    for start, end in zip(starts, ends, strict=True):
        yield Paragraph(Span(start, end), bold=bold, quoted=first.quoted, aside=first.aside)


def _continues(held: list[Line], line: Line) -> bool:
    last = held[-1]
    if (line.quoted, line.aside) != (last.quoted, last.aside):
        return False
    opener = read_marker(held[0].text)
    if len(held) == 1 and opener and opener.end == len(last.text):
        return _takes_text(opener, line)
    if marker := read_marker(line.text):
        return _is_wrapped_number(last, line, marker)
    if breaks_off(last.text) and not (line.gap and last.text.endswith(",") and not last.full):
        return not is_fact(line.text) or (last.full and not line.gap)
    is_prose = len(held) > 1 or last.full or len(last.text.split()) >= _PROSE_WORDS
    if line.text[0].islower() and (line.opens_page or not ends_sentence(last.text)):
        return is_prose or not line.gap
    if line.opens_page and len(held) > 1 and not ends_sentence(last.text):
        return not is_fact(line.text) and not is_heading(line.text, None, bold=line.bold)
    if len(held) == 1 and is_heading(last.text, opener, bold=last.bold):
        return last.full and not line.gap and line.text.isupper() and last.text.isupper()
    return _is_wrapped(last, line)


def _takes_text(number: Marker, line: Line) -> bool:
    """A number on a line of its own belongs to the text below it."""
    if read_marker(line.text):
        return False
    if number.style in (Style.EXHIBIT, Style.ARTICLE):
        return is_heading(line.text, None, bold=line.bold)
    return True


def _is_wrapped_number(last: Line, line: Line, marker: Marker) -> bool:
    """ "thirty" and then "(30) days" is one sentence, though the second line looks numbered."""
    if ends_sentence(last.text) or _LIST_END.search(last.text[-10:]):
        return False
    if marker.style is Style.BULLET or (line.gap and not line.opens_page):
        return False
    if _CITES.search(last.text[-12:]):
        return True
    rest = line.text[marker.end :].lstrip()
    if marker.style is Style.DIGIT and marker.printed[0] == "(" and last.text[-1].isalpha():
        return last.full or (rest[:1].islower() and not line.gap)
    if not last.full or is_heading(last.text, read_marker(last.text), bold=last.bold):
        return False
    return breaks_off(last.text) or rest[:1].islower() or not rest


def _is_wrapped(last: Line, line: Line) -> bool:
    finished = ends_sentence(last.text)
    if line.text[0].islower() and not line.gap:
        return True
    if not last.full or (line.bold != last.bold and (finished or line.bold)):
        return False
    if is_fact(line.text) and (finished or is_fact(last.text) or len(line.runs) > 1):
        return False
    if line.opens_page:
        return not finished and not is_heading(line.text, None, bold=line.bold)
    return not line.gap and not (finished and _opens_with_caption(line.text))


def _opens_with_caption(text: str) -> bool:
    caption = read_caption(text)
    return caption is not None and caption[1] + 2 < len(text)
