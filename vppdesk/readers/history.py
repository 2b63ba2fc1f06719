"""Whole columns of a long file on one even axis in UTC, for studies."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from vppdesk.case.sources import Choices
from vppdesk.core.arrays import Floats
from vppdesk.core.day import DeliveryDay
from vppdesk.core.errors import InputError
from vppdesk.readers.datafile import naming, open_data
from vppdesk.readers.questions import DayAbsent
from vppdesk.readers.time.clocks import CLOCK_ASSUMED, assumed_in_words
from vppdesk.readers.values.days import day_span
from vppdesk.readers.values.series import TimeSeries

_MOST_DAYS = 20 * 366


@dataclass(frozen=True)
class History:
    """Values are in MW or money per MWh where the file names its unit, and NaN in gaps."""

    timezone: str
    step_minutes: int
    days: list[dt.date]
    starts: NDArray[np.datetime64]
    values: dict[str, Floats]
    units: dict[str, str]
    warnings: tuple[str, ...]
    is_clock_assumed: bool = False
    """The file names no clock, so its times are taken as those of `timezone`. A warning says so too."""

    def day(self, day: dt.date) -> dict[str, Floats]:
        if not self.days[0] <= day <= self.days[-1]:
            raise DayAbsent(f"{day} is not among the days from {self.days[0]} to {self.days[-1]}.")
        first, last = np.searchsorted(self.starts.astype(np.int64), day_span(day, self.timezone))
        return {name: values[first:last] for name, values in self.values.items()}


def read_columns(
    path: str | Path,
    columns: Sequence[str],
    timezone: str,
    *,
    step_minutes: int | None = None,
    choices: Choices | None = None,
) -> History:
    """Read a file once, over whole delivery days. Without `step_minutes`, in the file's finest step."""
    data = open_data(path, choices)
    found = {name: data.series(timezone, name) for name in columns}
    with naming(data.name):
        held = sorted({day for series in found.values() for day in series.days})
        if not held or (held[-1] - held[0]).days > _MOST_DAYS:
            raise InputError("These columns hold no values, or span more than 20 years.")
        days = [held[0] + dt.timedelta(days=later) for later in range((held[-1] - held[0]).days + 1)]
        step = step_minutes or min(
            60, *(int(np.median(series.ends - series.starts)) for series in found.values())
        )
        starts = np.arange(day_span(days[0], timezone)[0], day_span(days[-1], timezone)[1], step)
        values = {
            name: np.concatenate([_day(series, day, step) for day in days]) for name, series in found.items()
        }
    units = {name: series.unit.converted for name, series in found.items()}
    is_assumed = any(CLOCK_ASSUMED in series.findings.found for series in found.values())
    warnings = [f"{assumed_in_words(timezone)} --file-timezone names another."] * is_assumed
    warnings += dict.fromkeys(text for series in found.values() for text in series.findings.warnings)
    moments = starts.astype("datetime64[m]")
    return History(timezone, step, days, moments, values, units, tuple(warnings[:20]), is_assumed)


def _day(series: TimeSeries, day: dt.date, step: int) -> Floats:
    try:
        found = series.day(day) if series.choices.fill else series.day_with_gaps(day)
    except DayAbsent:
        return np.full(DeliveryDay(day, series.timezone, step).periods, np.nan)
    return found.converted(np.arange(found.edges[0], found.edges[-1] + 1, step))
