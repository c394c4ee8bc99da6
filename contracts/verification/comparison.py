"""Proposals held against a second reading of the same document. Where they differ, we ask."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

from contracts.domain.terms import Doubt, Term
from contracts.domain.text import Span
from contracts.domain.wording import FIELD_NAMES
from contracts.verification.coverage import READER, UNSURE, Cited
from contracts.verification.faults import Fault


def compare(proposed: Sequence[Term], second: Sequence[Term]) -> list[Term]:
    """Gate what the second reading contradicts, and add as unread what only it found."""
    seconded, read_again = _Meanings(second), Cited(second)
    checked = [
        _disputed(term)
        if term.verified and term not in seconded and read_again.fields_in(term.evidence[0].span)
        else term
        for term in proposed
    ]
    kept, asked = _Meanings(checked), _Meanings([term for term in checked if term.doubt])
    missed = (term for term in second if term not in kept and not asked.concerns(term))
    return [*checked, *map(_passed_over, missed)]


class _Meanings:
    """Terms by what they say, and where."""

    def __init__(self, terms: Sequence[Term]) -> None:
        self._places: dict[Hashable, list[Span]] = defaultdict(list)
        for term in terms:
            for key in (_meaning(term), _subject(term)):
                self._places[key] += [evidence.span for evidence in term.evidence[:1]]

    def __contains__(self, term: Term) -> bool:
        return any(map(term.evidence[0].span.overlaps, self._places.get(_meaning(term), ())))

    def concerns(self, term: Term) -> bool:
        """Whether one of them is about the same words, field, parts, places and dates."""
        return any(map(term.evidence[0].span.overlaps, self._places.get(_subject(term), ())))


def _subject(term: Term) -> Hashable:
    scope = term.scope.supplier, term.scope.parts, term.scope.places
    return term.field, scope, term.starts, term.ends, term.season


def _meaning(term: Term) -> Hashable:
    return _subject(term), term.value, term.after_volume, term.doubt


def _disputed(term: Term) -> Term:
    reason = f"A second reading of these words gives another {FIELD_NAMES[term.field]}, or none."
    return Fault(Doubt.UNGROUNDED, reason).on(term)


def _passed_over(term: Term) -> Term:
    reason = f"These words seem to set the {FIELD_NAMES[term.field]}, and were passed over."
    return replace(term, doubt=Doubt.UNREAD, reason=reason, confidence=UNSURE, reader=READER)
