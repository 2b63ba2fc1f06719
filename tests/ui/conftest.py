import gc

import pytest
from PySide6.QtCore import QLocale
from vppdesk.ui.kit import dialogs
from vppdesk.ui.shell.window import Window
from vppdesk.ui.state.desk import Desk


class Operator:
    """Answers the window's questions by button text, and keeps what it was told."""

    def __init__(self):
        self.answers = []
        self.read = []

    def answer(self, box):
        self.read.append(f"{box.text()}\n{box.informativeText()}")
        buttons = {button.text().replace("&", ""): button for button in box.buttons()}
        if len(buttons) > 1:
            assert self.answers, f"unexpected question: {self.read[-1]}"
            buttons[self.answers.pop(0)].click()


@pytest.fixture(scope="package", autouse=True)
def no_automatic_collection():
    """As in the program: a Qt object that is collected within a Qt call, or in another thread, can hang."""
    gc.disable()
    gc.freeze()  # What is there already is passed over, which makes each collection quick.
    yield
    gc.collect()
    gc.unfreeze()
    gc.enable()


@pytest.fixture(autouse=True)
def collection_between_tests():
    gc.collect()


@pytest.fixture(autouse=True)
def operator(qapp, monkeypatch):
    QLocale.setDefault(QLocale("en_GB"))
    operator = Operator()
    monkeypatch.setattr(dialogs.MessageBox, "exec", lambda box: operator.answer(box))
    return operator


@pytest.fixture
def desk(qapp):
    desk = Desk()
    yield desk
    desk.runner.close()


@pytest.fixture
def window(qtbot, desk, operator):
    window = Window(desk)
    window.showNormal()
    window.resize(1366, 768)
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    yield window
    window.finish_editing()
    desk.undo_stack.setClean()
    desk.has_unexported_edits = desk.has_unexported_offers = False
    operator.answers = ["Stop and close"]
    window.close()
    window.deleteLater()
