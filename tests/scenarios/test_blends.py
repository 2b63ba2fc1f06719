import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from tests.cases import BATTERY, case
from tests.studies.past import history, made_up, plant
from vppdesk.scenarios.history import PastDays
from vppdesk.studies import learn_scenarios

DAYS = 40


def learnt_prices(days, day="2024-02-10"):
    step = 1440 // days.shape[1]
    store = case("blocks", price=[50] * days.shape[1], day=day, step_minutes=step, batteries=[BATTERY])
    first = store.day - dt.timedelta(days=DAYS)
    past = PastDays(
        first_day=first,
        timezone=store.timezone,
        step_minutes=step,
        day_count=DAYS,
        actual={"price": days.ravel()},
    )
    return learn_scenarios(store, past).scenarios.series["price"]


def test_a_morning_and_an_evening_peak_meet_that_no_past_day_had_together():
    days = np.full((DAYS, 24), 50.0)
    days[np.arange(DAYS), np.random.default_rng(0).choice([7, 19], DAYS)] = 150
    prices = learnt_prices(days)
    assert len(np.unique(prices, axis=0)) == 2000
    assert (prices[:, [7, 19]] > 130).all(axis=1).any()
    assert (prices[:, [7, 19]] < 70).all(axis=1).any()


def test_peaks_move_and_the_pattern_within_the_hour_stays():
    hourly = 50 + 100 * (np.arange(24) == 18)
    prices = learnt_prices(np.tile((hourly[:, None] + [9.0, 3, -3, -9]).ravel(), (DAYS, 1))).reshape(
        -1, 24, 4
    )
    assert set(prices.mean(axis=2).argmax(axis=1)) == {17, 18, 19}
    assert np.diff(prices[:, :12]).mean() == pytest.approx(-6, rel=0.1)


def test_a_price_that_never_moved_stays_where_it_is():
    assert learnt_prices(np.full((DAYS, 24), 30.0)) == pytest.approx(30)


@pytest.mark.parametrize(("keep", "count"), [(None, 100), (300, 300)])
def test_a_windy_day_stays_a_cheap_one(keep, count):
    series = learn_scenarios(plant("blocks", day="2024-03-30"), history(), keep=keep).scenarios.series
    assert len(np.unique(series["price"], axis=0)) == count
    assert np.corrcoef(series["wind"].mean(axis=1), series["price"].mean(axis=1))[0, 1] < -0.4


def test_the_operators_forecast_keeps_its_shape_and_its_bias():
    prices, bias = made_up()["price"], np.r_[np.zeros(12), np.full(12, 20.0)]
    past = history({"price": prices + np.resize(bias, len(prices))}, actual=("price",))
    store = case("blocks", price=[0, 100] * 12, day="2024-03-30", batteries=[BATTERY])
    scenarios = learn_scenarios(store, replace(past, forecast={"price": prices})).scenarios
    assert scenarios.series["price"] - store.series["price"] == pytest.approx(
        np.tile(bias, (2000, 1)), abs=1e-6
    )
