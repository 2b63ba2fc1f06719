"""The delivery day: its periods on the market's clock, 23, 24 or 25 hours of them."""

import datetime as dt
import difflib
import math
from collections import Counter
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from importlib import resources
from typing import Annotated, TypeAlias
from zoneinfo import ZoneInfo

import numpy as np
from pydantic import AfterValidator, Field

from vppdesk.core.arrays import Bools, Floats, Ints


@cache
def zone_names() -> frozenset[str]:
    """The IANA zones, from the tzdata package so that every computer accepts the same names."""
    return frozenset(resources.files("tzdata").joinpath("zones").read_text(encoding="ascii").split())


def _known_zone(name: str) -> str:
    if name not in zone_names():
        nearest = difflib.get_close_matches(name[:60], sorted(zone_names()), n=1) or ["Europe/Berlin"]
        raise ValueError(f"must be an IANA time zone, such as {nearest[0]}")
    return name


Zone: TypeAlias = Annotated[str, Field(strict=True), AfterValidator(_known_zone)]


def minutes_of(clock: str) -> int:
    """Minutes since midnight of a time such as "06:30"."""
    hours, minutes = clock.split(":")
    return int(hours) * 60 + int(minutes)


@dataclass(frozen=True)
class DeliveryDay:
    """Periods are counted from 0 in code and from 1 wherever the operator reads them."""

    day: dt.date
    timezone: str
    step_minutes: int

    @property
    def step_h(self) -> float:
        """Δ, a period's length in hours."""
        return self.step_minutes / 60

    @property
    def periods(self) -> int:
        return len(self.edges_utc) - 1

    @cached_property
    def minutes(self) -> int:
        return round((self._midnight(1) - self._midnight(0)).total_seconds() / 60)

    @cached_property
    def edges_utc(self) -> tuple[dt.datetime, ...]:
        """Each period's start, and then the day's end."""
        start = self._midnight(0)
        return tuple(start + dt.timedelta(minutes=at) for at in range(0, self.minutes + 1, self.step_minutes))

    @cached_property
    def edges_local(self) -> tuple[dt.datetime, ...]:
        return tuple(edge.astimezone(ZoneInfo(self.timezone)) for edge in self.edges_utc)

    @cached_property
    def clock_minutes(self) -> Ints:
        """What the market's clock shows as each period starts, in minutes since midnight."""
        return np.array([start.hour * 60 + start.minute for start in self.edges_local[:-1]])

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """Each period's start on the market's clock. In the doubled hour they are "02:00 A", "02:00 B"."""
        starts = self.edges_local[:-1]
        times = Counter(f"{start:%H:%M}" for start in starts)
        return tuple(
            f"{start:%H:%M}" + (f" {'AB'[start.fold]}" if times[f"{start:%H:%M}"] > 1 else "")
            for start in starts
        )

    def periods_in(self, hours: float) -> int:
        """A duration in whole periods, rounded up."""
        return max(0, math.ceil(hours / self.step_h - 1e-9))

    def between(self, start_minute: int, end_minute: int) -> Bools:
        """The periods whose start on the clock lies in [start, end)."""
        return (self.clock_minutes >= start_minute) & (self.clock_minutes < end_minute)

    def share_of(self, start: dt.datetime, end: dt.datetime) -> Floats:
        """By period, the share of it that lies between two readings of the market's clock."""
        midnight = dt.datetime.combine(self.day, dt.time())
        first, last = ((time - midnight).total_seconds() / 60 - self.clock_minutes for time in (start, end))
        share: Floats = (np.minimum(last, self.step_minutes) - np.maximum(first, 0)) / self.step_minutes
        return share.clip(min=0)

    def intervals(self, minutes: int) -> Ints:
        """For each period, the index of the bid interval of that length which holds it.

        Intervals longer than an hour follow the clock, as 4-hour products do across a clock change.
        """
        if minutes > 60:
            return np.unique(self.clock_minutes // minutes, return_inverse=True)[1]
        return np.arange(self.periods) * self.step_minutes // minutes

    def spans(self, chosen: Bools, most: int = 4) -> str:
        """Periods in words: "03:00–06:00, 09:00–12:00"."""
        edges = np.flatnonzero(np.diff(np.concatenate([[0], chosen.astype(int), [0]])))
        names = (*self.labels, "24:00")
        runs = [f"{names[start]}–{names[end]}" for start, end in edges.reshape(-1, 2)]
        return ", ".join(runs[:most]) + (f" and {len(runs) - most} more" if len(runs) > most else "")

    def _midnight(self, days_later: int) -> dt.datetime:
        day = self.day + dt.timedelta(days=days_later)
        return dt.datetime.combine(day, dt.time(), ZoneInfo(self.timezone)).astimezone(dt.UTC)


@lru_cache(maxsize=64)
def delivery_day(day: dt.date, timezone: str, step_minutes: int) -> DeliveryDay:
    return DeliveryDay(day, timezone, step_minutes)
