import datetime as dt

import pytest

from planning.tables import DateOrder, DecimalMark, Row, clean_row, compare_rows, describe_faults
from tests.support.sheets import column_of, preview, rows_of, workbook

CLEAN = [
    {"site": "MX", "item": "00123", "date": "2027-03-29", "quantity": "1250.5"},
    {"site": "MX", "item": "1E10", "date": "2027-04-05", "quantity": "40"},
]
HEADER = "site,item,date,quantity\n"
SAVED = {
    "clean": HEADER + "MX,00123,2027-03-29,1250.5\nMX,1E10,2027-04-05,40\n",
    "german": "Plant;SKU;Due Date;Qty\r\nMX;00123;29.03.2027;1.250,50\r\nMX;1E10;05.04.2027;40\r\n",
    "american": 'SITE,Part No.,Need date,QTY\nMX,00123,3/29/27,"1,250.5"\nMX,1E10,4/5/27,40.00\n',
    "tabs": "site\titem\tdate\tqty\nMX\t00123\t29-Mar-27\t1 250,5\nMX\t1E10\t46482\t40\n".encode(
        "utf-16"
    ),
    "report": "Demand, by site\n\n"
    + HEADER
    + "MX,00123,2027-03-29,1250.5\n,,,\n"
    + HEADER
    + "MX,1E10,2027-04-05,40\nTotal,,,1290.5\n\nPrinted on 4 January\n",
    "bare total": HEADER + "MX,00123,2027-03-29,1250.5\nMX,1E10,2027-04-05,40\n,,,1290.5\n",
    "weeks across": "site,item,2027-W13,2027-W14,Total\nMX,00123,1250.5,,1250.5\nMX,1E10,0,40,40\n",
    "dates across": workbook(
        {
            "Sheet1": [
                ["Site", "Item", dt.date(2027, 3, 29), dt.date(2027, 4, 5)],
                ["MX", "00123", 1250.5],
                ["MX", "1E10", "-", 40],
            ]
        }
    ),
    "merged": workbook(
        {
            "Demand": [
                ["site", "item", "date", "quantity"],
                ["MX", "00123", dt.date(2027, 3, 29), 1250.5],
                [None, "1E10", dt.datetime(2027, 4, 5, 8), 40],
            ]
        },
        lambda book: book["Demand"].merge_cells("A2:A3"),
    ),
}


def demand(*cells, header=HEADER, **choices):
    return preview("demand.csv", header + "".join(f"MX,A,{cell}\n" for cell in cells), **choices)


@pytest.mark.parametrize("way", SAVED)
def test_a_file_as_people_save_it_gives_the_clean_rows(way):
    assert rows_of(preview("demand.csv", SAVED[way]), "demand") == CLEAN


@pytest.mark.parametrize(
    "written",
    [
        "2027/04/03",
        "20270403",
        '"April 3, 2027"',
        "3rd April 2027",
        "Sat 3 Apr 2027",
        "3. April 2027",
        "2027-04-03T09:30:00Z",
        "03.04.2027",
        "3 avr. 2027",
        "2027-04-03 12:00 AM",
    ],
)
def test_usual_date_spellings(written):
    assert column_of(demand(f"{written},1"), "demand", "date") == ["2027-04-03"]


def test_months_across_fall_on_their_first_days():
    found = preview("demand.csv", "site,item,Jan-27,February 2027,2027-03,Apr\nMX,A,1,2,3,4\n")
    assert column_of(found, "demand", "date") == [f"2027-0{month}-01" for month in (1, 2, 3, 4)]


def test_an_ambiguous_date_is_asked_about_and_a_choice_settles_it():
    (asked,) = demand("03/04/2027,1").ambiguities
    assert asked.meanings == {"day_first": "3 April 2027", "month_first": "4 March 2027"}
    assert (asked.setting, asked.example.row, asked.example.column) == ("date_order", 2, "date")
    chosen = demand("03/04/2027,1", date_order=DateOrder.MONTH_FIRST)
    assert column_of(chosen, "demand", "date") == ["2027-03-04"]


def test_another_date_in_the_file_outranks_a_remembered_choice():
    found = demand("03/04/2027,1", "13/04/2027,1", date_order=DateOrder.MONTH_FIRST)
    assert column_of(found, "demand", "date") == ["2027-04-03", "2027-04-13"]


def test_a_file_that_mixes_date_orders_cannot_be_settled_by_a_choice():
    found = demand("03/04/2027,1", "13/04/2027,1", "04/13/2027,1", date_order=DateOrder.DAY_FIRST)
    assert "mixes both orders" in str(found.faults[0])


def test_an_ambiguous_number_is_asked_about_and_a_choice_settles_it():
    (asked,) = demand('2027-04-03,"1,234"').ambiguities
    assert asked.meanings == {"point": "1234", "comma": "1.234"}
    chosen = demand('2027-04-03,"1,234"', decimal_mark=DecimalMark.COMMA)
    assert column_of(chosen, "demand", "quantity") == ["1.234"]


def test_counts_with_and_without_a_separator_show_that_it_groups_thousands():
    found = demand('2027-04-03,"1,250"', "2027-04-03,813")
    assert column_of(found, "demand", "quantity") == ["1250", "813"]


def test_several_grouped_counts_in_a_comma_separated_file_are_thousands():
    found = demand('2027-04-03,"7,648"', '2027-04-03,"５,６１４"')
    assert column_of(found, "demand", "quantity") == ["7648", "5614"]


def test_three_decimals_in_a_comma_separated_file_are_decimals():
    found = preview("items.csv", "item,unit_cost\nA,1.125\n")
    assert column_of(found, "items", "unit_cost") == ["1.125"]


def test_an_unquoted_separator_is_a_fault_and_not_a_smaller_number():
    assert "more cells than the header" in str(demand("2027-04-03,1,250").faults[0])


def test_units_in_headings_and_cells_are_applied():
    lanes = preview("lanes.csv", "From,To,Lead time (weeks)\nA,B,2\nB,A,3 days\n")
    assert column_of(lanes, "lanes", "lead_time_days") == ["14", "3"]
    bom = preview("bom.csv", "parent,component,qty,Scrap %\nA,B,1,2\nA,C,1,5%\n")
    assert column_of(bom, "bom", "scrap") == ["0.02", "0.05"]


@pytest.mark.parametrize("content", ["item,cost\nA,€5\n", "item,Unit cost (EUR)\nA,5\n"])
def test_a_cost_in_another_currency_is_a_fault(content):
    assert "must be in USD" in str(preview("items.csv", content).faults[0])


def test_all_bad_rows_are_reported_at_once():
    cells = [
        "2027-02-30,1",
        "2027-04-03,-5",
        "2027-04-03,NaN",
        "2027-04-03,1e99",
        "2027-04-03,",
        "2027-04-03,#REF!",
        "2027-04-03,",
    ]
    assert describe_faults(demand(*cells).faults) == [
        'demand.csv, row 2, column date: "2027-02-30" is not a date between 1950 and 2199',
        'demand.csv, row 3, column quantity: "-5" is negative',
        'demand.csv, row 4, column quantity: "NaN" is not a number',
        'demand.csv, row 5, column quantity: "1e99" is too large: the most is 1,000,000,000,000',
        "demand.csv, rows 6, 8, column quantity: it is blank, and a value is required",
        "demand.csv, row 7, column quantity: the cell shows the spreadsheet error #REF!",
    ]


def test_a_formula_with_no_saved_value_is_not_a_blank():
    data = workbook({"stock": [["site", "item", "on_hand"], ["MX", "A", "=2*20"]]})
    assert "no saved value" in str(preview("stock.xlsx", data).faults[0])


def test_a_missing_column_is_named_and_a_mapping_supplies_it():
    header = "site,item,date,Bedarf\n"
    assert demand("2027-04-03,7", header=header).faults[0].column == "quantity"
    mapped = demand("2027-04-03,7", header=header, columns={"demand": {"bedarf": "quantity"}})
    assert mapped.sheets[0].mapping[-1] == ("Bedarf", "quantity")
    assert column_of(mapped, "demand", "quantity") == ["7"]


def test_a_column_that_stands_twice_is_a_fault():
    assert "twice" in str(demand("2027-04-03,1,2", header="site,item,date,Qty,Quantity\n").faults)


def test_what_is_left_out_is_listed():
    found = demand("2027-04-03,1,Ana", header="site,item,date,quantity,Planner\nTotal,,,1,\n")
    assert found.notices == (
        "demand.csv: row 2 left out as a total",
        'demand.csv: columns not used: "Planner"',
    )


def test_a_supplier_called_total_is_kept():
    found = preview("suppliers.csv", "supplier\nShell\nTotal\n")
    assert column_of(found, "suppliers", "supplier") == ["Shell", "Total"]


def test_an_upload_is_recognised_by_its_columns_or_by_choice():
    assert preview("export (3).csv", SAVED["clean"]).sheets[0].table == "demand"
    orders = "supplier,item,site,quantity,due date\nS,A,MX,5,2027-01-04\n"
    assert "choose the table" in str(preview("export.csv", orders).faults[0])
    assert rows_of(preview("export.csv", orders, tables={"": "past_orders"}), "past_orders")


def test_a_typed_row_is_cleaned_like_an_uploaded_one():
    values, faults = clean_row("items", {"item": " 007 ", "unit": "Pcs", "unit_cost": "1.250"})
    assert (values, faults) == ({"item": "007", "unit": "ea", "unit_cost": "1.25"}, {})
    assert clean_row("items", values) == (values, {})
    assert set(clean_row("demand", {"site": "MX", "date": "03/04/2027", "quantity": "-1"})[1]) == {
        "item",
        "date",
        "quantity",
    }


def test_changes_pair_rows_by_key_and_count_repeats():
    first, second = (Row(values) for values in CLEAN)
    raised = Row(CLEAN[1] | {"quantity": "50"})
    changes = compare_rows("demand", [first, first, second], [first, raised])
    assert (changes.unchanged, changes.removed, changes.added) == (1, (first,), ())
    assert changes.changed == ((second, raised),)
