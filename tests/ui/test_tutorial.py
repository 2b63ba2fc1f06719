"""Follows docs/guide/tutorial.md step by step. With --renew-pictures it also takes the manual's pictures."""

import datetime as dt

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from vppdesk.ui.pages.history.dialog import HistoryDialog
from vppdesk.ui.pages.import_dialog.dialog import ImportDialog

from tests.manual import operator_files as files
from tests.manual.operator_files import TODAY, TOMORROW
from tests.manual.pages import ROOT
from tests.ui.driving import activate, click, press, type_keys
from tests.ui.test_actions import Hands

TUTORIAL = ROOT / "docs" / "guide" / "tutorial.md"


@pytest.fixture
def photograph(request, qtbot):
    def take(widget, name):
        if request.config.getoption("--renew-pictures"):
            qtbot.wait(1500)  # Charts are drawn one at a time.
            widget.grab().save(str(ROOT / "docs" / "images" / f"{name}.png"))

    return take


def button(parent, text):
    """Presses it, if the tutorial calls it by that name."""
    assert f"**{text}**" in TUTORIAL.read_text(encoding="utf-8")
    click(parent, text)


def test_the_tutorial_leads_to_bids_set_points_and_the_next_bids(
    window, desk, operator, qtbot, monkeypatch, tmp_path, photograph
):
    do = Hands(window, qtbot, monkeypatch)
    do.set_clock(TODAY, 7)
    window.set_theme("light")
    prices, solar = files.this_morning(tmp_path)

    def describe_the_plant(dialog):
        do(QTest.keyClicks, dialog.market.zone, "Germ")
        sizes = {
            ("Solar park", "rated_mw"): "8",
            ("Battery", "discharge_mw"): "5",
            ("Battery", "capacity_mwh"): "10",
        }
        for field, size in sizes.items():
            activate(dialog)
            dialog.plant.fields[field].editor.setFocus()
            do(type_keys, dialog, size + "\t")
        photograph(dialog, "new-case")
        do(button, dialog, "Create the case")

    def import_the_column(picture=None):
        dialog = next(dialog for dialog in window.findChildren(ImportDialog) if dialog.isVisible())
        qtbot.waitUntil(lambda: dialog.is_settled, timeout=60_000)
        if picture:
            photograph(dialog, picture)
        do(button, dialog, "Import")

    do.in_new_case(describe_the_plant)
    do(button, window, "New case…")
    do(press, window, "Ctrl+S", file=tmp_path / "plant.vpp")

    do(button, window, "Forecast from history…", file=prices)
    photograph(window.findChild(HistoryDialog), "history")
    do(button, window.findChild(HistoryDialog), "Use it")
    do(button, window, "Import solar…", file=solar)
    import_the_column("import")

    do(button, window, "Solve")
    photograph(window, "results")
    do(press, window, "Ctrl+8")
    photograph(window, "bids")
    do(button, window, "Export bids", file=tmp_path / "bids.xlsx")
    assert (desk.result.case.day, desk.review.problems) == (TOMORROW, ())
    assert (tmp_path / "bids.xlsx").exists()

    do.set_clock(TODAY, 11)
    page = window.page("bids")
    last = page.tabs.tabRect(page.tabs.count() - 1).center()
    do(QTest.mouseClick, page.tabs, Qt.MouseButton.LeftButton, pos=last)
    do(button, page, "Import the prices…", file=files.publish_prices(tmp_path, TOMORROW))
    import_the_column()
    photograph(window, "set-points")
    do(button, page, "Export set-points…", file=tmp_path / "set-points.xlsx")
    assert np.dot(desk.case.cleared.price, desk.case.cleared.position_mw) / 4 > 2000
    assert (tmp_path / "set-points.xlsx").exists()

    day_after = TOMORROW + dt.timedelta(days=1)
    do.set_clock(TOMORROW, 7)
    files.publish_solar(tmp_path, day_after)
    do(button, window, "Prepare tomorrow")
    photograph(window, "next-morning")
    do(button, window, "Export bids", file=tmp_path / "next-bids.xlsx")
    assert desk.result.case.series["solar"] == pytest.approx(files.solar_of(day_after), abs=0.01)
    assert (desk.result.case.day, operator.read) == (day_after, [])
    assert (tmp_path / "next-bids.xlsx").exists()
