"""Reading order on a page whose prose is set in columns."""

from itertools import pairwise

from contracts.ingest.pdf.marks import Phrase
from contracts.ingest.structure.markers import read_marker

_PROSE_WORDS = 4
_FEWEST_LINES = 2  # of prose, on each side of a gutter
_NARROWEST_COLUMN = 0.17  # of the page's width
_MOST_COLUMNS = 4


def regions(phrases: list[Phrase], width: float, depth: int = 1) -> list[list[Phrase]]:
    """The page in parts, each to be read top to bottom before the next."""
    prose = [phrase for phrase in phrases if _is_prose(phrase, width)]
    gutter = _gutter(prose, phrases, width) if depth < _MOST_COLUMNS else None
    if gutter is None:
        return [phrases]
    found: list[list[Phrase]] = [[]]
    for band in _bands(phrases, gutter):
        left = [phrase for phrase in band if phrase[-1].right <= gutter]
        right = [phrase for phrase in band if phrase[-1].right > gutter]
        if _is_column(left, width) and _is_column(right, width):
            found += [*regions(left, width, depth + 1), *regions(right, width, depth + 1), []]
        else:
            found[-1] += band
    return [region for region in found if region]


def _is_prose(phrase: Phrase, width: float) -> bool:
    is_long = phrase[-1].right - phrase[0].left > _NARROWEST_COLUMN * width
    return is_long and len(phrase) >= _PROSE_WORDS


def _gutter(prose: list[Phrase], phrases: list[Phrase], width: float) -> float | None:
    """The place with most prose on both sides, and among those with the least across it."""
    if len(prose) < 2 * _FEWEST_LINES:
        return None
    ends = sorted(phrase[-1].right for phrase in prose)
    starts = sorted(phrase[0].left for phrase in prose)
    lowest, highest = ends[_FEWEST_LINES - 1], starts[-_FEWEST_LINES]

    def merit(x: float) -> tuple[int, int]:
        sides = min(sum(end <= x for end in ends), sum(start >= x for start in starts))
        return sides, -sum(phrase[0].left < x < phrase[-1].right for phrase in phrases)

    steps = int((highest - lowest) / width * 200)
    places = [lowest + 1 + step * width / 200 for step in range(steps)]
    return max(places, key=merit, default=None)


def _bands(phrases: list[Phrase], gutter: float) -> list[list[Phrase]]:
    """A title across both columns divides the page, and so does a strip of white across both."""
    ordered = sorted(phrases, key=lambda phrase: phrase[0].middle)
    bands = [ordered[:1]]
    for above, phrase in pairwise(ordered):
        distance = (phrase[0].middle - above[0].middle) / phrase[0].size
        crossing = [one[0].left < gutter < one[-1].right for one in (above, phrase)]
        if distance > 3.2 or (any(crossing) and distance > 0.3):
            bands.append([])
        bands[-1].append(phrase)
    return bands


def _is_column(phrases: list[Phrase], width: float) -> bool:
    """Sentences run on from line to line in a column, as they do not in a table."""
    worded = [phrase for phrase in phrases if len(phrase) > 1 or not read_marker(phrase[0].text)]
    prose = [phrase for phrase in worded if _is_prose(phrase, width)]
    run_on = sum(phrase[0].text[0].islower() for phrase in worded)
    return len(prose) >= max(_FEWEST_LINES, 0.5 * len(worded)) and run_on * 5 >= len(prose)
