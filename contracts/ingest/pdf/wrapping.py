"""Which printed lines of an unruled table make one row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from contracts.ingest.pdf.marks import Phrase, Token

_CURRENCY = r"(?:[A-Z]{0,3} ?[$€£¥₹₽]|[A-Z]{3}|Rs\.?)"
_DECIMALS = r"\.\d{2,6}|,\d\d|,\d{4,6}|(?<=\b0),\d{3}"
_SUM = re.compile(
    rf"(?:{_CURRENCY} ?\d[\d.,' ]{{0,15}}|\d[\d.,' ]{{0,15}}?(?:{_DECIMALS}| ?[$€£₽]))"
    rf" ?(?:{_CURRENCY})?(?: ?(?:/|per) ?[\w ,]{{1,10}}| ?(?:ea|each|EA|T))?\.?\*{{0,2}}"
)
_CODE = re.compile(r"(?!USD|EUR|GBP|CNY|RMB|INR|CHF|CAD|AUD|JPY)[A-Z]{3} ?\d+")
_FIGURE = re.compile(r"[<>≥≤]? ?\d[\d.,' +-]{0,15}[kK]? ?(?:pcs|PCS|ea|EA)?")
_PADDED = 0.92  # of the least distance between two rows: lines any closer are in one row
_LEADING = 1.5  # times the size of the type
_SLACK = 0.25


@dataclass(frozen=True, slots=True, eq=False)
class Strip:
    """One printed line, by column."""

    cells: dict[int, Phrase]
    middle: float
    size: float
    spills: bool  # some of it runs across columns

    @property
    def opening(self) -> Token:
        return self.cells[min(self.cells)][0]


Row = list[Strip]


def text_of(tokens: Sequence[Token]) -> str:
    return " ".join([token.text for token in tokens])


def is_sum(phrase: Phrase) -> bool:
    text = text_of(phrase) if len(phrase) < 6 else ""
    return bool(_SUM.fullmatch(text)) and not _CODE.fullmatch(text)


def _is_figure(phrase: Phrase) -> bool:
    return is_sum(phrase) or bool(_FIGURE.fullmatch(text_of(phrase)))


def rows_from(strips: Sequence[Strip]) -> list[Row]:
    """Each row has one line with its figures. Lines after the last row are left out."""
    anchors = _anchors(strips)
    if not anchors:
        return []
    strips = strips[: _end(strips, anchors[-1])]
    return _centred(strips, anchors) or _by_spacing(strips, anchors)


def _anchors(strips: Sequence[Strip]) -> list[int]:
    """The lines with a figure in a column of figures, as far as the last with a sum."""
    priced = [strip for strip in strips if any(map(is_sum, strip.cells.values()))]
    tally: dict[int, int] = {}
    for strip in priced:
        for place, phrase in strip.cells.items():
            tally[place] = tally.get(place, 0) + (1 if _is_figure(phrase) else -1)
    anchors = [
        at
        for at, strip in enumerate(strips)
        if any(tally.get(place, 0) > 0 and _is_figure(own) for place, own in strip.cells.items())
    ]
    last = max((at for at in anchors if strips[at] in priced[-1:]), default=len(strips))
    return [at for at in anchors if at <= last or _reaches(strips, last, at)]


def _reaches(strips: Sequence[Strip], last: int, at: int) -> bool:
    """Rows with no price may end a table."""
    return len(strips[at].cells) > 2 and not any(strip.spills for strip in strips[last : at + 1])


def _end(strips: Sequence[Strip], last: int) -> int:
    end = last + 1
    while end < len(strips) and _gap(strips, end) < _LEADING * strips[end].size:
        if strips[end].spills or (0 in strips[end].cells and ":" in text_of(strips[end].cells[0])):
            break
        end += 1
    return end


def _gap(strips: Sequence[Strip], at: int) -> float:
    """Above this line."""
    return strips[at].middle - strips[at - 1].middle


def _centred(strips: Sequence[Strip], anchors: Sequence[int]) -> list[Row]:
    """The rows, if each has as much above its figures as below them."""
    rows: list[Row] = []
    start = 0
    for anchor, following in pairwise([*anchors, len(strips)]):
        centre, slack = strips[anchor].middle, _SLACK * strips[anchor].size
        foot = 2 * centre - strips[start].middle
        stop = max(at for at in range(anchor, following) if strips[at].middle < foot + slack) + 1
        rows.append(list(strips[start:stop]))
        for place in {place for strip in rows[-1] for place in strip.cells}:
            own = [strip.middle for strip in rows[-1] if place in strip.cells]
            if abs(own[0] + own[-1] - 2 * centre) > slack:
                return []
        start = stop
    return rows if start == len(strips) else []


def _by_spacing(strips: Sequence[Strip], anchors: Sequence[int]) -> list[Row]:
    """Rows often have more space between them than their lines do. If not, the words tell."""
    between = (
        max(_gap(strips, at) for at in range(upper + 1, lower + 1))
        for upper, lower in pairwise(anchors)
    )
    padding = _PADDED * min(between, default=0)
    blocks: list[Row] = []
    for at, strip in enumerate(strips):
        if at and _gap(strips, at) < min(padding, _LEADING * strip.size):
            blocks[-1].append(strip)
        else:
            blocks.append([strip])
    figured = {strips[at] for at in anchors}
    blocks = [part for block in blocks for part in _one_anchor_each(block, figured)]
    if _sits_low(strips, anchors):
        upturned = _joined([block[::-1] for block in blocks[::-1]], figured)
        return [row[::-1] for row in upturned[::-1]]
    return _joined(blocks, figured)


def _one_anchor_each(block: Row, figured: set[Strip]) -> list[Row]:
    cuts = [at for at, strip in enumerate(block) if strip in figured][1:]
    return [block[start:stop] for start, stop in pairwise([0, *cuts, len(block)])]


def _sits_low(strips: Sequence[Strip], anchors: Sequence[int]) -> bool:
    """A spreadsheet prints a row's figures beside the last line of its text."""

    def runs_on(at: int, place: int) -> bool:
        return place in strips[at].cells and strips[at].cells[place][0].text[0].islower()

    if anchors[-1] + 1 < len(strips):
        return False
    figured = set(anchors)
    cells = [
        (at, place) for at, one in enumerate(strips) if at not in figured for place in one.cells
    ]
    low = sum(runs_on(at + 1, place) for at, place in cells if at + 1 in figured)
    high = sum(runs_on(at, place) for at, place in cells if at - 1 in figured)
    opens_early = anchors[0] > 0 and 0 not in strips[0].cells and not strips[0].opening.bold
    return low > high or (opens_early and not high and not strips[0].opening.text.isupper())


def _joined(blocks: Sequence[Row], figured: set[Strip]) -> list[Row]:
    rows: list[Row] = []
    has_categories = figured.isdisjoint(blocks[0])
    for block in blocks:
        after_a_row = rows and not figured.isdisjoint(rows[-1])
        if (
            after_a_row
            and figured.isdisjoint(block)
            and _adds_to(rows[-1], block[0], has_categories)
        ):
            rows[-1] += block
        else:
            rows.append(list(block))
    return rows


def _adds_to(row: Row, strip: Strip, has_categories: bool) -> bool:
    """Neither a category, nor a part that has no price on its own line."""
    near = abs(strip.middle - row[-1].middle) < _LEADING * strip.size
    if not near or strip.spills or (strip.opening.bold and not row[0].opening.bold):
        return False
    if 0 not in strip.cells:
        return any(0 in each.cells for each in row) or strip.opening.text[0].islower()
    is_worded = len(row[0].cells.get(0, ())) > 1 and len(strip.cells) == 1
    if is_worded and not has_categories:
        return True
    broken = 0 in row[-1].cells and row[-1].cells[0][-1].text[-1] in "-,/"
    return broken or strip.opening.text[0].islower() or strip.opening.text[0] == "("
