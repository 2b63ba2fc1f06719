import copy
import datetime as dt
import json
import random

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractItemView, QApplication, QComboBox, QInputDialog, QLineEdit, QTabBar
from vppdesk.ui.kit import preferences
from vppdesk.ui.kit.tables import SheetView
from vppdesk.ui.shell import registry
from vppdesk.ui.shell.frame.gate import countdown
from vppdesk.ui.state.desk import Desk

from tests.cases import BATTERY, document
from tests.ui.driving import click, paste, press, settle, type_in_cell, type_in_field, type_keys
from vppdesk.case import read_document
from vppdesk.case.edit.documents import with_value
from vppdesk.examples import EXAMPLES, example
from vppdesk.schedule.result import Settings

INPUT_PAGES = [entry.key for entry in registry.pages() if entry.holds]


def open_example(desk, name):
    desk.open(read_document(example(name).path))


def visit_every_tab(window):
    for key in INPUT_PAGES:
        page = window.show_page(key)
        bars = page.findChildren(QTabBar)
        for bar, index in [(each, at) for each in bars for at in range(each.count())] or [(None, 0)]:
            if bar:
                bar.setCurrentIndex(index)
            QApplication.processEvents()
            yield page


def test_every_example_shows_on_every_page_and_looking_changes_nothing(window, desk, qtbot):
    for each in EXAMPLES:
        open_example(desk, each.name)
        for _ in visit_every_tab(window):
            assert window.size().toTuple() == (1366, 768)
        settle(qtbot, window)
        assert not desk.is_modified


def test_every_input_has_a_name_for_screen_readers(window, desk):
    open_example(desk, "risk")
    list(visit_every_tab(window))
    inputs = [widget for kind in (QLineEdit, QComboBox, SheetView) for widget in window.findChildren(kind)]
    own = [widget for widget in inputs if not isinstance(widget.parent(), QComboBox | QAbstractItemView)]
    assert len(own) > 50
    assert [widget for widget in own if not widget.accessibleName()] == []


def places(value, here=()):
    yield here
    children = (
        value.items() if isinstance(value, dict) else enumerate(value[:1]) if isinstance(value, list) else ()
    )
    for key, child in children:
        yield from places(child, (*here, key))


def test_no_damage_to_a_case_breaks_a_page_or_the_way_to_its_problems(window, desk, operator, qtbot):
    chance = random.Random(1)
    for name in ("risk", "price-maker", "spot-real-time", "balancing"):
        damaged = sound = read_document(example(name).path)
        for place in chance.sample(list(places(sound))[1:], 12):
            damaged = with_value(
                damaged, place, chance.choice([None, "x", -1, 1e308, 10**400, [], {}, [[1]], True])
            )
        desk.open(damaged)
        list(visit_every_tab(window))
        assert window.problems.problems
        for _ in window.problems.problems[:12]:
            operator.answers = ["Cancel"]
            window.problems.go_to_next()
            if popup := QApplication.activePopupWidget():
                popup.close()
        settle(qtbot, window)
        assert desk.document is damaged


@pytest.mark.parametrize("seed", [1, 2])
def test_random_edits_all_undone_give_back_the_first_case(window, desk, operator, qtbot, seed):
    chance = random.Random(seed)
    open_example(desk, "risk" if seed == 1 else "price-maker")
    first = json.dumps(desk.document)
    texts = ["", "0", "2,5", "-1", "abc", "yes", "06:00", "price", "<b>x", "=1+1"]
    for _ in range(4):
        for page in visit_every_tab(window):
            views = [v for v in page.findChildren(SheetView) if v.isVisible() and v.tabKeyNavigation()]
            for view in views:
                view.go_to(
                    chance.randrange(view.sheet.rowCount()), chance.randrange(len(view.sheet.headings))
                )
                QApplication.clipboard().setText(chance.choice(texts))
                steps = [view.paste, view.paste, view.fill_down, view.clear_cells]
                chance.choice(steps + [view.insert_row, view.remove_rows] * view.sheet.grows)()
        window.days.go_to(dt.date(2026, 10, 24) + dt.timedelta(days=chance.randrange(3)))
        window.toolbar.strategy.setCurrentIndex(strategy := chance.randrange(6))
        window.toolbar.strategy.activated.emit(strategy)
        type_in_field(
            chance.choice(list(window.page("strategy").market.fields.values())), chance.choice(texts)
        )
    last, steps = copy.deepcopy(desk.document), desk.undo_stack.count()
    assert steps > 25
    for _ in range(steps):
        window.menus.actions["undo"].trigger()
    assert (json.dumps(desk.document), desk.is_modified) == (first, False)
    desk.undo_stack.setIndex(steps)
    assert desk.document == last
    settle(qtbot, window)


def test_the_signed_plan_follows_its_renaming_and_can_be_changed(window, desk):
    open_example(desk, "balancing")
    page = window.show_page("contracts")
    type_in_cell(page.view, 0, "Plan", "Day\nDay\nDay\n")
    assert desk.case.strategies.balancing.plan == "Day"
    QTest.keyClick(page.signed, Qt.Key.Key_Down)
    assert desk.case.strategies.balancing.plan == "All day"


def test_renaming_a_series_keeps_the_case_sound(window, desk, monkeypatch):
    open_example(desk, "balancing")
    page = window.show_page("forecasts")
    page.reveal(("series", "wind"))
    typed = iter(["solar", "breeze"])
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: (next(typed), True))
    page.rename()
    assert {row.forecast for row in desk.case.renewables} == {"solar", "breeze"}


def test_a_strategy_says_what_it_lacks_and_the_others_options_are_kept(window, desk):
    open_example(desk, "balancing")
    page, options = window.show_page("strategy"), desk.document["strategies"]["balancing"]
    QTest.keyClicks(window.toolbar.strategy, "Risk")
    assert "value of lost load" in page.notice.text
    press(window, "F5")
    type_keys(window, "3000\n")
    assert (desk.case.strategies.risk.lost_load_per_mwh, page.notice.text) == (3000, "")
    assert desk.document["strategies"]["balancing"] is options
    press(window, "Ctrl+Z")
    assert desk.case is None


def test_another_period_length_converts_the_series(window, desk):
    open_example(desk, "balancing")
    quarters = desk.case.series["price"][:4]
    QTest.keyClicks(window.show_page("strategy").case.fields["step_minutes"].editor, "6")
    assert desk.case.series["price"][0] == pytest.approx(sum(quarters) / 4)


def test_solve_settings_refuse_nonsense(window, desk, operator):
    open_example(desk, "balancing")
    fields = window.show_page("strategy").settings.fields
    type_in_field(fields["gap"], "0,5")
    type_in_field(fields["time_limit"], "-3")
    assert (desk.settings.gap, desk.settings.time_limit, fields["time_limit"].editor.text()) == (
        0.005,
        None,
        "",
    )
    assert "above 0" in operator.read[0]


def test_browsing_past_a_short_day_loses_no_hour(window, desk):
    desk.open(document(price=list(range(24)), batteries=[BATTERY], day="2026-03-28"))
    for shortcut in ("Alt+Right", "Alt+Right"):
        press(window, shortcut)
    assert (str(desk.case.day), desk.case.series["price"]) == ("2026-03-30", tuple(range(24)))


def test_the_auction_result_and_a_newer_forecast_can_be_entered(window, desk):
    desk.open(document(price=[50] * 24, batteries=[BATTERY]))
    window.reveal(("cleared",))
    panel = window.page("forecasts").auction
    click(panel, "Enter the auction's result")
    paste(panel.view, 0, 0, "41,5\t-1\n" * 24)
    type_in_cell(panel.view, 3, "price", "60\n")
    cleared = desk.case.cleared
    assert (cleared.price, cleared.position_mw) == ((41.5,) * 24, (-1,) * 24)
    assert cleared.series["price"][2:5] == (50, 60, 50)


def test_kept_scenarios_can_be_listed_and_edited(window, desk, qtbot):
    open_example(desk, "balancing")
    page = window.show_page("scenarios")
    settle(qtbot, window)
    kept = page.fans.kept
    page.tabs.setCurrentIndex(2)
    click(page, "List them, to edit by hand")
    assert [row.probability for row in desk.case.scenarios] == kept.probability.tolist()
    type_in_cell(page.values, 0, "wind", "1\n")
    assert desk.case.scenarios[0].series["wind"][:2] == (1, kept.series["wind"][0, 1])
    settle(qtbot, window)


def test_a_row_added_under_one_period_belongs_to_it(window, desk):
    open_example(desk, "price-maker")
    page = window.show_page("curves")
    QTest.keyClick(page.period, Qt.Key.Key_Down)
    type_in_cell(page.view, page.sheet.rowCount() - 1, "Side", "buy\t5\t70\n")
    assert desk.document["rival_curves"][-1] == {"period": 2, "side": "buy", "mw": 5, "price": 70}


def test_a_misspelt_key_can_be_mended_from_the_problems(window, desk, operator):
    desk.open(document(batteries=[{**BATTERY, "wear_per_mw": 3}]))
    operator.answers = ["Rename it to wear_per_mwh"]
    press(window, "F8")
    assert desk.case.batteries[0].wear_per_mwh == 3


def test_the_countdown_never_overstates_the_time():
    assert countdown(dt.timedelta(minutes=80, seconds=59))[0] == "Gate closes in 1 h 20 min"
    assert countdown(dt.timedelta(minutes=9)) == ("Gate closes in 9 min", "error")
    assert countdown(dt.timedelta())[0] == "The gate has closed"


def test_probabilities_can_be_scaled_to_add_up(window, desk, qtbot):
    desk.open(document(batteries=[BATTERY], scenarios=[{"probability": 0.1}, {"probability": 0.3}]))
    click(window.show_page("scenarios"), "Scale to 1")
    assert [row.probability for row in desk.case.scenarios] == pytest.approx([0.25, 0.75])
    settle(qtbot, window)


def test_the_solve_settings_are_there_after_a_restart(window, desk):
    desk.open(document(batteries=[BATTERY]))
    fields = window.show_page("strategy").settings.fields
    type_in_field(fields["gap"], "0,5")
    type_in_field(fields["time_limit"], "45")
    fields["prove"].editor.click()
    fields["method"].editor.setCurrentText("plain")
    fields["method"].finish_editing()
    assert Desk().settings == Settings(gap=0.005, time_limit=45, prove=True, method="plain")


@pytest.mark.parametrize(
    "stored", [[], {"gap": "1", "time_limit": -4, "prove": 1, "method": "quick"}, {"gap": float("nan")}]
)
def test_damaged_solve_settings_mean_the_defaults(stored):
    preferences.remember("solving", stored)
    assert Desk().settings == Settings()
