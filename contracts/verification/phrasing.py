"""Each inquiry as one sentence that a buyer can answer."""

from collections.abc import Callable, Iterable

from contracts.domain import wording
from contracts.domain.terms import Doubt
from contracts.domain.values import Field
from contracts.domain.wording import FIELD_NAMES, describe, listed
from contracts.verification.claims import Claim
from contracts.verification.findings import Cause
from contracts.verification.inquiries import Inquiry
from contracts.verification.names import Directory

_DOUBTS = {
    Doubt.REDACTED: "leaves it blank or redacted",
    Doubt.FORMULA: "sets it by a formula",
    Doubt.CARVE_OUT: "makes it subject to an exception",
    Doubt.OUTSIDE_APPROVAL: "leaves it to a decision outside the contract",
    Doubt.DOUBTFUL_SCAN: "is a scan whose figures may be misread",
    Doubt.UNREAD: "seems to set one in words that could not be read",
    Doubt.INVALID: "gives a value that cannot be right",
    Doubt.UNGROUNDED: "does not bear out the value that was read",
    Doubt.MISSCOPED: "may be about another part or site",
}
_ASSUMPTIONS = {
    Field.REBATE: "The plan counts on no rebate from {}.",
    Field.PENALTY: "The plan neither incurs nor counts on this penalty in the terms with {}.",
    Field.INCOTERM: "The plan adds no cost for delivery from {}.",
}


class Phrasing:
    def __init__(self, inquiry: Inquiry, directory: Directory) -> None:
        self._inquiry, self._finding = inquiry, inquiry.finding
        self._name = FIELD_NAMES[self._finding.field]
        self._seller = directory.supplier_name(inquiry.supplier)
        self._parts = listed(inquiry.items)
        self._subject = f"{self._parts} from {self._seller}" if self._seller else self._parts

    def question(self) -> str:
        sentences: dict[Cause, Callable[[], str]] = {
            Cause.NO_TERMS: self._no_terms,
            Cause.MISSING: self._missing,
            Cause.ENDED: self._ended,
            Cause.NOT_STARTED: self._not_started,
            Cause.DOUBT: self._doubt,
            Cause.UNLINKED: self._unlinked,
            Cause.UNIT: self._unit,
            Cause.CURRENCY: self._currency,
            Cause.TIE: self._conflict,
            Cause.MERGED: self._conflict,
            Cause.UNSIGNED: self._unsigned,
            Cause.CONDITION: self._condition,
            Cause.OVERTAKEN: self._overtaken,
        }
        return sentences[self._finding.cause]()

    def assumption(self, template: str = "") -> str:
        """What the plan does meanwhile. The gate gives a template where it closes a line."""
        subject = self._subject
        if template:
            return template.format(subject)
        held = [sighting.finding.held for sighting in self._inquiry.sightings]
        values = {one.value for one in held if one}
        if len(values) == 1:
            return f"The plan uses {describe(values.pop())} as the {self._name} for {subject}."
        if values:
            side = "strictest" if self._finding.cause is Cause.MERGED else "safer"
            return f"The plan uses the {side} {self._name} for {subject}."
        if self._finding.cause is not Cause.UNLINKED and self._finding.field in _ASSUMPTIONS:
            return _ASSUMPTIONS[self._finding.field].format(self._seller.removesuffix("."))
        doubted = (*self._finding.disputed, *self._finding.rivals)[0]
        return f"The plan does not apply these words of {doubted.citation}."

    def _no_terms(self) -> str:
        return f"What are the price, lead time and MOQ for {self._subject}, with no terms on file?"

    def _missing(self) -> str:
        return f"What is the {self._name} for {self._subject}, which no document in force states?"

    def _what_holds(self) -> str:
        fields = {sighting.finding.field for sighting in self._inquiry.sightings}
        several = len(fields) > 1 or self._finding.whole
        return f"What {'terms hold' if several else f'{self._name} holds'} for {self._subject}"

    def _ended(self) -> str:
        ended, cut = self._finding.about, self._finding.cut
        assert ended is not None
        if cut:
            return f"{self._what_holds()}, now that {cut.by.title} has ended {ended.citation}?"
        title = ended.ended_by.title if ended.ended_by else f"the one in {ended.citation}"
        return f"{self._what_holds()} after {wording.day(ended.dates.last)}, when {title} ends?"

    def _not_started(self) -> str:
        coming = self._finding.about
        assert coming is not None
        title = coming.paper.title if coming.paper else coming.citation
        return (
            f"{self._what_holds()} before {wording.day(coming.dates.first)}, when {title} starts?"
        )

    def _doubt(self) -> str:
        claim, where = self._finding.disputed[0], self._where()
        if self._finding.field in (Field.PENALTY, Field.REBATE):
            return f"Should the plan cost the {self._name} in {where}, and at what rate?"
        if self._finding.field is Field.INCOTERM:
            return f"Who bears the cost and risk of delivery from {self._seller}, under {where}?"
        because = _DOUBTS.get(claim.term.doubt or Doubt.UNCLEAR, "does not state it clearly")
        if claim.term.doubt is Doubt.REFERENCE:
            elsewhere = claim.term.refers_to or "another document"
            because = f"leaves it to {elsewhere}, and no value for it is on file"
        return f"What {self._name} holds for {self._subject}, given that {where} {because}?"

    def _where(self) -> str:
        first, others = self._finding.disputed[0], {c.citation for c in self._inquiry.disputed}
        more = len(others) - 1
        return first.citation + (f" (and {more} more of its clauses)" if more else "")

    def _unlinked(self) -> str:
        claim = self._finding.disputed[0]
        assert claim.unlinked is not None
        assert claim.paper is not None
        names = sorted({f'"{c.unlinked.printed}"' for c in self._inquiry.disputed if c.unlinked})
        if not claim.unlinked.printed:
            return f"Which supplier is {claim.paper.title} from?"
        noun = {"supplier": "suppliers", "item": "parts", "site": "sites"}[claim.unlinked.table]
        verb = "is" if len(names) == 1 else "are"
        return f"Which of our {noun}, if any, {verb} {listed(names)} in {claim.paper.title}?"

    def _unit(self) -> str:
        return (
            f"What is the {self._name} for {self._subject} in our own unit, given that "
            f"{self._where()} counts by the {self._finding.detail}, whose size is not on file?"
        )

    def _currency(self) -> str:
        if not self._finding.detail:
            return f"In which currency are the prices in {self._finding.disputed[0].citation}?"
        return (
            f"What is the {self._name} for {self._subject} in the plan's currency, given that "
            f"{self._where()} is in {self._finding.detail}, whose rate is not on file?"
        )

    def _conflict(self) -> str:
        return f"Which {self._name} holds for {self._subject}: {_choices(self._inquiry.disputed)}?"

    def _unsigned(self) -> str:
        claims = self._inquiry.disputed
        values = {claim.value for claim in claims if claim.value}
        signed = {c.value for s in self._inquiry.sightings for c in s.finding.rivals[:1] if c.value}
        new = f"of {describe(values.pop())} " if len(values) == 1 else ""
        old = f" in place of the signed {describe(signed.pop())}" if len(signed) == 1 else ""
        return (
            f"Does the {self._name} {new}in {claims[0].citation}, which is not signed, "
            f"hold for {self._subject}{old}?"
        )

    def _condition(self) -> str:
        return (
            f"What {self._name} holds for {self._subject}, given that {self._where()} "
            "makes it depend on how much was ordered before?"
        )

    def _overtaken(self) -> str:
        return f"Which {self._name} holds for {self._subject}: {_choices(self._finding.rivals)}?"


def _choices(claims: Iterable[Claim]) -> str:
    stated = {
        f"{describe(value)} ({claim.citation})": claim for claim in claims for value in claim.values
    }
    if len(stated) <= len("ABC"):
        return " or ".join(stated)
    sources = sorted({c.paper.title if c.paper else c.citation for c in stated.values()})
    return " or ".join(f"that of {source}" for source in sources[:3])
