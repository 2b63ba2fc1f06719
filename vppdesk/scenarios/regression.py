"""The arithmetic of forecasting, on arrays by day and time on the clock with NaN for what is not known."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vppdesk.core.arrays import Floats, Ints

_RIDGE_PER_SLOT = 0.4
_HALF_LIFE_DAYS = 75
_OUTLIER = 0.7
"""In units of the day's usual swing. A larger error counts by its size and not by its square."""
_ROUNDS = 3


@dataclass(frozen=True, eq=False)
class Past:
    """What each of a run of days could know of the days before it. The last day is the one to forecast."""

    weekdays: Ints
    slots: int
    eve_slots: int
    """How much of the day before is known."""

    @cached_property
    def age(self) -> Floats:
        """By day and earlier day. Infinite for the day itself and later ones, which so weigh nothing."""
        days = np.arange(len(self.weekdays), dtype=float)
        return np.where(days[:, None] > days, days[:, None] - days, np.inf)

    @cached_property
    def hours(self) -> Floats:
        return np.arange(self.slots) * 24.0 / self.slots

    def fading(self, half_life_days: float) -> Floats:
        weights: Floats = 0.5 ** (self.age / half_life_days)
        return weights

    def alike(self, kinds: Ints, others: float) -> Floats:
        """A weight of 1 more for earlier days of the same kind."""
        weights: Floats = (kinds[:, None] == kinds) + others
        return weights

    def mean(self, values: Floats, weights: Floats) -> Floats:
        """For each day, the weighted mean of what it knew of earlier days; NaN where it knew nothing."""
        eve = np.where(self.age == 1, weights, 0.0)
        on_eve = np.arange(values.shape[1]) < self.eve_slots

        def summed(known: Floats) -> Floats:
            return (weights - eve) @ known + eve @ (known * on_eve)

        total = summed(np.isfinite(values).astype(float))
        return summed(np.nan_to_num(values)) / np.where(total > 0, total, np.nan)


def level(values: Floats) -> Floats:
    """Each day's mean of what is known, as a column."""
    count = np.isfinite(values).sum(axis=1, keepdims=True)
    mean: Floats = np.nansum(values, axis=1, keepdims=True) / np.where(count > 0, count, np.nan)
    return mean


def eve_of(values: Floats) -> Floats:
    return np.concatenate([np.full_like(values[:1], np.nan), values[:-1]])


def fitted(
    values: Floats, base: Floats, features: Sequence[Floats], swing: Floats, level_weight: float
) -> Floats:
    """`base`, corrected by a robust ridge regression on the features that favours recent days.

    An error in a day's mean counts `level_weight` times as much as one in its shape.
    """
    terms = np.nan_to_num(np.stack(np.broadcast_arrays(*features), axis=-1))
    target, inputs = (values - base) / swing, terms / swing[..., None]
    known = np.isfinite(target)
    rows = (inputs - (1 - level_weight) * inputs.mean(axis=1, keepdims=True))[known]
    wanted = (target - (1 - level_weight) * level(target))[known]
    recency = 0.5 ** ((len(values) - np.nonzero(known)[0]) / _HALF_LIFE_DAYS)
    ridge = _RIDGE_PER_SLOT * values.shape[1] * np.eye(len(features))
    coefficients = np.zeros(len(features))
    for _ in range(_ROUNDS):
        weighted = rows.T * (recency / np.maximum(1, np.abs(wanted - rows @ coefficients) / _OUTLIER))
        coefficients = np.linalg.solve(weighted @ rows + ridge, weighted @ wanted)
    corrected: Floats = base + terms @ coefficients
    return corrected
