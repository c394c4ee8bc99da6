import pytest

from contracts.extraction.mending import mended
from tests.support.reading import document, summaries

FOOT = "\n\n14\n\nSource: ACME CORP, 10-K, 3/4/2019\n\n\n\n"


@pytest.mark.parametrize(
    "text",
    [
        "Buyer shall not order more than\n5,000 units in any calendar\nQuarter.",
        "Buyer shall not order more than five thousand\n(5,000) units in any calendar quarter.",
        f"Buyer shall not order more than{FOOT}5,000 units in any calendar quarter.",
        f"Buyer shall not order more{FOOT}than 5,000 units in any calendar quarter.",
    ],
)
def test_a_sentence_that_layout_cut_is_read_whole(text):
    assert summaries(text) == {"capacity 5,000 units a quarter"}


def test_lines_that_stand_alone_stay_apart():
    source = document("The MOQ is 100 units\nThe lead time is 4 weeks\nPrice: $4 each\n")
    assert mended(source).clauses == source.clauses
