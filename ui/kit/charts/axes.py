"""Axes: the market's clock, plain numbers and names."""

import html
import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QGraphicsSceneResizeEvent

from vppdesk.case import DeliveryDay
from vppdesk.core.wording import number, with_unit

_TICK_MINUTES = (5, 15, 30, 60, 120, 180, 360, 720)
_PIXELS_ACROSS = 58
_PIXELS_UP = 22
_PIXELS_A_DIGIT = 9
_MOST_TICKS = 9
_ROOM_BEYOND_THE_ENDS = 12

Ticks = list[tuple[float, str]]


def clock_ticks(day: DeliveryDay, low: float, high: float, pixels: float) -> Ticks:
    """Round times on the market's clock, placed by hours since midnight: a doubled hour shows twice."""
    needed = max(day.step_minutes, (high - low) * 60 * _PIXELS_ACROSS / max(pixels, 1))
    spacing = next((minutes for minutes in _TICK_MINUTES if minutes >= needed), _TICK_MINUTES[-1])
    clock = [*day.clock_minutes.tolist(), 24 * 60]
    ticks = [
        (edge * day.step_h, label)
        for edge, label in enumerate([*day.labels, "24:00"])
        if clock[edge] % spacing == 0 and (spacing <= 60 or not label.endswith("B"))
    ]
    return [(at, label) for at, label in ticks if low - 1e-9 <= at <= high + 1e-9]


def number_ticks(low: float, high: float, most: float) -> Ticks:
    if not high > low:
        return []
    needed = (high - low) / min(max(most, 2), _MOST_TICKS)
    decade = 10.0 ** math.floor(math.log10(needed))
    spacing = next(decade * step for step in (1, 2, 5, 10) if decade * step >= needed)
    places = np.arange(math.ceil(low / spacing), math.floor(high / spacing) + 1) * spacing
    return [(float(at), number(at, spacing)) for at in places]


class Scale(pg.AxisItem):  # type: ignore[misc]
    """Numbers, unless it is given a day or names."""

    _title = _short_title = ""

    def __init__(self, orientation: str) -> None:
        super().__init__(orientation)
        self._day: DeliveryDay | None = None
        self._names: Sequence[str] | None = None
        self._labels: dict[float, str] = {}
        self.enableAutoSIPrefix(False)
        self.setStyle(tickLength=0, tickTextOffset=6, hideOverlappingLabels=False, tickAlpha=255)

    def measure(self, day: DeliveryDay | None = None, names: Sequence[str] | None = None) -> None:
        self._day, self._names = day, names
        self.picture = None
        self.update()

    def entitle(self, name: str, unit: str) -> None:
        """Where the name would be cut off, the unit stands alone."""
        self._title, self._short_title = with_unit(name, unit) if name else unit, unit or name
        self._show_title()

    def resizeEvent(self, event: QGraphicsSceneResizeEvent | None = None) -> None:
        self._show_title()
        super().resizeEvent(event)

    def _show_title(self) -> None:
        if self.label is None:
            return
        room = self.size().height() if self.orientation == "left" else self.size().width()
        fits = QFontMetrics(self.label.font()).horizontalAdvance(self._title) <= room + _ROOM_BEYOND_THE_ENDS
        if (text := html.escape(self._title if fits else self._short_title)) != self.labelText:
            self.setLabel(text)

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[float, list[float]]]:
        low, high = sorted((low, high))
        if self._day:
            ticks = clock_ticks(self._day, low, high, pixels)
        elif self._names is not None:
            ticks = [(float(row), name) for row, name in enumerate(self._names)]
        else:
            widest = _PIXELS_A_DIGIT * max(len(number(low)), len(number(high)))
            room = _PIXELS_UP if self.orientation == "left" else max(_PIXELS_ACROSS, widest)
            ticks = number_ticks(low, high, pixels / room)
        self._labels = dict(ticks)
        return [(1.0, list(self._labels))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._labels[value] for value in values]

    def boundingRect(self) -> QRectF:
        """With room for the labels at both ends, which pyqtgraph would otherwise drop."""
        bounds: QRectF = super().boundingRect()
        return bounds.adjusted(-30, -10, 30, 10)
