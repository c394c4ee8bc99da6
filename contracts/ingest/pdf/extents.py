"""The columns of an unruled table, as the stretches of the page's width that its words take up."""

from collections.abc import Sequence
from itertools import pairwise

from contracts.ingest.pdf.marks import Phrase

Extent = tuple[float, float]

_MORE_THAN_A_SPACE = 0.36  # times the size of the type


def extent_of(phrase: Phrase) -> Extent:
    return phrase[0].left, phrase[-1].right


def touch(first: Extent, second: Extent) -> bool:
    return first[0] < second[1] and second[0] < first[1]


def lowest(headings: Sequence[Phrase]) -> list[Phrase]:
    """Without those that stand over several others."""
    extents = list(map(extent_of, headings))
    return [
        phrase
        for phrase, own in zip(headings, extents, strict=True)
        if len(merged([each for each in extents if each is not own and touch(each, own)])) < 2
    ]


def merged(extents: Sequence[Extent]) -> list[Extent]:
    joined: list[Extent] = []
    for left, right in sorted(extents):
        if joined and left < joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], right)
        else:
            joined.append((left, right))
    return joined


def widened(
    columns: list[Extent], phrases: Sequence[Phrase], headed: Sequence[Extent]
) -> list[Extent] | None:
    """The columns with room for this line, unless it would run two headings together."""
    extents = [extent_of(part) for phrase in phrases for part in parted(phrase, columns)]
    wider = merged([*columns, *extents])
    fused = any(sum(touch(column, heading) for heading in headed) > 1 for column in wider)
    return None if fused else wider


def parted(phrase: Phrase, columns: Sequence[Extent]) -> list[Phrase]:
    """Two cells that stand close read as one phrase, with more than a space between them."""
    for at, (before, after) in enumerate(pairwise(phrase), 1):
        halves = extent_of(phrase[:at]), extent_of(phrase[at:])
        touched = [{column for column in columns if touch(half, column)} for half in halves]
        roomy = after.left - before.right > _MORE_THAN_A_SPACE * before.size
        if roomy and len(touched[0]) == 1 and touched[1] and touched[0].isdisjoint(touched[1]):
            return [phrase[:at], *parted(phrase[at:], columns)]
    return [phrase]


def paired(
    columns: list[Extent], headings: Sequence[Phrase], values: Sequence[Phrase]
) -> list[Extent]:
    """A heading may be centred, or set to the left, where its values are not."""

    def lacks(phrases: Sequence[Phrase], column: Extent) -> bool:
        return not any(touch(extent_of(phrase), column) for phrase in phrases)

    bare = [lacks(headings, column) for column in columns]
    empty = [lacks(values, column) for column in columns]
    pairs = sorted(
        (right[0] - left[1], at)
        for at, (left, right) in enumerate(pairwise(columns))
        if headings and ((bare[at] and empty[at + 1]) or (empty[at] and bare[at + 1]))
    )
    taken: set[int] = set()
    bridges = []
    for _, at in pairs:
        if taken.isdisjoint((at, at + 1)):
            taken |= {at, at + 1}
            bridges.append((columns[at][0], columns[at + 1][1]))
    return merged([*columns, *bridges])
