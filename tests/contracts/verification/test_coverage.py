import pytest

from contracts.domain.terms import Doubt
from contracts.extraction.passages import passages_of
from contracts.verification.coverage import sweep
from tests.support.reading import document, reading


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
        ("7. Rebates. Supplier shall treat Buyer generously.", "rebate"),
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
