"""Each rule of each kind of asset, on a day small enough to check on paper."""

import math

import numpy as np
import pytest

from tests.cases import BATTERY, case, document
from tests.strategies.portfolios import exactly
from vppdesk import solve

WIND = {"name": "Wind", "kind": "wind", "rated_mw": 10, "forecast": 4}
UNIT = {"name": "Unit", "max_mw": 10, "min_mw": 5, "cost_per_mwh": 50}
ONE_DEAR_HOUR = [49] * 10 + [60] + [49] * 13


def profit(**given):
    return exactly(document(**given)).objective


def test_a_battery_loses_once_each_way():
    empty = BATTERY | {"initial_mwh": 0}
    assert profit(price=[10] + [100] * 23, batteries=[empty]) == pytest.approx(0.81 * 100 - 10)


def test_wear_is_paid_on_charge_and_on_discharge():
    worn = BATTERY | {"initial_mwh": 0, "wear_per_mwh": 10}
    assert profit(price=[10] + [100] * 23, batteries=[worn]) == pytest.approx(71 - 10 * 1.81)


def test_a_battery_burns_no_energy_at_negative_prices():
    small = BATTERY | {"capacity_mwh": 1}
    assert profit(price=-100, batteries=[small]) == pytest.approx(12 * 19)


@pytest.mark.parametrize(("day", "hours"), [("2026-03-29", 23), ("2026-06-15", 24), ("2026-10-25", 25)])
@pytest.mark.parametrize("step", [60, 15])
def test_energy_follows_the_length_of_the_day_and_of_its_periods(day, hours, step):
    assert profit(day=day, step_minutes=step, renewables=[WIND]) == pytest.approx(4 * 50 * hours)


def test_a_forecast_is_held_to_the_rating_with_a_warning():
    result = exactly(document(renewables=[WIND | {"rated_mw": 3}]))
    assert result.objective == pytest.approx(3 * 50 * 24)
    assert "held to that range" in result.warnings[0]


def test_a_renewable_that_cannot_stop_gives_its_minimum_or_all_it_has():
    assert profit(price=-10, renewables=[WIND | {"min_mw": 2, "can_stop": False}]) == pytest.approx(-2 * 240)
    assert profit(price=-10, renewables=[WIND | {"min_mw": 6, "can_stop": False}]) == pytest.approx(-4 * 240)


def test_a_renewable_below_its_minimum_stands_still():
    assert profit(renewables=[WIND | {"min_mw": 6}]) == 0


def test_the_minimum_run_is_in_hours_and_rounds_up():
    assert profit(price=ONE_DEAR_HOUR, generators=[UNIT | {"min_up_h": 3.2}]) == pytest.approx(100 - 3 * 5)


def test_the_days_end_may_cut_a_run_short():
    assert profit(price=[49] * 23 + [60], generators=[UNIT | {"min_up_h": 4}]) == pytest.approx(100)


def test_yesterdays_run_and_rest_still_bind():
    running = UNIT | {"min_up_h": 4, "initial_mw": 5, "initial_state_h": 1}
    resting = UNIT | {"min_down_h": 4, "initial_state_h": 1}
    assert profit(price=40, generators=[running]) == pytest.approx(-3 * 5 * 10)
    assert profit(price=60, generators=[resting]) == pytest.approx(21 * 10 * 10)


def test_a_start_may_jump_to_the_minimum_and_then_ramps():
    assert profit(price=60, generators=[UNIT | {"ramp_mw_per_h": 2}]) == pytest.approx(
        10 * (5 + 7 + 9 + 21 * 10)
    )


def test_commitment_costs_count_once():
    costly = UNIT | {"no_load_per_h": 7, "startup_cost": 20, "shutdown_cost": 3}
    assert profit(price=ONE_DEAR_HOUR, generators=[costly]) == pytest.approx(100 - 30)


def test_a_gas_store_gives_its_inflow_and_what_it_may_draw_down():
    store = {"name": "Gas", "capacity_mwh": 100, "initial_mwh": 30, "final_mwh": 10, "inflow_mw": 1}
    unit = UNIT | {"min_mw": 0, "gas_store": "Gas"}
    assert profit(price=60, generators=[unit], gas_stores=[store]) == pytest.approx(10 * (20 + 24))


def test_a_cut_is_made_only_if_it_can_be_large_enough():
    town = {
        "name": "Town",
        "forecast": 10,
        "tariff_per_mwh": 20,
        "flexible_share": 0.2,
        "flex_cost_per_mwh": 5,
    }
    assert profit(loads=[town]) == pytest.approx(24 * (8 * (20 - 50) - 2 * 5))
    assert profit(loads=[town | {"min_cut_mw": 3}]) == pytest.approx(24 * 10 * (20 - 50))


def test_demand_answers_to_its_own_and_to_other_hours_tariffs():
    town = {"name": "Town", "forecast": 10, "tariff_per_mwh": "tariff", "base_tariff_per_mwh": 100}
    town |= {"elastic_share": 0.5, "self_elasticity": -1, "cross_elasticity": 0.1}
    schedule = exactly(document(series={"tariff": [200] + [100] * 23}, loads=[town])).schedule
    assert schedule.dispatch.demand_mw["Town"][0, :2] == pytest.approx(
        [7.5, 5 + 5 * math.exp(0.1 * math.log(2))]
    )


def test_the_position_is_constant_over_a_bid_interval():
    given = document(
        market={"bid_minutes": 120}, series={"wind": [4, 2] * 12}, renewables=[WIND | {"forecast": "wind"}]
    )
    assert exactly(given).schedule.position_mw == pytest.approx(np.full(24, 2))


def feeder(**line):
    lines = [{"from_bus": "Grid", "to_bus": "Farm", "r_ohm": 2.0, "x_ohm": 1.0, **line}]
    return {
        "grid_bus": "Grid",
        "voltage_kv": 10,
        "min_voltage_pu": 0.95,
        "max_voltage_pu": 1.05,
        "lines": lines,
    }


def test_the_voltage_band_and_a_line_limit_bind():
    wind = WIND | {"bus": "Farm"}
    assert profit(renewables=[wind], network=feeder()) == pytest.approx(0.05 / 0.02 * 50 * 24)
    assert profit(renewables=[wind], network=feeder(limit_mw=2)) == pytest.approx(2 * 50 * 24)


def test_a_generators_reactive_power_makes_room_for_more_export():
    unit = {"name": "Unit", "max_mw": 10, "max_mvar": 1, "bus": "Farm"}
    assert profit(generators=[unit], network=feeder()) == pytest.approx((0.05 + 0.01) / 0.02 * 50 * 24)


def test_two_like_lines_share_the_flow():
    network = feeder(limit_mw=1.5)
    network["lines"] *= 2
    assert profit(renewables=[WIND | {"bus": "Farm"}], network=network) == pytest.approx(3 * 50 * 24)


def test_a_unit_that_must_run_cuts_its_rest_short_with_a_warning():
    unit = {"name": "Unit", "max_mw": 2, "must_run": True, "min_down_h": 3, "initial_state_h": 1}
    result = solve(case(generators=[unit]))
    assert result.schedule.running["Unit"].all()
    assert "minimum rest is not over" in result.warnings[0]
