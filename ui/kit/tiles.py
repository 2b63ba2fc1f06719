"""A row of figures, each on a tile."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QVBoxLayout, QWidget

from .charts.caption import Caption
from .text import tooltip
from .widgets import label

_POINTS = (15, 13, 12, 11, 10, 9)
"""The largest that fits is taken. Sums in dong or rupiah need a smaller one."""
_AROUND_THE_TEXT = 32


@dataclass(frozen=True)
class Reading:
    label: str
    value: str
    unit: str = ""
    tone: str = ""
    tip: str = ""


class Tiles(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.readings: list[Reading] = []
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(8)
        self._tiles: list[QFrame] = []
        self._points = _POINTS[0]
        self.setMinimumWidth(1)  # The figures give way to the window, not the window to them.

    def set_readings(self, shown: list[Reading]) -> None:
        for tile in self._tiles:
            tile.hide()
            tile.deleteLater()
        self.readings = shown
        self._points = self._points_that_fit()
        self._tiles = [_tile(reading, self._value_font(self._points)) for reading in shown]
        for reading, tile in zip(shown, self._tiles, strict=True):
            width = max(self.fontMetrics().horizontalAdvance(reading.label) + 24, tile.sizeHint().width(), 90)
            self._row.addWidget(tile, width)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._points_that_fit() != self._points:
            self.set_readings(self.readings)

    def _points_that_fit(self) -> int:
        plain = self.fontMetrics().horizontalAdvance
        room = self.width() - sum(plain(reading.unit) + _AROUND_THE_TEXT for reading in self.readings)
        values = "".join(reading.value for reading in self.readings)
        fitting = (
            points
            for points in _POINTS
            if QFontMetrics(self._value_font(points)).horizontalAdvance(values) <= room
        )
        return next(fitting, _POINTS[-1])

    def _value_font(self, points: int) -> QFont:
        font = QFont(self.font())
        font.setPointSize(points)
        font.setWeight(QFont.Weight.DemiBold)
        return font


def _tile(reading: Reading, font: QFont) -> QFrame:
    tile = QFrame()
    tile.setProperty("role", "notice-error" if reading.tone == "error" else "card")
    tile.setAccessibleName(f"{reading.label}: {reading.value} {reading.unit}")
    tile.setToolTip(tooltip(reading.tip or reading.label))
    name, value, unit = Caption(muted=True), label(reading.value, reading.tone), label(reading.unit, "muted")
    name.setText(reading.label)
    value.setFont(font)
    unit.setContentsMargins(0, 0, 0, 3)
    row = QHBoxLayout()
    row.setSpacing(4)
    row.addWidget(value)
    row.addWidget(unit, 1, Qt.AlignmentFlag.AlignBottom)
    column = QVBoxLayout(tile)
    column.setContentsMargins(11, 7, 6, 5)
    column.setSpacing(0)
    column.addWidget(name)
    column.addLayout(row)
    return tile
