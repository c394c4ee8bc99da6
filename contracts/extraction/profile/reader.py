"""Puts a document's profile together."""

from contracts.domain.terms import DocumentKind, Profile
from contracts.domain.text import DocumentText
from contracts.extraction.profile import standing
from contracts.extraction.profile.kinds import read_title
from contracts.extraction.profile.lifetime import read_lifetime
from contracts.extraction.profile.parties import read_parties
from contracts.extraction.profile.reach import read_reach

_CONTRACTS = (DocumentKind.AGREEMENT, DocumentKind.AWARDED_TENDER)
_DEPENDENT = (DocumentKind.ADDENDUM, DocumentKind.EXHIBIT, DocumentKind.DRAFT)


def read_profile(document: DocumentText) -> Profile:
    """No words in an email can sign it, or make it delete or supersede anything."""
    title = read_title(document)
    kind = title.kind.value
    parties, supplier = read_parties(document, title.span)
    starts, ends, renews = read_lifetime(document)
    parts, places = read_reach(document)
    return Profile(
        kind=title.kind,
        title=title.text,
        parties=parties,
        supplier=supplier,
        starts=starts,
        ends=ends,
        renews=renews,
        signed=None if document.mail else standing.read_signature(document),
        amends=standing.read_amended(document) if kind in _DEPENDENT else None,
        exhibit=title.exhibit,
        supersedes_earlier=standing.read_supersession(document) if kind in _CONTRACTS else None,
        deleted_sections=tuple(standing.read_deletions(document)) if kind in _DEPENDENT else (),
        defers_to_price_list=None if document.mail else standing.read_deferral(document),
        parts=parts,
        places=places,
    )
