"""Plain text, as typed, wrapped, or pulled out of a PDF by some other tool."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from contracts.domain.text import Span
from contracts.ingest.characters import Hyphenation, clean
from contracts.ingest.draft import Draft
from contracts.ingest.structure.blocks import find_blocks
from contracts.ingest.structure.furniture import body_of, find_furniture
from contracts.ingest.structure.lines import Line, Run, ends_sentence, is_rule
from contracts.ingest.structure.markers import Style, read_marker

_LINE = re.compile(r"[^\n\f]+")
_RUN = re.compile(r"\S+(?:[ \xa0\u202f\u2009]\S+)*")
_BETWEEN_BARS = re.compile(r"[^|]+")
_BROKEN_WORD = re.compile(r"(?<![^\s(\"“])(\S{1,40}[^\W\d_])- ?\n[ ]{0,40}(\w\S{0,40})(?!\S) ?")
_NEXT_PROVISION = re.compile(r"(?:(?<=[.;:”\"])|(?<=\S)(?=   )) {1,200}(?=[\d(A-Za-z•])")
_TRAILING_NUMBER = re.compile(r"(?<=\S) {3,200}(\d{1,3})$")
_WIDEST_TYPED_LINE = 200  # a longer line is a paragraph whose own line breaks were lost
_WRAP_WIDTHS = range(45, 135)
_BLANK_LINES_BETWEEN_PAGES = 5


def write_plain(draft: Draft, text: str, *, quoted: bool = False, typed: bool = True) -> None:
    """`typed` text is shown as it stands, and any other as the paragraphs and tables found."""
    text = _mend_hyphens(clean(text))
    span = draft.write(text)
    pages = _pages(text, span.start, quoted)
    lines = [line for page in pages for line in page]
    _mark_full_lines(lines)
    for above, line in pairwise(lines):
        line.lead = text[above.span.end - span.start : line.start - span.start]
    furniture = find_furniture(pages)
    body = [one for page in pages for one in body_of(page, furniture, is_first=page is pages[0])]
    draft.skipped += [line.span for line in lines if id(line) in furniture]
    draft.blocks += find_blocks(body)
    draft.typed += [span] if typed else []
    draft.page_breaks += [span.start + found.end() for found in re.finditer("\f", text)]


def _mend_hyphens(text: str) -> str:
    if "-\n" not in text and "- \n" not in text:
        return text
    hyphenation = Hyphenation([text])

    def mend(found: re.Match[str]) -> str:
        line = text[max(0, found.start() - 40) : found.start()].rpartition("\n")[2]
        if "   " in line.strip() or read_marker(found[2] + " "):
            return found[0]
        hyphen = "-" if hyphenation.keeps_hyphen(found[1], found[2]) else ""
        ends_line = text[found.end() : found.end() + 1] in ("\n", "")
        return found[1] + hyphen + found[2] + ("" if ends_line else "\n")

    return _BROKEN_WORD.sub(mend, text)


def _pages(text: str, offset: int, quoted: bool) -> list[list[Line]]:
    """Form feeds part the pages, and so does the run of blank lines that converters leave."""
    pages: list[list[Line]] = [[]]
    last_end = 0
    for found in _LINE.finditer(text):
        if found[0].isspace():
            continue
        between = text[last_end : found.start()]
        last_end = found.end()
        if is_rule(found[0]):
            continue
        if "\f" in between or between.count("\n") > _BLANK_LINES_BETWEEN_PAGES:
            _detach_page_number(pages[-1])
            pages.append([])
        for index, piece in enumerate(_provisions(found[0])):
            line = _line(found[0], piece)
            line.start += offset + found.start()
            line.gap = index > 0 or between.count("\n") > 1
            line.quoted = quoted
            pages[-1].append(line)
    return pages


def _provisions(text: str) -> Iterator[Span]:
    """A line that lost its breaks may hold several numbered provisions."""
    start = len(text) - len(text.lstrip())
    if len(text) > _WIDEST_TYPED_LINE:
        for space in _NEXT_PROVISION.finditer(text):
            if space.start() > start + 9 and _opens_provision(text, space):
                yield Span(start, space.start())
                start = space.end()
    yield Span(start, len(text.rstrip()))


def _opens_provision(text: str, space: re.Match[str]) -> bool:
    ahead = text[space.end() : space.end() + 120]
    marker = read_marker(ahead)
    if marker is None:
        return False
    before = text[max(0, space.start() - 6) : space.start()]
    after = ahead[marker.end :].lstrip()[:1]
    if not ends_sentence(before):
        return before.isupper() and marker.style is Style.DECIMAL and "." in marker.printed
    if len(space[0]) > 1:
        return marker.style is not Style.DECIMAL or "." in marker.printed
    is_sure = "." in marker.label or marker.style is Style.BULLET or marker.printed[0] == "("
    is_sure |= marker.printed.endswith(".") and marker.label.isdigit() and before[-2].isalpha()
    return is_sure and before[-1] == "." and after.isupper() and not before.endswith("No.")


def _line(source: str, piece: Span) -> Line:
    text = source[piece.start : piece.end]
    if len(source) > _WIDEST_TYPED_LINE and "\t" not in text and "|" not in text:
        return Line(text, (Run(0, len(text), 0, len(text)),), piece.start)
    barred = "|" in text
    spans = _barred_cells(text) if barred else [found.span() for found in _RUN.finditer(text)]
    runs = tuple(
        Run(start, end, *(_column(source, piece.start + at) for at in (start, end)))
        for start, end in spans or [(0, len(text))]
    )
    if barred or ("\t" in text and "  " not in text):
        runs = _by_separator(source, piece.start, runs, "|" if barred else "\t")
    return Line(text, runs, piece.start)


def _barred_cells(text: str) -> list[tuple[int, int]]:
    return [
        (cell.end() - len(cell[0].lstrip()), cell.start() + len(cell[0].rstrip()))
        for cell in _BETWEEN_BARS.finditer(text)
        if not cell[0].isspace()
    ]


def _column(source: str, at: int) -> int:
    return len(source[:at].expandtabs()) if "\t" in source[:_WIDEST_TYPED_LINE] and at < 999 else at


def _by_separator(source: str, offset: int, runs: Sequence[Run], mark: str) -> tuple[Run, ...]:
    """Between bars or tabs, a cell's column is the number of them before it."""
    width = 20
    placed = []
    column = at = 0
    for run in runs:
        column += source.count(mark, at, offset + run.start)
        at = offset + run.start
        placed.append(run._replace(left=column * width, right=column * width + width // 2))
    return tuple(placed) if len(runs) > 1 else tuple(runs)


def _detach_page_number(page: list[Line]) -> None:
    """A converter may leave a page's number at the end of its last paragraph."""
    if not page or len(page[-1].runs) > 1:
        return
    last = page[-1]
    if found := _TRAILING_NUMBER.search(last.text, max(0, len(last.text) - 210)):
        number = Line(found[1], (Run(0, len(found[1]), 0, 3),), last.start + found.start(1), True)
        last.text = last.text[: found.start()]
        last.runs = (last.runs[0]._replace(end=len(last.text)),)
        page.append(number)


def _mark_full_lines(lines: Sequence[Line]) -> None:
    """Text is wrapped if its longest lines tend to end in the middle of a sentence."""
    ends = sorted(line.runs[-1].right for line in lines if len(line.text) < _WIDEST_TYPED_LINE)
    width = int(ends[len(ends) * 9 // 10]) if ends else 0
    longest = [line for line in lines if 0.8 * width <= line.runs[-1].right <= 1.2 * width]
    cut = sum(not ends_sentence(line.text) and len(line.text.split()) > 6 for line in longest)
    is_wrapped = width in _WRAP_WIDTHS and cut * 2 >= len(longest)
    for line, following in pairwise(lines):
        needed = line.runs[-1].right + 1 + len(following.text[:40].split()[0])
        is_cut = len(line.text) > _WIDEST_TYPED_LINE and not ends_sentence(line.text)
        is_prose = len(line.text[:_WIDEST_TYPED_LINE].split()) > 5
        line.full = is_cut or (is_wrapped and is_prose and needed > 0.85 * width)
