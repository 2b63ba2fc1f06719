"""An infeasible case names its cause, and the remedy that it gives does mend it."""

import re

import numpy as np
import pytest

from tests.cases import BATTERY, document
from tests.strategies.portfolios import changed, exactly
from tests.strategies.test_assets import feeder
from vppdesk.case import parse_case
from vppdesk.engine.solve import solve
from vppdesk.schedule.fixed import Fixed

WIND = {"name": "Wind", "kind": "wind", "rated_mw": 10, "forecast": "wind"}
TOWN = {"name": "Town", "forecast": "demand"}
EVENING_PEAK = {"demand": [2] * 18 + [5, 5] + [2] * 4}


def causes(given, **keywords):
    result = solve(parse_case(given), **keywords)
    assert (result.status, result.schedule) == ("infeasible", None)
    return result.causes


def is_mended_by(given, cause):
    figure = float(re.search(r"\d+(\.\d+)?", cause.remedy)[0])
    return exactly(changed(given, *cause.location, to=figure)).status == "optimal"


def test_a_battery_that_cannot_reach_its_end_level():
    given = document(batteries=[BATTERY | {"capacity_mwh": 30, "initial_mwh": 0, "final_mwh": 25}])
    (cause,) = causes(given)
    assert "3.4 MWh short" in cause.message
    assert is_mended_by(given, cause)


def test_a_contract_gives_both_the_most_mw_and_the_smallest_leeway():
    plans = [{"plan": "All day", "start": "00:00", "end": "24:00", "mw": 3}]
    given = document(
        options={"activation_probability": 0.1, "plan": "All day"},
        series={"wind": [5] * 5 + [2.5] + [5] * 18},
        renewables=[WIND],
        batteries=[BATTERY | {"charge_efficiency": 1, "discharge_efficiency": 1}],
        contract_plans=plans,
    )
    smaller, looser = causes(given)
    assert smaller.message == "The plant cannot hold plan 'All day': it is up to 0.5 MW short, 05:00–06:00."
    assert (smaller.remedy, looser.remedy) == (
        "It can hold 2.5 MW.",
        "An end level leeway (end_relaxation) of 0.25 would do.",
    )
    assert is_mended_by(given, smaller)
    assert is_mended_by(given, looser)


@pytest.mark.parametrize(
    ("strategy", "options"),
    [
        ("balancing", {"activation_probability": 0}),
        ("risk", {"lost_load_per_mwh": 100}),
        ("spot", {"feed_in_price": 0}),
        ("price-curve", {}),
        (
            "robust",
            dict.fromkeys(["reserve_price", "sell_price", "min_reserve_mw", "min_on_h"], 1)
            | {"renewable_error": 0, "demand_error": 0},
        ),
    ],
)
def test_an_import_limit_is_named_in_every_strategy(strategy, options):
    given = document(strategy, options, market={"import_limit_mw": 4}, series=EVENING_PEAK, loads=[TOWN])
    (cause,) = causes(given)
    assert (
        cause.message == "The plant has to import up to 1 MW more than its import limit allows, 18:00–20:00."
    )
    assert is_mended_by(given, cause)


def test_an_uncertain_load_needs_an_imbalance_premium():
    scenarios = [{"probability": 0.5}, {"probability": 0.5, "series": EVENING_PEAK}]
    (cause,) = causes(document(series={"demand": [2] * 24}, loads=[TOWN], scenarios=scenarios))
    assert "18:00–20:00" in cause.message
    assert cause.location == ("strategies", "balancing", "imbalance_premium")


def test_a_voltage_is_named_with_its_bus():
    (cause,) = causes(document(series=EVENING_PEAK, loads=[TOWN | {"bus": "Farm"}], network=feeder()))
    assert cause.message == "The voltage at bus Farm leaves its band by up to 0.05 pu, 18:00–20:00."


def test_a_unit_that_must_run_without_gas():
    unit = {"name": "Unit", "max_mw": 2, "min_mw": 1, "must_run": True, "gas_store": "Gas"}
    store = {"name": "Gas", "capacity_mwh": 30, "initial_mwh": 30, "final_mwh": 10, "inflow_mw": 0}
    (cause,) = causes(document(generators=[unit], gas_stores=[store]))
    assert cause.message == "Gas does not have the gas for its generators and its end level: 4 MWh short."


def test_a_backup_that_is_short():
    options = {"feed_in_price": 0, "backup_mw": 0.5, "backup_share": 0.1}
    (cause,) = causes(document("spot", options, series=EVENING_PEAK, loads=[TOWN]))
    assert cause.message == "The backup is up to 0.3 MW short, 00:00–18:00, 20:00–24:00."


def test_rivals_that_cannot_supply_the_load():
    curves = [{"period": period + 1, "side": "sell", "mw": 4, "price": 10} for period in range(24)]
    limits = {"price_floor": 0, "price_cap": 100}
    (cause,) = causes(
        document("price-maker", market=limits, series=EVENING_PEAK, loads=[TOWN], rival_curves=curves)
    )
    assert "1 MW too shallow" in cause.message


def test_two_faults_are_named_together():
    given = document(
        market={"import_limit_mw": 4}, series=EVENING_PEAK, loads=[TOWN | {"bus": "Farm"}], network=feeder()
    )
    assert [cause.location for cause in causes(given)][1:] == [("network",), ("market", "import_limit_mw")]


def test_a_fixed_position_is_named_by_period():
    position = np.array([4.0] * 7 + [6.0] + [4.0] * 16)
    given = document(series={"wind": [5] * 24}, renewables=[WIND])
    (cause,) = causes(given, fixed=Fixed(volumes={"position_mw": position}))
    assert cause.location == ("fixed", "position_mw", 7)
    assert "1 MW" in cause.message


def test_a_battery_cannot_burn_what_a_fixed_position_leaves_over():
    position = np.array([-0.5] + [0.0] * 23)
    assert causes(document(batteries=[BATTERY]), fixed=Fixed(volumes={"position_mw": position}))


def test_a_battery_cannot_burn_what_it_may_not_export():
    given = document("price-curve", market={"export_limit_mw": 0}, batteries=[BATTERY | {"final_mwh": 0.5}])
    (cause,) = causes(given)
    assert cause.location == ("market", "export_limit_mw")
    assert is_mended_by(given, cause)
