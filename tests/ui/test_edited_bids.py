"""Bids that were edited by hand: asked about, kept with their run, and told apart from what was exported."""

import pytest
from PySide6.QtWidgets import QLabel
from vppdesk.ui.pages.bids.details import DetailsDialog

from tests.cases import BATTERY, document
from tests.ui.driving import choose_file, click, press, settle, type_in_cell
from vppdesk.case import save_case
from vppdesk.runs import RunStore

VOLUME = 3
WIND = document(
    renewables=[{"name": "Wind", "kind": "wind", "rated_mw": 3, "forecast": "wind"}],
    series={"wind": [2.04] * 24},
    price=[50] * 24,
    market={"rules": "nord-pool"},
)
ASKED = "The bids that you edited have not been exported."


@pytest.fixture
def rest(qtbot, window):
    return lambda: [settle(qtbot, window) for _ in range(2)]


@pytest.fixture
def page(window, rest, tmp_path, monkeypatch):
    save_case(WIND, tmp_path / "wind.vpp")
    window.filing.open(tmp_path / "wind.vpp")
    choose_file(monkeypatch, tmp_path / "bids.xlsx")
    press(window, "F5")
    rest()
    page = window.show_page("bids")
    rest()
    type_in_cell(page.energy, 5, VOLUME, "1\n")
    rest()
    return page


def open_newest_run(window, rest):
    runs = window.show_page("runs")
    rest()
    runs.runs.setFocus()
    press(window, "Return")
    rest()
    window.show_page("bids")
    rest()
    return runs


@pytest.mark.parametrize("keys", ["F5", "Ctrl+F5", "Ctrl+Shift+O", "Ctrl+Q"])
def test_nothing_takes_them_off_the_desk_without_a_question(page, window, desk, operator, rest, keys):
    press(window, "Ctrl+S")
    operator.answers = ["Cancel"]
    press(window, keys)
    rest()
    assert operator.read[-1].startswith(ASKED)
    assert window.isVisible() and page.energy.sheet.value(5, VOLUME) == 1


def test_a_detail_that_rounds_anew_asks_first(page, desk, operator):
    details = DetailsDialog(desk, page)
    limits = details.form.fields["limit_prices"].editor
    operator.answers = ["Cancel", "Change anyway"]
    limits.click()
    assert page.book.is_edited and not limits.isChecked()
    limits.click()
    assert not page.book.is_edited and desk.case.submission.limit_prices


def test_they_are_no_change_to_the_case(page, desk, window):
    assert not desk.is_modified and not window.isWindowModified()
    desk.edit(("name",), "Other", "name")
    assert desk.is_modified and window.isWindowModified()


def test_once_exported_they_need_no_question_until_they_change(page, desk, window, rest):
    press(window, "Ctrl+E")
    rest()
    assert not desk.has_unexported_edits and "Wrote" in window.status.message.text()
    assert "differ" not in page.notice.text
    type_in_cell(page.energy, 6, VOLUME, "1\n")
    assert desk.has_unexported_edits and window.status.message.text() == ""
    assert "They differ from the bids exported last." in page.notice.text


def test_their_run_brings_them_back(page, desk, window, rest):
    desk.edit(("submission", "limit_prices"), True, "limits")
    rest()
    page.energy.enter({(5, VOLUME): "0,5"}, "typing")
    page.energy.enter({(6, VOLUME): "1,5"}, "typing")
    rest()
    desk.open(document())
    runs = open_newest_run(window, rest)
    assert "edited" in [runs.sheet.value(0, column) for column in range(runs.sheet.columnCount())]
    assert [page.energy.sheet.value(row, VOLUME) for row in (4, 5, 6)] == [2, 0.5, 1.5]
    assert "edits that were kept" in page.notice.text
    assert desk.case.submission.limit_prices and not desk.is_stale

    click(page, "Drop edits")
    rest()
    shelf = RunStore().shelf()
    assert (len(shelf.runs), shelf.edited) == (1, set())


def test_after_a_restart_next_day_says_that_it_does_not_know_them(page, desk, window, rest):
    desk.open(WIND)
    press(window, "Ctrl+T")
    rest()
    assert any("do not reflect the edits" in text.text() for text in window.banners.findChildren(QLabel))


def test_damaged_edits_do_not_cost_the_run(page, desk, window, operator, rest):
    (kept,) = RunStore().folder.glob("*.edits.json")
    kept.write_text("{")
    desk.open(document())
    open_newest_run(window, rest)
    assert "without the edits" in operator.read[-1] and page.energy.sheet.value(5, VOLUME) == 2


def test_unchecked_edits_of_an_old_result_are_called_out_of_date(page, desk):
    desk.edit(("market", "price"), 60, "price")
    assert "out of date" in page.notice.text


@pytest.mark.parametrize("by_key", [True, False])
def test_check_leaves_the_cursor_in_the_table(page, window, rest, by_key):
    press(window, "F7") if by_key else click(page, "Check")
    rest()
    assert page.book.checked.may_be_exported and window.focusWidget() is page.energy


def test_bids_that_cannot_leave_show_no_profit(window, desk, rest):
    strategies = {"balancing": {"activation_probability": 0, "imbalance_premium": 0.5}}
    desk.open({**WIND, "batteries": [BATTERY], "strategies": strategies})
    press(window, "F5")
    rest()
    page = window.show_page("bids")
    rest()
    page.energy.enter({(5, VOLUME): "500"}, "typing")
    click(page, "Check")
    rest()
    assert "Export is blocked" in page.notice.text
    assert {reading.value for reading in page.tiles.readings} == {"–"}
