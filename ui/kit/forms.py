"""The editor of one value, and several of them under each other."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QHBoxLayout, QLineEdit, QWidget

from vppdesk.case import Problem

from .tables.cells import Heading, exact_text
from .tables.delegate import line_of, make_suggesting, offered
from .tables.entry import local_mark, read_entries
from .text import sentence, tooltip
from .widgets import label, set_role

_FIELD_WIDTH = 150
_LONGEST_IN_VIEW = 20


class Choice(QComboBox):
    """A drop-down that the wheel leaves alone, so that scrolling a page never changes the case."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Field(QWidget):
    """The editor of one value. It reads its text as a table's cell does."""

    entered = Signal(object)

    def __init__(self, heading: Heading, *, suggests: bool = False) -> None:
        super().__init__()
        self.heading = heading
        self._shown = ""
        self.editor: QCheckBox | QComboBox | QLineEdit
        if heading.kind == "flag":
            self.editor = QCheckBox()
            self.editor.clicked.connect(lambda is_on: self.entered.emit(is_on))
        elif heading.kind == "choice" or suggests:
            self.editor = Choice()
            self.editor.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            self.editor.activated.connect(self.finish_editing)
            if heading.kind != "choice":
                make_suggesting(self.editor)
                line_of(self.editor).editingFinished.connect(self.finish_editing)
        else:
            self.editor = QLineEdit()
            self.editor.editingFinished.connect(self.finish_editing)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.editor)
        self.setFocusProxy(self.editor)
        self.editor.installEventFilter(self)
        self.editor.setAccessibleName(f"{heading.label} {heading.unit}".strip())
        self.editor.setAccessibleDescription(heading.description)

    def show_value(self, value: Any, default: Any = None, problem: Problem | None = None) -> None:
        editor, text = self.editor, exact_text(value, local_mark())
        set_role(editor, problem.severity if problem else "")
        in_full = f"{text}\n" if len(text) > _LONGEST_IN_VIEW else ""
        editor.setToolTip(tooltip(in_full + (sentence(problem.message) if problem else self.heading.hint)))
        if isinstance(editor, QCheckBox):
            editor.setChecked((default if value is None else value) is True)
            return
        typed = self._text()
        if isinstance(editor, QComboBox):
            if (choices := offered(self.heading)) != [editor.itemText(at) for at in range(editor.count())]:
                editor.clear()
                editor.addItems(choices)
            if not editor.isEditable():
                editor.setCurrentIndex(editor.findText(text or exact_text(default)))
                self._shown = editor.currentText()
                return
            editor.setCurrentIndex(editor.findText(text))
        # Half-typed text outlives a refresh that has nothing new for this field.
        wanted, self._shown = typed if text == self._shown else text, text
        line = line_of(editor)
        line.setPlaceholderText(exact_text(default, local_mark()))
        if line.text() != wanted:
            line.setText(wanted)
            line.setCursorPosition(len(wanted) if line.hasFocus() else 0)

    def finish_editing(self) -> None:
        if (text := self._text()) != self._shown:
            self._shown = text
            if line := self.findChild(QLineEdit):
                line.setModified(False)
            self.entered.emit(read_entries(self, [(text, self.heading)])[0])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Once its text has been taken in, Undo and Redo belong to the case and not to the line."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            is_history = event.matches(QKeySequence.StandardKey.Undo) or event.matches(
                QKeySequence.StandardKey.Redo
            )
            return is_history and self._text() == self._shown
        return False

    def _text(self) -> str:
        return self.editor.currentText() if isinstance(self.editor, QComboBox) else self.editor.text()


class Lines(QWidget):
    """Fields under each other, each with its label, its unit and perhaps its explanation."""

    def __init__(self, *, explains: bool = False) -> None:
        super().__init__()
        self._explains = explains
        self._units: dict[Field, Callable[[str], None]] = {}
        self._parts: dict[Field, list[QWidget]] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(8)
        self._grid.setVerticalSpacing(6)
        self._grid.setColumnMinimumWidth(0, self.fontMetrics().averageCharWidth() * 17)
        self._grid.setColumnStretch(3 if explains else 1, 1)

    def add(self, field: Field) -> Field:
        row, heading = self._grid.rowCount(), field.heading
        name, unit = label(heading.label), label(heading.unit, "muted")
        if heading.unit:
            # Wide enough for the longest unit, so that forms under each other line up.
            self._grid.setColumnMinimumWidth(2, self.fontMetrics().horizontalAdvance("MMM/MW/h"))
        name.setBuddy(field)
        name.setToolTip(tooltip(heading.description))
        self._grid.addWidget(name, row, 0)
        if heading.kind == "text" and not self._explains:
            self._grid.addWidget(field, row, 1, 1, 2)
        else:
            self._grid.addWidget(field, row, 1)
            self._grid.addWidget(unit, row, 2)
        if self._explains:
            field.setFixedWidth(_FIELD_WIDTH)
            self._grid.addWidget(label(heading.description, "muted", wraps=True), row, 3)
        self._units[field] = unit.setText
        cells = (self._grid.itemAtPosition(row, column) for column in range(4))
        self._parts[field] = [part for cell in cells if cell and (part := cell.widget())]
        return field

    def align_with_longer_labels(self) -> None:
        self._grid.setColumnMinimumWidth(0, self.fontMetrics().averageCharWidth() * 22)

    def add_widget(self, title: str, widget: QWidget) -> None:
        row = self._grid.rowCount()
        widget.setAccessibleName(title)
        self._grid.addWidget(label(title), row, 0)
        self._grid.addWidget(widget, row, 1, 1, 2)

    def set_shown(self, field: Field, is_shown: bool) -> None:
        for part in self._parts[field]:
            part.setVisible(is_shown)

    def retitle(self, field: Field, heading: Heading) -> None:
        field.heading = heading
        self._units[field](heading.unit)
