"""Many more price scenarios than there are past days, for a strategy that lives on their variety.

price = forecast + way·(a recent day − forecast) + ½·a past error + 0.3·(a recent day − another)

Recent days bring real peaks, which are sharper than a forecast's. Each term starts as one day and ends as
another, since a morning says little of the evening. The sum's peaks are then moved and its swing is scaled.
"""

from dataclasses import replace

import numpy as np

from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.scenarios import Scenarios
from vppdesk.scenarios.history import clock_slots
from vppdesk.scenarios.past_errors import Lessons
from vppdesk.scenarios.ranges import held_to_range
from vppdesk.scenarios.regression import level

_ERROR_SHARE, _CONTRAST_SHARE = 0.5, 0.3
_ERROR_SHIFT_H, _PEAK_SHIFT_H, _LOG_SWING = 2.0, 0.35, 0.3
"""Standard deviations."""
_SPLICE_H = 6
_HALF_LIFE_DAYS = 10
_SAME_WEEKDAY, _OTHER_KIND_OF_DAY = 2.5, 0.25
"""Weights. The kinds are working days and weekends."""
_SATURDAY = 5


def blended(case: Case, lessons: Lessons, samples: Scenarios, count: int) -> Scenarios:
    """Each keeps a sample's other series, and its mean price, which goes with them.

    The operator's own forecast may know more than recent days do, so it gets only the errors, in full.
    """
    name = str(case.market.price)
    if (past := lessons.series.get(name)) is None:
        return samples
    random, hours = np.random.default_rng(case.day.toordinal()), case.delivery.clock_minutes / 60
    drawn = samples.take(np.resize(random.permutation(samples.count), count))
    forecast, per_hour = np.array(case.series[name]), 60 // case.step_minutes

    def spliced(rows: Floats) -> Floats:
        late = ((hours - random.uniform(0, 24, (count, 1))) / _SPLICE_H + 0.5).clip(0, 1)
        mixed: Floats = (1 - late) * rows + late * random.permutation(rows)
        return mixed

    def normal(deviation: float) -> Floats:
        return random.normal(0, deviation, (count, 1))

    usual = drawn.series[name].mean(axis=0)
    price = usual + spliced(_shifted(drawn.series[name] - usual, normal(_ERROR_SHIFT_H), per_hour))
    if past.swing is not None and np.allclose(forecast, lessons.forecast(case, name)):
        days = _recent_days(case, past.actual, count, random)
        one, other, third = (spliced(random.permutation(days)) for _ in range(3))
        price = forecast + random.random((count, 1)) * (one - forecast) + _ERROR_SHARE * (price - forecast)
        price = _shifted(price + _CONTRAST_SHARE * (other - third), spliced(normal(_PEAK_SHIFT_H)), per_hour)
        price = _swung(price, np.exp(normal(_LOG_SWING)))
    price += level(drawn.series[name]) - level(price)
    return replace(drawn, series={**drawn.series, name: held_to_range(case, name, price, forecast)})


def _recent_days(case: Case, actual: Floats, count: int, random: np.random.Generator) -> Floats:
    """Mostly the latest and those of the day's kind, each half-way to their usual swing."""
    known, weekday = np.isfinite(actual).all(axis=1), case.day.weekday()
    age, days = np.arange(len(actual))[::-1][known], actual[known][:, clock_slots(case.delivery)]
    is_alike = ((weekday - age) % 7 >= _SATURDAY) == (weekday >= _SATURDAY)
    weight = np.select([age % 7 == 0, is_alike], [_SAME_WEEKDAY, 1], _OTHER_KIND_OF_DAY)
    weight = weight * 0.5 ** (age / _HALF_LIFE_DAYS)
    swing = days.std(axis=1, keepdims=True) + 1e-9
    days = _swung(days, np.sqrt(np.average(swing, 0, weight) / swing))
    return random.choice(days, count, p=weight / weight.sum())


def _swung(rows: Floats, factor: Floats) -> Floats:
    return level(rows) + factor * (rows - level(rows))


def _shifted(rows: Floats, by_h: Floats, per_hour: int) -> Floats:
    """Between the same quarters of two hours, because prices have a pattern within the hour that stays."""
    periods, whole = np.arange(rows.shape[1]), np.floor(by_h).astype(int)
    first = periods % per_hour
    last = periods[-1] - (periods[-1] - periods) % per_hour
    early, late = (
        np.take_along_axis(rows, (periods + per_hour * hours).clip(first, last), axis=1)
        for hours in (whole, whole + 1)
    )
    shifted: Floats = early + (by_h - whole) * (late - early)
    return shifted
