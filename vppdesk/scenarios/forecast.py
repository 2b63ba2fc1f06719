"""A day-ahead forecast from a series' own past, for the operator who has none.

Each starts from a mean of similar recent days. Two regressions correct it, one from slow averages and one
from how the day before departed from its own mean, and their results are averaged. Nothing is specific to
a zone or a year: the coefficients are fitted anew at every gate.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.scenarios.regression import Past, eve_of, fitted, level

_PRICE_LEVEL_WEIGHT = 0.15
"""Storage lives on the shape of the day's prices, which errors in their level would drown."""
_TIMES_OF_DAY_H = (2, 7.5, 13, 19)
_SATURDAY, _MONDAY, _FRIDAY = 5, 0, 4


@dataclass(frozen=True, eq=False)
class Forecaster:
    values: Floats
    """By day and time on the clock. The last day is the one to forecast."""
    past: Past
    drivers: Sequence[Floats] = ()
    """Day-ahead forecasts of other things, known for the last day too."""
    is_price: bool = False

    def simple(self) -> Floats:
        """For every day: half the mean of the last 7 days, and half that of the last 4 same weekdays."""
        past = self.past
        week = past.mean(self.values, (past.age <= 7).astype(float))
        weekday = past.mean(self.values, past.alike(past.weekdays, 0) * (past.age <= 28))
        return np.where(np.isnan(weekday), week, (week + weekday) / 2)

    def learnt(self) -> Floats:
        """For every day, from what that day knew and the coefficients of the last."""
        return (self._with_analogues(self._from_averages()) + self._from_the_eve()) / 2

    @cached_property
    def swing(self) -> Floats:
        """For each day, how far the fortnight before it strayed from its daily means."""
        strayed = level(self.past.mean(self._strayed[:, :1], (self.past.age <= 14).astype(float)))
        return np.maximum(strayed, 1e-9 + 1e-3 * np.abs(level(self._latest)))

    @cached_property
    def _strayed(self) -> Floats:
        return level(np.abs(self.values - level(self.values)))

    @cached_property
    def _latest(self) -> Floats:
        return self.past.mean(self.values, self.past.fading(0.1))

    def _alike(self, half_life_days: float, others: float) -> tuple[Floats, Floats]:
        """Weights for the last few working days or weekend days, and for Saturdays and Sundays apart."""
        past, kinds = self.past, np.maximum(self.past.weekdays - _FRIDAY, 0)
        lately = past.alike(np.minimum(kinds, 1), others) * past.fading(half_life_days)
        return lately, past.alike(kinds, 0.01) * past.fading(14)

    def _base(self, values: Floats, weights: tuple[Floats, Floats]) -> Floats:
        return (self.past.mean(values, weights[0]) + self.past.mean(values, weights[1])) / 2

    def _from_averages(self) -> Floats:
        past, values, weights = self.past, self.values, self._alike(3, 0.001)
        base = self._base(values, weights)
        shapes = (values - level(values)) / np.maximum(self._strayed, 1e-9)
        usual = past.mean(shapes, weights[1]) * past.mean(self._strayed, past.fading(3))
        means = [past.mean(values, by) for by in (past.fading(3), past.fading(21), weights[0])]
        features = [mean - base for mean in (self._latest, *means, usual + level(means[0]))]
        return self._corrected(base, features, weights, base)

    def _from_the_eve(self) -> Floats:
        past, values, weights = self.past, self.values, self._alike(4, 0.15)
        base, weekdays = self._base(values, weights), past.weekdays[:, None]
        shape, surprise = base - level(base), self._latest - eve_of(base)
        late = level(surprise[:, max(0, past.eve_slots - past.slots // 6) : max(1, past.eve_slots)])
        uneven = surprise - level(surprise)
        features = [past.mean(values, by) - base for by in (past.fading(3), past.fading(21), weights[0])]
        features += [surprise, level(surprise), late, shape * np.tanh(late / self.swing)]
        features += [self._smoothed(part) - part for part in (shape, surprise)]
        features += [uneven * np.isin(weekdays, (_MONDAY, _SATURDAY))]
        features += [shape * (weekdays == day) for day in (_MONDAY, _FRIDAY)]
        for hour in _TIMES_OF_DAY_H:
            around = np.exp(-0.5 * ((past.hours - hour) / 2.5) ** 2)
            features += [around * late, around * uneven]
        return self._corrected(base, features, weights, eve_of(base))

    def _corrected(
        self, base: Floats, features: list[Floats], weights: tuple[Floats, Floats], usual_eve: Floats
    ) -> Floats:
        hours, last = self.past.hours, [max(self.past.eve_slots, 1) - 1]
        features = [
            *features,
            base - level(base),
            (self._latest - usual_eve)[:, last] * np.exp(-hours / 4),
            (self._latest[:, last] - base[:, :1]) * np.exp(-hours / 2),
            *self._driven((base - level(base)) / self.swing, weights),
        ]
        return fitted(self.values, base, features, self.swing, _PRICE_LEVEL_WEIGHT if self.is_price else 1.0)

    def _driven(self, shape: Floats, weights: tuple[Floats, Floats]) -> Iterator[Floats]:
        """How unusual each driver is, in the series' own unit."""
        month = (self.past.age <= 28).astype(float)
        for driver in self.drivers:
            mean, square = (level(self.past.mean(part, month)) for part in (driver, driver**2))
            spread = np.sqrt(np.maximum(square - mean**2, 0))
            base, per_unit = self._base(driver, weights), 1 / np.where(spread > 0, spread, np.nan)
            today, eve = (
                self.swing * ((part - base) * per_unit).clip(-4, 4) for part in (driver, eve_of(driver))
            )
            yield from (today, eve, shape * level(today), today * np.tanh(shape))

    def _smoothed(self, values: Floats) -> Floats:
        hour = self.past.slots // 24
        padded = np.pad(values, ((0, 0), (hour, hour)), mode="edge")
        return (padded[:, : -2 * hour] + 2 * values + padded[:, 2 * hour :]) / 4

    def _with_analogues(self, forecast: Floats) -> Floats:
        """Add part of the errors made on the earlier days whose forecast looked most like the day's own."""
        errors = self.values - forecast
        usable = np.isfinite(errors).all(axis=1) & (
            self.past.age >= 1 + (self.past.eve_slots < self.past.slots)
        )
        looks = np.nan_to_num(forecast - 0.7 * level(forecast))
        lengths = np.square(looks).sum(axis=1)
        apart = np.maximum(lengths[:, None] + lengths - 2 * looks @ looks.T, 0)
        usable &= np.isfinite(self.past.age)
        ranked = np.sort(np.where(usable, apart, np.inf), axis=1)
        near = ranked[np.arange(len(ranked)), (0.3 * usable.sum(axis=1)).astype(int)][:, None]
        weights = usable * np.exp(-2 * apart / (near + 1e-12)) * self.past.fading(45)
        corrected: Floats = forecast + weights @ np.nan_to_num(errors) / (weights.sum(axis=1)[:, None] + 4)
        return corrected
