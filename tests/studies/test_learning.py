import numpy as np
import pytest

from tests.cases import document
from tests.studies.past import HOURS, history, made_up, plant, write_history
from vppdesk.case import parse_case
from vppdesk.core.errors import InputError
from vppdesk.scenarios import scenarios_for
from vppdesk.scenarios.past_errors import learn
from vppdesk.studies import learn_scenarios, read_history

DAY = {"day": "2024-03-30"}


def test_errors_keep_their_bias_and_their_links():
    learnt = learn_scenarios(plant(**DAY), history(), keep=30)
    wind, price = (learnt.scenarios.series[name] for name in ("wind", "price"))
    assert wind.mean() - 5 == pytest.approx(0.5, abs=0.15)
    assert np.corrcoef(wind[:, :-1].ravel(), wind[:, 1:].ravel())[0, 1] > 0.8
    assert np.corrcoef(wind.ravel(), (price - price.mean(axis=0)).ravel())[0, 1] < -0.4
    assert learnt.to_json()["history_days"][-1] == "2024-03-28"


def test_an_error_that_grows_with_the_forecast_does_so_in_the_scenarios():
    columns = made_up()
    columns["wind"] = 1.3 * columns["wind_forecast"]
    calm = plant(series={"wind": [1] * 24, "load": [2] * 24}, **DAY)
    assert learn_scenarios(calm, history(columns)).scenarios.series["wind"] == pytest.approx(1.3)


def test_the_shrinking_of_k_means_is_measured_and_can_be_avoided():
    spread = learn_scenarios(plant(**DAY), history(), keep=4).spread_kept
    assert spread["k-means"]["wind"] < 0.7 < 0.9 < spread["keep-spread"]["wind"] <= 1


def price_forecast(prices, method="learnt", **others):
    subject = plant(**DAY)
    past = history({"price": prices}, actual=("price",), **others)
    return learn(subject, past.known_at_gate(subject, 180), method).forecast(subject, "price")


def test_the_simple_forecast_is_half_the_week_and_half_the_weekdays():
    day_numbers = np.arange(HOURS) // 24.0
    # For day 29: days 22 to 28, and days 1, 8, 15 and 22.
    assert price_forecast(day_numbers, "simple") == pytest.approx((25 + 11.5) / 2)


def test_a_price_that_repeats_is_forecast_exactly():
    profile = np.linspace(-20, 80, 24)
    assert price_forecast(np.resize(profile, HOURS)) == pytest.approx(profile)


def test_a_driver_improves_the_price_forecast():
    wind = made_up()["wind_forecast"]
    prices = 90 + 20 * np.sin(np.arange(HOURS) * np.pi / 12) - 10 * wind
    errors = [
        np.abs(price_forecast(prices, price_drivers=drivers) - prices[29 * 24 : 30 * 24]).mean()
        for drivers in ({"wind": wind}, {})
    ]
    assert errors[0] < errors[1] / 3


def test_the_learnt_scenarios_go_into_the_case():
    given = plant(build=document, series_days={"price": "2024-03-29"}, **DAY)
    learnt = learn_scenarios(parse_case(given), history(), keep=5)
    changed = parse_case(learnt.applied_to(given))
    assert not changed.is_stale("price")
    assert np.ptp(changed.series["price"]) > 50
    assert changed.series["wind"] == (5,) * 24
    assert scenarios_for(changed).series["wind"] == pytest.approx(learnt.scenarios.series["wind"])


def test_an_old_history_lends_its_errors_but_makes_no_forecast():
    learnt = learn_scenarios(plant(), history())
    assert learnt.case.series["price"] == (50,) * 24
    assert "ends too early" in learnt.notes[0]


def test_too_little_history_is_refused():
    with pytest.raises(InputError, match="At least 7"):
        learn_scenarios(plant(day="2024-03-05"), history())


def test_a_scale_multiplies_both_columns_and_a_missing_one_is_noticed(tmp_path):
    path, columns = (
        write_history(tmp_path / "past.csv"),
        {"actual": {"wind": "wind"}, "forecast": {"wind": "wind_forecast"}},
    )
    past = read_history(plant(), path, **columns, scale={"wind": 100})
    assert past.actual["wind"] == pytest.approx(100 * made_up()["wind"], abs=0.06)
    assert past.forecast["wind"] == pytest.approx(100 * made_up()["wind_forecast"], abs=0.06)
    assert "above its plant's 10 MW 100% of the time" in past.warnings[-1]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"actual": {"prize": "price"}}, "Did you mean 'price'"),
        ({"actual": {"price": "price"}, "forecast": {"wind": "wind_forecast"}}, "--actual wind=COLUMN"),
        ({"actual": {"wind": "wind"}, "price_drivers": ["wind"]}, "not known at the gate"),
        ({"actual": {"wind": "wind"}, "scale": {"wind": float("nan")}}, "other than 0"),
    ],
)
def test_columns_that_do_not_fit_are_refused(tmp_path, columns, message):
    with pytest.raises(InputError, match=message):
        read_history(plant(), write_history(tmp_path / "past.csv"), **columns)
