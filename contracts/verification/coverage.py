"""The sweep: a clause or table that looks like a planning term, and gave none, is asked about."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from contracts.domain.terms import Doubt, Scope, Term
from contracts.domain.text import DocumentText, Span, Table
from contracts.domain.values import Field
from contracts.domain.wording import FIELD_NAMES
from contracts.extraction.passages import Passages, rows_as_clauses
from contracts.extraction.sentences import Sentence
from contracts.extraction.units import UNITS

READER = "sweep"
_UNSURE = 0.3
_QUANTITIES = "count money percent blank"
# The words that name a field, and the kinds of measure that its value could be.
_NAMED = {
    Field.LEAD_TIME: ("lead_time aro", "duration blank"),
    Field.ORDER_INTERVAL: ("interval", "duration"),
    Field.MOQ: ("moq", _QUANTITIES),
    Field.COMMITMENT: ("commitment", _QUANTITIES),
    Field.ORDER_MULTIPLE: ("multiple pack_size", "count"),
    Field.CAPACITY: ("capacity", "count"),
    Field.PRICE: ("price tier", "money"),
}
_KINDRED = {
    Field.MOQ: (Field.COMMITMENT, Field.ORDER_MULTIPLE),
    Field.COMMITMENT: (Field.MOQ, Field.PENALTY),
    Field.PRICE: (Field.PENALTY, Field.REBATE),
}
_OTHER_BUSINESS = """acknowledge pay notify cancel ending remedy inspect document stock shelf_life validity insurance liability tax
    interest fee quality forecast non_binding example other_price late notice agreement penalty rebate alter"""
_WINDOWS = "per_week per_month per_quarter per_year"
_TABLE_CUES = {
    Field.PRICE: re.compile(r"(?<!retail )\bpric|unit cost|(?:[$€£].*){2}", re.I | re.S),
    Field.MOQ: re.compile(r"\bmoq\b|\bmin(?:imum|\.)? order", re.I),
    Field.LEAD_TIME: re.compile(r"lead.?time", re.I),
    Field.COMMITMENT: re.compile(r"\bcommit|minimum (?:annual|purchase|volume|quantit)", re.I),
    Field.CAPACITY: re.compile(r"capacity|allocation", re.I),
    Field.REBATE: re.compile(r"rebate", re.I),
}
_CONTENTS = re.compile(r"contents|\bpage\b|insurance|signature", re.I)
_HEAD_ROWS = 4


class _Read:
    """Which words gave which fields."""

    def __init__(self, terms: Iterable[Term]) -> None:
        fields: dict[Span, set[Field]] = defaultdict(set)
        for term in terms:
            for evidence in term.evidence:
                fields[evidence.span].add(term.field)
        self._spans = sorted(fields)
        self._fields = fields

    def fields_in(self, span: Span) -> set[Field]:
        """Of the evidence that starts in the span, or that is nearest before it and runs into it."""
        first, stop = (
            bisect_left(self._spans, (span.start, 0)),
            bisect_left(self._spans, (span.end, 0)),
        )
        near = self._spans[max(0, first - 4) : stop]
        return {field for other in near if other.overlaps(span) for field in self._fields[other]}


def sweep(document: DocumentText, terms: Sequence[Term], passages: Passages) -> list[Term]:
    read = _Read(terms)
    unread = [table for table in document.tables if not read.fields_in(table.span)]
    found = [
        _unread(document, field, span)
        for table in unread
        for field, span in _in_table(document, table)
    ]
    flagged = _Read(found)
    rows = [
        row
        for table in unread
        if not flagged.fields_in(table.span)
        for row in rows_as_clauses(table)
    ]
    for clause in (*document.clauses, *rows):
        in_clause = read.fields_in(clause.span)
        for sentence in () if clause.quoted else passages.sentences(clause):
            if sentence.has("measure", sentence.own):
                for field in _likely_fields(sentence, read.fields_in(sentence.span), in_clause):
                    found.append(_unread(document, field, sentence.span, clause.number))
    return found


def _unread(document: DocumentText, field: Field, span: Span, section: str = "") -> Term:
    reason = f"These words look like a {FIELD_NAMES[field]}, but none could be read from them."
    return Term(
        field,
        None,
        (document.evidence(span),),
        scope=Scope(),
        section=section,
        confidence=_UNSURE,
        doubt=Doubt.UNREAD,
        reason=reason,
        reader=READER,
    )


def _in_table(document: DocumentText, table: Table) -> Iterator[tuple[Field, Span]]:
    head = [cell for row in table.rows[:_HEAD_ROWS] for cell in row if cell.text]
    above = " ".join(map(document.quote, table.headings[-1:]))
    words = " ".join(cell.text for cell in head)
    body = (cell.text for row in table.rows for cell in row[1:])
    if (
        head
        and not _CONTENTS.search(f"{above} {words}")
        and any(re.search(r"\d|\*\*|\[\*", text) for text in body)
    ):
        span = Span(head[0].span.start, max(cell.span.end for cell in head))
        named = [field for field, cue in _TABLE_CUES.items() if cue.search(words)]
        yield from (
            (field, span)
            for field in named or [f for f, cue in _TABLE_CUES.items() if cue.search(above)][:1]
        )


def _likely_fields(sentence: Sentence, given: set[Field], in_clause: set[Field]) -> Iterator[Field]:
    named = False
    for field, (names, measures) in _NAMED.items():
        if given.intersection((field, *_KINDRED.get(field, ()))) or sentence.has("example"):
            continue
        if _names_with_a_value(sentence, names, measures) or (
            not given and field not in in_clause and _under_its_caption(sentence, names, measures)
        ):
            named = True
            yield field
    if not named and not given and (field_by_shape := _by_shape(sentence)):
        yield field_by_shape


def _names_with_a_value(sentence: Sentence, names: str, measures: str) -> bool:
    """The field's name and a figure of its kind, with no other business between them."""
    for name in sentence.indices(names):
        limb = sentence.limb_at(name)
        for value in sentence.indices(
            measures, max(sentence.own, name - 6, limb.first), min(name + 14, limb.stop)
        ):
            low, high = sorted((name, value))
            if (
                _is_figure(sentence, value)
                and not sentence.has(f"{_OTHER_BUSINESS} total", low + 1, high)
                and not sentence.has("notice before stock", value + 1, value + 3)
                and not (
                    names.startswith("price")
                    and sentence.has("total other_price insurance liability fee")
                )
            ):
                return True
    return False


def _is_figure(sentence: Sentence, index: int) -> bool:
    measure = sentence.phrases[index].measure
    if sentence.at(index, "blank"):
        return sentence.at(index - 1, "is of to least most")
    bare = (
        measure is not None and sentence.at(index, "count") and measure.unit not in UNITS.values()
    )
    return not bare or (
        sentence.word(index) != "one" and sentence.at(index - 1, "is of to least most colon")
    )


def _under_its_caption(sentence: Sentence, names: str, measures: str) -> bool:
    if (
        not sentence.captioned(names)
        or len(sentence.captions[0]) > 5
        or sentence.has(_OTHER_BUSINESS, sentence.own)
    ):
        return False
    return any(_is_figure(sentence, i) for i in sentence.indices(measures, sentence.own))


def _by_shape(sentence: Sentence) -> Field | None:
    """Goods counted, or orders timed, in a sentence that is about nothing else."""
    if sentence.has(_OTHER_BUSINESS.replace("agreement", ""), sentence.own):
        return None
    measures = [phrase.measure for phrase in sentence.phrases[sentence.own :] if phrase.measure]
    traded = sentence.has("order buy deliver delivery make per_order amend")
    if any(measure.unit in UNITS.values() for measure in measures) and (
        traded or sentence.has(f"least most below above {_WINDOWS}")
    ):
        if not sentence.has(_WINDOWS):
            return (
                Field.ORDER_MULTIPLE
                if sentence.has("pack whole") and not sentence.has("least below")
                else Field.MOQ
            )
        return (
            Field.COMMITMENT
            if sentence.has("least buy") and not sentence.has("most above")
            else Field.CAPACITY
        )
    if sentence.has("duration", sentence.own) and not sentence.has("agreement price"):
        if sentence.has("order") and sentence.has("previous every once often"):
            return Field.ORDER_INTERVAL
        if (
            sentence.has("order goods part")
            and sentence.has("deliver delivery receipt")
            and sentence.has("within after before")
        ):
            return Field.LEAD_TIME
    priced = any(
        sentence.at(i + 1, "per per_unit")
        and sentence.has("goods_unit goods per_unit", i + 1, i + 4)
        for i in sentence.indices("money")
    )
    return Field.PRICE if priced else None


def compare(proposed: Sequence[Term], again: Sequence[Term]) -> list[Term]:
    """Hold proposals against a second reading of the same document. Where they differ, we ask."""
    seen = {_meaning(term) for term in again}
    read = _Read(term for term in again)
    checked = [
        _disputed(term)
        if term.verified and _meaning(term) not in seen and not _stands_alone(term, again, read)
        else term
        for term in proposed
    ]
    kept = {_meaning(term) for term in checked}
    asked = _Read(term for term in checked if term.doubt)
    missed = [
        term
        for term in again
        if _meaning(term) not in kept
        and term.field not in asked.fields_in(term.evidence[0].span)
        and not any(_agree(term, other) for other in checked)
    ]
    return [*checked, *map(_passed_over, missed)]


def _meaning(term: Term) -> tuple[object, ...]:
    return (*_content(term), term.evidence[0].span if term.evidence else None)


def _content(term: Term) -> tuple[object, ...]:
    scope = term.scope.supplier, term.scope.parts, term.scope.places
    return (
        term.field,
        term.value,
        scope,
        term.starts,
        term.ends,
        term.season,
        term.after_volume,
        term.doubt,
    )


def _agree(one: Term, other: Term) -> bool:
    return (
        one.field is other.field
        and _content(one) == _content(other)
        and one.evidence[0].span.overlaps(other.evidence[0].span)
    )


def _stands_alone(term: Term, again: Sequence[Term], read: _Read) -> bool:
    """It agrees with the second reading, or that reading made nothing of its words."""
    return not read.fields_in(term.evidence[0].span) or any(_agree(term, other) for other in again)


def _disputed(term: Term) -> Term:
    reason = f"A second reading of these words gives another {FIELD_NAMES[term.field]}, or none."
    return replace(
        term, doubt=Doubt.UNGROUNDED, reason=reason, confidence=min(term.confidence, _UNSURE)
    )


def _passed_over(term: Term) -> Term:
    reason = f"These words seem to set a {FIELD_NAMES[term.field]}, which the reader passed over."
    return replace(term, doubt=Doubt.UNREAD, reason=reason, confidence=_UNSURE, reader=READER)
