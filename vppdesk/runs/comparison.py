"""Two runs side by side: what changed in the inputs, in the profit and in the bids."""

from dataclasses import dataclass

import numpy as np

from vppdesk.case import DeliveryDay
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError
from vppdesk.report.elements.colours import BLUE, GREY
from vppdesk.report.elements.figure import Axis, DayFigure, Figure, Staircase, Steps, XYFigure, hours_at_edges
from vppdesk.report.elements.table import Table, TableColumn, day_table
from vppdesk.report.profit import profit_by_source
from vppdesk.report.results import headlines
from vppdesk.runs.input_changes import input_changes
from vppdesk.schedule.result import Result
from vppdesk.schedule.schedule import Schedule

_Named = tuple[str, str]
"""A name and its unit. Amounts in two currencies are two things, and get no difference."""


@dataclass(frozen=True, eq=False)
class Comparison:
    inputs: Table
    profit: Table
    bids: Table
    """Before rounding and hand edits; the export log has what left."""
    position: Figure


def compare_runs(before: Result, after: Result) -> Comparison:
    changes = input_changes(before.case, after.case)
    inputs = [
        TableColumn("Input", "", [change.place for change in changes]),
        TableColumn("Before", "", [change.before for change in changes]),
        TableColumn("After", "", [change.after for change in changes]),
    ]
    return Comparison(
        Table("Inputs", inputs, "" if changes else "The inputs are the same."),
        _profit(before, after),
        _bids(before, after),
        _position(before, after),
    )


def _schedule(result: Result) -> Schedule:
    if result.schedule is None:
        raise InputError(f"A run that ended as {result.status} has nothing to compare.")
    return result.schedule


def _amounts(result: Result, sources: list[str]) -> dict[_Named, tuple[str, float]]:
    """Each with its label, by a key that is the same in every strategy."""
    schedule, currency = _schedule(result), result.case.market.currency
    amounts = {
        # The worst 5 % and the worst 10 % share a key, but not a meaning. So do objectives of two weights.
        (each.label if each.key in ("cvar", "objective") else each.key, each.unit): (
            each.label,
            float(each.value),
        )
        for each in headlines(result)
        if each.value is not None and not isinstance(each.value, bool)
    }
    by_source = profit_by_source(schedule)
    for label in sources:
        expected = float(schedule.scenarios.probability @ by_source[label]) if label in by_source else 0.0
        amounts[label, currency] = f"Profit from: {label}", expected
    return amounts


def _profit(before: Result, after: Result) -> Table:
    sources = list(profit_by_source(_schedule(after)) | profit_by_source(_schedule(before)))
    sides = _amounts(before, sources), _amounts(after, sources)
    rows = {**sides[1], **sides[0], **sides[1]}
    old, new = (np.array([side[key][1] if key in side else np.nan for key in rows]) for side in sides)
    return Table(
        "Profit",
        [
            TableColumn("Figure", "", [label for label, _ in rows.values()]),
            TableColumn("Unit", "", [unit for _, unit in rows]),
            TableColumn("Before", "", old),
            TableColumn("After", "", new),
            TableColumn("Change", "", new - old),
        ],
    )


def _volumes(result: Result) -> dict[_Named, Floats]:
    currency, columns = result.case.market.currency, _schedule(result).bid_columns().items()
    return {(name, unit.replace("¤", currency)): values for (name, unit), values in columns}


def _bids(before: Result, after: Result) -> Table:
    day, earlier = after.case.delivery, _volumes(before)
    old = {key: _on_clock_of(day, before.case.delivery, values) for key, values in earlier.items()}
    new, absent = _volumes(after), np.full(day.periods, np.nan)
    columns = []
    for name, unit in {**new, **old}:
        was, now = old.get((name, unit), absent), new.get((name, unit), absent)
        columns += [
            TableColumn(f"{name} before", unit, was),
            TableColumn(f"{name} after", unit, now),
            TableColumn(f"{name} change", unit, now - was),
        ]
    note = (
        ""
        if day.labels == before.case.delivery.labels
        else "The periods differ, and are matched by the clock."
    )
    return day_table("Bids", day, columns, note)


def _on_clock_of(day: DeliveryDay, other: DeliveryDay, values: Floats) -> Floats:
    """For each period of `day`, the mean of the other day's values over the same time on the clock."""
    if day.labels == other.labels:
        return values
    start, other_start = day.clock_minutes[:, None], other.clock_minutes[None, :]
    overlaps = (other_start < start + day.step_minutes) & (start < other_start + other.step_minutes)
    count = overlaps.sum(axis=1)
    return np.where(count > 0, overlaps @ values / np.maximum(count, 1), np.nan)


def _position(before: Result, after: Result) -> Figure:
    old, new = _schedule(before).position_mw, _schedule(after).position_mw
    days = before.case.delivery, after.case.delivery
    if days[0].labels == days[1].labels:
        return DayFigure(
            "Position", "MW", days[1], [Steps("Before", old, GREY, filled=True), Steps("After", new)]
        )
    edges = [hours_at_edges(day) for day in days]
    traces = [Staircase("Before", edges[0], old, GREY), Staircase("After", edges[1], new, BLUE)]
    return XYFigure("Position", Axis("Time since midnight", "h"), Axis("Position", "MW"), traces)
