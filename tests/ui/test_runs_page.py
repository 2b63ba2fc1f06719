import numpy as np
import pytest

from tests.runs.kept import kept
from tests.ui.driving import press
from vppdesk.report.elements.table import Table, TableColumn
from vppdesk.runs import RunStore


@pytest.fixture
def settle(qtbot, desk):
    return lambda: qtbot.waitUntil(lambda: not desk.runner.is_busy and desk.runner.is_idle, timeout=60_000)


def test_each_solve_is_kept_and_compared_with_the_one_before(window, desk, settle):
    desk.open(kept("spot").case.to_document())
    for mw in 1, 0.5:
        desk.edit(("batteries", 0, "discharge_mw"), mw, "edit")
        desk.solve_wanted.emit()
        settle()
    page = window.show_page("runs")
    settle()
    assert page.sheet.rowCount() == 2
    assert [page.inputs.sheet.value(0, column) for column in (1, 2)] == ["1", "0.5"]
    assert page.profit.sheet.value(0, 4) < 0


def test_what_was_submitted_and_why_has_an_answer_after_a_restart(window, desk, settle, operator):
    left = Table("Bids", [TableColumn("Position", "MW", np.array([1.5]))])
    RunStore().log_export(kept("balancing"), "tuesday.xlsx", "workbook", [left])
    RunStore().keep(kept("spot"))
    desk.open(kept("risk").case.to_document())
    desk.edit(("name",), "Unsaved", "edit")
    page = window.show_page("runs")
    settle()
    page.runs.go_to(1, 0)
    assert page.exports.sheet.value(0, 0) == 1.5
    operator.answers = ["Cancel"]
    page.open_button.click()
    settle()
    assert desk.case.name == "Unsaved"
    desk.undo_stack.undo()
    page.open_button.click()
    settle()
    assert (desk.case, desk.path, desk.is_stale) == (kept("balancing").case, None, False)
    assert desk.result.objective == kept("balancing").objective


def test_a_damaged_run_is_named_beside_the_sound_ones(window, desk, settle):
    RunStore().keep(kept("spot"))
    (RunStore().folder / "torn.vpprun").write_bytes(b"PK")
    desk.open(kept("spot").case.to_document())
    page = window.show_page("runs")
    settle()
    assert page.sheet.rowCount() == 1
    assert "torn.vpprun: the file is damaged" in page.trouble.text


def test_the_keyboard_reaches_the_runs(window):
    press(window, "Ctrl+L")
    assert window.page_key == "runs" and window.focusWidget() is window.page("runs").runs
