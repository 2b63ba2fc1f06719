"""A list of sentences that is as tall as they are."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QListWidget

_MOST_LINES = 4


class ShortList(QListWidget):
    """It scrolls only beyond a few lines."""

    def __init__(self, key: str, name: str) -> None:
        """`key` is its name in resources/window.qss, and `name` what a screen reader calls it."""
        super().__init__()
        self.setObjectName(key)
        self.setAccessibleName(name)
        self.setWordWrap(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)

    def fit(self) -> None:
        self.ensurePolished()
        self.doItemsLayout()
        rows = range(min(self.count(), 2 * _MOST_LINES))
        heights = [self.visualItemRect(self.item(row)).height() for row in rows]
        line = min([*heights, round(1.7 * self.fontMetrics().height())])  # With its icon and its padding.
        margins = self.contentsMargins()
        self.setFixedHeight(min(sum(heights), _MOST_LINES * line) + margins.top() + margins.bottom())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.fit()
