"""What a table's rows say of their time, put together from its columns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from vppdesk.core.arrays import Bools, Ints
from vppdesk.readers import words
from vppdesk.readers.cells.sheet import text_of
from vppdesk.readers.cells.stamps import DAY, Stamp, length_between
from vppdesk.readers.cells.zones import labels_in_heading
from vppdesk.readers.columns.time_candidates import best_fields, candidates, without_times_of_issue
from vppdesk.readers.columns.time_roles import TimeField
from vppdesk.readers.questions import Question, listed

UNKNOWN = -1


@dataclass(frozen=True)
class Labels:
    """One entry for each row of the table, as written: not yet on any clock."""

    fields: tuple[TimeField, ...]
    """The columns used. The last one tells the time of day."""
    dates: Ints | None
    """By row and by date order; 0 where there is no such date. None if the rows have no dates."""
    times: Ints
    """Minutes since midnight or, if `is_numbered`, periods."""
    is_numbered: bool
    lengths: Ints
    zones: Sequence[str]
    runs: Ints
    are_ends: bool = False
    """Another column shows that the times are ends."""

    @property
    def readable(self) -> Bools:
        has_time: Bools = self.times != UNKNOWN
        return has_time if self.dates is None else has_time & self.dates.any(axis=1)

    @property
    def heading(self) -> str:
        return " ".join(time.field.heading for time in self.fields)

    @property
    def counts_hours(self) -> bool:
        """Whether its numbers are whole hours, and not periods or parts of an hour."""
        counted = [time.field for time in self.fields if time.role not in ("date", "stamp")]
        return self.is_numbered and len(counted) == 1 and words.HOUR.occur_in(counted[0].heading)

    @property
    def names(self) -> list[str]:
        return [name for time in self.fields for name in time.parts or [time.field.name]]


def read_labels(times: list[TimeField], chosen: str | None) -> Labels | None:
    """None if no column tells the time."""
    usable = without_times_of_issue(times, chosen)
    if not (best := best_fields(usable, chosen)):
        return None
    labels = _labels(best)
    if (labels.lengths == UNKNOWN).all() and not labels.is_numbered:
        labels = _with_ends(
            labels,
            [fields[-1] for fields in candidates(usable, chosen) if fields[-1] is not best[-1]],
            bool(chosen),
        )
        labels = _with_day_ends(
            labels, [time for time in usable if time.role == "clock" and time not in best]
        )
    return _with_marks(labels, times)


def _labels(fields: tuple[TimeField, ...]) -> Labels:
    count = len(fields[0].field.cells)
    dates = None
    stamps = [stamp or Stamp() for stamp in fields[0].stamps()] if fields[0].role in ("stamp", "date") else []
    if stamps:
        dates = np.array([stamp.date or (0, 0, 0) for stamp in stamps], dtype=np.int64)
    if fields[0].role == "date" and len(fields) > 1 and dates is not None:
        dates = dates[_last_filled(fields[0])]
    unknown = np.full(count, UNKNOWN)
    counted = [time for time in fields if time.role in ("period", "counter", "minute")]
    if counted:
        times, runs, is_numbered = _counted(counted)
        return Labels(fields, dates, times, is_numbered, unknown, [""] * count, runs)
    if fields[-1].role == "clock":
        stamps = [stamp or Stamp() for stamp in fields[-1].stamps()]
    # In a column of moments, a date alone is midnight.
    times = np.array(
        [(0 if stamp.date else UNKNOWN) if stamp.minute is None else stamp.minute for stamp in stamps]
    )
    lengths = np.array([UNKNOWN if stamp.length is None else stamp.length for stamp in stamps])
    return Labels(
        fields,
        dates,
        times,
        False,
        lengths,
        [stamp.zone for stamp in stamps],
        np.array([stamp.run for stamp in stamps]),
    )


def _last_filled(time: TimeField) -> Ints:
    """For each row, the row of the merged cell that covers it."""
    rows = np.arange(len(time.field.cells))
    return np.maximum.accumulate(np.where([cell != "" for cell in time.field.cells], rows, 0))


def _counted(fields: list[TimeField]) -> tuple[Ints, Ints, bool]:
    """Periods from 1, or minutes where an hour and a minute stand apart; and the runs."""
    numbers = [
        np.array([period or (UNKNOWN, 0) for period in time.periods()], dtype=np.int64) for time in fields
    ]
    if len(fields) == 1:
        return numbers[0][:, 0], numbers[0][:, 1], True
    hours, runs = numbers[0][_last_filled(fields[0])].T
    parts = numbers[1][:, 0]
    known = (hours != UNKNOWN) & (parts != UNKNOWN)
    if fields[1].role == "minute":
        if 0 in hours or not parts[known & (hours >= 24)].any():
            return np.where(known, hours * 60 + parts, UNKNOWN), runs, False
        parts = _parts_of_hour(hours, np.where(known, parts, 0))
    hours, parts = hours - (0 not in hours), parts - (0 not in parts)
    return np.where(known, hours * (parts.max() + 1) + parts + 1, UNKNOWN), runs, True


def _parts_of_hour(hours: Ints, minutes: Ints) -> Ints:
    """There is no 24:15, so such hours are counted from 1, and their minutes tell the part."""
    rises = np.diff(hours)
    closing = np.concatenate([minutes[:-1][rises == 1], minutes[1:][rises == -1]])
    if np.count_nonzero(closing == 0) * 2 > len(closing):  # As in 15, 30, 45, 0.
        minutes = np.where(minutes == 0, 60, minutes)
    parts: Ints = minutes // np.gcd.reduce(minutes)
    return parts


def _with_ends(labels: Labels, others: list[TimeField], is_chosen: bool) -> Labels:
    """A second column of times is the end, or the same moment on another clock."""
    own = labels.fields[-1]
    if words.END.occur_in(own.field.heading) and not words.START.occur_in(own.field.heading):
        return labels
    for other in others:
        heading = other.field.heading
        if other.role not in ("stamp", "clock") or labels_in_heading(heading) not in (
            [],
            labels_in_heading(own.field.heading),
        ):
            continue
        stamps = [stamp or Stamp() for stamp in other.stamps()]
        if {stamp.zone for stamp in stamps[:3]} != set(labels.zones[:3]):
            continue
        ends = [stamp.minute or (0 if stamp.date or stamp.minute == 0 else UNKNOWN) for stamp in stamps]
        lengths = np.array([
            UNKNOWN if UNKNOWN in (start, end) else length_between(start, end)
            for start, end in zip(labels.times.tolist(), ends, strict=True)
        ])  # fmt: skip
        if words.END.occur_in(heading):
            return replace(labels, lengths=lengths)
        is_unexplained = not any(
            labels_in_heading(time.field.heading) or words.LOCAL.occur_in(time.field.heading)
            for time in (own, other)
        )
        if (
            is_unexplained
            and other.role == own.role
            and (usual := int(np.median(lengths))) % DAY
            and len(set(ends)) > 2
        ):
            if usual == np.median(np.abs(np.diff(np.unique(labels.times)))) and not words.START.occur_in(
                heading
            ):
                return replace(labels, lengths=lengths)
            if not (
                is_chosen
                or words.START.occur_in(own.field.heading)
                or words.DELIVERY.occur_in(own.field.heading)
                or any(labels.zones)
            ):
                names = [own.field.name, other.field.name]
                raise Question(f"The columns {listed(names)} give different times.", "time_column", names)
    return labels


def _with_day_ends(labels: Labels, clocks: list[TimeField]) -> Labels:
    """Where a second column gives the same times but writes midnight as 24:00, they are ends."""
    for clock in clocks if labels.dates is not None else ():
        minutes = np.array(
            [UNKNOWN if not stamp or stamp.minute is None else stamp.minute for stamp in clock.stamps()]
        )
        if (minutes == DAY).any() and (minutes % DAY == labels.times).mean() > 0.95:
            return replace(labels, are_ends=True)
    return labels


def _with_marks(labels: Labels, times: list[TimeField]) -> Labels:
    """Add what a column of zones, or one that flags the repeated hour, says."""
    zones = [time for time in times if time.role == "zone"]
    if zones and not any(labels.zones) and not labels_in_heading(labels.heading):
        is_end = words.END.occur_in(labels.heading)
        zone = max(zones, key=lambda time: words.END.occur_in(time.field.heading) == is_end)
        labels = replace(labels, zones=list(map(text_of, zone.field.cells)))
    for time in times:
        if time.role == "repeat":
            yes = np.array(time.says_yes())
            is_summer = _means_summer_time(labels, yes)
            labels = replace(labels, runs=np.where(yes != is_summer, 2, 1))
    return labels


def _means_summer_time(labels: Labels, yes: Bools) -> bool:
    """A flag for the repeated hour is up only at times that also stand without it."""
    moments = labels.times + (0 if labels.dates is None else labels.dates.max(axis=1) * (DAY + 1))
    flagged = np.unique(moments[yes])
    return len(flagged) > 1 and bool(np.isin(flagged, moments[~yes]).mean() <= 0.5)
