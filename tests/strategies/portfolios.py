"""Random small portfolios with every kind of asset, for every strategy."""

import copy

import numpy as np

from tests.cases import document
from vppdesk.case import parse_case
from vppdesk.engine.solve import solve
from vppdesk.schedule.result import Settings

STRATEGIES = ("balancing", "robust", "risk", "price-maker", "spot", "price-curve")
HOURS = 24


def exactly(given, **keywords):
    """Solve to a gap that no test here can see, and insist on a clean audit."""
    result = solve(parse_case(given), Settings(gap=1e-7, prove=True, explain=False), **keywords)
    assert result.status in ("optimal", "infeasible")
    assert result.schedule is None or result.audit.breaches == ()
    return result


def changed(given, *path, to):
    copied = holder = copy.deepcopy(given)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = to
    return copied


def portfolio(strategy, seed, *, scenarios=2, generator=None, network=False):
    rng = np.random.default_rng(seed)

    def number(low, high):
        return round(float(rng.uniform(low, high)), 2)

    def wave(level, swing):
        shape = np.sin(np.arange(HOURS) / rng.uniform(2, 5) + rng.uniform(0, 6)) + 0.3 * rng.normal(
            size=HOURS
        )
        return (level + swing * shape).round(2)

    series = {"price": wave(55, 45), "wind": wave(4, 3).clip(0, 8), "demand": wave(3, 1).clip(0.5)}
    tables = {
        "renewables": [
            {
                "name": "Wind",
                "kind": "wind",
                "rated_mw": 8,
                "forecast": "wind",
                "subsidy_per_mwh": number(-3, 6),
            }
        ],
        "batteries": [
            {
                "name": "Battery",
                "charge_mw": number(1, 2),
                "discharge_mw": number(1, 2),
                "capacity_mwh": 4,
                "initial_mwh": 2,
                "charge_efficiency": number(0.85, 1),
                "discharge_efficiency": number(0.85, 1),
                "wear_per_mwh": number(2, 8),
            }
        ],
        "loads": [
            {
                "name": "Town",
                "forecast": "demand",
                "flexible_share": number(0, 0.3),
                "flex_cost_per_mwh": number(20, 90),
                "reserve_up_cost": 4,
                "reserve_down_cost": 3,
            }
        ],
    }
    if rng.random() < 0.6 if generator is None else generator:
        unit = {"name": "Engine", "max_mw": 3, "min_mw": number(0, 1.5), "cost_per_mwh": number(30, 80)}
        unit |= {"startup_cost": number(0, 40), "min_up_h": int(rng.integers(4)), "reserve_up_cost": 5}
        unit |= {"ramp_mw_per_h": 2} if rng.random() < 0.3 else {}
        if rng.random() < 0.3:
            unit["gas_store"] = "Gas"
            tables["gas_stores"] = [{"name": "Gas", "capacity_mwh": 12, "initial_mwh": 6, "inflow_mw": 1}]
        tables["generators"] = [unit]
    if network:
        _connect(tables, number(4, 6))

    if strategy not in ("robust", "price-maker") and scenarios > 1:
        varied = ("price",) if strategy == "spot" else tuple(series)
        tables["scenarios"] = [
            {
                "probability": float(probability),
                "series": {
                    name: (series[name] * rng.uniform(0.8, 1, HOURS)).round(2).tolist() for name in varied
                },
            }
            for probability in rng.dirichlet(np.full(scenarios, 4))
        ]
        if strategy == "risk":
            tables["scenarios"][-1]["outage"] = str(rng.choice(["Wind", "Battery", "Town"]))
    if strategy == "balancing":
        tables["contract_plans"] = [{"plan": "Evening", "start": "17:00", "end": "19:00", "mw": 0.5}]
    if strategy == "price-maker":
        tables["rival_curves"] = [
            {"period": period + 1, "side": side, "mw": number(3, 9), "price": number(0, 150)}
            for period in range(HOURS)
            for side in ("sell", "sell", "buy", "buy")
        ]
    options = {
        "balancing": {"activation_probability": number(0, 0.1), "imbalance_premium": 0.3, "plan": "Evening"},
        "robust": {
            "reserve_price": number(60, 100),
            "sell_price": "sell",
            "min_reserve_mw": 1,
            "min_on_h": 3,
            "renewable_error": 0.1,
            "demand_error": 0.1,
        },
        "risk": {
            "lost_load_per_mwh": 500,
            "buy_up_price": 8,
            "buy_down_price": 5,
            "sell_up_price": number(3, 12),
        },
        "price-maker": {},
        "spot": {"feed_in_price": number(0, 30)},
        "price-curve": {"breakpoints": [30, 70]},
    }[strategy]
    if strategy in ("risk", "spot", "price-curve"):
        options |= {"risk_weight": number(0, 1), "confidence": 0.7}
    if strategy == "robust":
        series["price"] = series["price"].clip(10)
        series["sell"] = series["price"] - 8
    lists = {name: values.tolist() for name, values in series.items()}
    market = {"price_floor": -100, "price_cap": 300}
    return document(strategy, options, price=lists.pop("price"), market=market, series=lists, **tables)


def _connect(tables, limit_mw):
    for table, bus in {"renewables": "C", "batteries": "B", "loads": "B", "generators": "C"}.items():
        for row in tables.get(table, ()):
            row["bus"] = bus
    lines = [
        {"from_bus": "A", "to_bus": "B", "r_ohm": 0.6, "x_ohm": 0.5},
        {"from_bus": "B", "to_bus": "C", "r_ohm": 0.7, "x_ohm": 0.4, "limit_mw": limit_mw},
    ]
    band = {"min_voltage_pu": 0.94, "max_voltage_pu": 1.04}
    tables["network"] = {"grid_bus": "A", "voltage_kv": 11, **band, "lines": lines}


def scaled(given, *, power=1.0, money=1.0):
    """The same case in other units. Its profit is `power` × `money` times the first one's."""
    prices = (
        "price",
        "sell",
        "breakpoints",
        "price_floor",
        "price_cap",
        "reserve_up_cost",
        "reserve_down_cost",
    )

    def factor(key):
        if key in prices or key.endswith(("_per_mwh", "_price", "_per_mw_h")):
            return money
        if key in ("wind", "demand", "mw", "ramp_mw_per_h") or key.endswith(("_mw", "_mwh")):
            return power
        return power * money if key == "startup_cost" else None

    def walk(value, by):
        if isinstance(value, dict):
            return {key: walk(child, factor(key)) for key, child in value.items()}
        if isinstance(value, list):
            return [walk(child, by) for child in value]
        return value * by if by and isinstance(value, int | float) else value

    return walk(given, None)


def real_plant(strategy, seed):
    """A portfolio with a random half of what real plants add: outages, fees, heat and the rest."""
    given, rng = portfolio(strategy, seed, generator=True), np.random.default_rng([seed, 1])

    def stretch(name, usual, inside):
        start = int(rng.integers(HOURS - 4))
        given["series"][name] = [
            inside if start <= hour < start + rng.integers(2, 5) else usual for hour in range(HOURS)
        ]
        return name

    def sometimes(row, **fields):
        row.update({key: value for key, value in fields.items() if rng.random() < 0.5})

    (wind,), (battery,), (engine,) = given["renewables"], given["batteries"], given["generators"]
    sometimes(
        given["market"], import_fee_per_mwh=6, export_fee_per_mwh=1, export_limit_mw=stretch("cap", 20, 2)
    )
    sometimes(given["market"], imbalance_by_choice=False, imbalance_fee_per_mwh=2)
    sometimes(wind, availability=stretch("turbines", 1, 0.5), min_mw=1, subsidy_per_mwh=20)
    sometimes(wind, **({} if strategy == "price-maker" else {"subsidy_stops_below": 30}))
    sometimes(
        battery,
        availability=stretch("racks", 1, 0),
        cycles_per_day=1,
        self_discharge_per_day=0.1,
        use_mw=0.02,
    )
    sometimes(
        battery,
        min_mwh=stretch("needed", 0.2, 2.5),
        end_value_per_mwh=50,
        grid_charging=False,
        initial_mwh=0.1,
    )
    sometimes(
        engine, availability=stretch("service", 1, 0.2), max_starts=1, ramp_down_mw_per_h=1, initial_mw=3.2
    )
    engine |= {"heat_network": "Village", "heat_per_mwh": 1}
    village = {
        "name": "Village",
        "demand_mw": stretch("heat", 1, 2),
        "boiler_mw": 2,
        "boiler_cost_per_mwh": 60,
    }
    sometimes(village, capacity_mwh=4, loss_per_day=0.2)
    given["heat_networks"] = [village | {"may_dump": True}]
    given["heaters"] = [{"name": "Pump", "max_mw": 0.5, "cop": 3, "heat_network": "Village"}]
    given["shiftable_loads"] = [{"name": "Mill", "max_mw": stretch("open", 1, 0), "energy_mwh": 4}]
    sometimes(given["shiftable_loads"][0], min_mw=0.5, min_up_h=2)
    for scenario in given.get("scenarios", [])[:1]:
        sometimes(
            scenario["series"],
            heat=[1.5] * HOURS,
            cap=[3] * HOURS,
            service=[0.7] * HOURS,
            turbines=[0.8] * HOURS,
        )
    return given
