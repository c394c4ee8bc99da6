"""Finds running headers, footers and page numbers, which the readers must read past."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

from contracts.ingest.structure.lines import Line, ends_sentence
from contracts.ingest.structure.markers import Style, is_heading, read_marker

T = TypeVar("T")

_PAGE_MARK = re.compile(
    r"(?:page|seite|página|pg\.?) ?\d{1,4}(?: ?(?:of|von|de|/) ?\d{1,4})?|<page>(?: \d{1,4})?"
    r"|[-–—] ?(?:\d{1,4}|[ivx]{1,6}) ?[-–—]",
    re.I,
)
_BARE_NUMBER = re.compile(r"(?:[A-Z] ?- ?)?(\d{1,3})(?: ?(?:of|/) ?\d{1,3})?|[ivx]{1,5}")
_NUMBER = re.compile(r"\d{1,9}")
_EDGE = 4  # lines at the top or the foot of a page that may be furniture
_LONGEST = 400
_PROSE_WORDS = 6
_PAGE_LENGTHS = range(600, 20_000)
_PAGE_OF_TEXT = 300  # characters


def find_furniture(pages: Sequence[Sequence[Line]]) -> set[int]:
    """Return the `id` of each such line.

    A footer may state a term, so one copy of each is left to be read where it splits no sentence.
    """
    pages = [page for page in pages if page]
    marks = {id(line) for page in pages for line in page if _PAGE_MARK.fullmatch(_spaced(line))}
    marks |= _page_numbers(pages) | _former_page_numbers(pages)
    running = _running_lines(pages, marks)
    found = marks | {id(line) for copies in running for line in copies}
    found |= _interruptions(pages, found, marks)
    splitting = _splitting(pages, found)
    opening = next((line.start for page in pages for line in page if id(line) not in found), 0)
    for copies in running:
        free = [line for line in copies if id(line) not in splitting]
        if free and free[0].start < opening:
            found.discard(id(free[0]))
        elif free:
            found.discard(id(free[-1]))
            free[-1].aside = True
    return found


def body_of(page: Sequence[T], furniture: set[int], *, is_first: bool) -> list[T]:
    """The page without its furniture. Lines that follow a break of any kind are marked."""
    body: list[T] = []
    follows_break = not is_first
    for item in page:
        if id(item) not in furniture:
            if isinstance(item, Line):
                item.opens_page |= follows_break
            body.append(item)
        follows_break = id(item) in furniture
    return body


def _spaced(line: Line) -> str:
    return " ".join(line.text[:_LONGEST].split())


def _edges(page: Sequence[Line]) -> tuple[Sequence[Line], Sequence[Line]]:
    """The top and the foot of a page, each from the outside in."""
    return page[:_EDGE], page[: -_EDGE - 1 : -1]


def _page_numbers(pages: Sequence[Sequence[Line]]) -> set[int]:
    """Bare numbers that count the pages, as against a figure that stands alone on a line."""
    candidates: list[tuple[int, int | None, Line]] = []
    for index, page in enumerate(pages):
        is_long = sum(len(line.text) for line in page) > _PAGE_OF_TEXT
        for at, line in enumerate(page):
            found = _BARE_NUMBER.fullmatch(_spaced(line)) if len(line.text) < 20 else None
            alone = at == len(page) - 1 or page[at + 1].gap
            alone &= line.text[0].isdigit() or at >= max(1, len(page) - 2)  # "K-1" may head a page
            at_edge = at < 2 or at >= len(page) - _EDGE
            if found and alone and ((at_edge and is_long) or line.in_margin):
                candidates.append((index, int(found[1]) if found[1] else None, line))
    seen = {(index, number) for index, number, _ in candidates}
    return {
        id(line)
        for index, number, line in candidates
        if number is None
        or (line.in_margin and number == index + 1)
        or any(
            (index + pages_on, number + step) in seen
            for step in (-2, -1, 1, 2)
            for pages_on in (step, 2 * step)
        )
    }


def _former_page_numbers(pages: Sequence[Sequence[Line]]) -> set[int]:
    """A reprinted document keeps its old page numbers: one, two, three, a page of text apart."""
    lines = [line for page in pages for line in page]
    chains: dict[int, list[Line]] = {}  # by the number that would come next
    found: set[int] = set()
    for line, below in pairwise(lines):
        if line.gap and below.gap and len(line.text) < 4 and line.text.isdecimal():
            chain = chains.pop(int(line.text), [])
            if chain and line.start - chain[-1].start not in _PAGE_LENGTHS:
                chain = []
            chains[int(line.text) + 1] = chain = [*chain[-2:], line]
            found.update(map(id, chain if len(chain) > 2 else ()))
    return found


def _running_lines(pages: Sequence[Sequence[Line]], marks: set[int]) -> list[list[Line]]:
    """Groups of lines that recur at the edges of pages, alike but for the page's number."""
    keys: dict[int, list[object]] = {}
    counts: Counter[object] = Counter()
    for index, page in enumerate(pages):
        near = {id(line): line for edge in _edges(page) for line in edge}
        keys |= {
            key: list(_keys(line, index, is_last=line is page[-1])) for key, line in near.items()
        }
        counts.update({key for line in near for key in keys[line]})
    groups: dict[object, dict[int, Line]] = defaultdict(dict)
    for page in pages:
        for edge in _edges(page):
            best = [(max(keys[id(line)], key=counts.__getitem__), line) for line in edge]
            for key, line in _peeled(best, counts, marks, len(pages)):
                groups[key][id(line)] = line
    return [list(copies.values()) for copies in groups.values() if len(copies) > 1]


def _peeled(
    edge: list[tuple[object, Line]], counts: Counter[object], marks: set[int], pages: int
) -> list[tuple[object, Line]]:
    """The recurring lines of one edge, from the outside in, as far as the body."""
    peeled: list[tuple[object, Line]] = []
    beyond_mark = 0
    for key, line in edge:
        if id(line) in marks:
            beyond_mark = len(peeled)
        elif _recurs(line, counts[key], pages):
            peeled.append((key, line))
            beyond_mark = beyond_mark if isinstance(key, str) else len(peeled)
        else:
            while len(peeled) > beyond_mark and _belongs_with(peeled[-1][1], line):
                line = peeled.pop()[1]
            break
    return peeled


def _keys(line: Line, page: int, *, is_last: bool) -> Iterator[object]:
    text = _spaced(line)
    yield text
    stands_apart = is_last or len(line.runs) > 1  # at the top, "Lot 2" may head its page
    for number in list(_NUMBER.finditer(text))[-3:]:
        before, after = text[: number.start()], text[number.end() :]
        says_page = re.search(r"(?i)\b(?:page|seite|pg\.?|p\.) ?$", before[-9:])
        at_end = re.fullmatch(r"(?: ?(?:of|/) ?\d{1,4})?", after) and stands_apart
        if says_page or (line.in_margin and (at_end or before.endswith(("| ", "- ", "– ")))):
            yield before, after, int(number[0]) - page


def _recurs(line: Line, count: int, pages: int) -> bool:
    if line.in_margin:
        return count >= 3 or (count == 2 and pages <= 4)
    states_terms = any(map(str.isdigit, line.text)) and ends_sentence(line.text)
    marker = read_marker(line.text)
    numbered = marker is not None and marker.style not in (Style.BULLET, Style.EXHIBIT)
    return count >= max(3, pages / 4) and not numbered and (not states_terms or "[*" in line.text)


def _belongs_with(line: Line, inner: Line) -> bool:
    """A table's header recurs too, and so may a line of the body. Furniture stands apart."""
    lower = inner if inner.start > line.start else line
    return not lower.gap or len(line.runs) == len(inner.runs) > 2


def _interruptions(pages: Sequence[Sequence[Line]], found: set[int], marks: set[int]) -> set[int]:
    """A page number, and a header beside it, that stand in the middle of a sentence."""
    more: set[int] = set()
    for ending, opening in pairwise(pages):
        foot = [line for line in ending[-_EDGE:] if id(line) not in found]
        top = [line for line in opening[:_EDGE] if id(line) not in found]
        between: list[Line] = []
        numbered = id(ending[-1]) in marks
        if len(foot) > 1 and foot[-1].gap and _BARE_NUMBER.fullmatch(_spaced(foot[-1])):
            between.append(foot.pop())
            numbered = True
        if numbered and len(top) > 1 and top[1].gap and _is_caption(top[0]):
            between.append(top.pop(0))
        if foot and top and _is_cut(foot[-1]) and top[0].text[0].islower():
            more.update(map(id, between))
    return more


def _is_caption(line: Line) -> bool:
    text = line.text
    return len(text) < 120 and not text[0].islower() and not ends_sentence(text)


def _is_cut(line: Line) -> bool:
    return not ends_sentence(line.text) and len(line.text.split()) >= _PROSE_WORDS


def _splitting(pages: Sequence[Sequence[Line]], found: set[int]) -> set[int]:
    """The furniture that has an unfinished sentence or table before it, and more text after."""
    splitting: set[int] = set()
    waiting: list[int] = []
    unfinished = False
    for line in (line for page in pages for line in page):
        if id(line) in found:
            waiting.append(id(line))
            continue
        if waiting and unfinished and not _opens_division(line):
            splitting.update(waiting)
        waiting = []
        unfinished = not line.text.endswith(".") or len(line.runs) > 2
    return splitting


def _opens_division(line: Line) -> bool:
    marker = read_marker(line.text)
    is_division = marker is not None and marker.style in (Style.EXHIBIT, Style.ARTICLE)
    return is_division and is_heading(line.text, marker)
