"""The sweep: a clause or table that looks like a planning term, and gave none, is asked about.

It judges by looser signs than the readers do, so that what they pass over is not lost.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from contracts.domain.terms import Doubt, Term
from contracts.domain.text import DocumentText, Span, Table
from contracts.domain.values import Field
from contracts.domain.wording import FIELD_NAMES
from contracts.extraction.passages import Passages, holds_any, unread_rows
from contracts.extraction.sentences import Sentence
from contracts.extraction.units import UNITS
from contracts.verification.columns import unread_columns
from contracts.verification.signs import beyond_our_fields, departures_in, disapplied
from contracts.verification.topics import topics_in

READER = "sweep"
UNSURE = 0.3
_QUANTITIES = "count money percent blank"
# The words that name a field, and the kinds of measure that its value could be.
_NAMED = {
    Field.LEAD_TIME: ("lead_time aro", "duration blank"),
    Field.ORDER_INTERVAL: ("interval", "duration"),
    Field.MOQ: ("moq", _QUANTITIES),
    Field.COMMITMENT: ("commitment", _QUANTITIES),
    Field.ORDER_MULTIPLE: ("multiple pack_size", "count blank"),
    Field.CAPACITY: ("capacity", "count blank"),
    Field.PRICE: ("price tier", "money blank"),
}
# Fields that can account for each other's words: an "MOQ" for a year is a commitment.
_KINDRED = {
    Field.MOQ: {Field.COMMITMENT, Field.PENALTY},
    Field.COMMITMENT: {Field.MOQ, Field.PENALTY},
    Field.PRICE: {Field.PENALTY, Field.REBATE},
}
_OTHER_BUSINESS = """acknowledge pay notify cancel ending remedy inspect document stock shelf_life
    validity insurance liability tax interest fee quality forecast non_binding example other_price
    late notice penalty rebate alter means"""
_WINDOWS = "per_week per_month per_quarter per_year"
_COUNTED = (Field.MOQ, Field.CAPACITY, Field.COMMITMENT, Field.PENALTY, Field.REBATE)
_SO_MANY_A_WINDOW = "count in? per_week|per_month|per_quarter|per_year"
_FROM_AN_ORDER = "after ~5 order"
_BEFORE_MAKING = "or_more? before ~5 make"
_DELIVERED_WITHIN = "goods|delivery ~2 must is ~3 within"
_OF_OTHER_BUSINESS = "~3 " + "|".join(_OTHER_BUSINESS.split()).removeprefix("acknowledge|")
_TO_A_DELIVERY = "before ~4 delivery"
_TABLE_CUES = {
    Field.PRICE: re.compile(r"(?<!retail )\bpric|unit cost|[$€£][^$€£]{0,80}[$€£]", re.I),
    Field.MOQ: re.compile(r"\bmoq\b|\bmin(?:imum|\.)? order", re.I),
    Field.LEAD_TIME: re.compile(r"lead.?time", re.I),
    Field.COMMITMENT: re.compile(
        r"\bcommit|minimums|\bquotas?\b|minimum (?:annual|purchase|volume|quantit)", re.I
    ),
    Field.CAPACITY: re.compile(r"capacity|allocation", re.I),
    Field.REBATE: re.compile(r"rebate", re.I),
}
_NO_TERMS = re.compile(r"contents|\bpage\b|insurance|signature", re.I)
_FIGURE = re.compile(r"\d|\*\*|\[\*")
_HEAD_ROWS = 4
_LONGEST_CAPTION = 5
_NAME_REACH = 14


class Cited:
    """Which words gave which fields."""

    def __init__(self, terms: Iterable[Term]) -> None:
        self._fields: dict[Span, set[Field]] = defaultdict(set)
        for term in terms:
            for evidence in term.evidence:
                self._fields[evidence.span].add(term.field)
        self._spans = sorted(self._fields)

    def fields_in(self, span: Span) -> set[Field]:
        """Of evidence that starts in the span, or starts just before it and runs into it."""
        first, stop = (bisect_left(self._spans, (offset, 0)) for offset in span)
        near = self._spans[max(0, first - _HEAD_ROWS) : stop]
        return {field for other in near if other.overlaps(span) for field in self._fields[other]}


def sweep(document: DocumentText, terms: Sequence[Term], passages: Passages) -> list[Term]:
    """A gated term of the likeliest field for each passage that `terms` leave unexplained."""
    silent = _without_terms(document.tables, terms)
    found = [_unread(document, *flag) for table in silent for flag in _in_table(document, table)]
    rest = _without_terms(document.tables, found)
    absent = set(Field) - {term.field for term in terms}
    for table in (table for table in document.tables if not table.quoted):
        given = {term.field for term in (*terms, *found)}
        unasked = {field for field in absent if not _accounts_for(given, field)}
        found += [_unread(document, *flag) for flag in unread_columns(table, unasked)]
    clauses = [clause for clause in document.clauses if not clause.quoted] + unread_rows(
        rest, terms
    )
    cited = Cited(terms if clauses else ())
    sections = _fields_by_section(document, terms)
    for clause in clauses:
        in_clause = cited.fields_in(clause.span)
        for sentence in passages.sentences(clause):
            given = cited.fields_in(sentence.span)
            fields = list(_by_topic(sentence, absent, given))
            if sentence.has("measure", sentence.own):
                fields += _likely_fields(sentence, given, in_clause)
            found += (
                _unread(document, field, sentence.span, clause.number)
                for field in dict.fromkeys(fields)
            )
            found += _set_aside(document, sentence, sections)
    return found


def _by_topic(sentence: Sentence, absent: set[Field], given: set[Field]) -> Iterator[Field]:
    """Once a document has given a field, a mention of it with no value asks nothing more."""
    if not given:
        yield from beyond_our_fields(sentence)
    wanted = [field for field in absent if not _accounts_for(given, field)]
    yield from topics_in(sentence, wanted, is_read=bool(given))
    yield from (field for field in departures_in(sentence) if field not in given)


def _accounts_for(given: set[Field], field: Field) -> bool:
    return field in given or not given.isdisjoint(_KINDRED.get(field, ()))


def _set_aside(
    document: DocumentText, sentence: Sentence, sections: dict[str, set[Field]]
) -> Iterator[Term]:
    section, at_stake = disapplied(sentence, sections)
    for field in sorted(at_stake):
        term = _unread(document, field, sentence.span, sentence.clause.number)
        reason = f"{section}, which may set the {FIELD_NAMES[field]}, does not always apply."
        yield replace(term, doubt=Doubt.CARVE_OUT, reason=reason)


def _fields_by_section(document: DocumentText, terms: Sequence[Term]) -> dict[str, set[Field]]:
    """Section 3 holds the fields of 3.1 and of 3(a) too."""
    fields: dict[str, set[Field]] = {clause.number: set() for clause in document.clauses}
    for term in terms:
        for end in re.finditer(r"[.(]|$", term.section) if term.section else ():
            fields.setdefault(term.section[: end.start()], set()).add(term.field)
    return fields


def _without_terms(tables: Sequence[Table], terms: Sequence[Term]) -> list[Table]:
    stated = sorted(evidence.start for term in terms for evidence in term.evidence[:1])
    return [table for table in tables if not holds_any(table.span, stated)]


def _unread(document: DocumentText, field: Field, span: Span, section: str = "") -> Term:
    return Term(
        field,
        None,
        (document.evidence(span),),
        section=section,
        confidence=UNSURE,
        doubt=Doubt.UNREAD,
        reason=f"These words seem to set the {FIELD_NAMES[field]}, but none could be read.",
        reader=READER,
    )


def _in_table(document: DocumentText, table: Table) -> list[tuple[Field, Span]]:
    head = [cell for row in table.rows[:_HEAD_ROWS] for cell in row if cell.text]
    above = " ".join(map(document.quote, table.headings[-1:]))
    words = " ".join(cell.text for cell in head)
    figures = any(_FIGURE.search(cell.text) for row in table.rows for cell in row[1:])
    if not (head and figures) or _NO_TERMS.search(f"{above} {words}"):
        return []
    span = Span(min(cell.span.start for cell in head), max(cell.span.end for cell in head))
    named = [field for field, cue in _TABLE_CUES.items() if cue.search(words)]
    headed = [field for field, cue in _TABLE_CUES.items() if cue.search(above)]
    return [(field, span) for field in named or headed[:1]]


def _likely_fields(sentence: Sentence, given: set[Field], in_clause: set[Field]) -> list[Field]:
    if sentence.has("example") or (sentence.has("optional") and in_clause):
        return []
    fields = [
        field
        for field, (names, measures) in _NAMED.items()
        if not _accounts_for(given, field)
        and (
            _named_beside_a_figure(sentence, names, measures)
            or (not given and field not in in_clause and _captioned(sentence, names, measures))
        )
    ]
    if given.isdisjoint((Field.LEAD_TIME, Field.ORDER_INTERVAL, Field.PENALTY)):
        fields += _timed(sentence)
    unexplained = given.isdisjoint(_COUNTED) and sentence.says(_SO_MANY_A_WINDOW)
    if not fields and (unexplained or not given):
        fields += (field for field in _counted(sentence) if field not in given)
    return list(dict.fromkeys(fields))


def _named_beside_a_figure(sentence: Sentence, names: str, measures: str) -> bool:
    """The field's name and a figure of its kind, with no other business between them."""
    if names.startswith("price") and sentence.has("total other_price insurance liability fee"):
        return False
    for name in sentence.indices(names):
        limb = sentence.limb_at(name)
        first, stop = max(sentence.own, name - 6, limb.first), min(name + _NAME_REACH, limb.stop)
        for value in sentence.indices(measures, first, stop):
            low, high = sorted((name, value))
            other = sentence.has(_OTHER_BUSINESS, low + 1, high)
            if (
                _is_figure(sentence, value)
                and not other
                and not sentence.reads(value + 1, "~1 notice|before|stock")
            ):
                return True
    return False


def _is_figure(sentence: Sentence, index: int) -> bool:
    """A bare number, or a redaction, counts only where a value would stand."""
    measure = sentence.phrases[index].measure
    bare = sentence.at(index, "count blank") and measure and measure.unit not in UNITS.values()
    listed = sentence.at(index, "blank") and not sentence.has_verb
    stands = (
        sentence.at(index - 1, "is of to least most multiple") and sentence.word(index) != "one"
    )
    return not bare or listed or stands


def _captioned(sentence: Sentence, names: str, measures: str) -> bool:
    if not sentence.captioned(names) or len(sentence.captions[0]) > _LONGEST_CAPTION:
        return False
    figures = (_is_figure(sentence, index) for index in sentence.indices(measures, sentence.own))
    return not sentence.has(_OTHER_BUSINESS, sentence.own) and any(figures)


def _timed(sentence: Sentence) -> Iterator[Field]:
    """A length of time that is tied to an order or a delivery, and to no other business."""
    for index in sentence.indices("duration", sentence.own):
        nearest = sentence.rfind(f"order deliver delivery {_OTHER_BUSINESS}", 0, index)
        if sentence.at(nearest, _OTHER_BUSINESS) or sentence.at(index - 1, "incremental"):
            continue
        if sentence.reads(index + 1, _OF_OTHER_BUSINESS) or _has_other_duty(sentence, index):
            continue
        shipped = sentence.has("deliver delivery")
        ordered = sentence.has("order") or sentence.reads(sentence.own, "delivery colon")
        tied = sentence.reads(index + 1, _FROM_AN_ORDER, _TO_A_DELIVERY, _BEFORE_MAKING)
        alone = not sentence.has(f"agreement price {_OTHER_BUSINESS}")
        if (ordered and (tied or alone)) or (alone and sentence.leads_to(index, _DELIVERED_WITHIN)):
            repeats = sentence.has("previous once often every") and not shipped and not tied
            yield Field.ORDER_INTERVAL if repeats else Field.LEAD_TIME


def _has_other_duty(sentence: Sentence, index: int) -> bool:
    """Whether the verb of its clause, or a change to an order, owns the length of time."""
    first = max(sentence.limb_at(index).first, sentence.rfind("duration", 0, index))
    modal = sentence.rfind("must may not", first, index)
    if sentence.has(_OTHER_BUSINESS, max(first, modal), index):
        return True
    return sentence.has("cancel alter move ending remedy", 0, index) or (
        modal < 0 and not sentence.has("deliver delivery order", 0, index)
    )


def _counted(sentence: Sentence) -> Iterator[Field]:
    """Goods counted or priced in a sentence that is about nothing else."""
    if sentence.has("amend") and sentence.has("section") and not sentence.has("pay notice ending"):
        yield from _by_dimension(sentence)
        return
    if sentence.has(_OTHER_BUSINESS, sentence.own):
        return
    measures = (phrase.measure for phrase in sentence.phrases[sentence.own :])
    counts = any(measure and measure.unit in UNITS.values() for measure in measures)
    counts = counts or sentence.says("order|buy ~3 least|most|above|below|multiple|'in ~3 count")
    if sentence.says("'minimum is count"):
        yield Field.MOQ
        return
    if sentence.says("count|goods|part ~2 'cost|'costs money"):
        yield Field.PRICE
        return
    windowed, floor = sentence.has(_WINDOWS), sentence.has("least below")
    if counts and (windowed or sentence.has("order buy deliver delivery make per_order amend")):
        if sentence.has("most above") and not floor:
            yield Field.CAPACITY
        elif windowed or not sentence.has("order per_order delivery amend"):
            yield Field.COMMITMENT if floor or sentence.has("buy") else Field.CAPACITY
        else:
            yield Field.ORDER_MULTIPLE if sentence.has("pack whole") and not floor else Field.MOQ
    elif sentence.says("money per ~1 goods_unit|goods", "money 'each|'ea|'apiece"):
        yield Field.PRICE


def _by_dimension(sentence: Sentence) -> Iterator[Field]:
    """As in 'In Section 2, "100" is replaced by "150"', which names no field."""
    for kind, field in (
        ("money", Field.PRICE),
        ("duration", Field.LEAD_TIME),
        ("count", Field.MOQ),
    ):
        if any(sentence.leads_to(i, "amend|to|with|by|is|quote") for i in sentence.indices(kind)):
            yield field
            return
