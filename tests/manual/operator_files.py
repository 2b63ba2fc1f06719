"""The made-up files that the manual's reader has: a file a day of prices, and of a solar park's forecast."""

import datetime as dt

import numpy as np

TODAY = dt.date(2026, 6, 9)
"""Its prices are the last that are known."""
TOMORROW = TODAY + dt.timedelta(days=1)
_HOURS = np.arange(96) / 4


def _bump(at, width):
    return np.exp(-(((_HOURS - at) / width) ** 2))


def _weather(day):
    """The day's sunshine, from 0 to 1, and a random stream of its own."""
    random = np.random.default_rng(day.toordinal())
    return random.uniform(0.6, 1), random


def prices_of(day):
    sunshine, random = _weather(day)
    shape = 88 + 35 * _bump(7.5, 1.6) + random.uniform(70, 110) * _bump(20.3, 1.8)
    noise = np.convolve(random.normal(0, 9, 99), np.full(4, 0.25), "valid")
    return shape - 105 * sunshine * _bump(13.3, 3.4) + random.normal(0, 6) + noise


def solar_of(day):
    return 7.6 * _weather(day)[0] * np.sin(np.pi * np.clip((_HOURS - 5) / 16.5, 0, 1)) ** 2.5


def _write(path, day, heading, values):
    starts = (dt.datetime.combine(day, dt.time()) + dt.timedelta(hours=hours) for hours in _HOURS)
    rows = (
        f"{start:%Y-%m-%d %H:%M}+02:00,{value:.2f}\n" for start, value in zip(starts, values, strict=True)
    )
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"Start,{heading}\n" + "".join(rows), encoding="utf-8")
    return path


def publish_prices(folder, day):
    return _write(folder / "prices" / f"prices_{day}.csv", day, "Price (EUR/MWh)", prices_of(day))


def publish_solar(folder, day):
    return _write(folder / "inbox" / f"solar_{day}.csv", day, "Solar (MW)", solar_of(day))


def this_morning(folder):
    """Four weeks of prices, and tomorrow's forecast. Gives the newest file of each."""
    prices = [publish_prices(folder, TODAY - dt.timedelta(days=back)) for back in range(28, -1, -1)]
    return prices[-1], publish_solar(folder, TOMORROW)
