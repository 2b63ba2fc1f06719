import datetime as dt

import numpy as np
import pytest

from tests.cases import BATTERY, case
from vppdesk.case import DeliveryDay
from vppdesk.core.wording import number
from vppdesk.report.asset import asset_colours
from vppdesk.report.elements.figure import (
    Axis,
    Band,
    DayFigure,
    Level,
    Line,
    Stacked,
    Staircase,
    Steps,
    XYFigure,
)
from vppdesk.report.profit import distribution_figure

AUTUMN = DeliveryDay(dt.date(2025, 10, 26), "Europe/Berlin", 60)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (12345.6, "12\u00a0346"),
        (100, "100"),
        (-1.5, "−1.5"),
        (-1e-9, "0"),
        (0.00125, "0.00125"),
        (np.nan, "–"),
    ],
)
def test_numbers_read_plainly(value, text):
    assert number(value) == text


def test_a_day_figure_gives_a_row_for_each_period_of_a_25_hour_day():
    hours = np.arange(25.0)
    traces = [
        Steps("A", np.where(hours == 3, np.nan, hours)),
        Level("B", np.arange(26.0)),
        Band("C", hours, 2 * hours),
    ]
    table = DayFigure("Title", "MW", AUTUMN, traces).table()
    assert table.headers == ["Start", "A (MW)", "B, at the end (MW)", "C, low (MW)", "C, high (MW)"]
    assert table.rows()[2:4] == [["02:00 A", 2, 3, 2, 4], ["02:00 B", None, 4, 3, 6]]


def test_a_crowded_figure_is_drawn_by_group_but_keeps_every_number():
    layers = [Stacked(f"W{n}", np.ones(25), group="Wind") for n in range(500)]
    figure = DayFigure(
        "Title", "MW", AUTUMN, [*layers, *(Stacked(name, np.ones(25), group="Loads") for name in "AB")]
    )
    assert [(trace.name, trace.values[0]) for trace in figure.uncrowded().traces] == [
        ("Wind (500)", 500),
        ("A", 1),
        ("B", 1),
    ]
    assert len(figure.table().columns) == 503


def test_lines_share_their_x_column_and_a_staircase_brings_its_own():
    x = np.array([1.0, 2.0])
    traces = [Line("A", x, 2 * x), Line("B", x, 3 * x), Staircase("C", x, np.array([7.0]))]
    table = XYFigure("Title", Axis("Size", "MW"), Axis("Profit", "EUR"), traces).table()
    assert table.rows() == [[1, 2, 3, 1, 2, 7], [2, 4, 6, None, None, None]]


def test_the_distribution_shows_the_tail_as_a_part_of_the_whole():
    figure = distribution_figure(np.array([-10.0, 0, 30]), np.array([0.05, 0.45, 0.5]), 0.9, "EUR")
    whole, tail, mean, tail_mean = figure.traces
    assert whole.values[whole.values > 0] == pytest.approx([5, 45, 50])
    assert tail.values[tail.values > 0] == pytest.approx([5, 5])
    assert (mean.value, tail_mean.value) == pytest.approx((14.5, -5))


def test_an_asset_keeps_its_colour_when_another_kind_is_added():
    batteries = [BATTERY, {**BATTERY, "name": "Second"}]
    alone = asset_colours(case(batteries=batteries))
    beside = asset_colours(case(batteries=batteries, loads=[{"name": "Town", "forecast": 1}]))
    assert alone.items() < beside.items()
    assert len(set(beside.values())) == 3
