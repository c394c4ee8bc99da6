"""When a document starts and ends, and whether it renews by itself."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from contracts.domain.terms import Fact
from contracts.domain.text import DocumentText, Span
from contracts.domain.values import Duration, TimeUnit
from contracts.extraction.dates import ORDINALS, add_months, find_dates, prefers_day_first
from contracts.extraction.durations import as_duration, duration_at
from contracts.extraction.profile.searching import fact, opening_spans, own_clauses, squeezed
from contracts.extraction.tokens import Tokens, span_of, tokenize

_ITSELF = r"(?:(?:this|the) (?:[\w#-]+ ){0,5}?(?:agreement|addendum|amendment|contract|exhibit|schedule|quote|quotation|offer|price list)|(?:the|its|initial) term|these (?:prices|terms))"
_LINK = r"(?: (?:on|from|as of|as from|at|the|this|is|date|of|and|including|midnight))*:? ?$"
_BEGINS = r"(?:effective|takes? effect|(?:comes?|enters?) into (?:force|effect)|commenc\w+|begin\w*|start\w*|valid from|in (?:force|effect) from|with effect|(?:runs?|applies|apply) from)"
_FINISHES = (
    r"(?:expir\w+|terminat\w+|end(?:s|ing)?|lapses?|until|through|till|extended to|valid to)"
)


def _rule(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.I)


# What stands before a date that starts the document, from the surest wording to the least sure.
_STARTS = [
    _rule(
        rf"^(?:\w+ )?(?:effective|commencement|start|valid from|in force from|term|period|validity|valid)(?: period)?{_LINK}"
    ),
    _rule(
        rf"(?:effective|commencement) date\W{{0,2}}(?: of this \w+)? (?:means|shall mean|is|shall be){_LINK}"
    ),
    _rule(rf"{_ITSELF}(?:(?! dated )[^;]){{0,300}}{_BEGINS}{_LINK}"),
    _rule(rf"^(?:all )?prices (?:are )?{_BEGINS}{_LINK}"),
    _rule(
        r"\b(?:made|entered into|executed|concluded|is dated)(?:(?! dated ).){0,200}?(?: (?:on|as of|this))+(?: the)? $"
    ),
    _rule(
        rf"^(?:\w+ )?(?:date|dated|issued)(?: of issue)?{_LINK}|(?:agreement|amendment|addendum),? dated as of $"
    ),
]
_NAMED_START = _rule(
    r"\W{0,3}\(?(?:the |hereinafter |herein )?\W?(?:\w+ ){0,2}(?:effective|commencement) date"
)
_ENDS = [
    _rule(
        rf"^(?:\w+ )?(?:expir\w+|end|ends|termination|valid (?:until|to|through|till)|validity){_LINK}"
    ),
    _rule(
        rf"^(?:\w+ )?(?:effective|term|period|valid|validity)\b.{{0,40}}\d.{{0,12}} ?(?:to|through|until|-|–){_LINK}"
    ),
    _rule(
        rf"{_ITSELF}(?:(?!shall (?:order|purchase|pay|deliver))[^;]){{0,300}}(?:{_FINISHES}|from .{{6,30}} to){_LINK}"
    ),
    _rule(rf"^(?:all )?prices (?:are )?valid .{{0,40}}(?:until|through|to){_LINK}"),
    _rule(rf"^(?:expiry|expiration|end|termination) date\W{{0,2}} (?:means|is){_LINK}"),
]
_LASTS = _rule(
    rf"{_ITSELF}[^;]{{0,260}}?(?:(?:continu|remain|run|last|extend|valid|in force|in effect|effective)\w*[^;]{{0,80}}? for"
    r"|(?:term|period) of|expires?|ends?|ending|terminates?)(?: (?:a|an|the|on|initial|fixed|period|term|of|after))* $"
    r"|\b(?:term|duration) of this (?:\w+ ){1,2}(?:is|shall be|will be)(?: for| a period of)* $|^(?:initial )?(?:term|duration|validity|valid for)(?: is|:|\.)? $"
)
_ABOUT_ITS_LIFE = _rule(
    r"effective|effect\b|commenc|expir|terminat|\bterm\b|valid|in force|\bends?\b|\bruns?\b|until|renew|extended"
)
_ANNIVERSARY = _rule(r"(\w+)(?: \(\w+\))?(?:[ -]year)? anniversary")
_RENEWS = _rule(
    r"automatic(?:ally)?\s[^.;]{0,40}?(?:renew|exten)|(?:renew|extend)\w*\s+(?:automatically|itself)|auto-?renew|evergreen"
    r"|(?:shall|will|then|thereafter|it)\s+(?:be\s+)?renew(?:s|ed)?\s+for|renews\s+(?:for|each|annually)|from\s+year\s+to\s+year|(?:thereafter|after\s+that)\s+(?:\w+\s+){0,4}until\s+terminated"
)
_NOT_RENEWED = _rule(r"\b(?:not|no|never)\b[^.;,]{0,15}$")
_SENTENCE_BREAK = re.compile(
    r"(?<![A-Z])(?<!No)(?<!Inc)(?<!Ltd)(?<!Corp)(?<!Co)[.;]\s+(?=[A-Z\"“])"
)
_NOTICE = _rule(r"\W{0,3}(?:\w+ ){0,3}(?:notice|prior|before|in advance)")
_LOOK_BACK = 500
_YEAR = Duration(Decimal(12), TimeUnit.MONTH)


class Lifetime(NamedTuple):
    starts: Fact[date] | None
    ends: Fact[date] | None
    renews: Fact[Duration] | None


class _Passage(NamedTuple):
    span: Span
    tokens: Tokens


def read_lifetime(document: DocumentText) -> Lifetime:
    if document.mail:
        sent = document.mail.sent
        line = re.search(r"^Date:.*", document.text, re.M)
        return Lifetime(
            fact(document, sent, *([line.span()] if line else [])) if sent else None, None, None
        )
    spans = {*opening_spans(document)} | {
        c.span for c in own_clauses(document) if _ABOUT_ITS_LIFE.search(document.text, *c.span)
    }
    numbered = {
        clause.span: Span(max(clause.span.start, clause.number_end), clause.span.end)
        for clause in document.clauses
        if not clause.is_heading
    }
    passages = [
        _Passage(span, tokenize(document.text, span))
        for whole in sorted(spans)
        for span in _sentences(document.text, numbered.get(whole, whole))
        if span.start < _LOOK_BACK * 6 or _ABOUT_ITS_LIFE.search(document.text, *span)
    ]
    dated = list(_dates(document, passages))
    starts = _best(document, dated, _STARTS, _NAMED_START)
    ends = _best(document, [d for d in dated if not starts or d.day > starts.value], _ENDS) or (
        starts and _end_by_length(document, passages, starts)
    )
    return Lifetime(starts, ends, _renewal(document, passages))


def _sentences(text: str, span: Span) -> Iterator[Span]:
    start = span.start
    for stop in _SENTENCE_BREAK.finditer(text, *span):
        yield Span(start, stop.start())
        start = stop.end()
    yield Span(start, span.end)


class _Dated(NamedTuple):
    day: date
    span: Span
    before: str
    after: str


def _before(document: DocumentText, passage: _Passage, offset: int) -> str:
    return (
        squeezed(
            document.text[max(passage.span.start, offset - _LOOK_BACK) : offset].replace("|", ":")
        )
        + " "
    )


def _dates(document: DocumentText, passages: list[_Passage]) -> Iterator[_Dated]:
    day_first = prefers_day_first(document.text)
    for passage in passages:
        for found in find_dates(passage.tokens, day_first):
            if found.year and found.day and (day := found.earliest()):
                span = span_of(passage.tokens, found.first, found.stop)
                yield _Dated(
                    day,
                    span,
                    _before(document, passage, span.start),
                    squeezed(document.text[span.end : span.end + 60]),
                )


def _best(
    document: DocumentText,
    dated: list[_Dated],
    rules: list[re.Pattern[str]],
    after: re.Pattern[str] | None = None,
) -> Fact[date] | None:
    ranked = []
    for position, found in enumerate(dated):
        rank = next((n for n, rule in enumerate(rules) if rule.search(found.before)), None)
        if after and after.match(found.after) and not found.before.endswith("greement dated "):
            rank = min(rank if rank is not None else 1, 1)
        opens_a_term = (
            found.after.startswith(",")
            and not found.before.rstrip().endswith(":")
            and len(found.before.split()) <= 3
        )
        if rank is not None and not opens_a_term:
            ranked.append((rank, position))
    best = dated[min(ranked)[1]] if ranked else None
    return fact(document, best.day, best.span) if best else None


def _lengths(passage: _Passage) -> Iterator[tuple[Duration, Span]]:
    index = 0
    while index < len(passage.tokens):
        found = duration_at(passage.tokens, index)
        if found and (length := as_duration(found)):
            yield length, span_of(passage.tokens, found.first, found.stop)
        index = found.stop if found else index + 1


def _end_by_length(
    document: DocumentText, passages: list[_Passage], starts: Fact[date]
) -> Fact[date] | None:
    """ "Shall continue for three years", "until the fifth anniversary of the Effective Date"."""
    for passage in passages:
        sentence = squeezed(document.quote(passage.span))
        for length, span in _lengths(passage):
            before = _before(document, passage, span.start)
            other = (
                _NOTICE.match(document.text, span.end)
                or re.search(
                    r"surviv|warrant|confidential|renew|after (?:the )?(?:terminat|expir)|may\b",
                    before[-120:],
                    re.I,
                )
                or re.match(
                    r"\s*(?:after|following|from)\s+(?:the\s+)?(?:date of\s+)?(?:its\s+)?(?:terminat|expir)",
                    document.text[span.end : span.end + 60],
                )
            )
            if _LASTS.search(before) and not other:
                return fact(document, _after(starts.value, length), span)
        anniversary = _ANNIVERSARY.search(sentence)
        if (
            anniversary
            and anniversary[1].lower() in ORDINALS
            and _ENDS[2].search(sentence[: anniversary.start()])
        ):
            years = Duration(Decimal(12 * ORDINALS[anniversary[1].lower()]), TimeUnit.MONTH)
            return fact(document, _after(starts.value, years), passage.span)
    return None


def _after(start: date, length: Duration) -> date:
    """The last day of a term of this length."""
    count = int(min(length.amount, 1_200))
    if length.unit is TimeUnit.MONTH:
        return add_months(start, count) - timedelta(days=1)
    return start + timedelta(days=count * (7 if length.unit is TimeUnit.WEEK else 1))


def _renewal(document: DocumentText, passages: list[_Passage]) -> Fact[Duration] | None:
    for passage in passages:
        found = _RENEWS.search(document.text, *passage.span)
        if found and not _NOT_RENEWED.search(_before(document, passage, found.start())):
            lengths = (
                length
                for length, span in _lengths(passage)
                if span.start > found.start() and not _NOTICE.match(document.text, span.end)
            )
            return fact(document, next(lengths, _YEAR), passage.span)
    return None
