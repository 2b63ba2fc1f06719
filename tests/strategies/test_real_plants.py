"""Outages, heat and the other limits of real plants: what the reference cases leave out, and each cause."""
# ruff: noqa: E501

import numpy as np
import pytest

from tests.cases import BATTERY, document
from tests.strategies.portfolios import exactly
from vppdesk import parse_case, solve
from vppdesk.engine.next_day import next_day
from vppdesk.report.results import explain_bid, figures, tables

UNIT = {"name": "Unit", "max_mw": 6, "min_mw": 2, "cost_per_mwh": 40}
CHP = UNIT | {"heat_network": "Town", "heat_per_mwh": 1}
TOWN = {"name": "Town", "demand_mw": 2}
PUMP = {"name": "Pump", "max_mw": 1, "cop": 2, "heat_network": "Town"}
MILL = {"name": "Mill", "max_mw": 2, "min_mw": 2, "energy_mwh": 4}
RISK = {"lost_load_per_mwh": 1000}
OUT_AT_NOON = {"service": [1] * 12 + [0] + [1] * 11}
LINE = {"from_bus": "A", "to_bus": "B", "r_ohm": 0, "x_ohm": 1}
FEEDER = {"grid_bus": "A", "voltage_kv": 10, "min_voltage_pu": 0.99, "max_voltage_pu": 1.1, "lines": [LINE]}


def power(result, name):
    return result.schedule.planned.power_mw[name][0]


def test_a_unit_that_must_run_is_back_at_once_after_an_outage():
    unit = UNIT | {"must_run": True, "min_down_h": 5, "max_starts": 1, "availability": "service"}
    result = exactly(document(series=OUT_AT_NOON, generators=[unit]))
    assert power(result, "Unit") == pytest.approx(6 * np.array(OUT_AT_NOON["service"]))
    assert "Unit is out of service" in explain_bid(result, 12)


def test_a_unit_is_off_where_any_scenario_leaves_less_than_its_minimum():
    scenarios = [{"probability": 0.5}, {"probability": 0.5, "series": {"service": [0.3] * 6 + [0.5] * 18}}]
    given = document(
        "price-curve",
        series={"service": [1] * 24},
        generators=[UNIT | {"availability": "service"}],
        scenarios=scenarios,
    )
    assert exactly(given).schedule.running["Unit"].tolist() == [False] * 6 + [True] * 18


def test_a_unit_falls_at_its_own_rate():
    unit = UNIT | {
        "min_mw": 0,
        "must_run": True,
        "ramp_mw_per_h": 6,
        "ramp_down_mw_per_h": 2,
        "initial_mw": 6,
    }
    result = exactly(document(price=[10] * 12 + [50] * 12, generators=[unit]))
    assert power(result, "Unit")[[0, 1, 2, 11, 12]] == pytest.approx([4, 2, 0, 0, 6])


def test_each_scenario_stops_the_subsidy_by_its_own_prices():
    park = {"name": "Park", "kind": "solar", "rated_mw": 1, "forecast": 1, "min_mw": 1, "can_stop": False}
    park |= {"subsidy_per_mwh": 10, "subsidy_stops_below": 0, "subsidy_stops_after_h": 3}
    prices = [[-1] * 3 + [0] * 19 + [-1] * 2, [-1] * 2 + [0] * 22]
    scenarios = [{"probability": 0.5, "series": {"price": price}} for price in prices]
    result = exactly(document(price=[5] * 24, renewables=[park], scenarios=scenarios))
    assert result.schedule.profit_by_source["renewables"] == pytest.approx([210, 240])


def test_heat_that_a_failed_unit_cannot_give_costs_the_value_of_lost_load():
    scenarios = [{"probability": 0.99}, {"probability": 0.01, "outage": "Unit"}]
    town = TOWN | {"boiler_mw": 1.5, "boiler_cost_per_mwh": 20}
    result = exactly(document("risk", RISK, generators=[CHP], heat_networks=[town], scenarios=scenarios))
    assert result.schedule.profit_by_source["penalties"] == pytest.approx([0, -24 * 0.5 * 1000])
    assert result.schedule.profit_by_source["heat_networks"] == pytest.approx([0, -24 * 1.5 * 20])


def test_risk_says_that_a_battery_ignores_its_scenarios():
    scenarios = [{"probability": 1, "series": OUT_AT_NOON}]
    battery = BATTERY | {"availability": "service"}
    result = exactly(
        document("risk", RISK, series={"service": [1] * 24}, batteries=[battery], scenarios=scenarios)
    )
    assert "Battery follows its plan, which goes by the forecast of 'service'" in result.warnings[0]


def test_a_load_holds_no_more_reserve_than_it_can_drop_in_time():
    load = {
        "name": "Works",
        "forecast": 10,
        "flexible_share": 0.5,
        "flex_cost_per_mwh": 500,
        "drop_mw_per_h": 6,
    }
    result = exactly(document("risk", RISK | {"sell_up_price": 9}, loads=[load]))
    assert result.schedule.sold_up_mw == pytest.approx(1)


@pytest.mark.parametrize(("cost", "profit"), [(0, 0.5 * 6 * 14), (4, 0.5 * 6 * 10)])
def test_deployed_reserve_pays_its_own_price(cost, profit):
    """It sells nothing day-ahead, and on the dear day deploys for a surplus at 0.9 × 60."""
    unit = UNIT | {"min_mw": 0, "deploy_up_cost": cost, "deploy_down_cost": 100}
    scenarios = [{"probability": 0.5, "series": {"price": [price] * 24}} for price in (60, 10)]
    assert exactly(
        document("risk", RISK, price=[35] * 24, generators=[unit], scenarios=scenarios)
    ).objective == pytest.approx(24 * profit)


def test_the_voltage_angle_limits_the_export():
    given = document(generators=[UNIT | {"bus": "B"}], network=FEEDER | {"max_angle_deg": np.degrees(0.03)})
    assert exactly(given).schedule.position_mw == pytest.approx(3)


def test_a_wind_farms_reactive_power_holds_the_voltage_up():
    load = {"name": "Works", "forecast": 2, "power_factor": 0.8, "bus": "B"}
    wind = {"name": "Wind", "kind": "wind", "rated_mw": 1, "forecast": 1, "bus": "B"}
    without, helped = (
        exactly(document(loads=[load], renewables=[wind | {"max_mvar": mvar}], network=FEEDER))
        for mvar in (0, 0.5)
    )
    assert without.status == "infeasible"
    assert helped.schedule.dispatch.reactive_mvar["Wind"] == pytest.approx(0.5)


def test_next_day_carries_the_heat_store_over_and_leaves_a_free_end_level_free():
    town = TOWN | {"capacity_mwh": 5, "initial_mwh": 1}
    given = document(generators=[CHP], heat_networks=[town], batteries=[BATTERY | {"end_value_per_mwh": 90}])
    tomorrow = next_day(parse_case(given), exactly(given)).document
    assert tomorrow["heat_networks"][0] == town | {"initial_mwh": 5, "final_mwh": 1}
    assert tomorrow["batteries"][0] == BATTERY | {"end_value_per_mwh": 90, "initial_mwh": 2}


def test_heat_has_its_own_charts_columns_and_words():
    town = TOWN | {"demand_mw": 3, "capacity_mwh": 5, "boiler_mw": 5, "boiler_cost_per_mwh": 80}
    result = exactly(
        document(heat_networks=[town], heaters=[PUMP], shiftable_loads=[MILL], batteries=[BATTERY])
    )
    charts = {
        figure.title: [trace.name for trace in getattr(figure, "traces", ())] for figure in figures(result)
    }
    assert charts["Heat for Town"] == ["Pump", "Boiler", "Heat demand"]
    assert (charts["Heat in store"], charts["Storage levels"]) == (["Town"], ["Battery"])
    assert {"Pump", "Mill", "Town, boiler heat"} <= {column.name for column in tables(result)[0].columns}
    assert "Pump is heating at full power (1 MW)" in explain_bid(result, 0)


FLEET = BATTERY | {"charge_efficiency": 1, "discharge_efficiency": 1, "capacity_mwh": 10}
BY_SEVEN = {"need": [0] * 6 + [9] + [0] * 17}
WORKS = {"name": "Works", "forecast": "evening"}
EVENING = {"evening": [0] * 18 + [1] * 2 + [0] * 4}


@pytest.mark.parametrize(
    ("tables", "words", "place"),
    [
        ({"series": BY_SEVEN, "batteries": [FLEET | {"min_mwh": "need"}]}, "cannot reach its lowest level by 07:00: 1 MWh short", "batteries.0.min_mwh"),
        ({"series": BY_SEVEN, "batteries": [FLEET | {"min_mwh": "need", "charge_mw": 2}], "market": {"import_limit_mw": 1}}, "more than its import limit", "market.import_limit_mw"),
        ({"batteries": [FLEET | {"use_mw": 1.5}]}, "by 03:00: 0.5 MWh short", "batteries.0.min_mwh"),
        ({"batteries": [FLEET | {"final_mwh": 0, "cycles_per_day": 0.05}]}, "0.5 MWh more than its cycles allow. 0.1 cycles would do", "batteries.0.cycles_per_day"),
        ({"batteries": [FLEET | {"final_mwh": 2, "grid_charging": False}]}, "charge only from them", "batteries.0.grid_charging"),
        ({"series": EVENING | {"cap": [9] * 19 + [0.25] * 5}, "loads": [WORKS], "market": {"import_limit_mw": "cap"}}, "0.75 MW more than its import limit allows, 19:00–20:00", "market.import_limit_mw"),
        ({"heat_networks": [TOWN], "generators": [CHP | {"max_starts": 0}]}, "Raise its most starts to 1", "generators.0.max_starts"),
        ({"series": OUT_AT_NOON, "heat_networks": [TOWN], "heaters": [PUMP | {"availability": "service"}]}, "2 MWh short, 12:00–13:00", "heat_networks.0.boiler_mw"),
        ({"heat_networks": [TOWN | {"demand_mw": 1.5}], "generators": [CHP | {"must_run": True}]}, "12 MWh more heat than it can use", "heat_networks.0.may_dump"),
        ({"shiftable_loads": [MILL | {"energy_mwh": 5.5, "min_up_h": 3}]}, "misses by 0.5 MWh", "shiftable_loads.0.energy_mwh"),
        ({"generators": [UNIT | {"bus": "B", "must_run": True}], "network": FEEDER | {"max_angle_deg": 1}}, "angle at bus B is too large by up to 0.1459 °", "network"),
    ],
)  # fmt: skip
def test_a_limit_that_cannot_be_kept_is_named(tables, words, place):
    cause = solve(parse_case(document(**tables))).causes[0]
    assert words in str(cause)
    assert ".".join(map(str, cause.location)) == place
