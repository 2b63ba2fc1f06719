"""Many more price scenarios than there are past days, for a strategy that lives on their variety.

Each lies part of the way from the forecast to a recent day, whose peaks are real ones and so sharper than a
forecast's, plus part of another day's error.
"""

from dataclasses import replace

import numpy as np

from vppdesk.case import Case
from vppdesk.core.scenarios import Scenarios
from vppdesk.scenarios.history import clock_slots
from vppdesk.scenarios.past_errors import Lessons
from vppdesk.scenarios.ranges import held_to_range, is_price

_WAY_TO_A_PAST_DAY = (0.25, 0.75)
_ERROR_SHARE = 0.65
_HALF_LIFE_DAYS = 14
_OTHER_KIND_OF_DAY = 0.5
"""The weight of a weekend day for a working day, and the reverse."""
_SATURDAY = 5


def blended(case: Case, lessons: Lessons, samples: Scenarios, count: int) -> Scenarios:
    """The `samples` stay as they are if the plant's own series vary, or the forecast is the operator's."""
    name = str(case.market.price)
    past = lessons.series.get(name)
    if past is None or past.swing is None or not all(is_price(case, each) for each in lessons.series):
        return samples
    forecast = np.array(case.series[name])
    if not np.allclose(forecast, lessons.forecast(case, name)):
        return samples
    random, known = np.random.default_rng(case.day.toordinal()), np.isfinite(past.actual).all(axis=1)
    age = np.arange(len(past.actual))[::-1][known]
    is_alike = ((case.day.weekday() - age) % 7 >= _SATURDAY) == (case.day.weekday() >= _SATURDAY)
    weight = 0.5 ** (age / _HALF_LIFE_DAYS) * np.where(is_alike, 1, _OTHER_KIND_OF_DAY)
    days = random.choice(past.actual[known], count, p=weight / weight.sum())[:, clock_slots(case.delivery)]
    way = random.uniform(*_WAY_TO_A_PAST_DAY, (count, 1))
    drawn = samples.take(random.integers(samples.count, size=count))
    price = forecast + way * (days - forecast) + _ERROR_SHARE * (drawn.series[name] - forecast)
    return replace(drawn, series={**drawn.series, name: held_to_range(case, name, price, forecast)})
