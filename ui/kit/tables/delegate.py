"""A cell's editor: a line of text, which offers the known names where there are any."""

from PySide6.QtCore import QAbstractItemModel, QRect, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from .. import theme
from ..text import tr
from .cells import Heading, exact_text
from .sheet import Index, SheetModel


def offered(heading: Heading) -> list[str]:
    return (
        [tr("yes"), tr("no")] if heading.kind == "flag" else [exact_text(each) for each in heading.choices()]
    )


def make_suggesting(box: QComboBox) -> None:
    """Its list only suggests: it never completes "wind" to "wind 2" behind the typist's back."""
    box.setEditable(True)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    box.setCompleter(None)  # type: ignore[arg-type]
    box.setMaxVisibleItems(16)


class CellDelegate(QStyledItemDelegate):
    entered = Signal(int, int, str)

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        sheet = index.model()
        assert isinstance(sheet, SheetModel)
        if not (choices := offered(sheet.headings[index.column()])):
            return QLineEdit(parent)
        box = QComboBox(parent)
        make_suggesting(box)
        box.addItems(choices)
        box.view().pressed.connect(lambda: box.activated.connect(lambda: self._finish(box)))
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if line_of(editor).isModified():
            return  # A refresh of the table must not take away what is being typed.
        text = index.data(Qt.ItemDataRole.EditRole)
        if isinstance(editor, QComboBox):
            editor.setCurrentIndex(editor.findText(text))
        line_of(editor).setText(text)
        line_of(editor).selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if (text := line_of(editor).text()) != index.data(Qt.ItemDataRole.EditRole):
            self.entered.emit(index.row(), index.column(), text)

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.text = f" {option.text} "  # Padding in the style sheet would hide the marks of problems.

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        has_cursor = QStyle.StateFlag.State_HasFocus in option.state
        if has_cursor:
            option = QStyleOptionViewItem(option)
            option.state &= ~(QStyle.StateFlag.State_HasFocus | QStyle.StateFlag.State_Selected)
        super().paint(painter, option, index)
        if has_cursor:
            painter.save()
            painter.setPen(QPen(QColor(theme.colours().accent), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(QRect(option.rect).adjusted(1, 1, -1, -1))
            painter.restore()

    def _finish(self, editor: QWidget) -> None:
        self.commitData.emit(editor)
        self.closeEditor.emit(editor, self.EndEditHint.NoHint)


def line_of(editor: QWidget) -> QLineEdit:
    line = editor.lineEdit() if isinstance(editor, QComboBox) else editor
    assert isinstance(line, QLineEdit)
    return line
