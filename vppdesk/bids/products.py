"""The stretches of the day that are traded as one: a market's products, or the case's bid intervals."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from vppdesk.case import DeliveryDay
from vppdesk.core.arrays import Floats, Ints
from vppdesk.core.day import delivery_day


@dataclass(frozen=True)
class Product:
    start: dt.datetime
    """On the market's clock."""
    end: dt.datetime
    label: str
    """Its start. In the doubled hour "02:00 A", then "02:00 B"."""
    end_label: str
    periods: range
    """The case's periods that it overlaps."""

    @property
    def start_utc(self) -> dt.datetime:
        return self.start.astimezone(dt.UTC)

    @property
    def hours(self) -> float:
        return (self.end.astimezone(dt.UTC) - self.start_utc).total_seconds() / 3600

    @property
    def span(self) -> str:
        return f"{self.label}–{self.end_label}"


def products(day: DeliveryDay, minutes: int) -> tuple[Product, ...]:
    fine = delivery_day(day.day, day.timezone, math.gcd(day.step_minutes, minutes))
    parts = day.step_minutes // fine.step_minutes
    edges = [*np.unique(fine.intervals(minutes), return_index=True)[1].tolist(), fine.periods]
    labels = (*fine.labels, "24:00")
    return tuple(
        Product(
            start=fine.edges_local[start],
            end=fine.edges_local[end],
            label=labels[start],
            end_label=labels[end],
            periods=range(start // parts, math.ceil(end / parts)),
        )
        for start, end in pairwise(edges)
    )


def first_periods(stretches: Sequence[Product]) -> Ints:
    return np.array([stretch.periods.start for stretch in stretches])


def period_counts(stretches: Sequence[Product]) -> Ints:
    return np.array([len(stretch.periods) for stretch in stretches])


def by_period(values: Floats, stretches: Sequence[Product]) -> Floats:
    """Each stretch's row, repeated for its periods. No stretch may be shorter than a period."""
    return np.repeat(values, period_counts(stretches), axis=0)


def mean_over(values: Floats, stretches: Sequence[Product]) -> Floats:
    """Each stretch's mean of values whose last axis is the period."""
    means = [values[..., stretch.periods].mean(axis=-1) for stretch in stretches]
    return np.stack(means, axis=-1)


def least_over(values: Floats, stretches: Sequence[Product]) -> Floats:
    return np.stack([values[..., stretch.periods].min(axis=-1) for stretch in stretches], axis=-1)
