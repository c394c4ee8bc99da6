"""The parts and sites that a whole document says it covers."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from contracts.domain.terms import Fact
from contracts.domain.text import DocumentText, Span
from contracts.extraction.passages import passages_of
from contracts.extraction.profile.searching import fact, matches, opening_spans, squeezed, wording
from contracts.extraction.prose.scopes import mentions_in_heading

_COVERS = wording(
    r"""(?:\bthis (?:\w+ ){0,3}?(?:agreement|addendum|amendment|contract|exhibit|quot\w+|letter
    |list)
    |\bthese terms) (?:only |shall )?(?:covers?|appl(?:y|ies) (?:only |solely )?(?:to|at|for)
    |governs?
    |concerns|relates to|is (?:for|limited to|valid (?:only )?for))\b
    (?P<what>(?:[^.]|\.(?!\s+[A-Z])){1,400})"""
)
_LABEL = wording(
    r"""(?:(?P<place>(?:applicable )?(?:sites?|plants?|locations?|regions?
    |facility)(?: (?:scope|covered))?)
    |(?P<part>(?:parts?|products?|items?|skus?|goods)(?: (?:scope|covered|numbers?|no\.?))?)
    |scope|applies to)\s?:\s*(?P<what>(?!all\b|any\b|every|global|worldwide|see\b
    |as\s)[^\n]{1,200})"""
)
_CAPTION = wording(r"(?:covered )?(?:products?|goods|parts?|scope)(?: covered| of supply)?\Z")
_LISTED = re.compile(
    r"(?!and\b|only\b)[^\s,;()](?>(?:(?!\s(?:and|only)\b|\s?\()[^,;()])*)(?<![.\s])"
)
_BRACKETED = re.compile(r"\([^()]*\)")
_NOT_A_WHOLE_LIST = wording(r"\b(?:except|excluding|other than|but not|including)\b|[$€£]|\bmoq\b")
_HEAD = 900  # characters in which a label speaks for the whole document


class _Named(NamedTuple):
    is_place: bool
    span: Span


def read_reach(document: DocumentText) -> tuple[tuple[Fact[str], ...], tuple[Fact[str], ...]]:
    """Its parts, and its places."""
    spans = [Span(*found.span("what")) for found in matches(document, _COVERS)]
    captioned = [c for c in document.clauses if c.span.start < _HEAD and _CAPTION.match(c.title)]
    if not spans and len(captioned) == 1 and captioned[0].number:
        spans = [captioned[0].span]
    parts: dict[str, Fact[str]] = {}
    places: dict[str, Fact[str]] = {}
    for named in (*_labelled(document), *(n for span in spans for n in _coded(document, span))):
        name = squeezed(document.quote(named.span))
        (places if named.is_place else parts).setdefault(name, fact(document, name, named.span))
    return tuple(parts.values()), tuple(places.values())


def _labelled(document: DocumentText) -> Iterator[_Named]:
    """A label that recurs heads a block of its own, not the document."""
    labels = [found for s in opening_spans(document) if (found := _LABEL.match(document.text, *s))]
    uses = Counter((bool(found["part"]), bool(found["place"])) for found in labels)
    for found in labels:
        if found.start() > _HEAD or uses[bool(found["part"]), bool(found["place"])] > 1:
            continue
        what = Span(*found.span("what"))
        coded = list(_coded(document, what))
        if found["place"]:
            yield from (_Named(True, s) for s in [n.span for n in coded] or _listed(document, what))
        elif coded or not found["part"]:
            yield from coded
        else:
            yield from (
                _Named(False, s)
                for s in _listed(document, what)
                if document.text[s.start].isdigit()
            )


def _listed(document: DocumentText, what: Span) -> Iterator[Span]:
    words = _BRACKETED.sub(lambda aside: "," * len(aside[0]), document.quote(what).rstrip(". "))
    for name in _LISTED.finditer(words):
        yield Span(what.start + name.start(), what.start + name.end())


def _coded(document: DocumentText, what: Span) -> Iterator[_Named]:
    if not _NOT_A_WHOLE_LIST.search(document.text, *what):
        for mention in mentions_in_heading(passages_of(document).whole(what), (), titled=False):
            yield from (_Named(mention.is_place, name) for name in mention.names)
