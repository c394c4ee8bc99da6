from decimal import Decimal

from contracts.domain.terms import Doubt
from contracts.domain.values import Quantity
from tests.support.reading import reading, summaries


def only(text):
    (term,) = reading(text).terms
    return term


def test_a_heading_scopes_the_clauses_under_it():
    text = """ARTICLE 1. TERMS FOR PART 88400 (MCU-40)\n\n1.1 The MOQ is 900 units.\n
ARTICLE 2. TERMS FOR PART 88321 (MCU-17)\n\n2.1 The lead time is 5 weeks.\n"""
    assert summaries(text) == {"moq 900 units @88400", "lead_time 5 weeks @88321"}


def test_a_reference_number_in_the_title_is_no_part():
    assert summaries("SUPPLY AGREEMENT MSA-2026\n\n1. The MOQ is 90 units.") == {"moq 90 units"}


def test_a_part_stays_in_force_for_the_rest_of_its_clause_only():
    text = "1. For Part 7001 the MOQ is 90 units. The lead time is 5 weeks.\n\n2. Price: $4 each."
    assert summaries(text) == {
        "moq 90 units @7001",
        "lead_time 5 weeks @7001",
        "price USD 4.00 per unit",
    }


def test_an_announced_part_scopes_the_clauses_that_follow():
    text = "1. The following applies to Part 7001 only.\n\n2. The MOQ is 90 units."
    assert summaries(text) == {"moq 90 units @7001"}


def test_a_lead_in_governs_its_items():
    text = "1. Buyer shall order:\n(a) at least 500 units a quarter; and\n(b) in multiples of 50."
    assert summaries(text) == {"commitment 500 units a quarter", "order_multiple 50 units"}


def test_tiers_in_lines_under_a_heading_are_one_price():
    text = "Exhibit B. Prices\n100-149 units    $12.00\n150 units or more    $11.30\n"
    assert summaries(text) == {"price per unit: USD 12.00 from 100; USD 11.30 from 150"}


def test_rows_without_a_header_keep_their_own_parts():
    text = "Prices\n\nHinge, left   $4.10 Hinge, right   $4.25"
    assert summaries(text) == {
        "price USD 4.10 per unit @Hinge, left",
        "price USD 4.25 per unit @Hinge, right",
    }


def test_labels_and_values_in_columns_are_all_read():
    text = "MOQ            100 units\nLead time      4 weeks\nMonthly cap    250 units\n"
    assert summaries(text) == {"moq 100 units", "lead_time 4 weeks", "capacity 250 units a month"}


def test_words_against_digits_keep_both_readings():
    term = only("The MOQ is one hundred fifty (100) units.")
    assert term.doubt is Doubt.TIED
    assert {term.value, *term.alternatives} == {Quantity(Decimal(n), "unit") for n in (100, 150)}


def test_evidence_is_the_value_then_its_sentence():
    term = only("4.2 Orders. Each order must be for at least 100 units. Thank you.")
    assert [evidence.quote for evidence in term.evidence] == [
        "100 units",
        "Each order must be for at least 100 units.",
    ]
    assert term.section == "4.2"


def test_a_reference_names_what_it_refers_to():
    assert only("Prices are set out in Exhibit B.").refers_to == "Exhibit B"


def test_a_change_is_marked_as_amending():
    assert only("The MOQ is increased to 500 units.").amending
    assert not only("The MOQ is 500 units.").amending


def test_a_cap_on_orders_counts_by_order_date():
    assert only("Buyer may order at most 250 units a month.").value.by_order_date
    assert not only("Supplier will deliver at most 250 units a month.").value.by_order_date


def test_a_penalty_says_who_pays_it():
    assert only("Supplier shall pay a penalty of 1% for each week of late delivery.").on_supplier
    assert not only("Buyer shall pay a penalty of $2 for each unit short.").on_supplier


def test_us_fob_is_marked_as_no_incoterm():
    assert not only("Shipments are F.O.B. destination.").value.is_incoterm
    assert only("Shipments are FOB Ningbo (Incoterms 2020).").value.is_incoterm


def test_naming_the_field_is_surer_than_implying_it():
    named, implied = only("The lead time is 4 weeks."), only("Goods ship in 4 weeks.")
    assert named.confidence > implied.confidence >= 0.6


def test_a_date_without_a_year_follows_the_date_of_the_email():
    mail = """From: a@norte.example\nTo: b@buyer.example\nDate: Tue, 01 Dec 2026 09:00:00 +0000
Subject: News\n\nFrom 1 February the lead time is 6 weeks.\n"""
    (term,) = reading(mail, "note.eml").terms
    assert str(term.starts) == "2027-02-01"


def test_a_quoted_earlier_message_is_never_verified():
    mail = """From: a@norte.example\nTo: b@buyer.example\nDate: Tue, 01 Dec 2026 09:00:00 +0000
Subject: Re: MOQ\n\nWe will look into it.\n\nOn Monday, Buyer wrote:\n> The MOQ is 5 units.\n"""
    assert not any(term.verified for term in reading(mail, "note.eml").terms)
