import pytest
from PySide6.QtWidgets import QInputDialog
from vppdesk.ui.pages.bids.export_command import export_bids

from tests.strategies.test_blocks import wavy
from tests.ui.driving import choose_file, click, column, settle
from vppdesk.engine.solve import solve


def test_a_profile_is_dropped_and_the_accepted_one_picked(
    window, desk, qtbot, operator, monkeypatch, tmp_path
):
    subject = wavy(12, 3)
    desk.open(subject.to_document())
    desk.show_result(solve(subject))
    page = window.show_page("bids")
    settle(qtbot, window)
    settle(qtbot, window)
    table = page.profiles.table
    assert (table.isVisible(), table.rowCount()) == (True, 3)
    page.tabs.setCurrentIndex(0)
    desk.solved.emit(desk.result)
    qtbot.waitUntil(table.isVisible)

    table.setCurrentCell(1, 0)
    click(page, "Drop this profile")
    qtbot.waitUntil(lambda: table.rowCount() == 2)
    assert sum(float(table.item(row, 1).text()) for row in range(2)) == pytest.approx(100, abs=0.1)
    choose_file(monkeypatch, tmp_path / "bids.xlsx")
    export_bids(desk, window)
    qtbot.waitUntil(lambda: page.book.exported is not None, timeout=60_000)
    assert column(tmp_path / "bids.xlsx", "Blocks", "Profile") == [1, 1, 3, 3]

    monkeypatch.setattr(QInputDialog, "getItem", lambda *_, **__: ("Profile 3", True))
    operator.answers = ["Use the series"]
    page.after_auction.work_out()
    buy, sell = page.book.exported.blocks[2:]
    assert desk.document["cleared"]["position_mw"] == pytest.approx(buy.mw + sell.mw)
