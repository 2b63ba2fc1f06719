"""Using the window as an operator does: keys, clicks and the clipboard."""

import openpyxl
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog


def activate(window):
    """Without a window manager, nothing does this when a dialog closes."""
    window.activateWindow()
    QApplication.processEvents()


def column_of(view, label):
    return [heading.label for heading in view.sheet.headings].index(label)


def click_cell(view, row, column):
    column = column_of(view, column) if isinstance(column, str) else column
    index = view.sheet.index(row, column)
    activate(view.window())
    view.scrollTo(index)
    QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(index).center())


def type_keys(window, text):
    """A tab or a line break in the text is that key."""
    keys = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return, "\x1b": Qt.Key.Key_Escape}
    for letter in text:
        QTest.keyClick(window.focusWidget(), keys.get(letter, letter))
        QApplication.processEvents()


def type_in_cell(view, row, column, text):
    click_cell(view, row, column)
    type_keys(view.window(), text)


def type_in_field(field, text):
    activate(field.window())
    field.setFocus()
    press(field.window(), "Ctrl+A")
    type_keys(field.window(), text + "\n")


def press(window, shortcut):
    activate(window)
    QTest.keySequence(window.focusWidget() or window, shortcut)
    QApplication.processEvents()


def paste(view, row, column, text):
    QApplication.clipboard().setText(text)
    click_cell(view, row, column)
    press(view.window(), "Ctrl+V")


def click(parent, text):
    buttons = parent.findChildren(QAbstractButton)
    (found,) = [b for b in buttons if b.isVisible() and text in (b.text().strip(), b.accessibleName())]
    QTest.mouseClick(found, Qt.MouseButton.LeftButton)
    QApplication.processEvents()


def choose_file(monkeypatch, path):
    for picker in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, picker, lambda *_, **__: (str(path), ""))


def settle(qtbot, window):
    qtbot.waitUntil(lambda: window.desk.runner.is_idle, timeout=180_000)
    qtbot.wait(10)


def column(path, sheet, heading):
    rows = list(openpyxl.load_workbook(path)[sheet].values)
    top, at = next(
        (top, at) for top, row in enumerate(rows) for at, cell in enumerate(row) if cell == heading
    )
    return [row[at] for row in rows[top + 1 :] if row[at] is not None]
