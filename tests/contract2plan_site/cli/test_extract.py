import json

from tests.support.servers import run


def test_terms_are_listed_with_their_words(case):
    done = run("extract", case / "documents/agreement.txt")

    assert done.returncode == 0
    assert "lead time: 2 (week)" in done.stdout
    assert "two (2) weeks" in done.stdout


def test_an_unreadable_file_does_not_cost_the_others_their_terms(case):
    done = run("extract", "--json", case / "missing.pdf", case / "documents/agreement.txt")

    missing, agreement = json.loads(done.stdout)["documents"]
    assert done.returncode == 2
    assert "missing.pdf" in done.stderr
    assert "error" in missing
    assert {term["field"] for term in agreement["terms"]} == {"moq", "lead_time", "price"}
