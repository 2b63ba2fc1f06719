"""Tables from a sheet, and the whole case to a workbook and back."""

import datetime as dt

import openpyxl
import pytest

from tests.cases import BATTERY, SHARED, document, needs_shared
from vppdesk.case import fingerprint, parse_case, read_document, review
from vppdesk.core.errors import InputError
from vppdesk.core.fields import columns
from vppdesk.examples import EXAMPLES
from vppdesk.readers import Question, open_data, paste_data
from vppdesk.readers.into_case.case_workbook import read_case_workbook, write_case_workbook
from vppdesk.readers.into_case.tables import TABLES, import_table, likely_table


def rows_of(table, text, case=None, **options):
    return import_table(case or document(), table, paste_data(text), **options).document[table]


def test_headings_by_label_in_other_units():
    text = "Our batteries\n\nName;Charging power (kW);discharge_kw;Capacity [kWh];Start level (MWh);"
    text += "Charging efficiency (%);discharge_efficiency;Wear (ct/kWh);Colour\n"
    text += "Battery;1000;1000;2000;1;90;90 %;0,5;red\n"
    done = import_table(document(), "batteries", paste_data(text))
    assert done.document["batteries"] == [{**BATTERY, "wear_per_mwh": 5}]
    assert done.warnings[0].startswith("The column 'Colour' is left out.")
    assert likely_table(paste_data(text)) == "batteries"


def test_a_row_of_units_flags_and_series_names():
    text = "name\tkind\tRated power\tforecast\tcan_stop\n\t\tkW\t\t\n007\tSolar\t500\tsun\tno\n"
    assert rows_of("renewables", text) == [
        {"name": "007", "kind": "solar", "rated_mw": 0.5, "forecast": "sun", "can_stop": False}
    ]


def test_rows_replace_or_follow():
    text, case = "name,max_mw\nB,2\n", document(generators=[{"name": "A", "max_mw": 1}])
    assert [row["name"] for row in rows_of("generators", text, case)] == ["B"]
    assert [row["name"] for row in rows_of("generators", text, case, append=True)] == ["A", "B"]


def test_a_bad_cell_stays_for_the_checks_to_point_at():
    case = import_table(document(), "generators", paste_data("name,max_mw\nB,two\n")).document
    assert "must be a number, not 'two'" in str(review(case).errors[0])


def test_what_would_be_misread_is_refused():
    with pytest.raises(Question, match="--decimal"):
        rows_of("generators", "name;max_mw\nB;1.250\n")
    with pytest.raises(InputError, match="has to be in h"):
        rows_of("generators", "name;max_mw;Minimum run (min)\nB;1;30\n")


def test_contracts_with_a_workbooks_times(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Plan", "Start", "End", "MW"], ["Late", dt.time(20), dt.time(0), 2]):
        book.active.append(row)
    book.save(tmp_path / "plans.xlsx")
    done = import_table(document(), "contract_plans", open_data(tmp_path / "plans.xlsx"))
    assert done.document["contract_plans"] == [{"plan": "Late", "start": "20:00", "end": "24:00", "mw": 2}]


def test_a_feeder():
    case = document(network={"min_voltage_pu": 0.9, "max_voltage_pu": 1.1})
    case = import_table(
        case, "lines", paste_data("from_bus,to_bus,r_ohm,x_ohm,in_service\n1,2,1.5,1.2,1\n1,3,1,1,0\n")
    ).document
    case = import_table(
        case, "buses", paste_data("bus,p_kw,q_kvar,base_kv,is_slack\n1,0,0,11,1\n2,40,30,11,0\n")
    ).document
    read = parse_case(case)
    assert (read.network.buses, read.network.voltage_kv, read.network.lines[0].r_ohm) == (["1", "2"], 11, 1.5)
    assert [(load.bus, load.forecast, load.power_factor) for load in read.loads] == [("2", 0.04, 0.8)]


def comes_back(case, folder):
    write_case_workbook(case, folder / "case.xlsx")
    back, warnings = read_case_workbook(folder / "case.xlsx")
    assert not warnings
    assert parse_case(back).model_dump() == parse_case(case).model_dump()
    assert fingerprint(parse_case(back)) == fingerprint(parse_case(case))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_each_example_comes_back_from_its_workbook(example, tmp_path):
    comes_back(read_document(example.path), tmp_path)


def test_odd_names_and_every_nested_part_come_back(tmp_path):
    series = {"=1+1": [0.1] * 24, "5": [1 / 3] * 24, "Period": [2] * 24}
    case = document(
        price=[1e-7] * 24,
        name="",
        series=series,
        series_days={"5": "2026-06-14"},
        loads=[{"name": "=A1", "forecast": "5"}, {"name": "12", "forecast": 5}],
        scenarios=[{"probability": 0.25}, {"probability": 0.75, "series": series}],
        uncertainty={},
        cleared={"price": [3] * 24, "position_mw": [-1] * 24, "series": {"5": [2] * 24}},
        sources=[{"series": "5", "file": "a*.csv", "where": {"Node": "A"}, "undated": True}],
    )
    comes_back(case, tmp_path)


def test_a_mistyped_key_in_the_workbook_is_named(tmp_path):
    write_case_workbook(document(), tmp_path / "case.xlsx")
    book = openpyxl.load_workbook(tmp_path / "case.xlsx")
    book["case"].append(["market.price_capp", 4000])
    book.save(tmp_path / "case.xlsx")
    with pytest.raises(InputError, match=r"Did you mean 'market\.price_cap'"):
        read_case_workbook(tmp_path / "case.xlsx")


@needs_shared
def test_the_small_reference_cases_come_back(tmp_path):
    for path in sorted((SHARED / "cases/small").glob("*.vpp"))[::4]:
        comes_back(read_document(path), tmp_path)


def test_a_row_of_sums_is_no_asset():
    text = "name,max_mw\n-,MW\nA,1\nB,2\nTotal,3\nSource: own,\n"
    done = import_table(document(), "generators", paste_data(text))
    assert done.document["generators"] == [{"name": "A", "max_mw": 1}, {"name": "B", "max_mw": 2}]
    assert done.warnings[-1] == "The last row, 'Total', is left out."


@pytest.mark.parametrize("table", TABLES)
def test_each_table_is_known_by_its_own_headings(table):
    keys = list(columns(TABLES[table]))
    assert likely_table(paste_data(";".join(keys) + "\n" + ";".join("1" * len(keys)))) == table


def test_series_whose_names_are_also_keys_are_no_table():
    assert likely_table(paste_data("start;end;mw;price_per_mw_h\n00:00;01:00;5;7")) is None
