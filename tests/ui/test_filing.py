import json
import os
import subprocess
import sys

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel
from vppdesk.ui.kit import preferences
from vppdesk.ui.kit.dialogs import MessageBox
from vppdesk.ui.shell.crashes import CrashReporter
from vppdesk.ui.shell.window import Window
from vppdesk.ui.state.autosave import leftovers
from vppdesk.ui.state.desk import Desk

from tests.cases import BATTERY, document
from tests.ui.driving import choose_file, click, press
from vppdesk.case import read_document, save_case
from vppdesk.core.io.crash_log import log_file
from vppdesk.examples import EXAMPLES, FIRST_EXAMPLE

CAPACITY = ("batteries", 0, "capacity_mwh")

KILLED_WINDOW = """
import os, sys
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from vppdesk.core.io.folders import data_folder
from vppdesk.ui.app import open_window

application = QApplication([])
window = open_window(application)
window.filing.open(Path(sys.argv[1]))
window.desk.edit(("batteries", 0, "capacity_mwh"), "half typ", "")
timer = QTimer(interval=20)
timer.timeout.connect(lambda: any(data_folder().glob("autosave/*.vpp")) and os._exit(9))
timer.start()
application.exec()
"""


@pytest.fixture
def path(tmp_path):
    save_case(document(batteries=[BATTERY]), tmp_path / "plant.vpp")
    return (tmp_path / "plant.vpp").resolve()


@pytest.fixture
def edited(window, desk, path):
    window.filing.open(path)
    desk.edit(CAPACITY, 9, "")


def capacity(path):
    return read_document(path)["batteries"][0]["capacity_mwh"]


def autosaves(home):
    return list(home.glob("data/autosave/*.vpp"))


@pytest.mark.parametrize(
    ("answer", "closes", "saved"), [("Cancel", False, 2), ("Discard", True, 2), ("Save", True, 9)]
)
def test_closing_with_unsaved_work_asks(window, edited, operator, path, answer, closes, saved):
    operator.answers = [answer]
    assert (window.close(), capacity(path)) == (closes, saved)


def test_a_failed_save_keeps_the_window_open(window, desk, operator, monkeypatch, tmp_path):
    window.filing.open(FIRST_EXAMPLE.path)
    desk.edit(CAPACITY, 99, "")
    assert desk.path is None
    choose_file(monkeypatch, tmp_path / "gone" / "plant.vpp")
    operator.answers = ["Save"]
    assert not window.close()
    assert "folder does not exist" in operator.read[-1]


def test_a_file_that_is_no_case_leaves_the_open_one_alone(window, desk, edited, operator, tmp_path):
    (tmp_path / "cut.vpp").write_text('{"format": 1, "na')
    window.filing.open(tmp_path / "cut.vpp")
    assert "cut short" in operator.read[-1]
    assert desk.is_modified


def test_work_is_recovered_after_a_kill(window, desk, operator, path, home, qtbot):
    assert subprocess.run([sys.executable, "-c", KILLED_WINDOW, path], timeout=120).returncode == 9
    operator.answers = ["Cancel", "Recover"]
    assert not window.filing.offer_recovery()
    assert window.filing.offer_recovery()
    assert (desk.document["batteries"][0]["capacity_mwh"], desk.path, desk.is_modified) == (
        "half typ",
        path,
        True,
    )
    qtbot.waitUntil(lambda: not leftovers())
    assert len(autosaves(home)) == 1
    press(window, "Ctrl+S")
    assert capacity(path) == "half typ"
    qtbot.waitUntil(lambda: not autosaves(home))


def test_a_living_windows_autosave_is_not_a_leftover(window, edited, home, qtbot):
    window.filing.autosave.write_now()
    qtbot.waitUntil(lambda: bool(autosaves(home)))
    assert leftovers() == []


def test_damaged_autosaves_cost_only_themselves(window, desk, operator, home, path):
    folder = home / "data" / "autosave"
    (folder / "sound.vpp").write_bytes(path.read_bytes())
    (folder / "sound.json").write_text("[")
    (folder / "cut.vpp").write_text("{")
    os.utime(folder / "sound.vpp", (1e9, 1e9))
    operator.answers = ["Discard", "Recover"]
    assert window.filing.offer_recovery()
    assert (desk.case.name, desk.path) == ("Test", None)


def test_a_change_on_disk_is_told_and_never_overwritten_unasked(window, desk, edited, operator, path, qtbot):
    save_case(document(batteries=[{**BATTERY, "capacity_mwh": 55}]), path)
    qtbot.waitUntil(lambda: "disk" in window.banners.notices)
    operator.answers = ["Cancel"]
    press(window, "Ctrl+S")
    assert capacity(path) == 55
    operator.answers = ["Discard"]
    click(window.banners, "Reload")
    assert (desk.case.batteries[0].capacity_mwh, window.banners.notices) == (55, {})


def test_our_own_save_is_no_change_on_disk(window, edited, qtbot):
    press(window, "Ctrl+S")
    qtbot.wait(100)
    assert (window.banners.notices, window.isWindowModified()) == ({}, False)


def test_a_second_window_on_a_case_says_so(window, edited, path):
    other = Window(Desk())
    other.filing.open_last()
    assert (other.desk.path, list(other.banners.notices)) == (path, ["shared"])
    other.close()


@pytest.mark.parametrize(
    "content",
    [
        "\0\0",
        "[]",
        json.dumps(
            {"format": 1, "geometry": "zz\ud800", "recent": [1, "a\0"], "splitters/portfolio/0": ["a"]}
        ),
    ],
)
def test_damaged_settings_mean_the_defaults(home, path, content):
    (home / "settings").mkdir()
    (home / "settings" / "window.json").write_text(content)
    window = Window(Desk())
    window.filing.open(path)
    assert preferences.recent_cases() == [path]
    window.close()


def test_the_layout_is_remembered(window):
    window.resize(1000, 600)
    window.close()
    other = Window(Desk())
    assert other.height() == 600
    other.close()


def test_an_unexpected_error_is_shown_once_and_logged_and_the_work_stays(
    window, desk, edited, operator, qtbot
):
    reporter, hook = CrashReporter(window), sys.excepthook
    sys.excepthook = reporter.report
    for _ in range(3):
        QTimer.singleShot(0, lambda: 1 / 0)
    try:
        qtbot.waitUntil(lambda: bool(operator.read) and "occurred again" in window.status.message.text())
    finally:
        sys.excepthook = hook
    assert len(operator.read) == 1
    assert str(log_file()) in operator.read[0]
    assert "ZeroDivisionError" in log_file().read_text()
    assert (window.isVisible(), desk.is_modified) == (True, True)


def test_saving_in_another_folder_keeps_the_sources(window, desk, path, monkeypatch, tmp_path):
    window.filing.open(path)
    desk.edit(("sources",), [{"file": "in/prices*.csv", "series": "price"}], "")
    (tmp_path / "other").mkdir()
    choose_file(monkeypatch, tmp_path / "other" / "copy")
    press(window, "Ctrl+Shift+S")
    (source,) = read_document(tmp_path / "other" / "copy.vpp")["sources"]
    assert (source["file"], desk.is_modified) == ((path.parent / "in/prices*.csv").as_posix(), False)


def test_a_name_in_a_question_is_not_read_as_html(qapp):
    box = MessageBox(None, MessageBox.Icon.NoIcon, "<b>a</b>", "<i>b</i>")
    assert {each.textFormat() for each in box.findChildren(QLabel) if each.text()} == {
        Qt.TextFormat.PlainText
    }


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_an_example_that_is_as_it_was_does_not_ask_to_be_saved(window, desk, example):
    window.filing.open(example.path)
    window.toolbar.strategy.activated.emit(window.toolbar.strategy.currentIndex())
    press(window, "Alt+Right")
    assert desk.is_modified
    press(window, "Alt+Left")
    assert window.filing.may_leave() and not window.isWindowModified()
