"""The parts and sites that a whole document says it covers."""

import re
from collections.abc import Iterator

from contracts.domain.terms import Fact
from contracts.domain.text import DocumentText, Span
from contracts.extraction.passages import passages_of
from contracts.extraction.profile.searching import fact, matches, opening_spans, squeezed
from contracts.extraction.prose.scopes import mentions_in_heading

_COVERS = re.compile(
    r"(?:\bthis\s+(?:\w+\s+){0,3}?(?:agreement|addendum|amendment|contract|exhibit|quot\w+|letter|price list)|\bthese\s+terms)\s+(?:only\s+|shall\s+)?"
    r"(?:covers?|appl(?:y|ies)\s+(?:only\s+|solely\s+)?(?:to|at|for)|governs?|concerns|relates\s+to|is\s+(?:for|limited\s+to|valid\s+(?:only\s+)?for))\b(?P<what>(?:[^.]|\.(?!\s+[A-Z])){1,400})",
    re.I,
)
_LABEL = re.compile(
    r"(?:(?P<place>(?:sites?|plants?|locations?|regions?|facility)(?:\s+(?:scope|covered))?|applicable\s+sites?)|(?P<part>(?:parts?|products?|items?|skus?)(?:\s+(?:scope|covered|numbers?|no\.?))?)|scope|applies\s+to)\s*:\s*(?P<what>[^\n]{1,200})",
    re.I,
)
_LISTED = re.compile(r"(?:(?!\s(?:and|only)\b)[^,;()])+(?:\([^()]*\))?")
_ALL = re.compile(r"\W*(?:all|any|every|global|worldwide|see|as )\b", re.I)
_EXCLUDES = re.compile(r"\b(?:except|excluding|other than|but not|including)\b", re.I)
_HEADER = 900  # characters in which a label speaks for the whole document


def read_reach(document: DocumentText) -> tuple[tuple[Fact[str], ...], tuple[Fact[str], ...]]:
    """Its parts, and its places."""
    found = [
        *_labelled(document),
        *(
            named
            for covers in matches(document, _COVERS)
            for named in _named(document, Span(*covers.span("what")))
        ),
    ]
    facts = {(is_place, squeezed(document.quote(span))): span for is_place, span in reversed(found)}
    parts, places = (
        tuple(
            fact(document, name, span)
            for (kind, name), span in reversed(facts.items())
            if kind is wanted
        )
        for wanted in (False, True)
    )
    return parts, places


def _labelled(document: DocumentText) -> Iterator[tuple[bool, Span]]:
    labels = [
        found for span in opening_spans(document) if (found := _LABEL.match(document.text, *span))
    ]
    for found in labels:
        repeated = (
            sum(
                bool(other["part"]) == bool(found["part"])
                and bool(other["place"]) == bool(found["place"])
                for other in labels
            )
            > 1
        )
        if repeated or found.start() > _HEADER or _ALL.match(found["what"]):
            continue
        what = Span(*found.span("what"))
        named = list(_named(document, what))
        if found["place"]:
            yield from (
                (True, span) for span in ([span for _, span in named] or _listed(document, what))
            )
        else:
            yield from named or (
                (False, span)
                for span in _listed(document, what)
                if found["part"] and document.quote(span)[:1].isdigit()
            )


def _listed(document: DocumentText, what: Span) -> Iterator[Span]:
    for name in _LISTED.finditer(document.text, *what):
        printed = re.sub(r"^\s*(?:(?:and|only)\b)?\s*", "", name.group())
        if bare := printed.partition("(")[0].rstrip(" ."):
            start = name.end() - len(printed)
            yield Span(start, start + len(bare))


def _named(document: DocumentText, what: Span) -> Iterator[tuple[bool, Span]]:
    if not _EXCLUDES.search(document.text, *what):
        for mention in mentions_in_heading(passages_of(document).whole(what), (), titled=False):
            yield from ((mention.is_place, name) for name in mention.names)
