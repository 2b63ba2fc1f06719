"""Whole jobs through the window, with the real solver, real files and the workbook read back."""

import datetime as dt
import multiprocessing

import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from vppdesk.ui.pages.import_dialog.dialog import ImportDialog
from vppdesk.ui.shell.solve_command import progress_line

from tests.cases import BATTERY, SHARED, document, needs_shared
from tests.ui.driving import choose_file, click, column, press, settle, type_in_cell, type_in_field
from vppdesk.case import read_document, save_case
from vppdesk.core.monitor import Progress
from vppdesk.examples import FIRST_EXAMPLE
from vppdesk.schedule.result import Settings

# A battery of 1 MW and 2 MWh without losses buys in the two cheap hours and sells in the two dear ones.
LOSSLESS = {
    **BATTERY,
    "initial_mwh": 0,
    "charge_efficiency": 1,
    "discharge_efficiency": 1,
    "wear_per_mwh": 0.1,
}


def two_peaks(hours, cheap, dear):
    return [10 if hour in cheap else 90 if hour in dear else 50 for hour in range(hours)]


def solve(qtbot, window):
    press(window, "F5")
    settle(qtbot, window)
    assert window.desk.result.is_sound
    return window.desk.result.schedule


def export(qtbot, window, monkeypatch, path):
    choose_file(monkeypatch, path)
    press(window, "Ctrl+E")
    qtbot.waitUntil(path.exists, timeout=120_000)
    settle(qtbot, window)


def take_import(qtbot, window):
    dialog = window.findChild(ImportDialog)
    qtbot.waitUntil(dialog.import_button.isEnabled, timeout=60_000)
    click(dialog, "Import")


def go_to_day(window, day):
    press(window, "Ctrl+G")
    QTest.keyClicks(line := QApplication.activePopupWidget().focusWidget(), day)
    QTest.keyClick(line, Qt.Key.Key_Return)


@needs_shared
def test_a_days_bids_from_a_real_price_file(window, desk, operator, qtbot, monkeypatch, tmp_path):
    click(window, FIRST_EXAMPLE.title)
    go_to_day(window, "2025-10-26")
    forecasts = window.show_page("forecasts")
    forecasts.reveal(("series", "price"))
    choose_file(monkeypatch, SHARED / "data" / "entsoe_prices_15min_FI_2025.csv")
    click(forecasts, "Import…")
    take_import(qtbot, window)
    prices = desk.case.series["price"]
    assert (len(prices), prices[0], prices[-1], round(sum(prices), 2)) == (100, 3.0, 4.68, 684.24)
    click(forecasts, "They hold for this day too")
    portfolio = window.show_page("portfolio")
    portfolio.tabs.setCurrentIndex(1)
    type_in_cell(portfolio.views["batteries"], 0, "Name", "=1+1\t12,5\n")
    type_in_cell(window.show_page("contracts").view, 0, "Reserve", "2\n")
    type_in_field(window.show_page("scenarios").form.fields["keep"], "2")
    type_in_field(window.show_page("strategy").settings.fields["gap"], "2")

    schedule = solve(qtbot, window)
    assert (window.page_key, window.status.freshness.text()) == ("results", "Results are up to date")
    assert desk.result.case.batteries[0].charge_mw == 12.5
    assert sorted(set(schedule.contract_mw)) == [0, 2, 3]
    export(qtbot, window, monkeypatch, path := tmp_path / "bids.xlsx")

    assert column(path, "Bids", "Volume (MW)") == pytest.approx(schedule.position_mw.tolist(), abs=1e-5)
    assert column(path, "Bids", "Start (local)")[8:16:4] == ["02:00 A", "02:00 B"]
    cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
    named = [cell for cell in cells if str(cell.value).startswith("=1+1")]
    assert {cell.data_type for cell in named} == {"s"}


def test_the_daily_routine_takes_five_shortcuts(window, desk, operator, qtbot, monkeypatch, tmp_path):
    def write_prices(day, prices):
        start = dt.datetime.fromisoformat(f"{day}T00:00+02:00")
        rows = (
            f"{(start + dt.timedelta(hours=hour)).isoformat()},{price}\n" for hour, price in enumerate(prices)
        )
        (tmp_path / f"prices_{day}.csv").write_text("time,price (EUR/MWh)\n" + "".join(rows))
        return tmp_path / f"prices_{day}.csv"

    unit = {"name": "Unit", "max_mw": 2, "min_mw": 2, "cost_per_mwh": 70}
    yesterday = document(
        price=[0] * 24, batteries=[{**LOSSLESS, "final_mwh": 1}], generators=[unit], day="2026-10-24"
    )
    save_case(yesterday, tmp_path / "plant.vpp")
    window.filing.open(tmp_path / "plant.vpp")
    window.show_page("forecasts")
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(write_prices("2026-10-24", two_peaks(24, (3, 4), (22, 23))))])
    no_keys = Qt.KeyboardModifier.NoModifier
    window.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, dropped, Qt.MouseButton.LeftButton, no_keys)
    )
    take_import(qtbot, window)
    solve(qtbot, window)
    press(window, "Ctrl+S")
    desk.open(document())
    write_prices("2026-10-25", prices := two_peaks(25, (2, 3), (19, 20)))

    for shortcut in ("Ctrl+Shift+O", "Ctrl+T", "Ctrl+R"):
        press(window, shortcut)
        settle(qtbot, window)
    case = desk.case
    assert (str(case.day), list(case.series["price"]), desk.review.problems) == ("2026-10-25", prices, ())
    assert (case.batteries[0].initial_mwh, case.generators[0].initial_mw) == (1, 2)
    assert case.generators[0].initial_state_h == 2
    solve(qtbot, window)
    export(qtbot, window, monkeypatch, path := tmp_path / "bids.xlsx")

    volumes = column(path, "Bids", "Volume (MW)")
    assert (len(volumes), volumes[2:4], volumes[19:21]) == (25, [-1, -1], [3, 3])
    assert operator.read == []


def test_an_edit_marks_the_result_and_undo_unmarks_it_and_causes_lead_to_their_cell(window, desk, qtbot):
    desk.open(document(price=two_peaks(24, (3, 4), (19, 20)), batteries=[LOSSLESS]))
    assert solve(qtbot, window).expected_profit == pytest.approx(2 * 80 - 4 * 0.1)
    desk.edit(("batteries", 0), {**LOSSLESS, "charge_mw": 0.01, "final_mwh": 2}, "")
    assert window.status.freshness.text() == "Results are out of date"
    press(window, "Ctrl+Z")
    assert not desk.is_stale
    press(window, "Ctrl+Y")
    press(window, "F5")
    settle(qtbot, window)
    assert desk.result.status == "infeasible"
    assert "Battery" in str(window.problems.problems[0])
    press(window, "F8")
    assert window.focusWidget() is window.page("portfolio").views["batteries"]


@pytest.fixture
def long_solve(window, desk):
    hard = read_document(FIRST_EXAMPLE.path)
    desk.open({**hard, "uncertainty": {**hard["uncertainty"], "keep": 8}})
    desk.settings = Settings(gap=0)
    press(window, "Ctrl+F5")
    assert desk.runner.is_busy


def test_stop_keeps_the_best_schedule_found(window, desk, long_solve, qtbot):
    qtbot.waitUntil(lambda: "best so far" in window.status.message.text(), timeout=180_000)
    press(window, "Shift+F5")
    settle(qtbot, window)
    assert (desk.result.status, desk.result.is_sound) == ("feasible", True)


def test_closing_during_a_solve_leaves_no_process(window, operator, qtbot, request):
    others = set(multiprocessing.active_children())
    request.getfixturevalue("long_solve")
    qtbot.waitUntil(lambda: bool(set(multiprocessing.active_children()) - others), timeout=60_000)
    operator.answers = ["Stop and close"]
    assert window.close()
    assert set(multiprocessing.active_children()) <= others


def test_the_result_of_a_case_that_was_closed_is_dropped(window, desk, long_solve, qtbot):
    desk.open(document(batteries=[BATTERY]))
    settle(qtbot, window)
    assert desk.result is None


def test_the_progress_line():
    line = progress_line(6.2, Progress(6, "", best=296, bound=299), "USD")
    assert line == "Solving, 6 s · best so far 296 USD · at most 3 USD more possible"
