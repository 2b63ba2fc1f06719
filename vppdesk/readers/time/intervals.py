"""From what the rows say of their time to each row's start and end in UTC."""

import datetime as dt
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from vppdesk.case.sources import Choices
from vppdesk.core.arrays import Floats, Ints
from vppdesk.core.day import DeliveryDay
from vppdesk.core.errors import InputError
from vppdesk.readers import words
from vppdesk.readers.cells.sheet import text_of
from vppdesk.readers.cells.stamps import DAY, date_of, day_number
from vppdesk.readers.cells.table import RawTable
from vppdesk.readers.cells.zones import Clock, as_local, as_utc
from vppdesk.readers.columns.time_labels import UNKNOWN, Labels
from vppdesk.readers.questions import Detected, Question
from vppdesk.readers.time import steps
from vppdesk.readers.time.clock_changes import LocalRows, Placed
from vppdesk.readers.time.clocks import Doubt, chosen_clock, on_clock, row_offsets, stated_clock
from vppdesk.readers.time.date_order import settle_order
from vppdesk.readers.time.hour_25 import skips_24, with_hour_25_placed
from vppdesk.readers.time.midnights import closing_midnights, midnight_within_a_date, with_next_midnight

_NO_OFFSET = 10_000
_FEWEST_OPEN_HOURS = 6
"""Fewer are an excerpt from a market's numbered hours, as a file of one hour's bids is."""


@dataclass(frozen=True)
class Timing:
    """Reads one table's times. `home` is the delivery day's zone, and `wanted` the day asked for."""

    table: RawTable
    labels: Labels
    choices: Choices
    home: str
    wanted: dt.date | None
    findings: Detected

    def placed(self, values: Floats) -> tuple[Ints, Placed, Doubt | None]:
        """The rows whose time can be read, and their places."""
        labels = self.labels
        rows = np.flatnonzero(labels.readable)
        if not len(rows):
            raise InputError(f"No row has a time that can be read in '{labels.names[-1]}'.")
        days = self._days(rows)
        stated = row_offsets(labels, self.home)
        offsets = np.array([stated.get(zone, _NO_OFFSET) for zone in labels.zones])[rows] if stated else None
        clock = self._clock(offsets)
        if labels.fields and labels.fields[-1].role == "date":
            local = self._by_date_alone(rows, days, values[rows])
        elif labels.is_numbered:
            local = self._numbered(rows, days, values[rows])
            local = with_hour_25_placed(local, labels, clock, self.wanted, self.findings)
        else:
            local = self._timed(rows, days, values[rows], offsets, clock)
        self.findings.found["file_step"] = " and ".join(map(str, _usual(local.lengths)))
        placed, doubt = on_clock(local, clock, offsets, self.findings)
        return rows, placed, None if self.choices.file_timezone else doubt

    def _days(self, rows: Ints) -> Ints:
        dates = self.labels.dates
        if dates is None:
            if not self.wanted:
                raise Question("The rows have no dates, so the day has to be named.", "day")
            self.findings.warn(f"The rows have no dates. They are taken to be for {self.wanted}.")
            self.findings.assumed.add("day")
            return np.full(len(rows), day_number(self.wanted))
        field = self.labels.fields[0].field
        example = next(
            text_of(field.cells[row]) for row in [*rows, *range(len(field.cells))] if field.cells[row]
        )
        days = settle_order(
            dates[rows], example, field.heading, self.choices.date_order, self.wanted, self.findings
        )
        if not days.all():
            row = rows[days.argmin()]
            raise InputError(
                f"Line {self.table.lines[row]}: '{field.cells[row]}' is not a date like the others."
            )
        return days

    def _clock(self, offsets: Ints | None) -> Clock:
        if self.choices.file_timezone:
            return chosen_clock(self.choices.file_timezone, self.home)
        is_settled = offsets is not None and (offsets != _NO_OFFSET).all()
        stated = None if is_settled else stated_clock(self.labels, self.table, self.home)
        return stated or Clock(self.home, (ZoneInfo(self.home),), is_assumed=True)

    def _side_by_words(self) -> str | None:
        own = self.labels.fields[-1].field.heading if self.labels.fields else ""
        if words.END_BY_HABIT.include(own):
            return "end"
        texts = (*self.table.titles, *self.table.footers)
        return steps.side_by_words(own, ()) or steps.side_by_words(self.labels.heading, texts)

    def _numbered(self, rows: Ints, days: Ints, values: Floats) -> LocalRows:
        numbers = self.labels.times[rows]
        numbers = numbers.clip(max=24) if skips_24(numbers) else numbers
        closing = closing_midnights(days, numbers)
        numbers = np.where(closing, numbers.max() + 1, numbers)
        side = self.choices.stamps or self._side_of_numbers(numbers)
        self.findings.found["stamps"] = side
        numbers = numbers + (side == "start")
        if self.choices.file_step:
            lengths = np.full(len(rows), self.choices.file_step)
        else:
            lengths = steps.lengths_of_periods(days, numbers + (numbers.min() == 0), self.labels.heading)
        minutes = (numbers - 1) * lengths
        days, minutes = days - (minutes < 0), np.where(minutes < 0, minutes + DAY, minutes)
        return LocalRows(days, minutes, lengths, self.labels.runs[rows], values, True, True)

    def _side_of_numbers(self, numbers: Ints) -> str:
        """Hours from 0 are starts, and hours up to 24 are ends. The hours of daylight are neither."""
        said = self._side_by_words()
        if numbers.min() == 0:
            return said or "start"
        is_open = self.labels.counts_hours and numbers.min() > 1 and numbers.max() < 24
        if is_open and not said and len(np.unique(numbers)) >= _FEWEST_OPEN_HOURS:
            low, high = numbers.min(), numbers.max()
            cause = f"The hours run from {low} to {high}, so hour {low} may begin or end at {low:02}:00."
            raise Question(cause, "stamps", ("start", "end"))
        return said if is_open and said else "end"

    def _by_date_alone(self, rows: Ints, days: Ints, values: Floats) -> LocalRows:
        """One value a day, or a day's values in their order under one date."""
        distinct, first, day_of, counts = np.unique(
            days, return_index=True, return_inverse=True, return_counts=True
        )
        if counts.max() < 23:
            return LocalRows(days, 0 * days, np.full(len(days), DAY), 0 * days, values, False, False)
        step = self.choices.file_step or steps.step_of_periods(int(counts.max()), "")
        minutes = [DeliveryDay(date_of(day), self.home, 60).minutes for day in distinct.tolist()]
        if (np.diff(days) < 0).any() or (counts * step != minutes).any():
            raise InputError("The rows have dates but no times, and do not fill each day in order.")
        self.findings.warn("The rows have dates but no times. They are taken to run in order from midnight.")
        since_midnight = (np.arange(len(days)) - first[day_of]) * step
        return LocalRows(days, since_midnight, np.full(len(days), step), 0 * days, values, True, True)

    def _timed(self, rows: Ints, days: Ints, values: Floats, offsets: Ints | None, clock: Clock) -> LocalRows:
        minutes, stated = self.labels.times[rows], self.labels.lengths[rows]
        self._refuse_dates_on_another_clock(days, minutes)
        self._refuse_midnight_within_a_date(rows, days, minutes)
        minutes = with_next_midnight(days, minutes)
        if (stated != UNKNOWN).any():
            times, side = days * DAY + minutes, "start"
            lengths = steps.mend_lengths(stated, times)
            self.findings.found["stamps"] = "start and end"
        else:
            minutes = np.where(closing_midnights(days, minutes), DAY, minutes)
            are_samples = self._are_samples(minutes)
            minutes = minutes - minutes % 60 * are_samples
            times = days * DAY + minutes
            utc = times - offsets if offsets is not None and (offsets != _NO_OFFSET).all() else None
            spaced = times if utc is None else utc
            said = "start" if are_samples else self.choices.stamps or self._side_by_words()
            if clock.is_assumed and offsets is None and self.labels.dates is not None:
                self._doubt_days_in_utc(times, said)
            side = said or self._side_by_span(minutes, times, utc, clock)
            lengths = self._lengths(spaced, side == "end")
            self.findings.found["stamps"] = side
        starts = times - lengths * (side == "end")
        return LocalRows(
            starts // DAY, starts % DAY, lengths, self.labels.runs[rows], values, side == "end", False
        )

    def _refuse_dates_on_another_clock(self, days: Ints, minutes: Ints) -> None:
        turns = np.flatnonzero(np.abs(np.diff(days)) == 1)
        rises = np.diff(minutes)[turns] * np.diff(days)[turns]
        runs_on = (rises > 0) & (rises <= 60) & (minutes[turns] > 0) & (minutes[turns + 1] > 0)
        if len(self.labels.fields) > 1 and 2 * runs_on.sum() > len(turns):
            date, time = self.labels.names[0], self.labels.names[-1]
            raise InputError(
                f"'{date}' does not turn at midnight in '{time}', so the two keep different clocks."
            )

    def _refuse_midnight_within_a_date(self, rows: Ints, days: Ints, minutes: Ints) -> None:
        if (at := midnight_within_a_date(days, minutes)) is not None:
            raise InputError(
                f"The times pass midnight on line {self.table.lines[rows[at]]}, but no date turns there. "
                "Give each row its own date."
            )

    def _are_samples(self, minutes: Ints) -> bool:
        """Satellite data has one row an hour, timed when the picture was taken: 00:10, 01:10."""
        past = np.unique(minutes % 60)
        if len(past) > 1 or past[0] % 15 == 0 or len(np.unique(minutes)) < 12 or self.choices.file_step:
            return False
        if past[0] == 59 or self.choices.stamps == "end":  # The hour's last minute names its end.
            return False
        self.findings.warn(f"Each time is {past[0]} min past the hour, and is taken to stand for that hour.")
        return True

    def _doubt_days_in_utc(self, times: Ints, side: str | None) -> None:
        """Rows from 22:00 to 21:00 are likelier Berlin's days in UTC than two days' halves."""
        edges = np.array([times.min(), times.max()])
        if edges[0] % DAY <= 60 or edges[1] - edges[0] < DAY - 120:
            return
        lengths = self._lengths(times, side == "end")[[times.argmin(), times.argmax()]]
        spans = {"start": edges + lengths * (0, 1), "end": edges - lengths * (1, 0)}
        if (as_local(spans[side or "start"], ZoneInfo(self.home)) % DAY).any():
            return
        cause = f"The times name no clock. Read as UTC, they would fill whole days in {self.home}."
        raise Question(cause, "file_timezone", ("UTC", self.home))

    def _lengths(self, times: Ints, are_ends: bool) -> Ints:
        step = self.choices.file_step
        return np.full(len(times), step) if step else steps.lengths_from_spacing(times, are_ends)

    def _side_by_span(self, minutes: Ints, times: Ints, utc: Ints | None, clock: Clock) -> str:
        if self.labels.are_ends or ((minutes == DAY).any() and not (minutes == 0).any()):
            return "end"
        lengths = self._lengths(times if utc is None else utc, False)
        side = steps.side_by_span(times, lengths)
        if utc is None and isinstance(zone := clock.zones[0], dt.timezone):
            utc = times - int(zone.utcoffset(None).total_seconds() // 60)
        elif utc is None and clock.zones[0] != (home := ZoneInfo(self.home)):
            elsewhere = as_utc(times, clock.zones[0])[0]
            utc = elsewhere if (elsewhere != as_utc(times, home)[0]).any() and self.home != "UTC" else None
        if utc is not None:
            # Whole days on another clock tell as much. 01:00+01:00 may just be where a UTC day begins.
            ends = np.array([utc.argmin(), utc.argmax()])
            at_home = steps.side_by_span(as_local(utc[ends], ZoneInfo(self.home)), lengths[ends])
            in_utc = steps.side_by_span(utc, lengths)
            side = None if side == "end" and "start" in (in_utc, at_home) else side or at_home or in_utc
        elif side == "end" and as_utc(times[:1], clock.zones[0])[0][0] == times[0] - lengths[0]:
            self.findings.warn(
                "The times run from 01:00 to midnight, so they are read as ends. If they are the starts "
                "of a day in UTC, use --stamps start."
            )
        if not side:
            cause = "Nothing in the file shows whether a time is the start or the end of its interval."
            raise Question(cause, "stamps", ("start", "end"))
        return side


def _usual(lengths: Ints) -> list[int]:
    distinct, counts = np.unique(lengths, return_counts=True)
    usual: list[int] = distinct[counts >= counts.max() / 100].tolist()
    return usual[:3]
