"""`vppdesk read`, `import`, `refresh` and `convert`."""

import json
from pathlib import Path

import pytest

from tests.cases import BATTERY, document
from tests.readers.files import BERLIN, EU_LONG, SUMMER, counting, lines
from vppdesk.case import load_case, save_case
from vppdesk.cli.main import main

TWO_NODES = lines(
    "Time (CET);Node;Price [EUR/MWh];Load [MW]",
    "{r.start:%d.%m.%Y %H:%M};A;{r.comma};1\n{r.start:%d.%m.%Y %H:%M};B;7;1",
    EU_LONG,
)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "prices.csv").write_text(TWO_NODES, encoding="utf-8")
    save_case(document(price=[50] * 24, batteries=[BATTERY], day=str(EU_LONG)), "case.vpp")

    def run(line):
        with pytest.raises(SystemExit) as ended:
            main(line.split())
        out, err = capsys.readouterr()
        return ended.value.code, json.loads(out) if "--json" in line else out, err

    return run


def test_read_and_import_say_that_the_clock_is_assumed(run):
    line = f"prices.csv --column Price --day {EU_LONG} --where Node=A"
    Path("prices.csv").write_text(
        lines("Time;Node;Price", "{r.start:%Y-%m-%d %H:%M};A;{r.comma}", EU_LONG), encoding="utf-8"
    )
    assert f"{BERLIN} (assumed: the file names no clock)" in run(f"read {line} --timezone {BERLIN}")[1]
    assert f"its times are taken as {BERLIN}" in run(f"import case.vpp {line} --series price")[1]


def test_read_shows_columns_and_days(run):
    status, shown, _ = run("read prices.csv --json")
    assert (status, shown["columns"], shown["days"]) == (0, ["Price [EUR/MWh]", "Load [MW]"], [str(EU_LONG)])
    assert "Separator:       semicolon" in run("read prices.csv")[1]


@pytest.mark.parametrize("zone", [f"--timezone {BERLIN}", ""])
def test_read_gives_one_day(run, zone):
    status, shown, _ = run(f"read prices.csv --column Price --day {EU_LONG} {zone} --where Node=A --json")
    assert (status, shown["values"], shown["step_minutes"], shown["unit"]) == (
        0,
        counting(EU_LONG),
        60,
        "EUR/MWh",
    )
    assert shown["starts"][2:4] == ["2025-10-26T02:00+02:00", "2025-10-26T02:00+01:00"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("read absent.csv", "absent.csv: It cannot be opened"),
        ("read prices.csv --day 26.10.2025", "--day must be a date"),
        ("read prices.csv --timezone Europe/Berln", "--timezone: 'Europe/Berlin'"),
        ("read prices.csv --where Node", "COLUMN=TEXT"),
        ("read prices.csv --column Wind", "no column 'Wind'"),
        ("read prices.csv --column Price --day 2025-10-27", "It holds 2025-10-26"),
        ("import case.vpp prices.csv --series price --column Price", "--where: 'Node=A' or 'Node=B'"),
        ("import case.vpp prices.csv --column Price", "--series: 'price'"),
        ("import case.vpp prices.csv --series price --scale nan", "Factor"),
        ("import case.vpp prices.csv --series price --timezone UTC", "--file-timezone"),
        ("import case.vpp prices.csv --table batteries", "No row names the columns"),
        ("refresh case.vpp", "remembers no files"),
        ("convert prices.csv case.vpp", "It is not a case"),
    ],
)
def test_bad_input_is_named_and_loses_nothing(run, tmp_path, line, cause):
    before = (tmp_path / "case.vpp").read_bytes()
    status, shown, err = run(f"{line} --json")
    assert (status, shown["status"]) == (2, "bad-input")
    assert cause in err
    assert (tmp_path / "case.vpp").read_bytes() == before


def test_import_then_refresh_for_another_day(run, tmp_path):
    assert (
        run("import case.vpp prices.csv --series price --column Price --where Node=A --pattern prices*.csv")[
            0
        ]
        == 0
    )
    assert list(load_case("case.vpp").series["price"]) == counting(EU_LONG)
    (tmp_path / "prices 2.csv").write_text(
        lines("Time;Node;Price [EUR/MWh]", "{r.start:%d.%m.%Y %H:%M};A;3"), encoding="utf-8"
    )
    assert run(f"refresh case.vpp --day {SUMMER}")[0] == 0
    case = load_case("case.vpp")
    assert (case.day, case.series["price"], case.series_days) == (SUMMER, (3,) * 24, {})


def test_convert_there_and_back(run):
    run("import case.vpp prices.csv --series price --column Price --where Node=B")
    assert (run("convert case.vpp case.xlsx")[0], run("convert case.xlsx back.vpp")[0]) == (0, 0)
    assert load_case("back.vpp") == load_case("case.vpp")


def test_an_implausible_import_leaves_the_case_until_it_is_accepted(run):
    Path("zero.csv").write_text(
        lines("Time;EUR/MWh", "{r.start:%Y-%m-%d %H:%M};0", EU_LONG), encoding="utf-8"
    )
    before = Path("case.vpp").read_bytes()
    status, _, said = run("import case.vpp zero.csv --series price")
    assert (status, "--accept" in said, Path("case.vpp").read_bytes()) == (2, True, before)
    assert run("import case.vpp zero.csv --series price --accept")[0] == 0
    assert load_case("case.vpp").series["price"] == (0,) * 25
