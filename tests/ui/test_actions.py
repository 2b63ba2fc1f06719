"""How many actions the morning takes. One is a click, a shortcut or a filled field, with its file picker."""

import datetime as dt
import shutil

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from vppdesk.ui.pages.history.dialog import HistoryDialog
from vppdesk.ui.pages.import_dialog.dialog import ImportDialog
from vppdesk.ui.shell.frame import gate
from vppdesk.ui.shell.new_case.dialog import NewCaseDialog

from tests.cases import BATTERY, document
from tests.ui.driving import choose_file, click, column, paste, press, settle, type_in_cell
from vppdesk.case import save_case
from vppdesk.readers.into_case.refresh import refresh

TODAY = dt.date(2025, 6, 10)
"""Its prices are the last that are known. Products then lasted an hour."""
TOMORROW = TODAY + dt.timedelta(days=1)


def prices_of(day):
    noise = np.random.default_rng(day.toordinal()).normal(0, 4, 24)
    return (70 + 50 * np.cos((np.arange(24) - 20) * np.pi / 7.5) + noise).round(2)


def publish(folder, day, stamp="%Y-%m-%dT%H:%M+02:00"):
    start = dt.datetime.combine(day, dt.time())
    rows = (f"{start + dt.timedelta(hours=at):{stamp}},{price}\n" for at, price in enumerate(prices_of(day)))
    folder.mkdir(exist_ok=True)
    (folder / f"prices_{day}.csv").write_text("time,price (EUR/MWh)\n" + "".join(rows))
    return folder / f"prices_{day}.csv"


class Hands:
    """Does what an operator does, waits for the window after each action, and counts."""

    def __init__(self, window, qtbot, monkeypatch):
        self.window, self._qtbot, self._monkeypatch = window, qtbot, monkeypatch
        self.count = 0

    def __call__(self, action, *arguments, file=None, **keywords):
        if file:
            choose_file(self._monkeypatch, file)
        action(*arguments, **keywords)
        self.count += 1
        self.wait()

    def wait(self):
        for _ in range(3):  # One job's end starts the next.
            settle(self._qtbot, self.window)

    def set_clock(self, day, hour):
        self._monkeypatch.setattr(gate, "now", lambda: dt.datetime.combine(day, dt.time(hour), dt.UTC))

    def in_new_case(self, fill_in):
        def run(dialog):
            dialog.show()
            fill_in(dialog)
            return dialog.result()

        self._monkeypatch.setattr(NewCaseDialog, "exec", run)


@pytest.fixture
def do(window, qtbot, monkeypatch):
    hands = Hands(window, qtbot, monkeypatch)
    hands.set_clock(TODAY, 8)
    return hands


@pytest.fixture
def folder(tmp_path):
    for back in range(16):
        publish(tmp_path / "prices", TODAY - dt.timedelta(days=back))
    return tmp_path / "prices"


@pytest.fixture
def saved(window, folder, tmp_path):
    """Today's case, made yesterday, at the top of the start page."""
    options, market = {"activation_probability": 0, "imbalance_premium": 0.5}, {"rules": "nord-pool"}
    case = document("balancing", options, price=[], batteries=[BATTERY], day=str(TODAY), market=market)
    case |= {"sources": [{"series": "price", "into": "history", "file": "prices"}], "learning": {"keep": 2}}
    save_case(refresh(case, tmp_path).document, tmp_path / "plant.vpp")
    window.filing.open(tmp_path / "plant.vpp")
    return tmp_path / "plant.vpp"


def banner(window):
    return window.banners.notices["preparation"].text


def test_a_first_case_goes_from_the_start_page_to_bids_in_ten_actions(window, desk, operator, do, folder):
    def fill_in(dialog):
        do(QTest.keyClicks, dialog.market.zone, "Germ")
        do(QTest.keyClicks, dialog.plant.fields["Battery", "discharge_mw"].editor, "2,5")
        do(QTest.keyClicks, dialog.plant.fields["Battery", "capacity_mwh"].editor, "5")
        do(click, dialog, "Create the case")

    do.in_new_case(fill_in)
    do(click, window, "New case…")
    assert [problem.location for problem in desk.review.problems] == [("series", "price")]
    assert (desk.draft.timezone, window.toolbar.strategy.currentText()) == (
        "Europe/Berlin",
        "Plain day-ahead bidding",
    )
    do(click, window, "Forecast from history…", file=folder / f"prices_{TODAY}.csv")
    dialog = window.findChild(HistoryDialog)
    assert "the forecast of 'price' was off by" in dialog.notice.text
    do(click, dialog, "Use it")
    do(click, window, "Solve")
    do(click, window, "Export bids", file=folder.parent / "bids.xlsx")

    assert do.count <= 10
    assert (desk.case.day, desk.review.problems, operator.read) == (TOMORROW, (), [])
    volumes = np.array(column(folder.parent / "bids.xlsx", "Bids", "Volume (MW)"))
    assert volumes * 10 == pytest.approx((volumes * 10).round())
    assert volumes @ prices_of(TOMORROW) > 400


def test_a_day_takes_three_actions_and_its_set_points_four(window, desk, operator, do, saved, folder):
    desk.open(document())
    window.show_page("start")
    do.wait()
    do(click, window, "plant.vpp")
    do(click, window, "Prepare tomorrow")
    assert (window.page_key, desk.result.case.day) == ("bids", TOMORROW)
    assert banner(window).startswith(f"On the 7 days to {TODAY}, the forecast of 'price' was off by")
    do(click, window, "Export bids", file=folder.parent / "bids.xlsx")
    assert (do.count, operator.read) == (3, [])
    volumes = column(folder.parent / "bids.xlsx", "Bids", "Volume (MW)")
    assert volumes @ prices_of(TOMORROW) > 100

    do.count, page = 0, window.page("bids")
    last = page.tabs.tabRect(page.tabs.count() - 1).center()
    do(QTest.mouseClick, page.tabs, Qt.MouseButton.LeftButton, pos=last)
    do(click, page, "Import the prices…", file=publish(folder, TOMORROW))
    dialog = window.findChild(ImportDialog)
    do._qtbot.waitUntil(dialog.import_button.isEnabled, timeout=60_000)
    do(click, dialog, "Import")
    do(click, page, "Export set-points…", file=folder.parent / "set-points.xlsx")
    assert (do.count, operator.read) == (4, [])
    assert desk.case.cleared.price == pytest.approx(prices_of(TOMORROW))
    assert desk.case.cleared.position_mw == pytest.approx(volumes)
    assert (folder.parent / "set-points.xlsx").exists()

    do.set_clock(TOMORROW, 8)
    do(press, window, "F9")
    assert (page.tabs.currentIndex(), page.after_auction.dispatched) == (0, None)


def test_preparing_again_stays_on_the_day_until_its_gate_closes(window, desk, do, saved, folder):
    do(press, window, "F9")
    do(press, window, "F9")
    assert desk.result.case.day == TOMORROW
    do.set_clock(TODAY, 13)
    publish(folder, TOMORROW)
    do(press, window, "F9")
    assert desk.result.case.day == TOMORROW + dt.timedelta(days=1)


def test_after_a_weekend_the_day_is_asked_for(window, desk, operator, do, saved, folder):
    do(press, window, "F5")
    for later in (1, 2):
        publish(folder, TODAY + dt.timedelta(days=later))
    do.set_clock(TODAY + dt.timedelta(days=2), 8)
    operator.answers = ["Tomorrow, Fri 13 Jun 2025"]
    do(press, window, "F9")
    assert desk.result.case.day == dt.date(2025, 6, 13)
    assert "at the end of Tue 10 Jun 2025: check them" in window.banners.notices["day"].text


def test_without_its_history_nothing_is_solved_and_the_same_day_is_tried_again(
    window, desk, do, saved, folder
):
    do.set_clock(TODAY + dt.timedelta(days=400), 8)
    shutil.move(folder, folder.with_name("away"))
    do(press, window, "F9")
    assert (desk.result, window.page_key) == (None, "forecasts")
    assert banner(window).startswith("Not ready to solve. Could not learn from the history.")
    shutil.move(folder.with_name("away"), folder)
    do(click, window, "Try again")
    assert (desk.result.case.day, window.page_key) == (TOMORROW, "bids")


def test_yesterdays_typed_forecast_is_not_bid_on(window, desk, do, saved):
    park = {"name": "Park", "kind": "solar", "rated_mw": 5, "forecast": "solar"}
    desk.replace(
        desk.document | {"renewables": [park], "series": desk.document["series"] | {"solar": [1] * 24}}, ""
    )
    do(press, window, "F9")
    assert (desk.result, banner(window)) == (None, "Not ready to solve. Nothing gives the values of solar.")
    paste(window.page("forecasts").view, 0, "solar", "2\n" * 24)
    do(press, window, "F9")
    assert (desk.result.case.day, desk.result.case.series["solar"][0]) == (TOMORROW, 2)


def test_learnt_scenarios_follow_a_price_that_is_typed_over(window, desk, saved):
    before = desk.case
    type_in_cell(window.show_page("forecasts").view, 3, "price", "500\n")
    for old, new in zip(before.scenarios, desk.case.scenarios, strict=True):
        moved = np.subtract(new.series["price"], old.series["price"])
        assert moved == pytest.approx((500 - before.series["price"][3]) * (np.arange(24) == 3), abs=1e-3)


def test_the_history_asks_what_its_files_leave_open_and_offers_a_day_that_it_reaches(
    window, desk, do, tmp_path
):
    for day in range(1, 13):
        last = publish(tmp_path / "old", dt.date(2025, 5, day), "%d/%m/%Y %H:%M")
    for at, path in enumerate(sorted((tmp_path / "old").iterdir())):
        last = path.rename(path.with_name(f"{'abcdefghijkl'[at]}.csv"))
    desk.open(document(price=[], batteries=[BATTERY], market={"rules": "nord-pool"}, step_minutes=15))
    do(press, window, "Ctrl+H", file=last)
    dialog = window.findChild(HistoryDialog)
    do(QTest.keyClicks, dialog.lines.lines["price"].files, "All")
    assert "12/05/2025" in dialog.notice.text
    dialog.answers.setCurrentText("dmy")
    do(click, dialog, "Take this")
    do(click, dialog, "Move the case to 2025-05-13")
    do(click, dialog, "Use it")
    assert (desk.case.day, desk.review.problems) == (dt.date(2025, 5, 13), ())
    assert [(source.date_order, source.file[-5:]) for source in desk.case.sources] == [("dmy", "old/*")]
    assert np.abs(desk.case.series["price"] - prices_of(desk.case.day)).mean() < 8


def test_a_new_case_names_the_answer_that_is_missing(window, desk, do):
    def fill_in(dialog):
        said = []
        for editor, keys in (
            (dialog.market.zone, "Japan (To"),
            (dialog.plant.fields["Battery", "discharge_mw"].editor, "-2"),
            (dialog.plant.fields["Battery", "capacity_mwh"].editor, "4"),
        ):
            click(dialog, "Create the case")
            said.append(dialog.notice.text)
            QTest.keyClicks(editor, keys)
        click(dialog, "Create the case")
        assert said == [
            "Choose the bidding zone.",
            "Tick what your plant is made of, and give its size.",
            "Battery: Capacity is missing.",
        ]
        assert "must be at least 0" in dialog.notice.text
        assert (dialog.market.currency.value, dialog.market.step.value) == ("JPY", 30)
        click(dialog, "Cancel")

    do.in_new_case(fill_in)
    do(click, window, "New case…")
    assert not desk.has_case


def test_the_toolbar_counts_down_to_each_gate_and_no_award_reaches_the_next_day(window, desk, do, saved):
    product = {"price": 9, "rules": "german-afrr", "energy_h": 0.1}
    up, down = ({"name": f"aFRR {way}", "direction": way, **product} for way in ("up", "down"))
    series = desk.document["series"] | {"won": [1] * 24}
    do.set_clock(TODAY - dt.timedelta(days=1), 8)
    awarded = [up | {"awarded_mw": "won"}, down | {"awarded_mw": 1}]
    desk.replace(desk.document | {"reserve_products": awarded, "series": series}, "")
    assert window.toolbar.gate.text() == "Day-ahead closes in 2 h 0 min"
    do.set_clock(TODAY, 6)
    do(press, window, "F9")
    assert window.toolbar.gate.text() == "aFRR closes in 1 h 0 min"
    assert (desk.result.case.day, desk.document["reserve_products"]) == (TOMORROW, [up, down])
    assert (list(desk.document["series"]), window.page_key) == (["price"], "reserve")
    do(press, window, "Ctrl+8")
    assert window.page_key == "bids"
