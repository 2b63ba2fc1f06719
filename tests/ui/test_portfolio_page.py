"""Tabs and columns that appear once they are used, outages as they are announced, and vehicles."""

import pytest
from PySide6.QtWidgets import QDialog

from tests.cases import BATTERY, document
from tests.ui.driving import (
    activate,
    click,
    click_cell,
    press,
    settle,
    type_in_cell,
    type_in_field,
    type_keys,
)
from vppdesk.case.schema import ASSET_TABLES


@pytest.fixture
def page(window, desk):
    desk.open(document(batteries=[BATTERY]))
    return window.show_page("portfolio")


def add(page, title):
    (action,) = [action for action in page.add.menu().actions() if action.text() == title]
    action.trigger()


def tabs(page):
    return [page.tabs.tabText(at) for at in range(page.tabs.count()) if page.tabs.isTabVisible(at)]


def labels(view):
    return [heading.label for heading in view.sheet.headings]


def test_a_tab_shows_once_it_is_asked_for_or_used(page, window, desk):
    assert tabs(page) == ["Batteries  1"]
    add(page, "Shiftable loads")
    type_keys(window, "Mill\t2\t8\n")
    assert desk.case.shiftable_loads[0].energy_mwh == 8
    add(page, "Heaters")
    page.reveal(("batteries",))
    assert tabs(page) == ["Batteries  1", "Shiftable loads  1"]


def test_a_rare_column_stays_out_of_the_way_until_it_is_filled(page, desk):
    view = page.views["batteries"]
    assert "Most cycles" not in labels(view)
    page.all_columns.click()
    type_in_cell(view, 0, "Most cycles", "2\n")
    page.all_columns.click()
    assert "Most cycles" in labels(view) and "Self-discharge" not in labels(view)


@pytest.mark.parametrize("table", ASSET_TABLES)
def test_a_half_typed_row_of_any_kind_can_be_previewed(qtbot, page, desk, table):
    desk.edit((table,), [{"name": "New"}, {}, {"name": 3}], "rows")
    page.reveal((table, 0))
    qtbot.wait(20)
    assert page.key == table and page.views[table].sheet.rowCount() == 4


def test_an_outage_is_typed_changed_carried_on_and_removed(qtbot, page, window, desk):
    add(page, "Outages and caps")
    type_keys(window, "battery\t22\t6\n")
    view, notice = page.restrictions.view, page.restrictions.notice
    row = {"asset": "Battery", "start": "2026-06-15 22:00", "end": "2026-06-16 06:00"}
    assert desk.document["restrictions"] == [row]
    assert "Battery is out of service in 22:00–24:00" in notice.text
    type_in_cell(view, 0, "Still available", "0,5\n")
    press(window, "Ctrl+T")
    settle(qtbot, window)
    assert "Battery is at most 0.5 MW in 00:00–06:00" in notice.text
    type_in_cell(view, 0, "To", "soon\n")
    assert "must be a day and a time" in view.sheet.problem(0, 2).message
    click_cell(view, 0, 0)
    press(window, "Ctrl+-")
    assert desk.case.batteries[0].availability == 1 and not desk.case.series


def test_a_cap_asks_for_the_usual_limit_and_follows_no_series_into_the_file(page, window, desk):
    add(page, "Outages and caps")
    type_keys(window, "Grid export\t11\t13\t0.2\n")
    assert [problem.location for problem in desk.review.errors] == [("market", "export_limit_mw")]
    type_in_field(page.restrictions.limits.fields["export_limit_mw"], "5")
    assert desk.case.series[desk.case.market.export_limit_mw][10:14] == (5, 0.2, 0.2, 5)
    assert (desk.document["market"]["export_limit_mw"], desk.document["series"]) == (5, {})


def test_an_outage_follows_its_assets_new_name(page, desk):
    desk.edit(("restrictions",), [{"asset": "Battery", "start": "2026-06-15 22:00"}], "outage")
    type_in_cell(page.views["batteries"], 0, "Name", "North\n")
    assert desk.case.restrictions[0].asset == "North"


def test_vehicles_are_entered_and_changed_in_their_own_words(page, window, desk):
    add(page, "Vehicles…")
    dialog = page.findChild(QDialog)
    activate(dialog)
    type_keys(dialog, "Vans\t40\t60\t11\t\t7\t17:30\t\t80\t90%\n")
    assert "80 kWh is more than a vehicle holds" in dialog.notice.text and len(desk.case.batteries) == 1
    type_in_field(dialog.fields["trip_kwh"], "35")
    vans = desk.case.batteries[1]
    assert (vans.capacity_mwh, vans.charge_mw, vans.vehicles.ready_share) == (2.4, 0.44, 0.9)
    click(page, "Change vehicles…")
    (dialog,) = [each for each in page.findChildren(QDialog) if each.isVisible()]
    type_in_field(dialog.fields["count"], "10")
    assert (desk.case.batteries[1].capacity_mwh, desk.case.batteries[1].initial_mwh) == (0.6, 0.3)
    click_cell(page.views["batteries"], 0, 0)
    assert not page.change.isVisible()
    desk.undo_stack.undo()
    assert desk.case.batteries[1] == vans
