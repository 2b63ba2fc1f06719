import re

import pytest

from tests.cases import BATTERY, case
from tests.runs.kept import STRATEGIES, kept
from vppdesk.core.errors import InputError
from vppdesk.engine.solve import solve
from vppdesk.report.results import explain_bid

LOSSLESS = {**BATTERY, "charge_efficiency": 1, "discharge_efficiency": 1, "wear_per_mwh": 1}
SPIKE = [50] * 19 + [200] + [50] * 4
WIND = {"name": "Wind", "kind": "wind", "rated_mw": 5, "forecast": 5}


def test_a_battery_at_full_power_in_the_dearest_hour():
    assert explain_bid(solve(case(price=SPIKE, batteries=[LOSSLESS])), 19) == (
        "Sells 1 MW at 19:00, when the price forecast is 200 EUR/MWh, the day's highest. "
        "In the schedule, Battery is discharging at full power (1 MW)."
    )


def test_the_export_limit_and_the_power_that_it_wastes():
    text = explain_bid(solve(case(renewables=[WIND], market={"export_limit_mw": 3})), 0)
    assert "Wind is turned down by 2 MW; the connection is at its export limit (3 MW)." in text
    assert "highest" not in text


def test_many_assets_in_one_state_share_a_clause():
    farms = [{**WIND, "name": f"Wind {n}"} for n in range(40)]
    assert "40 renewables are giving all that is available (200 MW)." in explain_bid(
        solve(case(renewables=farms)), 0
    )


def test_the_contract_is_named_only_in_its_periods():
    named = [
        period
        for period in range(24)
        if "0.5 MW is held for the contract" in explain_bid(kept("balancing"), period)
    ]
    assert named == [17, 18]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_limit_is_named_exactly_when_the_schedule_stands_at_it(strategy):
    schedule = kept(strategy).schedule
    dispatch = schedule.plan if strategy == "risk" else schedule.dispatch
    power = {name: mw[0] for name, mw in dispatch.power_mw.items()}
    for period in range(24):
        text = explain_bid(kept(strategy), period, 0)
        for words, holds in {
            "^Sells": schedule.position_mw[period] > 1e-5,
            "^Buys": schedule.position_mw[period] < -1e-5,
            "Battery is discharging at full power": power["Battery"][period] > 1 - 1e-6,
            "Battery is charging at full power": power["Battery"][period] < 1e-6 - 1,
            "Engine is at full output": power["Engine"][period] > 2 - 1e-6,
            "Engine is off": not schedule.running["Engine"][period],
            "Village is cut back": dispatch.cut_mw["Village"][0, period] > 1e-5,
        }.items():
            assert bool(re.search(words, text)) == holds, text


def test_real_time_is_explained_by_the_newer_forecast():
    assert "Solar is giving all that is available (2.72 MW)" in explain_bid(kept("spot"), 11)


def test_a_period_outside_the_day_is_refused():
    with pytest.raises(InputError, match="no period 25"):
        explain_bid(kept("spot"), 24)


def test_a_bid_longer_than_a_period_is_named():
    assert "one bid covers 04:00–08:00." in explain_bid(
        solve(case(renewables=[WIND], market={"bid_minutes": 240})), 5
    )


@pytest.mark.parametrize(
    ("limit_mw", "highest_pu", "words"),
    [(2, 1.1, "line A–B carries 100 % of its limit."), (9, 1.02, "pu, with a limit of 1.02.")],
)
def test_a_network_that_holds_the_plant_back_is_named(limit_mw, highest_pu, words):
    lines = [{"from_bus": "A", "to_bus": "B", "r_ohm": 1, "x_ohm": 1, "limit_mw": limit_mw}]
    limits = {"min_voltage_pu": 0.9, "max_voltage_pu": highest_pu}
    network = {"grid_bus": "A", "voltage_kv": 11, "lines": lines, **limits}
    assert explain_bid(solve(case(network=network, renewables=[{**WIND, "bus": "B"}])), 0).endswith(words)
