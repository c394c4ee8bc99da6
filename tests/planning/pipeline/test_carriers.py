"""The same terms give the same plan, whatever kind of file carries them."""

import pytest

from planning.pipeline import load_case, run_case
from tests.support.cases import addendum, agreement, asked, table_files, write_files
from tests.support.documents import email, text_pdf, word_document, workbook

ADDENDUM = addendum("For Part 88321 the MOQ is 150 units.")
PARAGRAPHS = [line for line in ADDENDUM.splitlines() if line]
NORTE = "Norte Components <sales@norte.example>"
ROWS = [["Part", "Unit price (USD)"], ["88321", 11.5]]


def planned(folder, documents):
    write_files(folder, table_files() | {f"documents/{n}": data for n, data in documents.items()})
    outcome = run_case(load_case(folder))
    orders = outcome.plan.orders if outcome.plan else ()
    return [(order.quantity, float(order.unit_price)) for order in orders], asked(outcome.verdict)


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("a.pdf", lambda: text_pdf(*PARAGRAPHS)),
        ("a.docx", lambda: word_document(*PARAGRAPHS)),
        (
            "a.eml",
            lambda: email("Enclosed.", attachments=[("a.txt", ADDENDUM.encode())], sender=NORTE),
        ),
    ],
)
def test_an_addendum_binds_in_any_format(tmp_path, name, make):
    assert planned(tmp_path, {"m.txt": agreement(), name: make()}) == ([(150, 12)], [])


def test_an_exhibit_may_be_a_workbook(tmp_path):
    documents = {
        "m.txt": agreement(price="Prices are set out in Exhibit B."),
        "Exhibit B.xlsx": workbook(Prices=ROWS),
    }

    assert planned(tmp_path, documents) == ([(100, 11.5)], [])
