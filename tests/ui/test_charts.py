import datetime as dt

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QFileDialog
from vppdesk.ui.kit import theme
from vppdesk.ui.kit.charts import Chart, ChartStack
from vppdesk.ui.kit.charts.axes import Scale, clock_ticks
from vppdesk.ui.kit.charts.palette import qcolor

from vppdesk.case import DeliveryDay
from vppdesk.report.elements.colours import GREEN
from vppdesk.report.elements.figure import (
    Axis,
    Band,
    BarFigure,
    Bars,
    DayFigure,
    Histogram,
    Level,
    Line,
    Marks,
    Rule,
    Stacked,
    Staircase,
    Steps,
    Strands,
    XYFigure,
)

AUTUMN = DeliveryDay(dt.date(2025, 10, 26), "Europe/Berlin", 60)
SPRING = DeliveryDay(dt.date(2026, 3, 29), "Europe/Berlin", 60)
HOURS = np.arange(25.0)
PRICE = DayFigure("Price", "EUR/MWh", AUTUMN, [Steps("Forecast", 10 * HOURS)])
POWER = DayFigure("Power", "MW", AUTUMN, [Stacked("Wind", HOURS, GREEN), Level("Store", np.arange(26.0))])
LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def stack(qtbot):
    stack = ChartStack()
    qtbot.addWidget(stack)
    stack.resize(900, 700)
    stack.show()
    stack.set_figures([PRICE, POWER])
    qtbot.waitUntil(lambda: len(stack.charts) == 2)
    qtbot.wait(20)
    return stack


def at(chart, hours, height=0):
    view = chart.canvas.centralWidget.getItem(0, 1)
    return chart.canvas.mapFromScene(
        view.mapViewToScene(QPoint(0, height).toPointF() + hours * QPoint(1, 0).toPointF())
    )


def test_the_axis_shows_the_markets_clock_on_short_and_long_days():
    assert clock_ticks(AUTUMN, 1, 4, 900) == [(1, "01:00"), (2, "02:00 A"), (3, "02:00 B"), (4, "03:00")]
    assert clock_ticks(SPRING, 1, 3, 900) == [(1, "01:00"), (2, "03:00"), (3, "04:00")]
    assert clock_ticks(AUTUMN, 0, 25, 400)[-2:] == [(19, "18:00"), (25, "24:00")]


def test_one_crosshair_reads_every_chart(qtbot, stack):
    first, second = stack.charts
    qtbot.mouseMove(first.canvas.viewport(), at(first, 3.5))
    assert (first.legend.values, second.legend.values) == (["30"], ["3", "3 → 4"])


def test_a_drag_zooms_every_chart_and_a_double_click_goes_back(qtbot, stack):
    first, second = stack.charts
    qtbot.mousePress(first.canvas.viewport(), LEFT, pos=at(first, 6))
    qtbot.mouseRelease(first.canvas.viewport(), LEFT, pos=at(first, 12))
    assert second.canvas.x_span == pytest.approx((6, 12), abs=0.1)
    qtbot.mouseDClick(second.canvas.viewport(), LEFT)
    assert first.canvas.x_span == (0, 25)


def test_a_period_is_chosen_by_click_and_by_keyboard(qtbot, stack):
    chosen, chart = [], stack.charts[0]
    stack.period_chosen.connect(chosen.append)
    qtbot.mouseClick(chart.canvas.viewport(), LEFT, pos=at(chart, 23.5))
    for key in Qt.Key.Key_Right, Qt.Key.Key_Right, Qt.Key.Key_Left, Qt.Key.Key_Plus:
        qtbot.keyClick(chart, key)
    assert chosen == [23, 24, 24, 23]
    assert np.ptp(chart.canvas.x_span) == 12.5
    qtbot.keyClick(chart, Qt.Key.Key_Escape)
    assert chart.canvas.x_span == (0, 25)


def test_the_numbers_follow_the_figure(stack):
    chart = stack.charts[0]
    chart.numbers_button.click()
    assert [chart.numbers.value(3, column) for column in (0, 1)] == ["02:00 B", 30]
    chart.set_figure(POWER)
    assert chart.numbers.value(3, 1) == 3


def test_a_picture_is_copied_and_saved(stack, tmp_path, monkeypatch):
    chart = stack.charts[0]
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "price"), ""))
    chart.save_picture()
    chart.copy_picture()
    assert (
        QImage(tmp_path / "price.png").size() == QApplication.clipboard().image().size() == chart.size() * 2
    )


def test_a_change_of_theme_repaints_ground_and_traces(qtbot, stack):
    chart = stack.charts[1]
    for mode in "dark", "light":
        theme.apply(mode)
        qtbot.wait(20)
        image = chart.canvas.grab().toImage()
        assert image.pixelColor(2, 2).name() == theme.colours().surface
        assert image.pixelColor(at(chart, 20.5, 7)).hue() == pytest.approx(
            qcolor(GREEN, chart.palette()).hue(), abs=5
        )


@pytest.mark.parametrize("value", [0.0, np.nan, -1e12, 1e-12])
def test_empty_flat_and_unreadable_values_are_drawn_and_read(qtbot, value):
    day, edges, none = np.full(25, value), np.arange(26.0), np.zeros(0)
    over_day = [Steps("<b>", day, filled=True), Stacked("B", day), Band("C", day, day), Rule("D", value)]
    over_day += [Strands("E", np.tile(day, (70, 1))), Marks("F", day == 0), Level("G", edges * value)]
    across = [
        Line("A", day, day),
        Staircase("B", edges, day),
        Histogram("C", edges, day),
        Line("D", none, none),
    ]
    chart = Chart()
    qtbot.addWidget(chart)
    chart.show()
    for figure in (
        DayFigure("<img>", "<i>", AUTUMN, over_day),
        XYFigure("", Axis("<b>"), Axis(""), [*across, Staircase("E", np.zeros(1), none)]),
        XYFigure("", Axis(""), Axis(""), []),
        BarFigure("", "", ["<b>"], [Bars("A", day[:1])]),
        BarFigure("", "", [], []),
    ):
        chart.set_figure(figure)
        chart.point_at(3.0)
        chart.grab()
        assert len(chart.legend.values) == len(figure.traces)


def test_the_hours_line_up_however_long_the_numbers(qtbot, stack):
    dong = DayFigure("Price", "VND/MWh", AUTUMN, [Steps("Forecast", 1e7 * HOURS)])
    stack.set_figures([POWER, dong, POWER])
    qtbot.waitUntil(lambda: len(stack.charts) == 3)
    qtbot.wait(20)
    assert len({chart.canvas._view.geometry().left() for chart in stack.charts}) == 1


def test_an_axis_too_short_for_its_name_keeps_its_unit(qtbot):
    chart, name = Chart(), "The mean profit of the worst days of all"
    qtbot.addWidget(chart)
    steps = Staircase("Profit", np.array([0.0, 1.0]), np.array([5.0]))
    chart.set_figure(XYFigure("Profit", Axis("Weight", ""), Axis(name, "EUR"), [steps]))
    chart.show()
    for height, title in ((700, f"{name} (EUR)"), (200, "EUR")):
        chart.resize(600, height)
        qtbot.wait(20)
        labels = [item.labelText for item in chart.canvas.scene().items() if isinstance(item, Scale)]
        assert sorted(labels) == sorted([title, "Weight"])
