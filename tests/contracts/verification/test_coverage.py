import pytest

from contracts.domain.terms import Doubt
from contracts.extraction.passages import passages_of
from contracts.verification.coverage import sweep
from tests.support.reading import document, reading, summaries


def swept(text, name="contract.txt"):
    """What the sweep finds when the readers gave nothing at all."""
    source = document(text, name)
    return [str(term.field) for term in sweep(source, [], passages_of(source))]


@pytest.mark.parametrize(
    ("text", "field"),
    [
        ("The MOQ is 100 units.", "moq"),
        ("Supplier ships within 4 weeks of the order.", "lead_time"),
        ("Deliveries stop above 250 units a month.", "capacity"),
        ("Buyer takes at least 500 units a quarter.", "commitment"),
        ("Orders go in multiples of 25.", "order_multiple"),
        ("Buyer owes $12.00 per unit.", "price"),
        ('In Section 3, "four weeks" is replaced by "five weeks".', "lead_time"),
        ("7. Rebates. Buyer shall earn a credit on its purchases above the target.", "rebate"),
    ],
)
def test_a_likely_term_that_gave_none_is_flagged(text, field):
    assert swept(text) == [field]


@pytest.mark.parametrize(
    "text",
    [
        "Supplier shall confirm each order within 2 days.",
        "Buyer shall keep 500 units in safety stock.",
        "Orders are subject to the applicable lead times.",
    ],
)
def test_a_decoy_or_a_passing_mention_is_not(text):
    assert swept(text) == []


def test_a_table_that_gave_nothing_is_flagged_by_its_header():
    assert swept("Part,MOQ,Price\nA-1,100,9.50\n", "list.csv") == ["price", "moq"]


def test_what_was_read_is_not_flagged_again():
    terms = reading("The MOQ is 100 units, and the lead time is 4 weeks.").terms
    assert len(terms) == 2
    assert Doubt.UNREAD not in {term.doubt for term in terms}


@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("lead_time", "Orders received before noon will be shipped the same day."),
        ("lead_time", "Buyer shall send orders at least one Frozen Period before delivery."),
        ("lead_time", "Kell normally requires eight weeks to process and ship an order."),
        ("moq", "Norvo is not required to accept any order for less than a full truckload."),
        ("moq", "Purchase orders must meet the minimums in the Price Schedule."),
        ("order_multiple", "Each Firm Order shall be for one or more whole Batches."),
        ("order_multiple", "Products are sold only by the case."),
        ("commitment", "Customer shall purchase Product exclusively from Norvo."),
        ("commitment", "Buyer shall purchase the entire output of the Plant."),
        ("capacity", "Quantities in excess of the Forecast are subject to Kell's acceptance."),
        ("capacity", "In a shortage Buyer shall receive a pro rata share of the Product."),
        ("price", "Customer shall pay Norvo the amounts set out in Schedule 3 for each Batch."),
        ("price", "Retail price 1 tin $8.00 2 tins $15.00 3 tins $21.00"),
        ("incoterm", "Shipping terms are [***], and Buyer pays any tax."),
        ("penalty", "Customer shall pay for any reserved Batch that it does not use."),
        ("rebate", "Once purchases pass $90,000 in a year, Kell will pay Buyer 2% of the excess."),
        ("substitution", "A substitute for Part 7731 needs Buyer's prior written approval."),
        ("order_interval", "Distributor may submit only two orders in any calendar month."),
    ],
)
def test_a_duty_on_a_topic_is_asked_about_though_it_has_no_value_to_read(field, text):
    assert f"?{field}" in summaries(text)


def test_a_departure_is_asked_about_even_where_the_usual_value_was_read():
    text = "1. The lead time is 4 weeks.\n\n2. Painted parts may have longer lead times."
    assert summaries(text) == {"lead_time 4 weeks", "?lead_time"}


def test_a_topic_asks_nothing_once_the_document_has_given_its_field():
    text = "1. The lead time is 4 weeks.\n\n2. Buyer shall place orders within the lead time."
    assert summaries(text) == {"lead_time 4 weeks"}


def test_a_column_with_an_unknown_heading_is_asked_about_though_others_were_read():
    text = "Part,Unit price (USD),vendminbuyamt\nA-1,9.50,100\nA-2,4.00,250\n"
    terms = reading(text, "list.csv").terms
    assert [(str(t.field), t.evidence[0].quote) for t in terms if t.doubt] == [
        ("moq", "vendminbuyamt")
    ]


def test_a_list_with_no_terms_stays_quiet():
    assert swept("Part,Cost center,On hand\nA-1,4410,12\nA-2,4420,90\n", "stock.csv") == []
