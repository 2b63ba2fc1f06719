"""The plot itself: axes, shapes, crosshair and zoom."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QWheelEvent

from vppdesk.core.wording import number
from vppdesk.report.elements.colours import BLUE, GREY
from vppdesk.report.elements.figure import BarFigure, DayFigure, Figure, XYFigure

from .axes import Scale
from .palette import ink, qcolor
from .shapes import Shapes

Span = tuple[float, float]

_SHORTEST_DRAG = 8
_LONGEST_CATEGORY = 200
_ROOM_FOR_LABELS = 0.18


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    """Drag to zoom, Ctrl and the wheel too, and double-click to go back. The wheel alone scrolls the page."""

    pointed = Signal(object)
    """Where the pointer is along the x axis (for bars: the row), or None once it has left."""
    clicked = Signal(float)
    zoomed = Signal(object)
    """The x span in view, or None when it is back at the start."""

    _figure: Figure | None = None

    def __init__(self) -> None:
        super().__init__()
        self._x_axis, self._y_axis = Scale("bottom"), Scale("left")
        self._view = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0)
        self._view.disableAutoRange()
        grid = pg.GraphicsLayout()
        grid.setContentsMargins(0, 8, 20, 0)
        grid.setSpacing(0)
        grid.addItem(self._y_axis, 0, 0)
        grid.addItem(self._view, 0, 1)
        grid.addItem(self._x_axis, 1, 1)
        self.setCentralItem(grid)
        for axis in self._x_axis, self._y_axis:
            axis.linkToView(self._view)
            axis.setZValue(-1000)
        self._crosshair = pg.InfiniteLine(angle=90)
        self._chosen, self._dragged = (pg.LinearRegionItem(movable=False, pen=pg.mkPen(None)) for _ in "12")
        for overlay in self._chosen, self._dragged, self._crosshair:
            overlay.setZValue(100)
            overlay.hide()
            self._view.addItem(overlay)
        self._chosen.setZValue(-10)  # Behind the traces, whose colours it would muddy.
        self._items: list[Any] = []
        self._home: tuple[Span, Span] = (0, 1), (0, 1)
        self._whole: Span = (0, 1)
        self._pressed: QPointF | None = None
        self.longest_number = ""
        self.axis_width = 0
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    @property
    def x_span(self) -> Span:
        low, high = self._view.viewRange()[0]
        return low, high

    def draw(self, figure: Figure) -> None:
        shapes = Shapes(figure, self.palette())
        for item in self._items:
            self._view.removeItem(item)
        self._figure, self._items = figure, shapes.items
        for item in self._items:
            self._view.addItem(item, ignoreBounds=True)
        values = shapes.x if isinstance(figure, BarFigure) else shapes.y
        largest = max(map(abs, values))
        self.longest_number = max(number(-largest), "−0.008888" if largest < 0.1 else "−0.08888", key=len)
        self._home = _first_view(figure, shapes)
        self._whole = _padded(shapes.x, 0.03) if isinstance(figure, XYFigure) else self._home[0]
        self._view.invertY(isinstance(figure, BarFigure))
        self._label_axes(figure)
        self._colour()
        self.show_span(None)

    def show_span(self, span: Span | None) -> None:
        self._view.setRange(xRange=span or self._home[0], yRange=self._home[1], padding=0)

    def widen_axis(self, width: int) -> None:
        """Until the next figure is drawn."""
        self._y_axis.setWidth(width)

    def show_crosshair(self, x: float | None) -> None:
        self._crosshair.setVisible(x is not None and not isinstance(self._figure, BarFigure))
        self._crosshair.setValue(x or 0.0)

    def show_chosen(self, span: Span | None) -> None:
        self._chosen.setVisible(span is not None)
        self._chosen.setRegion(span or (0, 0))

    def zoom_by(self, factor: float, around: float) -> None:
        low, high = self.x_span
        self._zoom_to(around + (low - around) * factor, around + (high - around) * factor)

    def zoom_back(self) -> None:
        self.show_span(None)
        self.zoomed.emit(None)

    def sizeHint(self) -> QSize:
        return QSize(400, self.minimumHeight())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position() if event.button() == Qt.MouseButton.LeftButton else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = self._point(event.position())
        self.pointed.emit(point.y() if isinstance(self._figure, BarFigure) else point.x())
        if self._pressed is not None and not isinstance(self._figure, BarFigure):
            self._dragged.setRegion((self._point(self._pressed).x(), point.x()))
            self._dragged.show()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        self._dragged.hide()
        if pressed is None:
            return
        start, end = self._point(pressed), self._point(event.position())
        if abs(event.position().x() - pressed.x()) < _SHORTEST_DRAG:
            self.clicked.emit(end.x())
            return
        self._zoom_to(*sorted((start.x(), end.x())))
        if (
            isinstance(self._figure, XYFigure)
            and abs(event.position().y() - pressed.y()) > 3 * _SHORTEST_DRAG
        ):
            self._view.setYRange(*sorted((start.y(), end.y())), padding=0)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.zoom_back()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.setAccepted(bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier))
        if event.isAccepted():
            self.zoom_by(0.8 ** (event.angleDelta().y() / 120), self._point(event.position()).x())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._figure:
            span = self.x_span
            self.draw(self._figure)
            self.show_span(span)
        super().changeEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed.emit(None)

    def _point(self, position: QPointF) -> QPointF:
        point: QPointF = self._view.mapSceneToView(self.mapToScene(position.toPoint()))
        return point

    def _zoom_to(self, low: float, high: float) -> None:
        first, last = self._whole
        span = max(low, first), min(high, last)
        shortest = self._figure.day.step_h if isinstance(self._figure, DayFigure) else (last - first) * 1e-6
        if isinstance(self._figure, BarFigure) or span[1] - span[0] < shortest:
            return
        self._view.setXRange(*span, padding=0)
        self.zoomed.emit(None if span == self._home[0] else span)

    def _label_axes(self, figure: Figure) -> None:
        metrics = self.fontMetrics()
        # A least width, so that most charts of a day line up their hours without being told.
        width = max(metrics.horizontalAdvance(text) for text in ("−0.08888", self.longest_number)) + 22
        names = None
        if isinstance(figure, DayFigure):
            across, up = ("", ""), ("", figure.unit)
        elif isinstance(figure, XYFigure):
            across, up = (figure.x.name, figure.x.unit), (figure.y.name, figure.y.unit)
        else:
            across, up = ("", figure.unit), ("", "")
            elide = Qt.TextElideMode.ElideMiddle
            names = [metrics.elidedText(name, elide, _LONGEST_CATEGORY) for name in figure.categories]
            width = max(map(metrics.horizontalAdvance, ["", *names])) + 14
        self._x_axis.measure(day=figure.day if isinstance(figure, DayFigure) else None)
        self._y_axis.measure(names=names)
        self.axis_width = width
        self._y_axis.setWidth(width)
        self._x_axis.setHeight(metrics.height() * (2 if any(across) else 1) + 10)
        for axis, label in (self._x_axis, across), (self._y_axis, up):
            axis.label.setFont(self.font())
            axis.entitle(*label)
            axis.setTickFont(self.font())
            axis.setGrid(False if axis is self._y_axis and names is not None else 255)

    def _colour(self) -> None:
        palette = self.palette()
        self.setBackground(ink(palette, 0))
        for axis in self._x_axis, self._y_axis:
            axis.setPen(ink(palette, 0.22 if axis is self._x_axis else 0))
            axis.setTickPen(ink(palette, 0.08))
            axis.setTextPen(ink(palette, 0.66))
        self._crosshair.setPen(ink(palette, 0.6))
        self._chosen.setBrush(qcolor(GREY, palette, 0.25))
        self._dragged.setBrush(qcolor(BLUE, palette, 0.22))


def _first_view(figure: Figure, shapes: Shapes) -> tuple[Span, Span]:
    if isinstance(figure, DayFigure):
        return (0, figure.day.minutes / 60), _padded(shapes.y, 0.06)
    if isinstance(figure, XYFigure):
        return figure.x.span or _padded(shapes.x, 0.03), figure.y.span or _padded(shapes.y, 0.06)
    low, high = _padded(shapes.x, 0.03)
    return (low, high + _ROOM_FOR_LABELS * (high - low)), (-0.6, len(figure.categories) - 0.4)


def _padded(span: Span, share: float) -> Span:
    margin = share * (span[1] - span[0])
    return span[0] - (margin if span[0] else margin / 4), span[1] + margin
