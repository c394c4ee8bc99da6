"""Which parts and sites a term is about, as far as its own document says."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from contracts.domain.terms import Doubt, Fact, Term
from contracts.domain.text import Span
from contracts.verification.claims import Paper, Unlinked
from contracts.verification.context import clause_at, headings_at, sentence_span, table_at
from contracts.verification.names import Directory, Match, Mention, mentions, squashed
from contracts.verification.papers import Links

_EXCEPT = re.compile(
    r"\b(?:except(?: for)?|other than|excluding|apart from|not apply to)\b[^,;:()]*$", re.I
)
_PART_CUE = re.compile(r"(?:\b(?:parts?|items?|skus?|p/?n|models?|no\.?|for|of)|#)\s*$", re.I)
_PLACE_CUE = re.compile(
    r"\b(?:to|for|at|in|into|site|and|or)\s+(?:(?:the|our|buyer.s|sites?)\s+)*$", re.I
)
_NOT_A_DESTINATION = re.compile(
    r"\b(?:made|manufactured|produced|laws?|courts?|banks?|supplier.s \w+)\s+\w+\s+(?:the\s+)?$",
    re.I,
)
_COUNTED = re.compile(r"\s*(?:units?|pieces?|pcs|each|ea|days?|weeks?|dollars?|\$)(?!\w)", re.I)
_JOINTS = re.compile(r"[;,]\s|\s(?:and|but|while|whereas)\s", re.I)
_GROUP_CUE = re.compile(r"\s+(?:family|series|products|parts|items)\b", re.I)
_LIMITS_THE_DOCUMENT = re.compile(
    r"(?:^(?:(?:product|part) )?(?:family|region|territory|scope):"
    r"|\bthis (?:addendum|amendment|agreement) (?:is limited|(?:applies|covers) (?:only|solely)))"
    r"([^\n.]{1,200})",
    re.I | re.M,
)
_LOOK_BACK = 60
_SHORTEST_BARE_NUMBER = 5


@dataclass(frozen=True, slots=True)
class Reach:
    codes: frozenset[str] | None = None  # None: no limit
    narrowness: int = 0
    unknown: tuple[Unlinked, ...] = ()
    excepted: frozenset[str] = frozenset()

    @property
    def stated(self) -> bool:
        return self.codes is not None or bool(self.excepted)


class Scoper:
    """Reads scopes in one document, for one supplier."""

    def __init__(self, paper: Paper, supplier: str, directory: Directory, links: Links) -> None:
        self._paper, self._supplier = paper, supplier
        self._directory, self._links = directory, links
        self._document = paper.reading.document
        self._parts: dict[tuple[str, ...], Reach] = {}

    def named_parts(self, printed: tuple[str, ...]) -> Reach:
        if printed not in self._parts:
            self._parts[printed] = _reach("item", [(name, self._part(name)) for name in printed])
        return self._parts[printed]

    def named_places(self, printed: Sequence[str]) -> Reach:
        return _reach("site", [(name, self._place(name)) for name in printed])

    @cached_property
    def all_parts(self) -> Reach:
        """What the whole document covers, if it says."""
        facts = self._paper.profile.parts
        named = self.named_parts(tuple(f.value for f in facts if not self._is_place(f.value)))
        return _with_evidence(named, facts) if named.stated else self._limits(places=False)

    @cached_property
    def all_places(self) -> Reach:
        profile = self._paper.profile
        facts = (*profile.places, *(fact for fact in profile.parts if self._is_place(fact.value)))
        named = self.named_places([fact.value for fact in facts])
        return _with_evidence(named, facts) if named.stated else self._limits(places=True)

    def _limits(self, *, places: bool) -> Reach:
        """Master-data names after "Product family:" or "This Addendum applies only to"."""
        known = self._directory.place_keys if places else self._directory.part_keys(self._supplier)
        texts = (found[1] for found in _LIMITS_THE_DOCUMENT.finditer(self._document.text))
        named = [
            (text[slice(*mention.span)], self._by_key(text, mention, places=places))
            for text in texts
            for mention in mentions(text, known)
            if not _EXCEPT.search(_before(text, mention))
        ]
        return _reach("site" if places else "item", named)

    def parts(self, term: Term) -> Reach:
        named = self.named_parts(tuple(p for p in term.scope.parts if not self._is_place(p)))
        if not named.codes and (named.unknown or not term.scope.parts):
            named = self._by_other_names(term, named)
        if named.stated and self._in_table(term):
            return named
        return _with_exceptions(term, named, self._seen(term, places=False))

    def _by_other_names(self, term: Term, first: Reach) -> Reach:
        """A row's other numbers for its part. A description links only by a code within it."""
        for name in term.scope.also_called:
            if (other := self.named_parts((name,))).codes and other.narrowness > 1:
                return other
        if description := term.scope.description:
            other = self.named_parts((description,))
            if other.codes and other.narrowness > 1 and first.unknown:
                # The name is ours but the number is not: it may be a variant.
                unsure = first.unknown[0]._replace(options=tuple(sorted(other.codes)))
                return Reach(frozenset(), first.narrowness, (unsure,))
            if not first.stated:
                return other
        return first

    def places(self, term: Term) -> Reach:
        named = self.named_places([*term.scope.places, *filter(self._is_place, term.scope.parts)])
        if named.stated and self._in_table(term):
            return named
        return _with_exceptions(term, named, self._seen(term, places=True))

    def _is_place(self, printed: str) -> bool:
        """In "250 a month for MX-01", only master data can tell a site from a part."""
        return squashed(printed) in self._directory.place_keys and not self._part(printed).sure

    def _in_table(self, term: Term) -> bool:
        return any(table_at(self._document, e.start) for e in term.evidence[:1])

    def _part(self, printed: str) -> Match:
        if code := self._links.get((self._paper.sha256, "item", squashed(printed))):
            return Match((code,), sure=True)
        match = self._directory.part(printed, self._supplier)
        if match.sure or match.codes:
            return match
        inside = [
            found
            for mention in mentions(printed, self._directory.part_keys(self._supplier))
            if not mention.key.isalpha()  # "cable clip" is not our "Cable"
            and (found := self._directory.part_by_key(mention.key, self._supplier))
        ]
        return _together(inside) if inside else match

    def _place(self, printed: str) -> Match:
        code = self._links.get((self._paper.sha256, "site", squashed(printed)))
        return Match((code,), sure=True) if code else self._directory.place(printed)

    def _seen(self, term: Term, *, places: bool) -> Reach:
        """Master-data names in the nearest words that have any."""
        if not term.evidence or term.evidence[0].sha256 != self._paper.sha256:
            return Reach()
        known = self._directory.place_keys if places else self._directory.part_keys(self._supplier)
        for span, is_heading in self._surroundings(term):
            text = self._document.quote(span)
            fits = _is_place if places else self._is_part
            found = [m for m in mentions(text, known) if fits(text, m, is_heading, term)]
            if not found:
                continue
            matches = [(m, self._by_key(text, m, places=places)) for m in found]
            out = [match for m, match in matches if _EXCEPT.search(_before(text, m))]
            kept = [(text[slice(*m.span)], match) for m, match in matches if match not in out]
            reach = _reach("site" if places else "item", _narrowest(kept))
            excepted = frozenset(code for match in out for code in match.codes)
            return Reach(reach.codes, reach.narrowness, reach.unknown, excepted)
        return Reach()

    def _is_part(self, text: str, mention: Mention, is_heading: bool, term: Term) -> bool:
        """A plain word for what they do not sell us, such as "Packaging", needs a cue."""
        if mention.key.isdigit():
            return _is_a_code(text, mention, term)
        if not mention.key.isalpha() or not self._supplier or self._sells(mention):
            return True
        cued = _PART_CUE.search(_before(text, mention)) or _GROUP_CUE.match(text, mention.span.end)
        return bool(cued) or (is_heading and self._has_headings_by_part)

    def _sells(self, mention: Mention) -> bool:
        match = self._directory.part_by_key(mention.key, self._supplier)
        return match is not None and not self._directory.sold_by[self._supplier].isdisjoint(
            match.codes
        )

    @cached_property
    def _has_headings_by_part(self) -> bool:
        headings = {span for clause in self._document.clauses for span in clause.headings[-1:]}
        known = self._directory.part_keys(self._supplier)
        return any(
            self._sells(m) for h in headings for m in mentions(self._document.quote(h), known)
        )

    def _by_key(self, text: str, mention: Mention, *, places: bool) -> Match:
        printed = text[slice(*mention.span)]
        return self._place(printed) if places else self._part(printed)

    def _surroundings(self, term: Term) -> Iterator[tuple[Span, bool]]:
        span = term.evidence[0].span
        clause = clause_at(self._document, span.start)
        if clause:
            sentence = sentence_span(self._document, span)
            yield self._own_part_of(sentence, term), False
            if self._rivals(sentence, term):
                return  # the other names in the sentence belong to the other values
            lead_in = Span(clause.span.start, sentence.start)
            if not self._rivals(lead_in, term):
                yield lead_in, False
        for heading in headings_at(self._document, span.start):
            yield heading, True
        mail = self._document.mail
        if mail and mail.subject and (start := self._document.text.find(mail.subject)) >= 0:
            yield Span(start, start + len(mail.subject)), True

    def _rivals(self, within: Span, term: Term) -> list[Span]:
        """Where other plain values of the same field stand."""
        return [
            other.evidence[0].span
            for other in self._paper.reading.terms
            if other.field is term.field
            and other.evidence
            and not (other.season or other.after_volume or term.season or term.after_volume)
            and other.starts == term.starts
            and within.holds(other.evidence[0].span)
            and not other.evidence[0].span.overlaps(term.evidence[0].span)
        ]

    def _own_part_of(self, sentence: Span, term: Term) -> Span:
        """In "100 for A and 200 for B", each value takes the names on its side of the joint."""
        own, (start, end) = term.evidence[0].span, sentence
        for rival in self._rivals(sentence, term):
            gap = (rival.end, own.start) if rival.start < own.start else (own.end, rival.start)
            joints = list(_JOINTS.finditer(self._document.text, *gap))
            if joints and rival.start < own.start:
                start = max(start, joints[-1].end())
            elif joints:
                end = min(end, joints[-1].start())
        return Span(start, end)


def _with_exceptions(term: Term, named: Reach, seen: Reach) -> Reach:
    """A sure term spares what it excepts. In a doubtful one, the exception is what is in doubt."""
    if named.stated and not (named.codes and named.codes <= seen.excepted):
        return named
    if not seen.excepted or term.doubt in (None, Doubt.TIED):
        return seen
    return replace(seen, codes=seen.codes and seen.codes | seen.excepted, excepted=frozenset())


def _with_evidence(reach: Reach, facts: Sequence[Fact[str]]) -> Reach:
    evidence = {fact.value: fact.evidence for fact in facts}
    unknown = (one._replace(evidence=evidence.get(one.printed, ())) for one in reach.unknown)
    return replace(reach, unknown=tuple(unknown))


def _before(text: str, mention: Mention) -> str:
    return text[max(0, mention.span.start - _LOOK_BACK) : mention.span.start]


def _is_a_code(text: str, mention: Mention, term: Term) -> bool:
    """A number is a part's code only where it cannot be a quantity, a year or a section."""
    printed = text[slice(*mention.span)]
    if not printed.isdigit() or _COUNTED.match(text, mention.span.end):
        return False
    cue = _PART_CUE.search(_before(text, mention))
    if cue and cue[0].strip().lower() not in ("for", "of", "no", "no."):
        return True
    return len(printed) >= _SHORTEST_BARE_NUMBER and printed not in term.as_written.split()


def _is_place(text: str, mention: Mention, is_heading: bool, term: Term) -> bool:
    """A place scopes a term only as where goods go, and only if it is written as a name."""
    printed, before = text[slice(*mention.span)], _before(text, mention)
    if printed.islower() or printed.isdigit() or _COUNTED.match(text, mention.span.end):
        return False
    if is_heading or not mention.key.isalpha():
        return True
    return bool(_PLACE_CUE.search(before)) and not _NOT_A_DESTINATION.search(before)


def _narrowest(named: list[tuple[str, Match]]) -> list[tuple[str, Match]]:
    """ "Connector J-12" means that part, not its whole family."""
    particular = {code for _, match in named if match.narrowness > 1 for code in match.codes}
    return [(n, m) for n, m in named if m.narrowness > 1 or particular.isdisjoint(m.codes)]


def _together(matches: list[Match]) -> Match:
    codes = tuple(sorted({code for match in matches for code in match.codes}))
    return Match(codes, all(m.sure for m in matches), min(m.narrowness for m in matches))


def _reach(table: str, named: list[tuple[str, Match]]) -> Reach:
    named = _narrowest([(name, match) for name, match in named if match.narrowness])
    if not named:
        return Reach()
    sure = [match for _, match in named if match.sure]
    codes = frozenset(code for match in sure for code in match.codes)
    unknown = tuple(
        Unlinked("item" if table == "item" else "site", name, match.codes)
        for name, match in named
        if not match.sure and codes.isdisjoint(match.codes)
    )
    return Reach(codes, min((match.narrowness for match in sure), default=2), unknown)
