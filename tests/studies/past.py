"""A made-up history around the spring clock change."""

import datetime as dt

import numpy as np

from tests.cases import BATTERY, case
from vppdesk.scenarios.history import PastDays

FIRST = dt.date(2024, 3, 1)
DAYS = 34
HOURS = DAYS * 24 - 1
COLUMNS = ("price", "wind", "wind_forecast", "load", "imbalance")
WIND = {"name": "Wind", "kind": "wind", "rated_mw": 10, "forecast": "wind"}


def made_up(seed=0):
    """The wind forecast runs 0.5 MW low, and unexpected wind lowers the price."""
    random, hours = np.random.default_rng(seed), np.arange(HOURS)

    def lasting(size):
        return size * np.convolve(random.standard_normal(HOURS + 8), np.ones(9) / 3, "valid")

    forecast, error = 5 + lasting(0.8), lasting(0.7)
    price = 50 + 40 * np.sin(hours * np.pi / 12) + lasting(6) - 12 * error
    values = (price, forecast + error + 0.5, forecast, 2 + lasting(0.2), price + lasting(25))
    return dict(zip(COLUMNS, values, strict=True))


def history(columns=None, *, actual=("price", "wind"), imbalance=False, **others):
    columns = columns or made_up()
    return PastDays(
        first_day=FIRST,
        timezone="Europe/Berlin",
        step_minutes=60,
        day_count=DAYS,
        actual={name: columns[name] for name in actual},
        forecast={"wind": columns["wind_forecast"]} if "wind" in actual else {},
        imbalance_price=columns["imbalance"] if imbalance else None,
        **others,
    )


def plant(strategy="price-curve", options=None, *, build=case, **changes):
    tables = {
        "series": {"wind": [5] * 24, "load": [2] * 24},
        "renewables": [WIND],
        "batteries": [BATTERY],
        "loads": [{"name": "Town", "forecast": "load"}],
    }
    return build(strategy, options, price=[50] * 24, **tables | changes)


def write_history(path, columns=None):
    columns = columns or made_up()
    start = dt.datetime(2024, 2, 29, 23)
    rows = [
        f"{start + dt.timedelta(hours=at):%Y-%m-%dT%H:%M}:00Z," + ",".join(f"{value:.3f}" for value in values)
        for at, values in enumerate(zip(*columns.values(), strict=True))
    ]
    path.write_text("\n".join(["start_utc," + ",".join(columns), *rows]))
    return path
