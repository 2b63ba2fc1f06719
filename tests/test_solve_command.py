"""`vppdesk solve`, run as a user runs it."""

import json
import subprocess
import sys

import openpyxl
import pytest

from tests.cases import BATTERY, document
from vppdesk.case import save_case

ROUND_TRIP = document(price=[10] + [100] * 23, batteries=[BATTERY | {"initial_mwh": 0}])


@pytest.fixture
def run(tmp_path):
    def run(given, *flags):
        path = tmp_path / "case.vpp"
        save_case(given, path)
        before = path.read_bytes()
        command = [sys.executable, "-m", "vppdesk", "solve", str(path), *map(str, flags)]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", cwd=tmp_path)
        assert "Traceback" not in done.stderr
        assert path.read_bytes() == before
        return done

    return run


def test_json_is_all_that_stands_on_standard_output(run, tmp_path):
    done = run(ROUND_TRIP, "--json", "--bids", "bids.xlsx")
    report = json.loads(done.stdout)
    assert (done.returncode, report["status"], report["audit"]["breaches"]) == (0, "optimal", [])
    assert [report[key] for key in ("objective", "bound", "expected_profit", "cvar")] == pytest.approx(
        [71] * 4
    )
    assert (len(report["position_mw"]), report["position_mw"][0]) == (24, -1)
    assert report["seconds"] > 0
    assert openpyxl.load_workbook(tmp_path / "bids.xlsx").sheetnames


def test_another_strategy_can_be_chosen(run):
    assert (
        json.loads(run(ROUND_TRIP, "--strategy", "price-curve", "--json").stdout)["strategy"] == "price-curve"
    )


def test_an_infeasible_case_exits_with_3_and_writes_no_bids(run, tmp_path):
    given = document(batteries=[BATTERY | {"capacity_mwh": 30, "initial_mwh": 0, "final_mwh": 25}])
    done = run(given, "--json", "--bids", "bids.xlsx")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (3, "infeasible")
    assert "3.4 MWh short" in done.stderr
    assert not (tmp_path / "bids.xlsx").exists()


def test_no_solution_in_time_exits_with_4(run):
    done = run(ROUND_TRIP, "--time-limit", 1e-9, "--json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (4, "no-solution")


@pytest.mark.parametrize(
    ("given", "flags", "named"),
    [
        (document(batteries=[BATTERY | {"initial_mwh": 45}]), [], "row 1 (Battery), Start level"),
        (ROUND_TRIP, ["--strategy", "robust"], "Reserve price"),
        (ROUND_TRIP, ["--gap", 5], "--gap"),
        (ROUND_TRIP, ["--bids", "case.vpp"], "is the case itself"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_place(run, given, flags, named):
    done = run(given, *flags)
    assert done.returncode == 2
    assert named in done.stderr


def test_a_wrong_flag_is_answered_in_json_too(run):
    done = run(ROUND_TRIP, "--gap", "small", "--json")
    assert done.returncode == 2
    assert "--gap" in json.loads(done.stdout)["error"]
