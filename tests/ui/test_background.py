"""Slow work leaves the window's thread free."""

import threading

import pytest
from PySide6.QtCore import QTimer
from vppdesk.ui.kit.charts import Chart
from vppdesk.ui.kit.charts.canvas import Canvas
from vppdesk.ui.shell import case_files
from vppdesk.ui.shell.preload import preload

from tests.cases import BATTERY, document
from vppdesk.case import read_document, save_case


@pytest.fixture
def path(tmp_path):
    save_case(document(batteries=[BATTERY]), tmp_path / "plant.vpp")
    return tmp_path / "plant.vpp"


def hold_up(monkeypatch, name, meanwhile=lambda: None):
    """The function ends only once the event loop has run."""
    real, has_run = getattr(case_files, name), threading.Event()

    def slow(*arguments):
        assert has_run.wait(30)
        return real(*arguments)

    monkeypatch.setattr(case_files, name, slow)
    QTimer.singleShot(0, lambda: (meanwhile(), has_run.set()))


def test_the_window_lives_while_a_case_is_read(window, desk, path, monkeypatch):
    hold_up(monkeypatch, "read_document")
    assert window.filing.open(path) and desk.path == path


def test_a_change_that_arrives_during_a_save_is_saved_too(window, desk, path, monkeypatch):
    window.filing.open(path)
    hold_up(monkeypatch, "save_case", lambda: desk.edit(("name",), "Late", "import"))
    assert window.filing.save()
    assert (read_document(path)["name"], desk.is_modified, window.banners.notices) == ("Late", False, {})


def test_preloading_returns_at_once_and_ends_with_the_charts_ready(qtbot, window):
    preload(window)
    assert not window.findChildren(Chart)
    qtbot.waitUntil(lambda: len(window.findChildren(Canvas)) >= 9, timeout=60_000)
    assert len(window.page("results").findChildren(Canvas)) == 4
