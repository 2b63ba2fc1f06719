"""A scrolling column of charts. Those of a day share one time axis and one crosshair."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from vppdesk.report.elements.figure import DayFigure, Figure

from .canvas import Span
from .chart import Chart


class ChartStack(QScrollArea):
    period_chosen = Signal(int)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.figures: Sequence[Figure] = ()
        self._charts: list[Chart] = []
        self._drawn = 0
        self._span: Span | None = None
        self._chosen: int | None = None
        # One chart at a time, with a pause for painting and keys, so that a long column never stalls.
        self._timer = QTimer(self, singleShot=True, interval=2)
        self._timer.timeout.connect(self._draw_next)
        content = QWidget()
        self._column = QVBoxLayout(content)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(8)
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    @property
    def charts(self) -> list[Chart]:
        """Those drawn so far."""
        return self._charts[: self._drawn]

    def set_figures(self, figures: Sequence[Figure], empty_text: str = "") -> None:
        """The zoom is kept if the day is the same."""
        if _days(figures) != _days(self.figures):
            self._span = None
        self.figures, self._drawn = tuple(figures), 0
        for chart in self._charts[max(len(figures), 1) :]:
            chart.hide()
        if figures:
            self._timer.start()
        else:
            self._chart(0).set_figure(None, empty_text)
            self._chart(0).show()

    def make_ready(self, count: int) -> Iterator[Chart]:
        """Build charts ahead of their figures, one at each step."""
        return map(self._chart, range(count))

    def set_chosen_period(self, period: int | None) -> None:
        self._chosen = period
        for chart in self.charts:
            chart.set_chosen_period(period)

    def _draw_next(self) -> None:
        if self._drawn < len(self.figures):
            figure, chart = self.figures[self._drawn], self._chart(self._drawn)
            chart.set_figure(figure)
            chart.set_chosen_period(self._chosen)
            chart.show_span(self._span if isinstance(figure, DayFigure) else None)
            chart.show()
            self._drawn += 1
            self._line_up()
            self._timer.start()

    def _line_up(self) -> None:
        """Each hour stands under itself, however long one chart's numbers are."""
        canvases = [chart.canvas for chart in self._over_day()]
        for canvas in canvases:
            canvas.widen_axis(max(other.axis_width for other in canvases))

    def _chart(self, index: int) -> Chart:
        if index == len(self._charts):
            chart = Chart(roomy=True)
            chart.hide()
            chart.pointed.connect(self._point_at)
            chart.zoomed.connect(self._show_span)
            chart.period_chosen.connect(self.set_chosen_period)
            chart.period_chosen.connect(self.period_chosen)
            self._column.addWidget(chart, 1)
            self._charts.append(chart)
        return self._charts[index]

    def _point_at(self, hours: float | None) -> None:
        for chart in self._over_day():
            chart.point_at(hours)

    def _show_span(self, span: Span | None) -> None:
        self._span = span
        for chart in self._over_day():
            chart.show_span(span)

    def _over_day(self) -> list[Chart]:
        return [chart for chart in self.charts if isinstance(chart.figure, DayFigure)]


def _days(figures: Sequence[Figure]) -> set[object]:
    return {figure.day for figure in figures if isinstance(figure, DayFigure)}
