"""Terms from a schedule's figures, where a price list's headings alone do not settle them."""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from contracts.domain.terms import Doubt, Profile, Scope, Term
from contracts.domain.text import DocumentText, Span, Table
from contracts.domain.values import Field
from contracts.extraction.money import dollar_of
from contracts.extraction.price_lists import read_tables
from contracts.extraction.price_lists.context import SHEET_FORMATS
from contracts.extraction.price_lists.remarks import Remarks
from contracts.extraction.schedules.figures import VOLUMES, FigureReader, dates_of, doubted
from contracts.extraction.schedules.meanings import FLATTENED, Figure, caption_of, figures_in

_HEDGED = re.compile(
    r"\b(?:if|unless(?! otherwise)|except|provided(?! (?:in|below))|subject to(?! the terms)"
    r"|non.?binding|estimat\w+|target\w*|goals?|example|illustrat\w+|efforts|propos\w+"
    r"|suggested|retail|resale)\b",
    re.I,
)
_NOTE = re.compile(r"[\s,;=-]{0,80}+([*(a-z][^\n]{0,300})")
_SERVICE = re.compile(r"\b(?:maintenance|training|installation|support|services?|fees?)$", re.I)
_MOST_ALTERNATIVES = 8


def read_schedules(document: DocumentText, profile: Profile) -> tuple[Term, ...]:
    """The terms of every table: as a price list, and then for what that reading leaves open."""
    listed = read_tables(document, profile)
    if document.format in SHEET_FORMATS or not document.tables:
        return listed
    read = {evidence.start: term for term in listed for evidence in term.evidence}
    remarks, dollar = Remarks(document, profile), dollar_of(document.text)
    ours: list[Term] = []
    for table in document.tables:
        if figures := _left_open(table, list(figures_in(document, table)), read):
            maker = FigureReader(document, table, remarks.caption(table), dollar)
            ours += _asked_once(list(map(maker.term, figures)))
    taken = {evidence.start for term in ours for evidence in term.evidence}
    kept = (term for term in listed if term.evidence[0].start not in taken)
    return tuple(_as_qualified(document, [*kept, *ours]))


def _left_open(table: Table, figures: Sequence[Figure], read: Mapping[int, Term]) -> list[Figure]:
    """A table that kept its grid is read again only for its volumes by period."""
    if table.name != FLATTENED:
        return [each for each in figures if each.field in VOLUMES and each.periods]
    prices = [each for each in figures if each.field is Field.PRICE]
    is_chosen = len({each.labels for each in prices}) > 1 and any(
        each.cell.span.start in read for each in prices
    )
    return [
        each
        for each in figures
        if not (is_chosen and each.field is Field.PRICE)
        and _is_open(each, read.get(each.cell.span.start))
    ]


def _is_open(figure: Figure, listed: Term | None) -> bool:
    if listed is None or figure.uncut:
        return True
    if figure.field in VOLUMES:
        return bool(figure.periods or listed.doubt) or listed.field is not figure.field
    is_dated = figure.periods and (figure.alone or not dates_of(figure.periods)[0])
    return bool(is_dated and listed.doubt)


def _as_qualified(document: DocumentText, terms: Sequence[Term]) -> Iterator[Term]:
    """The sentence that a flattened table stands in may put a condition on all of it."""
    tables = [table for table in document.tables if table.name == FLATTENED]
    within: dict[int, list[Term]] = defaultdict(list)
    for term in terms:
        place = bisect_right(tables, term.evidence[0].start, key=lambda t: t.span.start) - 1
        if place < 0 or not tables[place].span.holds(term.evidence[0].span):
            yield term
        elif any(map(_SERVICE.search, term.scope.parts)):
            within[place].append(doubted(term, "The row may be for a service, not for goods."))
        else:
            within[place].append(term)
    for place, found in within.items():
        found = list(_unless_at_odds(found))
        spans = caption_of(document, tables[place])[:1]
        if note := _NOTE.match(document.text, tables[place].span.end):
            spans.append(Span(*note.span(1)))
        hedged = [span for span in spans if _HEDGED.search(document.quote(span))]
        reason = "The words around the schedule may limit when its figures hold."
        cited = tuple(map(document.evidence, hedged))
        yield from _asked_once(
            [
                doubted(replace(term, evidence=term.evidence + cited), reason)
                if hedged and not term.doubt
                else term
                for term in found
            ]
        )


def _unless_at_odds(terms: Sequence[Term]) -> Iterator[Term]:
    """Rows that give one thing different values differ in a way that was not understood."""
    subjects = [(term.field, term.scope, term.starts) for term in terms]
    stated = Counter(
        subject for subject, _ in set(zip(subjects, (t.value for t in terms), strict=True))
    )
    for subject, term in zip(subjects, terms, strict=True):
        at_odds = stated[subject] > 1 and not term.doubt
        yield doubted(term, "The schedule's rows give different figures.") if at_odds else term


def _asked_once(terms: Sequence[Term]) -> Iterator[Term]:
    """One table raises one question for each field, however many rows are in doubt."""
    groups: dict[Field, list[Term]] = defaultdict(list)
    for term in terms:
        if term.doubt is None:
            yield term
        else:
            groups[term.field].append(term)
    yield from (group[0] for group in groups.values() if len(group) == 1)
    for rows in (group for group in groups.values() if len(group) > 1):
        values = list(dict.fromkeys(term.value for term in rows if term.value))
        parts = tuple(dict.fromkeys(part for term in rows for part in term.scope.parts))
        values = values if len(parts) < 2 else []  # no one figure holds for several parts
        evidence = [term.evidence[0] for term in rows] + [e for t in rows for e in t.evidence]
        yield replace(
            rows[0],
            value=values[0] if values else None,
            alternatives=tuple(values[1:_MOST_ALTERNATIVES]),
            evidence=tuple(dict.fromkeys(evidence)),
            scope=Scope(parts=parts),
            doubt=Doubt.UNCLEAR if rows[0].doubt is Doubt.TIED else rows[0].doubt,
            starts=None,
            ends=None,
        )
