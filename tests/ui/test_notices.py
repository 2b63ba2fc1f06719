"""What the window has to say can be read whole, and the most important first."""

import pytest
from vppdesk.ui.kit.short_list import ShortList

from tests.cases import BATTERY, document
from tests.ui.driving import click, press, settle


@pytest.mark.parametrize("faults", [1, 2, 4])
def test_a_few_problems_need_no_scrolling(qtbot, window, desk, faults):
    desk.open(document(batteries=[{**BATTERY, "name": f"B{at}", "charge_mw": -1} for at in range(faults)]))
    qtbot.wait(20)
    assert (window.problems.list.count(), window.problems.list.verticalScrollBar().maximum()) == (faults, 0)


def test_a_note_that_wraps_does_not_hide_the_next(qtbot):
    notes = ShortList("remarks", "Notes")
    qtbot.addWidget(notes)
    notes.addItems(["word " * 30, "The last note."])
    notes.resize(3000, 10)
    notes.fit()
    notes.show()
    on_one_line = notes.height()
    notes.resize(notes.fontMetrics().horizontalAdvance("word " * 20), on_one_line)
    qtbot.wait(20)
    assert notes.height() > on_one_line and notes.verticalScrollBar().maximum() == 0


def test_results_name_old_inputs_first_and_no_keys_of_the_file(qtbot, window, desk):
    market = {"rules": "nord-pool", "price_floor": -9999}
    old = {"series": {"price": [50] * 24}, "series_days": {"price": "2026-06-14"}}
    desk.open(document(price="price", batteries=[BATTERY], market=market, **old))
    press(window, "F5")
    settle(qtbot, window)
    alert = window.show_page("results").alerts.warnings
    assert "still holds the values for 2026-06-14" in alert.text
    alert.list(alert.messages[1:])
    assert "Price floor: " in alert.text


def test_entering_the_auctions_result_starts_in_its_table(window, desk):
    desk.open(document(batteries=[BATTERY], cleared={"price": [50] * 24, "position_mw": [0] * 24}))
    bids = window.show_page("bids")
    bids.tabs.setCurrentIndex(3)
    click(bids, "Enter the result…")
    assert window.focusWidget() is window.page("forecasts").auction.view
