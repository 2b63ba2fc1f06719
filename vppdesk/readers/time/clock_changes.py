"""Local times to UTC across clock changes: the doubled hour, the skipped one, and files with neither."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from vppdesk.core.arrays import Bools, Floats, Ints
from vppdesk.readers.cells.stamps import DAY
from vppdesk.readers.cells.zones import as_utc


@dataclass(frozen=True)
class LocalRows:
    """Rows by the file's own clock."""

    days: Ints
    minutes: Ints
    """From the day's midnight to the row's start. Period 25 starts at 24:00."""
    lengths: Ints
    runs: Ints
    values: Floats
    names_ends: bool
    """The file names each interval by its end, or by a number that counts its end."""
    is_numbered: bool

    @property
    def starts(self) -> Ints:
        return self.days * DAY + self.minutes

    def only(self, rows: Ints) -> "LocalRows":
        arrays = (self.days[rows], self.minutes[rows], self.lengths[rows], self.runs[rows], self.values[rows])
        return LocalRows(*arrays, self.names_ends, self.is_numbered)


@dataclass(frozen=True)
class Placed:
    starts: Ints
    ends: Ints
    exists: Bools
    """False for a row in an hour that the day does not have."""
    doubts: tuple[int, ...]
    """The days whose rows do not fit this clock."""
    proofs: int
    """How many of this clock's changes the rows show."""


def place(rows: LocalRows, zone: dt.tzinfo) -> Placed:
    days = np.unique(rows.days)
    midnights, next_midnights = (as_utc((days + later) * DAY, zone)[0] for later in (0, 1))
    changes = next_midnights - midnights != DAY
    starts = as_utc(rows.starts, zone)[0]
    ends = starts + rows.lengths
    exists = (rows.minutes < DAY) | (not rows.is_numbered)
    overflowing = rows.days[~exists & (np.nan_to_num(rows.values) != 0)]
    doubts, proofs = np.setdiff1d(overflowing, days[changes]).tolist(), 0
    for at in np.flatnonzero(changes):
        own = np.flatnonzero(rows.days == days[at])
        day, minutes = rows.only(own), int(next_midnights[at] - midnights[at])
        if day.lengths.max() > 60:  # Blocks follow the clock: 00:00–04:00 is three hours, or five.
            ends[own] = as_utc(day.starts + day.lengths, zone)[1]
            continue
        starts[own], exists[own] = _changing_day(day, zone, int(midnights[at]), minutes)
        ends[own] = starts[own] + day.lengths
        if _is_ordinary(day) if minutes > DAY else not _is_padded(day.values, exists[own]):
            doubts.append(int(days[at]))
        else:
            proofs += _count(day, starts[own], exists[own]) * int(day.lengths.min()) == minutes
    return Placed(starts, ends, exists, tuple(doubts), proofs)


def _is_ordinary(day: LocalRows) -> bool:
    """Whether it has each time of a 24-hour day once."""
    return bool(np.array_equal(np.sort(day.minutes), np.arange(0, DAY, day.lengths.min())))


def _is_padded(values: Floats, exists: Bools) -> bool:
    """Whether the rows that do not exist are empty, or hold 0 on a day whose values are not 0."""
    surplus = values[~exists & ~np.isnan(values)]
    return bool(
        not len(surplus) or (not surplus.any() and np.count_nonzero(values[exists]) > 0.9 * exists.sum())
    )


def _count(day: LocalRows, starts: Ints, exists: Bools) -> int:
    return len(np.unique(starts[exists & ~np.isnan(day.values)]))


def _changing_day(day: LocalRows, zone: dt.tzinfo, midnight: int, minutes: int) -> tuple[Ints, Bools]:
    """Of the ways to read the labels, the one that gives the most rows a time of their own."""
    readings = [_by_wall_clock(day.starts, day.runs, zone)]
    if day.names_ends:
        # "Hour ending 02:00" is the hour that begins at 01:00, or the one that ends as the clock shows 02:00.
        ends, exists = _by_wall_clock(day.starts + day.lengths, day.runs, zone)
        readings.append((ends - day.lengths, exists))
    if day.is_numbered:
        counted = (midnight + day.minutes, day.minutes < minutes)
        readings.insert(0 if _is_padded(day.values, counted[1]) else len(readings), counted)
    return max(readings, key=lambda reading: (_count(day, *reading), len(np.unique(reading[0][reading[1]]))))


def _by_wall_clock(local: Ints, runs: Ints, zone: dt.tzinfo) -> tuple[Ints, Bools]:
    """A time that stands twice is first the earlier hour, unless its marks or the order say otherwise."""
    first, second = as_utc(local, zone)
    rises = np.diff(local)
    forward, backward = np.count_nonzero(rises > 0), np.count_nonzero(rises < 0)
    is_ordered = min(forward, backward) <= 0.2 * max(forward, backward)
    doubled: dict[int, list[int]] = defaultdict(list)
    for row in np.flatnonzero(first < second)[:: 1 if forward >= backward else -1].tolist():
        doubled[int(local[row])].append(row)
    utc = first.copy()
    for rows in doubled.values():
        marks = runs[rows]
        if marks.min() < marks.max() or marks.min() == 2:
            later = [row for row, mark in zip(rows, marks, strict=True) if mark == marks.max()]
        elif len(rows) == 1:
            # Its twin is absent. It is the second run if the clock has just gone back.
            later = rows if forward > backward and (rises[max(rows[0] - 12, 0) : rows[0]] < 0).any() else []
        else:
            later = rows[len(rows) // 2 :] if is_ordered else []
        utc[later] = second[later]
    return utc, first <= second
