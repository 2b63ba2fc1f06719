"""The morning on the Reserve page."""

from vppdesk.ui.pages.inputs.previews import series_colours

from tests.reserve.plants import DOWN, FCR, UP, battery_document
from tests.ui.driving import choose_file, click, column_of, press, settle, type_in_cell
from vppdesk import example
from vppdesk.report.reserve_products import product_colours


def test_the_morning_gate_by_gate(qtbot, window, desk, operator, monkeypatch, tmp_path):
    def solved():
        press(window, "F5")
        qtbot.waitUntil(lambda: desk.result is not None and not desk.is_stale, timeout=120_000)
        settle(qtbot, window)
        desk.page_wanted.emit("reserve")
        settle(qtbot, window)

    desk.open(battery_document(FCR, UP | {"price": 5}, DOWN | {"price": 5}, price=[45] * 12 + [55] * 12))
    solved()
    page = window.page("reserve")
    offered, awarded = column_of(page.view, "Offered"), column_of(page.view, "Awarded")
    assert [page.sheet.value(row, offered) for row in range(6)] == [8] * 6
    type_in_cell(page.view, 0, offered, "9\n")
    assert page.notice.text.startswith("Export is blocked. FCR, 00:00–04:00")
    type_in_cell(page.view, 0, offered, "6\n")

    result, operator.answers = desk.result, ["Cancel"]
    press(window, "F5")
    settle(qtbot, window)
    assert operator.read[-1].startswith("The reserve offers that you edited have not been exported.")
    assert desk.result is result and page.sheet.value(0, offered) == 6

    operator.answers = ["Go to the offers"]
    press(window, "Ctrl+E")
    choose_file(monkeypatch, tmp_path / "fcr.csv")
    page.export_menu.actions()[1].trigger()
    settle(qtbot, window)
    assert ",NEGPOS_00_04,00:00–04:00,6.0," in (tmp_path / "fcr.csv").read_text(encoding="utf-8")
    assert "Exported at" in page.strip.group.button(0).text()

    type_in_cell(page.view, 1, awarded, "0\n")
    assert desk.case is None
    assert "still empty" in page.notice.text
    click(page, "All accepted")
    type_in_cell(page.view, 1, awarded, "0\n")
    assert desk.case.series["FCR awarded"][::4] == (6, 0, 8, 8, 8, 8)

    solved()
    assert (page.strip.group.checkedId(), page.sheet.rowCount()) == (1, 12)
    assert page.sheet.value(1, offered) > 0
    (tmp_path / "awards.csv").write_text("Day,Product,Awarded MW\n2026-06-15,POS_04_08,7\n", encoding="utf-8")
    choose_file(monkeypatch, tmp_path / "awards.csv")
    operator.answers = ["None was awarded"]
    click(page, "Import awards…")
    solved()
    assert desk.result.schedule.product_mw["Up"][::4].tolist() == [0, 7, 0, 0, 0, 0]
    assert page.notice.text.startswith("All awards are in")


def test_providers_are_typed_as_a_list(window, desk):
    desk.open(battery_document(FCR, generators=[{"name": "Unit", "max_mw": 4}]))
    desk.place_wanted.emit(("reserve_products", 0, "providers"))
    view = window.focusWidget()
    type_in_cell(view, 0, column_of(view, "Providers"), "Battery, Unit\n")
    assert desk.case.reserve_products[0].providers == ("Battery", "Unit")


def test_a_products_price_is_drawn_in_the_products_colour():
    case = example("reserve").load()
    of_series = series_colours(case)
    assert {row.name: of_series[row.price] for row in case.reserve_products} == product_colours(case)
