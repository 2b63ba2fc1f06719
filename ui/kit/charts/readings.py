"""What the crosshair reads from each trace."""

import numpy as np

from vppdesk.case import DeliveryDay
from vppdesk.core.arrays import Floats
from vppdesk.core.wording import amount, number
from vppdesk.report.elements.figure import BarFigure, DayFigure, Figure
from vppdesk.report.elements.traces import Band, DayTrace, Level, Line, Marks, Rule, Strands, XYTrace


def period_at(day: DeliveryDay, hours: float) -> int:
    return int(np.clip(hours // day.step_h, 0, day.periods - 1))


def read(figure: Figure, at: float) -> tuple[str, list[str]]:
    """The place in words and each trace's value, `at` hours into the day, at that x, or in that row."""
    if isinstance(figure, DayFigure):
        period = period_at(figure.day, at)
        start, end = (*figure.day.labels, "24:00")[period : period + 2]
        return f"{start}–{end}", [_in_period(trace, period) for trace in figure.traces]
    if isinstance(figure, BarFigure):
        row = round(at)
        if not 0 <= row < len(figure.categories):
            return "", ["–"] * len(figure.traces)
        return figure.categories[row], [number(bars.values[row]) for bars in figure.traces]
    return amount(at, figure.x.unit), [_at_x(trace, at) for trace in figure.traces]


def snapped(figure: Figure, at: float) -> float:
    """The middle of the period, or the nearest point of a figure that has only lines."""
    if isinstance(figure, DayFigure):
        return (period_at(figure.day, at) + 0.5) * figure.day.step_h
    lines = [trace.x for trace in figure.traces if isinstance(trace, Line)]
    if not lines or not all(isinstance(trace, Line | Rule) for trace in figure.traces):
        return at
    points = np.concatenate(lines)
    return float(points[_nearest(points, at)]) if np.isfinite(points).any() else at


def _in_period(trace: DayTrace, period: int) -> str:
    match trace:
        case Level():
            return f"{number(trace.values[period])} → {number(trace.values[period + 1])}"
        case Band():
            return f"{number(trace.low[period])} to {number(trace.high[period])}"
        case Strands():
            values = trace.values[:, period]
            return f"{number(values.min())} to {number(values.max())}" if values.size else "–"
        case Marks():
            return "yes" if trace.chosen[period] else "no"
        case Rule():
            return number(trace.value)
    return number(trace.values[period])


def _at_x(trace: XYTrace, x: float) -> str:
    if isinstance(trace, Rule):
        return number(trace.value)
    if isinstance(trace, Line):
        if not np.isfinite(trace.x).any():
            return "–"
        nearest = _nearest(trace.x, x)
        place = "" if trace.x[nearest] == x else f" at {number(trace.x[nearest])}"
        return number(trace.y[nearest]) + place
    step = int(np.searchsorted(trace.edges, x, side="right")) - 1
    return number(trace.values[step]) if 0 <= step < len(trace.values) else "–"


def _nearest(points: Floats, x: float) -> int:
    return int(np.nanargmin(np.abs(points - x)))
