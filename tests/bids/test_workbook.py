import csv
import errno
import os
import zipfile

import openpyxl
import pytest

from tests.bids.exchange import read_sheet
from tests.bids.plants import plant, solved
from vppdesk.bids import export_bids, prepare_bids, write_bids
from vppdesk.case import fingerprint, parse_case
from vppdesk.core.errors import WriteError
from vppdesk.core.io.sheets import Sheet, SheetColumn, write_csv, write_workbook
from vppdesk.core.version import VERSION
from vppdesk.engine.solve import solve

TEXTS = ["=1+1", "+47 Wind", "-A1", "@SUM(A1)", "#N/A", "007", "1e5", 'Vind, "øst" <b>&']


def test_a_colleague_finds_everything(tmp_path):
    result = solved("balancing", "nord-pool", submission={"reserve_rules": "german-mfrr"})
    checked = export_bids(result, tmp_path / "bids.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "bids.xlsx")

    assert workbook.sheetnames[:4] == ["Bids", "Offers", "Offers by product", "Schedule"]
    assert workbook.sheetnames[-2:] == ["Summary", "Record"]
    assert all(sheet.freeze_panes and sheet.print_title_rows for sheet in workbook)
    assert workbook["Bids"]["F"][-1].number_format == "#,##0.0"
    assert "xl/charts/chart1.xml" in zipfile.ZipFile(tmp_path / "bids.xlsx").namelist()
    record = {row["Item"]: row["Value"] for row in read_sheet(tmp_path / "bids.xlsx", "Record", "Item")[1]}
    assert (record["Program"], record["Audit"]) == (f"VPP Desk {VERSION}", "Passed: no breach")
    assert record["Case hash (SHA-256)"] == fingerprint(result.case)
    assert record["Gap left (bound less objective)"] == pytest.approx(result.bound - result.objective)
    summary = {row["Figure"]: row for row in read_sheet(tmp_path / "bids.xlsx", "Summary", "Figure")[1]}
    profit = summary["Expected profit"]
    assert profit["Before rounding"] - profit["As bid"] == pytest.approx(
        summary["Cost of rounding"]["As bid"]
    )
    assert profit["As bid"] == pytest.approx(checked.delivery.schedule.expected_profit)


def test_balancing_offers_are_the_likeliest_scenarios_and_keep_the_contract(tmp_path):
    schedule = export_bids(solved("balancing", "nord-pool"), tmp_path / "bids.xlsx").delivery.schedule
    facts, rows = read_sheet(tmp_path / "bids.xlsx", "Offers")
    assert facts["Offers"].startswith("Indicative")
    for row, possible, price in zip(
        rows, schedule.up_mw.T, schedule.scenarios.series["price"][0], strict=True
    ):
        assert row["Contract (MW)"] <= row["Up offer (MW)"] <= possible[0] + 1e-6 < row["Up offer (MW)"] + 0.1
        assert [row["Up, least (MW)"], row["Up, most (MW)"]] == pytest.approx(
            [min(possible), max(possible)], abs=0.1
        )
        assert row["Up price (EUR/MWh)"] == pytest.approx(1.5 * price, abs=0.005)
    assert [row["Contract (MW)"] for row in rows[17:21]] == [0, 1.25, 1.25, 0]


def test_operators_text_stays_text_in_the_workbook(tmp_path):
    given = plant("balancing", name="=1+1", submission={"portfolio": "=2+2"}, market={"currency": "=3+3"})
    given["renewables"][0]["name"] = "=4+4"
    export_bids(solve(parse_case(given)), tmp_path / "bids.xlsx")
    cells = [
        cell for sheet in openpyxl.load_workbook(tmp_path / "bids.xlsx") for row in sheet for cell in row
    ]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert {"=1+1", "=2+2", "=3+3", "=4+4 (MW)"} <= {cell.value for cell in cells}


def test_text_stays_text_in_sheets_and_csv(tmp_path):
    columns = [SheetColumn("=Name", TEXTS), SheetColumn("MW", [-1.5, 1e-7, float("nan")])]
    write_workbook(tmp_path / "a.xlsx", [Sheet("a/b: [c]", columns)])
    (sheet,) = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [
        (text, "s") for text in ("=Name", *TEXTS)
    ]
    assert [cell.value for cell in sheet["B"]][1:4] == [-1.5, 1e-7, None]

    write_csv(tmp_path / "a.csv", columns)
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as stream:
        names, numbers = zip(*csv.reader(stream), strict=True)
    assert names == ("'=Name", "'=1+1", "'+47 Wind", "'-A1", "'@SUM(A1)", *TEXTS[4:])
    assert numbers[1:4] == ("-1.5", "0.0000001", "")


@pytest.mark.parametrize("name", ["bids.xlsx", "bids.csv"])
@pytest.mark.parametrize(
    ("call", "code", "said"),
    [
        ("replace", errno.EACCES, "open in another program, such as Excel"),
        ("fsync", errno.ENOSPC, "the disk is full"),
        ("fsync", errno.EROFS, "the folder is read-only"),
    ],
)
def test_a_failed_write_leaves_the_earlier_file_whole(name, call, code, said, tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    checked, path = prepare_bids(solved("spot")), tmp_path / name
    path.write_bytes(b"yesterday")
    monkeypatch.setattr(os, call, refuse)
    with pytest.raises(WriteError, match=said):
        write_bids(checked, path)
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"yesterday"
