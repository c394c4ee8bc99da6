"""The order of precedence among claims on the same thing."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from contracts.domain.terms import DocumentKind, Doubt
from contracts.verification.claims import UNDATED, Claim, Rank
from contracts.verification.findings import Beaten

_GENERAL_VALUES = (None, Doubt.TIED, Doubt.REDACTED, Doubt.REFERENCE)


class _Step(NamedTuple):
    keep: Callable[[list[Claim]], list[Claim]]
    won_by: str
    lost_by: str


def _best(score: Callable[[Claim], date | int]) -> Callable[[list[Claim]], list[Claim]]:
    def keep(claims: list[Claim]) -> list[Claim]:
        best = max(map(score, claims))
        return [claim for claim in claims if score(claim) == best]

    return keep


def _latest(claims: list[Claim]) -> list[Claim]:
    """An undated addendum may be later than any other, so it is never beaten on its date."""
    latest = _best(lambda claim: claim.effective)(claims)
    if all(claim.rank is not Rank.ADDENDUM for claim in latest):
        return latest
    return [claim for claim in claims if claim in latest or _is_undated_addendum(claim)]


def _is_undated_addendum(claim: Claim) -> bool:
    paper = claim.paper
    dated = claim.term.starts or paper is None or paper.profile.starts
    return claim.rank is Rank.ADDENDUM and not dated and not claim.lender


def _narrowest(claims: list[Claim]) -> list[Claim]:
    """A general value yields to a particular one, but a general exception qualifies both."""
    return [
        claim
        for claim in claims
        if claim.term.doubt not in _GENERAL_VALUES
        or not any(
            other.paper is claim.paper and other.narrowness.within(claim.narrowness)
            for other in claims
        )
    ]


def _amending(claims: list[Claim]) -> list[Claim]:
    """Amending words win, but a doubt in the same document is still a doubt."""
    amending = list(filter(_amends, claims))
    papers = [claim.paper for claim in amending]
    kept = [c for c in claims if c in amending or (c.term.doubt and c.paper in papers)]
    return kept or claims


def _amends(claim: Claim) -> bool:
    """An exhibit that only borrows its rank cannot amend the agreement that lends it."""
    paper = claim.paper
    borrows = (
        paper is not None and paper.parent is not None and paper.kind is not DocumentKind.ADDENDUM
    )
    signed = paper is not None and paper.profile.signed is not None and paper.profile.signed.value
    return claim.term.amending and (signed or not borrows)


def _own_date(claim: Claim) -> date:
    """A list that borrows its agreement's date still yields to a newer list."""
    return claim.paper.dates.first if claim.lender and claim.paper else date.max


_STEPS = (
    _Step(_latest, "later effective date", "an earlier effective date"),
    _Step(_narrowest, "narrower scope", "a wider scope"),
    _Step(_amending, "explicit amendment", "an explicit amendment"),
    _Step(_best(lambda claim: claim.rank), "higher-ranking document", "a lower rank of document"),
    _Step(_best(_own_date), "later effective date", "an earlier effective date"),
)


def foremost(claims: list[Claim]) -> tuple[list[Claim], list[Beaten], str]:
    """The claims that nothing beats, the others, and the last rule that told them apart."""
    resolved_by, beaten = "only term on file", []
    for step in _STEPS if len(claims) > 1 else ():
        kept = step.keep(claims)
        if len(kept) < len(claims):
            beaten += [Beaten(claim, step.lost_by) for claim in claims if claim not in kept]
            claims, resolved_by = kept, step.won_by
    return claims, beaten, resolved_by


def may_be_later(unsigned: Claim, signed: Claim) -> bool:
    """An undated list is in force throughout. Anything else undated may be the latest word."""
    if unsigned.effective != UNDATED:
        return unsigned.effective > signed.effective
    is_list = unsigned.paper is not None and unsigned.paper.kind is DocumentKind.PRICE_LIST
    return not is_list


def why_older(unsigned: Claim, signed: Claim) -> str:
    dated_earlier = UNDATED < unsigned.effective < signed.effective
    return "an earlier effective date" if dated_earlier else "a lower rank of document"
