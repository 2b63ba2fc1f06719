"""History as a source that a case remembers, through the commands."""

import datetime as dt
import json
import os

import numpy as np
import pytest

from tests.cases import document
from tests.studies.past import HOURS, made_up, plant, write_history
from vppdesk.case import load_case, parse_case, read_document, save_case
from vppdesk.cli.main import main
from vppdesk.core.errors import InputError
from vppdesk.readers import read_columns
from vppdesk.readers.into_case.refresh import refresh
from vppdesk.scenarios import scenarios_for
from vppdesk.studies import learn_scenarios, read_history

PRICE = ("--actual", "price=price")
WIND = ("--actual", "wind=wind", "--forecast", "wind=wind_forecast")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_case(plant(build=document, day="2024-03-25"), tmp_path / "plant.vpp")
    write_history(tmp_path / "past.csv")

    def run(*arguments, status=0):
        with pytest.raises(SystemExit) as ended:
            main([*arguments, "--json"])
        assert ended.value.code == status
        return json.loads(capsys.readouterr().out)

    return run


def learn(run, *arguments, history=("past.csv",), out="plant.vpp"):
    return run("scenarios", "plant.vpp", *history, *arguments, "--out", out)


def write_day(path, day, values, stamp="%Y-%m-%d %H:%M", unit="EUR/MWh"):
    start = dt.datetime.fromisoformat(day)
    rows = (f"{start + dt.timedelta(hours=at):{stamp}},{value}\n" for at, value in enumerate(values))
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"time,price ({unit})\n" + "".join(rows))
    return path


def test_refresh_makes_what_the_command_would_on_that_day(run, tmp_path):
    flags = (*PRICE, *WIND, "--keep", "4", "--days", "12", "--reduction", "keep-spread")
    (tmp_path / "other").mkdir()
    learn(run, *flags, out="other/saved.vpp")
    said = run("refresh", "other/saved.vpp", "--day", "2024-03-31")
    case = load_case("other/saved.vpp")
    assert (said["problems"], len(case.series["price"])) == (
        ["Series, 'load': still holds the values for 2024-03-25."],
        23,
    )
    assert case.series["wind"] == pytest.approx(made_up()["wind_forecast"][30 * 24 : 31 * 24 - 1], abs=1e-3)
    again = run("scenarios", "other/saved.vpp", "past.csv", *flags)
    assert again["scenarios"] == read_document("other/saved.vpp")["scenarios"]
    assert (len(again["scenarios"]), again["accuracy"]) == (4, said["accuracy"])


def test_nothing_after_the_gate_counts(run, tmp_path):
    learn(run, *PRICE, *WIND, "--actual", "load=load")
    honest = run("refresh", "plant.vpp", "--day", "2024-03-27")["accuracy"], read_document("plant.vpp")
    columns = made_up()
    columns["price"][26 * 24 :] = 999
    for metered in ("wind", "load"):
        columns[metered][25 * 24 + 12 :] = 0
    write_history(tmp_path / "past.csv", columns)
    assert (run("refresh", "plant.vpp")["accuracy"], read_document("plant.vpp")) == honest


def test_accuracy_is_that_of_the_forecasts_that_were_made_on_those_days(run):
    learn(run, *PRICE)
    errors = []
    for day in range(20, 27):
        run("refresh", "plant.vpp", "--day", f"2024-03-{day}")
        errors.append(load_case("plant.vpp").series["price"] - made_up()["price"][(day - 1) * 24 : day * 24])
    said = run("refresh", "plant.vpp", "--day", "2024-03-27")["accuracy"]["price"]
    assert said["mean_error"] == pytest.approx(np.abs(errors).mean(), abs=1e-2)
    assert said["mean_error"] < said["mean_error_of_repeating"]


def test_history_fills_an_empty_price_and_takes_the_place_of_its_file(run, tmp_path):
    started = read_document("plant.vpp")
    started["series"]["price"] = []
    save_case(started | {"sources": [{"series": "price", "file": "gone.csv"}]}, tmp_path / "plant.vpp")
    made = learn(run, *PRICE)["forecasts"]["price"]
    assert run("refresh", "plant.vpp")["failures"] == []
    assert load_case("plant.vpp").series["price"] == pytest.approx(made)


def test_a_forecast_imported_later_stays_and_gets_the_errors(run, tmp_path):
    learn(run, *PRICE)
    run(
        "import",
        "plant.vpp",
        str(write_day(tmp_path / "bought.csv", "2024-03-25", [500] * 24)),
        "--series",
        "price",
    )
    run("refresh", "plant.vpp")
    case = load_case("plant.vpp")
    assert case.series["price"] == (500,) * 24
    assert 450 < scenarios_for(case).series["price"].mean() < 550


def test_a_history_that_has_stopped_growing_is_said_and_then_refused(run):
    learn(run, *PRICE)
    assert "ends on 2024-04-03" in run("refresh", "plant.vpp", "--day", "2024-04-05")["warnings"][-1]
    before = read_document("plant.vpp")
    assert "too early to forecast" in str(run("refresh", "plant.vpp", "--day", "2024-04-09", status=2))
    assert read_document("plant.vpp") == before


def test_one_old_series_does_not_hide_behind_a_fresh_one(run, tmp_path):
    learn(run, *PRICE, "--actual", "load=load")
    columns = made_up()
    columns["load"][15 * 24 :] = np.nan
    write_history(tmp_path / "past.csv", columns)
    done = refresh(read_document("plant.vpp"), tmp_path)
    assert "'load' ends on 2024-03-15" in done.failures[0]


def test_several_files_are_saved_each_with_the_columns_that_it_has(run, tmp_path):
    columns = made_up()
    for name in ("price", "load"):
        write_history(tmp_path / f"{name}.csv", {name: columns[name]})
    whole = run("scenarios", "plant.vpp", "past.csv", *PRICE, "--actual", "load=load")
    parts = learn(run, *PRICE, "--actual", "load=load", history=("price.csv", "load.csv"))
    assert parts["scenarios"] == whole["scenarios"]
    assert [(each.series, each.file) for each in load_case("plant.vpp").sources] == [
        ("price", "price.csv"),
        ("load", "load.csv"),
    ]


def test_a_folder_is_pieced_together_and_its_faults_are_said(tmp_path):
    for day in (11, 12, 13):  # Only the last shows that the day comes before the month.
        write_day(tmp_path / f"{day}.csv", f"2024-06-{day}", [day] * 24, "%d/%m/%Y %H:%M")
    os.utime(write_day(tmp_path / "old.csv", "2024-06-13", [5] * 24), (0, 0))
    (tmp_path / "notes.txt").write_text("Call the trader.")
    (tmp_path / "~$13.csv").write_text("locked")
    read = read_columns(tmp_path, ["price"], "Europe/Berlin")
    assert read.values["price"].tolist() == [11] * 24 + [12] * 24 + [13] * 24
    assert read.warnings[1].startswith("1 file is left out. notes.txt")
    assert read.warnings[2].endswith("last on 2024-06-13. The newest file counts there, and not old.csv.")
    write_day(tmp_path / "kroner.csv", "2024-06-14", [150] * 24, unit="NOK/MWh")
    with pytest.raises(InputError, match="NOK/MWh in kroner"):
        read_columns(tmp_path, ["price"], "Europe/Berlin")


def test_a_series_without_a_history_keeps_the_recipes_error_about_its_latest_forecast(run, tmp_path):
    learn(run, *PRICE)
    saved = read_document("plant.vpp") | {"uncertainty": {"errors": [{"series": "wind", "relative_sd": 0.1}]}}
    saved["series"]["wind"] = [4] * 24
    kept = scenarios_for(parse_case(saved))
    assert kept.probability @ kept.series["wind"] == pytest.approx(4, abs=0.05)
    assert np.sqrt(kept.probability @ (kept.series["wind"] - 4) ** 2) == pytest.approx(0.4, abs=0.04)
    del saved["learning"]
    assert (scenarios_for(parse_case(saved)).series["wind"] == 4).all()


def test_a_reserve_price_is_known_for_all_of_the_eve_and_one_spike_does_not_drag_it(tmp_path):
    prices = 10 * np.exp(0.1 * np.random.default_rng(0).standard_normal(HOURS))
    prices[21 * 24 + 16 : 21 * 24 + 20] = 1000
    path = write_history(tmp_path / "past.csv", {"up": prices})
    series = {"wind": [5] * 24, "load": [2] * 24, "up": [0] * 24}
    case = plant("risk", {"lost_load_per_mwh": 1000, "sell_up_price": "up"}, day="2024-03-25", series=series)
    learnt = learn_scenarios(case, read_history(case, path, actual={"up": "up"}))
    assert learnt.lessons.days[-1] == dt.date(2024, 3, 24)
    assert 7 < min(learnt.case.series["up"]) < max(learnt.case.series["up"]) < 25
    assert learnt.samples.series["up"].min() >= 0


def test_a_products_price_keeps_its_scatter_and_leaves_the_other_scenarios_alone(tmp_path):
    up = 10 * np.exp(0.5 * np.random.default_rng(0).standard_normal(HOURS))
    path = write_history(tmp_path / "past.csv", {"price": made_up()["price"], "up": up})
    product = {"name": "aFRR", "direction": "up", "price": "up"}
    series = {"wind": [5] * 24, "load": [2] * 24, "up": [0] * 24}
    case = plant(day="2024-03-30", series=series, reserve_products=[product])
    alone, both = (
        learn_scenarios(case, read_history(case, path, actual={name: name for name in names}), keep=8)
        for names in (["price"], ["price", "up"])
    )
    assert both.scenarios.series["price"] == pytest.approx(alone.scenarios.series["price"])
    ratios = np.log(both.scenarios.series["up"] / both.case.series["up"])
    assert np.sqrt(both.scenarios.probability @ ratios**2).mean() == pytest.approx(0.5, abs=0.12)


@pytest.mark.parametrize(("errors", "count"), [([], 2000), ([{"series": "wind", "relative_sd": 0.1}], 100)])
def test_blocks_get_their_many_scenarios_only_where_the_plant_is_certain(run, tmp_path, errors, count):
    source = {"series": "price", "into": "history", "file": "past.csv", "column": "price"}
    case = plant("blocks", build=document, day="2024-03-25", sources=[source], uncertainty={"errors": errors})
    assert len(refresh(case, tmp_path).document["scenarios"]) == count
