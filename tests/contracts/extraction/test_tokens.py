from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from contracts.domain.text import Span
from contracts.extraction.tokens import Kind, tokenize
from contracts.extraction.vocabulary import concepts, wording_at


def texts(text, **options):
    return [token.text for token in tokenize(text, **options)]


@settings(derandomize=True, database=None, deadline=None)
@given(st.text(max_size=80))
def test_tokens_stand_in_order_inside_the_text(text):
    edges = [0, *(edge for token in tokenize(text) for edge in (token.start, token.end)), len(text)]
    assert all(left <= right for left, right in pairwise(edges))


@pytest.mark.parametrize(
    "mark", ["[***]", "[* * *]", "[...***...]", "{*****}", "****", "____", "TBD"]
)
def test_every_redaction_mark_is_one_blank(mark):
    assert [token.kind for token in tokenize(mark)] == [Kind.BLANK]


def test_typesetting_is_undone():
    assert texts("deliv-\nery oﬀer F.O.B. twenty-\nfive") == [
        *("delivery", "offer", "fob"),
        *("twenty", "-", "five"),
    ]


def test_a_footer_inside_a_sentence_is_read_past():
    assert texts("four Page 7 weeks", skipped=[Span(5, 11)]) == ["four", "weeks"]


def test_the_longest_wording_wins():
    assert "order" in wording_at(tokenize("order now"), 0)[0]
    assert "order" not in wording_at(tokenize("in order to"), 0)[0]


def test_a_misspelt_concept_is_an_error():
    with pytest.raises(KeyError, match="leed_time"):
        concepts("leed_time")
