"""Sentences on which the rules and the classifiers differ. None of them is a training sentence."""

from contracts.extraction.passages import passages_of
from contracts.extraction.prose.timing import read_timing
from tests.support.reading import document, summaries


def by_the_rules(text):
    source = document(text)
    (sentence,) = passages_of(source).sentences(source.clauses[0])
    return [finding.doubt for finding in read_timing(sentence, {})]


def test_a_construction_that_no_rule_knows_is_read_when_the_classifiers_are_sure():
    text = "Each order must reach Tolland with an anticipation of at least sixty (60) days to the date of delivery."  # noqa: E501
    assert None not in by_the_rules(text)
    assert summaries(text) == {"lead_time 60 days"}


def test_a_value_that_the_rules_take_and_the_classifiers_deny_is_asked_about():
    text = (
        "All payments shall be made in dollars without set-off, and any withholding tax shall be "
        "evidenced by an official receipt delivered within sixty (60) days."
    )
    assert by_the_rules(text) == [None]
    assert summaries(text) == {"?lead_time"}


def test_the_classifiers_alone_never_verify_a_figure_beside_other_business():
    text = (
        "Tolland shall deliver the certificate of analysis ten (10) days before each order ships."
    )
    assert summaries(text) <= {"?lead_time"}


def test_a_tier_that_only_follows_another_is_not_lost():
    text = "Carraway will pay $329 per Terminal on orders of up to 249 Terminals, and $305 per Terminal on orders of 250 or more."  # noqa: E501
    assert "price USD 329.00 per terminal" not in " ".join(summaries(text))
    assert any("305" in each or each == "?price" for each in summaries(text))
