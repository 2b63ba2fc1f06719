"""Tomorrow's case from today's: it starts where today's schedule ends."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from vppdesk.case.assets import Generator
from vppdesk.case.edit.documents import with_value
from vppdesk.case.edit.other_day import move_case
from vppdesk.case.schema import Case, Document
from vppdesk.core.arrays import Bools
from vppdesk.schedule.result import Result

_BARELY_ON_MW = 1e-6
"""A case says that a generator is on by a start output above zero."""


@dataclass(frozen=True)
class NextDay:
    document: Document
    carried: tuple[str, ...]
    """The assets whose state comes from the schedule."""
    assumed: tuple[str, ...]
    """Those that no schedule covered. A store starts at today's end level; a generator as it did today."""


@dataclass(frozen=True)
class _DayEnd:
    level_mwh: dict[str, float]
    generators: dict[str, dict[str, float | None]]


def next_day(case: Case, result: Result | None = None, document: Document | None = None) -> NextDay:
    """Move a case on by one day. Only a result for the case's own day counts, by its likeliest scenario.

    Given the `document` that the case was read from, all that the move does not touch stays as typed there.
    """
    tomorrow = move_case(document or case.to_document(), case.day + dt.timedelta(days=1))
    end = _day_end(result if result and result.case.day == case.day else None)
    for index, battery in enumerate(case.batteries):
        level = end.level_mwh.get(battery.name, battery.target_mwh)
        start = min(max(level, battery.min_mwh), battery.highest_mwh)
        tomorrow = _started_at(tomorrow, "batteries", index, start, battery.target_mwh)
    for index, store in enumerate(case.gas_stores):
        start = min(max(end.level_mwh.get(store.name, store.target_mwh), 0.0), store.capacity_mwh)
        tomorrow = _started_at(tomorrow, "gas_stores", index, start, store.target_mwh)
    for index, unit in enumerate(case.generators):
        for key, value in end.generators.get(unit.name, {}).items():
            tomorrow = with_value(tomorrow, ("generators", index, key), value)
    names = [row.name for table in (case.batteries, case.gas_stores, case.generators) for row in table]
    known = {*end.level_mwh, *end.generators}
    return NextDay(
        tomorrow,
        carried=tuple(name for name in names if name in known),
        assumed=tuple(name for name in names if name not in known),
    )


def _started_at(document: Document, table: str, index: int, start_mwh: float, target_mwh: float) -> Document:
    """An empty end level means the start level. It is written out, or it would drift from day to day."""
    if abs(start_mwh - target_mwh) <= 1e-5 * target_mwh + 1e-9:
        return with_value(document, (table, index, "initial_mwh"), target_mwh)
    document = with_value(document, (table, index, "final_mwh"), target_mwh)
    return with_value(document, (table, index, "initial_mwh"), start_mwh)


def _day_end(result: Result | None) -> _DayEnd:
    if result is None or (schedule := result.schedule) is None:
        return _DayEnd({}, {})
    dispatch, scenario = schedule.planned, schedule.scenarios.likeliest

    def last(values: np.ndarray) -> float:
        return round(float(values[min(scenario, len(values) - 1), -1]), 9) + 0.0

    step_h = result.case.delivery.step_h
    return _DayEnd(
        {name: last(levels) for name, levels in dispatch.level_mwh.items()},
        {
            unit.name: _state(unit, schedule.running[unit.name], last(dispatch.output_mw[unit.name]), step_h)
            for unit in result.case.generators
        },
    )


def _state(unit: Generator, running: Bools, output_mw: float, step_h: float) -> dict[str, float | None]:
    is_on = bool(running[-1])
    periods_before = int(np.flatnonzero(running != is_on).max(initial=-1)) + 1
    hours: float | None = (len(running) - periods_before) * step_h
    if hours and not periods_before and is_on == (unit.initial_mw > 0):
        hours = None if unit.initial_state_h is None else hours + unit.initial_state_h
    output_mw = min(max(output_mw, unit.min_mw, _BARELY_ON_MW), unit.max_mw) if is_on else 0.0
    return {"initial_mw": output_mw, "initial_state_h": hours and round(hours, 10)}
