"""From a figure's traces to the items that pyqtgraph draws, and the room that they need."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette, QPen
from PySide6.QtWidgets import QGraphicsPathItem

from vppdesk.core.arrays import Floats
from vppdesk.core.wording import number
from vppdesk.report.elements.colours import Colour
from vppdesk.report.elements.figure import BarFigure, DayFigure, Figure, XYFigure, hours_at_edges
from vppdesk.report.elements.traces import (
    Band,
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

from .palette import ink, qcolor

WASH = 0.2
"""The opacity of a band, a mark, and the area under a line."""
_MOST_STRANDS = 60
_MOST_LABELLED_BARS = 40
_MOST_SMOOTHED_POINTS = 2000


class Shapes:
    """`items` draw the figure. `x` and `y` are the lowest and highest values in it."""

    def __init__(self, figure: Figure, palette: QPalette) -> None:
        self._palette = palette
        self._xs: list[Floats] = []
        self._ys: list[Floats] = []
        if isinstance(figure, DayFigure):
            self._edges = hours_at_edges(figure.day)
            self._above, self._below = np.zeros((2, figure.day.periods))
            self.items = [item for trace in figure.traces for item in self._over_day(trace)]
        elif isinstance(figure, XYFigure):
            self.items = [self._across(trace) for trace in figure.traces]
        else:
            self.items = list(self._bars(figure))
        self.x, self.y = _extent(self._xs), _extent(self._ys)

    def _over_day(self, trace: DayTrace) -> Iterator[Any]:
        match trace:
            case Steps() | Level():
                is_level = isinstance(trace, Level)
                x, y = (self._edges, trace.values) if is_level else _stairs(self._edges, trace.values)
                if trace.filled:
                    yield self._area(x, np.zeros_like(y), y, trace.colour, WASH)
                yield self._line(x, y, trace.colour, dashed=trace.dashed, smooth=is_level)
            case Stacked():
                values = np.nan_to_num(trace.values)
                for base, part in (self._above, values.clip(min=0)), (self._below, values.clip(max=0)):
                    yield self._between(base, base + part, trace.colour, 0.9)
                    base += part
            case Band():
                yield self._between(trace.low, trace.high, trace.colour, WASH)
            case Strands():
                yield from self._strands(trace)
            case Marks():
                for start, end in np.flatnonzero(np.diff(np.r_[0, trace.chosen, 0])).reshape(-1, 2):
                    brush = qcolor(trace.colour, self._palette, WASH)
                    span = self._edges[start], self._edges[end]
                    yield pg.LinearRegionItem(span, brush=brush, pen=pg.mkPen(None), movable=False)
            case Rule():
                yield self._rule(trace)

    def _strands(self, trace: Strands) -> Iterator[Any]:
        """Beyond a few dozen, lines are a blur and slow to draw: show their range and the first of them."""
        if len(trace.values) > _MOST_STRANDS:
            yield self._between(trace.values.min(axis=0), trace.values.max(axis=0), trace.colour, WASH)
        lines = [_stairs(self._edges, values) for values in trace.values[:_MOST_STRANDS]]
        if lines:
            x, y = (np.concatenate([np.r_[line[axis], np.nan] for line in lines]) for axis in (0, 1))
            self._ys.append(y)
            yield pg.PlotCurveItem(x, y, pen=qcolor(trace.colour, self._palette, 0.45), connect="finite")

    def _across(self, trace: XYTrace) -> Any:
        match trace:
            case Line():
                self._cover(trace.x, trace.y)
                return pg.PlotDataItem(
                    trace.x,
                    trace.y,
                    pen=self._pen(trace.colour, trace.dashed) if trace.joined else None,
                    symbol="o" if trace.markers or not trace.joined else None,
                    symbolSize=8 if trace.joined else 10,
                    symbolBrush=qcolor(trace.colour, self._palette),
                    symbolPen=ink(self._palette, 0),
                    antialias=len(trace.x) <= _MOST_SMOOTHED_POINTS,
                    connect="finite",
                )
            case Staircase():
                return self._line(*_stairs(trace.edges, trace.values), trace.colour, dashed=trace.dashed)
            case Histogram():
                return self._histogram(trace)
            case Rule():
                return self._rule(trace)

    def _bars(self, figure: BarFigure) -> Iterator[Any]:
        thickness = 0.7 / max(len(figure.traces), 1)
        for index, bars in enumerate(figure.traces):
            top = np.arange(len(figure.categories)) - 0.35 + index * thickness
            values = np.nan_to_num(bars.values)
            self._xs.append(np.r_[0, values])
            for rows, colour in (values > 0, bars.colour), (values < 0, bars.negative_colour or bars.colour):
                if rows.any():
                    yield self._boxes(
                        0 * values[rows], values[rows], top[rows], top[rows] + thickness, colour
                    )
            for value, y in zip(bars.values[:_MOST_LABELLED_BARS], top + thickness / 2, strict=False):
                text = pg.TextItem(number(value), ink(self._palette, 0.72), anchor=(0, 0.5))
                text.setPos(float(np.nan_to_num(value).clip(min=0)), y)
                yield text

    def _histogram(self, trace: Histogram) -> Any:
        """Outlined in its own colour, so that a rare bad day still shows."""
        heights, gaps = np.nan_to_num(trace.values), 0.06 * np.diff(trace.edges)
        self._cover(trace.edges, np.r_[0, heights])
        bins = np.array([trace.edges[:-1] + gaps, trace.edges[1:] - gaps, 0 * heights, heights])
        left, right, bottom, top = bins[:, heights > 0] if heights.any() else bins
        boxes = self._boxes(left, right, bottom, top, trace.colour)
        boxes.setOpts(pen=self._pen(trace.colour, False))
        return boxes

    def _boxes(self, x0: Floats, x1: Floats, y0: Floats, y1: Floats, colour: Colour) -> Any:
        brush = qcolor(colour, self._palette, 0.9)
        return pg.BarGraphItem(x0=x0, x1=x1, y0=y0, y1=y1, brush=brush, pen=ink(self._palette, 0))

    def _rule(self, rule: Rule) -> Any:
        (self._xs if rule.vertical else self._ys).append(np.array([rule.value], dtype=float))
        line = pg.InfiniteLine(angle=90 if rule.vertical else 0, pen=self._pen(rule.colour, True, 1))
        line.setVisible(bool(np.isfinite(rule.value)))
        line.setValue(float(np.nan_to_num(rule.value)))
        return line

    def _line(self, x: Floats, y: Floats, colour: Colour, *, dashed: bool, smooth: bool = False) -> Any:
        self._cover(x, y)
        return pg.PlotCurveItem(x, y, pen=self._pen(colour, dashed), antialias=smooth, connect="finite")

    def _between(self, low: Floats, high: Floats, colour: Colour, opacity: float) -> QGraphicsPathItem:
        return self._area(*_stairs(self._edges, low), np.repeat(high, 2), colour, opacity)

    def _area(
        self, x: Floats, low: Floats, high: Floats, colour: Colour, opacity: float
    ) -> QGraphicsPathItem:
        known = np.isfinite(low) & np.isfinite(high)
        self._cover(x, np.r_[low[known], high[known]])
        outline = np.r_[np.where(known, high, 0), np.where(known, low, 0)[::-1]]
        area = QGraphicsPathItem(pg.arrayToQPath(np.r_[x, x[::-1]], outline))
        area.setPen(QPen(Qt.PenStyle.NoPen))
        area.setBrush(qcolor(colour, self._palette, opacity))
        return area

    def _pen(self, colour: Colour, dashed: bool, width: float = 2) -> QPen:
        pen = QPen(qcolor(colour, self._palette), width)
        pen.setCosmetic(True)
        if dashed:
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
            pen.setDashPattern([5 / width, 4 / width])
        return pen

    def _cover(self, x: Floats, y: Floats) -> None:
        self._xs.append(x)
        self._ys.append(y)


def _stairs(edges: Floats, values: Floats) -> tuple[Floats, Floats]:
    return np.repeat(edges, 2)[1:-1].astype(float), np.repeat(values, 2).astype(float)


def _extent(arrays: list[Floats]) -> tuple[float, float]:
    values = np.concatenate([np.zeros(0), *arrays])
    values = values[np.isfinite(values)]
    if not values.size:
        return 0.0, 1.0
    low, high = float(values.min()), float(values.max())
    # A flat line, or a solver's rounding noise around one, must not be magnified to fill the chart.
    if high - low <= 1e-7 * max(1.0, abs(high)):
        return (0.0, 1.0) if abs(high) < 1e-7 else (min(0.0, 1.25 * low), max(0.0, 1.25 * high))
    return low, high
