"""What the window has to say can be read whole, and the most important first."""

import pytest
from PySide6.QtWidgets import QLabel
from vppdesk.ui.kit import theme
from vppdesk.ui.kit.dialogs import MessageBox
from vppdesk.ui.kit.short_list import ShortList
from vppdesk.ui.shell.window import Window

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
    bids.tabs.setCurrentIndex(2)
    click(bids, "Enter the result…")
    assert window.focusWidget() is window.page("forecasts").auction.view


@pytest.mark.parametrize("words", range(4, 30, 3))
def test_a_questions_headline_is_never_clipped(qtbot, words):
    theme.apply("light")
    box = MessageBox(None, MessageBox.Icon.Question, "Save " * words, "Otherwise they are lost.")
    qtbot.addWidget(box)
    box.show()
    headline = box.findChild(QLabel, "qt_msgbox_label")
    if headline.wordWrap():
        assert headline.height() >= headline.heightForWidth(headline.width())
    else:
        assert headline.width() >= headline.sizeHint().width()


def test_the_first_window_fits_a_small_screen_with_its_title_bar(qtbot, desk):
    window = Window(desk)
    qtbot.addWidget(window)
    room = window.screen().availableSize()
    assert window.isMaximized()
    assert window.minimumWidth() < room.width() and window.height() <= room.height() - 30
