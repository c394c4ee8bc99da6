import pytest

from contracts.extraction.schedules import with_schedules
from tests.support.reading import document, reading, summaries

IN_2027, IN_2028 = "from 2027-01-01 to 2027-12-31", "from 2028-01-01 to 2028-12-31"


@pytest.mark.parametrize(
    "text",
    [
        "Product   MSRP   Price Balm 250 ml   $14.99   $6.75 Soap 75 g   $9.99   $4.10",
        "Product Suggested Retail Price Your Price Balm 250 ml $14.99 $6.75 Soap 75 g $9.99 $4.10",
        "Product\n\nPrice\n\nBalm 250 ml   $6.75 Soap 75 g   $4.10",
        "Product\nPrice\nBalm 250 ml\n$6.75\nSoap 75 g\n$4.10",
        "PRODUCT      PRICE -------      ----- Balm 250 ml      $  6.75 Soap 75 g      $  4.10",
        "Prices: Balm 250 ml ....... $6.75 Soap 75 g ....... $4.10",
        "Item Qty Price Total Balm 250 ml 10 $6.75 $67.50 Soap 75 g 20 $4.10 $82.00 Total $149.50",
    ],
)
def test_each_row_gives_its_own_part_the_price_that_is_paid(text):
    assert summaries(text) == {
        "price USD 6.75 per unit @Balm 250 ml",
        "price USD 4.10 per unit @Soap 75 g",
    }


def test_rows_with_no_header_start_where_their_first_word_recurs():
    text = (
        "Price list Art. no. 4410 Probe, 8 pins EUR 186.00 / piece "
        "Art. no. 4416 Probe, 16 pins EUR 274.50 / piece"
    )
    assert summaries(text) == {"price EUR 186.00 per unit @4410", "price EUR 274.50 per unit @4416"}


@pytest.mark.parametrize(
    "text",
    [
        "Units per order   Price Up to 99   $31.00 100 or more   $28.50",
        "Quantity   1-99   100+ Price   $31.00   $28.50",
    ],
)
def test_bands_become_one_price(text):
    assert summaries(text) == {"price per unit: USD 31.00; USD 28.50 from 100"}


def test_a_size_or_a_code_is_not_taken_for_a_minimum():
    text = "Product: Annual Minimum: KX 1 Tonic 150gm boxed 15,000 KX 2 Salve 30mL boxed 2500"
    assert summaries(text) == {
        "commitment 15,000 units a year @KX 1 Tonic 150gm boxed",
        "commitment 2,500 units a year @KX 2 Salve 30mL boxed",
    }


@pytest.mark.parametrize(
    "text",
    [
        "Calendar Year   Minimum Units 2027   600 2028   900",
        "Calendar Year   Minimum Units\n2027            600\n2028            900\n",
        "Buyer shall purchase at least the following:\n\nYear Units 2027 600 2028 900\n\n12",
        "Year   2027   2028 Minimum Purchases   600   900",
        "Period   Minimum 1/1/2027 - 12/31/2027   600 1/1/2028 - 12/31/2028   900",
    ],
)
def test_each_calendar_year_has_its_own_minimum(text):
    assert summaries(text) == {
        f"commitment 600 units a year {IN_2027}",
        f"commitment 900 units a year {IN_2028}",
    }


@pytest.mark.parametrize(
    "text",
    [
        "Contract Year Minimum Purchases Year 1 $250,000 Year 2 $400,000",
        "Period   Minimum July 1, 2027 - June 30, 2028   600 July 1, 2028 - June 30, 2029   900",
        "Year   Minimum Purchases ($000) 2027   600 2028   900",
        "If the Product is approved, these apply: Year Minimum Units 2027 600 2028 900",
        "Product   Annual Minimum Balm   [***] Soap   [***]",
        "Product Annual Minimum Formula 5 Cream 8,000 Soap 9,000 Tonic 7,000",
    ],
)
def test_minimums_that_the_schedule_does_not_settle_are_one_question(text):
    assert [(term.field, term.verified) for term in reading(text).terms] == [("commitment", False)]


def test_a_missing_cell_is_asked_about_in_every_field():
    text = "Product   Price   MOQ Balm   $2.10   200 Soap   $3.45 Tonic   $1.20   600"
    assert summaries(text) == {"?price", "?moq"}


def test_a_column_of_penalties_is_not_lost():
    text = "Year   Minimum Units   Shortfall Fee 2027   600   $1.50 2028   900   $1.50"
    assert "?penalty" in summaries(text)


def test_labels_and_values_on_one_line_are_read_apart():
    text = "Unit price USD 2.35 Minimum order quantity 900 pcs Lead time 8 weeks Payment 60 days"
    assert {term.field for term in reading(text).terms if term.verified} == {
        "price",
        "moq",
        "lead_time",
    }


@pytest.mark.parametrize(
    "text",
    [
        "Year Minimum Royalty 2027 $25,000 2028 $50,000",
        "Milestone   Payment First sale   $500,000 Approval   $900,000",
        "Forecast   Units 2027   10,000 2028   14,000",
        "Product Suggested Retail Price Balm $68.00 Soap $32.00 Tonic $28.00",
        "Prices survive, with Sections 4, 6.3-6.6, 7.2-7.5, 8, 14, 15.1, 15.4-15.8, 15.10, 15.11",
        "Cost Savings 5.4 Payments 20 Audits 21",
    ],
)
def test_a_table_of_other_business_is_left_alone(text):
    source = document(text)
    assert with_schedules(source) == source


def test_numbered_headings_and_clauses_are_no_rows():
    text = (
        "ARTICLE 1. TERMS FOR PART 70100\n\n1.1. The lead time is 2 weeks.\n\n"
        "ARTICLE 2. TERMS FOR PART 70110\n\n2.1. Orders below 330 units will be rejected."
    )
    assert summaries(text) == {"lead_time 2 weeks @70100", "moq 330 units @70110"}
