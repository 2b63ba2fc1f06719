"""Small parts that every page is built from. Their text is always plain."""

from collections.abc import Callable
from typing import Literal, TypeAlias

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from .text import caption, tooltip, without_file_keys

Tone: TypeAlias = Literal["info", "good", "warning", "error"]


def set_role(widget: QWidget, role: str) -> None:
    """Choose one of the looks in resources/window.qss."""
    if (widget.property("role") or "") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def label(text: str = "", role: str = "", *, wraps: bool = False) -> QLabel:
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wraps)
    made.setProperty("role", role)
    return made


def button(text: str, on_click: Callable[[], object], role: str = "", tip: str = "") -> QPushButton:
    made = QPushButton(caption(text))
    made.setProperty("role", role)
    made.setToolTip(tooltip(tip))
    made.setAutoDefault(False)
    made.clicked.connect(lambda: on_click())
    return made


def choice(accessible_name: str) -> QComboBox:
    """A drop-down list as wide as its entries."""
    box = QComboBox()
    box.setAccessibleName(accessible_name)
    box.setMaxVisibleItems(16)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    return box


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    content.setAutoFillBackground(False)
    area.viewport().setAutoFillBackground(False)
    return area


def split(first: QWidget, second: QWidget, shares: tuple[int, int], *, stacked: bool = False) -> QSplitter:
    splitter = QSplitter(Qt.Orientation.Vertical if stacked else Qt.Orientation.Horizontal)
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(10)
    splitter.addWidget(first)
    splitter.addWidget(second)
    splitter.setSizes([share * 1000 for share in shares])
    return splitter


class Card(QFrame):
    """A panel. Its content goes in `body`, and buttons beside its heading in `tools`."""

    def __init__(self, heading: str = "", *content: QWidget) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(12, 10, 12, 12)
        self.body.setSpacing(8)
        self.tools = QHBoxLayout()
        self.heading = label(heading, "heading")
        if heading:
            self.setAccessibleName(heading)
            self.tools.addWidget(self.heading, 1)
        self.body.addLayout(self.tools)
        for widget in content:
            self.body.addWidget(widget)


class Notice(QFrame):
    """A tinted line of text, hidden while it has nothing to say. Buttons go in `row`."""

    def __init__(self) -> None:
        super().__init__()
        self._label = label(wraps=True)
        self._label.setContentsMargins(0, 5, 8, 5)
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(12, 2, 4, 2)
        self.row.addWidget(self._label, 1)
        self.hide()

    @property
    def text(self) -> str:
        return self._label.text()

    def say(self, text: str, tone: Tone = "info") -> None:
        self._label.setText(without_file_keys(text))
        set_role(self, f"notice-{tone}")
        self.setVisible(bool(text))


class Invitation(Card):
    """In place of content that is not there yet: what it would be for, and the buttons that bring it in."""

    def __init__(self, headline: str, text: str, *buttons: QWidget) -> None:
        super().__init__()
        self.body.addStretch(2)
        for words in (label(headline, "heading"), label(text, "muted", wraps=True)):
            words.setAlignment(Qt.AlignmentFlag.AlignCenter)
            self.body.addWidget(words)
        row = QHBoxLayout()
        row.addStretch()
        for each in buttons:
            row.addWidget(each)
        row.addStretch()
        self.body.addLayout(row)
        self.body.addStretch(3)


def column_of(*parts: QWidget, stretch: int = -1) -> QWidget:
    """Widgets under each other. The one at index `stretch` takes the room that is left."""
    holder = QWidget()
    column = QVBoxLayout(holder)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(8)
    for part in parts:
        column.addWidget(part, part is parts[stretch])
    return holder


def row_of(*parts: QWidget | None) -> QWidget:
    """Widgets side by side, with None for the room that is left."""
    holder = QWidget()
    row = QHBoxLayout(holder)
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(6)
    for part in parts:
        row.addWidget(part) if part else row.addStretch()
    return holder
