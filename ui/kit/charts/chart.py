"""One figure on a card: its title, legend and plot, and the numbers behind it."""

from collections.abc import Callable
from functools import cached_property

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QGuiApplication, QImage, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QStackedLayout, QToolButton, QVBoxLayout, QWidget

from vppdesk.report.elements.figure import BarFigure, DayFigure, Figure, Stacked

from ..tables import ArraySheet, SheetView
from ..text import tr
from .canvas import Canvas, Span
from .caption import Caption
from .legend import Legend
from .palette import ink
from .picture import ask_and_save, picture_of
from .readings import period_at, read, snapped

_SMALLEST_HEIGHT = 90
_PLOT_HEIGHT = 120
_STACKED_HEIGHT = 180
_NUMBERS_HEIGHT = 240
_BAR_HEIGHT = 14


class Chart(QWidget):
    """With the focus, ← and → move along the day, + and − zoom, and Esc goes back."""

    period_chosen = Signal(int)
    pointed = Signal(object)
    """Hours into the day, or None. Only a figure of a day sends this and `zoomed`."""
    zoomed = Signal(object)

    def __init__(self, parent: QWidget | None = None, *, roomy: bool = False) -> None:
        """A roomy chart insists on a good height. That suits a place that scrolls."""
        super().__init__(parent)
        self._is_roomy = roomy
        self.figure: Figure | None = None
        self._drawn: Figure | None = None
        self._chosen: int | None = None
        self.numbers = ArraySheet()
        self._numbers_view: SheetView | None = None
        self._title, self._place = Caption(bold=True), Caption(muted=True, elided=False)
        self._note, self._empty = Caption(muted=True, wrapped=True), Caption(muted=True, wrapped=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.legend = Legend()
        self._body = QStackedLayout()
        self._back = self._button(tr("Reset zoom"), lambda: self.canvas.zoom_back())
        self.numbers_button = self._button(tr("Numbers"), self._show_body)
        self.numbers_button.setCheckable(True)
        self._picture_button = self._button(tr("Picture"), self._offer_picture)
        self._lay_out()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.set_figure(None)

    @cached_property
    def canvas(self) -> Canvas:
        """Made when it is first needed, since it is most of the cost of building a page."""
        canvas = Canvas()
        canvas.pointed.connect(self._on_pointed)
        canvas.clicked.connect(self._on_clicked)
        canvas.zoomed.connect(self._on_zoomed)
        self._body.addWidget(canvas)
        return canvas

    def set_figure(self, figure: Figure | None, empty_text: str = "") -> None:
        self.figure = figure
        self._drawn = figure.uncrowded() if isinstance(figure, DayFigure) else figure
        self._empty.setText(empty_text)
        self._title.setText(figure.title if figure else "")
        self._note.setText(figure.note if figure else "")
        self._note.setVisible(bool(figure and figure.note))
        self.setAccessibleName(figure.title if figure else empty_text)
        for button in self.numbers_button, self._picture_button:
            button.setVisible(figure is not None)
        self._draw()
        self._show_body()

    def set_chosen_period(self, period: int | None) -> None:
        self._chosen = period
        if self.figure:
            self.canvas.show_chosen(self._chosen_span())
        self.point_at(None)

    def point_at(self, at: float | None) -> None:
        """Put the crosshair there and read every trace. With None, read the chosen period, if any."""
        figure, chosen = self._drawn, self._chosen_span()
        place, values = "", list[str]()
        if figure and at is not None:
            at = snapped(figure, at)
            place, values = read(figure, at)
        elif figure and chosen:
            place, values = read(figure, sum(chosen) / 2)
        elif isinstance(figure, DayFigure):
            place = tr("{zone} time").format(zone=figure.day.timezone)
        self._place.setText(place)
        self.legend.set_values(values)
        if figure:
            self.canvas.show_crosshair(at)

    def show_span(self, span: Span | None) -> None:
        self.canvas.show_span(span)
        self._back.setVisible(span is not None)

    def picture(self) -> QImage:
        buttons = [button for button in self.findChildren(QToolButton) if not button.isHidden()]
        for button in buttons:
            button.hide()
        image = picture_of(self)
        for button in buttons:
            button.show()
        return image

    def copy_picture(self) -> None:
        QGuiApplication.clipboard().setImage(self.picture())

    def save_picture(self) -> None:
        ask_and_save(self, self.picture(), self.accessibleName())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        moves: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
        zooms: dict[int, float] = {Qt.Key.Key_Plus: 0.5, Qt.Key.Key_Minus: 2}
        day = self.figure.day if isinstance(self.figure, DayFigure) else None
        if event.key() in moves and day:
            period = 0 if self._chosen is None else self._chosen + moves[event.key()]
            self._on_clicked((period + 0.5) * day.step_h)
        elif event.key() in zooms:
            self.canvas.zoom_by(zooms[event.key()], sum(self._chosen_span() or self.canvas.x_span) / 2)
        elif event.key() == Qt.Key.Key_Escape and not self._back.isHidden():
            self.canvas.zoom_back()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(ink(self.palette(), 0.4 if self.hasFocus() else 0.13))
            painter.setBrush(ink(self.palette(), 0))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 8, 8)

    def _button(self, text: str, action: Callable[[], None]) -> QToolButton:
        button = QToolButton(self)
        button.setText(text)
        button.setAutoRaise(True)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.clicked.connect(action)
        return button

    def _lay_out(self) -> None:
        head = QHBoxLayout()
        head.setSpacing(6)
        head.addWidget(self._title, 1)
        for widget in self._place, self._back, self.numbers_button, self._picture_button:
            head.addWidget(widget)
        column = QVBoxLayout(self)
        column.setContentsMargins(12, 6, 6, 6)
        column.setSpacing(1)
        column.addLayout(head)
        column.addWidget(self._note)
        column.addWidget(self.legend)
        column.addLayout(self._body, 1)
        self._body.addWidget(self._empty)

    def _draw(self) -> None:
        figure = self._drawn
        if figure:
            self.canvas.draw(figure)
            self.canvas.setMinimumHeight(_least_height(figure, self._is_roomy))
        self.legend.set_traces(figure.traces if figure else (), self.canvas.longest_number if figure else "")
        self._back.hide()
        self.set_chosen_period(self._chosen)

    def _chosen_span(self) -> Span | None:
        figure, period = self.figure, self._chosen
        if isinstance(figure, DayFigure) and period is not None and 0 <= period < figure.day.periods:
            return period * figure.day.step_h, (period + 1) * figure.day.step_h
        return None

    def _show_body(self) -> None:
        shows_numbers = self.figure is not None and self.numbers_button.isChecked()
        self.numbers.show(self.figure.table() if self.figure and shows_numbers else None)
        if shows_numbers and self._numbers_view is None:
            self._numbers_view = SheetView(self.numbers, tr("The chart's numbers"))
            self._body.addWidget(self._numbers_view)
        if self._numbers_view:
            self._numbers_view.setMinimumHeight(_NUMBERS_HEIGHT if shows_numbers and self._is_roomy else 0)
        plot = self.canvas if self.figure else self._empty
        self._body.setCurrentWidget(self._numbers_view if self._numbers_view and shows_numbers else plot)
        self.legend.setVisible(not shows_numbers)

    def _offer_picture(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(tr("&Copy picture"), self.copy_picture)
        menu.addAction(tr("&Save picture…"), self.save_picture)
        menu.popup(self._picture_button.mapToGlobal(self._picture_button.rect().bottomLeft()))

    def _on_pointed(self, at: float | None) -> None:
        self.point_at(at)
        if isinstance(self.figure, DayFigure):
            self.pointed.emit(at)

    def _on_clicked(self, at: float) -> None:
        self.setFocus()
        if isinstance(self.figure, DayFigure):
            self.set_chosen_period(period_at(self.figure.day, at))
            self.period_chosen.emit(self._chosen)

    def _on_zoomed(self, span: Span | None) -> None:
        self._back.setVisible(span is not None)
        if isinstance(self.figure, DayFigure):
            self.zoomed.emit(span)


def _least_height(figure: Figure, is_roomy: bool) -> int:
    if isinstance(figure, BarFigure):
        return 50 + len(figure.categories) * (10 + _BAR_HEIGHT * len(figure.traces))
    if not is_roomy:
        return _SMALLEST_HEIGHT
    is_plain = isinstance(figure, DayFigure) and not any(
        isinstance(trace, Stacked) for trace in figure.traces
    )
    return _PLOT_HEIGHT if is_plain else _STACKED_HEIGHT
