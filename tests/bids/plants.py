"""A small plant for each strategy, with volumes that fall on no lot, and its solved results."""

from dataclasses import replace
from functools import cache

import numpy as np

from tests.cases import document
from vppdesk.case import parse_case
from vppdesk.engine.solve import solve

DAYS = {23: "2026-03-29", 24: "2026-06-15", 25: "2026-10-25"}
OPTIONS = {
    "balancing": {"activation_probability": 0.1, "imbalance_premium": 0.4, "plan": "Evening"},
    "robust": {
        "reserve_price": 75,
        "sell_price": "price",
        "min_reserve_mw": 2,
        "min_on_h": 2,
        "renewable_error": 0.1,
        "demand_error": 0.1,
    },
    "risk": {"lost_load_per_mwh": 1000, "sell_up_price": 9, "sell_down_price": 4, "risk_weight": 0.3},
    "price-maker": {},
    "spot": {"feed_in_price": 15, "real_time_price": "price", "allowed_deviation": 0.1},
    "price-curve": {"breakpoints": [33.333, 61.27, 88.884]},
}
STRATEGIES = list(OPTIONS)


def plant(strategy, hours=24, *, timezone="Europe/Berlin", market=None, **more):
    hour = np.arange(hours)
    price = 60.123 + 45 * np.sin(hour / 3.1)
    wind = 9.137 + 8.3 * np.cos(hour / 2.3)
    scenarios = [
        {
            "probability": chance,
            "series": {"price": (price * dearer).tolist(), "wind": (wind * windier).tolist()},
        }
        for chance, dearer, windier in ((0.5, 1.0, 1.0), (0.3, 0.61, 1.07), (0.2, 1.43, 0.83))
    ]
    if strategy == "spot":
        scenarios = [{**each, "series": {"price": each["series"]["price"]}} for each in scenarios]
    rivals = [
        {"period": period + 1, "side": side, "mw": mw, "price": round(at)}
        for period, middle in enumerate(price.tolist())
        for side, mw, at in (
            ("sell", 40.03, middle - 30),
            ("sell", 30, middle),
            ("sell", 50, middle + 40),
            ("buy", 47.77, 400),
        )
    ]
    tables = {
        "renewables": [{"name": "Wind", "kind": "wind", "rated_mw": 20, "forecast": "wind"}],
        "generators": [{"name": "Engine", "max_mw": 7.77, "cost_per_mwh": 70, "must_run": True}],
        "loads": [{"name": "Town", "forecast": 11.111, "tariff_per_mwh": 90}],
        "contract_plans": [{"plan": "Evening", "start": "18:00", "end": "20:00", "mw": 1.25}],
        "rival_curves": rivals if strategy == "price-maker" else [],
        "scenarios": scenarios if strategy not in ("robust", "price-maker") else [],
    }
    limits = {"price_floor": -500, "price_cap": 3000} if strategy == "price-maker" else {}
    return document(
        strategy,
        OPTIONS[strategy],
        price=price.tolist(),
        series={"wind": wind.tolist()},
        market={**limits, **(market or {})},
        **{**tables, "day": DAYS[hours], "timezone": timezone, **more},
    )


@cache
def _solved(strategy, hours):
    return solve(parse_case(plant(strategy, hours)))


def solved(strategy, rules=None, hours=24, *, market=None, **more):
    """No model reads the rules, the currency, the names or the submission, so one solve serves them all."""
    case = parse_case(plant(strategy, hours, market={"rules": rules, **(market or {})}, **more))
    return replace(_solved(strategy, hours), case=case)
