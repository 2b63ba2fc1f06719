"""The legend. It stands above the plot, so it hides nothing, and it shows what the crosshair reads."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from vppdesk.report.elements.traces import (
    Band,
    Bars,
    Histogram,
    Level,
    Line,
    Marks,
    Rule,
    Stacked,
    Strands,
    Trace,
)

from .palette import ink, qcolor
from .shapes import WASH

_SWATCH = 22
_LONGEST_NAME = 240
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._traces: Sequence[Trace] = ()
        self._places: list[QRectF] = []
        self._number_width = 0
        self.values: Sequence[str] = ()

    def set_traces(self, traces: Sequence[Trace], longest_number: str) -> None:
        """Room is kept for each value, so that nothing jumps as the crosshair moves."""
        self._traces, self.values = traces, ()
        self._number_width = self.fontMetrics().horizontalAdvance(longest_number)
        self._flow()

    def set_values(self, values: Sequence[str]) -> None:
        self.values = values
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(0, round(self._places[-1].bottom()) if self._places else 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._flow()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for index, (trace, place) in enumerate(zip(self._traces, self._places, strict=True)):
                self._paint_swatch(painter, trace, QPointF(place.left() + 8, place.center().y()))
                name = self._name(trace)
                painter.setPen(ink(self.palette(), 0.72))
                painter.drawText(place.adjusted(_SWATCH, 0, 0, 0), _LEFT, name)
                if self.values:
                    indent = _SWATCH + self.fontMetrics().horizontalAdvance(name) + 6
                    painter.setPen(ink(self.palette()))
                    flags = _LEFT | Qt.TextFlag.TextDontClip
                    painter.drawText(place.adjusted(indent, 0, 0, 0), flags, self.values[index])

    def _flow(self) -> None:
        metrics = self.fontMetrics()
        height = metrics.height() + 2
        x = y = 0
        self._places = []
        for trace in self._traces:
            is_pair = isinstance(trace, Band | Strands | Level | Line)
            room = 2 * self._number_width + 14 if is_pair else self._number_width
            width = _SWATCH + metrics.horizontalAdvance(self._name(trace)) + room + 14
            if x and x + width > self.width():
                x, y = 0, y + height
            self._places.append(QRectF(x, y, width, height))
            x += width
        self.updateGeometry()
        self.update()

    def _name(self, trace: Trace) -> str:
        return self.fontMetrics().elidedText(trace.name, Qt.TextElideMode.ElideMiddle, _LONGEST_NAME)

    def _paint_swatch(self, painter: QPainter, trace: Trace, centre: QPointF) -> None:
        is_wash = isinstance(trace, Band | Marks)
        # In a fan each band lies on those before it, and so looks darker.
        earlier = self._traces[: self._traces.index(trace)] if isinstance(trace, Band) else ()
        layers = 1 + sum(isinstance(other, Band) and other.colour == trace.colour for other in earlier)
        colour = qcolor(trace.colour, self.palette(), 1 - (1 - 1.3 * WASH) ** layers if is_wash else 1)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        if is_wash or isinstance(trace, Stacked | Histogram | Bars):
            painter.drawRoundedRect(QRectF(centre.x() - 6, centre.y() - 6, 12, 12), 3, 3)
        elif isinstance(trace, Line) and not trace.joined:
            painter.drawEllipse(centre, 4, 4)
        else:
            pen = QPen(colour, 1.2 if isinstance(trace, Rule | Strands) else 2.4, c=Qt.PenCapStyle.FlatCap)
            if isinstance(trace, Rule) or getattr(trace, "dashed", False):
                pen.setDashPattern([4 / pen.widthF(), 2 / pen.widthF()])
            painter.setPen(pen)
            painter.drawLine(centre - QPointF(8, 0), centre + QPointF(8, 0))
