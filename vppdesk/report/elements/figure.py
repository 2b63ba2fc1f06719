"""Charts as plain descriptions. Each can give its numbers as a table; the window draws them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from vppdesk.case import DeliveryDay
from vppdesk.core.arrays import Floats
from vppdesk.report.elements.colours import Colour
from vppdesk.report.elements.table import Table, TableColumn, day_table
from vppdesk.report.elements.traces import (
    Band,
    Bars,
    DayTrace,
    Histogram,
    Level,
    Line,
    Marks,
    Rule,
    Stacked,
    Staircase,
    Steps,
    Strands,
    XYTrace,
)

__all__ = [
    "Axis",
    "Band",
    "BarFigure",
    "Bars",
    "DayFigure",
    "Figure",
    "Histogram",
    "Level",
    "Line",
    "Marks",
    "Rule",
    "Stacked",
    "Staircase",
    "Steps",
    "Strands",
    "XYFigure",
    "hours_at_edges",
]

_MOST_DRAWN_SINGLY = 10


@dataclass(frozen=True, eq=False)
class DayFigure:
    """Values of one unit over the delivery day."""

    title: str
    unit: str
    day: DeliveryDay
    traces: Sequence[DayTrace]
    note: str = ""

    def table(self) -> Table:
        columns = [column for trace in self.traces for column in self._columns(trace)]
        return day_table(self.title, self.day, columns, self.note)

    def uncrowded(self) -> "DayFigure":
        """What is drawn: with more assets than the eye can tell apart, the largest groups are summed."""
        groups: dict[object, list[Stacked | Level]] = {}
        for trace in self.traces:
            if isinstance(trace, Stacked | Level) and trace.group:
                groups.setdefault((type(trace), trace.group), []).append(trace)
        traces, count = list(self.traces), sum(map(len, groups.values()))
        for members in sorted(groups.values(), key=len, reverse=True):
            if count > _MOST_DRAWN_SINGLY and len(members) > 1:
                count -= len(members) - 1
                summed = set(members[1:])
                traces = [
                    _sum(members) if each is members[0] else each for each in traces if each not in summed
                ]
        return replace(self, traces=traces)

    def _columns(self, trace: DayTrace) -> Iterator[TableColumn]:
        match trace:
            case Steps() | Stacked():
                yield TableColumn(trace.name, self.unit, trace.values)
            case Level():
                yield TableColumn(f"{trace.name}, at the end", self.unit, trace.values[1:])
            case Band():
                yield TableColumn(f"{trace.name}, low", self.unit, trace.low)
                yield TableColumn(f"{trace.name}, high", self.unit, trace.high)
            case Strands():
                for count, values in enumerate(trace.values, 1):
                    yield TableColumn(f"{trace.name} {count}", self.unit, values)
            case Marks():
                yield TableColumn(trace.name, "", ["yes" if marked else "" for marked in trace.chosen])
            case Rule():
                yield TableColumn(trace.name, self.unit, np.full(self.day.periods, float(trace.value)))


def hours_at_edges(day: DeliveryDay) -> Floats:
    """Hours since midnight at each period's start, and at the day's end."""
    return np.linspace(0, day.minutes / 60, day.periods + 1, dtype=np.float64)


def _sum(members: list[Stacked | Level]) -> Stacked | Level:
    first, total = members[0], np.sum([member.values for member in members], axis=0)
    return replace(
        first, name=f"{first.group} ({len(members)})", values=total, colour=Colour(first.colour.hue)
    )


@dataclass(frozen=True)
class Axis:
    name: str
    unit: str = ""
    span: tuple[float, float] | None = None
    """What is in view at first, such as the crossing of two long curves. None: everything."""


@dataclass(frozen=True, eq=False)
class XYFigure:
    title: str
    x: Axis
    y: Axis
    traces: Sequence[XYTrace]
    note: str = ""

    def table(self) -> Table:
        """Each trace's values, after its x values unless the trace before it has the same."""
        columns: list[TableColumn] = []
        earlier: list[TableColumn] = []
        for trace in self.traces:
            if isinstance(trace, Rule):
                unit = (self.x if trace.vertical else self.y).unit
                columns.append(TableColumn(trace.name, unit, np.array([trace.value], dtype=float)))
                continue
            across = self._x_columns(trace)
            if [part.cells() for part in across] != [part.cells() for part in earlier]:
                columns += across
            earlier = across
            values = trace.y if isinstance(trace, Line) else trace.values
            columns.append(TableColumn(trace.name, self.y.unit, values))
        return Table(self.title, columns, self.note)

    def _x_columns(self, trace: Line | Staircase | Histogram) -> list[TableColumn]:
        if isinstance(trace, Line):
            return [TableColumn(self.x.name, self.x.unit, trace.x)]
        return [
            TableColumn(f"{self.x.name} from", self.x.unit, trace.edges[:-1]),
            TableColumn(f"{self.x.name} to", self.x.unit, trace.edges[1:]),
        ]


@dataclass(frozen=True, eq=False)
class BarFigure:
    """Level bars, a row for each category, so that long names can be read."""

    title: str
    unit: str
    categories: Sequence[str]
    traces: Sequence[Bars]
    note: str = ""

    def table(self) -> Table:
        columns = [TableColumn(bars.name, self.unit, bars.values) for bars in self.traces]
        return Table(self.title, [TableColumn("Name", "", self.categories), *columns], self.note)


Figure: TypeAlias = DayFigure | XYFigure | BarFigure
