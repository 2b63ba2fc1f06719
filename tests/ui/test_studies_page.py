import pytest
from openpyxl import load_workbook
from PySide6.QtWidgets import QFileDialog, QLabel
from vppdesk.ui.pages.studies.columns import ColumnsDialog

from tests.cases import document
from tests.studies.past import plant, write_history
from vppdesk.readers.into_case.refresh import refresh

RECIPE = {"keep": 2, "errors": [{"series": "wind", "relative_sd": 0.1}]}


def show(page, key):
    page.tabs.setCurrentWidget(page.parts[key])
    return page.part


@pytest.fixture
def page(window, desk):
    desk.open(plant("balancing", build=document, day="2024-03-30", uncertainty=RECIPE))
    desk.edit(("strategies", "balancing", "imbalance_premium"), 0.2, "premium")
    return window.show_page("studies")


@pytest.fixture
def run(qtbot, desk):
    def run(part):
        part.run_button.click()
        qtbot.waitUntil(lambda: desk.runner.is_idle, timeout=120_000)
        return part.study

    return run


@pytest.fixture
def history(page, desk, qtbot, monkeypatch, tmp_path):
    path = write_history(tmp_path / "past.csv")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    monkeypatch.setattr(ColumnsDialog, "exec", lambda dialog: dialog.accept() or dialog.result())
    choice = page.parts["backtest"].form.history
    choice.choose_file(page)
    qtbot.waitUntil(lambda: desk.runner.is_idle, timeout=60_000)
    return choice


def test_a_preset_is_edited_run_and_exported(page, desk, run, qtbot, monkeypatch, tmp_path):
    part = show(page, "sweep")
    form = part.form
    form.preset.setCurrentIndex(form.preset.findData("battery-size"))
    assert form.inputs[0].currentData() == "battery_scale"
    form.values[0].clear()
    qtbot.keyClicks(form.values[0], "0,5; 2")
    assert form.preset.currentText() == "Your own"
    assert not page.export_button.isEnabled()

    assert [point.values for point in run(part).points] == [(0.5,), (2,)]
    assert (part.progress.value(), part.view.tables.count()) == (2, 1)
    assert part.view.charts.figures[0].title == "Expected profit"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "sweep"), ""))
    page.export_button.click()
    qtbot.waitUntil(lambda: desk.runner.is_idle, timeout=60_000)
    assert load_workbook(tmp_path / "sweep.xlsx")["Points"]["A2"].value == 0.5

    desk.edit(("batteries", 0, "wear_per_mwh"), 1, "wear")
    assert "has changed" in part.notice.text


def test_contracts_are_priced(page, run):
    part = show(page, "contracts")
    part.form.size_mw.setText("lots")
    assert run(part) is None
    assert "not a number" in part.notice.text
    part.form.size_mw.setText("0,5")
    part.form.length.setCurrentIndex(part.form.length.findData(1440))
    prices = run(part)
    assert part.notice.text == ""
    assert [product.mw for product in prices.products] == [0.5]


def test_stop_ends_a_stress_test(page, desk, qtbot):
    part = show(page, "stress")
    part.form.days.setValue(5000)
    part.run_button.click()
    assert not part.run_button.isEnabled()

    def has_settled_days():
        return part.progress.maximum() == 5000 and part.progress.value() > 0

    qtbot.waitUntil(lambda: has_settled_days() or desk.runner.is_idle, timeout=120_000)
    assert has_settled_days(), part.notice.text
    part.stop_button.click()
    qtbot.waitUntil(lambda: desk.runner.is_idle, timeout=60_000)
    assert part.notice.text.startswith("Stopped")
    assert part.run_button.isEnabled()


def test_a_backtest_and_learnt_scenarios_share_the_history(page, desk, run, history):
    assert history.mapping["actual"] == {"wind": "wind", "load": "load", "price": "price"}
    assert history.mapping["forecast"] == {"wind": "wind_forecast"}
    part = show(page, "backtest")
    part.form.first.setText("2024-04-02")
    assert [day.day for day in run(part).days] == ["2024-04-02", "2024-04-03"]
    assert part.view.tiles.readings[0].label == "These bids"

    part = show(page, "scenarios")
    part.form.keep.setValue(3)
    run(part)
    part.form.use_button.click()
    assert len(desk.case.scenarios) == 3
    assert len(refresh(desk.document, None).document["scenarios"]) == 3
    desk.undo_stack.undo()
    assert not desk.case.scenarios


def test_figures_for_other_entries_say_so(page, history, run):
    part = show(page, "scenarios")
    assert run(part) and part.notice.text == ""
    days = part.form.days.value()
    part.form.days.setValue(days + 1)
    assert "other entries" in part.notice.text
    part.form.days.setValue(days)
    assert part.notice.text == ""
    history.mapping = {**history.mapping, "scale": {"wind": 0.5}}
    history.changed.emit()
    assert "other entries" in part.notice.text
    assert any("× 0.5" in text.text() for text in part.form.findChildren(QLabel))
