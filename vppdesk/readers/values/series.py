"""One column on the time axis, and one day of it."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np

from vppdesk.case.sources import Choices
from vppdesk.core.arrays import Floats, Ints
from vppdesk.core.errors import InputError
from vppdesk.readers.cells.numbers import is_missing
from vppdesk.readers.cells.stamps import DAY, date_of
from vppdesk.readers.cells.table import RawColumn, RawTable
from vppdesk.readers.cells.units import Unit
from vppdesk.readers.cells.zones import as_local
from vppdesk.readers.questions import DayAbsent, Detected, Question
from vppdesk.readers.time.clocks import OWN_OFFSETS, Doubt
from vppdesk.readers.values.clashes import clash
from vppdesk.readers.values.days import DayValues, clock_text, day_span, filled, spread

_USUAL_MISSING_MARKS = (-999, -999.9, -9999, -99999, 9999, 99999, 999999)


@dataclass(frozen=True)
class TimeSeries:
    """A column's rows in time order. Times are minutes since 1970 in UTC, and an empty row is NaN."""

    name: str
    unit: Unit
    timezone: str
    starts: Ints
    ends: Ints
    values: Floats
    rows: Ints
    """Each one's row in `table`."""
    table: RawTable
    field: RawColumn
    choices: Choices
    findings: Detected
    doubt: Doubt | None
    tells_hours_apart: bool
    """Whether a row of a doubled hour shows its run without help from the rows' order."""

    @cached_property
    def days(self) -> list[dt.date]:
        """The delivery days on which it has any value."""
        starts = as_local(self.starts[~np.isnan(self.values)], ZoneInfo(self.timezone))
        return [date_of(day) for day in np.unique(starts // DAY).tolist()]

    def day(self, day: dt.date) -> DayValues:
        """One day in the file's own unit and step. Raises `Question` for a gap, unless `fill` is chosen."""
        found = self.day_with_gaps(day)
        if not found.gaps:
            return found
        least = {"zero": 0.2, None: 0}.get(self.choices.fill, 0.5)
        if np.mean(~np.isnan(found.values)) < least:
            raise DayAbsent(
                f"'{self.name}' has no value on {day} for {found.gaps}, which is too much to fill."
            )
        if not self.choices.fill:
            cause = f"'{self.name}' has no value on {day} for {found.gaps}.{self._likely_cause(found)}"
            raise Question(cause, "fill", ("linear", "previous", "zero"))
        self.findings.warn(f"The gap in '{self.name}' for {found.gaps} is filled: {self.choices.fill}.")
        return replace(found, values=filled(found, self.choices.fill))

    def day_with_gaps(self, day: dt.date) -> DayValues:
        first, last = day_span(day, self.timezone)
        near = np.arange(*np.searchsorted(self.starts, [first - DAY - 60, last]))
        own = near[(self.ends[near] > first) & ~np.isnan(self.values[near])]
        if not len(own):
            raise DayAbsent(f"'{self.name}' has no values for {day}.{self.days_held()}")
        own = self._without_repeats(own)
        if self.doubt and (question := self.doubt.question(day)):
            raise question
        self._check_rows(own)
        found = spread(
            self.starts[own], self.ends[own], self.values[own], (first, last), self.unit, self.timezone
        )
        if (self.ends[own] - self.starts[own]).max() > found.step_minutes <= 60:
            self.findings.warn(
                f"On {day} some rows are longer than others, or begin off the hour. "
                f"All are cut to {found.step_minutes} min."
            )
        return found

    def days_held(self) -> str:
        """A sentence that says which days it does have."""
        if not self.days:
            return ""
        span = (
            str(self.days[0])
            if len(self.days) == 1
            else f"{len(self.days)} days from {self.days[0]} to {self.days[-1]}"
        )
        titled = self.findings.found.get("undated")
        return f" It holds {span}" + (f", {titled}. To ignore that date, use --undated." if titled else ".")

    def _without_repeats(self, own: Ints) -> Ints:
        """A row that repeats another does no harm. Rows that overlap with different values do."""
        overlaps = self.starts[own][1:] < self.ends[own][:-1]
        repeats = np.all(
            [np.diff(array[own]) == 0 for array in (self.starts, self.ends, self.values)], axis=0
        )
        for at in np.flatnonzero(overlaps & ~repeats)[:1].tolist():
            others = [field for field in self.table.fields if field is not self.field]
            when = clock_text(int(self.starts[own[at + 1]]), self.timezone, with_date=True)
            raise clash(
                self.table, others, self.rows[own], self.starts[own], self.rows[own[at : at + 2]], when
            )
        return np.delete(own, np.flatnonzero(repeats) + 1)

    def _check_rows(self, own: Ints) -> None:
        lines = [self.table.lines[row] for row in self.rows[own].tolist()]
        if overlong := self.table.overlong.intersection(lines):
            raise InputError(
                f"Line {min(overlong)} has more numbers than there are headings. If the separator also "
                "stands inside numbers, save the file with semicolons."
            )
        values = self.values[own]
        is_marked = np.isin(values, _USUAL_MISSING_MARKS)
        if is_marked.any() and not self.choices.missing:
            mark, others = values[is_marked][0], self.values[~np.isin(self.values, _USUAL_MISSING_MARKS)]
            if not (others / mark > 0.3).any():
                cause = (
                    f"Line {lines[is_marked.argmax()]} holds {mark:g}, which may stand for a missing value."
                )
                raise Question(cause, "missing", (f"{mark:g}", "none"))
        if np.abs(values).max() > 1e12:
            raise InputError(f"Line {lines[np.abs(values).argmax()]} holds a number too large to be true.")

    def _likely_cause(self, found: DayValues) -> str:
        within = (self.starts >= found.edges[0]) & (self.starts < found.edges[-1]) & np.isnan(self.values)
        for row in self.rows[within].tolist():
            if not is_missing(cell := self.field.cells[row]):
                return f" Line {self.table.lines[row]} holds '{cell!s:.40}', which is not a number."
        clock = self.findings.found["file_timezone"]
        if np.isnan(found.values[[0, -1]]).any() and clock not in (self.timezone, OWN_OFFSETS):
            return f" Its times are read as {clock}, and the day is that of {self.timezone}."
        return ""
