"""A sweep's points, as JSON, a table and charts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.wording import counted
from vppdesk.report.elements.colours import nth_colour
from vppdesk.report.elements.figure import Axis, BarFigure, Bars, DayFigure, Figure, Line, Steps, XYFigure
from vppdesk.report.elements.headline import Headline
from vppdesk.report.elements.table import Table, TableColumn
from vppdesk.studies.findings import Findings, numbers, texts
from vppdesk.studies.sweeps.levers import Value, value_text

PROFITS = {"objective": "Objective", "expected_profit": "Expected profit", "cvar": "Bad days' profit, CVaR"}
"""The measures that every sweep has, whether or not a point was solved."""
_MOST_POSITIONS_DRAWN = 12


@dataclass(frozen=True)
class Varied:
    key: str
    label: str
    unit: str
    values: tuple[Value, ...]

    @property
    def is_numeric(self) -> bool:
        return all(isinstance(value, int | float) and not isinstance(value, bool) for value in self.values)


@dataclass(frozen=True)
class SweepPoint:
    values: tuple[Value, ...]
    status: str
    """A solve's status, or `bad-input`, `audit-failed` or `stopped`."""
    headlines: tuple[Headline, ...] = ()
    bound: float | None = None
    message: str = ""
    position_mw: Floats | None = field(default=None, compare=False)
    """The day-ahead bid."""

    @cached_property
    def measures(self) -> Mapping[str, float]:
        return {each.key: float(each.value) for each in self.headlines if each.value is not None}


@dataclass(frozen=True, eq=False)
class Sweep:
    case: Case
    varied: tuple[Varied, ...]
    points: tuple[SweepPoint, ...]
    """Every combination. The second input changes fastest."""

    @property
    def is_complete(self) -> bool:
        return all(point.status != "stopped" for point in self.points)

    def measured(self, name: str) -> Floats:
        """By point; NaN where there is no schedule."""
        return np.array([point.measures.get(name, np.nan) for point in self.points])

    def to_json(self) -> dict[str, Any]:
        keys, names = [varied.key for varied in self.varied], self._names()
        rows = [
            {
                "values": dict(zip(keys, point.values, strict=True)),
                "status": point.status,
                **{name: point.measures.get(name) for name in names},
                "bound": point.bound,
                "message": point.message,
                "position_mw": None if point.position_mw is None else point.position_mw.tolist(),
            }
            for point in self.points
        ]
        return {"currency": self.case.market.currency, "vary": keys, "rows": rows}

    def findings(self) -> Findings:
        names = self._names()
        for name in ("objective", "cvar"):
            if np.allclose(self.measured(name), self.measured("expected_profit"), 1e-9, 1e-9, equal_nan=True):
                names.remove(name)
        columns = [self._input_column(index) for index in range(len(self.varied))]
        columns.append(texts("Status", (point.status for point in self.points)))
        columns += [TableColumn(*self._axis(name), self.measured(name)) for name in names]
        if any(point.message for point in self.points):
            columns.append(texts("Why", (point.message for point in self.points)))
        notes = []
        if unproven := sum(point.status == "feasible" for point in self.points):
            notes.append(
                f"{counted(unproven, 'point is', 'points are')} not proven optimal, "
                "so small differences may be noise."
            )
        figures = [self._figure(name) for name in names if name == "expected_profit" or self._moves(name)]
        if self.varied[0].key.endswith("risk_weight"):
            figures = [self._frontier(), *figures[1:]]
        figures += self._positions()
        title = f"{self.case.name}: a sweep of {' and '.join(varied.label for varied in self.varied)}"
        return Findings(title=title, notes=notes, tables=[Table("Points", columns)], figures=figures)

    def _names(self) -> list[str]:
        return list(dict.fromkeys([*PROFITS, *(name for point in self.points for name in point.measures)]))

    def _moves(self, name: str) -> bool:
        found = self.measured(name)[np.isfinite(self.measured(name))]
        return len(found) > 1 and not np.allclose(found, found[0], rtol=1e-6, atol=1e-9)

    def _axis(self, name: str) -> tuple[str, str]:
        """Where the strategy is varied, one key may go by several labels."""
        found = {
            each.label: each.unit for point in self.points for each in point.headlines if each.key == name
        }
        unit = next(iter(found.values()), "¤").replace("¤", self.case.market.currency)
        return " / ".join(found) or PROFITS[name], unit

    def _input_column(self, index: int) -> TableColumn:
        varied = self.varied[index]
        values: list[Any] = [point.values[index] for point in self.points]
        if varied.is_numeric:
            return numbers(varied.label, varied.unit, values)
        return texts(varied.label, map(value_text, values))

    def _lines(self, name: str) -> Sequence[tuple[str, Floats]]:
        """The measure along the first input, for each value of the second."""
        grid = self.measured(name).reshape(len(self.varied[0].values), -1).T
        if len(self.varied) == 1:
            return [(self._axis(name)[0], grid[0])]
        second = self.varied[1]
        return list(
            zip((f"{second.label}: {value_text(value)}" for value in second.values), grid, strict=True)
        )

    def _figure(self, name: str) -> Figure:
        first, (label, unit), lines = self.varied[0], self._axis(name), self._lines(name)
        if not first.is_numeric:
            bars = [Bars(title, values, nth_colour(index)) for index, (title, values) in enumerate(lines)]
            return BarFigure(label, unit, [value_text(value) for value in first.values], bars)
        across = np.array(first.values, dtype=float)
        order = np.argsort(across)
        traces = [
            Line(title, across[order], values[order], nth_colour(index), markers=True)
            for index, (title, values) in enumerate(lines)
        ]
        return XYFigure(label, Axis(first.label, first.unit), Axis(label, unit), traces)

    def _frontier(self) -> Figure:
        pairs = zip(self._lines("cvar"), self._lines("expected_profit"), strict=True)
        traces = [
            Line(title, tail, mean, nth_colour(index), markers=True)
            for index, ((_, tail), (title, mean)) in enumerate(pairs)
        ]
        axes = Axis(*self._axis("cvar")), Axis(*self._axis("expected_profit"))
        return XYFigure("Expected profit against risk", *axes, traces)

    def _positions(self) -> list[Figure]:
        traces = [
            Steps(", ".join(map(value_text, point.values)), point.position_mw, nth_colour(index))
            for index, point in enumerate(self.points)
            if point.position_mw is not None
        ]
        title = f"Position, by {' and '.join(varied.label for varied in self.varied)}"
        return [DayFigure(title, "MW", self.case.delivery, traces)] * (
            1 < len(traces) <= _MOST_POSITIONS_DRAWN
        )
