"""Who the parties are, and which of them sells."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from contracts.domain.terms import Fact
from contracts.domain.text import DocumentText, Span
from contracts.extraction.dates import MONTHS
from contracts.extraction.profile.searching import OPENING, fact, opening_spans, squeezed, wording

_SELLERS = "supplier|seller|vendor|manufacturer|contractor|producer|provider|bidder|offeror"
_BUYERS = "buyer|customer|purchaser|distributor|reseller|client|dealer"
_ROLE = wording(rf"(?:(?P<seller>{_SELLERS})|{_BUYERS})\b")
_LABEL = wording(
    rf"""(?:(?P<seller>{_SELLERS}|quoted by|issued by|awarded to|from)|{_BUYERS}|(?:sold|bill
    |quoted) to)
    (?: (?:name|code|id|no\.?))?\s{{0,40}}[:\t|]\s{{0,40}}(?P<name>(?!/s/
    |\d+[-/\s]\w+[-/\s]\d)[^\s_:]
    (?:(?!\s\s\s)[^\n\t|]){{0,119}})"""
)
_WORD = r"(?!AND\b|WHEREAS|RECITALS|This\b)(?:[A-Z\d][\w'’&.-]*+|&|d/b/a|plc|de|of|do)"
_NAME = re.compile(rf"\b(?!AND\b)[A-Z][\w'’&.-]*+(?:,?\s{{1,3}}{_WORD}){{0,8}}")
_TRAILING = re.compile(r"(?:,.*|\s+(?:of|de|do)|\.)$", re.S)
_LEGAL_FORM = wording(
    r"""\b(?:Inc|Ltd|LLC|Corp|Corporation|Incorporated|Limited|GmbH(?: & Co\.? KG)?|AG|plc|LP|B\.V
    |S\.p\.A|S\.?A(?:\.? de C\.V)?)\b\.?"""
)
_ALIAS = wording(
    r"""(?:\([^()"“]{0,60}|referred to as (?:the )?)["“]\s?([^"”()]{2,40}?)[,.]?\s?["”]
    |\((?:the )?(Supplier|Buyer|Seller|Customer)\)"""
)
_NOT_A_PARTY = wording(r"agreement|date|part(?:y|ies)|amendment|addendum|product|term\b|territory")
_BETWEEN = wording(r"\b(?:between|among)\b:?")
_NEXT_PARTY = re.compile(r"\b(?:and|And|AND)\s+(?=[A-Z(])|\(\d\)|;")
_WITH = re.compile(r"\b(?:with|from)\s+(?=[A-Z])")
_END_OF_PREAMBLE = wording(r"\b(?:whereas|recitals|background|now,? therefore)\b|^\s*1\.\s")
_PREAMBLE = 1_500
_ADDRESS = 250


class Party(NamedTuple):
    name: Span
    alias: Span | None = None
    sells: bool | None = None


class Parties(NamedTuple):
    everyone: tuple[Fact[str], ...] = ()
    supplier: Fact[str] | None = None


def read_parties(document: DocumentText, title: Span) -> Parties:
    if document.mail:
        return _sender(document, document.mail.sender)
    found = list(_labelled(document))
    if not any(party.sells for party in found):
        found = _in_preamble(document.text) or [*found, *_in_title(document.text, title)]
    facts: dict[str, Fact[str]] = {}
    for party in found:
        name = squeezed(document.quote(party.name))
        facts.setdefault(name, fact(document, name, *filter(None, (party.name, party.alias))))
    seller = _seller(document, found)
    return Parties(tuple(facts.values()), seller and facts[squeezed(document.quote(seller.name))])


def _sender(document: DocumentText, sender: str) -> Parties:
    start = document.text.find(sender)
    found = fact(document, sender, *([(start, start + len(sender))] if start >= 0 else []))
    return Parties((found,), found) if sender else Parties()


def _labelled(document: DocumentText) -> Iterator[Party]:
    for span in opening_spans(document):
        if found := _LABEL.match(document.text, *span):
            start = found.start("name")
            name = Span(start, start + len(found["name"].rstrip(" .,")))
            yield Party(name, sells=bool(found["seller"]))


def _in_title(text: str, title: Span) -> Iterator[Party]:
    """As in "Amendment to the Supply Agreement with Norte Components"."""
    joint = _WITH.search(text, *title)
    if joint and (name := _name_at(text, joint.end(), title.end)):
        yield Party(name, sells=True)


def _in_preamble(text: str) -> list[Party]:
    """Of the places that say "between", the first that defines its parties, else the first."""
    undefined: list[Party] = []
    for between in _BETWEEN.finditer(text, 0, 3 * OPENING):
        start, end = between.end(), between.end() + _PREAMBLE
        ending = _END_OF_PREAMBLE.search(text, start, end)
        end = ending.start() if ending else end
        if len(defined := _defined(text, start, end)) > 1:
            return defined
        if not undefined and start < _PREAMBLE:
            undefined = _undefined(text, start, end)
    return undefined


def _defined(text: str, start: int, end: int) -> list[Party]:
    """Each name that is followed, perhaps after its address, by a short name in quotes."""
    parties: list[Party] = []
    for alias in _ALIAS.finditer(text, start, end):
        group = alias.lastindex or 1
        if _NOT_A_PARTY.search(alias[group]):
            continue
        if name := _defined_name(text, start, alias.start(), alias[group], first=not parties):
            role = _ROLE.fullmatch(alias[group])
            parties.append(Party(name, Span(*alias.span(group)), role and bool(role["seller"])))
        start = alias.end()
    return parties


def _defined_name(text: str, start: int, end: int, alias: str, *, first: bool) -> Span | None:
    """The address of one party may stand between its short name and the next party's name."""
    openings = [start] * first + [joint.end() for joint in _NEXT_PARTY.finditer(text, start, end)]
    names = [name for at in (*openings, start) if (name := _name_at(text, at, end))]
    short = alias.split()[0].lower()
    alike = (name for name in names if short in text[name.start : name.end].lower())
    companies = (name for name in names if _LEGAL_FORM.search(text, *name))
    return next(alike, None) or next(companies, None) or next(iter(names), None)


def _undefined(text: str, start: int, end: int) -> list[Party]:
    first = _name_at(text, start, end)
    if first is None or text[start : first.start].strip(" \n(1):"):
        return []
    joint = _NEXT_PARTY.search(text, first.end, min(end, first.end + _ADDRESS))
    second = _name_at(text, joint.end(), end) if joint else None
    names = [first, second] if second else []
    return [
        Party(name)
        for name in names
        if not _ROLE.match(text, *name)
        and text[name.start : name.end].split()[0].lower() not in MONTHS
    ]


def _name_at(text: str, start: int, end: int) -> Span | None:
    found = _NAME.search(text, start, end)
    if found is None:
        return None
    form = _LEGAL_FORM.search(text, found.start() + 1, found.end())
    return Span(
        found.start(), form.end() if form else found.start() + len(_TRAILING.sub("", found[0]))
    )


def _seller(document: DocumentText, parties: Sequence[Party]) -> Party | None:
    if named := next((party for party in parties if party.sells), None):
        return named
    if len(parties) < 2:
        return None
    leads = {party: _selling_lead(document, party) for party in parties if party.sells is None}
    best = [party for party, lead in leads.items() if lead == max(leads.values())]
    return best[0] if len(best) == 1 else None


def _selling_lead(document: DocumentText, party: Party) -> int:
    """How much more often the party is said to sell than to buy."""
    short = document.quote(party.alias) if party.alias else document.quote(party.name).split()[0]
    name = rf"\b{re.escape(short)}\b"
    duty = rf"{name}\s+(?:shall|will|agrees\s+to|must)\s+(?:be\s+required\s+to\s+)?"
    source = r"(?:from|(?:manufactured|supplied|sold|delivered)\s+by)"
    sold = rf"{duty}(?:supply|manufacture|sell|deliver|ship|produce|invoice)|{source}\s+{name}"
    bought = rf"{duty}(?:purchase|buy|order|pay|forecast)|(?:ordered|purchased)\s+by\s+{name}"
    return len(re.findall(sold, document.text)) - len(re.findall(bought, document.text))
