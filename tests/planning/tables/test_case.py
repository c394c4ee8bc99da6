import datetime as dt
import json
from decimal import Decimal

import pytest

from contracts.domain.errors import BadInputError
from contracts.domain.questions import Answer, Role, SetTerm
from contracts.domain.values import Field, Quantity
from planning.domain.master import Demand
from planning.tables import TableError, read_answers, read_case, write_answers
from tests.support.sheets import SETTINGS, SMALL_CASE, case_folder, workbook

ANSWER = Answer(
    SetTerm(Field.MOQ, Quantity(Decimal("150.5")), "SUP-17", ("00123",)),
    by="Ana Muñoz",
    role=Role.ANALYST,
    at=dt.datetime(2027, 1, 2, 9, tzinfo=dt.UTC),
    reason="Agreed by phone",
)
PLAN = SMALL_CASE["plan.toml"]


def refusal(folder, changes):
    with pytest.raises(TableError) as caught:
        read_case(case_folder(folder, changes))
    return str(caught.value)


def test_a_case_folder_is_read(tmp_path):
    extra = {
        "documents/b.txt": "b",
        "documents/old/a.txt": "a",
        "documents/.DS_Store": "x",
        "~$demand.xlsx": "x",
    }
    case = read_case(case_folder(tmp_path, extra | {"answers.json": write_answers([ANSWER])}))
    assert case.master.settings == SETTINGS
    assert case.master.demand == (Demand("MX-01", "00123", dt.date(2027, 3, 29), Decimal(40)),)
    assert [path.name for path in case.documents] == ["b.txt", "a.txt"]
    assert (case.answers, case.notices) == ((ANSWER,), ())


def test_the_sheets_of_one_workbook_give_the_same_master_data(tmp_path):
    tables = [name for name in SMALL_CASE if name.endswith(".csv")]
    sheets = {
        name[:-4].title(): [line.split(",") for line in SMALL_CASE[name].splitlines()]
        for name in tables
    }
    together = case_folder(tmp_path / "one", dict.fromkeys(tables) | {"all.xlsx": workbook(sheets)})
    assert read_case(together).master == read_case(case_folder(tmp_path / "many")).master


def test_absent_past_orders_differ_from_none(tmp_path):
    assert read_case(case_folder(tmp_path)).master.past_orders is None
    empty = {"past_orders.csv": "supplier,item,site,quantity,due_date\n"}
    assert read_case(case_folder(tmp_path, empty)).master.past_orders == ()


def test_a_file_that_is_no_table_is_listed_and_not_read(tmp_path):
    case = read_case(
        case_folder(tmp_path, {"demand_old.csv": SMALL_CASE["demand.csv"], "a.pdf": "x"})
    )
    assert len(case.master.demand) == 1
    assert [notice.split(":")[0] for notice in case.notices] == ["demand_old.csv", "a.pdf"]


def test_faults_in_all_files_come_at_once(tmp_path):
    changes = {
        "plan.toml": PLAN.replace("16", "0"),
        "sites.csv": "site\nMX-01\nMX-01\n",
        "sources.csv": "supplier,item\nSUP-17,123\n",
        "stock.csv": "site,item,on_hand\nMX-01,FG,lots\n",
    }
    assert refusal(tmp_path, changes).splitlines() == [
        'plan.toml: periods: "0" is not a whole number from 1 to 1,000',
        'sites.csv, row 3, column site: "MX-01" is a duplicate of row 2',
        'sources.csv, row 2, column item: unknown item "123": it is not in items, '
        'though "00123" is',
        'stock.csv, row 2, column on_hand: "lots" is not a number',
    ]


def test_an_unreadable_table_does_not_echo_through_the_others(tmp_path):
    assert (
        refusal(tmp_path, {"items.csv": b"%PDF-1.4"}) == "items.csv: it is a PDF, not a spreadsheet"
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"demand.csv": None}, "the demand table is missing"),
        ({"plan.toml": None}, "plan.toml: this file is missing"),
        ({"plan.toml": "start = "}, "not valid TOML"),
        ({"plan.toml": PLAN + "servise = 'backlog'"}, "did you mean service"),
        ({"plan.toml": PLAN + "carrying_rate = nan"}, "carrying_rate"),
        ({"demand.xlsx": SMALL_CASE["demand.csv"]}, "also holds the demand table"),
        ({"lanes.csv": "from_site,to_site\nMX-01,MX-01\n"}, "ends where it starts"),
        ({"rates.csv": "currency,rate\nusd,1.1\n"}, "must be 1"),
        ({"bom.csv": "parent,component,quantity,scrap\nFG,1E10,1,5\n"}, "less than 1"),
        ({"production.csv": "item,site,resource\nFG,MX-01,SMT\n"}, 'unknown resource "SMT"'),
    ],
)
def test_a_bad_case_names_its_cause(tmp_path, changes, words):
    assert words in refusal(tmp_path, changes)


def test_a_circular_bom_names_its_loop(tmp_path):
    bom = "parent,component,quantity\nFG,1E10,1\n1E10,00123,1\n00123,FG,1\n"
    assert refusal(tmp_path, {"bom.csv": bom}) == (
        "bom.csv, row 4, column component: the bom is circular: FG needs 1E10 needs 00123 needs FG"
    )


def test_a_loop_through_an_alternate_is_found(tmp_path):
    changes = {
        "bom.csv": "parent,component,quantity\nFG,1E10,1\n",
        "alternates.csv": "component,alternate\n1E10,FG\n",
    }
    assert "circular: FG needs FG" in refusal(tmp_path, changes)


@pytest.mark.parametrize("choice", ["", '[files."demand.csv"]\n'])
def test_plan_toml_settles_an_ambiguity_as_the_message_says(tmp_path, choice):
    demand = {"demand.csv": "site,item,date,quantity\nMX-01,FG,03/04/2027,5\n"}
    assert 'date_order = "day_first"' in refusal(tmp_path, demand)
    settled = demand | {"plan.toml": f'{PLAN}{choice}date_order = "day_first"\n'}
    assert read_case(case_folder(tmp_path, settled)).master.demand[0].date == dt.date(2027, 4, 3)


def test_plan_toml_as_notepad_saves_it(tmp_path):
    plan = 'start = "4 Jan 2027"\r\nperiod = "Weekly"\r\nperiods = "16"\r\ncurrency = "usd"\r\n'
    assert (
        read_case(case_folder(tmp_path, {"plan.toml": plan.encode("utf-16")})).master.settings
        == SETTINGS
    )


def test_a_missing_folder_is_bad_input(tmp_path):
    with pytest.raises(BadInputError, match="does not exist"):
        read_case(tmp_path / "nowhere")


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda file: file.update(version=2), "its version is 2"),
        (lambda file: file["answers"][0].pop("at"), "answer 1: at: field required"),
        (lambda file: file["answers"][0].update(by=" "), "must name who answered"),
        (
            lambda file: file["answers"][0]["ruling"].update(item=["A"]),
            "ruling.item: there is no such",
        ),
        (lambda file: file["answers"][0]["ruling"].update(starts="soon"), "ruling.starts"),
        (lambda file: file["answers"][0]["ruling"].update(kind="guess"), "kind"),
    ],
)
def test_a_spoilt_answer_is_refused(spoil, words):
    file = json.loads(write_answers([ANSWER]))
    spoil(file)
    with pytest.raises(TableError, match=words):
        read_answers(json.dumps(file).encode())
