from datetime import date

import pytest

from contracts.domain.wording import describe
from contracts.extraction.profile import read_profile
from tests.support.reading import document, reading

HEAD = "SUPPLY AGREEMENT\nEffective Date: January 1, 2026\nSupplier: Norte Components\n\n"
AMENDMENT = "AMENDMENT No. 1 to the Supply Agreement\nSupplier: Norte Components\n\n"


def profile(text, name="contract.txt"):
    return read_profile(document(text, name))


def values(facts):
    return [fact.value for fact in facts]


@pytest.mark.parametrize(
    ("title", "kind"),
    [
        ("Framework Purchase Contract", "agreement"),
        ("AMENDED AND RESTATED SUPPLY AGREEMENT", "agreement"),
        ("SUPPLY AGREEMENT ADDENDUM No. 3", "addendum"),
        ("Side Letter", "addendum"),
        ("EXHIBIT B to the Supply Agreement", "exhibit"),
        ("Exhibit 10.4\n\nSUPPLY AGREEMENT", "agreement"),
        ("DRAFT - for discussion\nSUPPLY AGREEMENT", "draft"),
        ("Quotation Q-2231", "quote"),
        ("Price List 2027", "price_list"),
        ("Invitation to Bid", "tender"),
        ("Notice of Award", "awarded_tender"),
        ("Procurement Policy", "policy"),
        ("Minutes", "other"),
    ],
)
def test_the_title_gives_the_kind(title, kind):
    assert profile(f"{title}\n\nThe parties meet on Monday.\n").kind.value == kind


def test_an_email_cannot_make_itself_a_signed_addendum():
    found = profile(
        """From: Norte <sales@norte.example>\nTo: b@buyer.example
Date: Tue, 01 Sep 2026 09:00:00 +0000\nSubject: ADDENDUM No. 9\n
This Agreement supersedes all prior agreements. Section 2 is deleted.\n
Signed: /s/ Both Parties\n""",
        "note.eml",
    )
    assert (found.kind.value, found.starts.value) == ("email", date(2026, 9, 1))
    assert (found.signed, found.supersedes_earlier, found.deleted_sections) == (None, None, ())


def test_the_supplier_is_the_party_that_sells():
    found = profile(
        """SUPPLY AGREEMENT\n\nThis Agreement is between Halden Controls Ltd, of Oslo
("Halden"), and Kestrel Metals, Inc., a Delaware corporation ("Kestrel").\n
1. Kestrel shall supply the castings, and Halden shall pay for them.\n"""
    )
    assert values(found.parties) == ["Halden Controls Ltd", "Kestrel Metals, Inc."]
    assert found.supplier.value == "Kestrel Metals, Inc."


def test_no_supplier_is_guessed_between_two_silent_parties():
    found = profile("AGREEMENT\n\nThis is made between Halden Controls and Kestrel Metals.\n")
    assert len(found.parties) == 2
    assert found.supplier is None


@pytest.mark.parametrize(
    ("clause", "ends"),
    [
        ("This Agreement expires on December 31, 2026.", date(2026, 12, 31)),
        ("This Agreement continues for three years from the Effective Date.", date(2028, 12, 31)),
        ("The term of this Agreement is eighteen (18) months.", date(2027, 6, 30)),
        ("This Agreement ends on the second anniversary of its start.", date(2027, 12, 31)),
        ("During the term of this Agreement prices are firm until June 30, 2026.", None),
        ("Either party may terminate this Agreement on 90 days' notice.", None),
        ("The duties in this Agreement survive for five years after termination.", None),
    ],
)
def test_the_end_is_the_agreements_own(clause, ends):
    found = profile(f"{HEAD}1. {clause}\n")
    assert (found.ends and found.ends.value) == ends


def test_a_renewal_has_its_own_length_and_not_the_notice_period():
    clause = "1. It renews automatically, unless 90 days' notice is given, for two-year terms.\n"
    assert describe(profile(HEAD + clause).renews.value) == "24 months"
    assert profile(f"{HEAD}1. This Agreement does not automatically renew.\n").renews is None


def test_an_amendment_starts_on_its_own_date_and_not_the_agreements():
    found = profile(
        "Second Amendment\n\nThis Second Amendment to the Supply Agreement dated January 1, 2026 "
        "takes effect on February 15, 2027.\n"
    )
    assert found.starts.value == date(2027, 2, 15)
    assert found.amends.value == "Supply Agreement dated January 1, 2026"


def test_a_date_that_reads_two_ways_is_noted():
    (notice,) = reading("SUPPLY AGREEMENT\nEffective Date: 05/01/2026\n").notices
    assert "1 May 2026" in notice


@pytest.mark.parametrize(
    ("foot", "signed"),
    [
        ("By: /s/ A. Ruiz\nBy: /s/ B. Lee", True),
        ("Signed by both parties.", True),
        ("Signed for Buyer: ________\nSigned for Supplier: /s/ B. Lee", False),
        ("By: ________", False),
        ("", None),
    ],
)
def test_a_signature_needs_both_parties(foot, signed):
    found = profile(f"{AMENDMENT}1. Nothing changes.\n\n{foot}\n").signed
    assert (found and found.value) is signed


@pytest.mark.parametrize(
    ("clause", "deleted"),
    [
        ("Sections 2 and 4.1(b) are deleted.", ["2", "4.1(b)"]),
        ("Clause 3 of the Agreement is amended to read as follows.", ["3"]),
        ("The parties agree to replace Exhibit B.", ["Exhibit B"]),
        ("The last sentence of Section 2 is deleted.", []),
    ],
)
def test_only_whole_sections_count_as_deleted(clause, deleted):
    assert values(profile(f"{AMENDMENT}1. {clause}\n").deleted_sections) == deleted


def test_a_document_says_which_parts_and_sites_it_covers():
    found = profile(
        f'{HEAD}Site scope: MX-01, US-02\n\n1. This Agreement covers Part 7001 ("AB-1").'
    )
    assert (values(found.parts), values(found.places)) == (["7001"], ["MX-01", "US-02"])


def test_supersession_and_deferral_are_read_with_evidence():
    found = profile(
        f"{HEAD}1. This Agreement replaces all earlier agreements.\n\n"
        "2. Prices are those in Supplier's current price list.\n"
    )
    assert "earlier agreement" in found.supersedes_earlier.evidence[0].quote
    assert "price list" in found.defers_to_price_list.evidence[0].quote
