"""One plant with every kind of asset on a feeder, and its schedule under each strategy."""

import copy
from functools import cache

from tests.cases import BATTERY, case
from vppdesk.engine.solve import solve
from vppdesk.schedule.result import Settings

PRICE = [-20.0] * 2 + [30.0] * 6 + [140.0] * 4 + [20.0] * 6 + [160.0] * 4 + [40.0] * 2
OPTIONS = {
    "balancing": {"activation_probability": 0.2, "plan": "Noon", "imbalance_premium": 0.3},
    "robust": {
        "reserve_price": "reserve",
        "sell_price": 10,
        "min_reserve_mw": 0.5,
        "min_on_h": 3,
        "min_off_h": 2,
        "renewable_error": 0.1,
        "demand_error": 0.1,
    },
    "risk": {"lost_load_per_mwh": 900, "risk_weight": 0.5, "sell_up_price": 9, "buy_up_price": 4},
    "price-maker": {},
    "spot": {"feed_in_price": 25, "backup_mw": 0.1, "backup_share": 0.2, "risk_weight": 0.3},
    "price-curve": {"breakpoints": [50, 150], "risk_weight": 0.2},
}
ENGINE = {"max_mw": 3, "min_mw": 1, "cost_per_mwh": 70, "startup_cost": 9, "min_up_h": 3, "min_down_h": 2}
TOWN = {"forecast": "demand", "tariff_per_mwh": 90, "flexible_share": 0.2, "flex_cost_per_mwh": 5}
LINE = {"r_ohm": 0.5, "x_ohm": 0.4, "limit_mw": 9, "limit_mvar": 3}


def plant(strategy):
    smallest_cut = 0.1 if strategy == "risk" else 0
    calm = {"wind": [1.0] * 24, "price": [price * 1.2 for price in PRICE]}
    return case(
        strategy,
        OPTIONS[strategy],
        price=PRICE,
        market={
            "imbalance_by_choice": False,
            "bid_minutes": 120,
            "export_limit_mw": 8,
            "price_floor": -500,
            "price_cap": 4000,
        },
        series={"wind": [2.0] * 24, "demand": [3.0] * 24, "reserve": [0] * 8 + [300] * 4 + [0] * 12},
        renewables=[{"name": "Wind", "kind": "wind", "rated_mw": 3, "forecast": "wind", "bus": "C"}],
        batteries=[{**BATTERY, "wear_per_mwh": 2, "bus": "B"}],
        generators=[
            {"name": "Engine", **ENGINE, "ramp_mw_per_h": 2, "max_mvar": 1, "bus": "B"},
            {"name": "Biogas", "max_mw": 1, "must_run": True, "gas_store": "Store", "bus": "C"},
        ],
        gas_stores=[{"name": "Store", "capacity_mwh": 4, "initial_mwh": 2, "inflow_mw": 0.5}],
        loads=[{"name": "Town", **TOWN, "min_cut_mw": smallest_cut, "power_factor": 0.95, "bus": "C"}],
        network={
            "grid_bus": "A",
            "voltage_kv": 11,
            "min_voltage_pu": 0.9,
            "max_voltage_pu": 1.1,
            "lines": [{"from_bus": "A", "to_bus": "B", **LINE}, {"from_bus": "B", "to_bus": "C", **LINE}],
        },
        contract_plans=[{"plan": "Noon", "start": "12:00", "end": "14:00", "mw": 0.5, "price_per_mw_h": 7}],
        rival_curves=[
            {"period": period + 1, "side": side, "mw": mw, "price": price + premium}
            for period, price in enumerate(PRICE)
            for side, mw, premium in (("sell", 8, -10), ("sell", 20, 0), ("buy", 10, 200))
        ],
        scenarios=[
            {"probability": 0.7},
            {"probability": 0.3, "series": calm, **({"outage": "Engine"} if strategy == "risk" else {})},
        ],
    )


@cache
def _solved(strategy):
    return solve(plant(strategy), Settings(gap=0.02, threads=1)).schedule


def good_schedule(strategy):
    """A copy, free to be damaged."""
    return copy.deepcopy(_solved(strategy))
