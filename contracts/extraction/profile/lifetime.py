"""When a document starts and ends, and whether it renews by itself."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from contracts.domain.terms import Fact, Profile
from contracts.domain.text import DocumentText, Span
from contracts.domain.values import Duration, TimeUnit
from contracts.extraction.dates import ORDINALS, add_months, find_dates, prefers_day_first
from contracts.extraction.durations import as_duration, duration_at
from contracts.extraction.profile.searching import (
    OPENING,
    fact,
    opening_spans,
    own_clauses,
    squeezed,
    wording,
)
from contracts.extraction.tokens import Tokens, span_of, tokenize

# The document as the subject of a sentence, not as in "during the term of this Agreement".
_ITSELF = r"""(?<!during\s)(?<!under\s)(?<!of\s)(?<!in\s)(?<!to\s)(?<!with\s)(?<!by\s)(?<!for\s)
    (?<!throughout\s)\b(?:(?:this|the) (?:[\w#-]+ ){0,5}?(?:agreement|addendum|amendment|contract
    |exhibit|schedule|quote|quotation|offer|price list|letter)|(?:the|its) (?:initial )?term
    |these (?:prices|terms))\b(?! (?:price|year|period|number|quantity))"""
_LINK = r"(?: (?:on|from|as of|as from|at|the|this|is|date|of|and|including|midnight)){0,5}:? $"
_BEGINS = r"""(?:effective|takes? effect|(?:comes?|enters?) into (?:force|effect)|commenc\w+
    |begin\w*
    |start\w*|valid from|in (?:force|effect) from|with effect|(?:runs?|applies|apply) from)"""
_FINISHES = r"""(?:expir\w+|terminat\w+|\bend(?:s|ing)?|lapses?|until|through|till|extended to
    |valid to|from .{6,30} to)"""
_NOT_THE_AMENDED_ONE = r"""(?:(?!\sdated\s|\samends\s)[^;]){0,300}
    |[^;]{0,300}(?:\b(?:is|be|becomes?|shall|will)\s|(?=takes|comes|enters))"""

# What stands before a date, from the surest wording to the least sure.
_START_LABEL = wording(
    rf"""^(?:\w+ )?(?:effective|commencement|start|in force|term|period|validity|valid)
    (?: period)?{_LINK}"""
)
_STARTS = (
    _START_LABEL,
    wording(
        rf"""(?:effective|commencement) date\W{{0,2}}(?: of this \w+)? (?:means|shall mean|is
        |shall be){_LINK}"""
    ),
    wording(rf"{_ITSELF}(?:{_NOT_THE_AMENDED_ONE}){_BEGINS}{_LINK}"),
    wording(rf"^(?:all )?prices (?:are )?{_BEGINS}{_LINK}"),
    wording(
        r"""\b(?:made|entered into|executed|concluded|is dated)(?:(?!\sdated\s).){0,200}?
        (?: (?:on|as of|this)){1,2}(?: the)? $"""
    ),
    wording(rf"^(?:\w+ )?(?:date|dated|issued)(?: of issue)?{_LINK}|agreement,? dated as of $|^ $"),
)
_CALLED_THE_START = wording(
    r"\W{0,3}\(?(?:the |hereinafter |herein )?\W?(?:\w+ ){0,2}(?:effective|commencement) date"
)
_ENDS = (
    wording(
        rf"^(?:\w+ )?(?:expir\w+|ends?|termination|valid (?:until|to|through|till)|validity){_LINK}"
    ),
    wording(
        rf"""^(?:\w+ )?(?:effective|term|period|valid|validity)\b.{{0,40}}\d\W{{0,2}}(?:to
        |through|until|-|–){_LINK}"""
    ),
    wording(
        rf"{_ITSELF}(?:(?!shall (?:order|purchase|pay|deliver))[^;]){{0,300}}{_FINISHES}{_LINK}"
    ),
    wording(rf"^(?:all )?prices (?:are )?valid .{{0,40}}(?:until|through|to){_LINK}"),
    wording(
        rf"""\b(?:expiry|expiration|end|termination) date\W{{0,2}}(?: of (?:the|this) \w+)?
        \s(?:means|is|shall be)(?: hereby)?(?: (?:now|(?:changed|extended|moved) to))?{_LINK}"""
    ),
)
_LASTS = wording(
    rf"""{_ITSELF}[^;]{{0,260}}?
    (?:(?:continu|remain|run|last|extend|valid|in force|in effect|effective)[^;]{{0,80}}? for
    |(?:term|period) of|expires?|ends?|ending|terminates?)
    (?: (?:an?|the|on|initial|fixed|period|term|of|after)){{0,6}} $
    |\b(?:term|duration) of this (?:\w+ ){{1,2}}(?:is|shall be|will be)(?: for
    | a period of){{0,2}} $
    |^(?:initial )?(?:term|duration|validity|valid for)(?: is|:|\.)? $"""
)
_OF_SOMETHING_ELSE = wording(
    r"surviv|warrant|confidential|renew|\bmay\b|\bif\b|event|after (?:the )?(?:terminat|expir)"
)
_RUNS_TO_SOMETHING_ELSE = wording(
    r"""\W{0,3}(?:\w+ ){0,3}(?:notice|prior|before|in advance)
    |\s*(?:after|following|from) (?:the )?(?:date of )?(?:its )?(?:terminat|expir)"""
)
_ABOUT_ITS_LIFE = wording(
    r"""effect|commenc|expir|terminat|\bterm\b|valid|in force|\bends?\b|\bruns?\b|until|renew
    |extended"""
)
_TIME = wording(r"\d{4}|\d/\d|day|week|month|year|anniversary|renew|evergreen|extend|until")
_ANNIVERSARY = wording(r"\b(\w+)(?: \(\w+\))? anniversary")
_RENEWS = wording(
    r"""automatic(?:ally)?\s[^.;]{0,40}?(?:renew|exten)|(?:renew|extend)\w* (?:automatically|itself)
    |auto-?renew|evergreen|(?:shall|will|then|thereafter|it) (?:be )?renew(?:s|ed)? for
    |renews (?:for|each|annually)|from year to year
    |(?:thereafter|after that) (?:\w+ ){0,4}until terminated"""
)
_DENIED = wording(r"\b(?:not|no|never)\b[^.;,]{0,15}$")
_SENTENCE_BREAK = re.compile(
    r"(?<![A-Z])(?<!No)(?<!Inc)(?<!Ltd)(?<!Corp)(?<!Co)[.;]\s+(?=[A-Z\"“])"
)
_LOOK_BACK = 500
_LOOK_AHEAD = 60
_LONGEST_TERM = 1_200
_YEAR = Duration(Decimal(12), TimeUnit.MONTH)


class Lifetime(NamedTuple):
    starts: Fact[date] | None = None
    ends: Fact[date] | None = None
    renews: Fact[Duration] | None = None


class _Passage(NamedTuple):
    span: Span
    tokens: Tokens


class _Dated(NamedTuple):
    day: date
    span: Span
    before: str
    after: str


def read_lifetime(document: DocumentText) -> Lifetime:
    if document.mail:
        line = re.search(r"^Date:.*", document.text, re.M)
        sent, cited = document.mail.sent, [line.span()] if line else []
        return Lifetime(fact(document, sent, *cited) if sent else None)
    text = document.text
    spans = (span for span in _about_time(document) if _TIME.search(text, *span))
    passages = [_Passage(span, tokenize(text, span)) for span in spans]
    dated = list(_dates(document, passages))
    starts = _surest(document, [(_start_rank(found), found) for found in dated])
    later = [found for found in dated if not starts or found.day > starts.value]
    ends = _surest(document, [(_rank(found, _ENDS), found) for found in later])
    if starts and not ends:
        ends = _end_by_length(document, passages, starts.value)
    return Lifetime(starts, ends, _renewal(document, passages))


def date_notices(document: DocumentText, profile: Profile) -> Iterator[str]:
    """Say so where 05/01/2026 had to be read one way or the other."""
    for dated in filter(None, (profile.starts, profile.ends)):
        for evidence in dated.evidence[:1]:
            mentions = find_dates(tokenize(evidence.quote), prefers_day_first(document.text))
            if any(mention.ambiguous for mention in mentions):
                day = f"{dated.value.day} {dated.value:%B %Y}"
                yield f'"{evidence.quote}" was read month first, as {day}.'


def _about_time(document: DocumentText) -> Iterator[Span]:
    """The opening sentences, and every later one that may speak of the document's life."""
    text = document.text
    bodies = {c.span: 0 if c.is_heading else c.number_end for c in document.clauses}
    spans = {c.span for c in own_clauses(document) if _ABOUT_ITS_LIFE.search(text, *c.span)}
    for whole in sorted({*spans, *opening_spans(document)}):
        start = max(whole.start, bodies.get(whole, 0))
        breaks = [stop.span() for stop in _SENTENCE_BREAK.finditer(text, start, whole.end)]
        for end, following in (*breaks, (whole.end, whole.end)):
            if start < OPENING or _ABOUT_ITS_LIFE.search(text, start, end):
                yield Span(start, end)
            start = following


def _before(document: DocumentText, passage: _Passage, offset: int) -> str:
    words = document.text[max(passage.span.start, offset - _LOOK_BACK) : offset]
    return squeezed(words.replace("|", ":")) + " "


def _dates(document: DocumentText, passages: Sequence[_Passage]) -> Iterator[_Dated]:
    day_first = prefers_day_first(document.text)
    for passage in passages:
        for found in find_dates(passage.tokens, day_first):
            if found.year and found.day and (day := found.earliest()):
                span = span_of(passage.tokens, found.first, found.stop)
                after = document.text[span.end : min(passage.span.end, span.end + _LOOK_AHEAD)]
                yield _Dated(day, span, _before(document, passage, span.start), squeezed(after))


def _rank(found: _Dated, rules: Sequence[re.Pattern[str]]) -> int | None:
    """A label speaks for the document only at its head, and never when a duty follows it."""
    for rank, rule in enumerate(rules):
        is_label = rule.pattern.startswith("^")
        misplaced = found.span.start > OPENING or found.after.startswith(",")
        if rule.search(found.before) and not (is_label and misplaced):
            return rank
    return None


def _start_rank(found: _Dated) -> int | None:
    rank = _rank(found, _STARTS)
    called = _CALLED_THE_START.match(found.after) and not found.before.endswith("greement dated ")
    return 1 if called and rank != 0 else rank


def _surest(
    document: DocumentText, ranked: Sequence[tuple[int | None, _Dated]]
) -> Fact[date] | None:
    known = [(rank, found.span, found.day) for rank, found in ranked if rank is not None]
    return fact(document, min(known)[2], min(known)[1]) if known else None


def _lengths(document: DocumentText, passage: _Passage) -> Iterator[tuple[Duration, Span]]:
    """Its lengths of time, but for periods of notice."""
    index = 0
    while index < len(passage.tokens):
        found = duration_at(passage.tokens, index)
        if found and (length := as_duration(found)):
            span = span_of(passage.tokens, found.first, found.stop)
            if not _RUNS_TO_SOMETHING_ELSE.match(document.text, span.end):
                yield length, span
        index = found.stop if found else index + 1


def _end_by_length(
    document: DocumentText, passages: Sequence[_Passage], start: date
) -> Fact[date] | None:
    """As in "shall continue for three years", or "until the fifth anniversary"."""
    for passage in passages:
        for length, span in _lengths(document, passage):
            before = _before(document, passage, span.start)
            if _LASTS.search(before) and not _OF_SOMETHING_ELSE.search(before):
                return fact(document, _last_day(start, length), span)
        anniversary = _ANNIVERSARY.search(document.text, *passage.span)
        years = ORDINALS.get(anniversary[1].lower()) if anniversary else None
        if (
            anniversary
            and years
            and _ENDS[2].search(_before(document, passage, anniversary.start()))
        ):
            length = Duration(_YEAR.amount * years, TimeUnit.MONTH)
            return fact(document, _last_day(start, length), anniversary.span())
    return None


def _last_day(start: date, length: Duration) -> date:
    count = int(min(length.amount, Decimal(_LONGEST_TERM)))
    if length.unit is TimeUnit.MONTH:
        return add_months(start, count) - timedelta(days=1)
    return start + timedelta(days=count * (7 if length.unit is TimeUnit.WEEK else 1))


def _renewal(document: DocumentText, passages: Sequence[_Passage]) -> Fact[Duration] | None:
    for passage in passages:
        found = _RENEWS.search(document.text, *passage.span)
        if found and not _DENIED.search(_before(document, passage, found.start())):
            lengths = (n for n, span in _lengths(document, passage) if span.start > found.start())
            return fact(document, next(lengths, _YEAR), passage.span)
    return None
