import json

import numpy as np
import pytest

from tests.bids.exchange import read_sheet
from tests.bids.plants import plant
from vppdesk.case import save_case
from vppdesk.cli.main import main
from vppdesk.core.io.folders import data_folder
from vppdesk.runs import RunStore


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words):
        with pytest.raises(SystemExit) as end:
            main([*words, "--json"])
        return end.value.code, json.loads(capfd.readouterr().out)

    return run


def test_from_the_case_to_bids_and_on_to_set_points(run, tmp_path):
    details = {"portfolio": "North", "area": "NO2", "product": "NOR_QH_DA_1"}
    save_case(plant("price-curve", market={"rules": "nord-pool"}, submission=details), tmp_path / "case.vpp")
    status, report = run("export", "case.vpp", "--workbook", "bids.xlsx", "--nord-pool-json", "order.json")
    first_curve = json.loads((tmp_path / "order.json").read_text())["curves"][0]["curvePoints"]
    assert status == 0
    assert [[point["price"], -point["volume"]] for point in first_curve] == report["bids"]["curves"][0]

    lines = [f"2026-06-15T{hour:02}:00+02:00,{500 - hour}.25" for hour in range(24)]
    (tmp_path / "prices.csv").write_text("\n".join(["Time,NO2 (EUR/MWh)", *lines]))
    prices = ("--prices", "prices.csv", "--column", "NO2 (EUR/MWh)")
    status, dispatched = run("dispatch", "case.vpp", "--bids", "bids.xlsx", *prices, "--out", "points.xlsx")
    rows = read_sheet(tmp_path / "points.xlsx", "Set-points")[1]
    assert status == 0 and rows[3]["Cleared price (EUR/MWh)"] == 497.25
    assert [row["Cleared position (MW)"] for row in rows] == [
        curve[-1][1] for curve in report["bids"]["curves"][::4]
    ]
    delivered_mw = np.sum(list(dispatched["set_points_mw"].values()), axis=0)
    assert delivered_mw == pytest.approx([row["Cleared position (MW)"] for row in rows], abs=0.1)
    logged = RunStore().shelf().exports
    assert [export.layout for export in logged] == ["Set-points", "Nord Pool JSON", "Excel workbook"]
    assert RunStore().load(logged[-1].run_id).case.strategy == "price-curve"


def test_a_log_that_cannot_be_written_is_only_a_note(tmp_path, capfd):
    data_folder().mkdir(exist_ok=True)
    RunStore().folder.write_text("A file in the folder's place")
    save_case(plant("balancing"), tmp_path / "case.vpp")
    with pytest.raises(SystemExit) as end:
        main(["export", str(tmp_path / "case.vpp"), "--csv", str(tmp_path / "bids.csv")])
    assert end.value.code == 0 and (tmp_path / "bids.csv").is_file()
    assert "could not be logged" in capfd.readouterr().out


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["export", "case.vpp"], "Name a file to write"),
        (["export", "case.vpp", "--workbook", "a.xlsx", "--template", "a.xlsx"], "a file of their own"),
        (["export", "case.vpp", "--jepx-json", "a.json"], "do not offer it [market.rules]"),
        (["dispatch", "case.vpp"], "no auction result"),
        (["dispatch", "case.vpp", "--prices", "a.csv"], "--prices needs --column"),
        (["dispatch", "case.vpp", "--bids", "a.xlsx"], "a.xlsx"),
    ],
)
def test_bad_input_ends_with_status_2(run, words, said, tmp_path):
    save_case(plant("balancing"), tmp_path / "case.vpp")
    status, report = run(*words)
    assert status == 2 and said in report["error"]


def test_rules_are_listed(run):
    report = run("rules")[1]
    assert list(report["markets"]) == ["generic", "epex", "jepx", "nord-pool", "vietnam"]
    assert report["reserve_products"]["german-afrr"]["gate"] == "09:00"
