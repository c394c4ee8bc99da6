import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from contracts.domain.errors import BadInputError
from contracts.domain.terms import Scope
from contracts.domain.values import Field
from contracts.retrieval import ClauseIndex
from contracts.retrieval.embedding import SETTING, configured_embedder
from tests.support.documents import read

CLAUSES = {
    Field.MOQ: "No order may be for fewer than 40 units.",
    Field.LEAD_TIME: "Seller ships within 30 days of receiving an order.",
    Field.PRICE: "Each valve costs $4.00.",
    Field.SUBSTITUTION: "Seller may not change any material without consent.",
    Field.INCOTERM: "Goods travel FCA Leeds.",
    Field.REBATE: "Above $90,000 a year, Seller refunds 2%.",
}
BOILERPLATE = ["English law governs.", "Invoices are due in 45 days.", "Notices must be written."]
AGREEMENT = read("\n\n".join([*BOILERPLATE, *CLAUSES.values()]))


def found(document, *arguments, dense=True, **options):
    hits = ClauseIndex([document], dense=dense).search(*arguments, **options)
    return [document.quote(hit.span) for hit in hits]


@pytest.mark.parametrize("field", CLAUSES)
def test_the_clause_that_states_a_term_comes_first(field):
    assert found(AGREEMENT, field, limit=1) == [CLAUSES[field]]


def test_the_dense_side_finds_what_shares_no_word_with_the_query():
    assert found(AGREEMENT, None, about="British legislation", dense=False) == []
    assert found(AGREEMENT, None, about="British legislation", limit=1) == ["English law governs."]


def test_a_clause_is_found_by_its_heading():
    document = read("Payment\n\nIt is six weeks.\n\nLead Time\n\nIt is ten weeks.")
    assert found(document, Field.LEAD_TIME, limit=1) == ["It is ten weeks."]


def test_a_long_table_is_found_by_the_stretch_that_names_the_part():
    rows = "".join(f"K{number},4.00\n" for number in range(100))
    (stretch,) = found(read(f"Part,Price\n{rows}"), Field.PRICE, about="K77", limit=1)
    assert "K77" in stretch
    assert "K10" not in stretch


def test_only_the_latest_version_is_searched_unless_another_is_named():
    old, new = read("The MOQ is 10 units."), replace(read("The MOQ is 20 units."), version=2)
    index = ClauseIndex([old, new])
    assert [hit.sha256 for hit in index.search(Field.MOQ)] == [new.sha256]
    assert [hit.sha256 for hit in index.search(Field.MOQ, within=[old.sha256])] == [old.sha256]


@pytest.mark.parametrize(
    ("kind", "scope"), [("Part", Scope(parts=("5520",))), ("Site", Scope(places=("5520",)))]
)
def test_what_is_headed_with_another_scope_is_left_out(kind, scope):
    document = read(f"It is 1.\n\n{kind} 55201\n\nIt is 2.\n\n{kind} 5520\n\nIt is 3.")
    assert sorted(found(document, Field.MOQ, scope=scope)) == ["It is 1.", "It is 3."]


def test_nothing_to_search_or_to_search_for_finds_nothing():
    assert ClauseIndex([]).search(Field.MOQ) == ()
    assert found(AGREEMENT, None, about=" ? ") == []
    assert found(AGREEMENT, Field.MOQ, within=[]) == []


def by_ending(texts):
    return np.array([[text.endswith("!"), text.endswith(".")] for text in texts], dtype=float)


@pytest.fixture
def embedder_setting(monkeypatch):
    configured_embedder.cache_clear()
    yield lambda name: monkeypatch.setenv(SETTING, name)
    configured_embedder.cache_clear()


def test_another_embedder_can_be_configured(embedder_setting):
    embedder_setting(f"{__name__}:by_ending")
    assert found(read("A cat sat.\n\nGo now!"), None, about="kitten!", limit=1) == ["Go now!"]


def test_an_embedder_that_is_not_there_is_named(embedder_setting):
    embedder_setting("nowhere:embed")
    with pytest.raises(BadInputError, match="nowhere:embed"):
        found(AGREEMENT, Field.MOQ)


def test_nothing_heavy_is_loaded_before_it_is_needed():
    program = (
        "import sys, contracts.extraction.llm, contracts.ingest as i, contracts.retrieval as r;"
        "r.ClauseIndex([i.ingest('a.csv', b'a,b', render=False).document]);"
        "print(sorted({'haystack', 'pymupdf', 'wordllama', 'rapidocr'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n"
