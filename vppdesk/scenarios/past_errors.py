"""Scenarios from history: a day's forecasts plus the errors of whole past days.

All series take their errors from the same past day, so the errors keep their bias and their links over
time and between series, and no distribution has to be assumed.
"""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.scenarios import Scenarios
from vppdesk.scenarios.capacity_price import forecast_logarithm
from vppdesk.scenarios.forecast import Forecaster
from vppdesk.scenarios.history import (
    PastDays,
    clock_slots,
    is_auction_price,
    is_capacity_price,
    periods_from_gate,
    slots_a_day,
)
from vppdesk.scenarios.ranges import held_to_range, is_price
from vppdesk.scenarios.regression import Past
from vppdesk.scenarios.scenarios import forecast_alone

ForecastMethod: TypeAlias = Literal["learnt", "simple"]

TRAINING_DAYS = 180
ERROR_DAYS = 90
LEAST_ERROR_DAYS = 7
_WILDEST_PRICE_DAY = 1.2
"""When tempered, as a multiple of the median day's error."""
_TEMPERED_SPREAD = 0.6
_KNEE = 0.03
"""As a share of a capacity price's median."""


@dataclass(frozen=True, eq=False)
class Hindsight:
    """One series by day and time on the clock. The last day is the one to bid for."""

    actual: Floats
    forecast: Floats
    swing: Floats | None
    """Of a price forecast made here: its errors grow with it."""
    knee: float | None = None
    """Of a capacity price forecast here: above this it errs by a factor, and not by an amount."""


@dataclass(frozen=True, eq=False)
class Lessons:
    """What history teaches about the series that it covers."""

    series: Mapping[str, Hindsight]
    days: tuple[dt.date, ...]
    """The latest days on which every series' error is known."""
    errors: Mapping[str, Floats]
    """Actual less forecast, by such day and time on the clock."""
    forecasts_then: Mapping[str, Floats]

    def forecast(self, case: Case, name: str) -> Floats:
        """For the case's day, by period; NaN where the history gives none."""
        values = self.series[name].forecast[-1, clock_slots(case.delivery)]
        return held_to_range(case, name, values, np.zeros(1) if is_price(case, name) else values)

    def samples(self, case: Case, *, tempered: bool = False) -> Scenarios:
        """An equally likely scenario for each past day, about the case's own forecasts.

        `tempered` centres and narrows the errors of a price forecast made here, the wildest days most. It
        understates the risk, but keeps a price curve from being fitted to the accidents of a few days.
        """
        plain = forecast_alone(case).take(np.zeros(len(self.days), dtype=np.int64))
        series, slots = dict(plain.series), clock_slots(case.delivery)
        for name, errors in self.errors.items():
            forecast, then = series[name][0], self.forecasts_then[name]
            if knee := self.series[name].knee:
                expected = errors[:, slots] * (forecast + knee) / (then[:, slots] + knee)
                expected = np.maximum(expected, -forecast)
            elif self.series[name].swing is None:
                expected = errors[:, slots] + _slope(then, errors) * (forecast - then[:, slots])
            else:
                expected = (_tempered(errors) if tempered else errors)[:, slots]
            series[name] = held_to_range(case, name, forecast + expected, forecast)
        return replace(plain, series=series)


def learn(
    case: Case, known: PastDays, method: ForecastMethod = "learnt", error_days: int = ERROR_DAYS
) -> Lessons:
    """From a history that ends with the day to bid for, as `PastDays.known_at_gate` gives it."""
    series = {name: hindsight(case, known, name, method) for name in known.actual}
    errors = {name: past.actual - past.forecast for name, past in series.items()}
    for name, past in series.items():
        if past.swing is not None:
            errors[name] = errors[name] * past.swing[np.isfinite(past.swing)][-1:].sum() / past.swing
    whole = np.all([np.isfinite(values).all(axis=1) for values in errors.values()], axis=0)
    rows = np.flatnonzero(whole)[-error_days:]
    return Lessons(
        series,
        tuple(known.first_day + dt.timedelta(days=int(row)) for row in rows),
        {name: values[rows] for name, values in errors.items()},
        {name: past.forecast[rows] for name, past in series.items()},
    )


def hindsight(case: Case, known: PastDays, name: str, method: ForecastMethod) -> Hindsight:
    actual = known.by_clock(known.actual[name])
    if name in known.forecast:
        return Hindsight(actual, known.by_clock(known.forecast[name]), None)
    slots = slots_a_day(case.step_minutes)
    weekdays = (known.first_day.weekday() + np.arange(known.day_count)) % 7
    eve_slots = slots if is_auction_price(case, name) else max(0, slots - periods_from_gate(case))
    past = Past(weekdays, slots, eve_slots)
    others = [*known.price_drivers.values(), *known.forecast.values()] if is_price(case, name) else []
    drivers = [known.by_clock(values) for values in others]
    if method == "learnt" and is_capacity_price(case, name) and (actual > 0).any():
        # It spikes to fifty times its usual level, which would drag a forecast of the price itself for weeks.
        knee = _KNEE * float(np.median(actual[actual > 0]))
        logarithm = forecast_logarithm(np.log1p(actual.clip(0) / knee), past)
        return Hindsight(actual, knee * np.expm1(logarithm.clip(0)), None, knee)
    forecaster = Forecaster(actual, past, drivers, is_price(case, name))
    forecast = forecaster.simple() if method == "simple" else forecaster.learnt()
    return Hindsight(actual, forecast, forecaster.swing if forecaster.is_price else None)


def _slope(forecast: Floats, errors: Floats) -> float:
    """How the error grows with the forecast, as it does where a forecast runs 30 % low."""
    unusual = forecast - forecast.mean(axis=0)
    if np.abs(unusual).max() <= 1e-9 * np.abs(forecast).max():
        return 0.0
    return float(np.clip((unusual * errors).sum() / np.square(unusual).sum(), -1, 1))


def _tempered(errors: Floats) -> Floats:
    size = errors.std(axis=1, keepdims=True)
    most = _WILDEST_PRICE_DAY * np.median(size)
    capped = errors * np.divide(most, size, out=np.ones_like(size), where=size > most)
    tempered: Floats = _TEMPERED_SPREAD * (capped - capped.mean(axis=0))
    return tempered
