"""With a new case's settings, every exported bid can be delivered but for forecast error and less than a lot.

The bids are read from the workbook, and the plant is written down again here, in plain python-mip.
"""

from itertools import product

import mip
import numpy as np
import pytest

from tests.bids.exchange import allotted, points_of, read_sheet
from tests.cases import document
from vppdesk.bids import export_bids
from vppdesk.case import parse_case
from vppdesk.engine.solve import solve
from vppdesk.schedule.result import Settings

HOURS, LOT_MW, FLOOR, CAP, BAND = range(24), 0.1, -600, 4000, 0.1
OPTIONS = {
    "balancing": {"activation_probability": 0, "imbalance_premium": 0.05},
    "risk": {"lost_load_per_mwh": 5000},
    "price-curve": {"price_bands": 2},
    "spot": {"feed_in_price": 5},
    "price-maker": {},
    "robust": {"reserve_price": 0, "sell_price": "price", "min_reserve_mw": 1, "min_on_h": 1}
    | {"renewable_error": BAND, "demand_error": 0, "battery_may_sell": True},
}


def random_day(strategy, prices, seed):
    rng = np.random.default_rng([seed, *f"{strategy} {prices}".encode()])

    def number(low, high):
        return round(float(rng.uniform(low, high)), 3)

    def wave(level, swing):
        return (level + swing * np.sin(np.arange(24) / rng.uniform(2, 4) + rng.uniform(0, 6))).round(2)

    price = {"zero": wave(20, 60).clip(0), "flat": wave(number(-20, 60), 0), "negative": wave(-5, 70)}[prices]
    series = {"price": price, "sun": wave(1, 5).clip(0), "demand": wave(2, 0.7) + 0.003}
    series["in service"] = np.where(np.arange(24) // 3 == rng.integers(8), 0.0, 1.0)
    battery = {"charge_mw": number(1, 4), "discharge_mw": number(1, 4), "capacity_mwh": 6, "initial_mwh": 3}
    battery |= {
        "charge_efficiency": number(0.8, 1),
        "discharge_efficiency": 0.95,
        "availability": "in service",
    }
    battery |= {"use_mw": 0.02 * int(rng.integers(2)), "self_discharge_per_day": 0.05}
    kinds = [
        {"batteries": battery},
        {
            "renewables": {
                "kind": "solar",
                "rated_mw": 8,
                "forecast": "sun",
                "subsidy_per_mwh": number(-5, 30),
            }
        },
        {
            "loads": {
                "forecast": "demand",
                "tariff_per_mwh": 60,
                "flexible_share": 0.2,
                "flex_cost_per_mwh": 5,
            }
        },
        {"generators": {"max_mw": 2.33, "min_mw": 0.77, "cost_per_mwh": number(10, 50), "startup_cost": 9}},
        {"shiftable_loads": {"max_mw": 1.11, "energy_mwh": number(1, 6)}},
        {
            "heaters": {"max_mw": 0.87, "cop": 3, "heat_network": "heat_networks"},
            "heat_networks": {"demand_mw": number(0.5, 2), "capacity_mwh": 4, "initial_mwh": 2},
        },
    ]
    chosen = (
        kinds[index] for index in rng.choice(6, rng.integers(1, 5), replace=False, p=[0.3, 0.3, *[0.1] * 4])
    )
    tables = {table: [{"name": table, **row}] for kind in chosen for table, row in kind.items()}
    if strategy in ("balancing", "risk", "price-curve"):
        spread = {"price": 0.5 * (prices != "flat"), "sun": 0.2, "demand": 0.1}
        tables["scenarios"] = [
            {
                "probability": 0.5,
                "series": {
                    name: (series[name] * (1 + share * rng.uniform(-1, 1, 24))).round(2).tolist()
                    for name, share in spread.items()
                },
            }
            for _ in range(2)
        ]
    if strategy == "price-maker":
        tables["rival_curves"] = [
            {"period": hour + 1, "side": side, "mw": mw, "price": at}
            for hour in HOURS
            for side, mw, at in (("sell", 200, float(price[hour])), ("buy", 100, 3000))
        ]
    market = {"rules": "nord-pool", "imbalance_by_choice": False, "imbalance_fee_per_mwh": 1}
    return document(
        strategy,
        OPTIONS[strategy],
        price="price",
        series={name: values.tolist() for name, values in series.items()},
        market=market | {"price_floor": FLOOR, "price_cap": CAP},
        submission={"limit_prices": True},
        **tables,
    )


def net_export(model, given, series):
    """By hour, of any dispatch that keeps the assets' limits."""

    def hourly(most, least=0):
        return np.array([model.add_var(lb=least, ub=float(mw)) for mw in np.broadcast_to(most, 24)])

    def stored(level, rises, capacity, kept=1.0):
        for rise in rises:
            before, level = level, model.add_var(ub=capacity)
            model.add_constr(level == kept * before + rise)
        return level

    net = hourly(0)
    for plant in given.get("renewables", ()):
        net = net + hourly(series["sun"].clip(0, plant["rated_mw"]))
    for load in given.get("loads", ()):
        net = net + hourly(load["flexible_share"] * series["demand"]) - series["demand"]
    for unit in given.get("generators", ()):
        net = net + (output := hourly(unit["max_mw"]))
        for mw in output:
            is_on = model.add_var(var_type=mip.BINARY)
            model.add_constr(mw <= unit["max_mw"] * is_on)
            model.add_constr(mw >= unit["min_mw"] * is_on)
    for battery in given.get("batteries", ()):
        charge, discharge = (
            hourly(battery[key] * series["in service"]) for key in ("charge_mw", "discharge_mw")
        )
        for into, out in zip(charge, discharge, strict=True):
            is_charging = model.add_var(var_type=mip.BINARY)
            model.add_constr(into <= battery["charge_mw"] * is_charging)
            model.add_constr(out <= battery["discharge_mw"] * (1 - is_charging))
        rises = charge * battery["charge_efficiency"] - discharge / battery["discharge_efficiency"]
        kept = (1 - battery["self_discharge_per_day"]) ** (1 / 24)
        end = stored(battery["initial_mwh"], rises - battery["use_mw"], battery["capacity_mwh"], kept)
        model.add_constr(end == battery["initial_mwh"])
        net = net + discharge - charge
    for load in given.get("shiftable_loads", ()):
        net = net - (draw := hourly(load["max_mw"]))
        model.add_constr(mip.xsum(draw) == load["energy_mwh"])
    for heater, heat in zip(given.get("heaters", ()), given.get("heat_networks", ()), strict=True):
        net = net - (draw := hourly(heater["max_mw"]))
        end = stored(heat["initial_mwh"], draw * heater["cop"] - heat["demand_mw"], heat["capacity_mwh"])
        model.add_constr(end >= heat["initial_mwh"])
    return net


def can_deliver(given, changes, sold_mw):
    forecast = {name: np.array(values) for name, values in given["series"].items()}
    series = forecast | {name: np.array(values) for name, values in changes.items()}
    sun, demand = (
        (table in given) * (series[name] - forecast[name])
        for table, name in (("renewables", "sun"), ("loads", "demand"))
    )
    short, long = (-sun).clip(0) + demand.clip(0), sun.clip(0) + (-demand).clip(0)
    if given["strategy"] == "robust":  # It bids the trade of its worst day.
        short = long = ("renewables" in given) * BAND * forecast["sun"]
    if given["strategy"] == "spot":  # Feed-in is not bid.
        long = np.where(sold_mw == 0, 99, long)
    model = mip.Model(solver_name="CBC")
    model.verbose = 0
    for hour, mw in enumerate(net_export(model, given, series)):
        model.add_constr(mw >= sold_mw[hour] - short[hour] - 0.999 * LOT_MW)
        model.add_constr(mw <= sold_mw[hour] + long[hour] + 0.999 * LOT_MW)
    return model.optimize() == mip.OptimizationStatus.OPTIMAL


def cleared_mw(points, price):
    if len(points) > 1:
        return allotted(points, price, draws_lines=True)
    ((limit, mw),) = points
    return mw if np.isinf(limit) or mw * (price - limit) >= 0 else 0.0


def check(strategy, prices, seed, path):
    given = random_day(strategy, prices, seed)
    export_bids(solve(parse_case(given), Settings(gap=0.05)), path)  # The optimum is not at issue.
    curves = [points_of(row) for row in read_sheet(path, "Bids")[1][::4]]
    days = [scenario["series"] for scenario in given.get("scenarios", [{"series": {}}])]
    if strategy not in ("price-curve", "price-maker"):  # Their bids are made for the prices foreseen.
        days += [day | {"price": [*ends] * 12} for day in days for ends in product((FLOOR, CAP), repeat=2)]
    for changes in days:
        published = changes.get("price", given["series"]["price"])
        sold_mw = np.array([cleared_mw(*bid) for bid in zip(curves, published, strict=True)])
        assert can_deliver(given, changes, sold_mw), (changes, sold_mw)


@pytest.mark.parametrize("prices", ["zero", "flat", "negative"])
@pytest.mark.parametrize("strategy", OPTIONS)
def test_every_exported_bid_can_be_delivered(strategy, prices, tmp_path):
    check(strategy, prices, 2, tmp_path / "bids.xlsx")


@pytest.mark.parametrize(("prices", "seed"), [("zero", 1), ("zero", 28), ("zero", 36), ("negative", 15)])
def test_no_step_sells_or_buys_for_what_only_one_scenario_brings(prices, seed, tmp_path):
    check("balancing", prices, seed, tmp_path / "bids.xlsx")


def test_the_judge_refuses_what_a_battery_cannot_do():
    given = {"strategy": "balancing", "series": {"sun": [0] * 24, "demand": [0] * 24, "in service": [1] * 24}}
    battery = dict.fromkeys(["charge_mw", "discharge_mw", "charge_efficiency", "discharge_efficiency"], 1)
    given["batteries"] = [
        battery | {"capacity_mwh": 6, "initial_mwh": 3, "use_mw": 0, "self_discharge_per_day": 0}
    ]
    assert can_deliver(given, {}, np.repeat([1, -1, 0, 0, 0, 0, 0, 0], 3))
    assert not can_deliver(given, {}, np.repeat([1, -1, 0, 0, 0, 0], 4))
