"""Keeps a table's names in view while it is scrolled sideways."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QTableView, QWidget

from .. import theme
from .sheet import SheetModel

_PADDING = 7


class FrozenNames(QWidget):
    """A picture of the first column over the table's left edge. A click scrolls back to the real one."""

    def __init__(self, view: QTableView, sheet: SheetModel) -> None:
        super().__init__(view)
        self._view, self._sheet = view, sheet
        self.hide()
        across = view.horizontalScrollBar()
        for signal in (across.valueChanged, across.rangeChanged, view.verticalScrollBar().valueChanged):
            signal.connect(self.follow)
        sheet.dataChanged.connect(self.follow)

    def follow(self) -> None:
        view, headings = self._view, self._sheet.headings
        room = view.viewport().geometry()
        has_names = bool(headings) and headings[0].kind == "text" and view.columnWidth(0) < room.width() / 3
        self.setGeometry(room.left(), view.frameWidth(), view.columnWidth(0), room.bottom())
        self.setVisible(has_names and view.horizontalScrollBar().value() > 0)
        self.raise_()
        self.update()

    def uncover(self, column: int) -> None:
        across = self._view.horizontalScrollBar()
        if self.isVisible() and (hidden := self.width() - self._view.columnViewportPosition(column)) > 0:
            across.setValue(across.value() - hidden)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._view.horizontalScrollBar().setValue(0)

    def paintEvent(self, event: QPaintEvent) -> None:
        view, look = self._view, theme.colours()
        top = view.horizontalHeader().height()
        last = view.rowAt(self.height() - top)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(look.raised))
            for row in range(max(0, view.rowAt(0)), last + 1 if last >= 0 else self._sheet.rowCount()):
                box = QRect(
                    _PADDING,
                    top + view.rowViewportPosition(row),
                    self.width() - _PADDING,
                    view.rowHeight(row),
                )
                painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, str(self._sheet.value(row, 0) or ""))
            painter.setPen(QColor(look.muted))
            painter.drawText(QRect(_PADDING, 4, self.width(), top), 0, self._sheet.headings[0].label)
            painter.setPen(QColor(look.border))
            painter.drawLine(self.rect().topRight(), self.rect().bottomRight())
            painter.drawLine(0, top - 1, self.width(), top - 1)
