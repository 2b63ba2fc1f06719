"""Tomorrow starts from the newest plan for today."""

from zoneinfo import ZoneInfo

import pytest

from tests.cases import document
from tests.ui.driving import choose_file, click, press, settle
from vppdesk.runs import RunStore

VOLUME = 3
PLANT = document(generators=[{"name": "Engine", "max_mw": 4, "cost_per_mwh": 10}], price=[50] * 24)


@pytest.fixture
def rest(qtbot, window):
    return lambda: [settle(qtbot, window) for _ in range(2)]


@pytest.fixture
def page(window, desk, rest):
    desk.open(PLANT)
    press(window, "F5")
    rest()
    page = window.show_page("bids")
    rest()
    return page


def test_from_the_edited_bids_that_were_exported(page, window, desk, rest, monkeypatch, tmp_path):
    choose_file(monkeypatch, tmp_path / "bids.xlsx")
    page.energy.enter({(23, VOLUME): "1"}, "typing")
    press(window, "Ctrl+E")
    rest()
    press(window, "Ctrl+T")
    assert desk.case.generators[0].initial_mw == pytest.approx(1)
    assert "the edited bids" in window.banners.notices["day"].text


@pytest.mark.parametrize("reopened", ["case", "run"])
def test_from_the_edits_as_exported_after_a_restart(
    page, window, desk, rest, monkeypatch, tmp_path, reopened
):
    choose_file(monkeypatch, tmp_path / "bids.xlsx")
    page.energy.enter({(23, VOLUME): "1"}, "typing")
    press(window, "Ctrl+E")
    rest()
    page.energy.enter({(23, VOLUME): "3"}, "an edit that never left")
    desk.open(PLANT)
    if reopened == "run":
        runs = window.show_page("runs")
        rest()
        click(runs, "Open this run")
        rest()
    press(window, "Ctrl+T")
    rest()
    assert desk.case.generators[0].initial_mw == pytest.approx(1)
    assert "the edited bids" in window.banners.notices["day"].text


def test_from_the_dispatch_after_the_auction(page, window, desk, rest):
    desk.edit(("cleared",), {"price": [50] * 24, "position_mw": [2] * 24}, "result")
    assert not desk.is_stale
    page.tabs.setCurrentIndex(3)
    click(page, "Dispatch")
    rest()
    press(window, "Ctrl+T")
    assert desk.case.generators[0].initial_mw == pytest.approx(2)
    assert "after the auction" in window.banners.notices["day"].text


def test_a_kept_run_is_named_by_the_markets_clock(window, desk, rest):
    far_away = {**PLANT, "timezone": "Asia/Kathmandu"}
    desk.open(far_away)
    press(window, "F5")
    rest()
    desk.open(far_away)
    press(window, "Ctrl+T")
    rest()
    kept_at = RunStore().shelf().runs[0].kept_at
    assert f"{kept_at.astimezone(ZoneInfo('Asia/Kathmandu')):%H:%M}" in window.banners.notices["day"].text
