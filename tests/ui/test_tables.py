import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QPushButton, QVBoxLayout
from vppdesk.ui.kit.tables import ArraySheet, SheetView

from tests.cases import BATTERY, document
from tests.ui.driving import click, click_cell, column_of, paste, press, type_in_cell, type_keys
from vppdesk.report.elements.table import Table, TableColumn

WIND = {"name": "Wind", "kind": "wind", "rated_mw": 5, "forecast": "wind"}


@pytest.fixture
def batteries(window, desk):
    desk.open(document(batteries=[BATTERY, {**BATTERY, "name": "Second", "charge_mw": 7}]))
    return window.page("portfolio").views["batteries"]


@pytest.fixture
def series(window, desk):
    values = {"price": [50] * 96, "wind": [1] * 96}
    stale = dict.fromkeys(values, "2026-06-14")
    desk.open(document(price="price", series=values, series_days=stale, renewables=[WIND], step_minutes=15))
    return window.show_page("forecasts").view


def select(view, top, left, bottom, right):
    click_cell(view, top, left)
    block = QItemSelection(view.sheet.index(top, left), view.sheet.index(bottom, right))
    view.selectionModel().select(block, QItemSelectionModel.SelectionFlag.ClearAndSelect)


def cursor(view):
    return view.currentIndex().row(), view.currentIndex().column()


def test_typing_in_the_blank_row_adds_one_and_enter_returns_to_the_first_column(batteries, desk):
    type_in_cell(batteries, 2, "Name", "North\t2,5\t3\n")
    assert desk.document["batteries"][2] == {"name": "North", "charge_mw": 2.5, "discharge_mw": 3}
    assert cursor(batteries) == (3, 0)


def test_a_click_elsewhere_takes_the_text_and_the_cursor_stays_there(batteries, desk):
    type_in_cell(batteries, 0, "Capacity", "9")
    click_cell(batteries, 1, 0)
    assert desk.document["batteries"][0]["capacity_mwh"] == 9
    assert cursor(batteries) == (1, 0)


def test_escape_drops_the_text(batteries, desk):
    type_in_cell(batteries, 0, "Capacity", "9\x1b")
    assert not desk.is_modified


def test_half_typed_text_outlives_a_refresh_and_counts_for_a_command(batteries, desk, window):
    type_in_cell(batteries, 0, "Capacity", "1")
    desk.show_result(None)
    type_keys(window, "2")
    press(window, "Ctrl+2")
    assert desk.document["batteries"][0]["capacity_mwh"] == 12


def test_a_bad_value_is_kept_marked_and_found_from_the_problems(batteries, desk, window):
    type_in_cell(batteries, 1, "Capacity", "lots\n")
    cell = batteries.sheet.index(1, column_of(batteries, "Capacity"))
    assert cell.data() == "lots"
    assert "ust be a number" in cell.data(Qt.ItemDataRole.ToolTipRole)
    window.show_page("strategy")
    press(window, "F8")
    assert (window.page_key, batteries.currentIndex()) == ("portfolio", cell)


def test_rows_pasted_from_a_spreadsheet_with_decimal_commas_are_one_step(batteries, desk, window):
    before = desk.document
    paste(batteries, 2, "Name", "Nord\t1,5\t2,25\t1.200\t0,5\r\nSüd\t3\t4\t1.000,5\t6\r\n")
    assert [list(row.values()) for row in desk.document["batteries"][2:]] == [
        ["Nord", 1.5, 2.25, 1200, 0.5],
        ["Süd", 3, 4, 1000.5, 6],
    ]
    press(window, "Ctrl+Z")
    assert desk.document is before


def test_copy_fill_down_clear_and_remove(batteries, desk, window):
    select(batteries, 0, 0, 1, 1)
    press(window, "Ctrl+C")
    assert QApplication.clipboard().text() == "Battery\t1\nSecond\t7\n"
    select(batteries, 0, 1, 2, 1)
    press(window, "Ctrl+D")
    assert [row["charge_mw"] for row in desk.document["batteries"]] == [1, 1]
    press(window, "Del")
    assert not any("charge_mw" in row for row in desk.document["batteries"])
    batteries.selectRow(0)
    press(window, "Del")
    assert [row["name"] for row in desk.document["batteries"]] == ["Second"]


def test_a_table_copied_with_its_headings_pastes_back_unchanged(batteries, desk, window):
    click_cell(batteries, 0, 0)
    press(window, "Ctrl+A")
    press(window, "Ctrl+Shift+C")
    paste(batteries, 0, 0, QApplication.clipboard().text())
    assert not desk.is_modified


def test_a_flag_written_as_a_number_can_be_mended(window, desk):
    desk.open(document(renewables=[{**WIND, "forecast": 1, "can_stop": 1}]))
    type_in_cell(window.page("portfolio").views["renewables"], 0, "Can stop", "yes\n")
    assert desk.case.renewables[0].can_stop is True


def test_unused_columns_are_hidden_until_asked_for_or_faulty(window, desk):
    desk.open(document(generators=[{"name": "Unit", "max_mw": 1}]))
    page = window.page("portfolio")

    def labels():
        return {heading.label for heading in page.sheets["generators"].headings}

    assert not labels() & {"Up reserve cost", "Bus"}
    desk.edit(("generators", 0, "reserve_up_cost"), -1, "")
    assert labels() & {"Up reserve cost", "Bus"} == {"Up reserve cost"}
    page.all_columns.setChecked(True)
    assert "Bus" in labels()


def test_only_a_whole_column_makes_a_series_this_days(series, desk, window):
    type_in_cell(series, 0, "price", "7\n")
    assert desk.case.is_stale("price")
    paste(series, 0, "price", "Preis\n" + "12,5\n" * 96)
    assert desk.case.series["price"] == (12.5,) * 96
    assert (desk.case.is_stale("price"), desk.case.is_stale("wind")) == (False, True)
    click(window, "They hold for this day too")
    assert not desk.review.problems


def test_hours_pasted_into_quarter_hours_are_asked_about(series, desk, operator):
    operator.answers = ["Repeat each 4 times"]
    paste(series, 0, "price", "\n".join(map(str, range(24))))
    assert desk.case.series["price"] == tuple(hour for hour in range(24) for _ in range(4))


@pytest.mark.parametrize(("rows", "answers"), [(100, []), (92, ["Cancel"])])
def test_a_column_for_a_day_of_another_length_changes_nothing_unasked(series, desk, operator, rows, answers):
    operator.answers = answers
    paste(series, 0, "price", "1\n" * rows)
    assert str(rows) in operator.read[0]
    assert not desk.is_modified


def test_the_surplus_of_a_long_series_can_be_cleared(window, desk):
    desk.open(document(price=[1] * 25, batteries=[BATTERY]))
    view = window.show_page("forecasts").view
    click_cell(view, 24, 0)
    press(window, "Del")
    assert desk.case.series["price"] == (1,) * 24


def test_names_stay_in_view_and_never_cover_the_cursor(window, desk):
    desk.open(document(generators=[{"name": "Unit", "max_mw": 1}]))
    view = window.page("portfolio").views["generators"]
    click_cell(view, 0, "Subsidy")
    assert view.frozen.isVisible()
    while view.currentIndex().column() > 1:
        press(window, "Left")
        assert view.visualRect(view.currentIndex()).left() >= view.frozen.width()


def test_the_cursor_keeps_its_row_when_a_mended_column_is_hidden_again(window, desk):
    units = [{"name": "A", "max_mw": 1}, {"name": "B", "max_mw": 1, "reserve_up_cost": -1}]
    desk.open(document(generators=units))
    view = window.page("portfolio").views["generators"]
    type_in_cell(view, 1, "Up reserve cost", "0\n")
    assert cursor(view)[0] == 2


def selected(view):
    cells = [(index.row(), index.column()) for index in view.selectedIndexes()]
    return min(cells), max(cells)


@pytest.mark.parametrize(
    ("keys", "corners"),
    [
        ("Ctrl+Down", ((95, 1), (95, 1))),
        ("Ctrl+Home", ((0, 0), (0, 0))),
        ("Ctrl+Shift+Down", ((3, 1), (95, 1))),
        ("Ctrl+Shift+End", ((3, 1), (95, 1))),
        ("Ctrl+Shift+Left", ((3, 0), (3, 1))),
        ("Shift+Down", ((3, 1), (4, 1))),
        ("Ctrl+Space", ((0, 1), (95, 1))),
        ("Shift+Space", ((3, 0), (3, 1))),
    ],
)
def test_a_spreadsheets_keys_move_and_select(series, window, desk, keys, corners):
    click_cell(series, 2, 1)
    type_keys(window, "\n")
    press(window, keys)
    assert selected(series) == corners
    window.finish_editing()
    assert not desk.is_modified


def test_enter_in_a_table_to_read_ends_its_dialog(window):
    dialog, sheet = QDialog(window), ArraySheet()
    sheet.show(Table("", [TableColumn("Row", "", ["a", "b"])]))
    view = SheetView(sheet, "Rows")
    QVBoxLayout(dialog).addWidget(view)
    QPushButton("Import", dialog, default=True).clicked.connect(dialog.accept)
    dialog.show()
    QTest.keyClick(view, Qt.Key.Key_Return)
    assert dialog.result() == QDialog.DialogCode.Accepted


def test_the_last_of_hundreds_of_columns_fits_its_heading(qtbot):
    sheet, name = ArraySheet(), "The wind farm beyond the northern ridge"
    view = SheetView(sheet, "Assets")
    qtbot.addWidget(view)
    sheet.show(Table("", [TableColumn(f"{name} {at}", "MW", ["1"]) for at in range(200)]))
    qtbot.waitUntil(lambda: view.columnWidth(199) > view.fontMetrics().horizontalAdvance(name))
