"""The start page: recent cases, a new one, and an example for each strategy."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from vppdesk.core.fields import columns
from vppdesk.examples import EXAMPLES
from vppdesk.strategies.registry import Strategies

from ..kit import preferences
from ..kit.text import tooltip, tr
from ..kit.widgets import button, label, scrolling
from ..state.desk import Desk
from .page import Page

_MOST_RECENT = 6


class Tile(QPushButton):
    """A button with a title and a few lines under it."""

    def __init__(self, title: str, text: str, on_click: Callable[[], object], tag: str = "") -> None:
        super().__init__()
        self.setProperty("role", "tile")
        self.setAccessibleName(title)
        self.setAccessibleDescription(text)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAutoDefault(True)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
        self.clicked.connect(lambda: on_click())
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(14, 9, 14, 9)
        self._column.setSpacing(2)
        if tag:
            self._column.addWidget(label(tag, "tag"))
        self._column.addWidget(label(title, "heading"))
        self._column.addWidget(label(text, "muted", wraps=bool(tag)))
        self._column.addStretch()

    def sizeHint(self) -> QSize:
        return self._column.sizeHint()


class StartPage(Page):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "VPP Desk", tr("Day-ahead bids for your virtual power plant"))
        self._recent = QVBoxLayout()
        content = QWidget()
        row = QHBoxLayout(content)
        row.setContentsMargins(0, 8, 0, 0)
        row.setSpacing(28)
        row.addLayout(self._own_cases(), 1)
        row.addLayout(self._examples(), 2)
        self.body.addWidget(scrolling(content))

    def refresh(self) -> None:
        while (item := self._recent.takeAt(0)) and (old := item.widget()):
            old.hide()
            old.deleteLater()
        recent = preferences.recent_cases()[:_MOST_RECENT]
        for path in recent:
            folder = self.fontMetrics().elidedText(str(path.parent), Qt.TextElideMode.ElideMiddle, 300)
            tile = Tile(path.name, folder, partial(self.desk.open_wanted.emit, path))
            tile.setToolTip(tooltip(str(path)))
            self._recent.addWidget(tile)
        if not recent:
            text = tr("Your recent cases will be here. To look around, open an example and press F5.")
            self._recent.addWidget(label(text, "muted", wraps=True))

    def showEvent(self, event: QShowEvent) -> None:
        self.invalidate()

    def _own_cases(self) -> QVBoxLayout:
        buttons = QHBoxLayout()
        buttons.setSpacing(8)
        buttons.addWidget(button(tr("New case…"), partial(self.desk.command_wanted.emit, "new"), "primary"))
        buttons.addWidget(button(tr("Open…"), partial(self.desk.command_wanted.emit, "open")))
        column = QVBoxLayout()
        column.setSpacing(8)
        column.addWidget(label(tr("Your cases"), "heading"))
        column.addLayout(buttons)
        column.addLayout(self._recent)
        column.addStretch()
        return column

    def _examples(self) -> QVBoxLayout:
        grid = QGridLayout()
        for count, example in enumerate(EXAMPLES):
            open_it = partial(self.desk.open_wanted.emit, example.path)
            strategy = tr(columns(Strategies)[example.strategy].label)
            grid.addWidget(
                Tile(tr(example.title), tr(example.when_to_use), open_it, strategy), *divmod(count, 2)
            )
        column = QVBoxLayout()
        column.setSpacing(8)
        column.addWidget(label(tr("Examples"), "heading"))
        column.addLayout(grid)
        column.addStretch()
        return column
