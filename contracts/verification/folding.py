"""Fewer questions from one document: related doubts become one, with all their evidence."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace

from contracts.domain.terms import Doubt, Term
from contracts.domain.text import DocumentText, Span
from contracts.domain.wording import counted
from contracts.extraction.passages import holds_any
from contracts.retrieval import ClauseIndex

_FEW = 8  # with no more doubts than this, each cause keeps its own
_WORTH_RANKING = 3
_RANKED = 10
_EXHIBIT = re.compile(
    r"\s*(exhibit|schedule|appendix|annex|annexure|attachment)\s+([\w.-]*\w)", re.I
)
# The doubt that speaks for a group is the one that most needs a person.
_WEIGHT = [
    Doubt.LEGAL,
    Doubt.CARVE_OUT,
    Doubt.OUTSIDE_APPROVAL,
    Doubt.FORMULA,
    Doubt.REDACTED,
    Doubt.UNCLEAR,
    Doubt.REFERENCE,
    Doubt.UNREAD,
]


def fold(document: DocumentText, terms: Sequence[Term]) -> list[Term]:
    exhibits = _exhibits(document)
    kept = [term for term in terms if not _is_answered(term, terms, exhibits)]
    folded = list(_folded(kept, _same_cause))
    if sum(term.doubt is not None for term in folded) > _FEW:
        folded = list(_folded(_likeliest_first(document, kept), _same_subject))
    return sorted(folded, key=lambda term: term.evidence[0].start if term.evidence else 0)


def _likeliest_first(document: DocumentText, terms: Sequence[Term]) -> list[Term]:
    """Retrieval orders a long agreement's doubts, so each question opens on its likeliest clause.

    Only the clauses in doubt are indexed, and only where a field has several.
    """
    doubts = [term for term in terms if term.doubt in _WEIGHT and term.reader != "table"]
    counts = Counter(term.field for term in doubts)
    crowded = [field for field, count in counts.items() if count >= _WORTH_RANKING]
    starts = sorted(term.evidence[0].start for term in doubts if term.field in crowded)
    clauses = tuple(clause for clause in document.clauses if holds_any(clause.span, starts))
    index = ClauseIndex([replace(document, clauses=clauses, tables=())])
    hits = {field: index.search(field, limit=_RANKED) for field in crowded}

    def rank(term: Term) -> int:
        found = enumerate(hits.get(term.field, ()))
        return next((n for n, hit in found if hit.span.overlaps(term.evidence[0].span)), _RANKED)

    return sorted(terms, key=rank)


def _label(printed: str) -> str:
    found = _EXHIBIT.match(printed)
    return f"{found[1]} {found[2]}".lower() if found else ""


def _exhibits(document: DocumentText) -> dict[str, list[Span]]:
    """The stretch of the document that each of its own exhibits fills."""
    heads = [
        (c.span.start, label)
        for c in document.clauses
        if c.is_heading and (label := _label(document.quote(c.span)))
    ]
    spans: dict[str, list[Span]] = defaultdict(list)
    for (start, label), (end, _) in zip(
        heads, [*heads[1:], (len(document.text), "")], strict=False
    ):
        spans[label].append(Span(start, end))
    return spans


def _is_answered(term: Term, terms: Sequence[Term], exhibits: dict[str, list[Span]]) -> bool:
    """ "Prices are in Exhibit B" asks nothing when this document's Exhibit B gave prices."""
    if term.doubt is not Doubt.REFERENCE:
        return False
    return any(
        other.field is term.field
        and other.doubt is not Doubt.REFERENCE
        and span.holds(other.evidence[0].span)
        for span in exhibits.get(_label(term.refers_to), ())
        for other in terms
    )


def _same_subject(term: Term) -> Hashable:
    return term.field, term.scope, term.on_supplier, term.starts, term.ends, term.season


def _same_cause(term: Term) -> Hashable:
    return (
        _same_subject(term),
        term.doubt,
        term.refers_to,
        term.value,
        term.section if term.doubt is Doubt.LEGAL else "",
    )


def _folded(terms: Sequence[Term], key: Callable[[Term], Hashable]) -> Iterator[Term]:
    groups: dict[Hashable, list[Term]] = defaultdict(list)
    for term in terms:
        if term.doubt in _WEIGHT:
            groups[key(term)].append(term)
        else:
            yield term
    yield from map(_as_one, groups.values())


def _as_one(group: list[Term]) -> Term:
    if len(group) == 1:
        return group[0]
    lead, *others = sorted(group, key=lambda term: _WEIGHT.index(term.doubt or Doubt.UNREAD))
    values = list(
        dict.fromkeys(v for term in (lead, *others) for v in (term.value, *term.alternatives) if v)
    )
    one_source = len({(term.doubt, term.refers_to) for term in group}) == 1
    return replace(
        lead,
        value=values[0] if values else None,
        alternatives=tuple(values[1:]),
        evidence=tuple(dict.fromkeys(e for term in (lead, *others) for e in term.evidence)),
        # Deleting one section, or finding one exhibit, must not settle the others.
        section=lead.section if all(term.section == lead.section for term in others) else "",
        refers_to=lead.refers_to if one_source else "",
        doubt=Doubt.UNCLEAR if lead.doubt is Doubt.REFERENCE and not one_source else lead.doubt,
        reason=f"{lead.reason} See also {counted(len(others), 'other passage')}.",
    )
