import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from contracts.domain.terms import Doubt
from contracts.domain.values import Field
from contracts.reading import check_terms, extract_report, read_files, reread
from tests.support.reading import reading, summary, wordings

SENTENCES = [
    text
    for path in sorted((Path(__file__).parent / "extraction/prose/wordings").glob("*.txt"))
    for text, _ in wordings(path)
]
WORDS = sorted({word for sentence in SENTENCES for word in sentence.split()})
SOURCE = reading(
    "1. The lead time is 5 weeks for Part A-100 and 8 weeks for Part B-200.\n\n"
    "2. From March 1, 2027 the MOQ is 100 units.\n\n"
    "3. Prices:\n100-149 units    $12.00\n150 units or more    $11.30\n"
)


def checked(terms):
    return check_terms(SOURCE.document, SOURCE.profile, terms)


@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(st.lists(st.sampled_from(SENTENCES) | st.sampled_from([*WORDS, "\n", "\n\n"]), max_size=25))
def test_every_quote_stands_at_its_offsets(pieces):
    found = reading(" ".join(["Terms", *pieces]))
    for term in found.terms:
        assert term.evidence
        assert all(found.document.text[e.start : e.end] == e.quote != "" for e in term.evidence)


@pytest.mark.parametrize(
    "piece", ["(", "1,", "[*", "order 1 ", "$1 ", "if ", "A-", "one ", "Part 1"]
)
def test_a_long_run_of_one_thing_gives_no_verified_term(piece):
    assert not [term for term in reading("The " + piece * 400).terms if term.verified]


def test_true_terms_pass_the_checks_unchanged():
    assert len(SOURCE.terms) == 4
    assert checked(SOURCE.terms) == SOURCE.terms


@pytest.mark.parametrize("dropped", range(4))
def test_a_dropped_term_comes_back_as_a_question(dropped):
    term = SOURCE.terms[dropped]
    (asked,) = (t for t in checked([t for t in SOURCE.terms if t is not term]) if t.doubt)
    assert (asked.field, asked.doubt, asked.scope) == (term.field, Doubt.UNREAD, term.scope)


def test_what_grounding_cannot_see_the_second_reading_does():
    first, second, moq, price = SOURCE.terms
    corrupted = [
        replace(first, scope=second.scope),
        replace(moq, starts=None),
        replace(price, value=replace(price.value, tiers=price.value.tiers[1:])),
    ]
    assert [summary(t) for t in checked([*corrupted, second]) if t.verified] == [summary(second)]


def test_an_invented_quote_is_replaced_by_the_true_words():
    moq = SOURCE.terms[2]
    invented = replace(moq, evidence=(replace(moq.evidence[0], quote="9 units"),))
    gated = checked([invented])[0]
    assert (gated.doubt, gated.evidence[0].quote) == (Doubt.UNGROUNDED, "100 units")


def test_a_second_reading_that_is_told_the_field_offers_what_has_no_caption():
    source = reading("1. Six weeks.\n\n2. The MOQ is 100 units.")
    spans = [clause.span for clause in source.document.clauses]
    again = reread(source.document, source.profile, Field.LEAD_TIME, spans)
    assert [summary(term) for term in source.terms] == ["moq 100 units"]
    assert [(term.as_written, term.verified) for term in again] == [("Six weeks", False)]


def test_the_report_keeps_the_order_and_a_bad_file_fails_alone(tmp_path):
    good, empty = tmp_path / "quote.txt", tmp_path / "empty.pdf"
    good.write_text("Part 7001: 4-6 weeks ARO, $235 per 1,000 pcs, at most 900 units a month")
    empty.write_bytes(b"")
    report = json.loads(json.dumps(extract_report(read_files([empty, tmp_path / "gone", good]))))
    unreadable, missing, read = report["documents"]
    assert "empty.pdf" in unreadable["error"]
    assert "gone" in missing["error"]
    assert [
        [t[key] for key in ("field", "part", "value", "unit", "per")] for t in read["terms"]
    ] == [
        ["lead_time", "7001", [4, 6], "week", None],
        ["price", "7001", [[0, 0.235]], "USD", "unit"],
        ["capacity", "7001", 900, "unit", "month"],
    ]


def test_an_attachment_is_read_as_a_document_of_its_own(tmp_path):
    path = tmp_path / "note.eml"
    path.write_text(
        "From: a@norte.example\nTo: b@buyer.example\nSubject: List\nMIME-Version: 1.0\n"
        'Content-Type: multipart/mixed; boundary="b"\n\n--b\nContent-Type: text/plain\n\nHere.\n'
        '--b\nContent-Type: text/csv\nContent-Disposition: attachment; filename="list.csv"\n\n'
        "Part,MOQ\nA-1,100\n--b--\n"
    )
    (entry,) = extract_report(read_files([path], isolated=False))["documents"]
    assert [(each["file"], len(each["terms"])) for each in entry["attachments"]] == [
        ("list.csv", 1)
    ]
