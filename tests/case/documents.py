"""One document that uses every table, and a way to change it by location."""

import copy

from tests.cases import BATTERY, document

DAY = [1.0] * 24
REMOVED = object()

OPTIONS = {
    "balancing": {"activation_probability": 0.1, "plan": "Evening", "imbalance_premium": 0.2},
    "robust": {
        "reserve_price": 80,
        "sell_price": "price",
        "min_reserve_mw": 0.5,
        "min_on_h": 2,
        "renewable_error": 0.1,
        "demand_error": 0.1,
    },
    "risk": {"lost_load_per_mwh": 1000, "sell_up_price": 5},
    "price-maker": {},
    "spot": {"feed_in_price": 20, "real_time_price": "price", "allowed_deviation": 0.1},
    "price-curve": {"breakpoints": [30, 60]},
}


def full(strategy="risk"):
    load = {"name": "Town", "forecast": "demand", "tariff_per_mwh": 90, "base_tariff_per_mwh": 80}
    whole = document(
        strategy,
        price=[40.0 + hour for hour in range(24)],
        market={"price_floor": -500, "price_cap": 4000, "bid_minutes": 60},
        series={"wind": list(DAY), "demand": list(DAY)},
        renewables=[{"name": "Wind", "kind": "wind", "rated_mw": 2, "forecast": "wind", "bus": "B"}],
        batteries=[{**BATTERY, "bus": "B"}],
        generators=[{"name": "Engine", "max_mw": 2, "min_mw": 1, "gas_store": "Store", "bus": "A"}],
        gas_stores=[{"name": "Store", "capacity_mwh": 10, "initial_mwh": 5, "inflow_mw": 1}],
        loads=[{**load, "elastic_share": 0.5, "self_elasticity": -0.2, "bus": "B"}],
        network={
            "grid_bus": "A",
            "voltage_kv": 11,
            "min_voltage_pu": 0.9,
            "max_voltage_pu": 1.1,
            "lines": [{"from_bus": "A", "to_bus": "B", "r_ohm": 1, "x_ohm": 1, "limit_mw": 5}],
        },
        contract_plans=[{"plan": "Evening", "start": "18:00", "end": "20:00", "mw": 0.5}],
        rival_curves=[
            {"period": period, "side": side, "mw": 10, "price": price}
            for period in range(1, 25)
            for side, price in (("sell", 40), ("buy", 60))
        ],
        scenarios=[{"probability": 0.5}, {"probability": 0.5, "series": {"wind": [0.5] * 24}}],
        uncertainty={"samples": 20, "keep": 2, "errors": [{"series": "wind", "relative_sd": 0.1}]},
        cleared={"price": [50.0] * 24, "position_mw": [-1.0] * 24, "series": {"demand": list(DAY)}},
    )
    return {**whole, "strategies": copy.deepcopy(OPTIONS)}


def changed(original, changes):
    """A copy with a new value at each location, written as "batteries.0.name"."""
    result = copy.deepcopy(original)
    for place, value in changes.items():
        *parents, last = location(place) if isinstance(place, str) else place
        holder = result
        for key in parents:
            holder = holder[key]
        if value is REMOVED:
            del holder[last]
        else:
            holder[last] = value
    return result


def location(place):
    return tuple(int(key) if key.isdigit() else key for key in place.split("."))
