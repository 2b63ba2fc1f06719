from pathlib import Path

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog
from vppdesk.ui.pages.bids.details import DetailsDialog
from vppdesk.ui.pages.bids.export_command import export_bids
from vppdesk.ui.pages.bids.template import TemplateDialog
from vppdesk.ui.pages.bids.verdict import standing

from tests.bids.exchange import points_of, read_sheet
from tests.bids.plants import plant, solved
from tests.cases import BATTERY, document
from tests.report.test_results import price_maker
from tests.ui.driving import column_of
from vppdesk.case import parse_case
from vppdesk.engine.solve import solve
from vppdesk.runs import RunStore

VOLUME = 3
WIND = document(
    renewables=[{"name": "Wind", "kind": "wind", "rated_mw": 3, "forecast": "wind"}],
    series={"wind": [2.04] * 24},
    price=[50] * 24,
    market={"rules": "nord-pool"},
)


@pytest.fixture
def settle(qtbot, desk):
    def settle():
        qtbot.waitUntil(lambda: desk.runner.is_idle, timeout=60_000)
        qtbot.wait(10)
        qtbot.waitUntil(lambda: desk.runner.is_idle, timeout=60_000)

    return settle


@pytest.fixture
def page(window, desk, settle):
    desk.open(WIND)
    desk.show_result(solve(parse_case(WIND)))
    page = window.show_page("bids")
    settle()
    return page


@pytest.fixture
def chosen(monkeypatch, tmp_path):
    """The file that the operator picks, to open or to save."""
    path = tmp_path / "bids.xlsx"
    for name in ("getSaveFileName", "getOpenFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), ""))
    return path


def tiles(page):
    return [reading.value for reading in page.tiles.readings]


def test_holding_back_is_said_where_the_bids_leave(window, desk, settle):
    result = price_maker(cheap_mw=6)
    desk.open(result.case.to_document())
    desk.show_result(result)
    page = window.show_page("bids")
    settle()
    assert "REMIT" in page.remarks.item(0).text()
    assert standing(page.book, ())[1] == "warning"


def test_edit_check_undo_and_export(page, desk, window, operator, settle, chosen):
    assert page.energy.sheet.value(5, VOLUME) == 2 and tiles(page)[1] == "−12"

    page.energy.enter({(5, VOLUME): "1,25"}, "typing")
    assert "multiple of the lot" in page.energy.sheet.problem(5, VOLUME).message
    assert not page.check_button.isEnabled()
    export_bids(desk, window)
    settle()
    assert "05:00–06:00, volume" in operator.read[-1] and not chosen.exists()

    page.energy.enter({(5, VOLUME): "2.5"}, "typing")
    page.check_button.click()
    settle()
    assert page.energy.sheet.problem(5, VOLUME).message.endswith("the nearest is 2.04 MW.")

    page.energy.enter({(5, VOLUME): "1"}, "typing")
    assert tiles(page) == ["–", "–"]
    export_bids(desk, window)
    settle()
    assert tiles(page)[1] == "−63.5"
    assert [row["Volume (MW)"] for row in read_sheet(chosen, "Bids")[1][19:25]] == [2, 1, 1, 1, 1, 2]
    (logged,) = RunStore().shelf().exports
    assert Path(logged.path) == chosen

    for _ in range(3):
        desk.undo_stack.undo()
    assert not page.book.is_edited and tiles(page)[1] == "−12"


def test_a_volume_that_the_battery_has_no_energy_for_is_marked(window, desk, settle):
    battery = BATTERY | {"discharge_mw": 5, "final_mwh": 1}
    small = document(batteries=[battery], price=[50] * 24, market={"rules": "nord-pool"})
    desk.open(small)
    desk.show_result(solve(parse_case(small)))
    page = window.show_page("bids")
    settle()
    page.energy.enter({(0, VOLUME): "4"}, "typing")
    page.check_button.click()
    settle()
    assert "Cannot be delivered" in page.energy.sheet.problem(0, VOLUME).message


def test_export_asks_first_when_results_are_out_of_date(page, desk, window, operator, settle, chosen):
    desk.edit(("market", "price"), 60, "price")
    operator.answers = ["Cancel"]
    export_bids(desk, window)
    settle()
    assert "out of date" in operator.read[-1] and not chosen.exists()

    desk.edit(("submission", "portfolio"), "North", "portfolio")
    operator.answers = ["Export anyway"]
    export_bids(desk, window)
    settle()
    assert read_sheet(chosen, "Bids")[0]["Portfolio"] == "North"

    chosen.unlink()
    chosen.mkdir()
    operator.answers = ["Export anyway"]
    export_bids(desk, window)
    settle()
    assert "were not exported" in operator.read[-1]


def show(window, settle, given):
    window.desk.open(given)
    window.desk.show_result(solve(parse_case(given)))
    page = window.show_page("bids")
    settle()
    return page


def remarks(page):
    return [page.remarks.item(row).text() for row in range(page.remarks.count())]


def test_the_verdict_is_green_only_without_a_warning(page, window, settle):
    assert standing(page.book, ())[1] == "good"
    assert "48 MWh is sold at any price" in remarks(page)[0] and "cost 28\xa0800 EUR" in remarks(page)[0]
    show(window, settle, WIND | {"series": {"wind": [3.1] * 24, "price": [50] * 24}})
    assert standing(page.book, ())[1] == "warning" and "rated 3 MW" in remarks(page)[0]


@pytest.mark.parametrize("series", [{"wind": [32736] * 24}, {"price": [0] * 24}, {"price": [50000] * 24}])
def test_export_asks_first_when_the_input_is_implausible(window, desk, operator, settle, chosen, series):
    page = show(window, settle, WIND | {"series": WIND["series"] | series})
    operator.answers = ["Cancel", "Export anyway"]
    for is_written in (False, True):
        export_bids(desk, window)
        settle()
        assert operator.read[-1].startswith("Some inputs look wrong") and chosen.exists() == is_written
    assert standing(page.book, ())[1] == "warning" and "WARNING" in read_sheet(chosen, "Bids")[0]


@pytest.fixture
def typist(monkeypatch):
    """Types the next word into whichever detail the dialog opens on."""
    typed = {}

    def fill_in(dialog):
        (key,) = (key for key, field in dialog.form.fields.items() if field.editor is dialog.focusWidget())
        typed[key] = f"My {key}"
        dialog.form.fields[key].entered.emit(typed[key])

    monkeypatch.setattr(DetailsDialog, "exec", fill_in)
    return typed


def test_a_missing_detail_leads_to_its_field(page, desk, window, operator, settle, chosen, typist):
    operator.answers = ["Fill it in", "Export anyway"]
    export_bids(desk, window, "nord-pool-grid")
    settle()
    facts = read_sheet(chosen, "Grid")[0]
    assert (facts["Portfolio"], facts["Area"][:9]) == ("My portfolio", "NOT GIVEN")

    operator.answers = ["Go to the field", "Cancel"]
    export_bids(desk, window, "nord-pool-json")
    assert list(typist) == ["portfolio", "area"]
    assert "Auction product" in operator.read[-1] and "[" not in "".join(operator.read)


def test_export_repeats_the_last_layouts(page, desk, window, operator, settle, chosen):
    desk.edit(("submission",), {"portfolio": "North", "area": "NO2"}, "details")
    for layout in ("nord-pool-grid", "workbook"):
        export_bids(desk, window, layout)
        settle()
    show(window, settle, desk.document | {"day": "2026-06-16"})
    export_bids(desk, window)
    settle()
    for path, sheet in ((chosen, "Bids"), (chosen.with_name("bids nord-pool-grid.xlsx"), "Grid")):
        assert read_sheet(path, sheet)[0]["Delivery day"].day == 16

    chosen.unlink()
    operator.answers = ["Cancel"]
    export_bids(desk, window)
    settle()
    assert "already exist" in operator.read[-1] and not chosen.exists()


def test_limit_prices_are_shown_edited_checked_and_exported(page, desk, window, settle, chosen):
    desk.edit(("submission", "limit_prices"), True, "limit prices")
    settle()
    less, below = (column_of(page.energy, label) for label in ("Less by", "below"))
    assert [page.energy.sheet.value(5, column) for column in (VOLUME, less, below)] == [2, 2, 0]
    assert not desk.is_stale and not any("at any price" in remark for remark in remarks(page))

    page.energy.enter({(5, less): "2.5"}, "typing")
    page.check_button.click()
    settle()
    assert "no lower than 0 MW" in page.energy.sheet.problem(5, less).message

    page.energy.enter({(5, less): "1.5", (5, below): "-12,5", (6, VOLUME): "1", (7, less): ""}, "typing")
    export_bids(desk, window)
    settle()
    assert page.energy.sheet.value(6, less) == 1
    facts, rows = read_sheet(chosen, "Bids")
    assert points_of(rows[20]) == [(-600, 0.5), (-12.51, 0.5), (-12.5, 2), (4000, 2)]
    assert points_of(rows[28]) == [(-600, 2), (4000, 2)]
    assert facts["At any price"].startswith("2.5 MWh is sold at any price")


def test_volumes_without_a_lot_show_few_decimals(window, settle):
    page = show(
        window, settle, WIND | {"series": {"wind": [7 / 3] * 24}, "market": {"currency": "EUR", "price": 50}}
    )
    assert page.energy.sheet.text(0, VOLUME) == "2.333"


def test_export_before_a_solve_says_what_to_do(desk, window, operator):
    desk.open(WIND)
    export_bids(desk, window)
    assert "Solve the case first" in operator.read[-1]


def test_the_curve_follows_the_row_and_reserve_follows_its_product(window, desk, settle):
    desk.open(plant("price-curve", market={"rules": "epex"}))
    desk.show_result(solved("price-curve", "epex"))
    page = window.show_page("bids")
    settle()
    page.energy.go_to(7, 2)
    assert page.curve.figure.title == "The bid for 07:00–08:00"
    assert set(page.curve.figure.traces[1].values) == set(page.book.bids.volume_mw[7])

    desk.open(plant("risk"))
    desk.show_result(solved("risk"))
    settle()
    assert page.offers.sheet.rowCount() == 24
    details = DetailsDialog(desk, page)
    details.reserve.editor.setCurrentText("german-afrr")
    details.reject()
    settle()
    assert page.offers.sheet.value(5, 2) == "POS_20_24" and not desk.is_stale


def test_pointing_at_a_template_and_filling_it(page, desk, window, qtbot, settle, chosen, tmp_path):
    openpyxl.Workbook().save(tmp_path / "form.xlsx")
    dialog = TemplateDialog(page.book, page)
    dialog.show()
    dialog.open_file(str(tmp_path / "form.xlsx"))
    settle()
    for cell in [(0, 1), (3, 0), (3, 1), (3, 2)]:
        place = dialog.preview.visualRect(dialog.preview.model().index(*cell)).center()
        qtbot.mouseClick(dialog.preview.viewport(), Qt.MouseButton.LeftButton, pos=place)
    dialog.fields["positive"].entered.emit("buy")
    assert dialog.preview.model().index(3, 2).data() == "-2"
    dialog.accept()

    desk.edit(("submission", "template"), dialog.settings, "template")
    export_bids(desk, window, "template")
    settle()
    sheet = openpyxl.load_workbook(chosen).active
    assert [sheet[name].value for name in ("B1", "A99", "B99", "C99")] == ["2026-06-15", 96, -600, -2]


def test_after_the_auction_in_a_later_session(page, desk, window, operator, settle, chosen):
    export_bids(desk, window)
    settle()
    desk.open({**WIND, "series": {"price": [80] * 24, "wind": [1.5] + [2] * 23}})
    page.tabs.setCurrentIndex(3)
    view = page.after_auction
    assert not view.dispatch_button.isEnabled()

    operator.answers = ["Use the series"]
    view.work_out_button.click()
    settle()
    assert desk.document["cleared"] == {"price": [80] * 24, "position_mw": [2] * 24}
    view.dispatch_button.click()
    settle()
    assert "0.5 MWh, in 00:00–01:00" in view.notice.text
    view.export_button.click()
    settle()
    assert [row["Wind (MW)"] for row in read_sheet(chosen, "Set-points")[1][:2]] == [1.5, 2]


def test_a_real_time_result_opens_on_its_set_points(window, desk):
    given = plant("spot", cleared={"price": [50] * 24, "position_mw": [-2] * 24})
    desk.open(given)
    desk.show_result(solve(parse_case(given)))
    page = window.show_page("bids")
    assert page.after_auction.isVisible() and page.after_auction.sheet.rowCount() == 24
    assert desk.runner.is_busy is False
