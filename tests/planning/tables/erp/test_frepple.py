import pytest

from planning.tables import read_case
from tests.support.sheets import SMALL_CASE, case_folder, column_of, preview, rows_of, workbook

MODEL = {
    "item": ["name,owner", "metal,", "tube,metal", "rod,metal", "bike,"],
    "location": ["name", "works", "shop"],
    "supplier": ["name", "Norte"],
    "item supplier": [
        "item,supplier,lead time,size minimum,cost,priority",
        "metal,Norte,3,40,2,1",
        "bike,Norte,3,1,90,0",
    ],
    "operation": [
        "name,type,owner,item,location,duration",
        "build,routing,,bike,works,",
        "weld,fixed_time,build,,works,1 d",
        "paint,fixed_time,build,,works,36:00:00",
    ],
    "operation material": [
        "operation,item,quantity,name,priority",
        "weld,tube,-6,frame,1",
        "weld,rod,-12,frame,2",
        "paint,bike,2,,1",
    ],
    "item distribution": ["item,location,origin,lead time", "bike,shop,works,2"],
    "buffer": ["item,location,batch,onhand", "tube,works,a,5", "tube,works,b,6"],
    "sales order": [
        "name,item,location,due,status,quantity",
        "1,bike,shop,2027-03-01 00:00:00,open,4",
        "2,bike,shop,2027-03-01 00:00:00,closed,9",
    ],
    "purchase order": [
        "item,location,supplier,quantity,receipt date,status",
        "tube,works,Norte,40,2027-01-11,confirmed",
        "tube,works,Norte,80,2027-02-01,proposed",
    ],
    "calendar": ["name", "shifts"],
}


def book(**changes):
    sheets = MODEL | {name.replace("_", " "): lines for name, lines in changes.items()}
    return workbook({name: [line.split(",") for line in lines] for name, lines in sheets.items()})


def test_a_workbook_with_a_plan_file_is_a_whole_case(tmp_path):
    tables = dict.fromkeys(name for name in SMALL_CASE if name.endswith(".csv"))
    case = read_case(case_folder(tmp_path, tables | {"model.xlsx": book()}))
    master = case.master
    assert [each.quantity for each in (*master.demand, *master.open_orders)] == [4, 40]
    assert (master.stock[0].on_hand, master.lanes[0].lead_time_days) == (11, 2)
    assert [each.name for each in case.derived] == ["frePPLe item suppliers.csv"]


def test_terms_for_a_group_reach_its_members_and_priority_zero_is_no_source():
    assert column_of(preview("model.xlsx", book()), "sources", "item") == ["tube", "rod"]


def test_a_routing_is_one_step_with_materials_per_unit_made():
    found = preview("model.xlsx", book())
    assert rows_of(found, "production") == [
        {"item": "bike", "site": "works", "lead_time_days": "3"}
    ]
    assert rows_of(found, "bom") == [{"parent": "bike", "component": "tube", "quantity": "3"}]
    assert rows_of(found, "alternates") == [
        {"parent": "bike", "component": "tube", "alternate": "rod", "quantity": "2"}
    ]


def test_what_is_not_modelled_is_listed():
    notices = "\n".join(preview("model.xlsx", book()).notices)
    for words in ("sheet calendar: not read", "priority 0", "not open", "only proposed", '"batch"'):
        assert words in notices


@pytest.mark.parametrize(
    ("written", "in_days", "days"), [("3", "true", "3"), ("259200", "", "3"), ("60", "false", "1")]
)
def test_a_bare_duration_is_days_or_seconds(written, in_days, days):
    lanes = ["item,location,origin,lead time", f"bike,shop,works,{written}"]
    parameter = ["name,value", *([f"excel_duration_in_days,{in_days}"] if in_days else [])]
    found = preview("model.xlsx", book(item_distribution=lanes, parameter=parameter))
    assert column_of(found, "lanes", "lead_time_days") == [days]


def test_a_suppliers_capacity_reaches_the_price_list_so_that_it_is_asked_about():
    terms = ["item,supplier,cost,resource", "tube,Norte,2,mill"]
    (document,) = preview("model.xlsx", book(item_supplier=terms)).documents
    assert b"Supply cap" in document.data
    assert b"the resource mill" in document.data


def test_a_forecast_pivot_gives_one_measure_only():
    pivot = (
        "item,location,customer,data field,Jan 27,Feb 27\nbike,shop,all,orders "
        "total,1,1\nbike,shop,all,forecast override,5,6\n"
    )
    assert column_of(preview("forecast.csv", pivot), "demand", "quantity") == ["5", "6"]
