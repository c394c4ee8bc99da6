"""Who the parties are, and which of them sells."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from contracts.domain.terms import Fact
from contracts.domain.text import DocumentText, Span
from contracts.extraction.profile.searching import OPENING, fact, opening_spans, squeezed

_SELLERS = "supplier|seller|vendor|manufacturer|contractor|producer|provider|bidder|offeror"
_BUYERS = "buyer|customer|purchaser|distributor|reseller|client|dealer"
_LABEL = re.compile(
    rf"(?:(?P<seller>{_SELLERS}|quoted by|issued by|awarded to|from)|{_BUYERS}|sold to|bill to|quoted to)"
    r"(?: name| code| id| no\.?)?\s{0,40}[:\t|]\s{0,40}(?P<name>[^\s_:][^\n\t|]{0,119})",
    re.I,
)
_WORD = r"(?:[A-Z\d][\w'’&.-]*+|&|d/b/a|plc|de|of|do)"
_NAME = re.compile(
    rf"[A-Z][\w'’&.-]*+(?:,?[ \n]{{1,3}}(?!AND\b|WHEREAS|RECITALS|This\b){_WORD}){{0,8}}"
)
_LEGAL_FORM = re.compile(
    r"\b(?:Inc|Ltd|LLC|Corp|Corporation|Incorporated|Limited|GmbH(?: & Co\.? KG)?|AG|S\.?A\.?(?: de C\.V\.)?|S\.p\.A|B\.V|plc|LP)\b\.?",
    re.I,
)
_ALIAS = re.compile(
    r"""(?:\([^()"“]{0,60}|referred\s+to\s+as\s+(?:the\s+)?)["“]\s*([^"”()]{2,40}?)[,.]?\s*["”]|\((?:the )?(Supplier|Buyer|Seller|Customer)\)"""
)
_NOT_A_PARTY = re.compile(
    r"agreement|date|part(?:y|ies)|amendment|addendum|product|term\b|territory", re.I
)
_BETWEEN = re.compile(r"\b(?:between|among)\b:?", re.I)
_NEXT_PARTY = re.compile(r"\b(?:and|And|AND)\b|\(\d\)|;")
_WITH = re.compile(r"\b(?:with|from)\s+(?=[A-Z])")
_END_OF_PREAMBLE = re.compile(
    r"\b(?:WHEREAS|Whereas|RECITALS|Recitals|Background|NOW,? THEREFORE)\b|\n\s*1\.\s"
)
_SELLS = r"(?:supply|manufacture|sell|deliver|ship|produce|invoice)"
_BUYS = r"(?:purchase|buy|order|pay|forecast)"
_PREAMBLE = 1_500


class Party(NamedTuple):
    name: Span
    alias: Span | None = None
    sells: bool | None = None


def read_parties(
    document: DocumentText, title: Span
) -> tuple[tuple[Fact[str], ...], Fact[str] | None]:
    """All the parties, and the supplier among them."""
    if document.mail:
        start = document.text.find(document.mail.sender)
        spans = [(start, start + len(document.mail.sender))] if start >= 0 else []
        sender = fact(document, document.mail.sender, *spans)
        return ((sender,), sender) if document.mail.sender else ((), None)
    labelled = list(_labelled(document))
    found = (
        labelled
        if any(party.sells for party in labelled)
        else _in_preamble(document) or [*labelled, *_in_title(document, title)]
    )
    facts = {
        party: fact(document, squeezed(document.quote(party.name)), *filter(None, party[:2]))
        for party in found
    }
    seller = _seller(document, found)
    return tuple({party.value: party for party in reversed(facts.values())}.values())[::-1], facts[
        seller
    ] if seller else None


def _labelled(document: DocumentText) -> Iterator[Party]:
    for span in opening_spans(document):
        found = _LABEL.match(document.text, *span)
        name = re.split(r"\s{3,}", found["name"])[0].rstrip(" .,") if found else ""
        if (
            found
            and name
            and not name.startswith("/s/")
            and not re.match(r"\d+[-/ ]\w+[-/ ]\d", name)
        ):
            start = found.start("name")
            yield Party(Span(start, start + len(name)), sells=bool(found["seller"]))


def _in_title(document: DocumentText, title: Span) -> Iterator[Party]:
    """ "Amendment to the Supply Agreement with Norte Components"."""
    joint = _WITH.search(document.text, *title)
    if joint and (name := _name_at(document.text, joint.end(), title.end)):
        yield Party(name, sells=True)


def _in_preamble(document: DocumentText) -> list[Party]:
    """Of the places that say "between", the first that defines its parties, else the first."""
    text = document.text
    readings = []
    for between in _BETWEEN.finditer(text, 0, 3 * OPENING):
        ending = _END_OF_PREAMBLE.search(text, between.end(), between.end() + _PREAMBLE)
        end = ending.start() if ending else min(len(text), between.end() + _PREAMBLE)
        if len(defined := _defined(text, between.end(), end)) > 1:
            return defined
        readings.append(_undefined(text, between.end(), end) if between.start() < _PREAMBLE else [])
    return next(filter(None, readings), [])


def _defined(text: str, start: int, end: int) -> list[Party]:
    parties: list[Party] = []
    for alias in _ALIAS.finditer(text, start, end):
        group = alias.lastindex or 1
        if _NOT_A_PARTY.search(alias[group]):
            continue
        joint = _NEXT_PARTY.search(text, start, alias.start()) if parties else None
        opening = (
            joint.end() if joint and not _LEGAL_FORM.search(text, start, joint.start()) else start
        )
        if name := _name_at(text, opening, alias.start()):
            role = alias[group].lower()
            sells = (
                True
                if re.fullmatch(_SELLERS, role)
                else False
                if re.fullmatch(_BUYERS, role)
                else None
            )
            parties.append(Party(name, Span(*alias.span(group)), sells))
        start = alias.end()
    return parties


def _undefined(text: str, start: int, end: int) -> list[Party]:
    first = _name_at(text, start, min(end, start + 120))
    joint = _NEXT_PARTY.search(text, first.end, min(end, first.end + 250)) if first else None
    second = _name_at(text, joint.end(), min(end, joint.end() + 120)) if joint else None
    if not (first and second) or text[start : first.start].strip(" \n(1):"):
        return []
    roles = f"{_SELLERS}|{_BUYERS}|january|february|march|april|may|june|july|august|september|october|november|december"
    return [
        Party(name)
        for name in (first, second)
        if not re.fullmatch(rf"(?:{roles})\b.*", text[name.start : name.end], re.I)
    ]


def _name_at(text: str, start: int, end: int) -> Span | None:
    found = _NAME.search(text, start, end)
    if found is None:
        return None
    forms = list(_LEGAL_FORM.finditer(text, found.start() + 1, found.end()))
    stop = (
        forms[0].end()
        if forms
        else found.start()
        + len(re.sub(r"(?:,.*|\s+(?:of|de|do)|\.)$", "", found.group(), flags=re.S))
    )
    return Span(found.start(), stop)


def _seller(document: DocumentText, parties: list[Party]) -> Party | None:
    if named := next((party for party in parties if party.sells), None):
        return named
    others = [party for party in parties if party.sells is None]
    if len(others) == 1 and len(parties) > 1:
        return others[0]
    leads = {party: _selling_lead(document, party) for party in others}
    best = max(leads, key=lambda party: leads[party], default=None)
    return (
        best
        if best and sum(lead == leads[best] for lead in leads.values()) == 1 and len(leads) > 1
        else None
    )


def _selling_lead(document: DocumentText, party: Party) -> int:
    """How much more often the party is said to sell than to buy."""
    name = re.escape(
        document.quote(party.alias) if party.alias else document.quote(party.name).split()[0]
    )
    duty = rf"\b{name}\s+(?:shall|will|agrees\s+to|must)\s+(?:be required to\s+)?"
    sold = rf"{duty}{_SELLS}|(?:manufactured|supplied|sold|delivered)\s+by\s+{name}\b|\bfrom\s+{name}\b"
    bought = rf"{duty}{_BUYS}|(?:ordered|purchased)\s+by\s+{name}\b"
    return len(re.findall(sold, document.text)) - len(re.findall(bought, document.text))
