"""One day's values, in the file's step and in the case's."""

import datetime as dt
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from vppdesk.core.arrays import Floats, Ints
from vppdesk.core.day import DeliveryDay
from vppdesk.readers.cells.units import Unit
from vppdesk.readers.cells.zones import moment_of

_MOST_GAPS_LISTED = 6


@dataclass(frozen=True)
class DayValues:
    edges: Ints
    """Each interval's start and then the day's end, in minutes since 1970 in UTC."""
    values: Floats
    unit: Unit
    timezone: str

    @property
    def step_minutes(self) -> int:
        """Of blocks such as four hours, the usual length: a clock change alters one of them."""
        lengths, counts = np.unique(np.diff(self.edges), return_counts=True)
        return int(lengths[counts.argmax()])

    @property
    def starts(self) -> list[str]:
        zone = ZoneInfo(self.timezone)
        return [moment_of(edge, zone).isoformat(timespec="minutes") for edge in self.edges[:-1].tolist()]

    @property
    def gaps(self) -> str:
        """In words, as "03:00–05:00, 14:00–14:15"; empty if there are none."""
        turns = np.flatnonzero(np.diff(np.isnan(self.values), prepend=False, append=False))
        times = [
            "24:00" if at == len(self.values) else clock_text(self.edges[at], self.timezone) for at in turns
        ]
        spans = [f"{start}–{end}" for start, end in zip(times[::2], times[1::2], strict=True)]
        more = len(spans) - _MOST_GAPS_LISTED
        return ", ".join(spans[:_MOST_GAPS_LISTED]) + f" and {more} more" * (more > 0)

    def converted(self, edges: Ints) -> Floats:
        """In MW or money per MWh, as the mean over each interval between other `edges` of the same day."""
        values = self.values * self.unit.factor
        if self.unit.is_total:
            values = values * 60 / np.diff(self.edges)
        cuts = np.union1d(self.edges, edges)
        pieces = values[np.searchsorted(self.edges, cuts[:-1], side="right") - 1]
        target = np.searchsorted(edges, cuts[:-1], side="right") - 1
        shares = np.diff(cuts) / np.diff(edges)[target]
        return np.bincount(target, pieces * shares).astype(float)


def day_span(day: dt.date, timezone: str) -> tuple[int, int]:
    """A delivery day's start and end."""
    midnights = (
        dt.datetime.combine(day + dt.timedelta(days=later), dt.time(), ZoneInfo(timezone)) for later in (0, 1)
    )
    first, last = (round(midnight.timestamp() / 60) for midnight in midnights)
    return first, last


def edges_of(day: DeliveryDay) -> Ints:
    first, last = day_span(day.day, day.timezone)
    return np.arange(first, last + 1, day.step_minutes)


def spread(
    starts: Ints, ends: Ints, values: Floats, span: tuple[int, int], unit: Unit, timezone: str
) -> DayValues:
    """Rows that do not overlap, on one even step; or as they are, if they are blocks of several hours."""
    first, last = span
    edges = np.unique(np.concatenate([span, starts, ends]).clip(first, last))
    if (ends - starts).min() <= 60:
        edges = np.arange(first, last + 1, np.gcd.reduce(edges - first))
    row = (np.searchsorted(starts, edges[:-1], side="right") - 1).clip(0)
    found = np.where((starts[row] <= edges[:-1]) & (edges[:-1] < ends[row]), values[row], np.nan)
    if unit.is_total:
        found = found * (np.diff(edges) / (ends - starts)[row])
    return DayValues(edges, found, unit, timezone)


def filled(day: DayValues, method: str) -> Floats:
    """Before the first value and after the last, the nearest one holds."""
    known = ~np.isnan(day.values)
    if method == "zero":
        return np.where(known, day.values, 0.0)
    if method == "previous":
        return day.values[np.maximum.accumulate(np.where(known, np.arange(len(known)), known.argmax()))]
    middles = (day.edges[:-1] + day.edges[1:]) / 2
    return np.where(known, day.values, np.interp(middles, middles[known], day.values[known]))


def clock_text(utc: int, timezone: str, *, with_date: bool = False) -> str:
    """In the doubled hour it is "02:00 A" or "02:00 B", as everywhere else."""
    moment = moment_of(utc, ZoneInfo(timezone))
    is_doubled = moment.utcoffset() != moment.replace(fold=1 - moment.fold).utcoffset()
    return f"{moment:%Y-%m-%d }" * with_date + f"{moment:%H:%M}" + f" {'AB'[moment.fold]}" * is_doubled
