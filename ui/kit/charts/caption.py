"""A label that never reads its text as HTML."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

from .palette import ink


class Caption(QLabel):
    def __init__(
        self, *, bold: bool = False, muted: bool = False, wrapped: bool = False, elided: bool = True
    ) -> None:
        super().__init__()
        self._strength = 0.66 if muted else 1.0
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrapped)
        font = self.font()
        font.setBold(bold)
        self.setFont(font)
        if elided and not wrapped:
            self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        flags, text = int(self.alignment()), self.text()
        if self.wordWrap():
            flags |= Qt.TextFlag.TextWordWrap
        else:
            text = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, self.width() + 1)
        with QPainter(self) as painter:
            painter.setPen(ink(self.palette(), self._strength))
            painter.drawText(self.contentsRect(), flags, text)
