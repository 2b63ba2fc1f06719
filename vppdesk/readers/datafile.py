"""The one general reader: a file or pasted text, and any of its columns as a series in time."""

import contextlib
import datetime as dt
import difflib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from vppdesk.case.sources import Choices
from vppdesk.core.arrays import Bools, Ints
from vppdesk.core.day import zone_names
from vppdesk.core.errors import InputError
from vppdesk.readers.cells.sheet import RawSheet
from vppdesk.readers.cells.table import RawColumn
from vppdesk.readers.cells.units import Unit
from vppdesk.readers.columns.layout import TITLE_DATE, Layout, layouts_of
from vppdesk.readers.columns.numbers import numbers_of
from vppdesk.readers.columns.selection import Pick, on_sheet, only, picks, with_rows
from vppdesk.readers.columns.time_axis import at_own_step, labels_for
from vppdesk.readers.columns.units import unit_of
from vppdesk.readers.files.formats import read_bytes, sheets_of
from vppdesk.readers.questions import Detected, Question
from vppdesk.readers.time.clocks import CLOCK_ASSUMED, doubt_assumed_clock
from vppdesk.readers.time.intervals import Timing
from vppdesk.readers.values.series import TimeSeries

PASTED = "The pasted text"
COUNTED = "none: the rows are counted"


def open_data(path: str | Path, choices: Choices | None = None) -> "DataFile":
    """Read a CSV, text, XML, JSON, xlsx, xls, ods or zip file. Raises `InputError`."""
    choices = choices or Choices()
    with naming(Path(path).name or str(path)):
        return DataFile(Path(path).name, sheets_of(read_bytes(Path(path)), choices), choices)


def paste_data(text: str, choices: Choices | None = None) -> "DataFile":
    """Read text copied from a spreadsheet or a web page."""
    choices = choices or Choices()
    with naming(PASTED):
        content = text.encode(errors="replace")
        return DataFile(PASTED, sheets_of(content, choices.model_copy(update={"encoding": "utf-8"})), choices)


@contextlib.contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the file's name before the message of any error, once."""
    try:
        yield
    except InputError as error:
        cause = error.cause if isinstance(error, Question) else str(error)
        if not cause.startswith(f"{name}: "):
            error.args = (f"{name}: {cause}", *error.args[1:])
        raise


@dataclass(frozen=True)
class DataFile:
    name: str
    sheets: list[RawSheet]
    choices: Choices

    def choosing(self, choices: Choices) -> "DataFile":
        """The same cells under other choices. Another encoding or separator needs a new `open_data`."""
        return replace(self, choices=choices)

    @cached_property
    def layouts(self) -> list[Layout]:
        """Its tables, with the chosen sheet and rows."""
        with naming(self.name):
            layouts = layouts_of(on_sheet(self.sheets, self.choices.sheet), self.name, self.choices)
            if not layouts:
                raise InputError("It holds no table with numbers in it.")
            return with_rows(layouts, self.choices.where)

    @cached_property
    def columns(self) -> list[str]:
        """The names of its series."""
        names = (layout.row_names or [field.name for field in layout.value_fields] for layout in self.layouts)
        return list(dict.fromkeys(name for some in names for name in some))

    def unit_of(self, column: str) -> Unit:
        with naming(self.name):
            layout, field, _ = picks(self.layouts, column, self.columns)[0]
            return unit_of(field, layout.table, self.choices)

    def own_zone(self, day: dt.date | None = None, column: str | None = None) -> str | None:
        """The zone that the file's clock follows, if it names one that has clock changes."""
        try:
            found = self.series("UTC", column, day).findings.found
        except InputError:
            return None
        zone = found["file_timezone"]
        return zone if zone in zone_names() and CLOCK_ASSUMED not in found else None

    def series(self, timezone: str, column: str | None = None, day: dt.date | None = None) -> TimeSeries:
        """A column on the time axis. `day` is the day of interest, which a file without dates needs."""
        if timezone not in zone_names():
            nearest = difflib.get_close_matches(timezone[:60], zone_names(), n=1) or ["Europe/Berlin"]
            raise Question(f"'{timezone}' is not an IANA time zone.", "timezone", nearest)
        with naming(self.name):
            found = picks(self.layouts, column or self.choices.column, self.columns)
            if day and len(found) > 1:
                found = [pick for pick in found if self._may_hold(pick, timezone, day)] or found[:1]
            layout, field, name = only(found)
            series = self.series_of(layout, field, timezone, day)
        series.findings.found["column"] = name
        return replace(series, name=name)

    def series_of(self, layout: Layout, field: RawColumn, timezone: str, day: dt.date | None) -> TimeSeries:
        table, choices = layout.table, self.choices
        findings = Detected({"column": field.name, **self.sheets[0].found})
        if table.sheet:
            findings.found["sheet"] = table.sheet
        values = numbers_of(field, table, choices, findings)
        unit = unit_of(field, table, choices)
        findings.found["unit"] = unit.text
        labels = labels_for(layout, field, choices, timezone, day)
        labels = at_own_step(labels, values, findings)
        findings.found["time_column"] = ", ".join(labels.names) or COUNTED
        if TITLE_DATE in labels.names:
            findings.found["undated"] = "going by its title or its name"
        rows, placed, doubt = Timing(table, labels, choices, timezone, day, findings).placed(values)
        if CLOCK_ASSUMED in findings.found and labels.fields and not placed.proofs:
            doubt_assumed_clock(f"{self.name} {table.sheet}", timezone, day, findings)
        _report_left_out(layout, ~np.isnan(values), rows, rows[~placed.exists], findings)
        if doubt and doubt.follows_no_change:
            findings.warn(str(doubt))
        order = np.lexsort((values[rows], placed.ends, placed.starts))
        order = order[placed.exists[order]]
        return TimeSeries(
            name=field.name,
            unit=unit.over(float(np.median(placed.ends - placed.starts))),
            timezone=timezone,
            starts=placed.starts[order],
            ends=placed.ends[order],
            values=values[rows[order]],
            rows=rows[order],
            table=table,
            field=field,
            choices=choices,
            findings=findings,
            doubt=doubt,
            tells_hours_apart=labels.is_numbered
            or all(labels.zones)
            or findings.found["file_timezone"] == "UTC",
        )

    def _may_hold(self, pick: Pick, timezone: str, day: dt.date) -> bool:
        try:
            return day in self.series_of(pick.layout, pick.field, timezone, day).days
        except InputError as error:
            return isinstance(error, Question)


def _report_left_out(
    layout: Layout, has_value: Bools, timed: Ints, skipped: Ints, findings: Detected
) -> None:
    """Rows without a time after the last that has one are sums and means, and need no mention."""
    untimed = np.setdiff1d(np.flatnonzero(has_value[: timed[-1]]), timed)
    for rows, cause in (
        (untimed, "no time that can be read"),
        (skipped[has_value[skipped]], "an hour that the day does not have"),
    ):
        if lines := sorted({layout.table.lines[row] for row in rows.tolist()}):
            more = f" and {len(lines) - 5} more" * (len(lines) > 5)
            findings.warn(f"Left out, with {cause}: line {', '.join(map(str, lines[:5]))}{more}.")
