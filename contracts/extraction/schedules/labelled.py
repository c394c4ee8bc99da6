"""A list of labels and values that was run into one line, cut back into a clause for each."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from contracts.domain.text import Clause, Span
from contracts.extraction.schedules.headers import Holds, headings_at, noun_of
from contracts.extraction.schedules.pieces import Pieces, Shape

_VALUED = (Holds.MONEY, Holds.AMOUNT, Holds.TIME)
_FEWEST_LABELS = 3


def label_starts(pieces: Pieces) -> list[int]:
    """Where each entry starts. A label that comes twice shows several parts, and is left alone."""
    labels: dict[int, tuple[str, ...]] = {}
    values: list[int] = []
    for place, piece in enumerate(pieces):
        follows = place and pieces[place - 1].shape is not Shape.WORD
        is_free = place > max(values[-1:], default=-1) and piece.text[0].isupper()
        if is_free and (follows or noun_of(piece) or piece.word == "lead"):
            for heading in headings_at(pieces[place : place + 6], 0, spaced=False)[:1]:
                value = place + len(heading.pieces)
                if heading.holds in _VALUED and pieces[value].shape is not Shape.WORD:
                    labels[place] = tuple(each.word for each in heading.pieces)
                    values.append(value)
    if not _FEWEST_LABELS <= len(labels) == len(set(labels.values())):
        return []
    after = [value + 1 for value in values if value + 1 < len(pieces)]
    places = {*labels, *(at for at in after if pieces[at].text.istitle())}
    return [pieces[at].start for at in sorted(places) if not pieces[at - 1].text.endswith(",")]


def cut_at_labels(text: str, clauses: Iterable[Clause], cuts: Sequence[int]) -> Iterator[Clause]:
    """What stands before the first label heads the entries, since it may name their part."""
    for clause in clauses:
        start, end = clause.span
        inside = cuts[
            bisect_right(cuts, max(start, clause.number_end + 1)) : bisect_left(cuts, end)
        ]
        first, *others = (
            Span(left, left + len(text[left:right].rstrip()))
            for left, right in pairwise((start, *inside, end))
        )
        yield replace(clause, span=first) if others else clause
        is_entry = cuts[bisect_left(cuts, start) :][:1] == [start]
        headings = clause.headings if is_entry else (*clause.headings, first)
        yield from (Clause(span, clause.number, headings=headings) for span in others)
