"""What hour 25 means on the day that the clock goes back.

Europe's markets number the day's hours on, so 25 is the last. CAISO and NYISO keep the other hours' numbers
and give 25 to the repeated one.
"""

import datetime as dt
from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np

from vppdesk.core.arrays import Ints
from vppdesk.readers import words
from vppdesk.readers.cells.sheet import text_of
from vppdesk.readers.cells.stamps import DAY, date_of, day_number
from vppdesk.readers.cells.zones import Clock, as_utc
from vppdesk.readers.columns.time_labels import Labels
from vppdesk.readers.questions import Detected
from vppdesk.readers.time.clock_changes import LocalRows

_CALIFORNIA = ("America/Los_Angeles", "US/Pacific")


def skips_24(numbers: Ints) -> bool:
    """Hours that begin at 0 … 23, and a 25 that cannot follow them."""
    return bool(numbers.min() == 0 and numbers.max() == 25 and 24 not in numbers)


def with_hour_25_placed(
    rows: LocalRows, labels: Labels, clock: Clock, wanted: dt.date | None, findings: Detected
) -> LocalRows:
    """Where 25 is the repeated hour, its rows become that hour's second run."""
    zone = next((zone for zone in clock.zones if isinstance(zone, ZoneInfo)), None)
    if not (zone and labels.fields):
        return rows
    numbers, name = labels.times[labels.readable], _name_of_hours(labels)
    names_ends = words.END.occur_in(name) or "opr" in words.words_of(name)
    is_habit = zone.key in _CALIFORNIA and names_ends
    minutes, runs = rows.minutes.copy(), rows.runs.copy()
    for day in np.unique(rows.days[(rows.minutes >= DAY) & ~np.isnan(rows.values)]).tolist():
        own = np.flatnonzero(rows.days == day)
        first, second = as_utc(rows.starts[own], zone)
        doubled, is_extra = minutes[own][first < second], minutes[own] >= DAY
        if not len(doubled):
            continue
        is_shown = skips_24(numbers) or _is_listed_beside(minutes[own], doubled)
        if is_repeat := is_shown or is_habit:
            minutes[own[is_extra]] += doubled.min() - DAY
            runs[own] = np.where(is_extra, 2, 1)
        if name and (not wanted or day == day_number(wanted)):
            meaning = "the repeated hour" if is_repeat else "the day's last hour"
            findings.found["hour_25"] = meaning
            if not is_shown and (is_habit or zone.key.startswith("America/")) and numbers.min() > 0:
                otherwise = (
                    "If it is the day's last, head the column 'Period'."
                    if is_repeat
                    else "If it is the repeated hour, move its rows to where that falls."
                )
                findings.warn(f"Hour 25 of {date_of(day)} is taken as {meaning}. {otherwise}")
    return replace(rows, minutes=minutes, runs=runs)


def _name_of_hours(labels: Labels) -> str:
    """What the file calls its hours, above them or in a cell such as HE01; empty if it counts periods."""
    counted = [time.field for time in labels.fields if time.role in ("period", "counter")]
    name = " ".join(f"{field.heading} {text_of(field.cells[0])}" for field in counted[:1])
    return name if words.HOUR.occur_in(name) else ""


def _is_listed_beside(minutes: Ints, doubled: Ints) -> bool:
    """As in 1, 2, 25, 3."""
    extra = np.flatnonzero(minutes >= DAY)
    if extra[0] == 0 or extra[-1] == len(minutes) - 1:
        return False
    return bool((np.abs(minutes[[extra[0] - 1, extra[-1] + 1]] - doubled.mean()) <= 60).all())
