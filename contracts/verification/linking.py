"""Ties each term to the order lines that it reaches, or says why it cannot."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date

from contracts.domain.rules import DateRange, Line
from contracts.domain.terms import DocumentKind, Doubt, Scope, Term
from contracts.domain.values import Field, Price, Volume
from contracts.verification.claims import (
    CLASS_A,
    WINDOWED,
    Claim,
    Narrowness,
    Paper,
    Rank,
    Unlinked,
)
from contracts.verification.context import sentence_text, table_at
from contracts.verification.names import Directory, mentions, squashed
from contracts.verification.papers import Links
from contracts.verification.scoping import Reach, Scoper

_EACH_PART = re.compile(
    r"\b(?:each|per|every|any\s+(?:one|single|individual))\s+(?:of\s+)?(?:the\s+|these\s+|such\s+)?"
    r"(?:part|product|item|sku|model|component)|\bof\s+each\b|\bof\s+any\s+(?:part|product|item)\b",
    re.I,
)
_WIDEST = Narrowness()
_POOLED_FIELDS = WINDOWED | {Field.ORDER_INTERVAL}
_POLICY_FIELDS = CLASS_A | {Field.SUBSTITUTION}


class Lines:
    """The order lines that terms can reach, by supplier and item."""

    def __init__(self, lines: Iterable[Line]) -> None:
        self.of: dict[str, dict[str, list[Line]]] = defaultdict(lambda: defaultdict(list))
        for line in sorted(set(lines)):
            self.of[line.supplier][line.item].append(line)
        self.items = {item for sold in self.of.values() for item in sold}

    def within(
        self, supplier: str, items: Iterable[str] | None, sites: Iterable[str] | None = None
    ) -> frozenset[Line]:
        sold = self.of.get(supplier, {})
        chosen = (
            line for item in (sold if items is None else items) for line in sold.get(item, ())
        )
        return frozenset(line for line in chosen if sites is None or line.site in sites)


@dataclass(slots=True)
class Linked:
    claims: list[Claim] = field(default_factory=list)
    strays: list[Claim] = field(default_factory=list)  # unlinked: asked about whatever they reach
    others: list[Claim] = field(default_factory=list)  # a list's rows for parts we do not know
    covers: dict[tuple[Paper, str], frozenset[Line]] = field(default_factory=dict)


class Linker:
    def __init__(
        self, papers: list[Paper], directory: Directory, lines: Lines, links: Links, least: float
    ) -> None:
        self._papers, self._directory, self._lines, self._links = papers, directory, lines, links
        self._least_confidence = least
        self._scopers: dict[tuple[Paper, str], Scoper] = {}
        self._unnamed: dict[str, frozenset[str]] = {}
        self._documented = {paper.supplier for paper in papers} | {
            match.codes[0]
            for paper in papers
            for printed in {term.scope.supplier for term in paper.reading.terms}
            if printed and (match := directory.supplier(printed)).sure
        }
        self._found = Linked()

    def link(self) -> Linked:
        for paper in self._papers:
            if paper.supplier:
                self._found.covers[paper, paper.supplier] = self._covered(paper, paper.supplier)
            for term in paper.reading.terms:
                if paper.rank is not Rank.POLICY or term.field in _POLICY_FIELDS:
                    self._link_term(paper, self._admitted(paper, term))
        return self._found

    def _admitted(self, paper: Paper, term: Term) -> Term:
        """The last check before the model: no evidence, no effect."""
        document = paper.reading.document
        quoted = all(document.quote(e.span) == e.quote for e in term.evidence)
        if term.doubt in (None, Doubt.TIED) and not (term.evidence and quoted):
            return replace(term, doubt=Doubt.UNGROUNDED, reason="Its quote is not in the document.")
        if term.doubt is Doubt.MISSCOPED:  # its doubt reaches as far as its words might
            scope = Scope(term.scope.supplier)
            return replace(term, scope=scope, starts=None, ends=None, season=None)
        if term.verified and term.field in (Field.PENALTY, Field.REBATE):
            return replace(term, doubt=Doubt.LEGAL)
        if term.verified and term.confidence < self._least_confidence:
            return replace(term, doubt=Doubt.UNCLEAR, reason="It was read with little confidence.")
        return term

    def _link_term(self, paper: Paper, term: Term) -> None:
        suppliers, unlinked = self._suppliers(paper, term)
        if unlinked:
            self._link_stranger(paper, term, unlinked)
        for supplier in suppliers:
            self._found.claims += self._claims(paper, term, supplier)

    def _suppliers(self, paper: Paper, term: Term) -> tuple[list[str], Unlinked | None]:
        if printed := term.scope.supplier:
            if code := self._links.get((paper.sha256, "supplier", squashed(printed))):
                return [code], None
            match = self._directory.supplier(printed)
            stated = paper.profile.supplier
            if match.sure:
                return [match.codes[0]], None
            if not (stated and stated.value == printed):
                return [], Unlinked("supplier", printed, match.codes, term.evidence[:1])
        if paper.supplier:
            return [paper.supplier], None
        return ([], paper.unlinked) if paper.unlinked else (list(self._lines.of), None)

    def _link_stranger(self, paper: Paper, term: Term, unlinked: Unlinked) -> None:
        """Whoever the seller is, the term casts doubt on the lines that it might be about."""
        parts = self._scoper(paper, "").parts(term)
        sellers = [s for s in self._lines.of if self._lines.within(s, parts.codes)]
        nameless = not unlinked.printed and not paper.profile.parties
        may_amend = nameless or (paper.kind is DocumentKind.ADDENDUM and bool(parts.codes))
        suspects = unlinked.options or [
            s for s in sellers if may_amend or s not in self._documented
        ]
        if not sellers and not unlinked.options:
            return  # about nothing that we buy
        likely = tuple(suspects or (sellers if parts.codes else ()))
        unlinked = unlinked._replace(options=likely)
        stray = self._claim(paper, term, frozenset(), unlinked=unlinked)
        self._found.strays.append(stray)
        for supplier in suspects:
            claims = self._claims(paper, term, supplier, quiet=True)
            self._found.claims += [replace(claim, unlinked=unlinked) for claim in claims]

    def _claims(self, paper: Paper, term: Term, supplier: str, quiet: bool = False) -> list[Claim]:
        scoper = self._scoper(paper, supplier)
        parts, places = scoper.parts(term), scoper.places(term)
        narrowness = Narrowness(
            parts.narrowness, places.narrowness, int(bool(term.season or term.ends))
        )
        if parts.unknown and not parts.codes:
            narrowness = narrowness._replace(part=1)  # it yields to a term that names our part
        parts = self._or_inherited(parts, paper, supplier, places=False)
        places = self._or_inherited(places, paper, supplier, places=True)
        claims = []
        for items, sites, unlinked in self._reaches(paper, term, supplier, parts, places):
            lines = frozenset(
                line
                for line in self._lines.within(supplier, items, sites)
                if line.item not in parts.excepted and line.site not in places.excepted
            )
            if term.field is Field.SUBSTITUTION and not unlinked:
                # It binds whoever sells the part: its own supplier often sells only the alternate.
                sold = self._lines.of.get(supplier, {}) if paper.supplier else self._lines.items
                lines |= {Line(supplier, item, "") for item in items or () if item not in sold}
            claim = self._claim(paper, term, lines, unlinked=unlinked, narrowness=narrowness)
            if unlinked and not quiet:
                listed = unlinked.table == "item" and not unlinked.options and _is_row(paper, term)
                stray = replace(claim, lines=frozenset({Line(supplier, "", "")}))
                (self._found.others if listed else self._found.strays).append(stray)
            if lines:
                claims += by_part(claim)
        return claims

    def _reaches(
        self, paper: Paper, term: Term, supplier: str, parts: Reach, places: Reach
    ) -> Iterator[tuple[Iterable[str] | None, Iterable[str] | None, Unlinked | None]]:
        if parts.codes != frozenset():
            yield parts.codes, places.codes, None
        if parts.codes is None or self._lines.within(supplier, parts.codes):
            for place in places.unknown:
                yield parts.codes, place.options or None, place
        for part in parts.unknown:
            if not part.options and not _is_row(paper, term):
                part = part._replace(options=self._suspects(part, supplier, parts))
            if part.options or not parts.codes:
                yield part.options, places.codes if not places.unknown else None, part

    def _suspects(self, part: Unlinked, supplier: str, parts: Reach) -> tuple[str, ...]:
        """Words may describe any part. A number may be one like it, or one that is never named."""
        others = self._lines.of.get(supplier, {}).keys() - (parts.codes or frozenset())
        like = self._directory.parts_like(part.printed, others)
        described = not parts.codes and not any(map(str.isdigit, part.printed))
        return like or tuple(sorted(others if described else self._never_named(supplier) & others))

    def _never_named(self, supplier: str) -> frozenset[str]:
        if supplier not in self._unnamed:
            known, named = self._directory.part_keys(supplier), set[str]()
            for paper in self._papers:
                if paper.supplier == supplier and paper.signed:
                    for key in {m.key for m in mentions(paper.reading.document.text, known)}:
                        match = self._directory.part_by_key(key, supplier)
                        named.update(match.codes if match and match.sure else ())
            linked = {code for (_, table, _), code in self._links.items() if table == "item"}
            self._unnamed[supplier] = frozenset(self._directory.sold_by[supplier] - named - linked)
        return self._unnamed[supplier]

    def _or_inherited(self, own: Reach, paper: Paper, supplier: str, *, places: bool) -> Reach:
        """A term that names no scope has its document's, and an addendum its agreement's."""
        if own.codes is not None and (own.narrowness > 1 or own.unknown):
            return own
        scoper = self._scoper(paper, supplier)
        wider = scoper.all_places if places else scoper.all_parts
        if wider.codes is None:
            parent = paper.parent
            return self._or_inherited(own, parent, supplier, places=places) if parent else own
        if own.codes is not None:  # a family or a region, as far as the document covers it
            return replace(own, codes=own.codes & wider.codes or own.codes)
        return Reach(wider.codes, 0, wider.unknown, own.excepted)

    def _covered(self, paper: Paper, supplier: str) -> frozenset[Line]:
        parts = self._or_inherited(Reach(), paper, supplier, places=False)
        places = self._or_inherited(Reach(), paper, supplier, places=True)
        return self._lines.within(supplier, parts.codes, places.codes)

    def _scoper(self, paper: Paper, supplier: str) -> Scoper:
        if (paper, supplier) not in self._scopers:
            self._scopers[paper, supplier] = Scoper(paper, supplier, self._directory, self._links)
        return self._scopers[paper, supplier]

    def _claim(
        self,
        paper: Paper,
        term: Term,
        lines: frozenset[Line],
        *,
        unlinked: Unlinked | None,
        narrowness: Narrowness = _WIDEST,
    ) -> Claim:
        first = term.starts or paper.dates.first
        last = term.ends or date.max
        if first <= paper.dates.last and (paper.signed or not term.ends):
            last = min(last, paper.dates.last)
        if unlinked and not unlinked.evidence:
            unlinked = unlinked._replace(evidence=term.evidence[:1])
        return Claim(
            key=claim_key(paper.sha256, term),
            term=term,
            lines=lines,
            dates=DateRange(first, last),
            effective=first,
            rank=paper.rank,
            paper=paper,
            narrowness=narrowness,
            pooled=term.field in _POOLED_FIELDS and _is_pooled(paper, term, narrowness),
            unlinked=unlinked,
        )


def claim_key(sha256: str, term: Term) -> str:
    start, end = term.evidence[0].span if term.evidence else (0, 0)
    scope = "|".join((term.scope.supplier or "", *term.scope.parts, *term.scope.places))
    return f"{sha256[:16]}:{term.field}:{start}-{end}:{term.as_written}:{scope}"


def by_part(claim: Claim) -> list[Claim]:
    """A volume that is not shared is a separate one for each part."""
    if claim.field not in WINDOWED or claim.pooled:
        return [claim]
    lines: dict[str, set[Line]] = defaultdict(set)
    for line in claim.lines:
        lines[line.item].add(line)
    return [replace(claim, lines=frozenset(own)) for _, own in sorted(lines.items())]


def _is_row(paper: Paper, term: Term) -> bool:
    document = paper.reading.document
    in_table = any(table_at(document, evidence.start) for evidence in term.evidence[:1])
    return in_table or paper.kind in (DocumentKind.PRICE_LIST, DocumentKind.QUOTE)


def _is_pooled(paper: Paper, term: Term, narrowness: Narrowness) -> bool:
    """One figure for several parts is their total, unless it is said of each."""
    if isinstance(term.value, Volume) and term.value.shared:
        return True
    if _is_row(paper, term) and narrowness.part > 1:
        return False
    return not _EACH_PART.search(sentence_text(paper.reading.document, term))


def with_currencies(claims: list[Claim], links: Links) -> list[Claim]:
    """A bare price is in the currency that a person gave, or the only one its supplier uses."""
    used: dict[str, set[str]] = defaultdict(set)
    prices = [(c, c.value, c.supplier) for c in claims if isinstance(c.value, Price)]
    for claim, price, supplier in prices:
        if price.currency and claim.term.verified and not claim.unlinked:
            used[supplier].add(price.currency)
    filled = {}
    for claim, price, supplier in prices:
        if price.currency is None and claim.paper:
            only = next(iter(used[supplier])) if len(used[supplier]) == 1 else None
            currency = links.get((claim.paper.sha256, "currency", ""), only)
            term = replace(claim.term, value=replace(price, currency=currency))
            filled[claim] = replace(claim, term=term)
    return [filled.get(claim, claim) for claim in claims]
