"""A plant delivers what it sold, and start states are readings: on days small enough to check on paper."""

import json

import numpy as np
import pytest

from tests.cases import BATTERY, REFERENCE, document
from tests.strategies.portfolios import exactly
from vppdesk import load_case, solve

EVERYDAY = json.loads((REFERENCE / "everyday/expected.json").read_text(encoding="utf-8"))
STRICT = {"imbalance_by_choice": False}
OPTIONS = {
    "balancing": {"activation_probability": 0, "imbalance_premium": 0.1},
    "risk": {"lost_load_per_mwh": 5000},
    "price-curve": {"breakpoints": []},
}
with_imbalance = pytest.mark.parametrize("strategy", OPTIONS)


def days(name, *values):
    return [{"probability": 1 / len(values), "series": {name: [value] * 24}} for value in values]


def imbalance_mw(result):
    return result.schedule.dispatch.net_export_mw - result.schedule.cleared_mw


@pytest.mark.parametrize(
    "name",
    [name for name, known in EVERYDAY.items() if known.keys() & {"position_mw", "deliverable", "warns"}],
)
def test_an_everyday_case_makes_the_bid_that_a_trader_would(name):
    result, known = solve(load_case(REFERENCE / "everyday" / name)), EVERYDAY[name]
    assert result.schedule.position_mw == pytest.approx(
        known.get("position_mw", result.schedule.position_mw), abs=1e-4
    )
    assert not known.get("deliverable") or np.abs(imbalance_mw(result)).max() < 1e-5
    assert known.get("warns", "") in " ".join([*result.warnings, *result.audit.warnings])


@with_imbalance
def test_a_park_that_has_sold_keeps_giving_at_a_negative_price(strategy):
    park = {"name": "Park", "kind": "solar", "rated_mw": 5, "forecast": 5}
    given = document(
        strategy, OPTIONS[strategy], price=[30] * 24, renewables=[park], scenarios=days("price", 100, -40)
    )
    loose, strict = exactly(given), exactly(given | {"market": given["market"] | STRICT})
    assert "60 MWh of imbalance on average on purpose" in loose.audit.warnings[0]
    assert strict.objective == pytest.approx(24 * 5 * 30)
    assert strict.audit.warnings == ()


@pytest.mark.parametrize("strategy", ["balancing", "price-curve"])
def test_the_rule_alone_never_makes_a_case_infeasible(strategy):
    """The heat pump draws 1 or 2 MW. Every position between misses by 12 MWh, and the higher is cheaper."""
    options = OPTIONS[strategy] | ({"up_premium": 0.3} if strategy == "price-curve" else {})
    result = exactly(
        document(
            strategy,
            options,
            market=STRICT,
            series={"heat": [3] * 24},
            heat_networks=[{"name": "Town", "demand_mw": "heat"}],
            heaters=[{"name": "Pump", "max_mw": 3, "cop": 2, "heat_network": "Town"}],
            scenarios=days("heat", 2, 4),
        )
    )
    assert result.objective == pytest.approx(-24 * (1.5 * 50 + 0.5 * 5), rel=1e-5)
    assert "cannot avoid 12 MWh of imbalance" in result.audit.warnings[0]


def test_an_outage_is_no_choice():
    unit = {"name": "Unit", "max_mw": 2, "cost_per_mwh": 10}
    failing = [{"probability": 0.9}, {"probability": 0.1, "outage": "Unit"}]
    result = exactly(document("risk", OPTIONS["risk"], market=STRICT, generators=[unit], scenarios=failing))
    assert result.objective == pytest.approx(48 * (0.9 * 40 - 0.1 * 5))
    assert result.audit.warnings == ()


@pytest.mark.parametrize(
    ("start", "market", "levels"),
    [
        (0.0, {}, [0.9, 1.5]),
        (0.0, {"import_limit_mw": 0.5}, [0.45, 0.9, 1.35, 1.5]),
        (4.0, {}, [4 - 1 / 0.9, 2.5]),
    ],
)
def test_a_battery_outside_its_levels_returns_as_fast_as_it_can_whatever_the_price(start, market, levels):
    battery = BATTERY | {"capacity_mwh": 4, "min_mwh": 1.5, "max_mwh": 2.5, "initial_mwh": start}
    result = exactly(
        document(
            price=[900 if start == 0 else 1] * 4 + [50] * 20,
            market=market,
            batteries=[battery | {"wear_per_mwh": 30}],
        )
    )
    level = result.schedule.dispatch.level_mwh["Battery"][0]
    assert level[: len(levels)] == pytest.approx(levels)
    assert level[-1] == pytest.approx(levels[-1])


def test_a_battery_below_its_lowest_level_may_still_start_a_robust_day():
    options = {
        "reserve_price": 0,
        "sell_price": 0,
        "min_reserve_mw": 1,
        "min_on_h": 2,
        "renewable_error": 0,
        "demand_error": 0,
    }
    result = exactly(document("robust", options, batteries=[BATTERY | {"min_mwh": 0.5, "initial_mwh": 0.05}]))
    assert result.objective == pytest.approx(-0.5 * 50)


@pytest.mark.parametrize(("start", "first"), [(0.5, 4), (11, 10)])
def test_a_first_ramp_is_widened_to_reach_the_running_range(start, first):
    unit = {
        "name": "Unit",
        "max_mw": 10,
        "min_mw": 4,
        "ramp_mw_per_h": 0.5,
        "must_run": True,
        "initial_mw": start,
    }
    assert exactly(document(generators=[unit])).schedule.position_mw[0] == pytest.approx(first)


def test_demand_below_zero_is_neither_cut_nor_shed():
    town = {"name": "Town", "forecast": "demand", "flexible_share": 0.5}
    result = exactly(
        document(
            "risk",
            OPTIONS["risk"] | {"sell_up_price": 9},
            series={"demand": [-1] * 12 + [2] * 12},
            loads=[town],
        )
    )
    assert result.schedule.position_mw[:12] == pytest.approx(1)
    assert not result.schedule.dispatch.cut_mw["Town"][0, :12].any()
    assert not result.schedule.sold_up_mw[:12].any()
