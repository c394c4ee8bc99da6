from contracts.domain.terms import Doubt
from tests.support.reading import reading, summaries


def numbered(*clauses):
    return "\n\n".join(f"{number}. {text}" for number, text in enumerate(clauses, start=1))


def test_one_cause_is_one_doubt_with_all_its_evidence():
    (term,) = reading(numbered("The lead time is [***] days.", "Orders ship [***] days ARO.")).terms
    assert {"The lead time is [***] days.", "Orders ship [***] days ARO."} <= {
        evidence.quote for evidence in term.evidence
    }
    assert term.section == ""


def test_a_few_references_stay_apart_so_that_each_can_be_followed():
    text = numbered("Prices are in Exhibit B.", "Spare prices are in Exhibit C.")
    assert [term.refers_to for term in reading(text).terms] == ["Exhibit B", "Exhibit C"]


def test_many_doubts_fold_by_field_and_no_one_exhibit_settles_them():
    (term,) = reading(numbered(*(f"Prices are in Schedule {n}." for n in range(1, 13)))).terms
    assert (term.doubt, term.refers_to, len(term.evidence)) == (Doubt.UNCLEAR, "", 12)


def test_a_reference_to_the_documents_own_exhibit_asks_nothing():
    text = "1. Prices are set out in Exhibit B.\n\nEXHIBIT B\n\nThe price is $4.00 per unit.\n"
    assert summaries(text) == {"price USD 4.00 per unit"}
    assert "?price" in summaries(text.replace("EXHIBIT B", "EXHIBIT C"))


def test_a_folded_question_opens_on_the_clause_that_retrieval_ranks_first():
    asides = (f"The artwork fee is billed with the price shown in Schedule {n}." for n in range(9))
    plain = "Price. The unit price of each Product is listed in Exhibit B."
    (term,) = reading(numbered(*asides, plain)).terms
    assert term.evidence[0].quote == plain.removeprefix("Price. ")
