"""From a file into a case: units, steps, scaling, scenarios, the auction's result and the refresh."""

import datetime as dt
import os

import pytest

from tests.cases import document
from tests.readers.files import EU_LONG, SUMMER, counting, lines
from vppdesk.case import parse_case
from vppdesk.case.edit.other_day import move_case
from vppdesk.core.errors import InputError
from vppdesk.readers import Question, Source, paste_data
from vppdesk.readers.into_case.arrivals import fetch
from vppdesk.readers.into_case.document import put
from vppdesk.readers.into_case.refresh import fetch_newest, likely_pattern, refresh

TOMORROW = SUMMER + dt.timedelta(1)
WIND = {"name": "Farm", "kind": "wind", "rated_mw": 20, "forecast": "wind"}


def plant(**changes):
    return {
        **document(price=[50] * 24, series={"wind": [5] * 24}, renewables=[WIND], day=str(SUMMER)),
        **changes,
    }


def file(heading, value="{r.value}", day=SUMMER, step=60):
    return lines(f"Time;{heading}", "{r.start:%Y-%m-%d %H:%M};" + value, day, step=step)


def imported(case, text, series="wind", **recipe):
    source = Source(file="a.csv", series=series, **recipe)
    return put(case, fetch(case, source, paste_data(text, source)))


@pytest.mark.parametrize(
    ("heading", "step", "series", "value"),
    [
        ("kW", 60, "wind", 0.008),
        ("MWh", 15, "wind", 32),
        ("kWh", 30, "wind", 0.016),
        ("MW", 15, "wind", 8),
        ("%", 60, "wind", 1.6),
        ("ct/kWh", 60, "price", 80),
        ("EUR/kWh", 15, "price", 8000),
        ("€/MWh", 5, "price", 8),
    ],
)
def test_units_become_the_cases(heading, step, series, value):
    done = imported(plant(), file(f"Value [{heading}]", "8", step=step), series)
    assert (done.document["series"][series], done.warnings) == ([value] * 24, ())


def test_a_finer_step_gives_means_and_a_coarser_one_repeats():
    large = plant(renewables=[WIND | {"rated_mw": 120}])
    assert imported(large, file("MW", step=15)).document["series"]["wind"][:2] == [12, 16]
    assert imported(plant(step_minutes=15), file("MWh")).document["series"]["wind"][:5] == [10.5] * 4 + [11.5]


def test_hours_in_utc_reach_a_zone_at_the_half_hour():
    text = "Time (UTC);MW\n" + "".join(
        lines("", "{r.start:%Y-%m-%d %H:%M};{r.value}", day, "UTC")
        for day in (SUMMER - dt.timedelta(1), SUMMER)
    )
    assert imported(plant(timezone="Asia/Kolkata"), text).document["series"]["wind"][:2] == [29, 30]


def test_a_national_profile_is_scaled_to_the_plant():
    assert imported(plant(), file("MW", "15000"), installed_mw=60_000).document["series"]["wind"] == [5] * 24
    assert (
        imported(plant(), file("MW", "15000"), installed_mw=60_000, plant_mw=8).document["series"]["wind"][0]
        == 2
    )
    with pytest.raises(Question, match="--plant-mw"):
        imported(plant(), file("MW"), "other", installed_mw=60_000)


def test_another_currency_is_a_warning():
    done = imported(plant(), file("SEK/MWh"), "price")
    assert done.warnings == (
        "The prices are in SEK/MWh, but the case's currency is EUR. They are not converted.",
    )
    assert imported(plant(), file("SEK/MWh", "100"), "price", scale=0.09).document["series"]["price"][0] == 9


def test_a_price_does_not_go_into_a_power():
    with pytest.raises(Question, match="The column is in EUR/MWh, but 'wind' needs MW"):
        imported(plant(), file("EUR/MWh"))
    assert imported(plant(), file("MW"), "price", unit="EUR/MWh").document["series"]["price"] == counting()


def test_a_case_with_problems_takes_an_import():
    case = plant(
        day=str(EU_LONG), batteries=[{"name": 3}], series_days={"wind": "2025-10-25", "price": "2025-10-25"}
    )
    done = imported(case, file("MW", day=EU_LONG)).document
    assert (done["series"]["wind"], done["series_days"]) == (counting(EU_LONG), {"price": "2025-10-25"})
    assert (done["batteries"], case["series"]["wind"]) == ([{"name": 3}], [5] * 24)


@pytest.mark.parametrize(("how", "first"), [("shift", [0, 3]), ("keep", [1, 6]), ("drop", [None, None])])
def test_listed_scenarios_never_hide_the_import_in_silence(how, first):
    scenarios = [{"probability": 0.5, "series": {"wind": [mw] * 24, "price": [40] * 24}} for mw in (1, 6)]
    done = imported(plant(scenarios=scenarios), file("MW", "2"), scenarios=how)
    after = parse_case(done.document).scenarios
    assert [scenario.series.get("wind", [None])[0] for scenario in after] == first
    assert after[0].series["price"][0] == 40
    assert "2 listed scenarios have values for 'wind'" in done.warnings[0]


def test_the_auctions_result():
    done = imported(plant(), file("EUR/MWh"), None, into="cleared-price")
    assert done.warnings == ("The auction result still needs the cleared position.",)
    done = imported(done.document, file("MWh", "2", step=30), None, into="cleared-position", scale=-1)
    case = parse_case(imported(done.document, file("kW", "900"), into="newer-forecast").document)
    assert (case.cleared.price[0], case.cleared.position_mw[0], case.cleared.series["wind"][0]) == (
        10.5,
        -4,
        0.9,
    )
    assert (case.series["wind"][0], len(case.sources)) == (5, 3)


def remembering(folder, **recipe):
    case = plant()
    return put(case, fetch_newest(case, Source(series="wind", **recipe), folder)).document


def write(path, text, age=0):
    path.write_text(text, encoding="utf-8")
    os.utime(path, (1_750_000_000 - age,) * 2)


def test_refresh_takes_the_newest_file_that_holds_the_day(tmp_path):
    folder = tmp_path / "in [box]"
    folder.mkdir()
    write(folder / "wind_1.csv", file("MW"), age=30)
    case = move_case(remembering(folder, file="wind_*.csv"), TOMORROW)
    write(folder / "wind_3.csv", file("MW", "1", TOMORROW), age=20)
    write(folder / "wind_2.csv", file("MW", "2", TOMORROW), age=10)
    write(folder / "wind_4.csv", file("MW", "3", TOMORROW + dt.timedelta(1)))
    done = refresh(case, folder)
    assert (done.document["series"]["wind"], done.failures) == ([2] * 24, ())
    assert done.document["series_days"] == {"price": str(SUMMER)}


def test_refresh_reports_a_file_that_is_still_yesterdays(tmp_path):
    for text, cause in (
        (file("MW"), "has no values for 2025-06-18"),
        (lines("MW", "{r.value}"), "still holds the values for 2025-06-17"),
    ):
        write(tmp_path / "wind.csv", text)
        case = move_case(remembering(tmp_path, file="wind.csv"), TOMORROW)
        done = refresh(case, tmp_path)
        assert done.document == case
        assert cause in done.failures[0]


def test_the_recipe_keeps_what_the_first_file_showed(tmp_path):
    write(tmp_path / "wind.csv", lines("Time;MW", "{r.start:%m/%d/%Y %H:%M};{r.comma}"))
    july_6 = dt.date(2025, 7, 6)
    case = move_case(remembering(tmp_path, file="wind.csv"), july_6)
    write(tmp_path / "wind.csv", lines("Time;MW", "{r.start:%m/%d/%Y %H:%M};1,250", july_6))
    done = refresh(case, tmp_path)
    assert (done.document["series"]["wind"][0], done.warnings) == (1.25, ())


def test_an_import_without_a_recipe_drops_the_old_one():
    case = imported(plant(), file("MW")).document
    source = Source(file="pasted", series="wind")
    assert "sources" not in put(case, fetch(case, source, paste_data(file("MW"))), remember=False).document
    with pytest.raises(InputError, match="remembers no files"):
        refresh(plant(), None)


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("marginalpdbc_20241027.1", "marginalpdbc_*.1"),
        ("wind 2025-06-17 (2).csv", "wind *.csv"),
        ("GUI_202412312300-202512312300.csv", "GUI_*.csv"),
        ("NO2_2024.csv", "NO2_2024.csv"),
    ],
)
def test_likely_patterns(name, pattern):
    assert likely_pattern(name) == pattern


def test_refresh_does_not_take_another_areas_download(tmp_path):
    write(tmp_path / "wind_1.csv", file("Area;MW", "BZN|FI;1"), age=10)
    case = move_case(remembering(tmp_path, file="wind_*.csv"), TOMORROW)
    write(tmp_path / "wind_2.csv", file("Area;MW", "BZN|EE;2", TOMORROW))
    assert "In no row does 'Area' start with 'BZN|FI'" in refresh(case, tmp_path).failures[0]
