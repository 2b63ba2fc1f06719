"""The import dialog, dropping and pasting, and the refresh of inputs."""

import datetime as dt
import json

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QPushButton
from vppdesk.ui.pages.import_dialog import commands
from vppdesk.ui.pages.import_dialog.dialog import ImportDialog

from tests.cases import BATTERY, document
from tests.readers.files import SUMMER, counting, lines, rows
from tests.readers.test_trees import nord_pool
from vppdesk.case.edit.documents import value_at
from vppdesk.case.edit.other_day import move_case
from vppdesk.readers.into_case.case_workbook import write_case_workbook

LINE = "{r.start:%d.%m.%Y %H:%M};{r.comma}"
WIND = {"name": "Farm", "kind": "wind", "rated_mw": 50, "forecast": "wind"}


@pytest.fixture
def importing(qtbot, desk, window, tmp_path):
    desk.open(document(price=[50] * 24, series={"wind": [1] * 24}, renewables=[WIND], day=str(SUMMER)))

    def drop(text, name="prices_2025-06-17.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        content = QMimeData()
        content.setUrls([QUrl.fromLocalFile(str(tmp_path / name))])
        window.dropEvent(QDropEvent(QPointF(), Qt.CopyAction, content, Qt.LeftButton, Qt.NoModifier))
        return settled(qtbot, window.findChildren(ImportDialog)[-1])

    return drop


def settled(qtbot, dialog):
    qtbot.waitUntil(lambda: dialog.is_settled, timeout=30_000)
    return dialog


def test_a_dropped_price_file_needs_one_click_and_one_undo(importing, desk):
    before = desk.document
    dialog = importing(lines("Time;Price [EUR/MWh]", LINE))
    assert (dialog.rows.text(1, 1), dialog.form.editors["decimal"].currentText()) == (
        "10,5",
        "Comma (detected)",
    )
    assert dialog.chart.figure.traces[-1].values.tolist() == counting()
    dialog.import_button.click()
    assert list(desk.case.series["price"]) == counting()
    desk.undo_stack.undo()
    assert desk.document is before


@pytest.mark.parametrize(("heading", "is_assumed"), [("Time", True), ("Time (CET)", False)])
def test_a_clock_that_is_only_assumed_is_said(importing, desk, heading, is_assumed):
    dialog = importing(lines(f"{heading};Price [EUR/MWh]", LINE))
    shown = dialog.form.editors["file_timezone"].lineEdit().placeholderText()
    assert (shown == f"{desk.case.timezone} (assumed: the file names no clock)") == is_assumed
    assert (f"its times are taken as {desk.case.timezone}" in dialog.notice.text) == is_assumed


def test_a_gap_is_shown_and_filled_by_its_button(importing, desk, qtbot):
    dialog = importing(lines("Time;Price [EUR/MWh]", LINE).replace("13,5", "-"))
    assert "03:00–04:00" in dialog.notice.text
    assert dialog.preview.gaps.nonzero()[0].tolist() == [3]
    assert not dialog.import_button.isEnabled()
    next(button for button in dialog.notice.findChildren(QPushButton) if "line" in button.text()).click()
    settled(qtbot, dialog).import_button.click()
    assert list(desk.case.series["price"]) == counting()


def test_two_columns_of_one_file_with_a_typed_choice(importing, desk, qtbot):
    dialog = importing(lines("Time;Price [EUR/MWh];Wind [MW]", LINE + ";400"))
    for series, column in (("price", "Price [EUR/MWh]"), ("wind", "Wind [MW]")):
        dialog.form.enter("series", series)
        dialog.form.enter("column", column)
        if series == "wind":
            qtbot.keyClicks(dialog.form.editors["installed_mw"], "1000")
            assert not dialog.more_button.isEnabled()
        settled(qtbot, dialog).more_button.click()
    assert (desk.case.series["price"][0], desk.case.series["wind"][0], desk.undo_stack.count()) == (
        10.5,
        20,
        2,
    )


def test_tomorrows_file_is_found_by_its_pattern(importing, desk, window, qtbot, tmp_path, operator):
    importing(lines("Time;Price [EUR/MWh]", LINE)).import_button.click()
    tomorrow = SUMMER + dt.timedelta(1)
    desk.replace(move_case(desk.document, tomorrow), "the move")
    operator.answers = ["OK"]
    commands.refresh_inputs(desk, window)
    qtbot.waitUntil(lambda: bool(operator.read), timeout=30_000)
    assert "has no values for 2025-06-18" in operator.read[0]
    text = lines("Time;Price [EUR/MWh]", "{r.start:%d.%m.%Y %H:%M};7", tomorrow)
    (tmp_path / "prices_2025-06-18.csv").write_text(text, encoding="utf-8")
    commands.refresh_inputs(desk, window)
    qtbot.waitUntil(lambda: desk.draft.series["price"] == (7,) * 24, timeout=30_000)
    assert list(desk.document["series_days"]) == ["wind"]


def test_pasted_text_leaves_no_recipe(importing, desk, window, qtbot):
    QApplication.clipboard().setText(lines("Time\tWind kW", LINE.replace(";", "\t")))
    dialog = settled(qtbot, commands.paste_data(desk, window))
    dialog.form.enter("series", "wind")
    settled(qtbot, dialog).import_button.click()
    assert (desk.case.series["wind"][0], desk.case.sources) == (0.0105, ())


def test_tables_and_curves_are_recognised(importing, desk):
    importing(
        ",".join(BATTERY) + "\n" + ",".join(map(str, BATTERY.values())), "assets.csv"
    ).import_button.click()
    importing(
        lines("period,side,mw,price", "{r.number},sell,3,{r.value}"), "curves.csv"
    ).import_button.click()
    assert (desk.document["batteries"], len(desk.case.rival_curves)) == ([BATTERY], 24)


def test_a_file_that_is_none_says_so(importing):
    dialog = importing("", "empty.csv")
    assert (dialog.notice.text, dialog.import_button.isEnabled()) == ("empty.csv: It is empty.", False)


def test_a_cases_workbook_takes_the_place_of_the_case(importing, desk, window, qtbot, tmp_path, operator):
    write_case_workbook(document(name="From Excel"), tmp_path / "case.xlsx")
    operator.answers = ["Take the whole case"]
    commands.import_file(desk, window, tmp_path / "case.xlsx")
    qtbot.waitUntil(lambda: desk.draft.name == "From Excel", timeout=30_000)
    assert desk.undo_stack.count() == 1


def test_a_national_total_is_shown_and_waits_to_be_scaled_or_accepted(importing, desk, qtbot):
    dialog = importing(lines("Time;Wind [MW]", "{r.start:%d.%m.%Y %H:%M};32736"))
    dialog.form.enter("series", "wind")
    assert not settled(qtbot, dialog).import_button.isEnabled()
    assert "rated 50 MW" in dialog.notice.text
    assert dialog.chart.figure.traces[-1].values[0] == 32736
    next(button for button in dialog.notice.findChildren(QPushButton) if "as it is" in button.text()).click()
    assert settled(qtbot, dialog).import_button.isEnabled()
    dialog.form.enter("scale", 2)
    assert not settled(qtbot, dialog).import_button.isEnabled()
    dialog.form.enter("installed_mw", 327_360)
    settled(qtbot, dialog).import_button.click()
    assert desk.case.series["wind"] == (10,) * 24


@pytest.mark.parametrize("place", [("price",), ("position_mw",), ("series", "wind")])
def test_an_import_after_the_auction_goes_into_the_selected_column(importing, desk, window, place):
    importing(lines("Time;Price [EUR/MWh]", "{r.start:%d.%m.%Y %H:%M};7")).import_button.click()
    forecasts = desk.document["series"]
    desk.edit(("cleared",), {"price": [], "position_mw": []}, "the result")
    window.show_page("forecasts")
    window.page("forecasts").reveal(("cleared", *place))
    importing(lines("Time;Price [EUR/MWh];Volume [MW]", LINE + ";{r.comma}")).import_button.click()
    assert value_at(desk.document, ("cleared", *place)) == counting()
    assert desk.document["series"] == forecasts


def test_a_dropped_reply_from_an_exchange_needs_one_click(importing, desk):
    reply = nord_pool(rows()) | {"currency": "EUR"}
    for entry in reply["multiAreaEntries"]:
        del entry["entryPerArea"]["NO1"]
    importing(json.dumps(reply), "DayAheadPrices.json").import_button.click()
    assert list(desk.case.series["price"]) == counting()


def test_a_refresh_leaves_out_a_national_total_and_offers_its_file(
    importing, desk, window, qtbot, tmp_path, operator
):
    dialog = importing(lines("Time;Wind [MW]", LINE), "wind.csv")
    dialog.form.enter("series", "wind")
    settled(qtbot, dialog).import_button.click()
    (tmp_path / "wind.csv").write_text(lines("Time;Wind [MW]", LINE[:-9] + "9000"), encoding="utf-8")
    operator.answers = ["Look at the file…"]
    commands.refresh_inputs(desk, window)
    qtbot.waitUntil(
        lambda: any(each.isVisible() for each in window.findChildren(ImportDialog)), timeout=30_000
    )
    assert (list(desk.case.series["wind"]), "--" in operator.read[0]) == (counting(), False)
    dialog = settled(qtbot, window.findChildren(ImportDialog)[-1])
    dialog.form.enter("installed_mw", 90_000)
    settled(qtbot, dialog).import_button.click()
    assert (desk.case.series["wind"][0], desk.case.sources[0].installed_mw) == (5, 90_000)
