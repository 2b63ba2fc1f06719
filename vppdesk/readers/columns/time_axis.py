"""The time labels that belong to one column of values, or the reason why there are none to trust."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vppdesk.case.sources import Choices
from vppdesk.core.arrays import Floats
from vppdesk.core.day import DeliveryDay
from vppdesk.core.errors import InputError
from vppdesk.core.wording import counted
from vppdesk.readers import words
from vppdesk.readers.cells.numbers import is_missing
from vppdesk.readers.cells.sheet import text_of
from vppdesk.readers.cells.stamps import DAY, clock_of, parse_stamp
from vppdesk.readers.cells.table import RawColumn
from vppdesk.readers.cells.zones import offsets_of
from vppdesk.readers.columns.layout import TITLE_DATE, Layout
from vppdesk.readers.columns.time_candidates import without_times_of_issue
from vppdesk.readers.columns.time_labels import UNKNOWN, Labels, read_labels
from vppdesk.readers.columns.time_roles import TimeField
from vppdesk.readers.questions import Detected, Question, listed


def labels_for(
    layout: Layout, field: RawColumn, choices: Choices, timezone: str, day: dt.date | None
) -> Labels:
    times = _times_beside(layout, field)
    chosen = None
    if choices.time_column:
        named = [other.name for other in layout.table.named(choices.time_column)]
        names = [time.field.name for time in times]
        if not (chosen := next((name for name in names if name in named), None)):
            raise Question(f"No column '{choices.time_column}' holds times.", "time_column", names)
    for titled in layout.table.named(TITLE_DATE):
        if " or " in text_of(titled.cells[0]):
            raise Question(f"Its rows have no dates, and its title names {titled.cells[0]}.", "undated")
    labels = read_labels(times, chosen)
    if not labels or labels.fields[-1].role == "date":
        _refuse_unread_times(layout, field)
    if labels and (labels.dates is None or TITLE_DATE in labels.names) and not choices.undated:
        _refuse_unread_dates(layout, field)
    if labels and labels.is_numbered and labels.dates is not None and not chosen:
        _refuse_periods_from_another_hour(labels, without_times_of_issue(times, None), timezone)
    return labels or _counted(layout.table.lines, day, timezone)


def _times_beside(layout: Layout, field: RawColumn) -> list[TimeField]:
    """Of tables that stand side by side, each under the same first heading, only the column's own."""
    fields, times = layout.table.fields, [time for time in layout.times if time.field.name != field.name]
    names = [other.name for other in fields]
    first = next((time.field for time in times if time.field.headings), None)
    starts = [at for at, other in enumerate(fields) if first and other.headings[-1:] == first.headings[-1:]]
    at = names.index(field.name)
    if len(starts) < 2 or at < starts[0]:
        return times
    own = names[
        max(start for start in starts if start <= at) : min(s for s in [*starts, len(names)] if s > at)
    ]
    return [time for time in times if time.field.name in (*own, TITLE_DATE) or time.parts]


def _refuse_unread_times(layout: Layout, chosen: RawColumn) -> None:
    """Rows are counted off from midnight only if nothing in them could be a time or a node."""
    for field in (*layout.label_fields, *layout.value_fields):
        cells = {text_of(cell) for cell in field.cells if not is_missing(cell)}
        names_time = any(kind.include(field.name) for kind in (words.TIME, words.HOUR, words.PERIOD))
        is_text = field in layout.label_fields and len(cells) > 1
        has_digits = sum(bool(re.search(r"\d", cell)) for cell in cells) > len(field.cells) / 2
        if field is not chosen and cells and (names_time or (is_text and (has_digits or layout.has_dates))):
            raise InputError(
                f"No column tells the time of day. {_holding(field)}, which cannot be read as times. "
                "Write them like 2026-06-15 13:00."
            )


def _refuse_unread_dates(layout: Layout, chosen: RawColumn) -> None:
    """Rows are taken to be for the day asked for only if no column may say otherwise."""
    dated = [time.field for time in layout.times if time.role in ("stamp", "date")]
    for field in (*layout.label_fields, *layout.value_fields, *dated):
        is_named = words.TIME.include(field.name) or words.DAY.include(field.name) or field in dated
        has_digits = any(re.search(r"\d", text_of(cell)) for cell in field.sample())
        is_dated_by_title = field in dated and layout.table.named(TITLE_DATE)
        if field is not chosen and is_named and has_digits and not is_dated_by_title:
            raise Question(f"{_holding(field)}, which does not tell the rows' day in full.", "undated")


def _refuse_periods_from_another_hour(labels: Labels, times: list[TimeField], timezone: str) -> None:
    """Where a trading day begins at 08:00, so does its period 1. A column of full times shows that."""
    firsts = np.flatnonzero(labels.times == labels.times[labels.readable].min(initial=2))
    offsets = [0, *offsets_of(timezone)]
    for time in times if len(firsts) and labels.times[firsts[0]] <= 1 else ():
        if time.role != "stamp" or len(set(time.field.cells)) < 20:
            continue
        stamps = [parse_stamp(text_of(time.field.cells[row])) for row in firsts[:50].tolist()]
        minutes = {stamp.minute for stamp in stamps if stamp and stamp.minute is not None}
        if len(minutes) == 1 and all((min(minutes) + offset) % DAY > 60 for offset in offsets):
            names = [time.field.name, labels.fields[-1].field.name]
            cause = f"The first period is at {clock_of(min(minutes))}, not at midnight,"
            raise Question(f"{cause} going by '{names[0]}'.", "time_column", names)


def _holding(field: RawColumn) -> str:
    return f"'{field.name}' holds {listed(list(dict.fromkeys(map(text_of, field.sample())))[:2])}"


def _counted(lines: Sequence[int], day: dt.date | None, timezone: str) -> Labels:
    """A bare column has to fill the day. An empty line in it is a gap if the day needs that line."""
    numbers = np.arange(len(lines)) + 1
    if day:
        minutes = DeliveryDay(day, timezone, 60).minutes
        fitting = [minutes // step for step in (60, 30, 15, 5)]
        if len(lines) not in fitting:
            numbers = np.array(lines) - lines[0] + 1
        if numbers[-1] not in fitting:
            raise InputError(
                f"No column tells the time, and it has {counted(len(lines), 'row')}, while {day} has "
                f"{minutes // 60} hours: {', '.join(map(str, fitting[:3]))} or {fitting[3]} values fill it."
            )
    return Labels((), None, numbers, True, np.full(len(lines), UNKNOWN), [""] * len(lines), 0 * numbers)


def at_own_step(labels: Labels, values: Floats, findings: Detected) -> Labels:
    """A half-hourly column in a table of quarter-hours is empty in every other row, from first to last."""
    times = labels.times[labels.readable & ~np.isnan(values)]
    if labels.is_numbered or len(times) < 23:
        return labels
    step = int(np.gcd.reduce(times))
    if step not in (15, 30, 60) or not (labels.times[labels.readable] % step).any():
        return labels
    findings.warn(f"The column has a value only every {step} min, which is taken as its step.")
    lengths = np.where(labels.lengths == UNKNOWN, UNKNOWN, labels.lengths.clip(step))
    return replace(labels, times=np.where(labels.times % step, UNKNOWN, labels.times), lengths=lengths)
