"""The settlement rules of balancing, risk, spot and price-curve, on days small enough to check on paper."""

import numpy as np
import pytest

from tests.cases import BATTERY, document
from tests.strategies.portfolios import exactly, portfolio
from vppdesk.core.errors import InputError
from vppdesk.schedule.fixed import Either, Fixed

WIND = {"name": "Wind", "kind": "wind", "rated_mw": 10, "forecast": "wind"}
TOWN = {"name": "Town", "forecast": "demand"}
UNIT = {"name": "Unit", "max_mw": 10, "cost_per_mwh": 50}


def flat(value):
    return [value] * 24


def test_a_battery_that_plans_to_charge_offers_both_its_ratings():
    lossless = BATTERY | {
        "capacity_mwh": 4,
        "initial_mwh": 2,
        "charge_efficiency": 1,
        "discharge_efficiency": 1,
    }
    plans = [{"plan": "Early", "start": "00:00", "end": "01:00", "mw": 2, "price_per_mw_h": 7}]
    options = {"activation_probability": 0, "plan": "Early"}
    schedule = exactly(document("balancing", options, batteries=[lossless], contract_plans=plans)).schedule
    assert (schedule.position_mw[0], schedule.up_mw[0, 0], schedule.objective) == pytest.approx((-1, 2, 14))


def test_premiums_keep_their_meaning_below_zero():
    options = {"activation_probability": 0, "imbalance_premium": 0.2}
    scenarios = [{"probability": 0.75}, {"probability": 0.25, "series": {"demand": flat(6)}}]
    given = document(
        "balancing", options, price=-100, series={"demand": flat(5)}, loads=[TOWN], scenarios=scenarios
    )
    assert exactly(given).objective == pytest.approx(24 * (500 + 0.25 * 80))


def test_a_scenario_with_no_probability_still_gets_its_best_dispatch():
    scenarios = [{"probability": 1}, {"probability": 0, "series": {"wind": flat(7)}}]
    given = document("price-curve", series={"wind": flat(4)}, renewables=[WIND], scenarios=scenarios)
    assert exactly(given).schedule.profit == pytest.approx([24 * 200, 24 * (200 + 3 * 45)])


def test_sold_reserve_is_backed_by_gas_not_by_the_rating():
    store = {"name": "Gas", "capacity_mwh": 10, "initial_mwh": 2, "inflow_mw": 0}
    options = {"lost_load_per_mwh": 1000, "sell_up_price": 20}
    given = document("risk", options, price=0, generators=[UNIT | {"gas_store": "Gas"}], gas_stores=[store])
    assert exactly(given).objective == pytest.approx(2 * 20 * 24)


def test_reserve_is_limited_by_what_can_ramp_in_time():
    options = {"lost_load_per_mwh": 1000, "sell_up_price": 20, "delivery_minutes": 10}
    given = document("risk", options, price=0, generators=[UNIT | {"ramp_mw_per_h": 18}])
    assert exactly(given).schedule.sold_up_mw == pytest.approx(flat(3))


def test_an_outage_is_covered_by_reserve_bought():
    options = {"lost_load_per_mwh": 10_000, "buy_up_price": 1, "buy_down_price": 100}
    scenarios = [{"probability": 0.9}, {"probability": 0.1, "outage": "Unit"}]
    schedule = exactly(document("risk", options, price=100, generators=[UNIT], scenarios=scenarios)).schedule
    assert schedule.bought_up_mw == pytest.approx(flat(10))
    assert schedule.profit == pytest.approx([24 * (500 - 10), 24 * (1000 - 1100 - 10)])


def test_cvar_can_be_negative():
    prices = [(0.1, 150), (0.3, 0), (0.6, -150)]
    scenarios = [{"probability": p, "series": {"price": [first] + [50] * 23}} for p, first in prices]
    options = {"feed_in_price": 0, "risk_weight": 1, "confidence": 0.8}
    town = {"name": "Town", "forecast": 1, "tariff_per_mwh": 50}
    schedule = exactly(document("spot", options, price=flat(50), loads=[town], scenarios=scenarios)).schedule
    assert (schedule.expected_profit, schedule.cvar) == pytest.approx((125, -25))


def test_gains_from_deviating_beyond_the_band_are_clawed_back():
    options = {"feed_in_price": 0, "real_time_price": "real", "allowed_deviation": 0.1}
    cleared = {"price": flat(50), "position_mw": [-15, -5] + [-10] * 22, "series": {"demand": flat(10)}}
    series = {"real": [70, 30] + [50] * 22, "demand": flat(99)}
    given = document("spot", options, series=series, loads=[TOWN | {"tariff_per_mwh": 50}], cleared=cleared)
    by_source = exactly(given).schedule.profit_by_source
    assert (by_source["deviation"][0], by_source["clawback"][0]) == pytest.approx((200, -160))


def test_feed_in_is_not_bid():
    given = document("spot", {"feed_in_price": 30}, series={"wind": flat(4)}, renewables=[WIND])
    schedule = exactly(given).schedule
    assert not schedule.position_mw.any()
    assert schedule.feed_in_mw == pytest.approx(flat(4))


def curve_case(**options):
    scenarios = [{"probability": 0.5, "series": {"price": flat(price)}} for price in (20, 80)]
    return document("price-curve", options, price=flat(80), generators=[UNIT], scenarios=scenarios)


def test_bands_that_no_scenario_reaches_copy_the_nearest():
    schedule = exactly(curve_case(breakpoints=[0, 30, 60, 80, 200])).schedule
    assert schedule.curve_mw[0] == pytest.approx([0, 0, 0, 10, 10, 10])
    assert schedule.position_mw == pytest.approx(flat(10))


def test_without_breakpoints_they_are_put_between_the_scenarios_prices():
    schedule = exactly(curve_case()).schedule
    assert schedule.breakpoints[0].tolist() == [50]
    assert schedule.objective == pytest.approx(24 * 0.5 * 300)


@pytest.mark.parametrize("strategy", ["balancing", "robust", "risk", "price-maker", "spot", "price-curve"])
def test_keeping_a_schedules_decisions_gives_its_objective_again(strategy):
    given = portfolio(strategy, 5)
    first = exactly(given)
    assert exactly(given, fixed=Fixed(schedule=first.schedule)).objective == pytest.approx(
        first.objective, rel=1e-6
    )


def test_a_volume_takes_the_better_of_two_values_that_can_be_delivered():
    given = document(series={"wind": [4.2] * 12 + [5] * 12}, renewables=[WIND])
    fixed = Fixed(volumes={"position_mw": Either(np.full(24, 4.0), np.full(24, 5.0))})
    assert exactly(given, fixed=fixed).schedule.position_mw == pytest.approx([4] * 12 + [5] * 12)


def test_a_fixed_position_that_changes_inside_a_bid_interval_is_refused():
    given = document(market={"bid_minutes": 120}, batteries=[BATTERY])
    with pytest.raises(InputError, match="inside a bid interval, at 01:00"):
        exactly(given, fixed=Fixed(volumes={"position_mw": np.array([0.0, 1.0] + [0.0] * 22)}))
