"""A forecast of a reserve product's price, which keeps close to yesterday's but for spikes that soon fade.

It is a median regression, in logarithms, of the change since yesterday on where yesterday stood against the
week before it. The coefficients are fitted anew at every gate.
"""

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.scenarios.regression import Past, level

_PARTS_OF_DAY = 6
_SPIKE = 0.7
"""Twice the week's median."""
_RIDGE, _HALF_LIFE_DAYS, _ROUNDS = 3.0, 90, 12
_NEGLIGIBLE_ERROR = 0.03
_WEEKEND_AND_MONDAY = (5, 6, 0)


def forecast_logarithm(values: Floats, past: Past) -> Floats:
    """By day and time on the clock, from the days before each and the coefficients of the last."""
    rows = np.arange(len(values))[:, None]
    latest = np.maximum.accumulate(np.where(np.isfinite(values), rows, 0))
    known = np.take_along_axis(values, np.maximum(latest, np.isfinite(values).argmax(axis=0)), axis=0)
    before = np.array([known[(rows[:, 0] - days).clip(0)] for days in range(1, 16)])
    eve = np.where(rows > np.isfinite(values).argmax(axis=0), before[0], np.nan)
    terms = np.nan_to_num(np.stack(np.broadcast_arrays(*_features(before, past)), axis=-1))

    usable = np.isfinite(values - eve)
    inputs, change = terms[usable], (values - eve)[usable]
    recency = 0.5 ** ((len(values) - np.nonzero(usable)[0]) / _HALF_LIFE_DAYS) * _PARTS_OF_DAY / past.slots
    coefficients = np.zeros(terms.shape[-1])
    for _ in range(_ROUNDS):
        weighted = (
            inputs.T * recency / (2 * np.maximum(np.abs(change - inputs @ coefficients), _NEGLIGIBLE_ERROR))
        )
        coefficients = np.linalg.solve(
            weighted @ inputs + _RIDGE * np.eye(len(coefficients)), weighted @ change
        )
    forecast: Floats = eve + terms @ coefficients
    return forecast


def _features(before: Floats, past: Past) -> list[Floats]:
    """`before` starts with yesterday."""
    usual, part = np.median(before[:7], axis=0), past.slots // _PARTS_OF_DAY
    unusual, rise, weekly_rise = before[0] - usual, before[0] - before[1], before[6] - before[7]
    return [
        np.ones_like(usual),
        *(unusual.clip(0), unusual.clip(None, 0), (unusual - _SPIKE).clip(0), level(unusual)),
        (np.roll(unusual, part, axis=1) + np.roll(unusual, -part, axis=1)) / 2,
        *(rise, rise.clip(0), weekly_rise, np.minimum(weekly_rise, before[13] - before[14])),
        *(other - usual for other in (before[:7].min(axis=0), before[6], np.median(before[:14], axis=0))),
        *(
            1.0 * (past.weekdays[:, None] == weekday) * (np.arange(past.slots) // part == index)
            for weekday in _WEEKEND_AND_MONDAY
            for index in range(_PARTS_OF_DAY)
        ),
    ]
